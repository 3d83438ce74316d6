"""The dispatcher and its queues, as one append-only ring that all solvers read.

A change's place in the ring is the order that the dispatcher would give it, and a solver's cursor
is its queue. A place is written again only when every cursor has passed it.
"""

from filo2x.core.machine.atomics import acquire, release
from filo2x.core.machine.jit import inline, kernel
from filo2x.core.machine.structs import I32, Buffer, Struct
from filo2x.core.model.changes import Header, copy_words, word_count

LINE = 16
"""Counters are this many words apart, so that no two share a pair of cache lines."""
TICKETS, PLACES, FAILED = 0, LINE, 2 * LINE
GONE = 1 << 62
"""The cursor of a solver that has finished."""
ASYNCHRONOUS = -1


class Ring(Struct):
    headers: Buffer[Header]
    words: Buffer[I32]
    stride: int
    published: Buffer[int]
    """For each slot, one more than the place of the change that it holds."""
    cursors: Buffer[int]
    counters: Buffer[int]
    lag: int
    started: float

    def __init__(self, solvers: int, lag: int | None, slots: int, most_words: int) -> None:
        self.lag = ASYNCHRONOUS if lag is None else lag
        # With no more slots than the lag, a writer would wait for its own cursor.
        slots = max(slots, self.lag + 1)
        # An odd number of cache lines spreads the slots over the sets of the CPU's caches.
        self.stride = 16 * (most_words // 16 + 1 | 1)
        self.reserve(words=slots * self.stride)
        self.allocate(headers=slots, published=slots * LINE)
        self.allocate(cursors=solvers * LINE, counters=3 * LINE)


@inline
def slot_of(ring: Ring, place: int) -> int:
    return place % len(ring.headers)


@inline
def is_published(ring: Ring, place: int) -> bool:
    return acquire(ring.published, slot_of(ring, place) * LINE) == place + 1


@kernel
def first_blocked(ring: Ring) -> int:
    """The first place whose slot some solver has yet to read."""
    slowest = GONE
    for at in range(0, len(ring.cursors), LINE):
        slowest = min(slowest, acquire(ring.cursors, at))
    return slowest + len(ring.headers)


@kernel
def publish(ring: Ring, place: int, header: Header, words: Buffer[I32]) -> None:
    slot = slot_of(ring, place)
    ring.headers[slot] = header
    copy_words(words, 0, ring.words, slot * ring.stride, word_count(header))
    release(ring.published, slot * LINE, place + 1)
