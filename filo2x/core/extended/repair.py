"""Search and repair as in the reference, but only moves whose bounds pass get an exact score."""

from filo2x.core.extended.bounds import above, move_bounds
from filo2x.core.extended.ledger import may_open_route, settle, surplus
from filo2x.core.extended.stage import (
    BOUNDS,
    KINDS,
    ROWS,
    Stage,
    look_at,
    rows_from,
    stage_partners,
)
from filo2x.core.extended.surroundings import Surroundings, repair_cost
from filo2x.core.extended.swap_star import Stars, offer_stars
from filo2x.core.extended.trades import (
    A_PLACE,
    B_PLACE,
    BEST_A,
    BEST_B,
    REVERSAL,
    SWAP,
    SWAP_STAR,
    A,
    B,
    Trades,
    apply_best,
    describe,
    offer,
    set_gap,
    set_path,
    set_tail,
)
from filo2x.core.machine.jit import inline, kernel
from filo2x.core.machine.lanes import WIDTH, lanes_below
from filo2x.core.machine.scalars import lowest_bit
from filo2x.core.machine.structs import I32, Buffer, Struct
from filo2x.core.model.costs import cost
from filo2x.core.model.solution import UNSERVED
from filo2x.core.support.customer_set import CustomerSet, add, empty
from filo2x_reference.extended.tuning import (
    BLOCK,
    MOST_PARTNERS,
    WINDOW,
)
from filo2x_reference.model.problem import DEPOT


class Repair(Struct):
    around: Surroundings
    stage: Stage
    trades: Trades
    stars: Stars
    first_cost: int
    first_overlength: int
    first_surplus: int
    awake: Buffer[I32]
    """A queue, from ``head`` up to ``tail``."""
    head: int
    tail: int
    is_awake: Buffer[bool]
    disturbed: CustomerSet
    round: int
    """A route is stuck if its book has this number."""
    moves: int
    may_give_up: bool

    def __init__(self, around: Surroundings, filters: bool) -> None:
        self.around, self.stage, self.trades = around, Stage(around, filters), Trades(around)
        self.stars, size = Stars(self.trades), around.ledger.solution.graph.size
        self.disturbed = CustomerSet(size)
        self.reserve(awake=size + 24 * around.tuning.most_moves + 1, is_awake=size)


@inline
def begin(r: Repair) -> None:
    ledger = r.around.ledger
    for n in range(r.head, r.tail):
        r.is_awake[r.awake[n]] = False
    empty(r.disturbed)
    r.head = r.tail = r.moves = 0
    r.first_cost, r.round = ledger.solution.cost, r.round + 1
    r.first_overlength, r.first_surplus = ledger.overlength, surplus(ledger)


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
    strings = r.trades.strings
    if r.trades.best_form == SWAP_STAR:
        wake(r, strings[BEST_A].first)
        wake(r, strings[BEST_B].first)
        for n in (BEST_A, BEST_B, A_PLACE, B_PLACE):
            wake(r, strings[n].left)
            wake(r, strings[n].right)
    else:
        for n in (BEST_A, BEST_B):
            for i in (strings[n].left, strings[n].first, strings[n].last, strings[n].right):
                wake(r, i)


@kernel
def _offer_pairs(r: Repair, i: int, count: int, passers: int, barred: int) -> None:
    """The moves of i with so many neighbours and passers, but for those in the barred route."""
    stage, t, neighbors = r.stage, r.trades, r.around.neighbors
    node, row, stage.count = r.around.ledger.solution.nodes[i], i * neighbors.width, 0
    route_of = r.around.ledger.solution.route_of
    for at in range(row, row + min(count, neighbors.width)):
        j = neighbors.table[at]
        look_at(stage, j, (j != node.before) & (j != node.after) & (route_of[j] != barred))
    for n in range(passers):
        j = r.around.ranked[n].second
        is_apart = (j != node.before) & (j != node.after) & (j != i)
        look_at(stage, j, is_apart & (route_of[j] != barred))
    stage_partners(stage, i, True)
    for start in range(0, stage.count, WIDTH):
        bits = lanes_below(move_bounds(stage, i, start), _bar(t)) & rows_from(stage, start)
        while bits:
            n = start + lowest_bit(bits)
            bits &= bits - 1
            for kind in range(KINDS):
                if stage.columns[BOUNDS + kind * ROWS + n] < _bar(t):
                    describe(t, kind, i, stage.partners[n])
                    offer(t)


