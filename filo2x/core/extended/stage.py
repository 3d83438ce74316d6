"""A customer's partners, laid out in columns of single-precision numbers, for ``bounds.py``.

This has no twin in the reference. An arc's column never holds more than its cost.
"""

from filo2x.core.extended.limits import WITH_LIMITS
from filo2x.core.extended.moves import KINDS
from filo2x.core.extended.penalties import with_the_rest_mended
from filo2x.core.extended.surroundings import Surroundings
from filo2x.core.machine.jit import inline
from filo2x.core.machine.lanes import (
    WIDTH,
    Lanes,
    floors,
    load,
    roots,
    single,
    store,
)
from filo2x.core.machine.scalars import unlikely
from filo2x.core.machine.structs import F32, I32, Buffer, Struct
from filo2x.core.model.costs import MATRIX, Graph, entry_of
from filo2x.core.model.solution import UNSERVED, weight_in, weight_of
from filo2x_reference.model.problem import DEPOT, NO_DEADLINE

ROWS = 32
"""Room for 24 partners, and a block of padding after them."""
X, Y, BEFORE_X, BEFORE_Y, AFTER_X, AFTER_Y = range(0, 6 * ROWS, ROWS)
"""Where each column starts. These place a partner j and its two neighbours."""
EDGE_IN, EDGE_OUT, DEMAND, HEAD, LOAD = range(6 * ROWS, 11 * ROWS, ROWS)
"""The head is the load of j's route through j."""
ONWARD, APART, ALLOWANCE, REVERSAL_GAIN = range(11 * ROWS, 15 * ROWS, ROWS)
"""Onward is 0 if j ends an open route, and apart is 1 if j is not in i's route.

The allowance is the most that an edit could gain by mending limits other than the capacity.
"""
I_J, J_I, BJ_I, I_AJ, BI_J, J_AI, BJ_AI, BI_AJ, AI_AJ, BI_BJ, BJ_AJ = range(
    15 * ROWS, 26 * ROWS, ROWS
)
"""Arcs, where BJ is the vertex before j, and AI the one after i. Two of a kind go either way."""
OPENS, CLOSES, SERVICE, DEPARTURE, DEADLINE = range(26 * ROWS, 31 * ROWS, ROWS)
BEFORE_DEPARTURE, AFTER_DEADLINE = range(31 * ROWS, 33 * ROWS, ROWS)
"""Times of j and its neighbours, for ``lateness.py``."""
BOUNDS = 33 * ROWS
LESS, MORE = 1 - 2.0**-18, 1 + 2.0**-18
"""Factors that cover all rounding."""
LOAD_ERROR = 2.0**-20
BARRED = 1e30


class Stage(Struct):
    around: Surroundings
    partners: Buffer[I32]
    count: int
    columns: Buffer[F32]
    leniency: float
    """Taken off every bound."""
    load_error: float
    """0 if every sum of loads is exact in single precision."""
    knows_time: bool
    """Whether ``lateness.py`` adds to the bounds."""
    spare_time: int
    """By so much a limit on length brings forward every deadline, where there are no windows."""
    knows_splits: float
    """1 if a piece of a route is as long backwards, or else 0."""

    def __init__(self, around: Surroundings, filters: bool) -> None:
        self.around, self.leniency = around, 0.0 if filters else BARRED / 2**10
        self.allocate(partners=ROWS + 1, columns=BOUNDS + KINDS * ROWS)
        self.columns.array[ONWARD : ONWARD + ROWS] = 1
        self.columns.array[ALLOWANCE : ALLOWANCE + ROWS] = self.leniency
        graph = around.ledger.solution.graph
        most = max(graph.capacity, int(graph.points.array["demand"].sum()))
        self.load_error = 0.0 if most < 2**21 else LOAD_ERROR
        limits = around.ledger.limits
        has_length = limits.max_length < NO_DEADLINE and not limits.has_windows
        self.knows_time = filters and (limits.has_windows or has_length)
        self.spare_time = NO_DEADLINE - limits.max_length if has_length else 0
        self.knows_splits = has_length and not (around.ledger.is_directed or graph.open_routes)


@inline
def look_at(stage: Stage, j: int, is_wanted: bool) -> None:
    is_served = stage.around.ledger.solution.route_of[j] != UNSERVED
    stage.partners[stage.count] = j
    stage.count += is_served & is_wanted
    stage.around.work += is_served


@inline
def _entry(graph: Graph, i: int, j: int) -> float:
    return entry_of(graph, i, j) * LESS


