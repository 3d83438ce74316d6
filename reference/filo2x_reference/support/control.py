"""How a caller on another thread watches a run and stops it."""

from array import array


class StoppedError(Exception):
    """Abandons the work under way after ``Control.stop``."""


class Control:
    def __init__(self) -> None:
        self.stop_flag = array("q", [0])
        """In an array, so that compiled code can read it too."""
        self.iterations = 0
        self.best_cost: int | None = None
        self.discarded = 0
        self.temperature: float | None = None
        self.wants_routes = False
        """Set by the caller, and cleared when the run has put its best routes into ``routes``."""
        self.routes: list[list[int]] | None = None

    def stop(self) -> None:
        self.stop_flag[0] = 1

    def is_stopped(self) -> bool:
        return self.stop_flag[0] != 0

    def raise_if_stopped(self) -> None:
        if self.is_stopped():
            raise StoppedError

    def report(
        self, iterations: int, best_cost: int, discarded: int = 0, temperature: float | None = None
    ) -> None:
        self.iterations, self.best_cost = iterations, best_cost
        self.discarded, self.temperature = discarded, temperature

    def deliver(self, routes: list[list[int]]) -> None:
        self.routes = routes
        self.wants_routes = False
