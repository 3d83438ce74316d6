"""Ejection chains, which look only at the customers that could extend them.

A chain never reuses a vertex, so a relocation's delta is the same in every chain, and is
remembered. A vector filter passes over the customers that are too light to relieve the route, or
whose cheapest relocation would not keep the total negative.
"""

from filo2x.core.local_search.descriptors import (
    Descriptors,
    ends_of,
    is_live,
    list_arcs,
    start_descent,
)
from filo2x.core.local_search.operators import RELOCATE
from filo2x.core.local_search.refresh import after_touches
from filo2x.core.local_search.relocations import (
    Relocations,
    forget_edited,
    relocations_of,
    removal_gain,
)
from filo2x.core.machine.jit import inline, kernel
from filo2x.core.machine.scalars import choose, lowest_bit
from filo2x.core.machine.structs import I32, Buffer, Struct
from filo2x.core.machine.vectors import LANES, within
from filo2x.core.model.cache import touch_steps
from filo2x.core.model.costs import cost
from filo2x.core.model.layout import lay_out
from filo2x.core.model.solution import Solution, can_record, insert, mark_edited, remove, room_in
from filo2x.core.support.sorting import Keyed, put, sort
from filo2x_reference.model.problem import DEPOT

_NONE = -1


class Link(Struct):
    """A node of the tree: ``customer`` goes before ``target``, after the links above it."""

    customer: I32
    target: I32
    left: I32
    right: I32
    gap: I32
    """With ``left`` and ``right``, the other vertices that it touches."""
    source: I32
    host: I32
    demand: int
    parent: I32
    depth: I32
    total: int
    excess: int
    """By how much the target's route is then overloaded."""
    priority: int
    """The total, or 0 once it has been expanded."""


class Shift(Struct):
    """The load that the marked chain gives a route, if ``mark`` is the current one."""

    mark: int
    load: int


class Chains(Struct):
    descriptors: Descriptors
    relocations: Relocations
    starts: Buffer[Keyed]
    links: Buffer[Link]
    count: int
    mark: int
    touched: Buffer[int]
    """Equal to ``mark`` at the vertices of the chain that is being extended."""
    shifts: Buffer[Shift]
    max_nodes: int

    def __init__(self, d: Descriptors, max_nodes: int, slack: int) -> None:
        self.descriptors, self.max_nodes = d, max_nodes
        self.relocations = Relocations(d.layout, d.arcs, d.gamma, slack)
        size = d.layout.solution.graph.size
        self.reserve(starts=len(d.masks.array), links=max_nodes + 1, touched=size, shifts=size + 1)


@inline
def _left_of(s: Solution, customer: int, target: int) -> int:
    return s.routes[s.route_of[customer]].last if target == DEPOT else s.nodes[target].before


@kernel
def _find_starts(chains: Chains) -> int:
    d, count = chains.descriptors, 0
    s = d.layout.solution
    for n in range(list_arcs(d, RELOCATE)):
        a, b = ends_of(d, d.listed[n])
        i, j = a.vertex, b.vertex
        left = _left_of(s, i, j)
        if is_live(d, d.listed[n]) & (left != i):
            extra = cost(s.graph, left, i) + cost(s.graph, i, j) - cost(s.graph, left, j)
            delta = extra - removal_gain(s, i)
            put(chains.starts[count], delta, s.graph.label[i], s.graph.label[j])
            count += delta < 0
    sort(chains.starts, count)
    return count


@inline
def _shift_of(chains: Chains, route: int) -> int:
    return choose(chains.shifts[route].mark == chains.mark, chains.shifts[route].load, 0)


@inline
def _shift(chains: Chains, route: int, load: int) -> None:
    shift = chains.shifts[route]
    shift.load, shift.mark = _shift_of(chains, route) + load, chains.mark


@inline
def _mark_chain(chains: Chains, last: int) -> None:
    """Note what the links from the root to this one touch, and the loads that they move."""
    mark = chains.mark = chains.mark + 1
    touched = chains.touched
    while last != _NONE:
        link = chains.links[last]
        touched[link.customer] = touched[link.left] = touched[link.right] = mark
        touched[link.target] = touched[link.gap] = mark
        _shift(chains, link.host, link.demand)
        _shift(chains, link.source, -link.demand)
        last = link.parent


