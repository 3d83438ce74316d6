"""One call of a component, made on the reference and on a backend."""

import contextlib
import traceback
from collections.abc import Iterator
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import numpy as np

from filo2x.backends import Engine
from filo2x.backends.abilities import as_routes
from filo2x.errors import InputError, excerpt
from filo2x.verification.mismatch import MismatchError, require_equal, require_same_fields
from filo2x_reference.backend.snapshots import Edit
from filo2x_reference.labs.plugins import PluginError
from filo2x_reference.local_search.operators import OPERATORS
from filo2x_reference.model.actions import Action

COMPONENTS = {
    "neighbors": "neighbours",
    "savings": "savings",
    "route_estimate": "route estimate",
    "ruin": "ruin",
    "recreate": "recreate",
    "descend": "descent",
    "eject": "ejection chain",
    "local_search": "local search",
    "minimize_routes": "route minimisation",
}
"""The methods of an engine that are components, and what a report calls each."""
OPERATOR_NAMES = tuple(operator.name for operator in OPERATORS)


def checked_component(name: str) -> str:
    """A method's name or an operator's. What a report calls a component is taken too."""
    name = {title: method for method, title in COMPONENTS.items()}.get(name, name)
    if name not in COMPONENTS and name not in OPERATOR_NAMES:
        raise InputError(
            f"there is no component {excerpt(str(name))}; choose from {', '.join(COMPONENTS)}, "
            f"or one operator: {'; '.join(OPERATOR_NAMES)}"
        )
    return name


@dataclass(frozen=True)
class Call:
    method: str
    arguments: dict[str, Any]
    """In the order of the method's parameters."""

    @property
    def component(self) -> str:
        if self.method == "descend":
            return OPERATOR_NAMES[int(self.arguments["operator"])]
        return COMPONENTS[self.method]

    def on(self, engine: Engine) -> Any:
        """The engine gets copies, so it cannot spoil the arguments for a later call."""
        return getattr(engine, self.method)(*map(plain, self.arguments.values()))

    def answer_of(self, engine: Engine) -> Any:
        """In plain lists and numbers, with the routes in order."""
        with blaming(self.component):
            got = self.on(engine)
            if self.method in ("neighbors", "route_estimate"):
                return plain(got)
            if not isinstance(got, Edit):
                return as_routes(got)
            actions = tuple(Action(*action) for action in plain(got.actions))
            routes, undone = as_routes(got.routes), as_routes(got.undone)
            return replace(
                got, actions=actions, routes=routes, cache=plain(got.cache), undone=undone
            )

    def compare(self, reference: Engine, engine: Engine) -> Any:
        """Returns the reference's answer, or raises a ``MismatchError`` that holds this call."""
        expected = self.on(reference)
        try:
            got = self.answer_of(engine)
            if isinstance(expected, Edit) and isinstance(got, Edit):
                require_same_fields(self.component, expected, got)
            elif isinstance(expected, Edit):
                require_equal(self.component, "routes", expected.routes, got)
            elif self.method == "neighbors":
                what = f"list of vertex {self.arguments['vertex']}"
                require_equal(self.component, what, expected, got)
            else:
                require_equal(self.component, "result", expected, got)
        except MismatchError as mismatch:
            mismatch.call = self
            raise
        return expected


def plain(value: Any) -> Any:
    if isinstance(value, np.ndarray | np.generic):
        return plain(value.tolist())
    return [plain(item) for item in value] if isinstance(value, list | tuple) else value


@contextlib.contextmanager
def blaming(component: str) -> Iterator[None]:
    """An exception in a backend's code becomes a mismatch, which can then name its case."""
    try:
        yield
    except (MismatchError, InputError, PluginError):
        raise
    except Exception as error:
        got = f"{type(error).__name__}: {error}"
        if place := _users_line(error):
            got = f"{place}: {got}"
        raise MismatchError(component, "an exception", "an answer", got) from error


def _users_line(error: Exception) -> str | None:
    """The innermost line outside filo2x and numpy."""
    libraries = (Path(__file__).parents[1], Path(np.__file__).parent)
    for frame in reversed(traceback.extract_tb(error.__traceback__)):
        path = Path(frame.filename)
        if path.name != "contextlib.py" and not any(map(path.is_relative_to, libraries)):
            return f"{path.name}, line {frame.lineno}"
    return None
