"""Random cases for notebooks 1 to 6. Each gives arguments, and their result by another road.

A case keeps to what its exercise promises, so that every correct answer passes it.
"""

import itertools
import math
from collections import Counter
from random import Random

from filo2x.course import samples
from filo2x.course.judges import Trial
from filo2x.course.samples import STREET, TOWN
from filo2x_reference.model.cache import Cache


def _demands(rng: Random, size: int) -> list[int]:
    return [0, *(rng.randint(1, 6) for _ in range(size))]


def feasibility(rng: Random) -> Trial:
    size = rng.randint(1, 7)
    demands, order = _demands(rng, size), rng.sample(range(1, size + 1), size)
    for _ in range(rng.choice([0, 0, 0, 1, 2])):
        if len(order) > 1 and rng.random() < 0.5:
            order.pop()
        else:
            order.insert(rng.randint(0, len(order)), rng.randint(1, size))
    routes = samples.cut(rng, order)
    heaviest = max(sum(demands[i] for i in route) for route in routes)
    capacity = max(heaviest + rng.randint(-1, 2), *demands)
    complete = Counter(order) == Counter(range(1, size + 1))
    return (routes, demands, capacity), complete and heaviest <= capacity


def fewest_vans(rng: Random) -> Trial:
    demands, capacity = _demands(rng, rng.randint(1, 12)), rng.randint(6, 12)
    return (demands, capacity), len(range(0, sum(demands), capacity))


def nearest(rng: Random) -> Trial:
    """On so small a grid, equal distances are equal floats however they are worked out."""
    points = rng.sample(list(itertools.product(range(6), repeat=2)), rng.randint(2, 8))
    i, count = rng.randrange(len(points)), rng.randrange(1, len(points))
    order = sorted(range(len(points)), key=lambda j: math.dist(points[i], points[j]))
    return (points, i, count), order[1 : count + 1]


def join(rng: Random) -> Trial:
    size = rng.randint(2, 7)
    routes, demands = samples.plan(rng, size), _demands(rng, size)
    i, j = rng.sample(range(1, size + 1), 2)
    if rng.random() < 0.6 and len(routes) > 1:
        head, tail = rng.sample(routes, 2)
        i, j = head[-1], tail[0]
    capacity = max(sum(demands[k] for k in route) for route in routes) + rng.randint(0, 8)
    for head, tail in itertools.permutations(routes, 2):
        if (head[-1], tail[0]) == (i, j) and sum(demands[k] for k in head + tail) <= capacity:
            joined = samples.walk(samples.followers(routes) | {i: j})
            return (routes, i, j, demands, capacity), joined
    return (routes, i, j, demands, capacity), routes


def relocation(rng: Random) -> Trial:
    a, i, b, p, j = samples.customers(rng, 5, 5)
    return (TOWN, a, i, b, p, j), TOWN.total([a, b], [p, i, j]) - TOWN.total([a, i, b], [p, j])


def two_opt(rng: Random) -> Trial:
    route = samples.customers(rng, 2, 8)
    early, late = sorted(rng.sample(range(len(route)), 2))
    places = [early + 1 + late - n if early < n <= late else n for n in range(len(route))]
    return (route, route[early], route[late]), [route[n] for n in places]


def tails(rng: Random) -> Trial:
    first, second = samples.two_routes(rng)
    i, j = rng.choice(first), rng.choice(second)
    after = samples.followers([first, second])
    rewired = {k: after[i] if later == j else later for k, later in after.items()} | {i: j}
    return (first, second, i, j), samples.walk(rewired)


def touch(rng: Random) -> Trial:
    capacity = rng.randint(1, 5)
    held = rng.sample(range(1, 8), rng.randint(0, capacity))
    vertices = rng.choices(range(8), k=rng.randint(1, 6))
    cache = Cache(capacity)
    cache.touch(held + vertices)
    return (held, vertices, capacity), cache.customers()


def active_arcs(rng: Random) -> Trial:
    everyone = range(1, rng.randint(3, 6))
    others = len(everyone) - 1
    lists = {i: rng.sample([j for j in everyone if j != i], others) for i in everyone}
    count = rng.randint(1, others)
    pairs = itertools.permutations(everyone, 2)
    arcs = [(i, j) for i, j in pairs if min(lists[i].index(j), lists[j].index(i)) < count]
    return (lists, count), arcs


def cheapest_place(rng: Random) -> Trial:
    cost = rng.choice([STREET, TOWN])
    customer, *route = samples.customers(rng, 2, 7)
    tour, places = [0, *route, 0], []
    for n in range(len(route) + 1):
        extra = cost.total([*route[:n], customer, *route[n:]]) - cost.total(route)
        places.append((extra, tour[n], tour[n + 1]))
    return (cost, route, customer), min(places)


def probability(rng: Random) -> Trial:
    iterations = rng.randint(1, 2000)
    n = rng.randint(0, iterations)
    return (n, iterations), 10.0 ** (-2 * n / iterations)


def new_best(rng: Random) -> Trial:
    unserved = samples.customers(rng, 0, rng.choice([0, 2]))
    cost, best_cost = rng.choices([99, 100, 101, 140], k=2)
    routes, best_routes = rng.choices(range(2, 6), k=2)
    better = routes < best_routes if cost == best_cost else cost < best_cost
    return (unserved, cost, routes, best_cost, best_routes), better and unserved == []


def chance(rng: Random) -> Trial:
    """The test passes for every U below a bound, which halving finds."""
    delta, heat = rng.randint(-4, 12) / rng.choice([1, 2]), rng.choice([0, 0.8, 1, 2, 5, 30])
    low, high = 0.0, 1.0
    for _ in range(50):
        middle = (low + high) / 2
        low, high = (middle, high) if delta < -heat * math.log(middle) else (low, middle)
    return (delta, heat), round(low, 14)


def temperature(rng: Random) -> Trial:
    first, last, progress = rng.randint(20, 500), rng.randint(1, 20), rng.randint(0, 20) / 20
    logarithm = (1 - progress) * math.log(first) + progress * math.log(last)
    return (first, last, progress), math.exp(logarithm)


def undo(rng: Random) -> Trial:
    routes = samples.cut(rng, samples.customers(rng, 1, 8))
    after = samples.followers(routes)
    i = rng.choice(list(after))
    ways = [f"insert {i} before {after[i]}"] if after[i] else []
    ways += [f"insert {i} after {k}" for k in after if after[k] == i]
    return (routes, i), [*ways, f"open a route for {i}"][0]
