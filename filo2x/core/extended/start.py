"""The starting solution under limits. Routes are cut in the links that savings has left."""

from filo2x.core import algorithm
from filo2x.core.assembly.search import Search
from filo2x.core.construction.savings import Savings
from filo2x.core.extended.ledger import service_times
from filo2x.core.extended.savings import two_rounds
from filo2x.core.machine.jit import entry
from filo2x.core.machine.structs import Buffer, Struct
from filo2x.core.model.costs import cost
from filo2x_reference.extended.start import needs_routemin, slant_of
from filo2x_reference.model.problem import DEPOT, Routes


class Shifts(Struct):
    service_times: Buffer[int]
    max_length: int


@entry
def cut_routes(savings: Savings, shifts: Shifts) -> None:
    """A piece that is met again is not cut again, as it is short enough all along."""
    graph, times = savings.graph, shifts.service_times
    for first in range(1, graph.size):
        last, length, i = DEPOT, 0, first if savings.ends[first].is_first else DEPOT
        while i != DEPOT:
            length += cost(graph, last, i) + times[i]
            if last != DEPOT and length + cost(graph, i, DEPOT) > shifts.max_length:
                savings.after[last], savings.ends[i].is_first = DEPOT, True
                length = cost(graph, DEPOT, i) + times[i]
            last, i = i, savings.after[i]


def savings_within_length(search: Search) -> Routes:
    savings = two_rounds(
        search, slant_of(search.problem, search.parameters, search.extras["tuning"])
    )
    if search.problem.max_length is not None:
        shifts = Shifts()
        shifts.max_length = search.problem.max_length
        shifts.service_times = service_times(search.graph, search.problem)
        cut_routes(savings, shifts)
    return algorithm.joined_routes(search, savings)


def minimize_if_needed(search: Search, routes: Routes, estimate: int, seconds: float) -> Routes:
    if not needs_routemin(search.problem, routes, estimate):
        return routes
    return algorithm.routemin(search, routes, estimate, seconds)
