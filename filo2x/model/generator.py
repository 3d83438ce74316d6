"""Random instances in the manner of the X set (Uchoa et al., 2017)."""

import math
from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.random import RandomState
from numpy.typing import NDArray

from filo2x.errors import InputError
from filo2x.model.arrays import MOST_CUSTOMERS, Integers
from filo2x.model.instance import Instance
from filo2x.model.ranges import require_number, require_whole
from filo2x.system.memory import require_memory

DEPOTS = ("central", "corner", "random")
CLUSTERINGS = {"random": 0.0, "mixed": 0.5, "clustered": 1.0}
"""The share of the customers that lie in clusters."""
DEMANDS = ("unit", "1-10", "5-10", "1-100", "50-100", "quadrant", "few-large")


def generate(
    customers: int = 1000,
    *,
    seed: int = 0,
    depot: str = "central",
    clustering: str = "mixed",
    demands: str = "1-100",
    route_length: float = 12,
    windows: bool = False,
    window_width: float = 0.2,
) -> Instance:
    """Make an instance on distinct whole-number points, with rounded distances.

    Args:
        customers: How many. The square's side is 1,000, and grows above 1,000 customers so that
            their density stays the same.
        seed: The same arguments always give the same instance.
        depot: ``central``, ``corner`` or ``random``.
        clustering: ``random``, ``mixed`` (half in clusters) or ``clustered``.
        demands: ``unit``; a range, ``1-10``, ``5-10``, ``1-100`` or ``50-100``; ``quadrant``
            (large in two opposite quadrants); or ``few-large`` (many small, a few large).
        route_length: The mean number of customers that fill a vehicle.
        windows: Give each customer a time window and a service time, and the depot a day in which
            the furthest customers too can share a full vehicle. Places and demands stay the same.
        window_width: A window's mean width, as a share of the time in which its customer could be
            served at all.
    """
    customers = require_whole("customers", customers, 0, MOST_CUSTOMERS)
    rng = RandomState(require_whole("seed", seed, 0, 2**32 - 1))  # numpy never changes its streams
    require_number("route_length", route_length, 1, MOST_CUSTOMERS)
    require_number("window_width", window_width, 0.001, 1)
    for name, value, choices in (
        ("depot", depot, DEPOTS),
        ("clustering", clustering, CLUSTERINGS),
        ("demands", demands, DEMANDS),
    ):
        if value not in choices:
            raise InputError(f"{name} must be one of {', '.join(choices)}, not {value!r}")
    require_memory((200 if windows else 100) * customers, f"an instance of {customers:,} customers")
    side = max(1000, math.isqrt(1000 * customers))

    def anywhere(count: int) -> Integers:
        return rng.randint(0, side + 1, (count, 2), np.int64)

    def near_a_centre(count: int) -> Integers:
        """The density falls exponentially with the distance from a centre."""
        radius = rng.gamma(2, 0.04 * side, count)
        angle = rng.uniform(0, 2 * math.pi, count)
        offsets = np.rint(radius * [np.cos(angle), np.sin(angle)]).T.astype(np.int64)
        return np.asarray(centres[rng.randint(0, len(centres), count, np.int64)] + offsets)

    centres = anywhere(rng.randint(3, 9))
    points = {"central": [[side // 2] * 2], "corner": [[0, 0]], "random": anywhere(1)}[depot]
    clustered = int(CLUSTERINGS[clustering] * customers)
    placed = _add_points(np.array(points, np.int64), clustered, near_a_centre, side)
    placed = _add_points(placed, customers - clustered, anywhere, side)
    placed[1:] = rng.permutation(placed[1:])
    loads = _demands(demands, placed[1:] * 2 > side, rng)
    capacity = math.ceil(route_length * int(loads.sum()) / max(customers, 1))
    times: dict[str, Any] = {}
    if windows:
        spacing = side / math.sqrt(max(customers, 1))
        times = _times(placed, spacing, min(route_length, customers), window_width, rng)
    return Instance(
        coordinates=placed,
        demands=np.concatenate([[0], loads]),
        capacity=max(capacity, int(loads.max(initial=1))),
        rounding="round",
        name=f"generated-n{customers + 1}-s{seed}{'-tw' if windows else ''}",
        **times,
    )


def _times(
    points: Integers, spacing: float, route_length: float, width: float, rng: RandomState
) -> dict[str, Any]:
    """Every customer can be served on a route of its own. ``spacing`` is between neighbours."""
    service = math.ceil(spacing / 2)
    # The narrower the windows, the fewer neighbours are open at a time, and the longer a step.
    step = spacing / math.sqrt(width)
    drives = np.ceil(np.sqrt(((points[1:] - points[0]) ** 2).sum(axis=1))).astype(np.int64)
    day = 2 * int(drives.max(initial=0)) + math.ceil(route_length * (service + step))
    spans = day - service - 2 * drives
    widths = np.minimum(np.rint(spans * width * rng.uniform(0.5, 1.5, len(spans))), spans)
    opens = drives + np.rint((spans - widths) * rng.uniform(size=len(spans)))
    windows = np.vstack([[0, day], np.column_stack([opens, opens + widths])])
    return {"windows": windows, "service_time": service}


def _add_points(
    points: Integers, count: int, draw: Callable[[int], Integers], side: int
) -> Integers:
    """Draw until there are ``count`` more distinct points inside the square."""
    wanted = len(points) + count
    while len(points) < wanted:
        fresh = draw(wanted - len(points))
        points = np.concatenate([points, fresh[((fresh >= 0) & (fresh <= side)).all(axis=1)]])
        _, firsts = np.unique(points[:, 0] * (side + 1) + points[:, 1], return_index=True)
        points = points[np.sort(firsts)]
    return points


def _demands(kind: str, upper_half: NDArray[np.bool_], rng: RandomState) -> Integers:
    def between(low: int, high: int) -> Integers:
        return rng.randint(low, high + 1, len(upper_half), np.int64)

    if kind == "quadrant":
        return np.where(upper_half[:, 0] == upper_half[:, 1], between(51, 100), between(1, 50))
    if kind == "few-large":
        is_small = rng.uniform(size=len(upper_half)) < rng.uniform(0.7, 0.95)
        return np.where(is_small, between(1, 10), between(50, 100))
    low, high = (1, 1) if kind == "unit" else map(int, kind.split("-"))
    return between(low, high)
