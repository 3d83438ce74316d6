"""Each customer's relocations to other routes, remembered from one ejection chain to the next.

This has no twin in the reference, which prices them afresh. A customer's relocations depend on
its own links, route and γ, and on its targets' predecessors and routes. Whenever one of those
differs from what was last seen, they are forgotten, unless it is a target that stays in the
customer's own route.
"""

import math

from filo2x.core.local_search.arcs import Arcs
from filo2x.core.local_search.gamma import Gamma
from filo2x.core.machine.jit import inline, kernel
from filo2x.core.machine.scalars import choose
from filo2x.core.machine.structs import I16, I32, Buffer, Struct
from filo2x.core.model.costs import cost
from filo2x.core.model.layout import Layout
from filo2x.core.model.solution import UNSERVED, Solution
from filo2x.core.support.customer_set import empty
from filo2x_reference.model.problem import DEPOT


class Relocation(Struct):
    delta: int
    target: I32
    route: I32


class Known(Struct):
    """A customer as last seen, and its row in the table if ``edition`` is the current one."""

    edition: int
    start: I32
    end: I32
    before: I32
    after: I32
    route: I32
    active: I16


class Relocations(Struct):
    layout: Layout
    arcs: Arcs
    gamma: Gamma
    known: Buffer[Known]
    table: Buffer[Relocation]
    used: int
    slack: int
    edition: int

    def __init__(self, layout: Layout, arcs: Arcs, gamma: Gamma, slack: int) -> None:
        self.layout, self.arcs, self.gamma = layout, arcs, gamma
        self.slack, self.edition, solution = slack, 1, layout.solution
        self.allocate(known=solution.graph.size, table=slack + arcs.granular + 1)
        known, nodes = self.known.array, solution.nodes.array
        known["before"], known["after"] = nodes["before"], nodes["after"]
        known["route"], known["active"] = solution.route_of.array, gamma.active.array


@inline
def removal_gain(s: Solution, customer: int) -> int:
    node = s.nodes[customer]
    return node.edge_in + node.edge_out - cost(s.graph, node.before, node.after)


@inline
def _forget(r: Relocations, customer: int) -> None:
    """If the customer is not laid out, this lowers another's bound, which does no harm."""
    r.known[customer].edition = 0
    r.layout.cheapest_of[customer] = -math.inf
    r.layout.cheapest[r.layout.solution.nodes[customer].at] = -math.inf


@kernel
def _compare(r: Relocations, customer: int) -> None:
    s, arcs, known = r.layout.solution, r.arcs, r.known[customer]
    node, route, active = s.nodes[customer], s.route_of[customer], r.gamma.active[customer]
    as_target = (known.before != node.before) | (known.route != route)
    if customer == DEPOT or not (as_target or known.after != node.after or known.active != active):
        return
    stays_in = choose(known.route == route, route, -1)
    known.before, known.after, known.route, known.active = node.before, node.after, route, active
    _forget(r, customer)
    if as_target:
        for at in range(arcs.start[customer], arcs.start[customer + 1]):
            if arcs.rank[at] >= r.gamma.widest:
                break
            origin = arcs.origin[at]
            matters = (arcs.rank[at] < r.known[origin].active) & (r.known[origin].route != stays_in)
            _forget(r, choose(matters, origin, DEPOT))


@kernel
def forget_edited(r: Relocations) -> None:
    """Links differ only at the edited customers and at their neighbours, old or new."""
    s = r.layout.solution
    edited = s.edited
    for n in range(edited.count):
        customer = edited.members[n]
        known, node = r.known[customer], s.nodes[customer]
        for other in (known.before, known.after, node.before, node.after):
            if not edited.has[other]:
                _compare(r, other)
    for n in range(edited.count):
        _compare(r, edited.members[n])
    empty(edited)


@kernel
def _price(r: Relocations, customer: int) -> None:
    layout, nearest, table, known = r.layout, r.arcs.nearest, r.table, r.known[customer]
    s = layout.solution
    if r.used > r.slack:
        r.used, r.edition = 0, r.edition + 1
    end, row = r.used, customer * r.arcs.stride
    for at in range(row, row + known.active):
        route = s.route_of[nearest[at]]
        table[end].target, table[end].route = nearest[at], route
        end += (route != known.route) & (route != UNSERVED)
    gain, least = removal_gain(s, customer), 1 << 62
    for n in range(r.used, end):
        target = table[n].target
        node = s.nodes[target]
        extra = cost(s.graph, node.before, customer) + cost(s.graph, customer, target)
        table[n].delta = extra - node.edge_in - gain
        least = min(least, table[n].delta)
    known.edition, known.start, known.end, r.used = r.edition, r.used, end, end
    layout.cheapest_of[customer] = layout.cheapest[s.nodes[customer].at] = least


@inline
def relocations_of(r: Relocations, customer: int) -> Known:
    """The customer's row, in neighbour order. Its route must be laid out."""
    if r.known[customer].edition != r.edition:
        _price(r, customer)
    return r.known[customer]
