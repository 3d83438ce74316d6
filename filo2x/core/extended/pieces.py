"""Routes as pieces of other routes. The reference lists the pieces; here they are joined at once.

Heads and tails are kept only where a route has limits beyond the capacity, and mostly in brief. A
walk gives up once it is too late for its move to win.
"""

from filo2x.core.extended.clocks import clocks_suffice, wind_backwards, wind_forwards
from filo2x.core.extended.limits import (
    WITH_WINDOWS,
    Limits,
    brief_head,
    brief_tail,
    excess_of,
    join,
    visit,
)
from filo2x.core.machine.jit import inline, kernel
from filo2x.core.machine.structs import I32, Buffer, Struct
from filo2x.core.model.costs import cost
from filo2x.core.model.solution import Solution, weight_in, weight_of
from filo2x_reference.extended.limits import Excess, Segment
from filo2x_reference.model.problem import DEPOT, Problem


class String(Struct):
    left: I32
    first: I32
    last: I32
    right: I32


class Mark(Struct):
    """A customer, with the totals along its route through it."""

    load: int
    stops: I32
    route: I32
    """As of the last ``settle``."""


class Pieces(Struct):
    solution: Solution
    limits: Limits
    marks: Buffer[Mark]
    are_brief: bool
    """Whether the marks and the clocks tell all, so that the next two stay empty."""
    heads: Buffer[Segment]
    """From the depot through each vertex."""
    tails: Buffer[Segment]
    """From each vertex to the depot."""
    most_lateness: float
    """A walk that passes this gives up, and sets it to -1."""

    def __init__(self, solution: Solution, limits: Limits, problem: Problem) -> None:
        self.solution, self.limits, self.are_brief = solution, limits, clocks_suffice(problem)
        self.allocate(marks=problem.size)
        self.reserve(heads=problem.size, tails=problem.size)


@inline
def _head(pieces: Pieces, last: int) -> Segment:
    if not pieces.are_brief:
        return pieces.heads[last]
    return brief_head(pieces.limits, last, pieces.marks[last].load, pieces.marks[last].stops)


@inline
def _tail(pieces: Pieces, first: int) -> Segment:
    if not pieces.are_brief:
        return pieces.tails[first]
    s, load, stops = pieces.solution, 0, 0
    if first != DEPOT:
        route, before = s.routes[s.route_of[first]], pieces.marks[s.nodes[first].before]
        load, stops = route.load - before.load, route.size - before.stops
    return brief_tail(pieces.limits, first, load, stops)


@kernel
def _closed(pieces: Pieces, head: Segment, right: int) -> Excess:
    """The excess of the route that goes on with the tail from ``right``."""
    arc = cost(pieces.solution.graph, head.last, right)
    return excess_of(pieces.limits, join(head, arc, _tail(pieces, right)))


@inline
def _through(pieces: Pieces, head: Segment, i: int) -> Segment:
    return join(head, cost(pieces.solution.graph, head.last, i), visit(pieces.limits, i))


@kernel
def _walked(pieces: Pieces, head: Segment, first: int, last: int, reverse: bool) -> Segment:
    """The head, followed by the customers from ``first`` through ``last``."""
    s, i, end = pieces.solution, last if reverse else first, first if reverse else last
    while i != DEPOT:
        head = _through(pieces, head, i)
        if WITH_WINDOWS and head.lateness > pieces.most_lateness:
            pieces.most_lateness = -1.0
            break
        i = DEPOT if i == end else s.nodes[i].before if reverse else s.nodes[i].after
    return head


@kernel
def _keep_whole_pieces(pieces: Pieces, route: int) -> None:
    s, limits = pieces.solution, pieces.limits
    head = tail = pieces.heads[DEPOT] = pieces.tails[DEPOT] = visit(limits, DEPOT)
    i, j = s.routes[route].first, s.routes[route].last
    while i != DEPOT:
        head = pieces.heads[i] = join(head, s.nodes[i].edge_in, visit(limits, i))
        tail = pieces.tails[j] = join(visit(limits, j), s.nodes[j].edge_out, tail)
        i, j = s.nodes[i].after, s.nodes[j].before


@inline
def _mark(pieces: Pieces, i: int, load: int, stops: int, route: int) -> int:
    """Note a customer's place, given the load before it. Returns the load through it."""
    own, load = pieces.marks[i], load + weight_of(pieces.solution, i)
    own.load, own.stops, own.route = load, stops, route
    return load


@inline
def mark_route(pieces: Pieces, route: int) -> None:
    """From both ends at once, since each step must wait for the link before it."""
    s, size = pieces.solution, pieces.solution.routes[route].size
    i, j, head, through_j = s.routes[route].first, s.routes[route].last, 0, weight_in(s, route)
    for n in range((size + 1) // 2):
        head = _mark(pieces, i, head, n + 1, route)
        through_j -= weight_of(s, j)
        _mark(pieces, j, through_j, size - n, route)
        i, j = s.nodes[i].after, s.nodes[j].before


@inline
def keep_pieces(pieces: Pieces, route: int) -> Excess:
    """Work out the marks, heads and tails of a route, and return its excess."""
    s, clocks = pieces.solution, pieces.limits.clocks
    i, j, load = s.routes[route].first, s.routes[route].last, 0
    departure, early, deadline, late = clocks[DEPOT].opens, 0, clocks[DEPOT].closes, 0
    for stops in range(1, s.routes[route].size + 1):
        load = _mark(pieces, i, load, stops, route)
        departure, early = wind_forwards(clocks[i], departure, early, s.nodes[i].edge_in)
        deadline, late = wind_backwards(clocks[j], deadline, late, s.nodes[j].edge_out)
        i, j = s.nodes[i].after, s.nodes[j].before
    if not pieces.are_brief:
        _keep_whole_pieces(pieces, route)
    return _closed(pieces, _head(pieces, s.routes[route].last), DEPOT)


@kernel
def inserting(pieces: Pieces, customer: int, left: int, right: int) -> Excess:
    return _closed(pieces, _through(pieces, _head(pieces, left), customer), right)


@kernel
def replacing(pieces: Pieces, old: String, new: String, reverse: bool) -> Excess:
    head = _head(pieces, old.left)
    if old.right == DEPOT and new.right == DEPOT and not reverse:
        return _closed(pieces, head, new.first)
    return _closed(pieces, _walked(pieces, head, new.first, new.last, reverse), old.right)


@kernel
def relocating(pieces: Pieces, own: String, place: String) -> Excess:
    if pieces.marks[place.left].stops < pieces.marks[own.first].stops:
        head = _through(pieces, _head(pieces, place.left), own.first)
        return _closed(pieces, _walked(pieces, head, place.right, own.left, False), own.right)
    head = _walked(pieces, _head(pieces, own.left), own.right, place.left, False)
    return _closed(pieces, _through(pieces, head, own.first), place.right)
