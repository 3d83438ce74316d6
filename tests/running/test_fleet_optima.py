"""Every combination of limits, on seeded instances small enough for an exact dynamic program."""

import itertools
import math
import random

import numpy as np
import pytest

import filo2x

TRAITS = ("fleet", "length", "open", "directed", "missing")
COMBINATIONS = [c for n in range(len(TRAITS) + 1) for c in itertools.combinations(TRAITS, n)]
COMBINATIONS += [("stops", *c) for c in COMBINATIONS if len(c) in (0, 1, 2, len(TRAITS))]
OTHERS = (*TRAITS, "stops", "fewest")
COMBINATIONS += [("windows",), ("windows", *OTHERS), ("windows", "fleet", "length")]
COMBINATIONS += [("windows", other) for other in OTHERS]
COMBINATIONS += [("fewest",), ("fewest", "length"), ("fewest", "directed", "stops")]


def cheapest_tours(costs, demands, capacity, service, limit, stops):
    """For each set of customers, as bits. Like the next two, it shares no code with the package."""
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
    return tours


def cheapest_tours_in_time(costs, demands, capacity, service, limit, stops, windows):
    """Tries every order, with every whole time of leaving the depot."""
    n, (opens, closes) = len(demands) - 1, windows[0]
    tours, leaves = [math.inf] * (1 << n), np.arange(opens, closes + 1.0)

    def extend(last, chosen, cost, load, now):
        back = now + costs[last][0]
        if chosen and ((back <= closes) & (back - leaves <= limit)).any():
            tours[chosen] = min(tours[chosen], cost + costs[last][0])
        for c in range(1, n + 1) if chosen.bit_count() < stops else ():
            if not chosen >> c - 1 & 1 and load + demands[c] <= capacity:
                start = np.maximum(now + costs[last][c], windows[c][0])
                if start[0] <= windows[c][1]:
                    done = np.where(start <= windows[c][1], start + service[c], math.inf)
                    extend(c, chosen | 1 << c - 1, cost + costs[last][c], load + demands[c], done)

    extend(0, 0, 0, 0, leaves)
    return tours


def best_costs(tours):
    """The least cost with exactly 1, 2, ... routes."""
    n = len(tours).bit_length() - 1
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
        if "windows" in traits:
            given["service_time"] = [0, *(rng.randrange(10) for _ in range(customers))]
            given["capacity"], opens = 25, [rng.randrange(20, 260) for _ in range(customers)]
            given["windows"] = [(10, 400), *((a, a + rng.choice((0, 30, 90, 300))) for a in opens)]
        true = [[0 if "open" in traits else row[0], *row[1:]] for row in costs]
        data = [true, given["demands"], given["capacity"], given.get("service_time", [0] * size)]
        data += [given.get("max_length", math.inf), given.get("max_stops", size)]
        if "windows" in traits:
            best = best_costs(cheapest_tours_in_time(*data, given["windows"]))
        else:
            best = best_costs(cheapest_tours(*data))
        if min(best) < math.inf:
            break
    fewest = next(k for k, cost in enumerate(best, 1) if cost < math.inf)
    if "fleet" in traits:
        given["vehicles"] = fewest
    optimum = best[fewest - 1] if {"fleet", "fewest"} & set(traits) else min(best)
    return filo2x.Instance(**given, fewest_vehicles="fewest" in traits), optimum


def require_optimum(traits, customers, seed):
    instance, optimum = drawn(traits, customers, seed)
    iterations = 5000 if len(traits) > len(OTHERS) else 600  # all at once leave few solutions
    result = filo2x.solve(instance, iterations=iterations, solvers=2, lag=1, seed=seed)
    assert (result.cost, result.within_fleet, result.faults) == (optimum, True, []), seed


@pytest.mark.parametrize("traits", COMBINATIONS, ids="+".join)
def test_solve_finds_the_optimum(traits):
    require_optimum(traits, 7, 0)


@pytest.mark.slow
@pytest.mark.parametrize("traits", COMBINATIONS, ids="+".join)
def test_solve_finds_the_optimum_on_more_seeds(traits):
    for seed, customers in enumerate((2, 4, 6, 8, 8, 9, 9, 9, 9, 9), 1):
        require_optimum(traits, min(customers, 8) if "windows" in traits else customers, seed)


@pytest.mark.slow
@pytest.mark.filterwarnings("ignore::filo2x.SolverWarning")
@pytest.mark.parametrize("traits", COMBINATIONS, ids="+".join)
def test_the_backends_agree(traits):
    instance, _ = drawn(traits, 7, 11)
    options = {"iterations": 8, "routemin_iterations": 3, "solvers": 2, "lag": 1}
    core, reference = (filo2x.solve(instance, backend=b, **options) for b in ("numba", "reference"))
    assert (core.routes, core.discarded) == (reference.routes, reference.discarded)
