"""The 22 operators, twice over, both from the reference's table of names and sizes.

As formulas, they make one vector filter that finds, for both arcs of an edge, all operators that
may improve. As two ranges of the layout, they give the exact load, delta and actions of one move.
"""

import numpy as np

from filo2x.core.local_search.moves import Move
from filo2x.core.machine.formulas import Formula
from filo2x.core.machine.jit import inline, intrinsic
from filo2x.core.machine.scalars import unlikely
from filo2x.core.machine.structs import F32, I32, Buffer
from filo2x.core.model.costs import MATRIX
from filo2x.core.model.layout import Layout
from filo2x_reference.local_search import operators
from filo2x_reference.local_search.operators import OPERATORS, Exchange
from filo2x_reference.model.problem import DEPOT

COUNT = len(OPERATORS)
ALL = (1 << COUNT) - 1
RELOCATE = OPERATORS.index(operators.RELOCATE)
_TAILS = OPERATORS.index(operators.TAILS)
_SPLIT = OPERATORS.index(operators.SPLIT)
_TWO_OPT = OPERATORS.index(operators.TWO_OPT)

_EXCHANGES = [operator for operator in OPERATORS if isinstance(operator, Exchange)]
_EXCHANGE_COUNT = len(_EXCHANGES)
_N = np.array([exchange.n for exchange in _EXCHANGES])
_M = np.array([exchange.m for exchange in _EXCHANGES])
_REVERSE_A = np.array([exchange.reverse_a for exchange in _EXCHANGES])
_REVERSE_B = np.array([exchange.reverse_b for exchange in _EXCHANGES])


def _b_start(exchange: Exchange) -> int:
    """Where B starts, counted from j. A ends at i, so it starts at 1 - n."""
    return 1 if exchange.reverse_a else -exchange.m


_B_START = np.array([_b_start(exchange) for exchange in _EXCHANGES])


def _formula(number: int, i: int, j: int) -> Formula:
    if number == _TAILS:
        return Formula([((i, 0), (j, 0)), ((i, 1), (j, -1))], [(i, 1), (j, 0)])
    if number in (_SPLIT, _TWO_OPT):
        return Formula([((i, 0), (j, 0)), ((i, 1), (j, 1))], [(i, 1), (j, 1)])
    exchange = _EXCHANGES[number]
    a, b = 1 - exchange.n, _b_start(exchange)
    a_ends = [(i, a), (i, 0)][:: -1 if exchange.reverse_a else 1]
    b_ends = [(j, b), (j, b + exchange.m - 1)][:: -1 if exchange.reverse_b else 1]
    added = [((j, b - 1), a_ends[0]), (a_ends[1], (j, b + exchange.m))]
    removed = [(i, a), (i, 1), (j, b)]
    if exchange.m == 0:
        return Formula([*added, ((i, a - 1), (i, 1))], removed)
    added += [((i, a - 1), b_ends[0]), (b_ends[1], (i, 1))]
    return Formula(added, [*removed, (j, b + exchange.m)])


def _apart(offset: int) -> int:
    """The operators whose strings stay apart when j is ``offset`` places after i in one route."""
    mask = ALL if abs(offset) > 1 else ALL & ~(1 << _TAILS | 1 << _SPLIT | 1 << _TWO_OPT)
    for number, exchange in enumerate(_EXCHANGES):
        b = offset + _b_start(exchange)
        if not (b > 1 or b + exchange.m < 1 - exchange.n):
            mask &= ~(1 << number)
    return mask


_FAR = 7
_APART = np.array([_apart(k) | _apart(-k) << COUNT for k in range(-_FAR, _FAR + 1)], np.int64)


_FORMULAS = [[_formula(n, i, 1 - i) for n in range(COUNT)] for i in (0, 1)]
Floats = Buffer[F32]
Ints = Buffer[I32]


@intrinsic("formulas.negative_formulas", _FORMULAS)
def _negative(x: Floats, y: Floats, edge: Floats, ends: Ints, masks: Ints, half: float) -> None:
    raise NotImplementedError


