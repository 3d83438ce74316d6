"""Small generated problems for each way of finding a cost other than the rounded distance."""

import math
import random
from dataclasses import replace

from filo2x.model.sphere import on_sphere
from filo2x.verification.cases import Case, scattered
from filo2x_reference.model.problem import Metric, Problem


def on_globe(problem: Problem, metric: Metric, radius: float, span: float) -> Problem:
    """The points, spread over ``span`` radians of longitude and half as many of latitude."""
    widest = max(*problem.x, *problem.y)
    north = [(y / widest - 0.5) * span / 2 + (math.tau - span) / 8 for y in problem.y]
    x, y, z = on_sphere(north, [x / widest * span for x in problem.x], radius)
    return replace(problem, x=x.tolist(), y=y.tolist(), z=z.tolist(), metric=metric, radius=radius)


def with_matrix(problem: Problem, seed: int, least: int, spread: int) -> Problem:
    """Random costs, which break the triangle inequality if ``least`` is small."""
    draw, size = random.Random(seed).random, problem.size
    lower = [[least + int(draw() * spread) for _ in range(i)] + [0] for i in range(size)]
    matrix = [lower[max(i, j)][min(i, j)] for i in range(size) for j in range(size)]
    return replace(problem, x=(), y=(), metric=Metric.MATRIX, matrix=matrix)


def metric_cases(seed: int = 0, customers: int = 24) -> list[Case]:
    def plane(number: int, side: int) -> Problem:
        return scattered(seed + number, customers, side, (1, 5), 17)

    sparse = {"neighbors": 12, "far_neighbors": 2, "cache_size": 14}
    return [
        Case("rounded up", replace(plane(1, 12), metric=Metric.CEILING)),
        Case("ATT", replace(plane(2, 300), metric=Metric.ATT)),
        Case("a city on the globe", on_globe(plane(3, 900), Metric.SPHERE, 6.371e9, 0.003)),
        Case("the whole globe", on_globe(plane(4, 9), Metric.SPHERE, 6.371e6, math.tau), sparse),
        Case("GEO", on_globe(plane(5, 8), Metric.GEO, 6378.388, 0.01)),
        Case("a matrix of ties", with_matrix(plane(6, 1), seed, 0, 9), sparse),
        Case("a matrix of huge costs", with_matrix(plane(7, 1), seed, 2**47, 99)),
        Case("rounded down", replace(plane(8, 12), metric=Metric.FLOOR)),
    ]
