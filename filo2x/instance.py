"""An instance as the user gives it, checked, and its translation into the search's integers."""

import itertools
import math
from array import array
from collections.abc import Sequence
from typing import Any, Literal

import numpy as np
from numpy.typing import ArrayLike, NDArray

from filo2x.errors import InputError, VertexError
from filo2x_reference.problem import Problem

Rounding = Literal["round", "exact"]

MOST_CUSTOMERS = 100_000_000
MOST_COORDINATE = 1e14
"""Keeps every sum of a few costs below 2^53, where a double still holds it exactly."""
MOST_LOAD = 2**53 - 1
_MOST_TOTAL = 2**62
_EXACT_DIGITS = 9
"""Unrounded distances reach the search with the instance's extent scaled to 10^9 or more."""


class Instance:
    """A capacitated vehicle routing problem. Row 0 is the depot, and customers count from 1.

    Args:
        coordinates: One (x, y) for each vertex.
        demands: One whole number for each vertex, 0 for the depot.
        capacity: What one vehicle can carry. The fleet is unlimited.
        rounding: ``"exact"`` for Euclidean distances as they are, or ``"round"`` to round each
            to the nearest whole number, as ``EUC_2D`` files do.
        name: A label for plots and reports.
        vehicles: A fleet size to compare the result with. The search ignores it.

    Raises:
        InputError: If the data are malformed, or no solution exists.
    """

    def __init__(
        self,
        *,
        coordinates: ArrayLike,
        demands: ArrayLike,
        capacity: float,
        rounding: Rounding = "exact",
        name: str = "",
        vehicles: int | None = None,
    ) -> None:
        if rounding not in ("round", "exact"):
            raise InputError(f"rounding must be 'round' or 'exact', not {rounding!r}")
        self.name, self.rounding, self.vehicles = name, rounding, vehicles
        self.capacity = checked_capacity(capacity)
        self.coordinates = _checked_coordinates(coordinates)
        self.demands = _checked_demands(demands, len(self.coordinates), self.capacity)
        self.coordinates.flags.writeable = self.demands.flags.writeable = False
        extent = math.hypot(*np.ptp(self.coordinates, axis=0))
        self._scale = 1.0
        if rounding == "exact" and extent > 0:
            # From the decimal form, because log10 can differ in the last bit between systems.
            exponent = int(f"{extent:e}".partition("e")[2])
            self._scale = float(f"1e{min(_EXACT_DIGITS - exponent, 200)}")
        if 2 * self.customers * (extent * self._scale + 1) > _MOST_TOTAL:
            raise InputError("the points lie so far apart that a total cost could pass 2^62")

    @property
    def customers(self) -> int:
        """How many customers there are."""
        return len(self.demands) - 1

    def cost(self, routes: Sequence[Sequence[int]]) -> int | float:
        """The routes' total length: an ``int`` under rounding, and a ``float`` otherwise."""
        stops = itertools.chain([0], *((*route, 0) for route in routes))
        visited = np.fromiter(stops, np.int64)
        if not 0 <= visited.min() <= visited.max() <= self.customers:
            raise InputError(f"the routes name a customer outside 1 to {self.customers}")
        dx, dy = np.diff(self.coordinates[visited], axis=0).T
        lengths = np.sqrt(dx * dx + dy * dy)
        if self.rounding == "exact":
            return math.fsum(lengths.tolist())
        return int(np.floor(lengths + 0.5).astype(np.int64).sum())

    def positions(self) -> NDArray[np.float64]:
        """An (x, y) for each vertex, fit for drawing with equal scales on both axes."""
        return self.coordinates

    def replace(self, **changes: Any) -> "Instance":
        """A copy with some of the constructor's arguments changed."""
        names = ("coordinates", "demands", "capacity", "rounding", "name", "vehicles")
        return Instance(**{name: getattr(self, name) for name in names} | changes)

    def problem(self) -> Problem:
        """The instance as backends take it. Unrounded distances are scaled by a power of ten."""
        points = self.coordinates
        if self.rounding == "exact":
            points = (points - points[0]) * self._scale
        x, y = (array("d", axis.tobytes()) for axis in points.T)
        return Problem(x, y, array("q", self.demands.tobytes()), self.capacity)

    def __repr__(self) -> str:
        return (
            f"<Instance {self.name!r}: {self.customers} customers, capacity {self.capacity}, "
            f"rounding {self.rounding!r}>"
        )


def cost_scale(instance: Instance) -> float:
    """How many of the search's cost units make one of the user's."""
    return instance._scale


def _numbers(values: ArrayLike, field: str) -> NDArray[np.float64]:
    try:
        if np.iscomplexobj(values):
            raise TypeError("they are complex")
        return np.array(values, dtype=np.float64)
    except (TypeError, ValueError, OverflowError) as error:
        raise InputError(f"{field} must be numbers in a regular array: {error}") from None


def _refuse(faulty: NDArray[np.bool_], values: NDArray[Any], field: str, cause: str) -> None:
    if faulty.any():
        where = tuple(np.argwhere(faulty)[0])
        raise VertexError(cause.format(f"{values[where]:.16g}"), field, int(where[0]))


def checked_capacity(capacity: Any) -> int:
    value = _numbers(capacity, "the capacity")
    if value.ndim != 0:
        raise InputError("the capacity must be one number: a mixed fleet is not supported")
    if not 0 < value <= MOST_LOAD:
        raise InputError(f"the capacity must be above 0 and below 2^53, not {capacity}")
    if value % 1:
        raise InputError(f"the capacity {capacity} is fractional, which is not supported")
    return int(value)


def _checked_coordinates(coordinates: ArrayLike) -> NDArray[np.float64]:
    points = _numbers(coordinates, "coordinates")
    if points.ndim != 2 or points.shape[1] != 2 or len(points) == 0:
        raise InputError(
            "coordinates must hold an x and a y for the depot and for each customer, "
            f"not an array of shape {points.shape}"
        )
    if len(points) - 1 > MOST_CUSTOMERS:
        raise InputError(f"there are more than {MOST_CUSTOMERS:,} customers")
    _refuse(~np.isfinite(points), points, "coordinates", "the coordinate {} is not a finite number")
    too_large = np.abs(points) > MOST_COORDINATE
    _refuse(too_large, points, "coordinates", "the coordinate {} is beyond ±10^14")
    return points


def _checked_demands(demands: ArrayLike, size: int, capacity: int) -> NDArray[np.int64]:
    values = _numbers(demands, "demands")
    if values.shape != (size,):
        raise InputError(
            f"demands must hold {size} numbers, one for each row of coordinates with 0 for the "
            f"depot first, not an array of shape {values.shape}"
        )
    _refuse(~np.isfinite(values), values, "demands", "the demand {} is not a finite number")
    _refuse(values < 0, values, "demands", "the demand {} is negative")
    _refuse(values[:1] != 0, values, "demands", "the depot comes first and needs demand 0, not {}")
    above = f"the demand {{}} is above the capacity {capacity}, so no vehicle can carry it"
    _refuse(values > capacity, values, "demands", above)
    _refuse(
        values % 1 != 0, values, "demands", "the demand {} is fractional, which is not supported"
    )
    if values.sum() > _MOST_TOTAL:
        raise InputError("the demands add up to more than 2^62")
    return values.astype(np.int64)
