"""The solution, as linked customers that remember the costs of their two edges.

One log of steps serves as both the do-list and the undo-list. The depot's node absorbs the writes
that would otherwise need a branch, and nothing reads them. Route 0 holds the unserved customers
and the depot, and is too full for anything. Route numbers differ from the reference's, and no
decision depends on them.
"""

from filo2x.core.machine.jit import entry, inline, kernel
from filo2x.core.machine.scalars import choose
from filo2x.core.machine.structs import I32, Buffer, Struct
from filo2x.core.model.costs import Graph, cost
from filo2x.core.support.customer_set import CustomerSet, add
from filo2x_reference.model.problem import DEPOT

UNSERVED = 0


class Node(Struct):
    before: I32
    after: I32
    edge_in: int
    edge_out: int
    at: I32
    """Its index in the layout, while its route is laid out."""
    phantom: I32
    """The load that it carries beside its demand, while the capacity is elastic."""


class Route(Struct):
    load: int
    phantom: int
    first: I32
    last: I32
    size: I32
    start: I32
    """The index in the layout of its first depot."""
    span: I32
    """How many places of the layout it owns, if ``placed`` is the current edition."""
    placed: int
    intact: int
    """Its copy in the layout is right before this index."""
    laid_out: int
    """The layout's edition when it was laid out. Any edit sets this to 0."""
    seen: int
    """Equal to ``Solution.visit`` if the current walk has met it."""
    altered: int
    """It is as it was when so many changes had been processed, if not for longer."""


class Step(Struct):
    customer: I32
    left: I32
    right: I32
    inserted: bool


class Solution(Struct):
    graph: Graph
    nodes: Buffer[Node]
    route_of: Buffer[I32]
    routes: Buffer[Route]
    spare_routes: Buffer[I32]
    spare_count: int
    route_count: int
    cost: int
    visit: int
    epoch: int
    """How many changes have been processed, with the one under way."""
    log: Buffer[Step]
    steps: int
    max_actions: int
    edited: CustomerSet
    """The customers whose remembered relocations have yet to be checked against the solution."""

    def __init__(self, graph: Graph, max_actions: int) -> None:
        self.graph, self.max_actions, size = graph, max_actions, graph.size
        # Ruin and recreate take two steps a customer, and local search stops at max_actions.
        steps = max(2 * size, max_actions)
        self.allocate(nodes=size, route_of=size)
        self.reserve(routes=size + 1, spare_routes=size, log=steps)
        self.edited = CustomerSet(size)
        self.routes.array["load"][UNSERVED] = graph.capacity + 1


class Tour(Struct):
    """Routes in one row, each followed by a 0: how solutions pass to and from Python."""

    stops: Buffer[I32]


@inline
def _link(s: Solution, route: Route, left: int, right: int) -> int:
    edge = cost(s.graph, left, right)
    s.nodes[left].after, s.nodes[left].edge_out = right, edge
    s.nodes[right].before, s.nodes[right].edge_in = left, edge
    route.first = choose(left == DEPOT, right, route.first)
    route.last = choose(right == DEPOT, left, route.last)
    return edge


@inline
def unlink(s: Solution, customer: int) -> None:
    node, number = s.nodes[customer], s.route_of[customer]
    route = s.routes[number]
    s.cost += _link(s, route, node.before, node.after) - node.edge_in - node.edge_out
    s.route_of[customer] = UNSERVED
    route.load -= s.graph.points[customer].demand
    route.phantom -= node.phantom
    route.size -= 1
    route.laid_out, route.intact = 0, min(route.intact, node.at)
    if route.size == 0:
        s.spare_routes[s.spare_count] = number
        s.spare_count += 1
        s.route_count -= 1


@inline
def link(s: Solution, customer: int, left: int, right: int) -> None:
    """Put a customer between two vertices, or in a new route if both are the depot."""
    number = s.route_of[max(left, right)]
    if number == UNSERVED:
        s.route_count += 1
        number = s.route_count
        if s.spare_count > 0:
            s.spare_count -= 1
            number = s.spare_routes[s.spare_count]
    else:
        s.cost -= choose(left == DEPOT, s.nodes[right].edge_in, s.nodes[left].edge_out)
    route = s.routes[number]
    route.intact = min(route.intact, choose(left == DEPOT, 0, s.nodes[left].at + 1))
    s.cost += _link(s, route, left, customer) + _link(s, route, customer, right)
    s.route_of[customer] = number
    route.load += s.graph.points[customer].demand
    route.phantom += s.nodes[customer].phantom
    route.size += 1
    route.laid_out = 0


@inline
def _note(s: Solution, customer: int, left: int, right: int, inserted: bool) -> None:
    step = s.log[s.steps]
    step.customer, step.left, step.right, step.inserted = customer, left, right, inserted
    s.steps += 1


@kernel
def remove(s: Solution, customer: int) -> None:
    _note(s, customer, s.nodes[customer].before, s.nodes[customer].after, False)
    unlink(s, customer)


@kernel
def insert(s: Solution, customer: int, left: int, right: int) -> None:
    _note(s, customer, left, right, True)
    link(s, customer, left, right)


@inline
def take_back(s: Solution, count: int) -> None:
    """Undo all but the first ``count`` logged steps. The log still holds the others."""
    for n in range(s.steps - 1, count - 1, -1):
        step = s.log[n]
        if step.inserted:
            unlink(s, step.customer)
        else:
            link(s, step.customer, step.left, step.right)
    s.steps = count


@kernel
def undo(s: Solution) -> None:
    take_back(s, 0)


@kernel
def mark_edited(s: Solution, start: int) -> None:
    for n in range(start, s.steps):
        add(s.edited, s.log[n].customer)


@inline
def room_in(s: Solution, route: int) -> int:
    return s.graph.capacity - s.routes[route].load


@inline
def weight_of(s: Solution, i: int) -> int:
    return s.graph.points[i].demand + s.nodes[i].phantom


@inline
def weight_in(s: Solution, route: int) -> int:
    return s.routes[route].load + s.routes[route].phantom


@inline
def can_record(s: Solution, actions: int) -> bool:
    return s.steps + actions <= s.max_actions


@entry
def load_tour(s: Solution, tour: Tour) -> None:
    """Fill an empty solution."""
    left = DEPOT
    for n in range(len(tour.stops)):
        customer = tour.stops[n]
        if customer != DEPOT:
            link(s, customer, left, DEPOT)
        left = customer
