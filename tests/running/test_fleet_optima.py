"""Every combination of limits, on seeded instances small enough for an exact dynamic program."""

import itertools
import math
import random

import pytest

import filo2x

TRAITS = ("fleet", "length", "open", "directed", "missing")
COMBINATIONS = [c for n in range(len(TRAITS) + 1) for c in itertools.combinations(TRAITS, n)]
COMBINATIONS += [("stops", *c) for c in COMBINATIONS if len(c) in (0, 1, 2, len(TRAITS))]


def best_costs(costs, demands, capacity, service, limit, stops):
    """The least cost with exactly 1, 2, ... routes. It shares no code with the package."""
    n = len(demands) - 1
    paths, tours = {}, [math.inf] * (1 << n)
    for chosen in range(1, 1 << n):
        members = [c for c in range(1, n + 1) if chosen >> c - 1 & 1]
        if sum(demands[c] for c in members) <= capacity and len(members) <= stops:
            for last in members:
                rest = chosen ^ 1 << last - 1
                ways = (paths[rest, c] + costs[c][last] for c in members if c != last)
                paths[chosen, last] = min(ways, default=costs[0][last])
            cost = min(paths[chosen, last] + costs[last][0] for last in members)
            if cost + sum(service[c] for c in members) <= limit:
                tours[chosen] = cost
    feasible = [(chosen, cost) for chosen, cost in enumerate(tours) if cost < math.inf]
    served, best = {0: 0}, []
    for _ in range(n):
        earlier, served = served, {}
        for done, so_far in earlier.items():
            for chosen, cost in feasible:
                if chosen & ~done & done + 1 and not chosen & done:  # with the first one left
                    served[done | chosen] = min(served.get(done | chosen, math.inf), so_far + cost)
        best.append(served.get((1 << n) - 1, math.inf))
    return best


def drawn(traits, customers, seed):
    """An instance that has a solution, with the least fleet that can do, and its optimum."""
    rng, size = random.Random(f"{traits} {seed}"), customers + 1
    while True:
        points = [(rng.randrange(100), rng.randrange(100)) for _ in range(size)]
        costs = [[int(math.dist(a, b) + 0.5) for b in points] for a in points]
        for i, j in itertools.permutations(range(size), 2):
            costs[i][j] += rng.randrange(40) * ("directed" in traits)
            if "missing" in traits and rng.random() < 0.12:
                costs[i][j] = math.inf
                costs[j][i] = costs[j][i] if "directed" in traits else math.inf
        given = {"demands": [0, *(rng.randint(1, 9) for _ in range(customers))], "capacity": 15}
        given |= {"coordinates": points, "rounding": "round", "open_routes": "open" in traits}
        if {"directed", "missing"} & set(traits):
            given["distances"] = costs
        if "length" in traits:
            given["service_time"] = [0, *(rng.randrange(10) for _ in range(customers))]
            given["max_length"] = rng.randrange(80, 140) * (1 if "open" in traits else 2)
        if "stops" in traits:
            given["max_stops"], given["capacity"] = rng.randint(2, 4), 20
        true = [[0 if "open" in traits else row[0], *row[1:]] for row in costs]
        limits = given.get("service_time", [0] * size), given.get("max_length", math.inf)
        best = best_costs(
            true, given["demands"], given["capacity"], *limits, given.get("max_stops", size)
        )
        if min(best) < math.inf:
            break
    if "fleet" in traits:
        given["vehicles"] = next(k for k, cost in enumerate(best, 1) if cost < math.inf)
    return filo2x.Instance(**given), min(best[: given.get("vehicles")])


def require_optimum(traits, customers, seed):
    instance, optimum = drawn(traits, customers, seed)
    result = filo2x.solve(instance, iterations=600, solvers=2, lag=1, seed=seed)
    assert (result.cost, result.within_fleet, result.faults) == (optimum, True, []), seed


@pytest.mark.parametrize("traits", COMBINATIONS, ids="+".join)
def test_solve_finds_the_optimum(traits):
    require_optimum(traits, 7, 0)


@pytest.mark.slow
@pytest.mark.parametrize("traits", COMBINATIONS, ids="+".join)
def test_solve_finds_the_optimum_on_more_seeds(traits):
    for seed, customers in enumerate((2, 4, 6, 8, 8, 9, 9, 9, 9, 9), 1):
        require_optimum(traits, customers, seed)


@pytest.mark.slow
@pytest.mark.filterwarnings("ignore::filo2x.SolverWarning")
@pytest.mark.parametrize("traits", COMBINATIONS, ids="+".join)
def test_the_backends_agree(traits):
    instance, _ = drawn(traits, 7, 11)
    options = {"iterations": 8, "routemin_iterations": 3, "solvers": 2, "lag": 1}
    core, reference = (filo2x.solve(instance, backend=b, **options) for b in ("numba", "reference"))
    assert (core.routes, core.discarded) == (reference.routes, reference.discarded)
