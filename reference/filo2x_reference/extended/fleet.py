"""Getting rid of routes, before the search of a problem with windows or with a fleet.

One route is emptied, and its customers are absent. Small ruins then make room for them. Often that
only swaps one absent customer for another. So each counts its absences, and a customer that is hard
to place pushes easier ones out. The idea is that of Christiaens and Vanden Berghe's fleet
minimisation, in "Slack induction by string removals". Its ruins keep their sizes with windows too.
"""

import math
import time
from collections import Counter

from ..local_search.moves import take_out
from ..model.actions import insertion
from ..model.parameters import DEFAULT_ITERATIONS, Parameters
from ..model.problem import DEPOT, Problem, Routes
from ..model.search import Search
from ..model.solution import Route
from ..shaking.recreate import random_order
from ..support.randomness import FLEET, Random
from .ledger import Ledger
from .limits import NO_EXCESS, fewest_routes, vehicles_to_aim_for
from .moves import gap_after, gap_before, path
from .ruins import strings
from .tuning import (
    BLOCK,
    LONG_ROUTE,
    MOST_ANCHORS,
    REMOVAL_ANCHORS,
    REMOVAL_ITERATIONS,
    REMOVAL_PATIENCE,
    TUNING,
)


def routes_to_stop_at(problem: Problem) -> int:
    """With windows, savings leaves far too many. The search can open routes again."""
    fewest = fewest_routes(problem)
    return fewest if len(problem.windows) > 0 else max(fewest, vehicles_to_aim_for(problem))


def may_remove_routes(problem: Problem) -> bool:
    return routes_to_stop_at(problem) < problem.size


def most_iterations(parameters: Parameters, seconds: float) -> int:
    if parameters.iterations is not None:
        return REMOVAL_ITERATIONS * parameters.iterations
    return 1 << 62 if seconds < math.inf else REMOVAL_ITERATIONS * DEFAULT_ITERATIONS


def remove_routes(search: Search, routes: Routes, seconds: float = math.inf) -> Routes:
    """The last solution that served everyone. Within the fleet, it goes on while that is easy."""
    ledger, deadline = Ledger(search, routes), time.perf_counter() + seconds
    absent: list[int] = []
    absences: Counter[int] = Counter()
    fewest, began = routes_to_stop_at(search.problem), 0
    for ticket in range(most_iterations(search.parameters, seconds)):
        is_enough = len(routes) <= ledger.limits.vehicles
        if len(routes) <= fewest or (is_enough and ticket - began > REMOVAL_PATIENCE):
            break
        if not absent:
            lightest = min(ledger.route_of.values(), key=lambda route: (route.load, route.first))
            absent = ledger.customers(lightest)
            if not is_enough and len(absent) > LONG_ROUTE and join_whole(ledger, lightest):
                routes, absent, began = ledger.routes(), [], ticket
                continue
            take_out(ledger, absent)
            ledger.commit()
        if search.control.is_stopped() or time.perf_counter() > deadline:
            break
        excess, rng = ledger.faults().excess, Random(search.parameters.seed, FLEET, ticket)
        left_out = make_room(ledger, absent, absences, len(routes) - 1, rng)
        weights = [(sum([absences[i] for i in group]), len(group)) for group in (left_out, absent)]
        is_better = len(left_out) < len(absent) or weights[0] <= weights[1]
        if is_better and ledger.faults().excess <= excess:
            ledger.commit()
            absent = left_out
        else:
            ledger.undo()
        absences.update(absent)
        if not absent:
            routes, began = ledger.routes(), ticket
    return routes


def join_whole(ledger: Ledger, route: Route) -> bool:
    """Put a route before or after another, where that costs least and breaks no limit."""
    whole, fits = path(ledger, route.first, route.last), []
    for other in set(ledger.route_of.values()) - {route}:
        for gap in (gap_before(ledger, other.first), gap_after(ledger, other.last)):
            joined = ledger.pieces.joined(ledger.pieces.replacing(gap, whole, False))
            if ledger.limits.excess(joined) == NO_EXCESS:
                fits.append((joined.cost - ledger.entry(other).cost, gap.left, gap.right))
    if fits:
        customers, (_, left, right) = ledger.customers(route), min(fits)
        take_out(ledger, customers)
        for before, customer in zip([left, *customers], customers, strict=False):
            ledger.apply(insertion(customer, before, right))
        ledger.commit()
    return bool(fits)


def make_room(
    ledger: Ledger, absent: list[int], absences: Counter[int], most_routes: int, rng: Random
) -> list[int]:
    """Ruin near an absent customer, and insert all that fit. Returns the others."""
    search, left_out = ledger.search, []
    near = search.neighbors[absent[rng.below(len(absent))]][:MOST_ANCHORS]
    if rng.coin():  # the room that is left may be further away
        near = search.neighbors[near[rng.below(len(near))]][:MOST_ANCHORS]
    count = 2 + rng.below(TUNING.largest_ruin - 1)
    served = [j for j in near if ledger.is_served(j)]
    removed = strings(ledger, served, count, TUNING.longest_string, rng)
    take_out(ledger, removed)
    for customer in random_order(search, absent + removed, rng):
        place = cheapest_fit(ledger, customer, search.neighbors[customer][:REMOVAL_ANCHORS])
        if place is None and absences[customer] > REMOVAL_PATIENCE:
            anywhere = [1 + rng.below(search.size - 1) for _ in range(BLOCK)]
            place = cheapest_fit(ledger, customer, anywhere)
        if place is not None:
            ledger.apply(insertion(customer, place[1], place[2]))
        elif ledger.route_count < most_routes:
            ledger.apply(insertion(customer, DEPOT, DEPOT))
        else:
            left_out.append(customer)
    return left_out


def cheapest_fit(ledger: Ledger, customer: int, anchors: list[int]) -> tuple[int, int, int] | None:
    """The least (detour, left, right) beside an anchor, among those that break no limit."""
    search, pieces = ledger.search, ledger.pieces
    fits: list[tuple[int, int, int]] = []
    for rank, j in enumerate(anchors):
        reach = TUNING.insertion_reach * float(min(fits)[0]) if fits else math.inf
        if rank % BLOCK == 0 and float(search.costs.between(customer, j)) >= reach:
            break
        if ledger.is_served(j):
            for left, right in ((ledger.before[j], j), (j, ledger.after[j])):
                route = pieces.joined(pieces.inserting(customer, left, right))
                if ledger.limits.excess(route) == NO_EXCESS:
                    fits.append((ledger.detour(left, customer, right), left, right))
    return min(fits) if fits else None
