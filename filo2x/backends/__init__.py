"""Implementations of the search, by name.

Another package adds one with an entry point in the group ``filo2x.backends``, which names a
callable that returns a ``Backend``.
"""

import os
from importlib import metadata

from filo2x.backends.files import backend_in
from filo2x.backends.protocol import Backend, Engine, Solver
from filo2x.core.machine.target import IN_A_PAGE, MODULE
from filo2x.errors import InputError, warn

__all__ = ["Backend", "Engine", "Solver", "load", "names"]

_GROUP = "filo2x.backends"
BUILT_IN = {
    "numba": "filo2x.backends.compiled:NumbaBackend",
    "reference": "filo2x.backends.reference:ReferenceBackend",
    "mypyc": "filo2x.backends.mypyc:MypycBackend",
}


def names() -> list[str]:
    """The built-in backends, and then those of other packages."""
    return [*BUILT_IN, *sorted(metadata.entry_points(group=_GROUP).names - set(BUILT_IN))]


def load(backend: str | Backend) -> Backend:
    """The backend with this name, or in this ``.py`` file. An object is returned as it is."""
    if isinstance(backend, os.PathLike):
        return backend_in(os.fspath(backend))
    if not isinstance(backend, str):
        return backend
    if backend.endswith(".py"):
        return backend_in(backend)
    if backend == "numba" and IN_A_PAGE and not MODULE.exists():
        warn("this site was built without the core, so the reference runs, far more slowly")
        backend = "reference"
    if backend == "mypyc" and IN_A_PAGE:
        raise InputError("the backend mypyc needs a C compiler, and a page has none")
    if backend in BUILT_IN:
        built_in: Backend = metadata.EntryPoint(backend, BUILT_IN[backend], _GROUP).load()()
        return built_in
    for point in metadata.entry_points(group=_GROUP, name=backend):
        try:
            external: Backend = point.load()()
        except Exception as error:
            message = f"the backend {backend!r} ({point.value}) failed to load: {error}"
            raise InputError(message) from error
        return external
    choices = f"{', '.join(names())}, or a .py file"
    raise InputError(f"there is no backend {backend!r}; choose from {choices}")
