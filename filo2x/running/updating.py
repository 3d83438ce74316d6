"""An earlier plan as the start of a run: gone stops leave it, and new and late ones are placed."""

import itertools
import os
import warnings
from collections.abc import Callable, Sequence

import numpy as np

from filo2x.errors import InputError, SolverWarning, label
from filo2x.formats.solutions.forms import read_plan
from filo2x.formats.solutions.sol import SolutionFile
from filo2x.formats.solutions.stop_table import plan_by_id
from filo2x.model.arrays import Integers
from filo2x.model.checking import (
    basic_faults,
    in_brief,
    late_stops,
    place,
    road_faults,
    without_depot,
)
from filo2x.model.instance import Instance, distances_of, loads_of
from filo2x.result import Result
from filo2x.system.files import FilePath
from filo2x_reference.model.problem import Routes

Initial = Result | Sequence[Sequence[int]] | FilePath
_MOST_NAMED, _MOST_TRIES = 20, 200
_NEAR, _SMALL = 100, 3000
"""In an instance that is not small, a new stop is tried only beside its nearest customers."""


def initial_routes(instance: Instance, initial: Initial, encoding: str | None = None) -> Routes:
    path = initial if isinstance(initial, str | os.PathLike) else None
    plan, last = _plan(instance, initial, encoding), instance.customers
    routes = [[c for c in route if type(c) is not int or c <= last] for route in plan.routes]
    gone = [f"the id {own}" for own in plan.gone]
    gone += [f"customer {c}" for route in plan.routes for c in route if type(c) is int and c > last]
    if gone and not any(routes):
        cause = f"it is for another instance: this has none of its stops, such as {gone[0]}"
        raise InputError(cause, path)
    visited = {c for route in routes for c in route if type(c) is int}
    new = [customer for customer in range(1, last + 1) if customer not in visited]
    # A route that has lost a stop may have become too long, or have an arc that is missing.
    cut = {at for at, route in enumerate(routes) if len(route) < len(plan.routes[at])}
    cut |= set(plan.gone.values())
    late: list[int] = []
    if basic_faults(instance, [*routes, *([customer] for customer in new)]):
        faults = basic_faults(instance, plan.routes, plan.is_by_id)
    else:
        for at in sorted({stop.route for stop in late_stops(instance, routes)}):
            late += _drop_late(instance, routes[at])
            cut.add(at)
        faults = road_faults(instance, [[] if at in cut else r for at, r in enumerate(routes)])
    if faults:
        raise InputError(f"the initial solution is infeasible: {in_brief(faults, 20)}", path)
    broken = [at for at in sorted(cut) if road_faults(instance, [routes[at]])]
    moved = [customer for at in broken for customer in routes[at]]
    routes = [route for at, route in enumerate(routes) if route and at not in broken]
    if new or gone or late:
        named = [place(instance, customer) for customer in new]
        changes = [_some(gone, "gone, and dropped"), _some(named, "new, and inserted")]
        changes.append(_some([place(instance, c) for c in late], "late, and moved"))
        changes.append(_some([place(instance, c) for c in moved], "moved, to keep the limits"))
        cause = f"the initial solution is out of date. {' '.join(filter(None, changes))}"
        warnings.warn(str(InputError(cause, path)), SolverWarning, 3)
        routes = with_inserted(instance, routes, new + late + moved)
    return sorted(routes)


def _drop_late(instance: Instance, route: list[int]) -> list[int]:
    """Take out the first late stop until none is late. For a late end, that is the last stop."""
    dropped = []
    while route and (late := late_stops(instance, [route])):
        dropped.append(late[0].vertex or route[-1])
        route.remove(dropped[-1])
    return dropped


def _some(stops: list[str], fate: str) -> str:
    if not stops:
        return ""
    count = "1 stop is" if len(stops) == 1 else f"{len(stops):,} stops are"
    return f"{count} {fate}: {in_brief(stops, _MOST_NAMED)}."


def _plan(instance: Instance, initial: Initial, encoding: str | None) -> SolutionFile:
    if isinstance(initial, str | os.PathLike):
        return read_plan(initial, instance, encoding)
    if isinstance(initial, Result):
        ids, own = initial.instance.ids, instance.ids
        are_counted = isinstance(ids, range) or isinstance(own, range)
        if are_counted or ids == own or set(map(label, ids)).isdisjoint(map(label, own)):
            return SolutionFile(initial.routes, None)
        return plan_by_id([[ids[c] for c in route] for route in initial.routes], instance)
    try:
        routes = [[int(c) if isinstance(c, np.integer) else c for c in route] for route in initial]
    except TypeError:
        raise InputError("initial must be a Result, a file, or a list of routes") from None
    return SolutionFile(without_depot(routes), None)


def with_inserted(instance: Instance, routes: Routes, customers: Sequence[int]) -> Routes:
    """Cheapest insertion, the largest demand first. What fits nowhere gets a route of its own.

    The checker judges each try, so this keeps every limit that it knows.
    """
    size, loads, near = instance.customers + 1, loads_of(instance), _near(instance)
    routes = [list(route) for route in routes]
    route_of, before, after = np.full(size, -1), np.zeros(size, np.int64), np.zeros(size, np.int64)
    carried = np.zeros(len(routes) + len(customers), np.int64)

    def settle(number: int, route: list[int]) -> None:
        routes[number : number + 1] = [route]
        route_of[route], before[route], after[route] = number, [0, *route[:-1]], [*route[1:], 0]
        carried[number] = loads.demands[route].sum()

    for number, route in enumerate(routes):
        settle(number, route)
    for customer in sorted(customers, key=lambda customer: -loads.demands[customer]):
        hosts = near(customer)
        hosts = hosts[route_of[hosts] >= 0]
        hosts = hosts[carried[route_of[hosts]] + loads.demands[customer] <= loads.capacity]
        firsts = hosts[before[hosts] == 0]
        tails, heads = np.append(hosts, np.zeros_like(firsts)), np.append(after[hosts], firsts)
        numbers = route_of[np.append(hosts, firsts)]
        for arc in itertools.islice(_by_detour(instance, tails, customer, heads), _MOST_TRIES):
            route = list(routes[numbers[arc]])
            route.insert(route.index(tails[arc]) + 1 if tails[arc] else 0, customer)
            if not road_faults(instance, [route]):
                settle(int(numbers[arc]), route)
                break
        else:
            settle(len(routes), [customer])
    return routes


def _by_detour(instance: Instance, tails: Integers, customer: int, heads: Integers) -> Integers:
    """The arcs, from the cheapest to pass through the customer."""
    distances, middle = distances_of(instance), np.full_like(tails, customer)
    there, on, direct = (
        np.minimum(distances.between(i, j), 1e30)  # a missing arc, but fit for sums
        for i, j in ((tails, middle), (middle, heads), (tails, heads))
    )
    is_free = (heads == 0) & instance.open_routes
    return np.argsort(there + np.where(is_free, 0, on - direct), kind="stable")


def _near(instance: Instance) -> Callable[[int], Integers]:
    if instance.customers <= _SMALL or instance.distances is not None:
        return lambda _: np.arange(1, instance.customers + 1)
    from scipy.spatial import KDTree

    tree = KDTree(points := instance.positions())
    return lambda customer: tree.query(points[customer], _NEAR)[1]
