"""Search and repair as in the reference, but only moves whose bounds pass get an exact score."""

from filo2x.core.extended.bounds import above, move_bounds
from filo2x.core.extended.lateness import add_lateness
from filo2x.core.extended.ledger import energy, faults, is_elastic, may_open_route, settle
from filo2x.core.extended.limits import WITH_LIMITS, depends_on_order
from filo2x.core.extended.moves import (
    BEST_A,
    BEST_B,
    KINDS,
    REVERSAL,
    SWAP,
    A,
    B,
    Moves,
    apply_best,
    describe,
    offer,
    set_gap,
    set_path,
    set_tail,
)
from filo2x.core.extended.penalties import scaled
from filo2x.core.extended.stage import (
    BOUNDS,
    ROWS,
    Stage,
    look_at,
    rows_from,
    stage_partners,
)
from filo2x.core.extended.surroundings import Surroundings
from filo2x.core.machine.jit import inline, kernel
from filo2x.core.machine.lanes import WIDTH, lanes_below
from filo2x.core.machine.scalars import lowest_bit
from filo2x.core.machine.structs import I32, Buffer, Struct
from filo2x.core.model.costs import cost
from filo2x.core.model.solution import UNSERVED
from filo2x.core.support.customer_set import CustomerSet, add, empty
from filo2x_reference.extended.limits import NO_EXCESS, Faults
from filo2x_reference.extended.tuning import (
    BLOCK,
    MOST_PARTNERS,
    WINDOW,
)
from filo2x_reference.model.problem import DEPOT

_MOST_WOKEN = 8
"""No move wakes more customers than this."""


class Repair(Struct):
    around: Surroundings
    stage: Stage
    moves: Moves
    first_energy: float
    first_faults: Faults
    awake: Buffer[I32]
    """A queue, from ``head`` up to ``tail``."""
    head: int
    tail: int
    is_awake: Buffer[bool]
    disturbed: CustomerSet
    round: int
    """A route is stuck if its book has this number."""
    moves_made: int

    def __init__(self, around: Surroundings, filters: bool) -> None:
        self.around, self.stage, self.moves = around, Stage(around, filters), Moves(around)
        size = around.ledger.solution.graph.size
        self.disturbed = CustomerSet(size)
        self.reserve(awake=size + 2 * around.tuning.most_moves * _MOST_WOKEN + 1, is_awake=size)


@inline
def begin(r: Repair) -> None:
    ledger = r.around.ledger
    for n in range(r.head, r.tail):
        r.is_awake[r.awake[n]] = False
    empty(r.disturbed)
    r.head = r.tail = r.moves_made = 0
    r.first_energy, r.round = energy(ledger), r.round + 1
    r.first_faults = faults(ledger)


@inline
def wake(r: Repair, i: int) -> None:
    if i != DEPOT:
        add(r.disturbed, i)
        r.around.ledger.books[r.around.ledger.solution.route_of[i]].stuck = 0
        r.awake[r.tail] = i
        r.tail += not r.is_awake[i]
        r.is_awake[i] = True


@kernel
def _wake_cuts(r: Repair) -> None:
    """Wake what the best move, just made, returns in the reference."""
    strings = r.moves.strings
    for n in (BEST_A, BEST_B):
        for i in (strings[n].left, strings[n].first, strings[n].last, strings[n].right):
            wake(r, i)


@kernel
def _offer_pairs(r: Repair, i: int, count: int, passing: int, barred: int) -> None:
    """The moves of i with so many neighbours and passing ends, but none in the barred route."""
    stage, t, neighbors = r.stage, r.moves, r.around.neighbors
    node, row, stage.count = r.around.ledger.solution.nodes[i], i * neighbors.width, 0
    route_of = r.around.ledger.solution.route_of
    for at in range(row, row + min(count, neighbors.width)):
        j = neighbors.table[at]
        look_at(stage, j, (j != node.before) & (j != node.after) & (route_of[j] != barred))
    for n in range(passing):
        j = r.around.ranked[n].second
        is_apart = (j != node.before) & (j != node.after) & (j != i)
        look_at(stage, j, is_apart & (route_of[j] != barred))
    stage_partners(stage, i, True)
    for start in range(0, stage.count, WIDTH):
        bits = lanes_below(move_bounds(stage, i, start), _bar(t)) & rows_from(stage, start)
        if WITH_LIMITS and stage.knows_time and bits:
            bits &= lanes_below(add_lateness(stage, i, start), _bar(t))
        while bits:
            n = start + lowest_bit(bits)
            bits &= bits - 1
            for kind in range(KINDS):
                if stage.columns[BOUNDS + kind * ROWS + n] < _bar(t):
                    describe(t, kind, i, stage.partners[n])
                    offer(t)


