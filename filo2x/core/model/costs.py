"""Exact costs as in the reference, and single-precision coordinates for the vector filters.

The core numbers the customers so that those near in the plane are near in memory. A vertex's
*label* is its number in the reference. Every tie-break and random choice goes by label, and
everything that leaves the core is translated back, so the numbering changes no result.
"""

import math

import numpy as np
from numpy.typing import NDArray

from filo2x.core.machine.jit import inline, kernel
from filo2x.core.machine.scalars import choose, unlikely
from filo2x.core.machine.structs import F32, I32, Buffer, Struct
from filo2x.core.support.portable_math import asin
from filo2x_reference.model.metrics import NEARLY_WHOLE
from filo2x_reference.model.problem import DEPOT, Metric, Problem

ROUNDED, CEILING, ATT, SPHERE, GEO, MATRIX, FLOOR = map(int, Metric)
_ADDED = {CEILING: 1.0, ATT: 1.0, GEO: 1.0, FLOOR: NEARLY_WHOLE}
"""What a metric adds to a distance before it rounds down, where that is not a half."""


class Point(Struct):
    x: float
    y: float
    demand: int
    rough_x: F32
    rough_y: F32


class Graph(Struct):
    """The problem. All solvers read this one copy."""

    points: Buffer[Point]
    label: Buffer[I32]
    vertex: Buffer[I32]
    """The inverse of ``label``."""
    size: int
    capacity: int
    half: float
    """``floor(rough distance + half)`` is at most the cost: the rounding less a tolerance."""
    metric: int
    open_routes: bool
    is_special: bool
    """Costs are other than ``floor(distance + added)`` in the plane, there and back."""
    added: float
    z: Buffer[float]
    """With ``diameter``, for a sphere. It goes by label."""
    diameter: float
    matrix: Buffer[int]
    """It goes by label too, and a vertex's ``rough_x`` is then its label."""

    def __init__(self, problem: Problem) -> None:
        self.size, self.capacity, self.metric = problem.size, problem.capacity, problem.metric
        self.open_routes = problem.open_routes
        self.is_special = problem.open_routes or problem.metric not in (ROUNDED, FLOOR)
        self.added = _ADDED.get(self.metric, 0.5)
        self.allocate(points=problem.size, z=problem.size)
        self.label = self.vertex = Buffer(np.arange(problem.size, dtype=np.int32))
        self.points.array["demand"] = problem.demands
        self.matrix = Buffer(np.ascontiguousarray(problem.matrix, np.int64))
        radius = self._take_matrix() if self.metric == MATRIX else self._take_points(problem)
        # With u = radius / 2^24, rounding the coordinates and the arithmetic moves a distance by
        # less than 16u. Below a radius of 2^19, sums of eight costs are exact. Above it they are
        # off by less than 128u in all, which the two or more bounds in a sum then cover.
        tolerance = max(radius, 1.0) * (2.0**-20 if radius < 2**19 else 2.0**-16)
        self.half = self.added - tolerance

    def _take_points(self, problem: Problem) -> float:
        """Returns a radius: no rough coordinate is above it, and no cost above three times it."""
        points, radius = self.points.array, 0.0
        for axis, values in (("x", problem.x), ("y", problem.y)):
            points[axis] = values
            centred = points[axis] - (points[axis].min() + points[axis].max()) / 2
            points[f"rough_{axis}"] = centred / (math.sqrt(10) if self.metric == ATT else 1)
            radius = max(radius, float(np.abs(centred).max()))
        if self.metric in (SPHERE, GEO):
            self.z.array[:], self.diameter = problem.z, 2.0 * problem.radius
            radius = max(2 * radius, float(np.ptp(self.z.array)))
        return radius

    def _take_matrix(self) -> float:
        if self.matrix.array.shape != (self.size**2,):  # kernels check no bounds
            raise ValueError(f"the matrix must hold {self.size}² costs in one row")
        self.points.array["rough_x"] = self.label.array
        return float(self.matrix.array.max())

    def renumbered(self, labels: NDArray[np.int64]) -> "Graph":
        """A copy in which the customers come in this order. The depot stays first."""
        other = Graph.__new__(Graph)
        for field in Graph.__annotations__:
            setattr(other, field, getattr(self, field))
        other.allocate(points=self.size, label=self.size, vertex=self.size)
        other.label.array[1:] = labels[labels != DEPOT]
        other.vertex.array[other.label.array] = np.arange(self.size)
        other.points.array[:] = self.points.array[self.vertex.array[other.label.array]]
        return other


@inline
def squared_distance(a: Point, b: Point) -> float:
    dx, dy = a.x - b.x, a.y - b.y
    return dx * dx + dy * dy


@inline
def is_better(
    graph: Graph, value: int, i: int, j: int, best: int, best_i: int, best_j: int
) -> bool:
    """Compare (value, i, j) with the best so far, as the reference would."""
    if value != best:
        return value < best
    return (graph.label[i], graph.label[j]) < (graph.label[best_i], graph.label[best_j])


@inline
def entry_of(graph: Graph, i: int, j: int) -> int:
    entry = graph.matrix[graph.label[i] * graph.size + graph.label[j]]
    return choose(graph.open_routes & (j == DEPOT), 0, entry)


@inline
def separation(graph: Graph, i: int, j: int) -> float:
    """What neighbours are ordered by: the squared length of the chord, or the matrix's entry."""
    a, b = graph.label[i], graph.label[j]
    if graph.metric == MATRIX:
        return float(entry_of(graph, i, j))
    dz = graph.z[a] - graph.z[b] if SPHERE <= graph.metric <= GEO else 0.0
    return squared_distance(graph.points[i], graph.points[j]) + dz * dz


@kernel
def _other_cost(graph: Graph, i: int, j: int) -> int:
    if graph.metric == MATRIX:
        return entry_of(graph, i, j)
    if graph.open_routes and j == DEPOT:
        return 0
    squared = separation(graph, i, j)
    if graph.metric in (ROUNDED, FLOOR):
        return int(math.sqrt(squared) + graph.added)
    if graph.metric < SPHERE:
        return math.ceil(math.sqrt(squared / (10.0 if graph.metric == ATT else 1.0)))
    arc = graph.diameter * asin(math.sqrt(squared) / graph.diameter)
    return 0 if i == j else int(arc + graph.added)


@inline
def cost(graph: Graph, i: int, j: int) -> int:
    if unlikely(graph.is_special):
        return _other_cost(graph, i, j)
    return int(math.sqrt(squared_distance(graph.points[i], graph.points[j])) + graph.added)


@inline
def detour(graph: Graph, left: int, customer: int, right: int) -> int:
    return cost(graph, left, customer) + cost(graph, customer, right) - cost(graph, left, right)
