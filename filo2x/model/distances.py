"""Each kind of distance twice: as the user means it, and in the whole numbers of the search.

``between`` shares no code with the search, so a reported cost is a check on it.
"""

import math
from array import array
from typing import Any, Literal, Protocol

import numpy as np

from filo2x.model.arrays import Floats, Integers, power_of_ten
from filo2x.model.sphere import on_sphere
from filo2x_reference.model.metrics import NEARLY_WHOLE
from filo2x_reference.model.problem import Metric

Rounding = Literal["round", "exact", "dimacs"]
PARTS: dict[Rounding, int] = {"round": 1, "exact": 0, "dimacs": 10}
EARTH_METRES = 6_371_008.8
"""The mean radius of the WGS 84 ellipsoid."""
_TSPLIB_KILOMETRES, _TSPLIB_PI = 6378.388, 3.141592


class Distances(Protocol):
    scale: float
    """How many of the search's cost units make one of the user's."""
    longest: float
    """No distance is longer, but for rounding."""
    unusual: float
    """From here up a distance is a stand-in or a missing arc, and not counted in ``longest``."""
    parts: int
    """1 if all distances are whole, 10 if they are whole tenths, and else 0."""

    def between(self, i: Integers, j: Integers) -> Floats: ...

    def for_search(self) -> dict[str, Any]:
        """The fields of a ``Problem`` that give its costs."""


def rounded(values: Floats, rounding: Rounding) -> Floats:
    if rounding == "dimacs":
        return np.floor(values * 10 + NEARLY_WHOLE) / 10
    return np.floor(values + 0.5) if rounding == "round" else values


def _doubles(values: Floats) -> "array[float]":
    return array("d", values.tobytes())


class Plane:
    """Euclidean distances, with TSPLIB's variants ``ceiling`` and ``att``."""

    unusual = math.inf

    def __init__(self, points: Floats, metric: str, rounding: Rounding, time: float = 0.0) -> None:
        self._points, self._metric, self.parts = points, metric, PARTS[rounding]
        self.longest = math.hypot(*(float(np.ptp(axis)) for axis in points.T))
        reach = max(self.longest, time)
        self.scale = float(self.parts) or (power_of_ten(9, reach) if reach else 1.0)

    def between(self, i: Integers, j: Integers) -> Floats:
        if self.parts == 10:  # from coordinates in tenths, as the search has them
            dx, dy = (self._points[i] * 10 - self._points[j] * 10).T
            return np.asarray(np.floor(np.sqrt(dx * dx + dy * dy) + NEARLY_WHOLE) / 10)
        dx, dy = (self._points[i] - self._points[j]).T
        squares = dx * dx + dy * dy
        lengths: Floats = np.sqrt(squares / 10.0 if self._metric == "att" else squares)
        if not self.parts:
            return lengths
        return np.floor(lengths + 0.5) if self._metric == "euclidean" else np.ceil(lengths)

    def for_search(self) -> dict[str, Any]:
        points, metric = self._points, Metric.ROUNDED
        if self.parts == 10:
            points, metric = points * 10, Metric.FLOOR
        elif self.parts:
            metric = {"ceiling": Metric.CEILING, "att": Metric.ATT}.get(self._metric, metric)
        else:
            shrink = math.sqrt(10) if self._metric == "att" else 1.0
            points = (points - points[0]) * (self.scale / shrink)
        return {"x": _doubles(points[:, 0]), "y": _doubles(points[:, 1]), "metric": metric}


class Sphere:
    """Great circles: metres on the Earth, or kilometres by TSPLIB's rule ``GEO``."""

    unusual = math.inf

    def __init__(self, degrees: Floats, is_geo: bool, is_whole: bool) -> None:
        self._east, self._north = degrees.T * ((_TSPLIB_PI if is_geo else math.pi) / 180)
        self._radius = _TSPLIB_KILOMETRES if is_geo else EARTH_METRES
        self._is_geo, self.parts = is_geo, int(is_whole)
        self.longest = math.pi * self._radius
        self.scale = 1.0 if is_whole else 1e6 if is_geo else 1e3  # unrounded: millimetres

    def between(self, i: Integers, j: Integers) -> Floats:
        north, east = self._north, self._east
        across = np.cos(north[i]) * np.cos(north[j]) * np.sin((east[i] - east[j]) / 2) ** 2
        haversine = np.sin((north[i] - north[j]) / 2) ** 2 + across
        arcs: Floats = 2 * self._radius * np.arcsin(np.sqrt(np.clip(haversine, 0, 1)))
        if not self.parts:
            return arcs
        return np.where(i == j, 0.0, np.floor(arcs + (1.0 if self._is_geo else 0.5)))

    def for_search(self) -> dict[str, Any]:
        radius = self._radius * self.scale
        x, y, z = map(_doubles, on_sphere(self._north, self._east, radius))
        metric = Metric.GEO if self._is_geo and self.parts else Metric.SPHERE
        return {"x": x, "y": y, "z": z, "radius": radius, "metric": metric}


def geo_degrees(points: Floats) -> Floats:
    """From TSPLIB's latitude and longitude in DDD.MM to longitude and latitude in degrees."""
    whole = np.trunc(points)
    return np.asarray((whole + 5.0 * (points - whole) / 3.0)[:, ::-1])