@inline
def _bar(t: Moves) -> float:
    return min(above(t.best_score), 0.0)


@inline
def _offer_own_moves(r: Repair, i: int) -> None:
    s, neighbors, count = r.around.ledger.solution, r.around.neighbors, 0
    reach = r.around.tuning.reach * max(s.nodes[i].edge_in, s.nodes[i].edge_out)
    most, row = min(MOST_PARTNERS, neighbors.width), i * neighbors.width
    while count < most and cost(s.graph, i, neighbors.table[row + count]) < reach:
        count += BLOCK
    route, t = s.routes[s.route_of[i]], r.moves
    if r.around.ledger.is_directed and i in (route.first, route.last):
        t.form = REVERSAL
        set_path(s, t.strings[A], route.first, route.last)
        set_gap(t.strings[B], DEPOT, DEPOT)
        offer(t)
    if count > 0:
        _offer_pairs(r, i, count, 0, UNSERVED)


@kernel
def _offer_reliefs(r: Repair, customer: int) -> None:
    around, t, s = r.around, r.moves, r.around.ledger.solution
    i = customer
    for _ in range(min(around.ledger.marks[i].stops - 1, WINDOW // 2)):
        i = s.nodes[i].before
    route = s.route_of[i]
    barred = UNSERVED if depends_on_order(around.ledger.books[route].excess) else route
    for _ in range(WINDOW):
        _offer_pairs(r, i, BLOCK, around.passing_ends, barred)
        if may_open_route(around.ledger):
            t.form = SWAP
            set_gap(t.strings[B], DEPOT, DEPOT)
            set_path(s, t.strings[A], i, i)
            offer(t)
            set_tail(s, t.strings[A], i)
            offer(t)
        i = s.nodes[i].after
        if i == DEPOT:
            break


@inline
def _find_move(r: Repair) -> bool:
    t = r.moves
    t.best_score = 0.0
    while r.head < r.tail and r.moves_made < r.around.tuning.most_moves:
        i = r.awake[r.head]
        r.head, r.is_awake[i] = r.head + 1, False
        _offer_own_moves(r, i)
        if t.best_score < 0:
            return True
    return False


@inline
def _find_relief(r: Repair) -> bool:
    ledger, t = r.around.ledger, r.moves
    if ledger.excess != NO_EXCESS:
        for n in range(r.disturbed.count):
            book = ledger.books[ledger.solution.route_of[r.disturbed.members[n]]]
            if book.excess != NO_EXCESS and book.stuck != r.round:
                _offer_reliefs(r, r.disturbed.members[n])
                if t.best_score < 0:
                    return True
                book.stuck = r.round
    return False


@inline
def _descend(r: Repair) -> bool:
    ledger = r.around.ledger
    while True:
        if not _find_move(r) and (is_elastic(ledger) or not _find_relief(r)):
            return True
        if r.moves_made == 2 * r.around.tuning.most_moves or not apply_best(r.moves, 0):
            return False
        r.moves_made += 1
        settle(ledger)
        _wake_cuts(r)
        if energy(ledger) == r.first_energy and faults(ledger) == r.first_faults:
            return False


@kernel
def repair(r: Repair, ceiling: float) -> bool:
    around, ledger = r.around, r.around.ledger
    for _ in range(1 + around.tuning.rounds):
        if not _descend(r):
            return False
        now, first, is_cheap = faults(ledger), r.first_faults, energy(ledger) < ceiling
        if now.excess <= first.excess:
            return is_cheap if now == first else now < first
        if not is_cheap and now.surplus >= first.surplus:
            return False
        around.prices = scaled(around.prices, 3.0)
        r.round += 1
    return False
