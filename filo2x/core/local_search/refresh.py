"""Bringing the descriptors' bits up to date after an edit.

An edit leaves a touched customer in each route that it changes. The windows in those routes are
compared with their copies, and the pairs at a window that differs go through the filter.
"""

from filo2x.core.local_search.descriptors import CHANGED, DEPOT_SLOT, LIVE, Descriptors, make_live
from filo2x.core.local_search.operators import COUNT, apart, find_promising
from filo2x.core.machine.jit import inline, kernel
from filo2x.core.machine.vectors import NATIVE, REACH, renew_window
from filo2x.core.model.cache import settle
from filo2x.core.model.layout import lay_out, make_room
from filo2x.core.model.solution import UNSERVED, room_in


@inline
def _renew(d: Descriptors, number: int, route: int, at: int, room: int) -> None:
    slot = d.slots[number]
    slot.route, slot.at, slot.room = route, at, room
    differs = renew_window(d.layout.vertices, at, d.windows, 2 * REACH * number)
    d.flags[number] |= differs * CHANGED


@kernel
def _compare_slots(d: Descriptors, first: int) -> None:
    s = d.layout.solution
    for number in range(first, d.slot_count):
        vertex = d.slots[number].vertex
        route = s.route_of[vertex]
        lay_out(d.layout, route)
        _renew(d, number, route, s.nodes[vertex].at, room_in(s, route))


@kernel
def _compare_routes(d: Descriptors, start: int) -> bool:
    """Look only in the touched customers' routes, unless they have more customers than there are
    slots. The depot's slot absorbs the customers without one, and its pairs are never stale.
    """
    layout, s, left = d.layout, d.layout.solution, d.slot_count
    s.visit += 1
    for n in range(start, d.cache.count):
        number = s.route_of[d.cache.customers[n]]
        route = s.routes[number]
        if number == UNSERVED or route.seen == s.visit:
            continue
        route.seen, left = s.visit, left - route.size
        if left < 0:
            return False
        lay_out(layout, number)
        room = room_in(s, number)
        for at in range(route.start + 1, route.start + route.size + 1):
            _renew(d, d.slot_of[layout.vertices[at]], number, at, room)
    return True


@kernel
def _find_stale(d: Descriptors) -> int:
    count = 0
    for n in range(d.pair_count):
        pair = d.pairs[n]
        flags = pair.flags | d.flags[pair.a] | d.flags[pair.b]
        pair.flags, d.listed[count] = flags & ~LIVE, n
        count += flags == CHANGED | LIVE
    for number in range(d.slot_count):
        d.flags[number] &= LIVE
    return count


@kernel
def _evaluate(d: Descriptors, count: int) -> None:
    """Spare lanes repeat the last pair."""
    ends, found = d.ends, d.found
    for start in range(0, count, NATIVE):
        for lane in range(NATIVE):
            pair = d.pairs[d.listed[min(start + lane, count - 1)]]
            ends[lane], ends[NATIVE + lane] = d.slots[pair.a].at, d.slots[pair.b].at
        find_promising(d.layout, ends, found)
        for lane in range(NATIVE):
            n = d.listed[min(start + lane, count - 1)]
            possible = apart(ends[lane], ends[NATIVE + lane])
            d.pairs[n].flags = 0
            d.masks[2 * n] = found[lane] & possible
            d.masks[2 * n + 1] = found[NATIVE + lane] & possible >> COUNT


@kernel
def after_touches(d: Descriptors, start: int) -> None:
    """Make the cache's entries from ``start`` on live, and bring the bits up to date."""
    old, edition = d.slot_count, d.layout.edition
    for n in range(start, d.cache.count):
        make_live(d, d.cache.customers[n])
    make_room(d.layout)
    if old > 1 and edition == d.layout.edition and _compare_routes(d, start):
        _compare_slots(d, old)
    else:
        _compare_slots(d, 1)
    _evaluate(d, _find_stale(d))
    d.live_is_cache = False


@kernel
def start_search(d: Descriptors) -> None:
    for number in range(1, d.slot_count):
        d.slot_of[d.slots[number].vertex] = DEPOT_SLOT
    d.slot_count, d.pair_count = 1, 0
    d.slots[DEPOT_SLOT].paired_with = DEPOT_SLOT
    settle(d.cache)
    after_touches(d, 0)
    d.live_is_cache = True
