"""The starting solution: savings, cut to the limits, with no more routes than the fleet has.

Savings knows only the capacity and the windows, and Algorithm 2 only the capacity.
"""

import math
import time
from collections.abc import Callable, Iterator
from functools import partial

from ..assembly.parts import Parts
from ..construction.savings import Ends, Saving, savings
from ..model.parameters import Parameters
from ..model.problem import DEPOT, Problem, Routes
from ..model.search import Search
from ..routemin import minimize_routes
from ..support.control import Control
from .fleet import remove_routes, routes_to_stop_at
from .limits import Excess, Limits, Segment, goes_beyond_capacity, plus
from .packing import pack, suits_packing
from .savings import pairs_in_two_rounds
from .tuning import LONG_ROUTE
from .windows import on_time


def suits_routemin(problem: Problem) -> bool:
    """Algorithm 2 turns routes round, and knows no limit but the capacity."""
    return not (problem.directed or problem.open_routes or goes_beyond_capacity(problem))


def allowed_pairs(search: Search, ending_at: Ends, starting_at: Ends) -> Iterator[Saving]:
    pairs = pairs_in_two_rounds(search, ending_at, starting_at)
    return on_time(search, pairs, ending_at) if len(search.problem.windows) > 0 else pairs


def savings_within_limits(search: Search) -> Routes:
    """Cut each route before every customer with whom it would break a limit, if that helps.

    It may not, where the new arcs to the depot and from it are missing.
    """
    limits, routes = Limits(search.problem, search.costs), []
    depot = limits.visits[DEPOT]

    def excess(head: Segment) -> Excess:
        return limits.excess(limits.join(head, depot))

    for uncut in savings(search, allowed_pairs):
        head = depot
        for i in uncut:
            longer, alone = (limits.join(start, limits.visits[i]) for start in (head, depot))
            if i == uncut[0] or plus(excess(head), excess(alone)) < excess(longer):
                routes.append([i])
                head = alone
            else:
                routes[-1].append(i)
                head = longer
    return sorted(routes)


def needs_routemin(problem: Problem, routes: Routes, estimate: int) -> bool:
    """On long routes it is slow, and the search itself gets rid of a few too many."""
    is_long = problem.size > LONG_ROUTE * estimate
    enough = estimate + estimate // 32 + 1 if is_long else estimate
    return suits_routemin(problem) and len(routes) > min(enough, problem.vehicles or enough)


def minimize_if_needed(
    search: Search, routes: Routes, estimate: int, parts: Parts, seconds: float = math.inf
) -> Routes:
    started = time.perf_counter()
    if needs_routemin(search.problem, routes, estimate):
        routes = minimize_routes(search, routes, estimate, parts, seconds)
    seconds -= time.perf_counter() - started
    remove = partial(remove_routes, search)
    return meet_fleet(search.problem, search.parameters, search.control, routes, seconds, remove)


def meet_fleet(
    problem: Problem,
    parameters: Parameters,
    control: Control,
    routes: Routes,
    seconds: float,
    remove: Callable[[Routes, float], Routes],
) -> Routes:
    """Remove routes where the customers are. If that is not enough, pack the vehicles anew."""
    goal, may_pack = routes_to_stop_at(problem), suits_packing(problem)
    if len(routes) > goal:
        routes = remove(routes, seconds / 2 if may_pack else seconds)
    if len(routes) > goal and may_pack:
        routes = pack(problem, parameters, control, routes, seconds / 2)
    return routes
