"""The limits on the fleet and on a route: checked, and in the search's integers."""

import math
from array import array
from typing import Any

import numpy as np

from filo2x.errors import InputError
from filo2x.model.arrays import (
    MOST_COORDINATE,
    MOST_TOTAL,
    Floats,
    Integers,
    as_floats,
    refuse,
    shown,
)
from filo2x.model.distances import Distances
from filo2x.model.durations import holds_durations, minutes_in
from filo2x.model.ranges import require_number, require_whole
from filo2x_reference.model.problem import NO_DEADLINE

NOISE = 1e-14
"""The relative error that a decimal picks up on its way into a sum of doubles."""


class FirmFleet(int):
    """A number of vehicles from the flag ``--vehicles``. Only then are more routes a fault."""


def checked_vehicles(vehicles: int | None, listed: int | None) -> int | None:
    if vehicles is None:
        return listed
    count = require_whole("vehicles", vehicles, 1, 2**53)
    if listed not in (None, count):
        raise InputError(f"there are {listed} capacities, but {count} vehicles")
    return FirmFleet(count) if isinstance(vehicles, FirmFleet) else count


def checked_max_length(max_length: Any) -> int | float | None:
    if holds_durations(max_length):
        max_length = minutes_in(max_length)
    if max_length is None or require_number("max_length", max_length, 0, math.inf) == math.inf:
        return None
    if max_length == 0:
        raise InputError("max_length must be above 0")
    limit = float(str(max_length)) if isinstance(max_length, np.float32) else float(max_length)
    return int(limit) if limit.is_integer() and limit < 2**53 else limit


def checked_max_stops(max_stops: int | None) -> int | None:
    return None if max_stops is None else require_whole("max_stops", max_stops, 1, 2**53)


def checked_speed(speed: Any) -> int | float | None:
    if speed is None:
        return None
    if (value := require_number("speed", speed, 0, 10**12)) < 1e-12:
        raise InputError("speed must be above 0")
    return int(value) if value.is_integer() else value


def pace_of(speed: float | None, metric: str) -> float:
    """The cost that is driven in one unit of time. On the Earth, that turns km/h into minutes."""
    if speed is None:
        return 1.0
    return {"great-circle": speed * 1000 / 60, "geo": speed / 60}.get(metric, float(speed))


def checked_service_times(service_time: Any, size: int) -> Floats | None:
    """One for each vertex, or None if all are 0."""
    if service_time is None:
        return None
    times = as_floats(service_time, "service_time")
    if getattr(service_time, "dtype", None) == np.float32:
        times = np.asarray(service_time).astype(str).astype(np.float64)
    if times.ndim == 0:
        require_number("service_time", float(times), 0, int(MOST_COORDINATE))
        times = np.append(0.0, np.full(size - 1, times))
    if times.shape != (size,):
        raise InputError(
            f"service_time must be one number, or {size} with 0 for the depot first, "
            f"not an array of shape {times.shape}"
        )
    for faulty, fault in (
        (~np.isfinite(times), "is not a finite number"),
        (times < 0, "is negative"),
        (times > MOST_COORDINATE, "is beyond 10^14"),
    ):
        refuse(faulty, times, "service_time", f"the service time {{}} {fault}")
    if times[0]:
        cause = f"the depot's service time must be 0, not {shown(times[0])}"
        refuse(times[:1] > 0, times, "service_time", f"{cause}: take it off the limit on length")
    return times if times.any() else None


def times_for_search(
    limit: float | None, times: Floats | None, windows: Floats | None, units: float
) -> dict[str, Any]:
    """The fields of a ``Problem``, rounded so that a route which fits there fits in truth.

    ``units`` of the search make one unit of time.
    """
    fields: dict[str, Any] = {}
    if limit is not None:
        fields["max_length"] = math.floor(min(limit * units * (1 + NOISE / 10), MOST_TOTAL / 4))
    if windows is not None:
        service = _service_units(np.zeros(len(windows)) if times is None else times, units)
        fields |= _window_units(windows, service, units)
    elif limit is not None and times is not None:
        fields["service_times"] = array("q", _service_units(times, units).tobytes())
    return fields


def _service_units(times: Floats, units: float) -> Integers:
    service = np.ceil(times * units * (1 - NOISE / 10))
    if service.sum() > MOST_TOTAL / 8:
        raise InputError("the service times are so long that a route's length could pass 2^59")
    return service.astype(np.int64)


def _window_units(windows: Floats, service: Integers, units: float) -> dict[str, Any]:
    """The search's clock starts when the depot opens."""
    bounded = np.minimum(windows, NO_DEADLINE / units + windows[0, 0])
    noise = bounded * (units * NOISE / 10)
    exact = np.maximum(bounded - windows[0, 0], 0) * units
    opens = np.maximum(np.ceil(exact - noise)[:, 0], 0)
    closes = np.floor(exact + noise)[:, 1]
    if opens.max() * len(opens) > MOST_TOTAL / 4:
        raise InputError("the windows open so late that the total lateness could pass 2^60")
    closes[closes > NO_DEADLINE / 2] = NO_DEADLINE
    # A window between two whole numbers becomes the first, and its service ends after the second.
    service = service + (opens > closes)
    pairs = np.column_stack([np.minimum(opens, closes), closes]).astype(np.int64)
    return {"windows": pairs, "service_times": array("q", service.tobytes())}


def leeway(limit: float, arcs: int, distances: Distances, pace: float = 1.0) -> float:
    """By how much a route may pass a limit on time: the search rounds each arc to its own unit."""
    is_exact = 0 < distances.parts <= distances.scale
    rounding = 0.0 if is_exact else 0.501 * arcs / distances.scale
    return (min(limit * pace * NOISE, 0.25) + rounding) / pace
