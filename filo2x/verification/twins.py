"""Naive twins of the components, on plain lists. They share no code with any backend."""

import bisect
import itertools
import math
import re
from collections.abc import Iterable

from filo2x_reference.model.actions import INSERT_AFTER, OPEN_ROUTE, REMOVE, Action
from filo2x_reference.model.problem import Metric, Problem, Routes


def squared(problem: Problem, i: int, j: int) -> float:
    axes = (problem.x, problem.y, problem.z) if problem.z else (problem.x, problem.y)
    total = 0.0
    for axis in axes:
        total += float(axis[i] - axis[j]) * (axis[i] - axis[j])
    return total


def cost(problem: Problem, i: int, j: int) -> int:
    if problem.open_routes and j == 0:
        return 0
    if problem.metric == Metric.MATRIX:
        return problem.matrix[i * problem.size + j]
    straight = math.sqrt(squared(problem, i, j) / (10 if problem.metric == Metric.ATT else 1))
    if problem.metric in (Metric.SPHERE, Metric.GEO):
        arc = 2 * problem.radius * math.asin(min(straight / (2 * problem.radius), 1))
        return math.floor(arc + (1 if problem.metric == Metric.GEO and i != j else 0.5))
    if problem.metric == Metric.FLOOR:
        return math.floor(round(straight, 9))
    return math.floor(straight + 0.5) if problem.metric == Metric.ROUNDED else math.ceil(straight)


def length(problem: Problem, routes: Routes) -> int:
    edges = (edge for route in routes for edge in itertools.pairwise([0, *route, 0]))
    return sum(cost(problem, i, j) for i, j in edges)


def fits(problem: Problem, routes: Routes) -> bool:
    return all(sum(problem.demands[i] for i in route) <= problem.capacity for route in routes)


def drive(problem: Problem, route: list[int], departure: int) -> tuple[int, int]:
    """The route's lateness and its waiting. Whoever is late is served at the window's end."""
    times = problem.service_times or [0] * problem.size
    now, lateness, waiting = departure, 0, 0
    for i, j in zip([0, *route], [*route, 0], strict=True):
        opens, closes = map(int, problem.windows[j])
        now += times[i] + cost(problem, i, j)
        lateness, waiting = lateness + max(now - closes, 0), waiting + max(opens - now, 0)
        now = min(max(now, opens), closes)
    return lateness, waiting


def best_drive(problem: Problem, route: list[int]) -> tuple[int, int]:
    """The same, for the latest departure that is no more late than the earliest."""
    if len(problem.windows) == 0:
        return 0, 0
    opens, closes = map(int, problem.windows[0])
    least = drive(problem, route, opens)[0]
    departures = range(opens, closes + 1)
    good = bisect.bisect_right(departures, least, key=lambda at: drive(problem, route, at)[0])
    return drive(problem, route, departures[good - 1])


def faults(problem: Problem, routes: Routes) -> tuple[int, int, int, int]:
    """The length and the stops above their limits, the lateness, and the routes above the fleet."""
    times, overlength, lateness = problem.service_times or [0] * problem.size, 0, 0
    for route in routes:
        late, waiting = best_drive(problem, route)
        lateness += late
        if problem.max_length is not None:
            taken = length(problem, [route]) + sum(times[i] for i in route) + waiting
            overlength += max(taken - problem.max_length, 0)
    stops = sum(max(len(route) - (problem.max_stops or len(route)), 0) for route in routes)
    fleet = 0 if problem.fewest_vehicles else problem.vehicles or len(routes)
    return overlength, stops, lateness, max(len(routes) - fleet, 0)


def is_feasible(problem: Problem, routes: Routes) -> bool:
    served = sorted(itertools.chain.from_iterable(routes))
    return served == list(range(1, problem.size)) and fits(problem, routes)


def nearest(problem: Problem, i: int, among: Iterable[int], count: int) -> list[int]:
    measure = cost if problem.metric == Metric.MATRIX else squared
    return sorted(set(among) - {i}, key=lambda j: (measure(problem, i, j), abs(j - i), j))[:count]


def savings(problem: Problem, considered: int, far: int = 0) -> Routes:
    customers = range(1, problem.size)
    pairs = [(i, j) for i in customers for j in nearest(problem, i, customers, considered)]
    routes = _joined(problem, [[i] for i in customers], pairs)
    starts, ends = [route[0] for route in routes], [route[-1] for route in routes]
    pairs = [(i, j) for i in ends for j in nearest(problem, i, starts, far)]
    return _joined(problem, routes, pairs)


