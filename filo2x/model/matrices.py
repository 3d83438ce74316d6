"""Costs given as a matrix: half filled, different by direction, or with arcs missing."""

import math
import re
import warnings
from array import array
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from filo2x.errors import InputError, SolverWarning, label
from filo2x.model.arrays import (
    MOST_COORDINATE,
    Floats,
    Integers,
    are_nearly_whole,
    are_whole,
    as_floats,
    power_of_ten,
    refuse,
    shown,
)
from filo2x.model.distances import PARTS, Rounding, rounded
from filo2x.system.memory import require_room_for_matrix
from filo2x_reference.model.problem import Metric

Mask = NDArray[np.bool_]

_NOISE = 1e-9
"""Two directions of a computed matrix may differ by this share and still count as equal."""
_FAR, _FAR_IF_CUSTOMARY = 20, 3
"""How many times the next largest entry a stand-in is."""
_MOST_MISSING, _MOST_SUM = 2**50, 2**60
"""A few missing arcs add up exactly in a double, and a solution full of them in an integer."""
_BAND = 256
_SLIGHT = 0.02
"""A share of the median cost."""


def square_matrix(distances: ArrayLike) -> Floats:
    """The diagonal becomes 0: no route uses it, and people fill it with all sorts of things."""
    if shape := getattr(distances, "shape", None):
        require_room_for_matrix(math.isqrt(math.prod(shape)), bytes_each=16)
    values = as_floats(distances, "distances")
    if values.ndim != 2 or values.shape[0] != values.shape[1] or len(values) == 0:
        raise InputError(
            "distances must be a square matrix, with a row and a column for the depot and for "
            f"each customer, not an array of shape {values.shape}"
        )
    np.fill_diagonal(values, 0.0)
    return values


def fill_other_half(values: Floats, source: str = "", is_listed: bool = False) -> Mask | None:
    """Mirror a matrix of which one triangle is empty or zero, and return what was filled in.

    The triangle may be one in another order of the places. A list of pairs has no order at all.
    """
    size = len(values)
    filled = (values != 0) & ~np.isnan(values)
    np.fill_diagonal(filled, False)
    count, pairs = int(filled.sum()), size * (size - 1) // 2
    if not 0 < count <= pairs:
        return None
    ranks = [np.arange(size), -np.arange(size)]
    ranks += [np.argsort(np.argsort(filled.sum(axis=1), kind="stable"))] * (count == pairs)
    halves = [rank[:, None] < rank for rank in ranks]
    halves += [filled.T] * (is_listed and count == pairs > 3)
    for blank in (half for half in halves if not filled[half].any()):
        values[blank] = values.T[blank]
        message = "one triangle is empty or zero, so it is taken as half filled, and symmetric"
        warnings.warn((source or "in the matrix, ") + message, SolverWarning, 3)
        return np.asarray(blank)
    return None