@inline
def _add_link(chains: Chains, parent: int, customer: int, target: int, total: int) -> None:
    s, link = chains.descriptors.layout.solution, chains.links[chains.count]
    chains.count += 1
    link.customer, link.target, link.parent, link.total = customer, target, parent, total
    link.left, link.right = s.nodes[customer].before, s.nodes[customer].after
    link.gap, link.demand = s.nodes[target].before, s.graph.points[customer].demand
    link.source, link.host, link.priority = s.route_of[customer], s.route_of[target], total
    link.excess = link.demand + _shift_of(chains, link.host) - room_in(s, link.host)
    link.depth = 1 if parent == _NONE else chains.links[parent].depth + 1


@inline
def _is_over(chains: Chains) -> bool:
    return chains.links[chains.count - 1].excess <= 0 or chains.count == chains.max_nodes


@inline
def _expand(chains: Chains, parent: int) -> None:
    """Add a link's children, until one is feasible or the tree is full."""
    r, layout, links = chains.relocations, chains.descriptors.layout, chains.links
    total, excess = links[parent].total, links[parent].excess
    _mark_chain(chains, parent)
    lay_out(layout, links[parent].host)
    route = layout.solution.routes[links[parent].host]
    end = route.start + route.size + 1
    for start in range(route.start + 1, end, LANES):
        bits = within(layout.cheapest, layout.demand, start, -total - 1, excess)
        bits &= (1 << min(end - start, LANES)) - 1
        while bits:
            at = start + lowest_bit(bits)
            bits &= bits - 1
            customer, demand = (
                layout.vertices[at],
                layout.load_before[at + 1] - layout.load_before[at],
            )
            if demand < excess or chains.touched[customer] == chains.mark:
                continue
            row = relocations_of(r, customer)
            for n in range(row.start, row.end):
                target, delta = r.table[n].target, r.table[n].delta
                if (total + delta < 0) & (chains.touched[target] != chains.mark):
                    _add_link(chains, parent, customer, target, total + delta)
                    if _is_over(chains):
                        return


@kernel
def _search(chains: Chains, delta: int, i: int, j: int) -> int:
    """The last link of the first feasible chain from this start, if there is one."""
    links, chains.count = chains.links, 0
    _mark_chain(chains, _NONE)
    _add_link(chains, _NONE, i, j, delta)
    if j == DEPOT or links[0].source == links[0].host:
        return 0
    while not _is_over(chains):
        parent, least = _NONE, 0
        for n in range(chains.count):
            better = links[n].priority < least
            parent, least = choose(better, n, parent), choose(better, links[n].priority, least)
        if parent == _NONE:
            return _NONE
        links[parent].priority = 0
        _expand(chains, parent)
    return chains.count - 1 if links[chains.count - 1].excess <= 0 else _NONE


@kernel
def _apply(chains: Chains, last: int) -> None:
    """Make the relocations from the root down."""
    s = chains.descriptors.layout.solution
    for depth in range(1, chains.links[last].depth + 1):
        link = chains.links[last]
        while link.depth > depth:
            link = chains.links[link.parent]
        left = _left_of(s, link.customer, link.target)
        remove(s, link.customer)
        insert(s, link.customer, left, link.target)


@kernel
def eject(chains: Chains) -> bool:
    """Apply chains until none is found, and say whether one was."""
    d, improved = chains.descriptors, False
    s = d.layout.solution
    start_descent(d)
    logged = 0
    while True:
        mark_edited(s, logged)
        forget_edited(chains.relocations)
        last = _NONE
        for n in range(_find_starts(chains)):
            start = chains.starts[n]
            i, j = s.graph.vertex[start.first], s.graph.vertex[start.second]
            last = _search(chains, int(start.key), i, j)
            if last != _NONE:
                break
        if last == _NONE or not can_record(s, 2 * chains.links[last].depth):
            return improved
        logged, touched, improved = s.steps, d.cache.count, True
        _apply(chains, last)
        touch_steps(d.cache, s, logged)
        after_touches(d, touched)
