"""Routes as pieces of other routes. The reference lists the pieces; here they are joined at once.

Heads and tails are kept only where a route has limits beyond the capacity.
"""

from filo2x.core.extended.limits import Limits, excess_of, join, visit
from filo2x.core.machine.jit import kernel
from filo2x.core.machine.structs import I32, Buffer, Struct
from filo2x.core.model.costs import cost
from filo2x.core.model.solution import Solution
from filo2x_reference.extended.limits import Excess, Segment
from filo2x_reference.model.problem import DEPOT


class String(Struct):
    left: I32
    first: I32
    last: I32
    right: I32


class Pieces(Struct):
    solution: Solution
    limits: Limits
    heads: Buffer[Segment]
    """From the depot through each vertex."""
    tails: Buffer[Segment]
    """From each vertex to the depot."""

    def __init__(self, solution: Solution, limits: Limits) -> None:
        self.solution, self.limits = solution, limits
        self.reserve(heads=solution.graph.size, tails=solution.graph.size)


@kernel
def _closed(pieces: Pieces, head: Segment, right: int) -> Excess:
    """The excess of the route that goes on with the tail from ``right``."""
    arc = cost(pieces.solution.graph, head.last, right)
    return excess_of(pieces.limits, join(head, arc, pieces.tails[right]))


@kernel
def _walked(pieces: Pieces, head: Segment, first: int, last: int, reverse: bool) -> Segment:
    """The head, followed by the customers from ``first`` through ``last``."""
    s, i, end = pieces.solution, last if reverse else first, first if reverse else last
    while i != DEPOT:
        head = join(head, cost(s.graph, head.last, i), visit(pieces.limits, i))
        i = DEPOT if i == end else s.nodes[i].before if reverse else s.nodes[i].after
    return head


@kernel
def keep_pieces(pieces: Pieces, route: int) -> Excess:
    """Work out the heads and tails of a route, and return its excess."""
    s, limits = pieces.solution, pieces.limits
    head = tail = pieces.heads[DEPOT] = pieces.tails[DEPOT] = visit(limits, DEPOT)
    i, j = s.routes[route].first, s.routes[route].last
    while i != DEPOT:
        head = pieces.heads[i] = join(head, s.nodes[i].edge_in, visit(limits, i))
        tail = pieces.tails[j] = join(visit(limits, j), s.nodes[j].edge_out, tail)
        i, j = s.nodes[i].after, s.nodes[j].before
    return _closed(pieces, head, DEPOT)


@kernel
def inserting(pieces: Pieces, customer: int, left: int, right: int) -> Excess:
    return _closed(pieces, _walked(pieces, pieces.heads[left], customer, customer, False), right)


@kernel
def replacing(pieces: Pieces, old: String, new: String, reverse: bool) -> Excess:
    head = pieces.heads[old.left]
    if old.right == DEPOT and new.right == DEPOT and not reverse:
        return _closed(pieces, head, new.first)
    return _closed(pieces, _walked(pieces, head, new.first, new.last, reverse), old.right)


@kernel
def exchanging(pieces: Pieces, leaving: String, entering: int, place: String) -> Excess:
    heads = pieces.heads
    if place.left == leaving.left and place.right == leaving.right:
        return inserting(pieces, entering, place.left, place.right)
    if heads[place.left].stops < heads[leaving.first].stops:
        head = _walked(pieces, heads[place.left], entering, entering, False)
        head = _walked(pieces, head, place.right, leaving.left, False)
        return _closed(pieces, head, leaving.right)
    head = _walked(pieces, heads[leaving.left], leaving.right, place.left, False)
    return _closed(pieces, _walked(pieces, head, entering, entering, False), place.right)
