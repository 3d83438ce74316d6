"""Static move descriptors for all operators at once: one bit for each arc and operator.

The reference evaluates the arcs afresh for each operator. Here an edge is evaluated for all of
them, and again only after the window of one of its ends has changed. A delta depends on nothing
but those two windows, so the bit of every improving move with a live end is set. Windows are
compared, not tracked, so no edit can be missed. An arc to the depot has all its bits set.
"""

from filo2x.core.arcs import Arcs
from filo2x.core.cache import Cache, settle
from filo2x.core.costs import MATRIX
from filo2x.core.gamma import Gamma
from filo2x.core.layout import Layout, lay_out, make_room
from filo2x.core.machine.jit import inline, kernel
from filo2x.core.machine.scalars import choose
from filo2x.core.machine.structs import I32, Buffer, Struct
from filo2x.core.machine.vectors import REACH, renew_window
from filo2x.core.operators import ALL, COUNT, promising
from filo2x.core.solution import UNSERVED
from filo2x_reference.problem import DEPOT

BLOCK = 64
_DEPOT_SLOT = 0
_NEVER_STALE = (1 << 31) - 1


class Slot(Struct):
    """A vertex that this local search has met."""

    vertex: I32
    at: I32
    changed: I32
    """The last round in which its window was found to differ."""
    paired_with: I32
    live: bool
    watched: bool
    """All its active arcs are among the pairs."""


class Pair(Struct):
    """An active edge between two slots. Its arcs have the masks 2n and 2n + 1."""

    a: I32
    b: I32
    evaluated: I32


class Descriptors(Struct):
    layout: Layout
    cache: Cache
    arcs: Arcs
    gamma: Gamma
    slot_of: Buffer[I32]
    slots: Buffer[Slot]
    slot_count: int
    windows: Buffer[I32]
    pairs: Buffer[Pair]
    pair_count: int
    masks: Buffer[I32]
    stale: Buffer[I32]
    round: int
    live_is_cache: bool

    def __init__(self, layout: Layout, cache: Cache, arcs: Arcs, gamma: Gamma) -> None:
        self.layout, self.cache, self.arcs, self.gamma = layout, cache, arcs, gamma
        size = layout.solution.graph.size
        # An action touches at most three customers, and only touched customers become live.
        pairs = arcs.most_pairs(cache.capacity + 3 * layout.solution.max_actions) + 1
        self.allocate(slot_of=size)
        self.reserve(slots=size, windows=2 * REACH * size)
        self.reserve(pairs=pairs, stale=pairs, masks=2 * pairs + BLOCK)


@inline
def _slot(d: Descriptors, vertex: int) -> int:
    number = d.slot_of[vertex]
    if number == _DEPOT_SLOT and vertex != DEPOT:
        number = d.slot_of[vertex] = d.slot_count
        d.slot_count += 1
        slot = d.slots[number]
        slot.vertex, slot.changed, slot.paired_with = vertex, 1, _DEPOT_SLOT
        slot.live = slot.watched = False
    return number


@inline
def _add_pair(d: Descriptors, number: int, other: int) -> None:
    if other != DEPOT and d.layout.solution.route_of[other] == UNSERVED:
        return
    partner = _slot(d, other)
    slot, n = d.slots[partner], d.pair_count
    pair = d.pairs[n]
    pair.a, pair.b, pair.evaluated = number, partner, choose(other == DEPOT, _NEVER_STALE, 0)
    d.masks[2 * n], d.masks[2 * n + 1] = ALL, 0
    d.pair_count += (not slot.watched) & (slot.paired_with != number)
    slot.paired_with = number


