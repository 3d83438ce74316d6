"""Names the customers that not even a route of their own can serve in time."""

import math
from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

from filo2x.errors import InputError
from filo2x.model.arrays import Floats
from filo2x.model.checking import in_brief, place
from filo2x.model.clock import clock_of
from filo2x.model.instance import Instance, distances_of, pace_of, time_leeway
from filo2x.model.paths import shortest_paths
from filo2x.model.vertices import MOST_TABULATED

_MOST_NAMED = 6


def require_reach(instance: Instance) -> None:
    """A way round may beat the direct one: in a matrix, and by a little through rounding."""
    size, distances = instance.customers + 1, distances_of(instance)
    every, depot = np.arange(size), np.zeros(size, np.int64)
    service = np.zeros(size) if instance.service_times is None else instance.service_times
    out = distances.between(depot, every) / pace_of(instance)
    back = distances.between(every, depot) / pace_of(instance)
    cause = _obstacle(instance, out, service, back)
    if cause and (instance.distances is not None or (distances.parts and size <= MOST_TABULATED)):
        drives = np.array([distances.between(depot + v, every) for v in every]) / pace_of(instance)
        out = shortest_paths(drives + service, depot[:1])[0] - service
        back = shortest_paths(drives.T + service, depot[:1])[0] - service
        cause = _obstacle(instance, out, service, back)
    if cause:
        raise InputError(cause)


def _obstacle(instance: Instance, out: Floats, service: Floats, back: Floats) -> str | None:
    onward = service if instance.open_routes else service + back
    trips, limit = out + onward, instance.max_length
    if limit is not None:
        too_long = trips > limit + time_leeway(instance, limit, 2)
        if listed := _listed(instance, too_long, lambda v: f"needs {trips[v]:.12g}"):
            return f"no route within the limit on length of {limit} can serve all: {listed}"
    return None if instance.windows is None else _too_late(instance, instance.windows, out, onward)


def _too_late(instance: Instance, windows: Floats, out: Floats, onward: Floats) -> str | None:
    (opens, closes), text = windows.T, clock_of(instance).text
    arrivals = opens[0] + out
    ends = np.maximum(arrivals, opens) + onward
    leeway = time_leeway(instance, float(ends.max(where=ends < math.inf, initial=0)), 2)
    is_closed = arrivals > closes + leeway

    def why(v: int) -> str:
        if is_closed[v]:
            return f"closes at {text(closes[v])}, and the earliest arrival is {text(arrivals[v])}"
        depot = f"the depot closes at {text(closes[0])}"
        return f"cannot be served on a route that ends before {text(ends[v])}, and {depot}"

    is_late = is_closed | (ends > closes[0] + leeway)
    if not (listed := _listed(instance, is_late, why)):
        return None
    cause = f"not every customer can be served in time: {listed}"
    if is_late.sum() > max(instance.customers / 2, 2):
        cause += ". Are the units right? Travel time is the cost, divided by --speed if it is given"
    return cause


def _listed(instance: Instance, faulty: NDArray[np.bool_], why: Callable[[int], str]) -> str:
    vertices = (np.flatnonzero(faulty[1:]) + 1).tolist()
    named = [f"{place(instance, vertex)} {why(vertex)}" for vertex in vertices[:_MOST_NAMED]]
    return in_brief(named + [""] * (len(vertices) - len(named)))
