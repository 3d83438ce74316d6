"""Checks on the arrays that make an instance."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from filo2x.errors import InputError, VertexError
from filo2x.model.releases import is_old_reading

Floats = NDArray[np.float64]
Integers = NDArray[np.int64]

MOST_CUSTOMERS = 100_000_000
MOST_COORDINATE = 1e14
"""Keeps every sum of a few costs below 2^53, where a double still holds it exactly."""
MOST_TOTAL = 2**62


def as_floats(values: ArrayLike, field: str) -> Floats:
    """Always a copy, so that the caller's later edits cannot reach a checked instance."""
    try:
        kind = np.asarray(values).dtype.kind
        if kind == "c":
            raise TypeError("they are complex")
        if kind in "mM" and not is_old_reading():
            raise TypeError("they are dates or timedeltas")
        if np.ma.is_masked(values):
            raise TypeError("some are masked")
        return np.array(values, dtype=np.float64, order="C")
    except (TypeError, ValueError, OverflowError) as error:
        raise InputError(f"{field} must be numbers in a regular array: {error}") from None


def are_whole(values: Floats) -> bool:
    bands = np.array_split(values, 1 + values.size // 2**20) if values.ndim else [values]
    return all((band == np.floor(band)).all() for band in bands)


def are_nearly_whole(values: Floats) -> bool:
    """But for the error that a product of two decimals picks up."""
    return bool(np.allclose(values, np.rint(values), 1e-14, 0))


def shown(value: float) -> str:
    return repr(float(value)).removesuffix(".0")


def refuse(faulty: NDArray[np.bool_], values: NDArray[Any], field: str, cause: str) -> None:
    """Raise for the first faulty entry, whose value takes the place of ``{}`` in the cause."""
    if faulty.any():
        where = np.unravel_index(faulty.argmax(), faulty.shape)
        raise VertexError(cause.format(shown(values[where])), field, *map(int, where))


def checked_coordinates(coordinates: ArrayLike) -> Floats:
    points = as_floats(coordinates, "coordinates")
    if points.ndim != 2 or points.shape[1] != 2 or len(points) == 0:
        is_square = points.ndim == 2 and len(points) == points.shape[1] > 2
        raise InputError(
            "coordinates must hold an x and a y for the depot and for each customer, "
            f"not an array of shape {points.shape}" + "; a matrix goes in distances=" * is_square
        )
    refuse(~np.isfinite(points), points, "coordinates", "the coordinate {} is not a finite number")
    too_large = np.abs(points) > MOST_COORDINATE
    refuse(too_large, points, "coordinates", "the coordinate {} is beyond ±10^14")
    return points


def checked_degrees(latitudes: ArrayLike | None, longitudes: ArrayLike | None) -> Floats:
    """A longitude and a latitude for each vertex, in the order of x and y."""
    if latitudes is None or longitudes is None:
        raise InputError("give both latitudes and longitudes")
    north, east = as_floats(latitudes, "latitudes"), as_floats(longitudes, "longitudes")
    if north.ndim != 1 or north.shape != east.shape or len(north) == 0:
        raise InputError(
            "latitudes and longitudes must each hold a number for the depot and for each "
            f"customer, not arrays of shapes {north.shape} and {east.shape}"
        )
    for noun, values in (("latitude", north), ("longitude", east)):
        refuse(~np.isfinite(values), values, f"{noun}s", f"the {noun} {{}} is not a finite number")
    beyond = "the latitude {} is beyond ±90°: are latitude and longitude swapped, or not degrees?"
    refuse(np.abs(north) > 90, north, "latitudes", beyond)
    beyond = "the longitude {} is not between -180° and 360°"
    refuse((east < -180) | (east > 360), east, "longitudes", beyond)
    return np.column_stack([east, north])


def power_of_ten(digits: int, size: float) -> float:
    """The power of ten that brings a size to between 10^digits and ten times that."""
    # From the decimal form, because log10 can differ in the last bit between systems.
    exponent = int(f"{size:e}".partition("e")[2])
    return float(f"1e{min(digits - exponent, 200)}")
