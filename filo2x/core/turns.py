"""Solvers without threads, as in a page: they take turns, and Python has its own between theirs.

Under a lag it does not matter who draws a ticket, so the routes are those that threads give. Every
ticket that is drawn is also published in the same turn, so no solver ever waits for another.
"""

import math
import time
from collections.abc import Callable

from filo2x.core.dispatcher import FAILED, Ring
from filo2x.core.machine.target import SLICE_SECONDS
from filo2x.core.parallel import Worker
from filo2x.system.threads import in_each_pause, lag_of_turns, pause

Run = tuple[Worker, Callable[[], None]]
"""A worker, and the call of ``run_solver`` for it."""

_TICKETS_OF_A_LONE_SOLVER = 32
"""A browser optimises a function while it runs, but uses the better code only at the next call."""


def ring_for_turns(solvers: int, lag: int | None) -> tuple[int, int]:
    """The lag, and enough slots for all that a solver has yet to read when its turn comes."""
    lag = lag_of_turns(solvers, lag)
    return lag, lag + solvers


def take_turns(runs: list[Run], ring: Ring, attend: Callable[[], None]) -> None:
    def attend_or_fail() -> None:
        try:
            attend()
        except BaseException:
            ring.counters.array[FAILED] = 1  # or a solver could wait for ever to record a change
            raise

    for worker, _ in runs:
        worker.turn = _TICKETS_OF_A_LONE_SOLVER if len(runs) == 1 else 1
        worker.solver.bench.system.pause_after = math.inf  # a pause is no part of a solver's time
    due = 0.0
    with in_each_pause(attend_or_fail):
        while not all(worker.solver.finished for worker, _ in runs):
            for _, run in runs:
                run()
                if time.perf_counter() >= due:
                    pause()
                    due = time.perf_counter() + SLICE_SECONDS
        attend()
