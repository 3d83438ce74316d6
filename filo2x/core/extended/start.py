"""The starting solution under limits. Routes are cut in the links that savings has left."""

from filo2x.core import algorithm
from filo2x.core.assembly.search import Search
from filo2x.core.construction.savings import Savings
from filo2x.core.extended.limits import Limits, excess_of, join, visit
from filo2x.core.extended.savings import two_rounds
from filo2x.core.machine.jit import entry
from filo2x.core.model.costs import cost
from filo2x_reference.extended.limits import NO_EXCESS
from filo2x_reference.extended.start import needs_routemin, slant_of
from filo2x_reference.model.problem import DEPOT, Routes


@entry
def cut_routes(savings: Savings, limits: Limits) -> None:
    """A piece that is met again is not cut again, as it is within the limits all along."""
    graph, depot = savings.graph, visit(limits, DEPOT)
    for first in range(1, graph.size):
        head, i = depot, first if savings.ends[first].is_first else DEPOT
        while i != DEPOT:
            longer = join(head, cost(graph, head.last, i), visit(limits, i))
            excess = excess_of(limits, join(longer, cost(graph, i, DEPOT), depot))
            if head.last != DEPOT and excess != NO_EXCESS:
                savings.after[head.last], savings.ends[i].is_first = DEPOT, True
                head = depot
            else:
                head, i = longer, savings.after[i]


def savings_within_limits(search: Search) -> Routes:
    savings = two_rounds(
        search, slant_of(search.problem, search.parameters, search.extras["tuning"])
    )
    limits = Limits(search.graph, search.problem)
    if limits.go_beyond_capacity:
        cut_routes(savings, limits)
    return algorithm.joined_routes(search, savings)


def minimize_if_needed(search: Search, routes: Routes, estimate: int, seconds: float) -> Routes:
    if not needs_routemin(search.problem, routes, estimate):
        return routes
    routes = algorithm.routemin(search, routes, estimate, seconds)
    del search.arcs  # the solvers read none, and they take 150 bytes a customer
    return routes
