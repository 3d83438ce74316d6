"""Generated problems on which vectorised code breaks: halves, fractions, long routes and size."""

from dataclasses import replace

from filo2x.verification.cases import Case, scattered
from filo2x_reference.model.problem import Problem

MOST_ITERATIONS = {"paper": 4, "shakes": 2, "extended": 1}
"""The length of a run on these cases."""


def _stretched(problem: Problem, across: float, up: float, offset: float = 0.0) -> Problem:
    x, y = [offset + across * x for x in problem.x], [offset + up * y for y in problem.y]
    return replace(problem, x=x, y=y)


def stress_cases(seed: int = 0) -> list[Case]:
    """From the smallest up. Short lists and a small cache keep the reference quick."""

    def lists(length: int) -> dict[str, int]:
        return {"neighbors": length, "far_neighbors": 4, "cache_size": 20, "routemin_iterations": 2}

    def plane(number: int, customers: int, side: int, capacity: int) -> Problem:
        return scattered(seed + number, customers, side, (1, 3), capacity)

    return [
        Case("halves on a line", _stretched(plane(1, 30, 40, 14), 0.5, 0), lists(30)),
        # Steps of 1.5 and 2 make diagonals of 2.5.
        Case("halves on a grid", _stretched(plane(2, 48, 6, 20), 1.5, 2), lists(48)),
        Case("fractions", _stretched(plane(3, 40, 10**4, 20), 0.003, 0.003, -15), lists(40)),
        Case("far from the origin", _stretched(plane(4, 40, 400, 20), 0.1, 0.1, 1e9), lists(40)),
        Case("routes past 128 stops", plane(5, 270, 1000, 290), lists(270)),
        Case("a route past 256 stops", plane(6, 300, 1000, 900), lists(60)),
        Case("past 1,024 customers and 256 routes", plane(7, 1100, 300, 7), lists(30)),
        Case("past 4,096 customers", plane(8, 4200, 10**5, 60), lists(12)),
    ]
