"""SWAP*, with the reference's dictionaries as linked lists in the same order.

Each place keeps its detour, and a route that no swap could relieve gets no list.
"""

from filo2x.core.extended.limits import depends_on_order
from filo2x.core.extended.moves import (
    A_PLACE,
    B_PLACE,
    SWAP_STAR,
    A,
    B,
    Moves,
    keep_if_best,
    set_gap,
    set_path,
)
from filo2x.core.extended.penalties import least_score
from filo2x.core.local_search.relocations import removal_gain
from filo2x.core.machine.jit import inline, kernel
from filo2x.core.machine.structs import I32, Buffer, Struct
from filo2x.core.model.costs import cost, detour
from filo2x.core.model.solution import Solution
from filo2x_reference.extended.tuning import BLOCK, WINDOW
from filo2x_reference.model.problem import DEPOT

_END = 0


class Place(Struct):
    """A customer's best place in a route. Each list begins with a place that holds no one."""

    customer: I32
    left: I32
    right: I32
    next: I32
    detour: int
    saved: int
    """By taking the customer from where it is."""


class Group(Struct):
    route: I32
    leaving: I32
    entering: I32


class Stars(Struct):
    moves: Moves
    places: Buffer[Place]
    place_count: int
    groups: Buffer[Group]
    group_count: int
    any_may_help: bool
    """Whether a swap that lessens no load could relieve the route."""

    def __init__(self, moves: Moves) -> None:
        self.moves, pairs = moves, WINDOW * BLOCK
        self.allocate(places=4 * pairs + 1, groups=pairs)


@inline
def _new_place(stars: Stars, customer: int) -> int:
    place = stars.places[stars.place_count]
    place.customer, place.next, place.detour = customer, _END, 1 << 62
    stars.place_count += 1
    return stars.place_count - 1


@inline
def _note(stars: Stars, s: Solution, at: int, customer: int, beside: int) -> None:
    while stars.places[at].customer != customer:
        if stars.places[at].next == _END:
            stars.places[at].next = _new_place(stars, customer)
            stars.places[stars.places[at].next].saved = removal_gain(s, customer)
        at = stars.places[at].next
    place, node = stars.places[at], s.nodes[beside]
    before = cost(s.graph, node.before, customer) + cost(s.graph, customer, beside) - node.edge_in
    after = cost(s.graph, beside, customer) + cost(s.graph, customer, node.after) - node.edge_out
    if before < place.detour:
        place.left, place.right, place.detour = node.before, beside, before
    if after < place.detour:
        place.left, place.right, place.detour = beside, node.after, after


@inline
def _note_pair(stars: Stars, i: int, j: int) -> None:
    ledger = stars.moves.around.ledger
    s, own, other = ledger.solution, ledger.solution.route_of[i], ledger.solution.route_of[j]
    has_room = s.routes[own].load - s.routes[other].load > 1
    if j == DEPOT or other == own or not (has_room or stars.any_may_help):
        return
    at = 0
    while at < stars.group_count and stars.groups[at].route != other:
        at += 1
    group = stars.groups[at]
    if at == stars.group_count:
        stars.group_count += 1
        group.route = other
        group.leaving, group.entering = _new_place(stars, DEPOT), _new_place(stars, DEPOT)
    _note(stars, s, group.leaving, i, j)
    _note(stars, s, group.entering, j, i)


@inline
def _offer(t: Moves, one: Place, other: Place) -> None:
    ledger, s, u, v = t.around.ledger, t.around.ledger.solution, one.customer, other.customer
    u_left, u_right, u_detour = one.left, one.right, one.detour
    if v in (u_left, u_right):
        u_left, u_right = s.nodes[v].before, s.nodes[v].after
        u_detour = detour(s.graph, u_left, u, u_right)
    v_left, v_right, v_detour = other.left, other.right, other.detour
    if u in (v_left, v_right):
        v_left, v_right = s.nodes[u].before, s.nodes[u].after
        v_detour = detour(s.graph, v_left, v, v_right)
    delta, own, others = v_detour - one.saved + u_detour - other.saved, s.route_of[u], s.route_of[v]
    shift = s.graph.points[v].demand - s.graph.points[u].demand
    least = least_score(ledger, t.around.prices, delta, own, others, shift)
    if least < t.best_score:
        t.form = SWAP_STAR
        set_path(s, t.strings[A], u, u)
        set_path(s, t.strings[B], v, v)
        set_gap(t.strings[A_PLACE], u_left, u_right)
        set_gap(t.strings[B_PLACE], v_left, v_right)
        keep_if_best(t, least, delta, own, others)


@kernel
def offer_stars(stars: Stars, i: int) -> None:
    """The swaps of the customers of one route, from this one on."""
    around, ledger, places = stars.moves.around, stars.moves.around.ledger, stars.places
    s, neighbors, route = ledger.solution, around.neighbors, ledger.solution.route_of[i]
    stars.place_count, stars.group_count = 1, 0
    stars.any_may_help = depends_on_order(ledger.books[route].excess)
    for _ in range(WINDOW):
        for n in range(min(around.tuning.star_partners, neighbors.width)):
            _note_pair(stars, i, neighbors.table[i * neighbors.width + n])
        i = s.nodes[i].after
        if i == DEPOT:
            break
    for n in range(stars.group_count):
        group = stars.groups[n]
        most, one = s.routes[route].load - s.routes[group.route].load, places[group.leaving].next
        while one != _END:
            demand, other = s.graph.points[places[one].customer].demand, places[group.entering].next
            while other != _END:
                shift = demand - s.graph.points[places[other].customer].demand
                if stars.any_may_help or 0 < shift < most:
                    _offer(stars.moves, places[one], places[other])
                other = places[other].next
            one = places[one].next
