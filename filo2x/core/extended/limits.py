"""The limits, on the reference's own named tuples. The rest of the core knows them only from here.

The reference keeps each vertex as a segment. Here it is made when it is needed, and ``join`` is
told the cost of the arc, which the solution has mostly at hand.
"""

import numpy as np

from filo2x.core.machine.jit import inline, intrinsic
from filo2x.core.machine.records import field_by_field
from filo2x.core.machine.structs import Buffer, Struct
from filo2x.core.model.costs import Graph
from filo2x_reference.extended.limits import (
    UNLIMITED,
    Excess,
    Segment,
    goes_beyond_capacity,
    vehicles_to_aim_for,
)
from filo2x_reference.model.problem import DEPOT, NO_DEADLINE, Problem

WITH_LIMITS = WITH_WINDOWS = True
"""A problem that has no use for the code behind these gets kernels without it, in ``recipe``."""


class Times(Struct):
    service: int
    opens: int
    closes: int


class Limits(Struct):
    graph: Graph
    go_beyond_capacity: bool
    has_windows: bool
    vehicles: int
    max_length: int
    max_stops: int
    times: Buffer[Times]

    def __init__(self, graph: Graph, problem: Problem) -> None:
        self.graph, self.go_beyond_capacity = graph, goes_beyond_capacity(problem)
        self.vehicles = min(vehicles_to_aim_for(problem), graph.size)
        self.max_length = UNLIMITED if problem.max_length is None else problem.max_length
        self.max_stops = problem.max_stops or UNLIMITED
        self.has_windows = len(problem.windows) > 0
        self.reserve(times=graph.size)
        times, labels = self.times.array, graph.label.array
        if len(problem.service_times) > 0:
            times["service"] = np.asarray(problem.service_times)[labels]
        if self.has_windows:
            times["opens"], times["closes"] = np.asarray(problem.windows)[labels].T
        elif self.go_beyond_capacity:
            times["closes"] = NO_DEADLINE


@inline
def visit(limits: Limits, i: int) -> Segment:
    demand, times = limits.graph.points[i].demand, limits.times[i]
    return Segment(i, i, 0, demand, times.service, int(i != DEPOT), 0, times.opens, times.closes)


@inline
def join(a: Segment, arc: int, b: Segment) -> Segment:
    cost, length = a.cost + arc + b.cost, a.length + arc + b.length
    load, stops = a.load + b.load, a.stops + b.stops
    if not WITH_WINDOWS:
        return Segment(a.first, b.last, cost, load, length, stops, 0, 0, 0)
    lead = a.length - a.lateness + arc
    wait = max(b.earliest - (a.latest + lead), 0)
    late = max(a.earliest + lead - b.latest, 0)
    earliest = max(b.earliest - lead, a.earliest) - wait
    latest = min(b.latest - lead, a.latest) + late
    length, lateness = length + wait, a.lateness + late + b.lateness
    return Segment(a.first, b.last, cost, load, length, stops, lateness, earliest, latest)


@inline
def excess_of(limits: Limits, route: Segment) -> Excess:
    return Excess(
        max(route.load - limits.graph.capacity, 0),
        max(route.length - limits.max_length, 0),
        max(route.stops - limits.max_stops, 0),
        route.lateness,
    )


@inline
def only_load(overload: int) -> Excess:
    return Excess(overload, 0, 0, 0)


@inline
def depends_on_order(excess: Excess) -> bool:
    return (excess.length > 0) | (excess.lateness > 0)


@intrinsic(field_by_field("add"))
def plus(a: Excess, b: Excess) -> Excess:
    raise NotImplementedError


@intrinsic(field_by_field("sub"))
def minus(a: Excess, b: Excess) -> Excess:
    raise NotImplementedError
