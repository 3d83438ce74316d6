"""How an attempt begins. Positions are scored from the least bound up, as long as one can win."""

import math

from filo2x.core.extended.bounds import above, insertion_bounds
from filo2x.core.extended.lateness import insertion_lateness
from filo2x.core.extended.ledger import may_open_route, settle
from filo2x.core.extended.limits import WITH_LIMITS, WITH_WINDOWS
from filo2x.core.extended.penalties import insertion_score
from filo2x.core.extended.repair import Repair, wake
from filo2x.core.extended.ruins import choose_ruin
from filo2x.core.extended.stage import (
    BARRED,
    BOUNDS,
    EDGE_IN,
    EDGE_OUT,
    ROWS,
    look_at,
    rows_from,
    stage_partners,
)
from filo2x.core.extended.tail_exchange import exchange_tails
from filo2x.core.machine.jit import inline, kernel
from filo2x.core.machine.lanes import WIDTH, lanes_below, least_lane, lesser, load, spread, store
from filo2x.core.machine.scalars import lowest_bit, prefetch
from filo2x.core.machine.structs import I32, Buffer, Struct
from filo2x.core.model.costs import cost
from filo2x.core.model.solution import UNSERVED, Step, insert, remove
from filo2x.core.shaking.recreate import order_customers
from filo2x.core.shaking.rule_calls import order_by_rule
from filo2x.core.support.customer_set import CustomerSet, empty
from filo2x.core.support.randomness import below, coin
from filo2x.core.support.sorting import Keyed
from filo2x_reference.extended.tuning import BLOCK, MOST_ANCHORS, MOST_GAPS
from filo2x_reference.model.problem import DEPOT


class Shaking(Struct):
    repair: Repair
    chosen: CustomerSet
    waiting: Buffer[I32]
    """The removed customers, in the order of their insertion."""
    keyed: Buffer[Keyed]
    had: Buffer[Step]
    """Where each removed customer was."""
    gaps: Buffer[I32]
    score: float
    left: int
    right: int
    """With ``score`` and ``left``, the best position so far."""

    def __init__(self, repair: Repair) -> None:
        self.repair, size = repair, repair.around.ledger.solution.graph.size
        self.chosen = repair.around.rules.user_view.chosen
        self.reserve(waiting=size, keyed=size, had=size, gaps=MOST_GAPS)


@kernel
def _consider(shaking: Shaking, customer: int, left: int, right: int) -> None:
    around = shaking.repair.around
    score = insertion_score(around.ledger, around.prices, customer, left, right)
    label = around.ledger.solution.graph.label
    if score < shaking.score or (
        score == shaking.score
        and (label[left], label[right]) < (label[shaking.left], label[shaking.right])
    ):
        shaking.score, shaking.left, shaking.right = score, left, right


@inline
def _consider_below(shaking: Shaking, customer: int, bar: float) -> None:
    stage, nodes = shaking.repair.stage, shaking.repair.around.ledger.solution.nodes
    bits = 0
    for start in range(0, stage.count, WIDTH):
        for side in range(2):
            found = lanes_below(load(stage.columns, BOUNDS + side * ROWS + start), bar)
            bits |= (found & rows_from(stage, start)) << (side * ROWS + start)
    while bits:
        at = lowest_bit(bits)
        bits &= bits - 1
        stage.columns[BOUNDS + at] = math.inf
        j = stage.partners[at if at < ROWS else at - ROWS]
        left, right = (nodes[j].before, j) if at < ROWS else (j, nodes[j].after)
        if (left != shaking.left) | (right != shaking.right):
            _consider(shaking, customer, left, right)


