"""Routes as pieces of other routes. The reference lists the pieces; here they are joined at once.

Heads and tails are kept only where a route has limits beyond the capacity. A walk gives up once it
is too late for its move to win.
"""

import math

from filo2x.core.extended.limits import WITH_WINDOWS, Limits, excess_of, join, visit
from filo2x.core.machine.jit import inline, kernel
from filo2x.core.machine.structs import F32, I32, Buffer, Struct
from filo2x.core.model.costs import cost
from filo2x.core.model.solution import Solution
from filo2x_reference.extended.limits import Excess, Segment
from filo2x_reference.model.problem import DEPOT

LESS, MORE = 1 - 2.0**-18, 1 + 2.0**-18
"""Factors that cover all rounding in single precision."""


class String(Struct):
    left: I32
    first: I32
    last: I32
    right: I32


class Clock(Struct):
    """A vertex's times, for the vector bounds. Each errs on the side of being on time."""

    opens: F32
    closes: F32
    service: F32
    departure: F32
    """The earliest, in its present route."""
    deadline: F32
    """The latest arrival that adds no lateness to the rest of that route."""


class Pieces(Struct):
    solution: Solution
    limits: Limits
    heads: Buffer[Segment]
    """From the depot through each vertex."""
    tails: Buffer[Segment]
    """From each vertex to the depot."""
    clocks: Buffer[Clock]
    most_lateness: float
    """A walk that passes this gives up, and sets it to -1."""

    def __init__(self, solution: Solution, limits: Limits) -> None:
        self.solution, self.limits, size = solution, limits, solution.graph.size
        self.reserve(heads=size, tails=size, clocks=size)
        self.most_lateness = math.inf
        if limits.has_windows:
            clocks, times = self.clocks.array, limits.times.array
            clocks["opens"] = clocks["departure"] = times["opens"] * LESS
            clocks["closes"] = clocks["deadline"] = times["closes"] * MORE
            clocks["service"] = times["service"] * LESS


@inline
def _closed(pieces: Pieces, head: Segment, right: int) -> Excess:
    """The excess of the route that goes on with the tail from ``right``."""
    arc = cost(pieces.solution.graph, head.last, right)
    return excess_of(pieces.limits, join(head, arc, pieces.tails[right]))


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
def keep_pieces(pieces: Pieces, route: int) -> Excess:
    """Work out the heads and tails of a route, and return its excess."""
    s, limits, clocks = pieces.solution, pieces.limits, pieces.clocks
    head = tail = pieces.heads[DEPOT] = pieces.tails[DEPOT] = visit(limits, DEPOT)
    i, j = s.routes[route].first, s.routes[route].last
    while i != DEPOT:
        head = pieces.heads[i] = join(head, s.nodes[i].edge_in, visit(limits, i))
        tail = pieces.tails[j] = join(visit(limits, j), s.nodes[j].edge_out, tail)
        if WITH_WINDOWS:
            clocks[i].departure = (head.earliest + head.length - head.lateness) * LESS
            clocks[j].deadline = tail.latest * MORE
        i, j = s.nodes[i].after, s.nodes[j].before
    return _closed(pieces, head, DEPOT)


@kernel
def inserting(pieces: Pieces, customer: int, left: int, right: int) -> Excess:
    return _closed(pieces, _through(pieces, pieces.heads[left], customer), right)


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
        head = _through(pieces, heads[place.left], entering)
        head = _walked(pieces, head, place.right, leaving.left, False)
        return _closed(pieces, head, leaving.right)
    head = _walked(pieces, heads[leaving.left], leaving.right, place.left, False)
    return _closed(pieces, _through(pieces, head, entering), place.right)
