"""What a backend reports, as plain data that can be compared between backends."""

from dataclasses import dataclass

from ..model.actions import Action
from ..model.changes import Verdict
from ..model.problem import Routes


@dataclass(frozen=True)
class Edit:
    """What one component did to a solution."""

    actions: tuple[Action, ...]
    routes: Routes
    cost: int
    cache: tuple[int, ...]
    undone: Routes
    """The routes after undoing the actions."""


@dataclass(frozen=True)
class SharedState:
    """All that solvers agree on once they have processed the same changes."""

    routes: Routes
    cost: int
    best_routes: Routes
    best_cost: int
    gamma: list[float]
    failures: list[int]
    omega: list[int]
    temperature: float
    random_state: int
    iterations: int
    discarded: int


@dataclass(frozen=True)
class Summary:
    """A solver's figures, which are cheap to read at any size."""

    best_cost: int
    iterations: int
    discarded: int
    finished: bool
    last_verdict: Verdict | None
    history: list[tuple[int, float, int]]
    sync_seconds: float
    generation_seconds: float
