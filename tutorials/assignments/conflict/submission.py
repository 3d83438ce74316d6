"""Schedules for the parallel schema. README.md is the brief."""

from collections.abc import Callable

from filo2x_reference.labs.scheduler import Scheduler

ASSIGNMENT = "conflict"
STUDENT = "your id"

Step = tuple[str] | tuple[str, int]
"""("draw", solver), ("generate", solver), ("dispatch",) or ("process", solver)."""


def in_turn(solvers: int) -> list[Step]:
    """Each solver makes one change, and no change misses another."""
    raise NotImplementedError


def backwards(solvers: int) -> list[Step]:
    """One change for each solver, and the tickets reach the dispatcher from last to first."""
    raise NotImplementedError


def stale(missed: int) -> list[Step]:
    """With two solvers, some change misses exactly so many others."""
    raise NotImplementedError


def conflict(fresh: Callable[[], Scheduler], ticket: int) -> list[Step]:
    """With three solvers, the change with this ticket is discarded."""
    raise NotImplementedError
