"""The limits, on the reference's own named tuples. The rest of the core knows them only from here.

The reference keeps each vertex as a segment. Here it is made when it is needed, and ``join`` is
told the cost of the arc, which the solution has mostly at hand.
"""

import numpy as np

from filo2x.core.machine.jit import inline, intrinsic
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


class Clock(Struct):
    """A vertex's times, and what ``clocks.py`` keeps of its present route."""

    service: int
    opens: int
    closes: int
    departure: int
    head_lateness: int
    deadline: int
    """The latest arrival that adds no lateness to the rest of the route."""
    tail_lateness: int


class Limits(Struct):
    graph: Graph
    go_beyond_capacity: bool
    has_windows: bool
    vehicles: int
    max_length: int
    max_stops: int
    clocks: Buffer[Clock]

    def __init__(self, graph: Graph, problem: Problem) -> None:
        self.graph, self.go_beyond_capacity = graph, goes_beyond_capacity(problem)
        self.vehicles = min(vehicles_to_aim_for(problem), graph.size)
        self.max_length = UNLIMITED if problem.max_length is None else problem.max_length
        self.max_stops = problem.max_stops or UNLIMITED
        self.has_windows = len(problem.windows) > 0
        self.reserve(clocks=graph.size)
        if self.go_beyond_capacity:
            clocks, labels = self.clocks.array, graph.label.array
            clocks["closes"] = NO_DEADLINE
            if len(problem.service_times) > 0:
                clocks["service"] = np.asarray(problem.service_times)[labels]
            if self.has_windows:
                clocks["opens"], clocks["closes"] = np.asarray(problem.windows)[labels].T
            clocks["departure"], clocks["deadline"] = clocks["opens"], clocks["closes"]


@inline
def visit(limits: Limits, i: int) -> Segment:
    demand, clock = limits.graph.points[i].demand, limits.clocks[i]
    return Segment(i, i, 0, demand, clock.service, int(i != DEPOT), 0, clock.opens, clock.closes)


@inline
def brief_head(limits: Limits, last: int, load: int, stops: int) -> Segment:
    """With windows it has the right lateness, and without them the right length."""
    end, late = limits.clocks[last].departure, limits.clocks[last].head_lateness
    return Segment(DEPOT, last, 0, load, end + late, stops, late, 0, 0)


@inline
def brief_tail(limits: Limits, first: int, load: int, stops: int) -> Segment:
    deadline, late = limits.clocks[first].deadline, limits.clocks[first].tail_lateness
    length = 0 if limits.has_windows else NO_DEADLINE - deadline
    return Segment(first, DEPOT, 0, load, length, stops, late, 0, deadline)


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


@intrinsic("records.field_by_field", "add")
def plus(a: Excess, b: Excess) -> Excess:
    raise NotImplementedError


@intrinsic("records.field_by_field", "sub")
def minus(a: Excess, b: Excess) -> Excess:
    raise NotImplementedError