@inline
def _bar(t: Trades) -> float:
    return min(above(t.best_score), 0.0)


@inline
def _offer_own_moves(r: Repair, i: int) -> None:
    s, neighbors, count = r.around.ledger.solution, r.around.neighbors, 0
    reach = r.around.tuning.reach * max(s.nodes[i].edge_in, s.nodes[i].edge_out)
    most, row = min(MOST_PARTNERS, neighbors.width), i * neighbors.width
    while count < most and cost(s.graph, i, neighbors.table[row + count]) < reach:
        count += BLOCK
    route, t = s.routes[s.route_of[i]], r.trades
    if r.around.ledger.is_directed and i in (route.first, route.last):
        t.form = REVERSAL
        set_path(s, t.strings[A], route.first, route.last)
        set_gap(t.strings[B], DEPOT, DEPOT)
        offer(t)
    if count > 0:
        _offer_pairs(r, i, count, 0, UNSERVED)


@kernel
def _offer_reliefs(r: Repair, customer: int) -> None:
    around, t, s = r.around, r.trades, r.around.ledger.solution
    i = customer
    for _ in range(min(around.ledger.marks[i].stops - 1, WINDOW // 2)):
        i = s.nodes[i].before
    first, barred = i, UNSERVED if around.ledger.books[s.route_of[i]].overlength else s.route_of[i]
    for _ in range(WINDOW):
        _offer_pairs(r, i, BLOCK, around.passers, barred)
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
    if t.best_score == 0:
        offer_stars(r.stars, first)


@inline
def _find_move(r: Repair) -> bool:
    t = r.trades
    t.best_score = 0.0
    while r.head < r.tail and r.moves < r.around.tuning.most_moves:
        i = r.awake[r.head]
        r.head, r.is_awake[i] = r.head + 1, False
        _offer_own_moves(r, i)
        if t.best_score < 0:
            return True
    return False


@inline
def _find_relief(r: Repair) -> bool:
    ledger, t = r.around.ledger, r.trades
    if ledger.overload + ledger.overlength > 0:
        for n in range(r.disturbed.count):
            book = ledger.books[ledger.solution.route_of[r.disturbed.members[n]]]
            if book.overload + book.overlength > 0 and book.stuck != r.round:
                _offer_reliefs(r, r.disturbed.members[n])
                if t.best_score < 0:
                    return True
                book.stuck = r.round
    return False


@inline
def _is_hopeless(r: Repair, ceiling: float) -> bool:
    around, ledger = r.around, r.around.ledger
    if not r.may_give_up or r.first_overlength > 0 or surplus(ledger) < r.first_surplus:
        return False
    expected = ledger.solution.cost + repair_cost(around, ledger.overload, ledger.overlength)
    return expected > ceiling + around.tuning.margin * around.edge


@inline
def _descend(r: Repair, ceiling: float) -> bool:
    ledger = r.around.ledger
    while True:
        if not _find_move(r):
            if _is_hopeless(r, ceiling):
                return False
            if not _find_relief(r):
                return True
        if r.moves == 2 * r.around.tuning.most_moves or not apply_best(r.trades):
            return False
        r.moves += 1
        settle(ledger)
        _wake_cuts(r)
        has_same_faults = (ledger.overlength, surplus(ledger)) == (
            r.first_overlength,
            r.first_surplus,
        )
        if ledger.solution.cost == r.first_cost and has_same_faults and ledger.overload == 0:
            return False


@kernel
def repair(r: Repair, ceiling: float) -> bool:
    around, ledger = r.around, r.around.ledger
    for _ in range(1 + around.tuning.rounds):
        if not _descend(r, ceiling):
            return False
        is_cheap = float(ledger.solution.cost) < ceiling
        if ledger.overload == 0 and ledger.overlength <= r.first_overlength:
            faults, first = (
                (ledger.overlength, surplus(ledger)),
                (r.first_overlength, r.first_surplus),
            )
            return faults < first or (faults == first and is_cheap)
        if not is_cheap and surplus(ledger) >= r.first_surplus:
            return False
        around.load_price, around.length_price = 3.0 * around.load_price, 3.0 * around.length_price
        r.round += 1
    return False
