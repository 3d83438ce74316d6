"""Getting rid of routes, before the search of a problem with windows or for the fewest vehicles.

One route is emptied, and its customers are absent. Small ruins then make room for them. Often that
only swaps one absent customer for another. So each counts its absences, and a customer that is hard
to place pushes easier ones out. The idea is that of Christiaens and Vanden Berghe's fleet
minimisation, in "Slack induction by string removals".
"""

import math
import time
from collections import Counter

from ..local_search.moves import take_out
from ..model.actions import insertion
from ..model.parameters import DEFAULT_ITERATIONS, Parameters
from ..model.problem import DEPOT, Problem, Routes
from ..model.search import Search
from ..shaking.recreate import random_order
from ..support.randomness import FLEET, Random
from .ledger import Ledger
from .limits import NO_EXCESS, fewest_routes
from .ruins import strings
from .tuning import (
    BLOCK,
    MOST_ANCHORS,
    REMOVAL_ANCHORS,
    REMOVAL_ITERATIONS,
    REMOVAL_PATIENCE,
    TUNING,
)


def must_remove_routes(problem: Problem) -> bool:
    """With windows, savings leaves far too many. The search can open routes again."""
    return problem.fewest_vehicles or len(problem.windows) > 0


def most_iterations(parameters: Parameters, seconds: float) -> int:
    if parameters.iterations is not None:
        return REMOVAL_ITERATIONS * parameters.iterations
    return 1 << 62 if seconds < math.inf else REMOVAL_ITERATIONS * DEFAULT_ITERATIONS


def remove_routes(search: Search, routes: Routes, seconds: float = math.inf) -> Routes:
    """The last solution that served everyone. Within the fleet, it goes on while that is easy."""
    ledger, deadline = Ledger(search, routes), time.perf_counter() + seconds
    absent: list[int] = []
    absences: Counter[int] = Counter()
    fewest, began = fewest_routes(search.problem), 0
    for ticket in range(most_iterations(search.parameters, seconds)):
        is_enough = len(routes) <= ledger.limits.vehicles
        if is_enough and (len(routes) <= fewest or ticket - began > REMOVAL_PATIENCE):
            break
        if not absent:
            lightest = min(ledger.route_of.values(), key=lambda route: (route.load, route.first))
            absent = ledger.customers(lightest)
            take_out(ledger, absent)
            ledger.commit()
        if search.control.is_stopped() or time.perf_counter() > deadline:
            break
        excess, rng = ledger.faults().excess, Random(search.parameters.seed, FLEET, ticket)
        left_out = make_room(ledger, absent, len(routes) - 1, rng)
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


def make_room(ledger: Ledger, absent: list[int], most_routes: int, rng: Random) -> list[int]:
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
        if (place := cheapest_fit(ledger, customer)) is not None:
            ledger.apply(insertion(customer, place[1], place[2]))
        elif ledger.route_count < most_routes:
            ledger.apply(insertion(customer, DEPOT, DEPOT))
        else:
            left_out.append(customer)
    return left_out


def cheapest_fit(ledger: Ledger, customer: int) -> tuple[int, int, int] | None:
    """The least (detour, left, right) beside a neighbour, among those that break no limit."""
    search, pieces = ledger.search, ledger.pieces
    fits: list[tuple[int, int, int]] = []
    for rank, j in enumerate(search.neighbors[customer][:REMOVAL_ANCHORS]):
        reach = TUNING.insertion_reach * float(min(fits)[0]) if fits else math.inf
        if rank % BLOCK == 0 and float(search.costs.between(customer, j)) >= reach:
            break
        if ledger.is_served(j):
            for left, right in ((ledger.before[j], j), (j, ledger.after[j])):
                route = pieces.joined(pieces.inserting(customer, left, right))
                if ledger.limits.excess(route) == NO_EXCESS:
                    fits.append((ledger.detour(left, customer, right), left, right))
    return min(fits) if fits else None
