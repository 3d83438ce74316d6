"""Running what the reader typed, with its output and its errors told in the reader's terms."""

import ast
import contextlib
import io
import linecache
import warnings
import zlib
from collections.abc import Callable, Iterator, Mapping
from typing import Any

from filo2x.course.tracebacks import in_full

Tell = Callable[[dict[str, Any]], None]
"""Sends the page an event, at once."""

FILE = "your code"
MOST_PRINTED = 20_000
_NOT_HERE = ("numba", "matplotlib", "scipy", "pandas", "PIL", "psutil")
_INSTALL = (
    "A page has filo2x and numpy, but no threads, numba, matplotlib, scipy or pandas. "
    "For those, install filo2x."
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


@contextlib.contextmanager
def printing(tell: Tell) -> Iterator[None]:
    """Prints go to the page. So does each warning, once, and with no path or line of ours."""
    printed = Printed(tell)
    with (
        contextlib.redirect_stdout(printed),
        contextlib.redirect_stderr(printed),
        warnings.catch_warnings(),  # this also forgets which warnings have been shown
    ):
        warnings.showwarning = lambda message, *_, **__: print(f"Note: {message}")
        yield


def _no_input(prompt: object = "") -> str:
    raise RuntimeError("input() cannot wait for you here: put the value in the code")


NAMES: Mapping[str, Any] = {"__name__": "__main__", "input": _no_input}
"""Those that code starts with."""


def run(code: str) -> tuple[dict[str, Any], object]:
    """Run it on its own. Gives its names, and the value of its last line."""
    names = dict(NAMES)
    return names, execute(code, FILE, names)


def file_of(cell: str, number: int = 0) -> str:
    """The stepper shows the lines of a rule, and knows a notebook's cell by this form of name."""
    return f"<ipython-input-{number}-{zlib.crc32(ascii(cell).encode()):08x}>"


def execute(code: str, file: str, names: dict[str, Any]) -> object:
    """Run it as a notebook's cell, and give the value of its last line."""
    linecache.cache[file] = (len(code), None, f"{code}\n".splitlines(keepends=True), file)
    tree = ast.parse(code, file)
    last = tree.body.pop() if tree.body and isinstance(tree.body[-1], ast.Expr) else None
    exec(compile(tree, file, "exec"), names)
    if not isinstance(last, ast.Expr):
        return None
    return eval(compile(ast.Expression(last.value), file, "eval"), names)


def explained(error: BaseException, file: str = FILE, others: Mapping[str, str] = {}) -> str:
    """A traceback with the reader's lines alone. ``others`` names the reader's other files."""
    said = in_full(error, file, others)
    is_missing = isinstance(error, ImportError) and (error.name or "").startswith(_NOT_HERE)
    if is_missing or "can't start new thread" in str(error):
        return f"{said}\n{_INSTALL}"
    return said
