"""Warnings about data that can be solved, but can hardly be meant."""

import warnings

import numpy as np

from filo2x.errors import SolverWarning, label
from filo2x.model.arrays import MOST_COORDINATE, Floats, are_whole
from filo2x.model.checking import in_brief, place
from filo2x.model.instance import Instance

_OPEN_SEA = 4.0
"""No land lies within so many degrees of latitude 0, longitude 0."""
_FAR_ON_EARTH, _FAR_IN_A_PLANE = 5, 50
"""How many times the radius of the other places a stray one is from their middle."""
_UNLIKE, _NEAR, _SAMPLES = 0.15, 5, 200


def warn_of_unmeant_data(instance: Instance) -> None:
    """Once for each instance, however often it is used."""
    if not instance._is_vetted:
        instance._is_vetted = True
        for doubt in (*_stray_places(instance), _all_free(instance)):
            if doubt:
                warnings.warn(doubt, SolverWarning, 4)


def _stray_places(instance: Instance) -> list[str]:
    points, on_earth = instance.coordinates, instance._on_earth
    if points is None or len(points) < 3:
        return []
    is_zero = ~points.any(axis=1)
    others = points[:: 1 + len(points) // 10_000]
    if len(others := others[others.any(axis=1)]) < 2:
        return ["the places are at 0, 0: were their addresses not found?"] if on_earth else []
    middle = np.median(others, axis=0)
    radius = np.quantile(np.hypot(*(others - middle).T), 0.75, method="lower")
    if on_earth:
        far = max(_FAR_ON_EARTH * radius, 1.0)
        is_lost = is_zero & (np.hypot(*others.T).min() > _OPEN_SEA)
    else:
        far = _FAR_IN_A_PLANE * radius if radius and len(others) > 3 else np.inf
        is_lost = is_zero & (np.hypot(*middle) > far)
    is_swapped = np.hypot(*(points - middle).T) > far
    is_swapped &= np.hypot(*(points[:, ::-1] - middle).T) <= min(far / 2, 5 * radius + on_earth)
    axes = "latitude and longitude" if on_earth else "x and y"
    return [
        f"{_places(instance, faulty)} {cause}"
        for faulty, cause in (
            (is_lost, "at 0, 0, far from all the others: was the address not found?"),
            (is_swapped, f"far from all the others, but would fit with {axes} swapped"),
        )
        if faulty.any()
    ]


def _places(instance: Instance, faulty: np.ndarray) -> str:
    vertices = np.flatnonzero(faulty).tolist()
    named = [place(instance, vertex) for vertex in vertices[:10]]
    listed = in_brief(named + [""] * (len(vertices) - len(named)), 10)
    return f"{listed} {'is' if len(vertices) == 1 else 'are'}"


def _all_free(instance: Instance) -> str | None:
    matrix = instance.distances
    if matrix is None or len(matrix) < 3 or matrix.any(where=matrix < np.inf):
        return None
    return (
        "every cost in the matrix is 0, so all plans are equally good. A routing service gives "
        "zeros for places that are off its map"
    )


def warn_of_free_arcs(instance: Instance) -> None:
    """Two places with no cost between them should be one, and so have like costs."""
    if (matrix := instance.distances) is None or len(matrix) < 3:
        return
    # Where all ways from or to the depot are free, they make routes start or end anywhere.
    skips_return = instance.open_routes or not matrix[:, 0].any()
    sample = np.linspace(1, len(matrix) - 1, min(len(matrix) - 1, _SAMPLES)).astype(int).tolist()
    for i in [0, *sample] if matrix[0].any() else sample:
        free = np.flatnonzero(matrix[i] == 0)[:_NEAR].tolist()
        for j in [j for j in free if j != i and (j or not skips_return)]:
            low, high = np.sort(matrix[[i, j]], axis=0).clip(max=MOST_COORDINATE)
            gaps = high - low - are_whole(high)  # whole costs may be rounded apart
            if np.median(np.delete(gaps / np.where(high > 0, high, 1), [i, j])) > _UNLIKE:
                warnings.warn(
                    f"the cost from {label(instance.ids[i])} to {label(instance.ids[j])} is 0, "
                    "though they are not at one place. It counts as free: for a missing arc, "
                    "leave the cell empty or write inf",
                    SolverWarning,
                    3,
                )
                return


def look_like_degrees(points: Floats) -> bool:
    """Fine fractions within the bounds, in a box that lies away from the origin."""
    reach = np.abs(points).max(axis=0, initial=0)
    if len(points) < 2 or not (1.5 < reach.max() <= 180 and reach.min() <= 90):
        return False
    is_fine = (np.abs(points * 10 - np.rint(points * 10)) > 1e-6).mean() >= 0.25
    return bool(is_fine and np.abs(points.mean(axis=0)).max() > 1.5 * np.ptp(points, axis=0).max())
