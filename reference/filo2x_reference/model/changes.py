"""Candidate changes, the only messages between solvers, and what becomes of them (section 4.3)."""

from dataclasses import dataclass, field
from enum import IntEnum

from .actions import OPEN_ROUTE, REMOVE, Action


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

    def check(self, size: int) -> None:
        """Raise ValueError unless this fits any complete solution on ``size`` vertices."""
        named = [*self.ruined, *self.searched, self.seed_customer or int(self.interrupt)]
        if not 0 < min(named) <= max(named) < size:
            raise ValueError(f"it names a customer outside 1 to {size - 1}")
        out: set[int] = set()
        for action in self.actions:
            kind, customer, anchor = action
            if kind in (REMOVE, OPEN_ROUTE):
                anchored = anchor == 0
            else:
                anchored = 0 < anchor < size and anchor not in out
            if not (anchored and 0 < customer < size) or (customer in out) == (kind == REMOVE):
                raise ValueError(f"the action '{action}' cannot be applied")
            out ^= {customer}
        if out:
            raise ValueError(f"it leaves customer {min(out)} unserved")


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
