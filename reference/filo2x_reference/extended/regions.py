"""What distant towns mean for an elastic capacity, since load passes only between near routes.

Three distant towns that each fill 1.6 vehicles need six. Five would hold the load, but cost more.
"""

import math
from collections.abc import Iterable
from itertools import pairwise

from ..model.problem import DEPOT, Routes
from ..model.search import Search
from .tuning import BLOCK, WIDE_GAP, Tuning, suits_elastic


def elastic_routes(search: Search, routes: Routes, tuning: Tuning, has_tolerance_rule: bool) -> int:
    """The routes that an elastic capacity needs, or 0 if the capacity must stay firm.

    A user's tolerance may go by the best cost, which stands still while overloads stay.
    """
    if has_tolerance_rule or not suits_elastic(search.problem, tuning):
        return 0
    return 0 if _has_wide_gaps(search, routes, tuning) else _routes_needed(search, routes, tuning)


def _has_wide_gaps(search: Search, routes: Routes, tuning: Tuning) -> bool:
    """Whether the routes spend much of their way between towns.

    A town then keeps its overload at any multiplier. No single customer is worth another vehicle's
    trip to it, so the overload stays until the capacity is firm, and is dear to mend by then.
    """
    costs = [search.costs.between(i, j) for route in routes for i, j in pairwise(route)]
    edges = [cost for cost in costs if cost > 0]
    wide = WIDE_GAP * sum(edges) // max(len(edges), 1)
    return float(sum([cost for cost in edges if cost > wide])) > tuning.gaps * float(sum(edges))


def _routes_needed(search: Search, routes: Routes, tuning: Tuning) -> int:
    """Two routes touch if one has a near neighbour of a customer of the other."""
    index = {i: n for n, route in enumerate(routes) for i in route}
    pairs = {(index[i], index[j]) for i in index for j in search.neighbors[i][:BLOCK] if j != DEPOT}
    loads = [sum([search.demands[i] for i in route]) for route in routes]
    return needed_by_regions(loads, pairs, tuning.load_with_room(search.problem))


def needed_by_regions(
    loads: list[int], pairs: Iterable[tuple[int, int]], load_with_room: float
) -> int:
    """A region is a group of routes that the pairs connect."""
    region_of = [[n] for n in range(len(loads))]
    for one, other in pairs:
        small, large = sorted([region_of[one], region_of[other]], key=len)
        if small is not large:
            large += small
            for n in small:
                region_of[n] = large
    needed = 0
    for region in [region for n, region in enumerate(region_of) if region[0] == n]:
        fewest = max(math.ceil(float(sum([loads[n] for n in region])) / load_with_room), 1)
        packs_badly = len(region) > fewest + fewest // 32 + 2  # as with many large demands
        needed += len(region) if packs_badly else fewest
    return needed
