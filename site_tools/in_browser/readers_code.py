"""Running what the reader typed, with its output and its errors told in the reader's terms."""

import ast
import io
import linecache
from collections.abc import Callable
from typing import Any

from filo2x.course.tracebacks import in_full

Tell = Callable[[dict[str, Any]], None]
"""Sends the page an event, at once."""

FILE = "your code"
MOST_PRINTED = 20_000
_NOT_HERE = ("numba", "matplotlib", "scipy", "pandas", "PIL", "psutil", "filo2x.core")
_INSTALL = (
    "A browser has the reference and numpy, but no threads, core or matplotlib. "
    "For solve and for pictures, install filo2x."
)


class Printed(io.TextIOBase):
    """Passes output on as it comes, so that it is there after Stop, but not without end."""

    def __init__(self, tell: Tell) -> None:
        self._tell, self._room = tell, MOST_PRINTED

    def write(self, text: str) -> int:
        if text and self._room >= 0:
            cut = "\n… the rest of the output is left out\n" if len(text) > self._room else ""
            self._tell({"printed": text[: self._room] + cut})
            self._room -= len(text)
        return len(text)


def run(code: str, imports: str = "") -> tuple[dict[str, Any], object]:
    """Run it as a notebook's cell, afresh. Gives its names, and the value of its last line.

    Of the ``imports``, which bind one name each, only those that the code uses are run.
    """
    linecache.cache[FILE] = (len(code), None, code.splitlines(keepends=True), FILE)
    tree = ast.parse(code, FILE)
    used = {node.id for node in ast.walk(tree) if isinstance(node, ast.Name)}
    names: dict[str, Any] = {"__name__": "__main__", "input": _no_input}
    for statement in ast.parse(imports).body:
        assert isinstance(statement, ast.Import | ast.ImportFrom)
        (alias,) = statement.names
        if (alias.asname or alias.name.partition(".")[0]) in used:
            exec(ast.unparse(statement), names)
    last = tree.body.pop() if tree.body and isinstance(tree.body[-1], ast.Expr) else None
    exec(compile(tree, FILE, "exec"), names)
    if not isinstance(last, ast.Expr):
        return names, None
    return names, eval(compile(ast.Expression(last.value), FILE, "eval"), names)


def _no_input(prompt: object = "") -> str:
    raise RuntimeError("input() cannot wait for you here: put the value in the code")


def explained(error: BaseException) -> str:
    """A traceback with the reader's lines alone."""
    said = in_full(error, FILE)
    is_missing = isinstance(error, ImportError) and (error.name or "").startswith(_NOT_HERE)
    if is_missing or "can't start new thread" in str(error):
        return f"{said}\n{_INSTALL}"
    return said