@kernel
def _make_live(d: Descriptors, vertex: int) -> None:
    if d.layout.solution.route_of[vertex] == UNSERVED:
        return
    number, arcs, gamma = _slot(d, vertex), d.arcs, d.gamma
    slot = d.slots[number]
    slot.live = True
    if slot.watched:
        return
    slot.watched = True
    row = vertex * arcs.neighbors.width
    for at in range(row, row + gamma.active[vertex]):
        _add_pair(d, number, arcs.neighbors.table[at])
    for at in range(arcs.start[vertex], arcs.start[vertex + 1]):
        if arcs.rank[at] >= gamma.widest:
            break
        if arcs.rank[at] < gamma.active[arcs.origin[at]]:
            _add_pair(d, number, arcs.origin[at])


@kernel
def _compare_windows(d: Descriptors) -> None:
    layout, s = d.layout, d.layout.solution
    make_room(layout)
    for number in range(1, d.slot_count):
        lay_out(layout, s.route_of[d.slots[number].vertex])
    for number in range(1, d.slot_count):
        slot = d.slots[number]
        slot.at = s.nodes[slot.vertex].at
        differs = renew_window(layout.vertices, slot.at, d.windows, 2 * REACH * number)
        slot.changed = choose(differs, d.round, slot.changed)


@kernel
def _find_stale(d: Descriptors) -> int:
    count = 0
    for n in range(d.pair_count):
        pair = d.pairs[n]
        a, b = d.slots[pair.a], d.slots[pair.b]
        d.stale[count] = n
        count += (max(a.changed, b.changed) > pair.evaluated) & (a.live | b.live)
    return count


@inline
def _evaluate(d: Descriptors, count: int, by_matrix: bool) -> None:
    layout, half = d.layout, d.layout.solution.graph.half
    for k in range(count):
        n = d.stale[k]
        pair = d.pairs[n]
        pair.evaluated = d.round
        bits = promising(layout, d.slots[pair.a].at, d.slots[pair.b].at, half, by_matrix)
        d.masks[2 * n], d.masks[2 * n + 1] = bits & ALL, bits >> COUNT


@kernel
def after_touches(d: Descriptors, start: int) -> None:
    """Make the cache's entries from ``start`` on live, and bring the bits up to date."""
    for n in range(start, d.cache.count):
        _make_live(d, d.cache.customers[n])
    d.round += 1
    _compare_windows(d)
    count = _find_stale(d)
    if d.layout.solution.graph.metric == MATRIX:  # two loops, so that neither has a branch
        _evaluate(d, count, True)
    else:
        _evaluate(d, count, False)
    d.live_is_cache = False


@kernel
def start_search(d: Descriptors) -> None:
    for number in range(1, d.slot_count):
        d.slot_of[d.slots[number].vertex] = _DEPOT_SLOT
    d.slot_count, d.pair_count, d.round = 1, 0, 0
    d.slots[_DEPOT_SLOT].paired_with = _DEPOT_SLOT
    settle(d.cache)
    after_touches(d, 0)
    d.live_is_cache = True


@kernel
def start_descent(d: Descriptors) -> None:
    """Only the cache is live. All of it was live before, so its bits are up to date."""
    if not d.live_is_cache:
        settle(d.cache)
        for number in range(1, d.slot_count):
            d.slots[number].live = False
        for n in range(d.cache.count):
            d.slots[d.slot_of[d.cache.customers[n]]].live = True
        d.slots[_DEPOT_SLOT].live, d.live_is_cache = False, True


@inline
def block_mask(d: Descriptors, start: int) -> int:
    """Bits for the arcs that exist in the block from ``start`` on."""
    left = 2 * d.pair_count - start
    return -1 if left >= BLOCK else (1 << left) - 1


@inline
def live_arc(d: Descriptors, arc: int) -> tuple[int, int]:
    """The arc's (i, j), with the depot for i if neither end is live."""
    pair = d.pairs[arc >> 1]
    a, b = (
        d.slots[choose(arc & 1 == 0, pair.a, pair.b)],
        d.slots[choose(arc & 1 == 0, pair.b, pair.a)],
    )
    return choose(a.live | b.live, a.vertex, DEPOT), b.vertex
