"""Savings without the list of all savings, which would take gigabytes at a million customers.

A heap holds each customer's best join that is still possible. A join that has become impossible
stays so: customers never return to a route's end, and routes only merge and fill. So the joins
come off the heap in the order of the reference's sorted list.
"""

import math

from filo2x.core.machine.atomics import acquire
from filo2x.core.machine.jit import entry, inline, kernel
from filo2x.core.machine.structs import I32, Buffer, Struct
from filo2x.core.model.costs import Graph, cost
from filo2x.core.model.neighbors import Neighbors
from filo2x.core.support.sorting import Keyed, precedes, put
from filo2x_reference.model.problem import DEPOT


class End(Struct):
    """A customer. Only at an end of a route are ``load`` and ``other_end`` up to date."""

    load: int
    way_out: int
    way_back: int
    other_end: I32
    row: I32
    """Of the table of partners."""
    is_first: bool


class Timing(Struct):
    """A route that is on time, without the depot. It is up to date at both of its ends."""

    earliest: int
    latest: int
    duration: int


class Savings(Struct):
    graph: Graph
    partners: Buffer[I32]
    """For each end of a route, ``width`` vertices that it may drive on to."""
    width: int
    listed: int
    considered: int
    """Of the first ``listed`` partners, so many customers count."""
    ends: Buffer[End]
    timings: Buffer[Timing]
    """Empty, unless a search has windows."""
    after: Buffer[I32]
    heap: Buffer[Keyed]
    stop: Buffer[int]

    def __init__(
        self, graph: Graph, neighbors: Neighbors, considered: int, stop: Buffer[int]
    ) -> None:
        self.graph, self.considered, self.stop = graph, considered, stop
        self.partners, self.width, self.listed = neighbors.table, neighbors.width, neighbors.near
        self.allocate(ends=graph.size, after=graph.size, heap=graph.size)
        start_routes(self)


@entry
def start_routes(savings: Savings) -> None:
    graph = savings.graph
    for i in range(1, graph.size):
        end = savings.ends[i]
        end.load = graph.points[i].demand
        end.way_out, end.way_back = cost(graph, DEPOT, i), cost(graph, i, DEPOT)
        end.other_end, end.row, end.is_first = i, i, True


@inline
def _can_join(savings: Savings, i: int, j: int) -> bool:
    a, b = savings.ends[i], savings.ends[j]
    return b.is_first & (a.other_end != j) & (a.load + b.load <= savings.graph.capacity)


@kernel
def _is_on_time(savings: Savings, i: int, j: int) -> bool:
    if len(savings.timings) == 0:
        return True
    a, b = savings.timings[i], savings.timings[j]
    return a.earliest + a.duration + cost(savings.graph, i, j) <= b.latest


@inline
def _join_timings(savings: Savings, i: int, j: int) -> None:
    a, b = savings.timings[i], savings.timings[j]
    lead = a.duration + cost(savings.graph, i, j)
    wait = max(b.earliest - (a.latest + lead), 0)
    a.earliest = max(b.earliest - lead, a.earliest) - wait
    a.latest, a.duration = min(b.latest - lead, a.latest), lead + wait + b.duration
    savings.timings[savings.ends[i].other_end] = savings.timings[savings.ends[j].other_end] = a


@kernel
def _best_join(savings: Savings, i: int, row: Keyed) -> bool:
    """Write i's best possible join, with the saving negated, and say whether there is one."""
    ends, label = savings.ends, savings.graph.label
    least, best, left = math.inf, DEPOT, savings.considered
    start = ends[i].row * savings.width
    for at in range(start, start + savings.listed):
        j = savings.partners[at]
        if _can_join(savings, i, j) and _is_on_time(savings, i, j):
            delta = float(cost(savings.graph, i, j) - ends[i].way_back - ends[j].way_out)
            if delta <= 0 and (delta < least or (delta == least and label[j] < label[best])):
                least, best = delta, j
        left -= j != DEPOT
        if left == 0:
            break
    put(row, least, label[i], label[best])
    return best != DEPOT


@kernel
def _sink(heap: Buffer[Keyed], size: int, at: int) -> None:
    key, i, j = heap[at].key, heap[at].first, heap[at].second
    while 2 * at + 1 < size:
        child = 2 * at + 1
        other = heap[min(child + 1, size - 1)]
        child += precedes(other.key, other.first, other.second, heap[child])
        if precedes(key, i, j, heap[child]):
            break
        heap[at] = heap[child]
        at = child
    put(heap[at], key, i, j)


@entry
def join_routes(savings: Savings) -> None:
    """Leave each customer's successor in ``after``, unless told to stop first."""
    graph, ends, heap = savings.graph, savings.ends, savings.heap
    size = 0
    for i in range(1, graph.size):
        if acquire(savings.stop, 0):
            return
        if savings.after[i] == DEPOT:
            size += _best_join(savings, i, heap[size])
    for at in range(size // 2 - 1, -1, -1):
        _sink(heap, size, at)
    while size > 0 and not acquire(savings.stop, 0):
        i, j = graph.vertex[heap[0].first], graph.vertex[heap[0].second]
        joined = _can_join(savings, i, j) and _is_on_time(savings, i, j)
        if joined and len(savings.timings) > 0:
            _join_timings(savings, i, j)
        if joined:
            first, last = ends[i].other_end, ends[j].other_end
            savings.after[i], ends[j].is_first = j, False
            ends[first].load = ends[last].load = ends[i].load + ends[j].load
            ends[first].other_end, ends[last].other_end = last, first
        if joined or not _best_join(savings, i, heap[0]):
            size -= 1
            heap[0] = heap[size]
        _sink(heap, size, 0)
