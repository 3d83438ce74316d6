"""Getting rid of routes. Loads and clocks turn most places down before any pieces are joined."""

from filo2x.core.assembly.search import Search
from filo2x.core.extended.ledger import Ledger, settle, undo_to
from filo2x.core.extended.moves import set_gap, set_path
from filo2x.core.extended.pieces import String, inserting, replacing
from filo2x.core.extended.ruins import add_string_through
from filo2x.core.machine.atomics import acquire
from filo2x.core.machine.jit import entry, inline, kernel
from filo2x.core.machine.structs import I32, Buffer, Struct
from filo2x.core.machine.system import System, now
from filo2x.core.model.best import Best, catch_up, commit
from filo2x.core.model.changes import copy_words
from filo2x.core.model.costs import cost, is_better
from filo2x.core.model.neighbors import Neighbors
from filo2x.core.model.solution import UNSERVED, Solution, insert, remove, room_in
from filo2x.core.model.tours import load_routes
from filo2x.core.shaking.recreate import order_customers
from filo2x.core.support.customer_set import CustomerSet, empty
from filo2x.core.support.randomness import Random, below, coin, start_stream
from filo2x.core.support.sorting import Keyed
from filo2x_reference.extended.fleet import most_iterations, routes_to_stop_at
from filo2x_reference.extended.limits import NO_EXCESS
from filo2x_reference.extended.tuning import (
    BLOCK,
    LONG_ROUTE,
    MOST_ANCHORS,
    REMOVAL_ANCHORS,
    REMOVAL_PATIENCE,
    TUNING,
)
from filo2x_reference.model.problem import DEPOT, Routes
from filo2x_reference.support.randomness import FLEET

_LARGEST_RUIN, _LONGEST_STRING = TUNING.largest_ruin, TUNING.longest_string
_REACH = TUNING.insertion_reach
_NO_FIT = 1 << 62


class Removal(Struct):
    ledger: Ledger
    best: Best
    neighbors: Neighbors
    rng: Random
    system: System
    stop: Buffer[int]
    absent: Buffer[I32]
    absent_count: int
    absences: Buffer[int]
    chosen: CustomerSet
    waiting: Buffer[I32]
    keyed: Buffer[Keyed]
    anywhere: Buffer[I32]
    strings: Buffer[String]
    detour: int
    left: int
    right: int
    """With ``detour`` and ``left``, the cheapest fit so far."""

    def __init__(self, search: Search, routes: Routes) -> None:
        solution, size = Solution(search.graph, search.parameters.max_actions), search.graph.size
        load_routes(solution, routes)
        self.best, self.ledger = Best(solution), Ledger(solution, search.problem)
        self.neighbors, self.chosen = search.neighbors, CustomerSet(size)
        self.rng, self.system, self.stop = Random(), System(), search.stop
        self.reserve(absent=size, absences=size, waiting=size, keyed=size)
        self.allocate(anywhere=BLOCK, strings=2)


def remove_routes(search: Search, routes: Routes, seconds: float) -> Routes:
    r, iterations = Removal(search, routes), most_iterations(search.parameters, seconds)
    run_removal(r, search.parameters.seed, routes_to_stop_at(search.problem), iterations, seconds)
    return r.best.routes()


@inline
def _keep(r: Removal) -> None:
    settle(r.ledger)
    commit(r.best)
    r.ledger.settled = 0


@inline
def _consider_joining(r: Removal, left: int, right: int) -> None:
    graph, whole, gap = r.ledger.solution.graph, r.strings[0], r.strings[1]
    set_gap(gap, left, right)
    detour = cost(graph, left, whole.first) + cost(graph, whole.last, right)
    detour -= cost(graph, left, right)
    if is_better(graph, detour, left, right, r.detour, r.left, r.right) and (
        not r.ledger.limits.go_beyond_capacity
        or replacing(r.ledger.pieces, gap, whole, False) == NO_EXCESS
    ):
        r.detour, r.left, r.right = detour, left, right


@kernel
def _find_join(r: Removal, lightest: int) -> bool:
    s = r.ledger.solution
    set_path(s, r.strings[0], s.routes[lightest].first, s.routes[lightest].last)
    r.detour, r.left, r.right = _NO_FIT, DEPOT, DEPOT
    for number in range(1, s.route_count + s.spare_count + 1):
        other = s.routes[number]
        if number != lightest and other.size > 0 and other.load <= room_in(s, lightest):
            _consider_joining(r, DEPOT, other.first)
            _consider_joining(r, other.last, DEPOT)
    return r.detour < _NO_FIT


@kernel
def _empty_the_lightest(r: Removal, may_join: bool) -> None:
    """If it joins another route whole, no one is absent."""
    s, lightest, least = r.ledger.solution, UNSERVED, (_NO_FIT, 0)
    for number in range(1, s.route_count + s.spare_count + 1):
        key = s.routes[number].load, s.graph.label[s.routes[number].first]
        if s.routes[number].size > 0 and key < least:
            lightest, least = number, key
    route = s.routes[lightest]
    joins = may_join and route.size > LONG_ROUTE and _find_join(r, lightest)
    while route.size > 0:
        r.absent[r.absent_count] = route.first
        r.absent_count += 1
        remove(s, route.first)
    if joins:
        for n in range(r.absent_count):
            insert(s, r.absent[n], r.absent[n - 1] if n > 0 else r.left, r.right)
        r.absent_count = 0
    _keep(r)


