"""Exact costs as in the reference, and single-precision coordinates for the vector filters.

The core numbers the customers so that those near in the plane are near in memory. A vertex's
*label* is its number in the reference. Every tie-break and random choice goes by label, and
everything that leaves the core is translated back, so the numbering changes no result.
"""

import math

import numpy as np
from numpy.typing import NDArray

from filo2x.core.machine.jit import inline
from filo2x.core.machine.structs import F32, I32, Buffer, Struct
from filo2x_reference.problem import DEPOT, Problem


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
    """``floor(rough distance + half)`` is at most the cost: this is 0.5 less a tolerance."""

    def __init__(self, problem: Problem) -> None:
        self.size, self.capacity = problem.size, problem.capacity
        self.allocate(points=problem.size)
        self.label = self.vertex = Buffer(np.arange(problem.size, dtype=np.int32))
        points = self.points.array
        points["demand"] = problem.demands
        radius = 0.0
        for axis, values in (("x", problem.x), ("y", problem.y)):
            points[axis] = values
            centred = points[axis] - (points[axis].min() + points[axis].max()) / 2
            points[f"rough_{axis}"] = centred
            radius = max(radius, float(np.abs(centred).max()))
        # With u = radius / 2^24, rounding the coordinates and the arithmetic moves a distance by
        # less than 16u. Below a radius of 2^19, sums of eight costs are exact. Above it they are
        # off by less than 128u in all, which the two or more bounds in a sum then cover.
        self.half = 0.5 - max(radius, 1.0) * (2.0**-20 if radius < 2**19 else 2.0**-16)

    def renumbered(self, labels: NDArray[np.int64]) -> "Graph":
        """A copy in which the customers come in this order. The depot stays first."""
        other = Graph.__new__(Graph)
        other.size, other.capacity, other.half = self.size, self.capacity, self.half
        other.allocate(points=self.size, label=self.size, vertex=self.size)
        other.label.array[1:] = labels[labels != DEPOT]
        other.vertex.array[other.label.array] = np.arange(self.size)
        other.points.array[:] = self.points.array[other.label.array]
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
def cost(graph: Graph, i: int, j: int) -> int:
    return int(math.sqrt(squared_distance(graph.points[i], graph.points[j])) + 0.5)
