"""The limits, on the reference's own named tuples. The rest of the core knows them only from here.

The reference keeps each vertex as a segment. Here it is made when it is needed, and ``join`` is
told the cost of the arc, which the solution has mostly at hand.
"""

import numpy as np

from filo2x.core.machine.jit import inline, intrinsic
from filo2x.core.machine.records import field_by_field
from filo2x.core.machine.structs import Buffer, Struct
from filo2x.core.model.costs import Graph
from filo2x_reference.extended.limits import UNLIMITED, Excess, Segment, goes_beyond_capacity
from filo2x_reference.model.problem import DEPOT, Problem


class Limits(Struct):
    graph: Graph
    go_beyond_capacity: bool
    vehicles: int
    max_length: int
    max_stops: int
    service_times: Buffer[int]

    def __init__(self, graph: Graph, problem: Problem) -> None:
        self.graph, self.go_beyond_capacity = graph, goes_beyond_capacity(problem)
        self.vehicles = min(problem.vehicles or graph.size, graph.size)
        self.max_length = UNLIMITED if problem.max_length is None else problem.max_length
        self.max_stops = problem.max_stops or UNLIMITED
        self.allocate(service_times=graph.size)
        if len(problem.service_times) > 0:
            self.service_times.array[:] = np.asarray(problem.service_times)[graph.label.array]


@inline
def visit(limits: Limits, i: int) -> Segment:
    return Segment(i, i, 0, limits.graph.points[i].demand, limits.service_times[i], int(i != DEPOT))


@inline
def join(a: Segment, arc: int, b: Segment) -> Segment:
    cost, length = a.cost + arc + b.cost, a.length + arc + b.length
    return Segment(a.first, b.last, cost, a.load + b.load, length, a.stops + b.stops)


@inline
def excess_of(limits: Limits, route: Segment) -> Excess:
    return Excess(
        max(route.load - limits.graph.capacity, 0),
        max(route.length - limits.max_length, 0),
        max(route.stops - limits.max_stops, 0),
    )


@inline
def only_load(overload: int) -> Excess:
    return Excess(overload, 0, 0)


@inline
def depends_on_order(excess: Excess) -> bool:
    return excess.length > 0


@intrinsic(field_by_field("add"))
def plus(a: Excess, b: Excess) -> Excess:
    raise NotImplementedError


@intrinsic(field_by_field("sub"))
def minus(a: Excess, b: Excess) -> Excess:
    raise NotImplementedError
