"""Routes copied into flat arrays, so that the vertices around one are a single vector load.

This has no twin in the reference, and holds nothing that the solution does not. A route is laid
out when it is needed and again after an edit, as: padding, depot, customers, depot, padding. The
edge into the first depot and the padding is minus infinity, which makes any move across a depot
look infinitely bad. A route keeps its place while it fits there, and its copy stays readable
while the route is being edited.
"""

import math

from filo2x.core.machine.jit import inline, kernel
from filo2x.core.machine.structs import F32, I32, Buffer, Struct
from filo2x.core.machine.vectors import LANES, REACH
from filo2x.core.model.solution import Solution
from filo2x_reference.model.problem import DEPOT

_PADDING = REACH - 1
_OVERHEAD = 2 + 2 * _PADDING
_GROWTH = 4
"""Spare places for a route, on top of a quarter of its size."""


class Layout(Struct):
    solution: Solution
    vertices: Buffer[I32]
    x: Buffer[F32]
    y: Buffer[F32]
    edge: Buffer[F32]
    """The cost from the vertex before."""
    load_before: Buffer[int]
    """The demand of the route's earlier customers."""
    demand: Buffer[F32]
    cheapest: Buffer[F32]
    """The least delta of a relocation to another route, or minus infinity if it is unknown."""
    cheapest_of: Buffer[F32]
    """The same by customer, so that it outlives the copy."""
    used: int
    edition: int
    slack: int

    def __init__(self, solution: Solution, slack: int) -> None:
        self.solution, self.slack = solution, slack
        # After ``make_room``, every route fits once more, even with one customer in each.
        size = slack + (1 + _OVERHEAD + _GROWTH) * solution.graph.size + LANES
        self.reserve(vertices=size, x=size, y=size, edge=size, load_before=size)
        self.reserve(demand=size, cheapest=size)
        self.allocate(cheapest_of=solution.graph.size)
        self.cheapest_of.array[:] = -math.inf
        self.edition = 1


@inline
def make_room(layout: Layout) -> None:
    if layout.used > layout.slack:
        layout.used, layout.edition = 0, layout.edition + 1


@inline
def _place(layout: Layout, at: int, vertex: int, edge: float, load: int) -> None:
    point = layout.solution.graph.points[vertex]
    layout.vertices[at], layout.x[at], layout.y[at] = vertex, point.rough_x, point.rough_y
    layout.edge[at], layout.load_before[at] = edge, load
    layout.demand[at], layout.cheapest[at] = point.demand, layout.cheapest_of[vertex]


@inline
def _pad(layout: Layout, start: int) -> None:
    for at in range(start, start + _PADDING):
        layout.vertices[at], layout.edge[at] = DEPOT, -math.inf


@kernel
def _copy_route(layout: Layout, number: int) -> None:
    s = layout.solution
    route = s.routes[number]
    if route.placed != layout.edition or route.size + _OVERHEAD > route.span:
        route.start, route.placed = layout.used + _PADDING, layout.edition
        route.span = route.size + _OVERHEAD + _GROWTH + (route.size >> 2)
        layout.used += route.span
        _pad(layout, route.start - _PADDING)
        _place(layout, route.start, DEPOT, -math.inf, 0)
        route.intact = 0
    at = max(route.intact - 1, route.start)
    kept = layout.vertices[at]
    customer = route.first if kept == DEPOT else s.nodes[kept].after
    load = layout.load_before[at] + s.graph.points[kept].demand
    while customer != DEPOT:
        at += 1
        node = s.nodes[customer]
        node.at = at
        _place(layout, at, customer, node.edge_in, load)
        load += s.graph.points[customer].demand
        customer = node.after
    _place(layout, at + 1, DEPOT, s.nodes[route.last].edge_out, load)
    _pad(layout, at + 2)
    route.laid_out, route.intact = layout.edition, at + 1


@inline
def lay_out(layout: Layout, number: int) -> None:
    if layout.solution.routes[number].laid_out != layout.edition:
        _copy_route(layout, number)