@inline
def _consider_staged(shaking: Shaking, customer: int) -> None:
    stage, least = shaking.repair.stage, spread(BARRED)
    stage_partners(stage, customer, False)
    store(stage.columns, EDGE_IN + stage.count, spread(-BARRED))  # the rows after the last
    store(stage.columns, EDGE_OUT + stage.count, spread(-BARRED))
    for start in range(0, stage.count, WIDTH):
        before, after = insertion_bounds(stage, customer, start)
        if WITH_LIMITS and stage.knows_time:
            late_before, late_after = insertion_lateness(stage, customer, start)
            before, after = before + late_before, after + late_after
        store(stage.columns, BOUNDS + start, before)
        store(stage.columns, BOUNDS + ROWS + start, after)
        least = lesser(least, lesser(before, after))
    first = least_lane(least)
    _consider_below(shaking, customer, above(min(first, shaking.score)))
    if first < shaking.score:
        _consider_below(shaking, customer, above(shaking.score))


@kernel
def _find_position(shaking: Shaking, customer: int) -> None:
    around, stage = shaking.repair.around, shaking.repair.stage
    graph, table = around.ledger.solution.graph, around.neighbors.table
    row, most = customer * around.neighbors.width, min(MOST_ANCHORS, around.neighbors.width)
    shaking.score, shaking.left, shaking.right, stage.count = math.inf, DEPOT, DEPOT, 0
    if may_open_route(around.ledger):
        _consider(shaking, customer, DEPOT, DEPOT)
    for n in range(around.passing_ends):
        look_at(stage, around.ranked[n].second, True)
    for start in range(0, most, BLOCK):
        reach = around.tuning.insertion_reach * shaking.score
        if start > 0 and cost(graph, customer, table[row + start]) >= reach:
            break
        for at in range(row + start, row + min(start + BLOCK, most)):
            look_at(stage, table[at], True)
        _consider_staged(shaking, customer)
        stage.count = 0


@inline
def _draw_position(shaking: Shaking, customer: int) -> bool:
    around, s = shaking.repair.around, shaking.repair.around.ledger.solution
    rank, width = below(around.rng, BLOCK), around.neighbors.width
    j = around.neighbors.table[customer * width + rank] if rank < width else DEPOT
    if s.route_of[j] == UNSERVED:
        shaking.left = shaking.right = DEPOT
        return may_open_route(around.ledger)
    shaking.left, shaking.right = (
        (s.nodes[j].before, j) if coin(around.rng) else (j, s.nodes[j].after)
    )
    return True


@kernel
def ruin_and_recreate(shaking: Shaking, seed: int, at_random: bool) -> None:
    r, waiting, ledger = shaking.repair, shaking.waiting, shaking.repair.around.ledger
    choose_ruin(r.around, seed, shaking.chosen)
    s, count = ledger.solution, shaking.chosen.count
    neighbors, rng = r.around.neighbors, r.around.rng
    for n in range(count):
        had, i = shaking.had[n], shaking.chosen.members[n]
        had.customer, had.left, had.right = i, s.nodes[i].before, s.nodes[i].after
        waiting[n] = i
        prefetch(neighbors.table, i * neighbors.width)
    if r.around.rules.order:
        order_by_rule(r.around.rules, waiting, shaking.keyed)
    else:
        order_customers(s.graph, waiting, shaking.keyed, count, below(rng, 4), rng)
    empty(shaking.chosen)
    for n in range(count):
        remove(s, shaking.had[n].customer)
    if WITH_WINDOWS and ledger.limits.has_windows:
        exchange_tails(r, shaking.had, count, shaking.gaps)
    for n in range(count):
        if WITH_LIMITS and ledger.limits.go_beyond_capacity:
            settle(ledger)
        if not (at_random and _draw_position(shaking, waiting[n])):
            _find_position(shaking, waiting[n])
        insert(s, waiting[n], shaking.left, shaking.right)
    for n in range(count):
        had = shaking.had[n]
        left, right = s.nodes[had.customer].before, s.nodes[had.customer].after
        is_turned = (right, left) == (had.left, had.right) and not ledger.has_direction
        if (left, right) != (had.left, had.right) and not is_turned:
            for i in (had.customer, had.left, had.right, left, right):
                wake(r, i)
