"""A move as two strings in a buffer, described and scored only when its bound has passed."""

from filo2x.core.extended.ledger import Ledger
from filo2x.core.extended.surroundings import Surroundings, more_overlength, more_overload, priced
from filo2x.core.machine.jit import inline, kernel
from filo2x.core.machine.structs import I32, Buffer, Struct
from filo2x.core.model.costs import Graph, cost
from filo2x.core.model.solution import Solution, can_record, insert, remove
from filo2x_reference.model.problem import DEPOT

SWAP, REVERSED_SWAP, REVERSAL, SWAP_STAR = range(4)
_FIRST_CROSSING = 5
"""The kinds of move on a pair are numbered in the reference's order. Reversals are 7 and 8."""
A, B, BEST_A, BEST_B, A_PLACE, B_PLACE = range(6)


class String(Struct):
    left: I32
    first: I32
    last: I32
    right: I32


class Trades(Struct):
    around: Surroundings
    strings: Buffer[String]
    """The move at hand, the best so far, and for a SWAP* the gaps to which its customers go."""
    form: int
    best_form: int
    best_score: float
    carried: Buffer[I32]

    def __init__(self, around: Surroundings) -> None:
        self.around = around
        self.allocate(strings=6)
        self.reserve(carried=around.ledger.solution.max_actions)


@inline
def set_gap(string: String, left: int, right: int) -> None:
    string.left, string.first, string.last, string.right = left, DEPOT, DEPOT, right


@inline
def set_path(s: Solution, string: String, first: int, last: int) -> None:
    string.left, string.right = s.nodes[first].before, s.nodes[last].after
    string.first, string.last = first, last


@inline
def set_tail(s: Solution, string: String, i: int) -> None:
    string.left, string.first, string.right = i, s.nodes[i].after, DEPOT
    string.last = DEPOT if string.first == DEPOT else s.routes[s.route_of[i]].last


@kernel
def describe(t: Trades, kind: int, i: int, j: int) -> None:
    ledger, s, a, b = t.around.ledger, t.around.ledger.solution, t.strings[A], t.strings[B]
    if kind in (2, 3, 6):
        kind, i, j = 5 if kind == 6 else kind - 2, j, i
    t.form, other = SWAP, s.routes[s.route_of[j]]
    if kind < _FIRST_CROSSING:
        set_path(s, a, i, i)
        if kind == 4:
            set_path(s, b, j, j)
        else:
            set_gap(b, j if kind == 1 else s.nodes[j].before, s.nodes[j].after if kind == 1 else j)
    elif s.route_of[i] == s.route_of[j]:
        early, late = (i, j) if ledger.marks[i].stops < ledger.marks[j].stops else (j, i)
        first, last = (s.nodes[early].after, late) if kind == 7 else (early, s.nodes[late].before)
        t.form = REVERSAL
        set_path(s, a, first, last)
        set_gap(b, DEPOT, DEPOT)
    else:
        t.form = SWAP if kind == 5 else REVERSED_SWAP
        if kind < 8:
            set_tail(s, a, i)
        elif s.nodes[i].before == DEPOT:
            set_gap(a, DEPOT, i)
        else:
            set_path(s, a, s.routes[s.route_of[i]].first, s.nodes[i].before)
        set_path(s, b, other.first if kind == 7 else j, j if kind == 7 else other.last)


@inline
def _joints(graph: Graph, string: String, place: String, reverse: bool) -> int:
    if string.first == DEPOT:
        return cost(graph, place.left, place.right)
    first, last = (string.last, string.first) if reverse else (string.first, string.last)
    return cost(graph, place.left, first) + cost(graph, last, place.right)


@inline
def _route(s: Solution, string: String) -> int:
    return s.route_of[max(string.left, string.first, string.right)]


@inline
def _load(ledger: Ledger, string: String) -> int:
    """The depot's marks and demand are 0, so an empty string needs no branch."""
    demand = ledger.solution.graph.points[string.first].demand
    return ledger.marks[string.last].load - ledger.marks[string.first].load + demand


@inline
def _length(ledger: Ledger, string: String) -> int:
    between = ledger.timings[string.last].length - ledger.timings[string.first].length
    return between + ledger.service_times[string.first]


@inline
def _twist(ledger: Ledger, string: String) -> int:
    return ledger.timings[string.last].twist - ledger.timings[string.first].twist


@inline
def shift_score(
    around: Surroundings, one: int, other: int, load: int, length: int, delta: int
) -> float:
    """The score of a move by which one route gains this load and length from another."""
    ledger, overlength = around.ledger, 0
    if ledger.is_timed:
        overlength = more_overlength(ledger, one, length)
        overlength += more_overlength(ledger, other, delta - length)
    overload = more_overload(ledger, one, load) + more_overload(ledger, other, -load)
    return priced(around, delta, overload, overlength)


@kernel
def offer(t: Trades) -> None:
    """Keep the move at hand if it scores less than the best so far."""
    ledger, s, a, b = t.around.ledger, t.around.ledger.solution, t.strings[A], t.strings[B]
    graph, one, reverse = s.graph, _route(s, a), t.form != SWAP
    own = _joints(graph, a if t.form == REVERSAL else b, a, reverse) - _joints(graph, a, a, False)
    delta = own
    if t.form != REVERSAL:
        delta += _joints(graph, a, b, reverse) - _joints(graph, b, b, False)
    if reverse and ledger.is_directed:
        own, delta = own + _twist(ledger, b), delta + _twist(ledger, a) + _twist(ledger, b)
    if t.form == REVERSAL or one == _route(s, b):
        overlength = more_overlength(ledger, one, delta) if ledger.is_timed else 0
        score = priced(t.around, delta, 0, overlength)
    else:
        length = own + _length(ledger, b) - _length(ledger, a) if ledger.is_timed else 0
        load = _load(ledger, b) - _load(ledger, a)
        score = shift_score(t.around, one, _route(s, b), load, length, delta)
    if score < t.best_score:
        keep(t, score)


@inline
def keep(t: Trades, score: float) -> None:
    t.best_score, t.best_form = score, t.form
    t.strings[BEST_A], t.strings[BEST_B] = t.strings[A], t.strings[B]


@inline
def _stops(ledger: Ledger, string: String) -> int:
    return ledger.marks[string.last].stops - ledger.marks[string.first].stops + (string.first > 0)


@inline
def _take_out(t: Trades, string: String, start: int, end: int) -> None:
    s, customer = t.around.ledger.solution, string.first
    for at in range(start, end):
        t.carried[at] = customer
        remove(s, customer)
        customer = s.nodes[customer].after


@inline
def _put_in(t: Trades, start: int, end: int, reverse: bool, place: String) -> None:
    left = place.left
    for n in range(end - start):
        customer = t.carried[end - 1 - n if reverse else start + n]
        insert(t.around.ledger.solution, customer, left, place.right)
        left = customer


@kernel
def apply_best(t: Trades) -> bool:
    """Make the best move, unless the change has no room for its actions."""
    ledger, a, b, form = t.around.ledger, t.strings[BEST_A], t.strings[BEST_B], t.best_form
    middle = _stops(ledger, a)
    end = middle + _stops(ledger, b)
    if not can_record(ledger.solution, 2 * end):
        return False
    _take_out(t, a, 0, middle)
    _take_out(t, b, middle, end)
    reverse, is_star = form in (REVERSED_SWAP, REVERSAL), form == SWAP_STAR
    _put_in(t, 0, middle, reverse, t.strings[A_PLACE] if is_star else a if form == REVERSAL else b)
    _put_in(t, middle, end, reverse, t.strings[B_PLACE] if is_star else a)
    return True
