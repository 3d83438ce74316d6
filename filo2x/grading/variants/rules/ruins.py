"""The two ruins among the variants of the shake: a walk, and strings from near routes."""

from collections.abc import Callable

from filo2x.grading.variants.questions import Given
from filo2x.grading.variants.rules.task import Rule, Task, between, pick
from filo2x.grading.variants.rules.town import RANKS, TIES, Town, ranked, route_with, solved
from filo2x_reference.support.randomness import Random

_SIDES: dict[str, Callable[[Town, int, int], int]] = {
    "the lower cost from it": lambda town, i, j: town.cost(i, j),
    "the higher cost from it": lambda town, i, j: -town.cost(i, j),
    "the smaller sum of number and demand": lambda town, i, j: j + town.demands[j],
    "the smaller demand": lambda town, i, j: town.demands[j],
}
_AT_DEPOT = ("take the other of the two", "go to the customer at the route's other end", "jump")
_ORDINALS = ("nearest", "second nearest", "third nearest")
_TARGETS = (
    "in any route",
    "outside the route that it just left",
    "in routes from which this walk has removed nobody",
)
_AT_ENDS = (
    "the string is cut short there",
    "the string slides the other way to keep its length, as far as the route allows",
    "that route gives no string, though it counts as one of those found",
)


def _walk(rule: Rule, given: Given) -> list[int]:
    town, rng, here = Town(given), Random(given["rng"]), given["seed"]
    routes, removed, visited = [list(route) for route in given["routes"]], [], list[int]()
    while True:
        route = route_with(routes, here)
        at = route.index(here)
        sides = [[0, *route][at], [*route, 0][at + 1]][:: 1 if rule.tie == "before" else -1]
        visited += route
        removed.append(route.pop(at))
        if len(removed) == given["count"] or town.load(removed) >= rule.load:
            return removed
        step = 0
        if rng.below(rule.die) < rule.under and route:
            step, other = sorted(sides, key=lambda j: _SIDES[rule.side](town, here, j))
            step = step or (other, route[0 if at else -1], 0)[_AT_DEPOT.index(rule.at_depot)]
        barred = removed + ([], route, visited)[_TARGETS.index(rule.target)]
        targets = [j for j in town.near(here) if j not in barred][_ORDINALS.index(rule.ordinal) :]
        if not step and not targets:
            return removed
        here = step or targets[0]


def _a_seed(rule: Rule, rng: Random, size: int) -> Given:
    given = solved(rng, 2 + size // 2, 3 + size * 2 // 3)
    return given | {"seed": pick(rng, Town(given).customers)}


def _a_start(rule: Rule, rng: Random, size: int) -> Given:
    return _a_seed(rule, rng, size) | {"count": between(rng, 1, 4 + size), "rng": rng.below(1000)}


def _strings(rule: Rule, given: Given) -> list[list[int]]:
    town, seed, strings = Town(given), given["seed"], []
    centres: dict[tuple[int, ...], int] = {}
    for i in [seed, *(j for j in town.near(seed) if town.demands[j] >= rule.least)]:
        centres.setdefault(tuple(route_with(given["routes"], i)), i)
    for route, centre in list(centres.items())[: rule.routes]:
        start, length = route.index(centre) - rule.before, rule.before + 1 + rule.after
        inside = max(min(start, len(route) - length), 0)
        if rule.at_end == _AT_ENDS[1]:
            start = inside
        if rule.at_end != _AT_ENDS[2] or 0 <= start <= len(route) - length:
            string = route[max(start, 0) : start + length]
            spared = ranked(town, string, rule.rank, rule.tie)[0]
            strings.append([i for i in string if i != spared])
    return strings


def _long_routes(rule: Rule, rng: Random, size: int) -> Given:
    given = solved(rng, 2 + size // 2, 4 + size)
    return given | {"seed": pick(rng, Town(given).customers)}


WALK = Task(
    signature="walk(solution: Solution, seed: int, count: int, rng: Random) -> list[int]",
    marks=20,
    text="""Remove `seed`, walk on from there, and return the customers in the order of their \
removal. After each removal, stop if `count` are out, or if their demands add up to {load} or \
more. Otherwise call `rng.below({die})`, exactly once.

    - If it gives less than {under}, and the route still has customers, *step*. Of the two \
vertices that stood beside the customer just removed, take the one with {side}, or on a tie the \
one {tie} it. If that is the depot, {at_depot}.
    - Otherwise *jump*. Among the served customers {target}, go to the {ordinal} to the customer \
just removed. If there are too few, stop.""",
    choices={
        "load": range(18, 28, 2),
        "die": (5, 7, 11),
        "under": (2, 3, 4),
        "side": _SIDES,
        "tie": ("before", "after"),
        "at_depot": _AT_DEPOT,
        "target": _TARGETS,
        "ordinal": _ORDINALS,
    },
    model=_walk,
    case=_a_start,
)
STRINGS = Task(
    signature="strings(solution: Solution, seed: int) -> list[list[int]]",
    marks=20,
    text="""Return strings of customers to remove, each in its route's order. Leave the solution \
as it is.

    - Go through `seed`, and then through the other customers from the nearest on, passing over \
those whose demand is less than {least}. The first that you meet of each route is its *centre*. \
Stop when {routes} routes are found. The strings come in that order.
    - A route's string is its centre, with {before} before it and {after} after it. Where that \
would pass an end of the route, {at_end}.
    - One customer of each string is spared, and left out of it, even if that empties it. Of two, \
spare that with {rank}, or on a tie the {tie} number.""",
    choices={
        "least": range(2, 6),
        "routes": (2, 3, 4),
        "before": (1, 2, 3),
        "after": (1, 2, 3),
        "at_end": _AT_ENDS,
        "rank": RANKS,
        "tie": TIES,
    },
    model=_strings,
    case=_long_routes,
    solution="kept",
)
