"""Static move descriptors for all operators at once: one bit for each arc and operator.

The reference evaluates the arcs afresh for each operator. Here an edge is evaluated for all of
them, and again only after the window of one of its ends has changed. A delta depends on nothing
but those two windows, so the bit of every improving move with a live end is set. ``refresh.py``
keeps it so. An arc to the depot has all its bits set.
"""

from filo2x.core.local_search.arcs import Arcs
from filo2x.core.local_search.gamma import Gamma
from filo2x.core.local_search.operators import ALL
from filo2x.core.machine.jit import inline, kernel
from filo2x.core.machine.scalars import choose, lowest_bit, unlikely
from filo2x.core.machine.structs import I16, I32, Buffer, Struct
from filo2x.core.machine.vectors import NATIVE, REACH, with_bit
from filo2x.core.model.cache import Cache, settle
from filo2x.core.model.changes import copy_words
from filo2x.core.model.layout import Layout
from filo2x.core.model.solution import UNSERVED
from filo2x_reference.model.problem import DEPOT

_BLOCK = 64
DEPOT_SLOT = 0
CHANGED, LIVE, _NEVER_STALE = 1, 2, 4
"""Flags. A pair is due for the filter when it and its ends have just the first two among them."""


class Slot(Struct):
    """A vertex that this local search has met."""

    vertex: I32
    at: I32
    route: I32
    room: int
    paired_with: I32
    watched: bool
    """All its active arcs are among the pairs."""


class Pair(Struct):
    """An active edge between two slots. Its arcs have the masks 2n and 2n + 1."""

    a: I32
    b: I32
    flags: I32
    """Whether a window has changed since it was evaluated."""


class Descriptors(Struct):
    layout: Layout
    cache: Cache
    arcs: Arcs
    gamma: Gamma
    slot_of: Buffer[I32]
    slots: Buffer[Slot]
    slot_count: int
    flags: Buffer[I16]
    """For each slot, whether it is live, and whether its window has just changed."""
    windows: Buffer[I32]
    pairs: Buffer[Pair]
    pair_count: int
    masks: Buffer[I32]
    listed: Buffer[I32]
    """The pairs that are due for the filter, or the arcs that are due for an exact look."""
    partners: Buffer[I32]
    ends: Buffer[I32]
    found: Buffer[I32]
    """With ``ends``, what the filter is given and gives back."""
    live_is_cache: bool

    def __init__(self, layout: Layout, cache: Cache, arcs: Arcs, gamma: Gamma) -> None:
        self.layout, self.cache, self.arcs, self.gamma = layout, cache, arcs, gamma
        size = layout.solution.graph.size
        # An action touches at most three customers, and only touched customers become live.
        pairs = arcs.most_pairs(cache.capacity + 3 * layout.solution.max_actions) + 1
        self.allocate(slot_of=size, ends=2 * NATIVE, found=2 * NATIVE)
        self.reserve(
            slots=size + 1,
            flags=size + 1,
            windows=2 * REACH * size,
            partners=size + arcs.granular + 1,
        )
        self.reserve(pairs=pairs, listed=2 * pairs, masks=2 * pairs + _BLOCK)
        self.slots.array["at"][DEPOT_SLOT] = REACH  # so that its window is inside the layout


@inline
def _slot(d: Descriptors, vertex: int, count: int) -> tuple[int, int]:
    """The vertex's slot, and how many there now are. The next free slot absorbs idle writes."""
    free = d.slots[count]
    free.vertex, free.paired_with, free.watched = vertex, DEPOT_SLOT, False
    d.flags[count] = 0
    is_new = (d.slot_of[vertex] == DEPOT_SLOT) & (vertex != DEPOT)
    number = d.slot_of[vertex] = choose(is_new, count, d.slot_of[vertex])
    return number, count + is_new


@inline
def _list_partners(d: Descriptors, vertex: int) -> int:
    """List the other ends of a vertex's active arcs, some of them twice, and count them."""
    arcs, gamma = d.arcs, d.gamma
    count, row = gamma.active[vertex], vertex * arcs.stride
    for at in range(arcs.start[vertex], arcs.start[vertex + 1]):
        if arcs.rank[at] >= gamma.widest:
            break
        d.partners[count] = arcs.origin[at]
        count += arcs.rank[at] < gamma.active[arcs.origin[at]]
    copy_words(arcs.nearest, row, d.partners, 0, gamma.active[vertex])
    return count


@kernel
def make_live(d: Descriptors, vertex: int) -> None:
    route_of = d.layout.solution.route_of
    if route_of[vertex] == UNSERVED:
        return
    number, d.slot_count = _slot(d, vertex, d.slot_count)
    slot = d.slots[number]
    d.flags[number] = LIVE
    if slot.watched:
        return
    slot.watched, slots, n = True, d.slot_count, d.pair_count
    for k in range(_list_partners(d, vertex)):
        other = d.partners[k]
        if unlikely(route_of[other] == UNSERVED) and other != DEPOT:
            continue
        pair = d.pairs[n]
        partner, slots = _slot(d, other, slots)
        pair.a, pair.b, pair.flags = number, partner, choose(other == DEPOT, _NEVER_STALE, CHANGED)
        d.masks[2 * n], d.masks[2 * n + 1] = ALL, 0
        slot = d.slots[partner]
        n += (not slot.watched) & (slot.paired_with != number)
        slot.paired_with = number
    d.slot_count, d.pair_count = slots, n


@kernel
def start_descent(d: Descriptors) -> None:
    """Only the cache is live. All of it was live before, so its bits are up to date."""
    if not d.live_is_cache:
        settle(d.cache)
        for number in range(1, d.slot_count):
            d.flags[number] = 0
        for n in range(d.cache.count):
            d.flags[d.slot_of[d.cache.customers[n]]] = LIVE
        d.flags[DEPOT_SLOT], d.live_is_cache = 0, True


@kernel
def list_arcs(d: Descriptors, operator: int) -> int:
    """List the arcs that have the operator's bit, and count them."""
    count, end = 0, 2 * d.pair_count
    for start in range(0, end, _BLOCK):
        bits = with_bit(d.masks, start, operator)
        bits &= -1 if end - start >= _BLOCK else (1 << end - start) - 1
        while bits:
            d.listed[count] = start + lowest_bit(bits)
            bits &= bits - 1
            count += 1
    return count


@inline
def ends_of(d: Descriptors, arc: int) -> tuple[Slot, Slot]:
    pair, forward = d.pairs[arc >> 1], arc & 1 == 0
    return d.slots[choose(forward, pair.a, pair.b)], d.slots[choose(forward, pair.b, pair.a)]


@inline
def is_live(d: Descriptors, arc: int) -> bool:
    pair = d.pairs[arc >> 1]
    return (d.flags[pair.a] | d.flags[pair.b]) & LIVE != 0
