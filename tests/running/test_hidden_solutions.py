"""Instances that are built around a solution which only just keeps their limits."""

import itertools
import math

import numpy as np
import pytest

import filo2x

pytestmark = pytest.mark.filterwarnings("ignore::filo2x.SolverWarning")
TRAITS = ("full", "fleet", "length", "stops", "windows", "missing", "stand-in", "open", "directed")
COMBINATIONS = [chosen for count in (1, 2) for chosen in itertools.combinations(TRAITS, count)]


def hidden_routes(points, vehicles, rng):
    """Sectors round the depot, each driven outwards on one side and back on the other."""
    dx, dy = (points[1:] - points[0]).T
    angle = np.arctan2(dy, dx) + rng.normal(0, 0.2, len(dx))
    routes = []
    for sector in np.array_split(np.argsort(angle), vehicles):
        out, back = (sorted(side, key=np.hypot(dx, dy).item) for side in np.array_split(sector, 2))
        routes.append([int(i) + 1 for i in out + back[::-1]])
    return routes


def drawn_costs(traits, points, routes, rng):
    costs = np.linalg.norm(points[:, None] - points, axis=2)
    costs = np.ceil(costs * rng.uniform(1, 1.5 if "directed" in traits else 1, costs.shape))
    is_road = np.zeros(costs.shape, bool)
    np.put_along_axis(is_road, np.argsort(costs, kind="stable")[:, :11], True, axis=1)
    for route in routes:
        is_road[[0, *route], [*route, 0]] = True
    is_road |= is_road.T
    no_road = [
        value for name, value in (("missing", math.inf), ("stand-in", 1e7)) if name in traits
    ]
    return np.where(is_road, costs, rng.choice(no_road, costs.shape)) if no_road else costs


def drawn(traits, customers, vehicles, seed):
    """The instance, and the solution that is hidden in it."""
    rng = np.random.default_rng([seed, customers, *map(TRAITS.index, traits)])
    points = np.vstack([(500, 500), rng.integers(0, 1000, (customers, 2))])
    routes = hidden_routes(points, vehicles, rng)
    costs, demands = drawn_costs(traits, points, routes, rng), rng.integers(1, 30, customers + 1)
    demands[0], capacity = 0, max(demands[route].sum() for route in routes)
    given = {"distances": costs, "demands": demands, "capacity": capacity}
    given["open_routes"] = "open" in traits
    if "full" in traits:  # every vehicle is, to the last unit
        for route in routes:
            np.add.at(demands, rng.choice(route, capacity - demands[route].sum()), 1)
    if {"full", "fleet"} & set(traits):
        given["vehicles"] = vehicles
    if "stops" in traits:
        given["max_stops"] = max(map(len, routes))
    if "windows" in traits:
        given["windows"] = windows = np.zeros((customers + 1, 2))
        for route in routes:
            times = np.cumsum(costs[[0, *route], [*route, 0]])
            windows[route] = times[:-1, None] + rng.integers(0, 400, (len(route), 2)) * (-1, 1)
            windows[0, 1] = max(windows[0, 1], times[-1])
        np.maximum(windows, 0, out=windows)
    if "length" in traits:
        plain = filo2x.Instance(**given)
        given["max_length"] = max(map(plain.length, routes))
    return filo2x.Instance(**given), routes


def require_feasible(traits, customers, vehicles, seed):
    instance, hidden = drawn(traits, customers, vehicles, seed)
    assert filo2x.check(instance, hidden) == []
    for iterations in (1500, 100_000):  # few need the default
        result = filo2x.solve(instance, iterations=iterations, solvers=1, seed=seed)
        if result.within_fleet and not result.faults and result.cost < 1e7:
            break
    assert (result.faults, result.within_fleet) == ([], True), seed
    assert result.cost < 1e7, "a stand-in that the hidden solution does without"


@pytest.mark.parametrize("traits", COMBINATIONS[: len(TRAITS)], ids="+".join)
def test_solve_finds_a_feasible_solution(traits):
    require_feasible(traits, 24, 4, 0)


@pytest.mark.slow
@pytest.mark.parametrize("traits", COMBINATIONS, ids="+".join)
def test_solve_finds_a_feasible_solution_on_more_seeds(traits):
    for seed, (customers, vehicles) in enumerate([(24, 4), (12, 4), (30, 3), (40, 8)]):
        require_feasible(traits, customers, vehicles, seed)
