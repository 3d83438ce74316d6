"""A backend that a Python file defines."""

import functools
import sys
from pathlib import Path
from types import ModuleType
from typing import Any

from filo2x.backends.protocol import Backend
from filo2x.errors import InputError
from filo2x.rules.files import run_file
from filo2x.system.text import read_text


def backend_in(path: str) -> Backend:
    """An object of the file's one backend class. Unless that names itself, the file names it."""
    kind = _class_in(path, Path(path).resolve(), read_text(path))
    try:
        backend: Backend = kind()
    except Exception as error:
        cause = f"{kind.__name__}() raises {type(error).__name__}: {error}"
        raise InputError(cause, path) from error
    if missing := [name for name in ("needs_compiling", "prepare") if not hasattr(backend, name)]:
        raise InputError(f"the backend {kind.__name__} has no method {missing[0]}", path)
    if "name" not in vars(kind) and "name" not in vars(backend):
        backend.name = Path(path).name
    return backend


@functools.lru_cache(maxsize=8)
def _class_in(path: str, resolved: Path, text: str) -> Any:
    """The last two arguments make the file run again only if it is another, or has changed."""
    module = ModuleType(f"filo2x_backend_{resolved.stem}")
    sys.modules[module.__name__] = module  # dataclasses and numba's cache look for it there
    kinds = {
        value
        for value in run_file(path, vars(module)).values()
        if isinstance(value, type) and value.__module__ == module.__name__
        if hasattr(value, "open")
    }
    kinds -= {base for kind in kinds for base in kind.__mro__[1:]}
    if len(kinds) != 1:
        found = " and ".join(sorted(kind.__name__ for kind in kinds)) or "none"
        cause = f"it must define one backend, a class with a method open, but it has {found}"
        raise InputError(cause, path)
    return kinds.pop()