@inline
def _consider(r: Removal, customer: int, left: int, right: int, edge: int) -> None:
    limits, graph, clocks = r.ledger.limits, r.ledger.solution.graph, r.ledger.limits.clocks
    if limits.has_windows:
        own, departure = clocks[customer], clocks[left].departure
        if (
            departure > own.closes
            or max(departure, own.opens) + own.service > clocks[right].deadline
        ):
            return
    detour = cost(graph, left, customer) + cost(graph, customer, right) - edge
    if is_better(graph, detour, left, right, r.detour, r.left, r.right) and (
        not limits.go_beyond_capacity
        or inserting(r.ledger.pieces, customer, left, right) == NO_EXCESS
    ):
        r.detour, r.left, r.right = detour, left, right


@kernel
def _find_fit(r: Removal, customer: int, anchors: Buffer[I32], row: int, count: int) -> bool:
    s = r.ledger.solution
    most = s.graph.capacity - s.graph.points[customer].demand
    r.detour, r.left, r.right = _NO_FIT, DEPOT, DEPOT
    for rank in range(count):
        j = anchors[row + rank]
        if rank % BLOCK == 0 and cost(s.graph, customer, j) >= _REACH * r.detour:
            break
        if s.routes[s.route_of[j]].load <= most:
            _consider(r, customer, s.nodes[j].before, j, s.nodes[j].edge_in)
            _consider(r, customer, j, s.nodes[j].after, s.nodes[j].edge_out)
    return r.detour < _NO_FIT


@inline
def _ruin(r: Removal) -> int:
    """Leave the absent and then the removed in ``waiting``, and count them."""
    s, neighbors, chosen = r.ledger.solution, r.neighbors, r.chosen
    row = r.absent[below(r.rng, r.absent_count)] * neighbors.width
    if coin(r.rng):
        rank = below(r.rng, min(MOST_ANCHORS, neighbors.width))
        row = neighbors.table[row + rank] * neighbors.width
    count = 2 + below(r.rng, _LARGEST_RUIN - 1)
    s.visit += 1
    s.routes[UNSERVED].seen = s.visit
    for at in range(row, row + min(MOST_ANCHORS, neighbors.width)):
        if chosen.count >= count:
            break
        most = min(_LONGEST_STRING, count - chosen.count)
        add_string_through(r.ledger, chosen, neighbors.table[at], most, r.rng)
    copy_words(r.absent, 0, r.waiting, 0, r.absent_count)
    copy_words(chosen.members, 0, r.waiting, r.absent_count, chosen.count)
    for n in range(chosen.count):
        remove(s, chosen.members[n])
    count = r.absent_count + chosen.count
    empty(chosen)
    return count


@inline
def _make_room(r: Removal) -> int:
    """Leave those that fit nowhere in ``waiting``, and count them."""
    s, count, left_out = r.ledger.solution, _ruin(r), 0
    table, width = r.neighbors.table, r.neighbors.width
    order_customers(s.graph, r.waiting, r.keyed, count, below(r.rng, 4), r.rng)
    for n in range(count):
        customer = r.waiting[n]
        settle(r.ledger)
        fits = _find_fit(r, customer, table, customer * width, min(REMOVAL_ANCHORS, width))
        if not fits and r.absences[customer] > REMOVAL_PATIENCE:
            for at in range(BLOCK):
                r.anywhere[at] = s.graph.vertex[1 + below(r.rng, s.graph.size - 1)]
            fits = _find_fit(r, customer, r.anywhere, 0, BLOCK)
        if fits or s.route_count < r.best.route_count - 1:
            insert(s, customer, r.left, r.right)
        else:
            r.waiting[left_out] = customer
            left_out += 1
    settle(r.ledger)
    return left_out


@kernel
def _weight(r: Removal, customers: Buffer[I32], count: int) -> tuple[int, int]:
    total = 0
    for n in range(count):
        total += r.absences[customers[n]]
    return total, count


@entry
def run_removal(r: Removal, seed: int, fewest: int, iterations: int, seconds: float) -> None:
    ledger, started, began = r.ledger, now(r.system), 0
    for ticket in range(iterations):
        is_enough = r.best.route_count <= ledger.limits.vehicles
        if r.best.route_count <= fewest or (is_enough and ticket - began > REMOVAL_PATIENCE):
            return
        if r.absent_count == 0:
            _empty_the_lightest(r, not is_enough)
            if r.absent_count == 0:
                catch_up(r.best)
                began = ticket
                continue
        if acquire(r.stop, 0) or now(r.system) - started > seconds:
            return
        start_stream(r.rng, seed, FLEET, ticket)
        excess, left_out = ledger.excess, _make_room(r)
        is_lighter = _weight(r, r.waiting, left_out) <= _weight(r, r.absent, r.absent_count)
        if (left_out < r.absent_count or is_lighter) and ledger.excess <= excess:
            _keep(r)
            copy_words(r.waiting, 0, r.absent, 0, left_out)
            r.absent_count = left_out
        else:
            undo_to(ledger, 0)
        for n in range(r.absent_count):
            r.absences[r.absent[n]] += 1
        if r.absent_count == 0:
            catch_up(r.best)
            began = ticket
