"""Ejection chains, with each route's relocations tabled once for all starts.

A chain never reuses a vertex, so a relocation's delta is the same in every chain. The table lists
a route's relocations in the order in which the reference tries them, and lasts until the solution
changes.
"""

import numpy as np

from filo2x.core.cache import touch_steps
from filo2x.core.costs import cost
from filo2x.core.descriptors import (
    BLOCK,
    Descriptors,
    after_touches,
    block_mask,
    live_arc,
    start_descent,
)
from filo2x.core.machine.jit import inline, kernel
from filo2x.core.machine.structs import I32, Buffer, Struct
from filo2x.core.machine.vectors import choose, lowest_bit, with_bit
from filo2x.core.operators import RELOCATE
from filo2x.core.solution import UNSERVED, Solution, can_record, insert, remove, room_in
from filo2x.core.sorting import Keyed, put, sort
from filo2x_reference.problem import DEPOT

_NONE = -1


class Link(Struct):
    """A node of the tree: ``customer`` goes before ``target``, after the links above it."""

    customer: I32
    target: I32
    parent: I32
    depth: I32
    total: int
    excess: int
    """By how much the target's route is then overloaded."""
    expanded: bool


class Relocation(Struct):
    delta: int
    demand: int
    customer: I32
    target: I32


class Listing(Struct):
    """Where a route's relocations are in the table, if ``edition`` is the current one."""

    edition: int
    start: I32
    end: I32


class Chains(Struct):
    descriptors: Descriptors
    starts: Buffer[Keyed]
    links: Buffer[Link]
    max_nodes: int
    listings: Buffer[Listing]
    table: Buffer[Relocation]
    hits: Buffer[I32]
    used: int
    slack: int
    edition: int

    def __init__(self, descriptors: Descriptors, max_nodes: int, slack: int) -> None:
        self.descriptors, self.max_nodes, self.slack = descriptors, max_nodes, slack
        graph = descriptors.layout.solution.graph
        loads = np.cumsum(np.sort(graph.points.array["demand"][1:]))
        longest = int(np.searchsorted(loads, graph.capacity, side="right"))
        most = longest * descriptors.arcs.granular + 1
        self.allocate(starts=len(descriptors.masks.array), links=max_nodes + 1)
        self.allocate(listings=graph.size + 1, table=slack + most, hits=most)


@inline
def _removal_gain(s: Solution, customer: int) -> int:
    node = s.nodes[customer]
    return node.edge_in + node.edge_out - cost(s.graph, node.before, node.after)


@inline
def _left_of(s: Solution, customer: int, target: int) -> int:
    return s.routes[s.route_of[customer]].last if target == DEPOT else s.nodes[target].before


@kernel
def _find_starts(chains: Chains) -> int:
    d, count = chains.descriptors, 0
    s = d.layout.solution
    for start in range(0, 2 * d.pair_count, BLOCK):
        bits = with_bit(d.masks, start, 1 << RELOCATE) & block_mask(d, start)
        while bits:
            arc = start + lowest_bit(bits)
            bits ^= 1 << (arc - start)
            i, j = live_arc(d, arc)
            left = _left_of(s, i, j)
            if i != DEPOT and left != i:
                extra = cost(s.graph, left, i) + cost(s.graph, i, j) - cost(s.graph, left, j)
                delta = extra - _removal_gain(s, i)
                put(chains.starts[count], delta, i, j)
                count += delta < 0
    sort(chains.starts, count)
    return count


@kernel
def _list_relocations(chains: Chains, route: int) -> None:
    d, table = chains.descriptors, chains.table
    s, neighbors = d.layout.solution, d.arcs.neighbors
    if chains.used > chains.slack:
        chains.used, chains.edition = 0, chains.edition + 1
    end = chains.used
    customer = s.routes[route].first
    while customer != DEPOT:
        row = customer * neighbors.width
        for at in range(row, row + d.gamma.active[customer]):
            target = neighbors.table[at]
            table[end].customer, table[end].target = customer, target
            end += (s.route_of[target] != route) & (s.route_of[target] != UNSERVED)
        customer = s.nodes[customer].after
    for n in range(chains.used, end):
        entry = table[n]
        customer, node = entry.customer, s.nodes[entry.target]
        extra = cost(s.graph, node.before, customer) + cost(s.graph, customer, entry.target)
        entry.delta = extra - node.edge_in - _removal_gain(s, customer)
        entry.demand = s.graph.points[customer].demand
    listing = chains.listings[route]
    listing.edition, listing.start, listing.end = chains.edition, chains.used, end
    chains.used = end


@inline
def _touches(s: Solution, link: Link, vertex: int) -> bool:
    node, target = s.nodes[link.customer], link.target
    return (
        (vertex == link.customer)
        | (vertex == node.before)
        | (vertex == node.after)
        | (vertex == target)
        | (vertex == s.nodes[target].before)
    )


@inline
def _extend(chains: Chains, parent: int, entry: Relocation, child: Link) -> bool:
    """Write the child, and say whether it avoids all that the chain has touched."""
    s, above = chains.descriptors.layout.solution, chains.links[parent]
    route = s.route_of[entry.target]
    child.customer, child.target, child.parent = entry.customer, entry.target, parent
    child.depth, child.total, child.expanded = above.depth + 1, above.total + entry.delta, False
    excess, reused = entry.demand - room_in(s, route), False
    while parent != _NONE:
        link = chains.links[parent]
        reused |= _touches(s, link, entry.customer) | _touches(s, link, entry.target)
        direction = (s.route_of[link.target] == route) - (s.route_of[link.customer] == route)
        excess += direction * s.graph.points[link.customer].demand
        parent = link.parent
    child.excess = excess
    return not reused


@kernel
def _search(chains: Chains, delta: int, i: int, j: int) -> int:
    """The last link of the first feasible chain from this start, if there is one."""
    s, links, table = chains.descriptors.layout.solution, chains.links, chains.table
    root = links[0]
    root.customer, root.target, root.parent, root.depth, root.total = i, j, _NONE, 1, delta
    root.excess = s.graph.points[i].demand - room_in(s, s.route_of[j])
    if j == DEPOT or s.route_of[i] == s.route_of[j] or root.excess <= 0:
        return 0
    count, parent = 1, 0
    while parent != _NONE and count < chains.max_nodes:
        link = links[parent]
        link.expanded = True
        route, total, excess = s.route_of[link.target], link.total, link.excess
        listing = chains.listings[route]
        if listing.edition != chains.edition:
            _list_relocations(chains, route)
        hits = 0
        for n in range(listing.start, listing.end):
            chains.hits[hits] = n
            hits += (table[n].delta + total < 0) & (table[n].demand >= excess)
        for n in range(hits):
            if _extend(chains, parent, table[chains.hits[n]], links[count]):
                if links[count].excess <= 0:
                    return count
                count += 1
                if count == chains.max_nodes:
                    return _NONE
        parent, least = _NONE, 0
        for n in range(1, count):
            better = (not links[n].expanded) & (links[n].total < least)
            parent, least = choose(better, n, parent), choose(better, links[n].total, least)
    return _NONE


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
    while True:
        chains.used, chains.edition, last = 0, chains.edition + 1, _NONE
        for n in range(_find_starts(chains)):
            start = chains.starts[n]
            last = _search(chains, int(start.key), start.first, start.second)
            if last != _NONE:
                break
        if last == _NONE or not can_record(s, 2 * chains.links[last].depth):
            return improved
        logged, touched, improved = s.steps, d.cache.count, True
        _apply(chains, last)
        touch_steps(d.cache, s, logged)
        after_touches(d, touched)
