"""A model answer to the assignment conflict."""

import itertools
from collections.abc import Callable

from filo2x_reference.labs.scheduler import Scheduler
from filo2x_reference.model.changes import Verdict

ASSIGNMENT = "conflict"
STUDENT = "your id"

Step = tuple[str] | tuple[str, int]
"""("draw", solver), ("generate", solver), ("dispatch",) or ("process", solver)."""


def in_turn(solvers: int) -> list[Step]:
    """Each solver makes one change, and no change misses another."""
    steps: list[Step] = []
    for solver in range(solvers):
        steps += [("process", solver)] * solver
        steps += [("generate", solver), ("dispatch",)]
    return steps


def backwards(solvers: int) -> list[Step]:
    """One change for each solver, and the tickets reach the dispatcher from last to first."""
    draws: list[Step] = [("draw", solver) for solver in range(solvers)]
    return draws + [("generate", solver) for solver in reversed(range(solvers))]


def stale(missed: int) -> list[Step]:
    """With two solvers, some change misses exactly so many others."""
    one_round: list[Step] = [("generate", 0), ("dispatch",), ("process", 0)]
    return [*one_round * missed, ("generate", 1)]


def conflict(fresh: Callable[[], Scheduler], ticket: int) -> list[Step]:
    """With three solvers, the change with this ticket is discarded."""
    for order in itertools.permutations(range(3)):
        steps: list[Step] = [("draw", solver) for solver in range(3)]
        steps += [("generate", solver) for solver in order]
        scheduler = fresh()
        for kind, *solver in steps:
            getattr(scheduler, kind)(*solver)
        if any(t.ticket == ticket and t.verdict == Verdict.DISCARDED for t in scheduler.drain()):
            return steps
    return []
