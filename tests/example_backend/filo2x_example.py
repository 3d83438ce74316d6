"""A backend of another package, laid out as pip would install it.

It has a route estimate of its own, and borrows the other components from the core.
"""

from filo2x import backends


class ExampleEngine:
    def __init__(self, problem, borrowed):
        self._problem, self._borrowed = problem, borrowed

    def route_estimate(self):
        """Filling one vehicle at a time packs just as first-fit decreasing does."""
        waiting, vehicles = sorted(self._problem.demands[1:], reverse=True), 0
        while waiting:
            room, left, vehicles = self._problem.capacity, [], vehicles + 1
            for demand in waiting:
                if demand <= room:
                    room -= demand
                else:
                    left.append(demand)
            waiting = left
        return vehicles

    def __getattr__(self, name):
        return getattr(self._borrowed, name)


class ExampleBackend:
    name = "example"

    def __init__(self):
        self._core = backends.load("numba")
        self.needs_compiling, self.prepare = self._core.needs_compiling, self._core.prepare

    def open(self, problem, parameters, threads=1, control=None):
        return ExampleEngine(problem, self._core.open(problem, parameters, threads, control))
