"""Typed events that the search emits as it goes, for notebooks and tests."""

from collections.abc import Callable
from dataclasses import dataclass

from .actions import Action
from .changes import Change, Verdict


@dataclass(frozen=True)
class Event:
    """The base of all events. Solvers on threads emit them concurrently."""


Tracer = Callable[[Event], None]


def ignore(event: Event) -> None:
    """The tracer that does nothing."""


@dataclass(frozen=True)
class RoutesJoined(Event):
    last: int
    first: int
    saving: int


@dataclass(frozen=True)
class Ruined(Event):
    removed: tuple[int, ...]


@dataclass(frozen=True)
class Recreated(Event):
    order: tuple[int, ...]


@dataclass(frozen=True)
class MoveApplied(Event):
    operator: str
    i: int
    j: int
    delta: int
    actions: tuple[Action, ...]


@dataclass(frozen=True)
class ChainExtended(Event):
    """A new node in an ejection chain's tree: its relocations, from the root down."""

    relocations: tuple[tuple[int, int], ...]
    delta: int
    excess: int


@dataclass(frozen=True)
class ChainApplied(Event):
    relocations: tuple[tuple[int, int], ...]
    delta: int
    actions: tuple[Action, ...]


@dataclass(frozen=True)
class RoutesRebuilt(Event):
    """An iteration of route minimisation, after its local search."""

    iteration: int
    cost: int
    routes: int
    unserved: tuple[int, ...]


@dataclass(frozen=True)
class GammaWidened(Event):
    customer: int
    gamma: float


@dataclass(frozen=True)
class ChangeGenerated(Event):
    change: Change


@dataclass(frozen=True)
class ChangeProcessed(Event):
    solver: int
    change: Change
    verdict: Verdict
    overloaded: tuple[int, ...]
    """For a discarded change, the customers of a route that it overloaded."""
