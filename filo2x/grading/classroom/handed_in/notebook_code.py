"""The code of a notebook that was handed in, without the cells that only try it out."""

import ast
import json
import re
from collections.abc import Iterator
from typing import NamedTuple

from filo2x.course.slicing import DEFINITIONS, Statement, needed_for_names, statements_of
from filo2x.grading.classroom.handed_in.archives import UnreadableError

_WRITES = re.compile(r"\s*%%(?:write)?file +(-a +|--append +)?['\"]?(.+?\.py)['\"]? *\n")
_TIMES = re.compile(r"\A\s*%%(time|capture)\b.*")
_GRADERS = {"grade", "grade_source", "load", "if_written"}


class Notebook(NamedTuple):
    code: str
    """Its functions, classes and constants, with the statements that they rest on."""
    files: dict[str, str]
    """What its ``%%writefile`` cells write."""
    faults: list[str]


def read_notebook(text: str) -> Notebook:
    statements: list[Statement] = []
    files: dict[str, str] = {}
    faults = []
    for number, cell in _code_cells(text):
        if written := _WRITES.match(cell):
            name = re.split(r"[/\\]", written[2])[-1]
            files[name] = (files.get(name, "") if written[1] else "") + cell[written.end() :] + "\n"
        elif not (cell := _TIMES.sub("", cell)).lstrip().startswith("%%"):
            try:
                statements += statements_of(cell)
            except (SyntaxError, ValueError, RecursionError):
                faults.append(f"cell {number} has a syntax error, and was left out")
    return Notebook("\n\n".join(map(_guarded, _needed(statements))) + "\n", files, faults)


def _code_cells(text: str) -> Iterator[tuple[int, str]]:
    try:
        for number, cell in enumerate(json.loads(text)["cells"], 1):
            if cell["cell_type"] == "code":
                yield number, "".join(cell["source"]).replace("\r\n", "\n")
    except (ValueError, LookupError, TypeError, RecursionError):
        raise UnreadableError("it is not a whole Jupyter notebook") from None


def _needed(statements: list[Statement]) -> list[Statement]:
    """A statement that calls the grader is left out, as it would grade or load the file again."""
    imports = [s for s in statements if s.is_import]
    modules = {n for s in imports if isinstance(s.node, ast.Import) for n in s.sets}
    graders = {n for s in imports if "filo2x.grading" in s.text for n in s.sets & _GRADERS}
    usable = [
        s
        for s in statements
        if not s.reads & graders and "__future__" not in s.text.partition("\n")[0]
        if not (isinstance(s.node, ast.Expr) and s.sets & modules)  # as in plt.show()
    ]
    wanted = {n for s in usable for n in s.sets if n.isupper() or isinstance(s.node, DEFINITIONS)}
    wanted |= {n for s in imports if _is_own_module(s.node) for n in s.sets}
    future = [s for s in imports if "__future__" in s.text][:1]
    return future + needed_for_names(usable, wanted)


def _is_own_module(node: ast.stmt) -> bool:
    """``from helpers import saving`` may be all that the notebook says of that function."""
    return isinstance(node, ast.ImportFrom) and "." not in (node.module or ".")


def _guarded(statement: Statement) -> str:
    """As in a notebook, a statement that fails does not stop those after it."""
    is_plain = isinstance(getattr(statement.node, "value", None), ast.Constant)
    if is_plain or isinstance(statement.node, DEFINITIONS) or "__future__" in statement.text:
        return statement.text
    handler = ast.ExceptHandler(ast.Name("Exception"), None, [ast.Pass()])
    return ast.unparse(ast.Try([statement.node], [handler], [], []))
