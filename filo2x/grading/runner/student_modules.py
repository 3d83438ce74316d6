"""The student's own modules that a submission imports, which go along with it to the worker."""

import ast
import sys
from collections.abc import Callable, Iterator
from pathlib import Path

from filo2x.errors import InputError
from filo2x.system.hushing import hushed
from filo2x.system.text import read_text

Module = tuple[str, ...]
"""Its dotted name, in parts."""
_NEVER_THEIRS = {*sys.stdlib_module_names, "filo2x", "filo2x_reference", "numba", "numpy"}


def parsed(source: str) -> ast.Module:
    """Empty if the source is not Python."""
    try:
        with hushed():
            return ast.parse(source)
    except (SyntaxError, ValueError, RecursionError, MemoryError):
        return ast.Module([], [])


def imports_of(source: str, package: Module = ()) -> Iterator[Module]:
    """All that its import statements might load, with the packages on the way."""
    for node in ast.walk(parsed(source)):
        if isinstance(node, ast.Import | ast.ImportFrom):
            base: Module = ()
            if isinstance(node, ast.ImportFrom):
                base = package[: len(package) + 1 - node.level] if node.level else ()
                base += tuple(node.module.split(".")) if node.module else ()
            for alias in node.names:
                module = base if alias.name == "*" else (*base, *alias.name.split("."))
                if module and module[0] not in _NEVER_THEIRS and module[0] != "submission":
                    yield from (module[:end] for end in range(1, len(module) + 1))


def modules_imported_by(
    source: str, find: Callable[[tuple[str, ...]], str | None]
) -> dict[str, str]:
    """Their texts, by paths that consist of identifiers. ``find`` gives the text at such a path."""
    found: dict[str, str] = {}
    waiting, seen = list(imports_of(source)), set()
    while waiting:
        if (module := waiting.pop()) not in seen:
            seen.add(module)
            for path in ((*module, "__init__.py"), (*module[:-1], f"{module[-1]}.py")):
                if (text := find(path)) is not None:
                    found["/".join(path)] = text
                    waiting += imports_of(text, path[:-1])
                    break
    return found


def modules_beside(path: Path, source: str) -> dict[str, str]:
    def find(parts: tuple[str, ...]) -> str | None:
        try:
            return read_text(path.parent.joinpath(*parts))
        except InputError as error:
            return "" if error.cause == "it is empty" else None

    return modules_imported_by(source, find)
