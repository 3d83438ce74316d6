"""A move as two strings in a buffer, described and scored only when its bound has passed."""

from filo2x.core.extended.ledger import Ledger
from filo2x.core.extended.limits import WITH_LIMITS, WITH_WINDOWS, plus
from filo2x.core.extended.penalties import least_score, score_of
from filo2x.core.extended.pieces import String, relocating, replacing
from filo2x.core.extended.surroundings import Surroundings
from filo2x.core.machine.jit import inline, kernel
from filo2x.core.machine.structs import I32, Buffer, Struct
from filo2x.core.model.costs import Graph, cost
from filo2x.core.model.solution import UNSERVED, Solution, can_record, insert, remove, weight_of
from filo2x_reference.model.problem import DEPOT

I_BEFORE_J, I_AFTER_J, J_BEFORE_I, J_AFTER_I, I_FOR_J = range(5)
TAILS_I_TO_J, TAILS_J_TO_I, JOIN_SUCCESSORS, JOIN_PREDECESSORS = range(5, 9)
KINDS = 9
"""The kinds of move on a pair (i, j), in the reference's order.

The last two are splits if i and j are in two routes, and 2-opt if they are in one.
"""
SWAP, REVERSED_SWAP, REVERSAL = range(3)
"""The forms that a move can have: what it does with its strings."""
A, B, BEST_A, BEST_B = range(4)


class Moves(Struct):
    around: Surroundings
    strings: Buffer[String]
    """Of the move at hand and of the best so far."""
    form: int
    best_form: int
    best_score: float
    carried: Buffer[I32]

    def __init__(self, around: Surroundings) -> None:
        self.around = around
        self.allocate(strings=4)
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
def describe(t: Moves, kind: int, i: int, j: int) -> None:
    ledger, s, a, b = t.around.ledger, t.around.ledger.solution, t.strings[A], t.strings[B]
    if kind == J_BEFORE_I:
        kind, i, j = I_BEFORE_J, j, i
    elif kind == J_AFTER_I:
        kind, i, j = I_AFTER_J, j, i
    elif kind == TAILS_J_TO_I:
        kind, i, j = TAILS_I_TO_J, j, i
    t.form, other = SWAP, s.routes[s.route_of[j]]
    if kind <= I_FOR_J:
        set_path(s, a, i, i)
        if kind == I_BEFORE_J:
            set_gap(b, s.nodes[j].before, j)
        elif kind == I_AFTER_J:
            set_gap(b, j, s.nodes[j].after)
        else:
            set_path(s, b, j, j)
    elif s.route_of[i] == s.route_of[j]:
        early, late = (i, j) if ledger.marks[i].stops < ledger.marks[j].stops else (j, i)
        t.form = REVERSAL
        if kind == JOIN_SUCCESSORS:
            set_path(s, a, s.nodes[early].after, late)
        else:
            set_path(s, a, early, s.nodes[late].before)
        set_gap(b, DEPOT, DEPOT)
    else:
        t.form = SWAP if kind == TAILS_I_TO_J else REVERSED_SWAP
        if kind != JOIN_PREDECESSORS:
            set_tail(s, a, i)
        elif s.nodes[i].before == DEPOT:
            set_gap(a, DEPOT, i)
        else:
            set_path(s, a, s.routes[s.route_of[i]].first, s.nodes[i].before)
        first, last = (other.first, j) if kind == JOIN_SUCCESSORS else (j, other.last)
        set_path(s, b, first, last)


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
    demand = weight_of(ledger.solution, string.first)
    return ledger.marks[string.last].load - ledger.marks[string.first].load + demand


@inline
def _reversal_cost(ledger: Ledger, string: String) -> int:
    return ledger.reversal_costs[string.last] - ledger.reversal_costs[string.first]


@kernel
def _score_of_pieces(t: Moves, delta: int, one: int, other: int) -> float:
    """The twin of the reference's ``proposal_of``. ``other`` is ``UNSERVED`` within one route."""
    pieces, a, b = t.around.ledger.pieces, t.strings[A], t.strings[B]
    if t.form == REVERSAL:
        excess = replacing(pieces, a, a, True)
    elif one == _route(pieces.solution, b):
        excess = relocating(pieces, a, b)
    else:
        reverse = t.form == REVERSED_SWAP
        excess = plus(replacing(pieces, a, b, reverse), replacing(pieces, b, a, reverse))
    return score_of(t.around.ledger, t.around.prices, delta, one, other, excess)


@kernel
def _keep_if_best(t: Moves, least: float, delta: int, one: int, other: int) -> None:
    """For the move at hand, once its least score has beaten the best so far."""
    score = least
    if WITH_LIMITS and t.around.ledger.limits.go_beyond_capacity:
        pieces = t.around.ledger.pieces
        if WITH_WINDOWS:
            pieces.most_lateness = 1.001 * (t.best_score - least) / t.around.prices.lateness + 1
        score = _score_of_pieces(t, delta, one, other)
        if WITH_WINDOWS and pieces.most_lateness < 0:
            return
    if score < t.best_score:
        t.best_score, t.best_form = score, t.form
        t.strings[BEST_A], t.strings[BEST_B] = t.strings[A], t.strings[B]


@kernel
def offer(t: Moves) -> None:
    """Keep the move at hand if it scores less than the best so far."""
    ledger, s, a, b = t.around.ledger, t.around.ledger.solution, t.strings[A], t.strings[B]
    graph, one, other, reverse = s.graph, _route(s, a), _route(s, b), t.form != SWAP
    delta = _joints(graph, a if t.form == REVERSAL else b, a, reverse) - _joints(graph, a, a, False)
    if t.form != REVERSAL:
        delta += _joints(graph, a, b, reverse) - _joints(graph, b, b, False)
    if reverse and ledger.is_directed:
        delta += _reversal_cost(ledger, a) + _reversal_cost(ledger, b)
    shift = 0
    if t.form == REVERSAL or one == other:
        other = UNSERVED
    else:
        shift = _load(ledger, b) - _load(ledger, a)
    least = least_score(ledger, t.around.prices, delta, one, other, shift)
    if least < t.best_score:
        _keep_if_best(t, least, delta, one, other)


@inline
def _stops(ledger: Ledger, string: String) -> int:
    return ledger.marks[string.last].stops - ledger.marks[string.first].stops + (string.first > 0)


@inline
def _take_out(t: Moves, string: String, start: int, end: int) -> None:
    s, customer = t.around.ledger.solution, string.first
    for at in range(start, end):
        t.carried[at] = customer
        remove(s, customer)
        customer = s.nodes[customer].after


@inline
def _put_in(t: Moves, start: int, end: int, reverse: bool, place: String) -> None:
    left = place.left
    for n in range(end - start):
        customer = t.carried[end - 1 - n if reverse else start + n]
        insert(t.around.ledger.solution, customer, left, place.right)
        left = customer


@kernel
def apply_best(t: Moves, further: int) -> bool:
    """Make the best move, unless the change has no room for its actions and so many further."""
    ledger, a, b, form = t.around.ledger, t.strings[BEST_A], t.strings[BEST_B], t.best_form
    middle = _stops(ledger, a)
    end = middle + _stops(ledger, b)
    if not can_record(ledger.solution, 2 * end + further):
        return False
    _take_out(t, a, 0, middle)
    _take_out(t, b, middle, end)
    _put_in(t, 0, middle, form != SWAP, a if form == REVERSAL else b)
    _put_in(t, middle, end, form != SWAP, a)
    return True
