"""Feasibility, checked from the instance alone. It shares no code with the search."""

import itertools
import math
import numbers
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from filo2x.errors import label
from filo2x.model.arrays import shown
from filo2x.model.clock import clock_of
from filo2x.model.instance import (
    Instance,
    legs_of,
    loads_of,
    pace_of,
    time_leeway,
    timetables_of,
)
from filo2x.model.limits import FirmFleet
from filo2x.model.matrices import stand_in
from filo2x.model.timetable import Visit


def check(instance: Instance, routes: Sequence[Sequence[int]], by_id: bool = False) -> list[str]:
    """Name each fault of a solution. An empty list means that it is feasible."""
    faults = basic_faults(instance, routes, by_id)
    if faults:
        routes = [[c for c in route if _is_customer(c, instance.customers)] for route in routes]
    return faults + limit_faults(instance, routes)


def without_depot(routes: Sequence[Sequence[int]]) -> list[list[int]]:
    """Many programs list the depot at the start of every route, and mostly at its end too."""
    listed = [list(route) for route in routes]
    if any(route[:1] not in ([], [0]) for route in listed):
        return listed
    return [route[1:-1] if route[-1:] == [0] else route[1:] for route in listed]


def basic_faults(
    instance: Instance, routes: Sequence[Sequence[int]], by_id: bool = False
) -> list[str]:
    """Those that no search may leave: in the visits, and in the loads.

    Ids that only count the nodes are not shown, unless the routes were written ``by_id``.
    """

    def named(customer: int) -> str:
        is_counted = isinstance(instance.ids, range) and not (instance.names or instance._options)
        return f"customer {customer}" if is_counted and not by_id else place(instance, customer)

    faults = []
    known: list[list[int]] = []
    for number, route in enumerate(routes, 1):
        known.append([c for c in route if _is_customer(c, instance.customers)])
        if len(known[-1]) != len(route):
            faults += [
                f"route {number} visits {c!r}, but the customers are 1 to {instance.customers}"
                for c in route
                if not _is_customer(c, instance.customers)
            ]
    stops = np.fromiter(itertools.chain.from_iterable(known), np.int64)
    route_of = np.repeat(np.arange(len(known)), [len(route) for route in known])
    visits = np.bincount(stops, minlength=instance.customers + 1)
    repeats: dict[int, list[str]] = {}
    for at in np.flatnonzero(visits[stops] > 1):
        repeats.setdefault(int(stops[at]), []).append(str(route_of[at] + 1))
    faults += [
        f"{named(customer)} is repeated: it is in routes {', '.join(places)}"
        for customer, places in sorted(repeats.items())
    ]
    faults += [f"{named(c)} is missing" for c in np.flatnonzero(visits == 0)[1:].tolist()]
    loads = loads_of(instance)
    demands = loads.demands.tolist()
    for number, route in enumerate(known, 1):
        load = sum([demands[customer] for customer in route])
        if load > loads.capacity:
            above = f"above the capacity {instance.capacity}"
            faults.append(f"route {number} carries {loads.in_user_units(load)}, {above}")
    return faults


def limit_faults(instance: Instance, routes: Sequence[Sequence[int]]) -> list[str]:
    """Those that a search may be unable to avoid."""
    excess = fleet_excess(instance, routes) if isinstance(instance.vehicles, FirmFleet) else None
    return road_faults(instance, routes) + ([excess] if excess else [])


def fleet_excess(instance: Instance, routes: Sequence[Sequence[int]]) -> str | None:
    fleet, count = instance.vehicles, sum(len(route) > 0 for route in routes)
    if fleet is None or count <= fleet:
        return None
    vehicles = f"{fleet} vehicle{'s' * (fleet > 1)}"
    return f"the solution has {count} routes, but the instance has {vehicles}"


def road_faults(instance: Instance, routes: Sequence[Sequence[int]]) -> list[str]:
    faults = [f"{arc}, a missing arc" for arc in _arcs_costing(instance, routes, math.inf)]
    for number, route in _near_the_limit(instance, routes):
        if 0 < excess_length(instance, route) < math.inf:
            length = f"the length {instance.length(route):.15g}"
            served = " with its service times" * (instance.service_times is not None)
            if instance.windows is not None:
                served = " with its service and waiting times"
            limit = f"above the limit {instance.max_length}"
            faults.append(f"route {number} has {length}{served}, {limit}")
    if (most := instance.max_stops) is not None:
        faults += [
            f"route {number} has {len(route)} stops, above the limit {most}"
            for number, route in enumerate(routes, 1)
            if len(route) > most
        ]
    return faults + [_late_fault(instance, late) for late in late_stops(instance, routes)]


class Late(NamedTuple):
    route: int
    """Its index."""
    vertex: int
    """0 if the route ends after the depot closes."""
    visit: Visit


