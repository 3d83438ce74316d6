"""Implementations of the search, by name.

Another package adds one with an entry point in the group ``filo2x.backends``, which names a
callable that returns a ``Backend``.
"""

from dataclasses import replace
from importlib import metadata

from filo2x.backends.protocol import Backend, Engine, Solver
from filo2x.errors import InputError
from filo2x_reference.model.parameters import FIRST_SHAKES, Parameters

__all__ = ["Backend", "Engine", "Solver", "load", "names"]

_GROUP = "filo2x.backends"
_BUILT_IN = {
    "numba": "filo2x.backends.compiled:NumbaBackend",
    "reference": "filo2x.backends.reference:ReferenceBackend",
    "mypyc": "filo2x.backends.mypyc:MypycBackend",
}


def names() -> list[str]:
    """The built-in backends, and then those of other packages."""
    return [*_BUILT_IN, *sorted(metadata.entry_points(group=_GROUP).names - set(_BUILT_IN))]


def fitted(parameters: Parameters, backend: str | Backend) -> Parameters:
    """The search of filo2x 0.1 stands in for the strongest, on a backend that does not have it."""
    if not parameters.is_strongest or (isinstance(backend, str) and backend in _BUILT_IN):
        return parameters
    has_it = "extended" in getattr(load(backend), "searches", ())
    return parameters if has_it else replace(parameters, shakes=FIRST_SHAKES)


def load(backend: str | Backend) -> Backend:
    """The backend with this name. A backend object is returned as it is."""
    if not isinstance(backend, str):
        return backend
    if backend in _BUILT_IN:
        built_in: Backend = metadata.EntryPoint(backend, _BUILT_IN[backend], _GROUP).load()()
        return built_in
    for point in metadata.entry_points(group=_GROUP, name=backend):
        try:
            external: Backend = point.load()()
        except Exception as error:
            message = f"the backend {backend!r} ({point.value}) failed to load: {error}"
            raise InputError(message) from error
        return external
    raise InputError(f"there is no backend {backend!r}; choose from {', '.join(names())}")
