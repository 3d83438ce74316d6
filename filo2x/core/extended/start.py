"""The starting solution under limits. Routes are cut in the links that savings has left."""

import time
from functools import partial

from filo2x.core import algorithm
from filo2x.core.assembly.search import Search
from filo2x.core.construction.savings import Savings
from filo2x.core.extended.fleet import remove_routes
from filo2x.core.extended.limits import Limits, excess_of, join, plus, visit
from filo2x.core.extended.savings import join_in_two_rounds
from filo2x.core.extended.windows import set_timings
from filo2x.core.machine.jit import entry, kernel
from filo2x.core.model.costs import cost
from filo2x_reference.extended.limits import Excess, Segment
from filo2x_reference.extended.start import meet_fleet, needs_routemin
from filo2x_reference.model.problem import DEPOT, Routes


@kernel
def _closed(limits: Limits, head: Segment) -> Excess:
    return excess_of(limits, join(head, cost(limits.graph, head.last, DEPOT), visit(limits, DEPOT)))


@entry
def cut_routes(savings: Savings, limits: Limits) -> None:
    """A piece that is met again is not cut again, as its choices are the same as before."""
    graph, depot = savings.graph, visit(limits, DEPOT)
    for first in range(1, graph.size):
        head, i = depot, first if savings.ends[first].is_first else DEPOT
        while i != DEPOT:
            longer = join(head, cost(graph, head.last, i), visit(limits, i))
            alone = join(depot, cost(graph, DEPOT, i), visit(limits, i))
            apart = plus(_closed(limits, head), _closed(limits, alone))
            if i != first and apart < _closed(limits, longer):
                savings.after[head.last], savings.ends[i].is_first = DEPOT, True
                longer = alone
            head, i = longer, savings.after[i]


def savings_within_limits(search: Search) -> Routes:
    savings, limits = algorithm.single_routes(search), Limits(search.graph, search.problem)
    if limits.has_windows:
        set_timings(savings, limits)
    join_in_two_rounds(search, savings)
    if limits.go_beyond_capacity:
        cut_routes(savings, limits)
    return algorithm.joined_routes(search, savings)


def minimize_if_needed(search: Search, routes: Routes, estimate: int, seconds: float) -> Routes:
    started = time.perf_counter()
    if needs_routemin(search.problem, routes, estimate):
        routes = algorithm.routemin(search, routes, estimate, seconds)
        del search.arcs  # the solvers read none, and they take 150 bytes a customer
    seconds -= time.perf_counter() - started
    remove = partial(remove_routes, search)
    return meet_fleet(search.problem, search.parameters, search.control, routes, seconds, remove)