@intrinsic("formulas.negative_formulas", _FORMULAS)
def _negative_in_matrix(
    x: Floats,
    y: Floats,
    edge: Floats,
    ends: Ints,
    masks: Ints,
    half: float,
    matrix: Buffer[int],
    side: int,
) -> None:
    raise NotImplementedError


@inline
def find_promising(layout: Layout, ends: Ints, masks: Ints) -> None:
    """For a register's worth of edges, a bit for each operator that may improve.

    ``ends`` has the places of every i, then of every j. ``masks`` gets every (i, j), then (j, i).
    """
    x, y, edge, graph = layout.x, layout.y, layout.edge, layout.solution.graph
    if unlikely(graph.metric == MATRIX):
        _negative_in_matrix(x, y, edge, ends, masks, graph.half, graph.matrix, graph.size)
    else:
        _negative(x, y, edge, ends, masks, graph.half)


@inline
def apart(at_i: int, at_j: int) -> int:
    """The operators whose strings stay apart on (i, j), and above those, on (j, i).

    Customers of two routes lie further apart in the layout than any two strings can reach.
    """
    return int(_APART[min(max(at_j - at_i, -_FAR), _FAR) + _FAR])


@inline
def may_fit(
    layout: Layout, operator: int, at_i: int, at_j: int, room_i: int, room_j: int, same_route: bool
) -> bool:
    """A quick test between two customers, which passes every move that ``locate`` would."""
    loads = layout.load_before
    if operator < _EXCHANGE_COUNT:
        b = at_j + _B_START[operator]
        shift = loads[at_i + 1] - loads[at_i + 1 - _N[operator]]
        shift -= loads[b + _M[operator]] - loads[b]
        return bool(same_route | (shift <= room_j) & (-shift <= room_i))
    if operator == _TWO_OPT:
        return same_route
    if operator == _TAILS:
        gain = loads[at_i + 1] - loads[at_j]
        return (not same_route) & (gain <= room_j) & (-gain <= room_i)
    if operator == _SPLIT:
        spare = layout.solution.graph.capacity - loads[at_i + 1] - loads[at_j + 1]
        return (not same_route) & (spare >= 0) & (spare <= room_i + room_j)
    return True


@inline
def locate(move: Move, layout: Layout, operator: int, i: int, j: int) -> bool:
    """Describe an operator's move on the arc (i, j), and say whether it exists and fits."""
    s = layout.solution
    number_i, number_j = s.route_of[i], s.route_of[i if j == DEPOT else j]
    route_i, route_j, same_route = s.routes[number_i], s.routes[number_j], number_i == number_j
    end_i, end_j = route_i.start + route_i.size + 1, route_j.start + route_j.size + 1
    at_i, at_j = s.nodes[i].at, route_j.start if j == DEPOT else s.nodes[j].at
    if operator < _EXCHANGE_COUNT:
        move.reverse_a, move.reverse_b = _REVERSE_A[operator], _REVERSE_B[operator]
        move.a_start, move.a_end = at_i + 1 - _N[operator], at_i + 1
        if move.reverse_a:
            move.b_start, move.b_end = at_j + 1, at_j + 1 + _M[operator]
        else:
            at_j = end_j if j == DEPOT else at_j
            move.b_start, move.b_end = at_j - _M[operator], at_j
        if move.a_start <= route_i.start or move.b_start <= route_j.start or move.b_end > end_j:
            return False
        if same_route:
            return move.b_start > move.a_end or move.b_end < move.a_start
    elif operator == _TWO_OPT:
        move.a_start = move.b_start = min(at_i, at_j) + 1
        move.a_end = move.b_end = max(at_i, at_j) + 1
        move.reverse_a = move.reverse_b = True
        return same_route
    elif same_route:
        return False
    else:
        move.a_start, move.a_end = at_i + 1, end_i
        move.reverse_a = move.reverse_b = operator == _SPLIT
        if operator == _SPLIT:
            move.b_start, move.b_end = route_j.start + 1, at_j + 1
        else:
            move.b_start, move.b_end = at_j, end_j
    loads = layout.load_before
    shift = loads[move.a_end] - loads[move.a_start] - (loads[move.b_end] - loads[move.b_start])
    return max(route_i.load - shift, route_j.load + shift) <= s.graph.capacity
