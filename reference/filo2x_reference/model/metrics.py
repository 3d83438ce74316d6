"""Costs other than rounded distances in the plane. The paper's instances need none of them."""

import math
from typing import Final

from ..support.portable_math import asin
from .costs import Costs
from .problem import DEPOT, Metric, Problem

NEARLY_WHOLE: Final = 1e-9
"""Between decimal coordinates, a distance of exactly 5 can come out as 4.999999999999999."""


class FloorCosts(Costs):
    def between(self, i: int, j: int) -> int:
        dx, dy = self.x[i] - self.x[j], self.y[i] - self.y[j]
        return int(math.sqrt(dx * dx + dy * dy) + NEARLY_WHOLE)


class CeilingCosts(Costs):
    def __init__(self, problem: Problem, divisor: float) -> None:
        super().__init__(problem)
        self.divisor = divisor

    def between(self, i: int, j: int) -> int:
        dx, dy = self.x[i] - self.x[j], self.y[i] - self.y[j]
        return math.ceil(math.sqrt((dx * dx + dy * dy) / self.divisor))


class SphereCosts(Costs):
    """The arc over the chord between two points, which needs no sine or cosine."""

    def __init__(self, problem: Problem, offset: float) -> None:
        super().__init__(problem)
        self.diameter = 2.0 * float(problem.radius)
        self.offset = offset

    def between(self, i: int, j: int) -> int:
        dx, dy, dz = self.x[i] - self.x[j], self.y[i] - self.y[j], self.z[i] - self.z[j]
        chord = math.sqrt(dx * dx + dy * dy + dz * dz)
        return 0 if i == j else int(self.diameter * asin(chord / self.diameter) + self.offset)


class MatrixCosts(Costs):
    def __init__(self, problem: Problem) -> None:
        super().__init__(problem)
        self.matrix = problem.matrix
        self.size = problem.size

    def between(self, i: int, j: int) -> int:
        return int(self.matrix[i * self.size + j])


class OpenCosts(Costs):
    """Any costs, for vehicles that do not return."""

    def __init__(self, problem: Problem, closed: Costs) -> None:
        super().__init__(problem)
        self.closed = closed

    def between(self, i: int, j: int) -> int:
        return 0 if j == DEPOT else self.closed.between(i, j)


def costs_of(problem: Problem) -> Costs:
    costs = _closed_costs(problem)
    return OpenCosts(problem, costs) if problem.open_routes else costs


def _closed_costs(problem: Problem) -> Costs:
    if problem.metric == Metric.MATRIX:
        return MatrixCosts(problem)
    if problem.metric in (Metric.SPHERE, Metric.GEO):
        return SphereCosts(problem, 1.0 if problem.metric == Metric.GEO else 0.5)
    if problem.metric in (Metric.CEILING, Metric.ATT):
        return CeilingCosts(problem, 10.0 if problem.metric == Metric.ATT else 1.0)
    if problem.metric == Metric.FLOOR:
        return FloorCosts(problem)
    return Costs(problem)