@inline
def stage_partners(stage: Stage, i: int, with_moves: bool) -> None:
    around, ledger, c = stage.around, stage.around.ledger, stage.columns
    s, graph, points = ledger.solution, ledger.solution.graph, ledger.solution.graph.points
    for n in range(stage.count):
        j = stage.partners[n]
        node, route = s.nodes[j], s.route_of[j]
        point, before, after = points[j], points[node.before], points[node.after]
        c[X + n], c[Y + n] = point.rough_x, point.rough_y
        c[BEFORE_X + n], c[BEFORE_Y + n] = before.rough_x, before.rough_y
        c[AFTER_X + n], c[AFTER_Y + n] = after.rough_x, after.rough_y
        c[EDGE_IN + n], c[EDGE_OUT + n] = single(node.edge_in), single(node.edge_out)
        c[LOAD + n] = single(weight_in(s, route))
        if with_moves:
            c[DEMAND + n], c[HEAD + n] = single(weight_of(s, j)), single(ledger.marks[j].load)
            c[APART + n] = single(route != s.route_of[i])
    if unlikely(ledger.is_directed | graph.open_routes):
        for n in range(stage.count):
            j = stage.partners[n]
            c[ONWARD + n] = s.nodes[j].after != DEPOT or not graph.open_routes
            c[REVERSAL_GAIN + n] = ledger.books[s.route_of[j]].reversal_gain * MORE
    if WITH_LIMITS and ledger.limits.go_beyond_capacity:
        for n in range(stage.count):
            j = stage.partners[n]
            gain = -with_the_rest_mended(ledger, around.prices, 0, 0, s.route_of[i], s.route_of[j])
            c[ALLOWANCE + n] = gain * MORE + stage.leniency
    if unlikely(graph.metric == MATRIX):
        _stage_entries(stage, i, with_moves)


@inline
def _stage_entries(stage: Stage, i: int, with_moves: bool) -> None:
    c, s = stage.columns, stage.around.ledger.solution
    graph, bi, ai = s.graph, s.nodes[i].before, s.nodes[i].after
    for n in range(stage.count):
        j = stage.partners[n]
        bj, aj = s.nodes[j].before, s.nodes[j].after
        c[I_J + n], c[J_I + n] = _entry(graph, i, j), _entry(graph, j, i)
        c[BJ_I + n], c[I_AJ + n] = _entry(graph, bj, i), _entry(graph, i, aj)
        if with_moves:
            c[BI_J + n], c[J_AI + n] = _entry(graph, bi, j), _entry(graph, j, ai)
            c[BJ_AI + n], c[BI_AJ + n] = _entry(graph, bj, ai), _entry(graph, bi, aj)
            c[AI_AJ + n] = min(_entry(graph, ai, aj), _entry(graph, aj, ai))
            c[BI_BJ + n] = min(_entry(graph, bi, bj), _entry(graph, bj, bi))
            c[BJ_AJ + n] = _entry(graph, bj, aj)


@inline
def _low(dx: Lanes, dy: Lanes, half: float) -> Lanes:
    return floors(roots(dx * dx + dy * dy) + half)


@inline
def measure(stage: Stage, i: int, at: int, with_moves: bool) -> None:
    """Fill the columns of arcs from those of coordinates. On open routes, arcs home cost 0."""
    c, s = stage.columns, stage.around.ledger.solution
    graph, half, point = s.graph, s.graph.half, s.graph.points[i]
    x, y, bj_x, bj_y = (
        load(c, X + at),
        load(c, Y + at),
        load(c, BEFORE_X + at),
        load(c, BEFORE_Y + at),
    )
    aj_x, aj_y, onward = load(c, AFTER_X + at), load(c, AFTER_Y + at), load(c, ONWARD + at)
    direct = _low(x - point.rough_x, y - point.rough_y, half)
    store(c, I_J + at, direct)
    store(c, J_I + at, direct)
    store(c, BJ_I + at, _low(bj_x - point.rough_x, bj_y - point.rough_y, half))
    store(c, I_AJ + at, _low(aj_x - point.rough_x, aj_y - point.rough_y, half) * onward)
    if with_moves:
        bi, ai = graph.points[s.nodes[i].before], graph.points[s.nodes[i].after]
        own = 0.0 if graph.open_routes and s.nodes[i].after == DEPOT else 1.0
        store(c, BI_J + at, _low(x - bi.rough_x, y - bi.rough_y, half))
        store(c, J_AI + at, _low(x - ai.rough_x, y - ai.rough_y, half) * own)
        store(c, BJ_AI + at, _low(bj_x - ai.rough_x, bj_y - ai.rough_y, half) * own)
        store(c, BI_AJ + at, _low(aj_x - bi.rough_x, aj_y - bi.rough_y, half) * onward)
        store(c, AI_AJ + at, _low(aj_x - ai.rough_x, aj_y - ai.rough_y, half) * onward * own)
        store(c, BI_BJ + at, _low(bj_x - bi.rough_x, bj_y - bi.rough_y, half))
        store(c, BJ_AJ + at, _low(bj_x - aj_x, bj_y - aj_y, half) * onward)


@inline
def rows_from(stage: Stage, at: int) -> int:
    """A bit for each staged partner of this block."""
    return (1 << min(stage.count - at, WIDTH)) - 1
