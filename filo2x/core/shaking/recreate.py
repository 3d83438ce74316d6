"""Cheapest insertion, sixteen positions at a time.

The reference prices every position in the neighbours' routes. Here a vector filter passes over
those that must cost more than the best so far, and the others are priced exactly.
"""

from filo2x.core.machine.jit import inline, kernel
from filo2x.core.machine.scalars import lowest_bit, unlikely
from filo2x.core.machine.structs import I32, Buffer, Struct
from filo2x.core.machine.vectors import LANES, cheap_gaps, cheap_gaps_in_matrix
from filo2x.core.model.costs import MATRIX, Graph, cost, is_better
from filo2x.core.model.layout import Layout, lay_out, make_room
from filo2x.core.model.neighbors import Neighbors
from filo2x.core.model.solution import insert
from filo2x.core.shaking.roomy import Roomy, add_route, hosts_among, list_roomy
from filo2x.core.support.randomness import Random, below, shuffle
from filo2x.core.support.sorting import Keyed, put, sort
from filo2x_reference.model.problem import DEPOT
from filo2x_reference.shaking.recreate import BY_DEMAND, NEAR_FIRST, SHUFFLED


class Recreate(Struct):
    layout: Layout
    neighbors: Neighbors
    roomy: Roomy
    customers: Buffer[I32]
    """The customers to insert."""
    keyed: Buffer[Keyed]
    hosts: Buffer[I32]
    extra: int
    left: int
    right: int
    """With ``extra`` and ``left``, the best position found."""

    def __init__(self, layout: Layout, neighbors: Neighbors) -> None:
        self.layout, self.neighbors, size = layout, neighbors, layout.solution.graph.size
        self.roomy = Roomy(layout, neighbors)
        self.reserve(customers=size, keyed=size, hosts=neighbors.width + 1)


@kernel
def order_customers(
    graph: Graph, customers: Buffer[I32], keyed: Buffer[Keyed], count: int, way: int, rng: Random
) -> None:
    if way == SHUFFLED:
        shuffle(rng, customers, count)
        return
    for n in range(count):
        customer = customers[n]
        key = graph.points[customer].demand if way == BY_DEMAND else cost(graph, DEPOT, customer)
        put(keyed[n], key if way == NEAR_FIRST else -key, graph.label[customer], 0)
    sort(keyed, count)
    for n in range(count):
        customers[n] = graph.vertex[keyed[n].first]


@inline
def _consider(r: Recreate, customer: int, left: int, right: int) -> None:
    graph = r.layout.solution.graph
    extra = cost(graph, left, customer) + cost(graph, customer, right) - cost(graph, left, right)
    if is_better(graph, extra, left, right, r.extra, r.left, r.right):
        r.extra, r.left, r.right = extra, left, right


@kernel
def _find_hosts(r: Recreate, customer: int, most: int) -> int:
    """List the neighbours' routes that carry at most so much, and count them."""
    s, neighbors, count, routes = r.layout.solution, r.neighbors, 0, 0
    if r.roomy.known:
        return hosts_among(r.roomy, customer, most, r.hosts)
    if neighbors.near == s.graph.size - 1:  # everyone is a neighbour
        for number in range(1, s.route_count + s.spare_count + 1):
            r.hosts[routes] = number
            routes += (s.routes[number].load <= most) & (s.routes[number].size > 0)
        return routes
    for at in range(customer * neighbors.width, (customer + 1) * neighbors.width):
        number = r.hosts[count] = s.route_of[neighbors.table[at]]
        count += s.routes[number].load <= most
    s.visit += 1
    for n in range(count):
        number = r.hosts[routes] = r.hosts[n]
        routes += s.routes[number].seen != s.visit
        s.routes[number].seen = s.visit
    return routes


@kernel
def find_position(r: Recreate, customer: int) -> bool:
    """Find the cheapest position in the neighbours' routes, if one of them has room."""
    layout, neighbors, s = r.layout, r.neighbors, r.layout.solution
    point, at = s.graph.points[customer], customer * neighbors.width
    most = s.graph.capacity - point.demand
    make_room(layout)
    routes = _find_hosts(r, customer, most)
    if routes == 0:
        return False
    # The positions beside the nearest neighbour with room give the filter a tight first bound.
    while s.routes[s.route_of[neighbors.table[at]]].load > most:
        at += 1
    r.extra, nearest = 1 << 62, neighbors.table[at]
    _consider(r, customer, s.nodes[nearest].before, nearest)
    _consider(r, customer, nearest, s.nodes[nearest].after)
    for n in range(routes):
        lay_out(layout, r.hosts[n])
    x, y, half, by_matrix = point.rough_x, point.rough_y, s.graph.half, s.graph.metric == MATRIX
    for n in range(routes):
        route = s.routes[r.hosts[n]]
        end = route.start + route.size + 2
        for start in range(route.start + 1, end, LANES):
            if unlikely(by_matrix):
                bits = cheap_gaps_in_matrix(
                    layout.x, layout.edge, start, x, half, r.extra, s.graph.matrix, s.graph.size
                )
            else:
                bits = cheap_gaps(layout.x, layout.y, layout.edge, start, x, y, half, r.extra)
            bits &= (1 << min(end - start, LANES)) - 1
            while bits:
                at = start + lowest_bit(bits)
                bits &= bits - 1
                _consider(r, customer, layout.vertices[at - 1], layout.vertices[at])
    return True


@kernel
def put_back(r: Recreate, count: int) -> None:
    """Insert the customers in the order that they have."""
    s = r.layout.solution
    list_roomy(r.roomy, r.customers, count)
    for n in range(count):
        customer = r.customers[n]
        if find_position(r, customer) and r.extra <= 2 * cost(s.graph, DEPOT, customer):
            insert(s, customer, r.left, r.right)
        else:
            insert(s, customer, DEPOT, DEPOT)
            add_route(r.roomy, s.route_of[customer])
    r.roomy.known = False


@inline
def recreate(r: Recreate, count: int, rng: Random) -> None:
    order_customers(r.layout.solution.graph, r.customers, r.keyed, count, below(rng, 4), rng)
    put_back(r, count)
