"""Exact costs as in the reference, and single-precision coordinates for the vector filters."""

import math

import numpy as np

from filo2x.core.machine.jit import inline
from filo2x.core.machine.structs import F32, Buffer, Struct
from filo2x_reference.problem import Problem


class Point(Struct):
    x: float
    y: float
    demand: int
    rough_x: F32
    rough_y: F32


class Graph(Struct):
    """The problem. All solvers read this one copy."""

    points: Buffer[Point]
    size: int
    capacity: int
    half: float
    """``floor(rough distance + half)`` is at most the cost: this is 0.5 less a tolerance."""

    def __init__(self, problem: Problem) -> None:
        self.size, self.capacity = problem.size, problem.capacity
        self.allocate(points=problem.size)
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


@inline
def squared_distance(a: Point, b: Point) -> float:
    dx, dy = a.x - b.x, a.y - b.y
    return dx * dx + dy * dy


@inline
def cost(graph: Graph, i: int, j: int) -> int:
    return int(math.sqrt(squared_distance(graph.points[i], graph.points[j])) + 0.5)