def _joined(problem: Problem, routes: Routes, pairs: list[tuple[int, int]]) -> Routes:
    costs = [(length(problem, [[i, j]]) - length(problem, [[i], [j]]), i, j) for i, j in pairs]
    for extra, i, j in sorted(costs):
        head, tail = (next(route for route in routes if c in route) for c in (i, j))
        ends_meet = head is not tail and head[-1] == i and tail[0] == j
        if extra <= 0 and ends_meet and fits(problem, [head + tail]):
            routes = [route for route in routes if route not in (head, tail)] + [head + tail]
    return sorted(routes)


def first_fit_decreasing(problem: Problem) -> int:
    loads: list[int] = []
    for demand in sorted(problem.demands[1:], reverse=True):
        with_room = [n for n, load in enumerate(loads) if load + demand <= problem.capacity]
        if with_room:
            loads[with_room[0]] += demand
        else:
            loads.append(demand)
    return len(loads)


def applied(routes: Routes, actions: Iterable[Action]) -> Routes:
    routes = [list(route) for route in routes]
    for kind, customer, anchor in actions:
        if kind == OPEN_ROUTE:
            routes.append([customer])
        elif kind == REMOVE:
            next(route for route in routes if customer in route).remove(customer)
        else:
            route = next(route for route in routes if anchor in route)
            route.insert(route.index(anchor) + (kind == INSERT_AFTER), customer)
    return sorted(route for route in routes if route)


def moved(name: str, routes: Routes, i: int, j: int) -> Routes | None:
    """The routes after the named operator's move on the arc (i, j), by slicing lists."""
    one = next(route for route in routes if i in route)
    two = one if j == 0 else next(route for route in routes if j in route)
    others = [route for route in routes if route not in (one, two)]
    p, q = one.index(i) + 1, two.index(j) if j else -1
    new: Routes | None = None
    if name == "2-opt" and one is two:
        low, high = sorted((p, q + 1))
        new = [one[:low] + one[low:high][::-1] + one[high:]]
    elif name == "tails" and one is not two:
        new = [one[:p] + two[q:], two[:q] + one[p:]]
    elif name == "split" and one is not two:
        new = [one[:p] + two[: q + 1][::-1], one[p:][::-1] + two[q + 1 :]]
    elif match := re.fullmatch(r"(|reversed |half-reversed )exchange (\d),(\d)", name):
        family, n, m = match[1], int(match[2]), int(match[3])
        start = q + 1 if family else (q if j else len(two)) - m
        new = _exchanged(one, slice(p - n, p), two, slice(start, start + m), family)
    return None if new is None else sorted(route for route in others + new if route)


def _exchanged(one: list[int], a: slice, two: list[int], b: slice, family: str) -> Routes | None:
    if a.start < 0 or b.start < 0 or b.stop > len(two):
        return None
    to_b, to_a = one[a][:: -1 if family else 1], two[b][:: -1 if family == "reversed " else 1]
    if one is not two:
        return [one[: a.start] + to_a + one[a.stop :], two[: b.start] + to_b + two[b.stop :]]
    if a.stop < b.start:
        return [one[: a.start] + to_a + one[a.stop : b.start] + to_b + one[b.stop :]]
    if b.stop < a.start:
        return [one[: b.start] + to_b + one[b.stop : a.start] + to_a + one[a.stop :]]
    return None


def descent(problem: Problem, name: str, routes: Routes) -> Routes:
    """With every customer live and every arc active. Each delta is a recomputed cost."""
    while True:
        options = [
            (length(problem, new), i, j, new)
            for i, j in itertools.permutations(range(problem.size), 2)
            if i and (new := moved(name, routes, i, j)) is not None and fits(problem, new)
        ]
        if not options or min(options)[0] >= length(problem, routes):
            return routes
        routes = min(options)[3]


def cheapest_insertion(problem: Problem, routes: Routes, customer: int) -> Routes:
    """A route of its own wins only if it is cheaper than every position."""
    options = [(length(problem, [*routes, [customer]]), problem.size, 0, [*routes, [customer]])]
    for route in routes:
        for at, (left, right) in enumerate(itertools.pairwise([0, *route, 0])):
            new = [r if r is not route else [*r[:at], customer, *r[at:]] for r in routes]
            if fits(problem, new):
                options.append((length(problem, new), left, right, new))
    return sorted(min(options)[3])
