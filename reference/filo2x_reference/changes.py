"""Candidate changes, the only messages between solvers, and what becomes of them (section 4.3)."""

from dataclasses import dataclass, field
from enum import IntEnum

from .actions import Action


@dataclass(frozen=True)
class Change:
    """One ruin, recreate and local search. Equality leaves out who made it and when."""

    ticket: int
    """Drawn from a counter that the solvers share. It selects the random stream."""
    base: int
    """How many changes its solver had processed when it started on this one."""
    seed_customer: int
    ruined: tuple[int, ...]
    """The cache after recreate, oldest first."""
    searched: tuple[int, ...]
    """The cache after local search, oldest first."""
    actions: tuple[Action, ...]
    solver: int = field(default=0, compare=False)
    clock: float = field(default=0.0, compare=False)
    """Seconds from the start of core optimisation to when it was sent."""
    interrupt: bool = False
    """Asks every solver to stop here."""


class Verdict(IntEnum):
    DISCARDED = 0
    """It overloaded a route. This is not an iteration."""
    REJECTED = 1
    ACCEPTED = 2
    NEW_BEST = 3
    OUT_OF_TIME = 4
    """It was sent after the time limit, and ended the run without being applied."""
    INTERRUPTED = 5
    """It carried an interrupt, and ended the run without being applied."""
