"""Small generated problems with limits and directions, which only the extended search takes."""

import random
from dataclasses import replace

from filo2x.verification.cases import EXTENDED, Case, scattered
from filo2x.verification.metric_cases import on_globe
from filo2x_reference.model.problem import NO_DEADLINE, Metric, Problem

MISSING = 10**7


def one_way(problem: Problem, seed: int, missing: float = 0.0) -> Problem:
    """Random costs in each direction, with this share of the arcs missing."""
    draw, size = random.Random(seed).random, problem.size
    matrix = [
        0 if i == j else MISSING if draw() < missing else 1 + int(draw() * 60)
        for i in range(size)
        for j in range(size)
    ]
    roads = replace(problem, x=(), y=(), metric=Metric.MATRIX, matrix=matrix, directed=True)
    return replace(roads, missing_cost=MISSING if missing else None)


def with_windows(problem: Problem, seed: int, day: int, width: int) -> Problem:
    """Every fifth customer takes any time. The others have windows of up to this width."""
    draw, windows = random.Random(seed).random, [(10, day)]
    for i in range(1, problem.size):
        opens = int(draw() * day * 0.6) + day // 5
        windows.append((0, NO_DEADLINE) if i % 5 == 0 else (opens, opens + int(draw() * width)))
    return replace(problem, windows=windows)


def limit_cases(seed: int = 0, customers: int = 20) -> list[Case]:
    plain = scattered(seed, customers, 100, (1, 9), 30)
    timed = replace(plain, service_times=[0] + [3 + n % 9 for n in range(customers)])
    heavy = scattered(seed + 1, customers, 100, (10, 60), 100)
    roads = one_way(timed, seed + 1, 0.3)
    windowed = with_windows(timed, seed, 700, 120)
    problems = {
        "open routes": replace(plain, open_routes=True),
        "open routes on the globe": replace(
            on_globe(plain, Metric.SPHERE, 6.371e6, 0.01), open_routes=True
        ),
        "a tight fleet": replace(heavy, vehicles=-(-sum(heavy.demands) // 100)),
        "a limit on length": replace(timed, max_length=290),
        "a limit on stops": replace(plain, max_stops=4, vehicles=-(-customers // 4)),
        "shifts with few stops": replace(timed, max_length=290, max_stops=3),
        "one-way costs": one_way(plain, seed),
        "one-way shifts": replace(one_way(timed, seed + 2), max_length=110),
        "every limit": replace(roads, max_length=90, open_routes=True, vehicles=customers // 5),
        "windows": windowed,
        "windows and shifts": replace(windowed, max_length=330, open_routes=True),
        "windows and a tight fleet": replace(windowed, vehicles=customers // 4),
        "windows on one-way roads": replace(with_windows(roads, seed, 260, 80), max_stops=5),
        "windows with huge times": with_windows(
            scattered(seed, customers, 1e9, (1, 3), 30), seed, 7 * 10**9, 2 * 10**9
        ),
        "the fewest vehicles": replace(heavy, fewest_vehicles=True),
    }
    return [Case(name, problem, EXTENDED) for name, problem in problems.items()]
