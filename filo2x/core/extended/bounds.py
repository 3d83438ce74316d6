"""Lower bounds on scores, for eight partners at a time. This has no twin in the reference.

Every bound errs on the low side, so only a move whose bound beats the best so far needs an exact
score. They know the cost and the load, and ``lateness.py`` adds
to them. For every other limit they assume the best: that the edit
mends all the excess of its routes.
"""

from filo2x.core.extended.ledger import is_elastic
from filo2x.core.extended.limits import WITH_WINDOWS
from filo2x.core.extended.moves import (
    I_AFTER_J,
    I_BEFORE_J,
    I_FOR_J,
    J_AFTER_I,
    J_BEFORE_I,
    JOIN_PREDECESSORS,
    JOIN_SUCCESSORS,
    TAILS_I_TO_J,
    TAILS_J_TO_I,
)
from filo2x.core.extended.stage import (
    AI_AJ,
    ALLOWANCE,
    APART,
    BARRED,
    BI_AJ,
    BI_BJ,
    BI_J,
    BJ_AI,
    BJ_AJ,
    BJ_I,
    BOUNDS,
    DEMAND,
    EDGE_IN,
    EDGE_OUT,
    HEAD,
    I_AJ,
    I_J,
    J_AI,
    J_I,
    LESS,
    LOAD,
    LOAD_ERROR,
    MORE,
    REVERSAL_GAIN,
    ROWS,
    Stage,
    measure,
)
from filo2x.core.machine.jit import inline
from filo2x.core.machine.lanes import Lanes, greater, lesser, load, spread, store
from filo2x.core.machine.structs import F32, Buffer
from filo2x.core.model.costs import MATRIX, cost
from filo2x.core.model.solution import weight_in, weight_of


@inline
def above(score: float) -> float:
    """A bound that is not below this cannot equal or beat the score."""
    return score + abs(score) * 2.0**-20 + 1e-30


@inline
def _split(one: Lanes, total: Lanes, capacity: Lanes, squares: bool) -> Lanes:
    """The excess load of two routes that share the total, when the first has so much."""
    own, other = greater(one - capacity, spread(0.0)), greater(total - one - capacity, spread(0.0))
    return own * own + other * other if squares else own + other


@inline
def insertion_bounds(stage: Stage, i: int, at: int) -> tuple[Lanes, Lanes]:
    """For putting i before each partner, and after it."""
    around, c, graph = stage.around, stage.columns, stage.around.ledger.solution.graph
    if graph.metric != MATRIX:
        measure(stage, i, at, False)
    demand, now = float(weight_of(around.ledger.solution, i)), load(c, LOAD + at)
    above_now = (now + demand) * (1 - LOAD_ERROR) - graph.capacity * (1 + LOAD_ERROR)
    more = lesser(greater(above_now, spread(0.0)), spread(demand))
    if is_elastic(around.ledger):
        more = more * (above_now + above_now - more)
    price = more * (around.prices.load * LESS) - load(c, ALLOWANCE + at)
    before = load(c, BJ_I + at) + load(c, I_J + at) - load(c, EDGE_IN + at)
    after = load(c, J_I + at) + load(c, I_AJ + at) - load(c, EDGE_OUT + at)
    return before + price, after + price


@inline
def _keep(c: Buffer[F32], kind: int, at: int, bound: Lanes, least: Lanes) -> Lanes:
    store(c, BOUNDS + kind * ROWS + at, bound)
    return lesser(bound, least)


@inline
def move_bounds(stage: Stage, i: int, at: int) -> Lanes:
    """Fill the columns of bounds, one for each kind of move, and return the least of each row."""
    around, ledger, c = stage.around, stage.around.ledger, stage.columns
    s, graph = ledger.solution, ledger.solution.graph
    if graph.metric != MATRIX:
        measure(stage, i, at, True)
    node, book = s.nodes[i], ledger.books[s.route_of[i]]
    own, demand = float(weight_in(s, s.route_of[i])), float(weight_of(s, i))
    head_i, in_i, out_i = float(ledger.marks[i].load), float(node.edge_in), float(node.edge_out)
    other, weight, head = load(c, LOAD + at), load(c, DEMAND + at), load(c, HEAD + at)
    apart, total = load(c, APART + at), load(c, LOAD + at) + own
    error = (total + float(graph.capacity)) * stage.load_error
    roomy, squares = error + float(graph.capacity), is_elastic(ledger)
    paid = _split(other, total, spread(float(graph.capacity)) - error, squares)
    price = apart * (around.prices.load * LESS)
    allowed = load(c, ALLOWANCE + at) + paid * apart * (around.prices.load * MORE)
    i_j, j_i, bj_i, i_aj = (
        load(c, I_J + at),
        load(c, J_I + at),
        load(c, BJ_I + at),
        load(c, I_AJ + at),
    )
    bi_j, j_ai, in_j, out_j = (
        load(c, BI_J + at),
        load(c, J_AI + at),
        load(c, EDGE_IN + at),
        load(c, EDGE_OUT + at),
    )

    # i before j and after it, then j before i and after it
    closing = cost(graph, node.before, node.after) - node.edge_in - node.edge_out
    fee = _split(other + demand, total, roomy, squares) * price - allowed
    least = _keep(c, I_BEFORE_J, at, bj_i + i_j - in_j + float(closing) + fee, spread(BARRED))
    least = _keep(c, I_AFTER_J, at, j_i + i_aj - out_j + float(closing) + fee, least)
    gap = load(c, BJ_AJ + at) - in_j - out_j
    fee = _split(other - weight, total, roomy, squares) * price - allowed
    least = _keep(c, J_BEFORE_I, at, bi_j + j_i + gap - in_i + fee, least)
    least = _keep(c, J_AFTER_I, at, i_j + j_ai + gap - out_i + fee, least)

    # The swap, and tails both ways
    crossing = (spread(1.0) - apart) * BARRED - allowed
    fee = _split(other - weight + demand, total, roomy, squares) * price + crossing
    delta = bj_i + i_aj + bi_j + j_ai - in_j - out_j - (in_i + out_i)
    least = _keep(c, I_FOR_J, at, delta + fee, least)
    fee = _split(head - weight + (own - head_i), total, roomy, squares) * price + crossing
    least = _keep(c, TAILS_I_TO_J, at, i_j + load(c, BJ_AI + at) - in_j - out_i + fee, least)
    fee = _split(head + (own - head_i + demand), total, roomy, squares) * price + crossing
    least = _keep(c, TAILS_J_TO_I, at, j_i + load(c, BI_AJ + at) - out_j - in_i + fee, least)

    # Splits, and in one route 2-opt
    has_no_splits = graph.open_routes
    if WITH_WINDOWS:
        has_no_splits |= ledger.limits.has_windows
    turning = apart * (spread(BARRED * has_no_splits) - load(c, REVERSAL_GAIN + at))
    turning = turning - book.reversal_gain * MORE - allowed
    fee, direct = _split(head + head_i, total, roomy, squares) * price + turning, lesser(i_j, j_i)
    least = _keep(c, JOIN_SUCCESSORS, at, direct + load(c, AI_AJ + at) - out_j - out_i + fee, least)
    fee = _split(head - weight + (head_i - demand), total, roomy, squares) * price + turning
    return _keep(c, JOIN_PREDECESSORS, at, direct + load(c, BI_BJ + at) - in_j - in_i + fee, least)