def zero_slight_negatives(values: Floats, ids: Any, is_from_osrm: bool = False) -> None:
    """OSRM gives a little less than 0 between two places that are a few metres apart.

    From any other source, a whole number such as -1 is rather a code for a missing arc.
    """
    if not (is_negative := values < 0).any():
        return
    sample, negatives = values[:: 1 + len(values) // 100], values[is_negative]
    usual = np.median(np.append(sample[(sample > 0) & (sample < math.inf)], 0))
    if negatives.min() > -_SLIGHT * usual and (is_from_osrm or not are_whole(negatives)):
        names = list(range(len(values)) if ids is None else ids)
        start, end = (
            label(names[at] if at < len(names) else at) for at in np.argwhere(is_negative)[0]
        )
        others = f", and so do {len(negatives) - 1:,} more" if len(negatives) > 1 else ""
        cause = f"the cost from {start} to {end} is slightly negative, {shown(negatives[0])}"
        warnings.warn(f"{cause}: it counts as 0{others}", SolverWarning, 3)
        values[is_negative] = 0.0


def mark_missing_arcs(values: Floats) -> None:
    """An empty entry becomes infinite, and so does a stand-in too large to count as a cost."""
    refuse(values < 0, values, "distances", "the distance {} is negative")
    values[np.isnan(values)] = math.inf
    if (huge := stand_in(values)) is not None and huge > MOST_COORDINATE:
        values[values == huge] = math.inf
    too_large = (values > MOST_COORDINATE) & (values < math.inf)
    refuse(too_large, values, "distances", "the distance {} is beyond 10^14")


def largest_below(values: Floats, bound: float) -> float:
    return float(values.max(initial=0.0, where=values < bound))


def stand_in(values: Floats) -> float | None:
    """The one value that is far above all others, if there is one."""
    top = largest_below(values, math.inf)
    rest = largest_below(values, top)
    is_customary = top >= 999 and (
        re.fullmatch(r"9+(\.9+)?|10+", shown(top))
        or 0.5 in (math.frexp(top)[0], math.frexp(top + 1)[0])
    )
    return top if 0 < rest * (_FAR_IF_CUSTOMARY if is_customary else _FAR) <= top else None


def differs_by_direction(values: Floats) -> bool:
    for i in np.flatnonzero((values != values.T).any(axis=1)).tolist():
        unequal = values[i] != values[:, i]
        there, back = values[i][unequal], values[:, i][unequal]
        gaps = np.abs(there - back)
        if ((gaps > _NOISE * there) | (gaps >= 0.5)).any():
            return True
    return False


class Matrix:
    """Given costs. Unless they are ``directed``, the search gets the mean of the two ways.

    Entries from ``unusual`` up are stand-ins or missing arcs, and the search's unit need not suit
    them. It must suit ``times``, the service and opening times. ``horizon`` is the largest limit
    on a length or a time. Both are in units of cost.
    """

    def __init__(
        self,
        values: Floats,
        rounding: Rounding,
        directed: bool = False,
        unusual: float = math.inf,
        times: Floats | None = None,
        horizon: float = 0.0,
    ) -> None:
        self._values = rounded(values, rounding)
        self._directed = directed
        self.unusual = float(rounded(np.array(unusual), rounding))
        self.longest = largest_below(self._values, self.unusual)
        enough = math.ceil(max(4 * len(values) * self.longest, 2 * horizon)) + 2
        self._dearest = min(largest_below(self._values, math.inf), enough)
        """To the search, a stand-in costs no more than it takes to outweigh all else."""
        self.parts = 1 if are_whole(self._values) else PARTS[rounding]
        largest = float(self._values.max())
        self._has_missing_arcs, has_unusual = largest == math.inf, largest >= self.unusual
        reach = max(self.longest, 0.0 if times is None else float(times.max()))
        if self.parts:
            has_halves = not directed and (self._values != self._values.T).any()
            self.scale = self.parts * (2.0 if has_halves else 1.0)
            while times is not None and reach * self.scale < 1e9:
                if are_nearly_whole(times * self.scale):
                    break
                self.scale *= 10
        else:  # coarser where a fault must have room to cost more
            self.scale = power_of_ten(9 if has_unusual or times is not None else 12, reach)
        most = min(_MOST_MISSING, _MOST_SUM // (2 * len(values)))
        while has_unusual and (self._missing_cost() or self._dearest * self.scale) >= most:
            self.scale /= 10

    def between(self, i: Integers, j: Integers) -> Floats:
        return self._values[i, j]

    def for_search(self) -> dict[str, Any]:
        size, missing = len(self._values), self._missing_cost()
        flat = array("q", [0]) * (size * size)
        rows: NDArray[np.int64] = np.frombuffer(flat, np.int64).reshape(size, size)
        for i in range(0, size, _BAND):  # in bands, to need no third copy
            there = self._values[i : i + _BAND]
            back = there if self._directed else self._values[:, i : i + _BAND].T
            both = np.minimum(there, self._dearest) + np.minimum(back, self._dearest)
            rows[i : i + _BAND] = np.rint(both * (self.scale / 2))
            rows[i : i + _BAND][np.maximum(there, back) == math.inf] = missing or 0
        fields: dict[str, Any] = {"x": (), "y": (), "matrix": flat, "metric": Metric.MATRIX}
        if self.unusual < math.inf:
            fields["stand_in_cost"] = math.ceil(self.longest * self.scale) + 1
        return fields | {"directed": self._directed, "missing_cost": missing}

    def _missing_cost(self) -> int | None:
        """More than a whole solution costs, which has at most two arcs for each vertex."""
        if not self._has_missing_arcs:
            return None
        return 2 * len(self._values) * (math.ceil(self._dearest * self.scale) + 1)
