"""Costs on demand: a matrix for a million customers would take terabytes (section 3.4.3)."""

import math

from .problem import DEPOT, Problem, Routes


class Costs:
    """Rounded Euclidean distances. The search reads costs through ``between`` alone."""

    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        self.x = [float(x) for x in problem.x]
        self.y = [float(y) for y in problem.y]
        self.z = [float(z) for z in problem.z] or [0.0] * len(self.x)

    def between(self, i: int, j: int) -> int:
        # Neither hypot nor round: these very operations give the same bits everywhere.
        dx, dy = self.x[i] - self.x[j], self.y[i] - self.y[j]
        return int(math.sqrt(dx * dx + dy * dy) + 0.5)

    def of_routes(self, routes: Routes) -> int:
        total = 0
        for route in routes:
            for i, j in zip([DEPOT, *route], [*route, DEPOT], strict=True):
                total += self.between(i, j)
        return total
