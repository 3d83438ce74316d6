"""Tells when the search sees the costs too roughly: rounded, or as the mean of two directions."""

import warnings

import numpy as np

from filo2x.errors import SolverWarning
from filo2x.model.arrays import Floats, are_whole
from filo2x.model.instance import Instance, distances_of

_COARSE = 5.0
"""Rounding changes a distance by up to a half, which below this is a tenth of it or more."""
_LOPSIDED, _NEAR = 0.15, 5
"""Road networks stay well below this share, and there the mean loses next to nothing."""
_SAMPLES, _WORK = 200, 10_000_000


def warn_of_distortion(instance: Instance) -> None:
    step = _typical_step(instance) if instance.rounding == "round" else None
    if step is not None and step < _COARSE:
        warnings.warn(
            f"rounding to whole numbers distorts these distances, as a customer's nearest "
            f"neighbour is {step:.2g} away on average. With --rounding exact "
            "(rounding='exact' in Python), they are used as they are",
            SolverWarning,
            3,
        )


def warn_of_lost_directions(instance: Instance) -> None:
    matrix = instance.distances if instance.symmetrize else None
    if matrix is not None and (share := _lopsidedness(matrix)) > _LOPSIDED:
        warnings.warn(
            f"the two directions of a likely arc differ by {share:.0%} of their mean, and "
            "--symmetrize (symmetrize=True in Python) hides that from the search: without "
            "it, the routes may be much cheaper",
            SolverWarning,
            3,
        )


def _lopsidedness(matrix: Floats) -> float:
    """Among the arcs that routes tend to use: to near customers, and to the depot."""
    shares = []
    for vertex in np.linspace(1, len(matrix) - 1, min(len(matrix) - 1, _SAMPLES)).astype(int):
        there, back = matrix[vertex], matrix[:, vertex]
        near = np.append(np.argsort(np.minimum(there, back))[: _NEAR + 1], 0)
        near = near[np.isfinite(np.minimum(there, back)[near])]
        low, high = np.minimum(there, back)[near].sum(), np.maximum(there, back)[near].sum()
        shares.append(2 - 4 * low / (low + high) if high else 0.0)
    return float(np.mean(shares or [0.0]))


def _typical_step(instance: Instance) -> float | None:
    """The mean distance to the nearest other place, where the data are finer than whole units."""
    points, matrix, size = instance.coordinates, instance.distances, instance.customers + 1
    sample = np.linspace(0, size - 1, min(size, _SAMPLES, max(_WORK // size, 9))).astype(np.int64)
    if matrix is not None:
        if are_whole(matrix[sample]):
            return None
        rows = (matrix[vertex] for vertex in sample)
    elif instance.metric in ("geo", "great-circle") or points is None:
        return None
    else:
        if distances_of(instance).longest >= _COARSE and are_whole(points):
            return None
        x, y = points.T / (10**0.5 if instance.metric == "att" else 1)
        rows = (np.sqrt((x - x[vertex]) ** 2 + (y - y[vertex]) ** 2) for vertex in sample)
    return float(np.mean([row.min(initial=np.inf, where=row > 0) for row in rows]))