def late_stops(instance: Instance, routes: Sequence[Sequence[int]]) -> list[Late]:
    """Those after a missing arc are left out, since the arc is the fault."""
    if instance.windows is None:
        return []
    return [
        Late(at, [*routes[at], 0][arcs - 1], visit)
        for at, table in enumerate(timetables_of(instance, routes))
        for arcs, visit in enumerate(table.visits, 1)
        if visit.closes < visit.start < math.inf
        and visit.lateness > time_leeway(instance, visit.closes, arcs)
    ]


def _late_fault(instance: Instance, late: Late) -> str:
    clock, visit = clock_of(instance), late.visit
    start, closes = clock.text(visit.start), clock.text(visit.closes)
    opening = f"route {late.route + 1} is {clock.duration(visit.lateness)} late"
    if late.vertex == 0:
        return f"{opening} at its end: it ends at {start}, and the depot closes at {closes}"
    where = place(instance, late.vertex)
    return f"{opening} at {where}: it arrives at {start}, and the window closes at {closes}"


def _near_the_limit(
    instance: Instance, routes: Sequence[Sequence[int]]
) -> list[tuple[int, Sequence[int]]]:
    """The routes, with their numbers, that a quick and rough sum does not clear."""
    if instance.max_length is None or len(routes) == 0:
        return []
    if instance.windows is not None:
        lengths = np.array([table.duration for table in timetables_of(instance, routes)])
    else:
        steps, times = legs_of(instance, routes) / pace_of(instance), instance.service_times
        if times is not None:
            steps = steps + times[[stop for route in routes for stop in (*route, 0)]]
        firsts = np.cumsum([0, *(len(route) + 1 for route in routes[:-1])])
        lengths = np.add.reduceat(steps, firsts)
    near = np.flatnonzero(lengths > instance.max_length * (1 - 1e-9)).tolist()
    return [(at + 1, routes[at]) for at in near]


def excess_length(instance: Instance, route: Sequence[int]) -> float:
    if (limit := instance.max_length) is None:
        return 0.0
    if instance.windows is None:
        excess, latest = instance.length(route) - limit, limit
    else:
        (table,) = timetables_of(instance, [route])
        excess, latest = table.duration - limit, table.leaves + limit
    return excess if excess > time_leeway(instance, latest, len(route) + 1) else 0.0


def used_stand_ins(instance: Instance, routes: Sequence[Sequence[int]]) -> list[str]:
    if instance.distances is None or (value := stand_in(instance.distances)) is None:
        return []
    cause = f"whose cost of {shown(value)} looks like a stand-in for a missing arc"
    return [f"{arc}, {cause}" for arc in _arcs_costing(instance, routes, value)]


def _arcs_costing(instance: Instance, routes: Sequence[Sequence[int]], cost: float) -> list[str]:
    if (matrix := instance.distances) is None:
        return []
    return [
        f"route {number} goes from {place(instance, i)} to {place(instance, j)}"
        for number, route in enumerate(routes, 1)
        for i, j in itertools.pairwise((0, *route) if instance.open_routes else (0, *route, 0))
        if matrix[i, j] == cost
    ]


def place(instance: Instance, vertex: int) -> str:
    """A vertex in a message: by its number in a ``.sol`` file, and as the user knows it."""
    if vertex == 0:
        return "the depot"
    own = instance.ids[vertex]
    known = [f"id {label(own)}"] if str(own) != str(vertex) else []
    if instance.names and instance.names[vertex] not in ("", own):
        known.append(label(instance.names[vertex]))
    return f"customer {vertex} ({', '.join(known)})" if known else f"customer {vertex}"


def badness(instance: Instance, routes: Sequence[Sequence[int]]) -> tuple[float, ...]:
    """What makes one solution worse than another, the gravest first."""
    gaps = int((legs_of(instance, routes) == math.inf).sum())
    too_long = sum(excess_length(instance, route) for _, route in _near_the_limit(instance, routes))
    fleet = None if instance._ignores_fleet else instance.vehicles
    extra_stops = sum(max(len(route) - (instance.max_stops or len(route)), 0) for route in routes)
    vehicles = 0 if fleet is None else max(len(routes), fleet)
    vehicles = len(routes) if instance.fewest_vehicles else vehicles
    lateness = sum(late.visit.lateness for late in late_stops(instance, routes))
    return gaps, extra_stops, too_long, lateness, vehicles, instance.cost(routes)


def _is_customer(value: object, customers: int) -> bool:
    is_whole = type(value) is int or isinstance(value, numbers.Integral)
    return is_whole and 1 <= value <= customers  # type: ignore[operator]


def in_brief(faults: list[str], most: int = 5) -> str:
    more = f"; and {len(faults) - most} more" if len(faults) > most else ""
    return "; ".join(faults[:most]) + more
