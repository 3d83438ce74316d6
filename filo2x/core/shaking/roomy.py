"""The routes with room, as a quicker way to the routes that may take a customer.

This has no twin in the reference, which goes through the customer's neighbours. In a good solution
few routes have room, and it costs less to ask each of them whether it holds a neighbour: a vertex
that sorts no later than the last of the list. Routes only fill while customers are put back, so
they are listed once for all of them.
"""

import math

from filo2x.core.machine.jit import inline, kernel
from filo2x.core.machine.lanes import WIDTH, lanes_below, load
from filo2x.core.machine.scalars import lowest_bit
from filo2x.core.machine.structs import I32, Buffer, Struct
from filo2x.core.model.costs import separation
from filo2x.core.model.layout import Layout, lay_out
from filo2x.core.model.neighbors import Neighbors
from filo2x.core.model.solution import Route
from filo2x_reference.model.kdtree import turn

_ROUTE_COST = 32
"""Asking a route takes as long as asking so many more customers."""
_NEIGHBOR_COST = 4
"""So many customers are asked in the time that one entry of a neighbour list takes."""

_turn = inline(turn)


class Roomy(Struct):
    layout: Layout
    neighbors: Neighbors
    routes: Buffer[I32]
    count: int
    known: bool
    """Whether ``routes`` is complete, and short enough to be of use."""
    budget: int
    """The most work that is worth it. It is 0 unless the lists are the nearest in a plane."""

    def __init__(self, layout: Layout, neighbors: Neighbors) -> None:
        self.layout, self.neighbors, graph = layout, neighbors, layout.solution.graph
        if neighbors.near == neighbors.width < graph.size - 1 and not graph.is_special:
            self.budget = _NEIGHBOR_COST * neighbors.width
        self.reserve(routes=graph.size + 1)


@kernel
def list_roomy(roomy: Roomy, customers: Buffer[I32], count: int) -> None:
    """List the routes that have room for the lightest of these customers."""
    s, listed, work, most = roomy.layout.solution, 0, 0, 0
    if s.route_count + s.spare_count >= roomy.budget:
        return
    for n in range(count):
        most = max(most, s.graph.capacity - s.graph.points[customers[n]].demand)
    for number in range(1, s.route_count + s.spare_count + 1):
        roomy.routes[listed] = number
        listed += (s.routes[number].load <= most) & (s.routes[number].size > 0)
    for n in range(listed):
        work += s.routes[roomy.routes[n]].size + _ROUTE_COST
    roomy.count, roomy.known = listed, work <= roomy.budget


@inline
def add_route(roomy: Roomy, number: int) -> None:
    if roomy.known:
        roomy.routes[roomy.count] = number
        roomy.count += 1


@inline
def _holds_neighbor(layout: Layout, route: Route, customer: int, last: int, rough: float) -> bool:
    """``rough`` is above the rough squared distance of every neighbour."""
    graph = layout.solution.graph
    point, label, end = graph.points[customer], graph.label, route.start + route.size + 1
    for start in range(route.start + 1, end, WIDTH):
        dx, dy = load(layout.x, start) - point.rough_x, load(layout.y, start) - point.rough_y
        bits = lanes_below(dx * dx + dy * dy, rough) & ((1 << min(end - start, WIDTH)) - 1)
        while bits:
            other = layout.vertices[start + lowest_bit(bits)]
            bits &= bits - 1
            mine = separation(graph, customer, other), _turn(label[other], label[customer])
            if mine <= (separation(graph, customer, last), _turn(label[last], label[customer])):
                return True
    return False


@kernel
def hosts_among(roomy: Roomy, customer: int, most: int, hosts: Buffer[I32]) -> int:
    """List the neighbours' routes that carry at most so much, and count them."""
    layout, neighbors, s, count = roomy.layout, roomy.neighbors, roomy.layout.solution, 0
    last = neighbors.table[(customer + 1) * neighbors.width - 1]
    reach = math.sqrt(separation(s.graph, customer, last)) + 2 * (0.5 - s.graph.half)
    for n in range(roomy.count):
        number = roomy.routes[n]
        if s.routes[number].load <= most:
            lay_out(layout, number)
            hosts[count] = number
            count += _holds_neighbor(layout, s.routes[number], customer, last, reach * reach)
    return count
