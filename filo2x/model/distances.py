"""Each kind of distance twice: as the user means it, and in the whole numbers of the search.

``between`` shares no code with the search, so a reported cost is a check on it.
"""

import math
from array import array
from typing import Any, Protocol

import numpy as np

from filo2x.model.arrays import Floats, Integers, power_of_ten
from filo2x.model.sphere import on_sphere
from filo2x_reference.model.problem import Metric

EARTH_METRES = 6_371_008.8
"""The mean radius of the WGS 84 ellipsoid."""
_TSPLIB_KILOMETRES, _TSPLIB_PI = 6378.388, 3.141592


class Distances(Protocol):
    scale: float
    """How many of the search's cost units make one of the user's."""
    longest: float
    """No distance is longer, but for rounding."""
    barred: float
    """From here up a distance is a missing arc to the search, and not counted in ``longest``."""
    is_whole: bool

    def between(self, i: Integers, j: Integers) -> Floats: ...

    def for_search(self) -> dict[str, Any]:
        """The fields of a ``Problem`` that give its costs."""


def _doubles(values: Floats) -> "array[float]":
    return array("d", values.tobytes())


class Plane:
    """Euclidean distances, with TSPLIB's variants ``ceiling`` and ``att``."""

    barred = math.inf

    def __init__(self, points: Floats, metric: str, rounded: bool, service: float = 0.0) -> None:
        self._points, self._metric, self.is_whole = points, metric, rounded
        self.longest = math.hypot(*(float(np.ptp(axis)) for axis in points.T))
        reach = max(self.longest, service)
        self.scale = 1.0 if rounded or reach == 0 else power_of_ten(9, reach)

    def between(self, i: Integers, j: Integers) -> Floats:
        dx, dy = (self._points[i] - self._points[j]).T
        squares = dx * dx + dy * dy
        lengths: Floats = np.sqrt(squares / 10.0 if self._metric == "att" else squares)
        if not self.is_whole:
            return lengths
        return np.floor(lengths + 0.5) if self._metric == "euclidean" else np.ceil(lengths)

    def for_search(self) -> dict[str, Any]:
        points, metric = self._points, Metric.ROUNDED
        if self.is_whole:
            metric = {"ceiling": Metric.CEILING, "att": Metric.ATT}.get(self._metric, metric)
        else:
            shrink = math.sqrt(10) if self._metric == "att" else 1.0
            points = (points - points[0]) * (self.scale / shrink)
        return {"x": _doubles(points[:, 0]), "y": _doubles(points[:, 1]), "metric": metric}


class Sphere:
    """Great circles: metres on the Earth, or kilometres by TSPLIB's rule ``GEO``."""

    barred = math.inf

    def __init__(self, degrees: Floats, is_geo: bool, rounded: bool) -> None:
        self._east, self._north = degrees.T * ((_TSPLIB_PI if is_geo else math.pi) / 180)
        self._radius = _TSPLIB_KILOMETRES if is_geo else EARTH_METRES
        self._is_geo, self.is_whole = is_geo, rounded
        self.longest = math.pi * self._radius
        self.scale = 1.0 if rounded else 1e6 if is_geo else 1e3  # unrounded: millimetres

    def between(self, i: Integers, j: Integers) -> Floats:
        north, east = self._north, self._east
        across = np.cos(north[i]) * np.cos(north[j]) * np.sin((east[i] - east[j]) / 2) ** 2
        haversine = np.sin((north[i] - north[j]) / 2) ** 2 + across
        arcs: Floats = 2 * self._radius * np.arcsin(np.sqrt(np.clip(haversine, 0, 1)))
        if not self.is_whole:
            return arcs
        return np.where(i == j, 0.0, np.floor(arcs + (1.0 if self._is_geo else 0.5)))

    def for_search(self) -> dict[str, Any]:
        radius = self._radius * self.scale
        x, y, z = map(_doubles, on_sphere(self._north, self._east, radius))
        metric = Metric.GEO if self._is_geo and self.is_whole else Metric.SPHERE
        return {"x": x, "y": y, "z": z, "radius": radius, "metric": metric}


def geo_degrees(points: Floats) -> Floats:
    """From TSPLIB's latitude and longitude in DDD.MM to longitude and latitude in degrees."""
    whole = np.trunc(points)
    return np.asarray((whole + 5.0 * (points - whole) / 3.0)[:, ::-1])
