"""Running a file of rules."""

import contextlib
import difflib
import linecache
import os
import sys
import traceback
import warnings
from collections.abc import Iterator, Mapping
from pathlib import Path
from types import FunctionType
from typing import Any

from filo2x.errors import InputError, SolverWarning
from filo2x.rules.reach import Copier
from filo2x.system.files import FilePath
from filo2x.system.text import read_text
from filo2x_reference.model.rules import ARGUMENTS

GALLERY = Path(__file__).parents[1] / "gallery"
_MODULE = "__rules__"
_OF_PLUGINS = {"accept": "tolerance"}


def gallery_names() -> list[str]:
    return sorted(path.stem for path in GALLERY.glob("[a-z]*.py"))


def located(path: FilePath) -> FilePath:
    """A plain name that is no file stands for one of the gallery's."""
    name = os.fspath(path)
    if not name.replace("-", "_").isidentifier() or Path(name).is_file():
        return path
    if name not in gallery_names():
        names = ", ".join(gallery_names())
        raise InputError(f"there is no such file, and the gallery has only {names}", path)
    return GALLERY / f"{name}.py"


def run_file(path: FilePath, names: dict[str, Any] | None = None) -> dict[str, Any]:
    """The names that the file defines. It can import the modules beside it."""
    name, text = os.fspath(path), read_text(path)
    if Path(name).suffix == ".ipynb":
        advice = "copy the rules into a .py file, or give filo2x.Rules the functions in a cell"
        raise InputError(f"it is a notebook: {advice}", path)
    # Messages and the stepper must show this text, even if the file is edited meanwhile.
    linecache.cache[name] = (len(text), None, f"{text}\n".splitlines(keepends=True), name)
    names = {"__name__": _MODULE} if names is None else names
    names["__file__"] = name
    try:
        with _importing_from(Path(name).resolve().parent):
            exec(compile(text, name, "exec", dont_inherit=True), names)
    except (Exception, SystemExit) as error:
        if isinstance(error, SyntaxError) and error.filename == name:
            raise InputError(f"{type(error).__name__}: {error.msg}", path, error.lineno) from None
        frames = traceback.extract_tb(error.__traceback__)
        lines = [frame.lineno for frame in frames if frame.filename == name]
        cause = f"running it raises {type(error).__name__}: {error}"
        raise InputError(cause, path, lines[-1] if lines else None) from error
    return names


@contextlib.contextmanager
def _importing_from(folder: Path) -> Iterator[None]:
    """Modules from there are forgotten again: another folder may have some of the same names."""
    before = set(sys.modules)
    sys.path.append(str(folder))
    try:
        yield
    finally:
        sys.path.remove(str(folder))
        for name in set(sys.modules) - before:
            if Path(getattr(sys.modules[name], "__file__", None) or "").parent == folder:
                del sys.modules[name]


def rules_among(names: Mapping[str, Any], path: FilePath) -> dict[str, Any]:
    """The functions with the three names. An idle one with a similar name is probably a slip."""
    rules = {role: names[role] for role in ARGUMENTS if role in names}
    copier = Copier()
    for rule in rules.values():
        copier.copy(rule)
    hints = []
    for name, value in names.items():
        if isinstance(value, FunctionType) and not any(value is used for used in copier.reached):
            similar = difflib.get_close_matches(name.lower(), ARGUMENTS, 1, 0.5)
            role = _OF_PLUGINS.get(name) or next(iter(similar), None)
            if role is not None and role not in rules:
                hints.append(f"{name} is never called: to use it as a rule, name it {role}")
    if not rules:
        cause = "it has no function named ruin, order or tolerance"
        raise InputError(". ".join([cause, *hints]), path)
    for hint in hints:
        warnings.warn(f"{path}: {hint}", SolverWarning, 3)
    return rules
