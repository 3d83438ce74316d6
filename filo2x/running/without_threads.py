"""A run in a web page, where the one thread does the work and also watches it."""

import math
import threading
import time
from collections.abc import Callable
from typing import TypeVar

from filo2x.errors import warn
from filo2x.system import threads
from filo2x_reference.support.control import Control

T = TypeVar("T")

stop_button = threading.Event()
"""The page's Stop has ended a run. Until the page clears this, no other run starts."""


class PausingControl(Control):
    """The reference asks often whether it is stopped, in every phase."""

    def is_stopped(self) -> bool:
        threads.pause()
        return super().is_stopped()


def lag_for_turns(solvers: int, lag: int | None) -> int | None:
    """The lag that the run will have. It tells the user why more solvers are not faster here."""
    if solvers == 1:
        return lag
    lag = threads.lag_of_turns(solvers, lag)
    warn(
        f"a page has one thread, so the {solvers} solvers take turns under a lag of {lag}. "
        "Threads find the same routes under that lag, but sooner"
    )
    return lag


def poll_in_pauses(
    work: Callable[[], T], poll: Callable[[], None], stop: Callable[[], None], seconds: float
) -> T:
    """If ``poll`` raises, the work is stopped first."""
    due = time.perf_counter() + seconds
    failures: list[BaseException] = []

    def poll_if_due() -> None:
        nonlocal due
        if time.perf_counter() >= due:
            try:
                poll()
                due = time.perf_counter() + seconds
            except BaseException as error:
                due = math.inf
                stop()
                if not isinstance(error, KeyboardInterrupt):
                    failures.append(error)

    try:
        with threads.in_each_pause(poll_if_due):
            return work()
    finally:
        if failures:
            raise failures[0]
