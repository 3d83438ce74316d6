"""One operator's descent. Only arcs whose descriptor bit is set get an exact look."""

from filo2x.core.local_search.descriptors import (
    Descriptors,
    ends_of,
    is_live,
    list_arcs,
    start_descent,
)
from filo2x.core.local_search.moves import Move, apply_move, delta_of
from filo2x.core.local_search.operators import locate, may_fit
from filo2x.core.local_search.refresh import after_touches
from filo2x.core.machine.jit import inline, kernel
from filo2x.core.model.costs import is_better
from filo2x_reference.model.problem import DEPOT


@inline
def _keep_fitting(d: Descriptors, operator: int, listed: int) -> int:
    """Most improving moves overload a route. This drops them from the list without a branch."""
    count = 0
    for n in range(listed):
        arc = d.listed[count] = d.listed[n]
        a, b = ends_of(d, arc)
        fits = may_fit(d.layout, operator, a.at, b.at, a.room, b.room, a.route == b.route)
        count += is_live(d, arc) & (fits | (b.vertex == DEPOT))
    return count


@kernel
def _find_best(d: Descriptors, move: Move, operator: int) -> bool:
    best_delta, best_i, best_j = 0, DEPOT, DEPOT
    for n in range(_keep_fitting(d, operator, list_arcs(d, operator))):
        a, b = ends_of(d, d.listed[n])
        i, j = a.vertex, b.vertex
        if locate(move, d.layout, operator, i, j):
            delta = delta_of(move, d.layout)
            if is_better(d.layout.solution.graph, delta, i, j, best_delta, best_i, best_j):
                best_delta, best_i, best_j = delta, i, j
    return best_delta < 0 and locate(move, d.layout, operator, best_i, best_j)


@kernel
def descend(d: Descriptors, move: Move, operator: int) -> None:
    start_descent(d)
    while _find_best(d, move, operator):
        touched = d.cache.count
        if not apply_move(move, d.layout, d.cache):
            return
        after_touches(d, touched)
