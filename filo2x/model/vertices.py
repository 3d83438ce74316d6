"""The steps by which an instance's arguments become its vertices, and the distances between."""

import math
import os
import warnings
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from filo2x.errors import InputError, SolverWarning, VertexError, label
from filo2x.model.alignment import Aligned, aligned, entries_in, has_keys
from filo2x.model.arrays import MOST_CUSTOMERS, Floats, are_nearly_whole
from filo2x.model.depots import with_depot_at, with_depot_first
from filo2x.model.distances import Distances, Plane, Rounding, Sphere
from filo2x.model.durations import holds_durations
from filo2x.model.labels import index_labels, label_text
from filo2x.model.matrices import Matrix
from filo2x.model.paths import cut_off
from filo2x.model.windows import Pairs, by_key

ON_COORDINATES = ("euclidean", "ceiling", "att", "geo")
MOST_TABULATED = 3000


def in_order(given: dict[str, Any], depot: Any, depot_at: Any) -> tuple[dict[str, Any], list[str]]:
    """The arguments that have an entry for each vertex, in one order and with the depot first.

    With them come the names of those that were timedeltas.
    """
    if isinstance(given["distances"], str | os.PathLike):
        raise InputError("a matrix in a file goes to filo2x.read(places, matrix=...)")
    headings = {
        str(heading).lower()[:3] for heading in getattr(given["coordinates"], "columns", ())
    }
    if "lat" in headings and given["distances"] is None:
        advice = "for distances on the Earth, pass latitudes= and longitudes="
        warnings.warn(f"coordinates are taken as points of a plane: {advice}", SolverWarning, 3)
    is_keyed = any(map(has_keys, given.values()))
    is_apart = depot_at is not None or np.ndim(depot) == 1
    given, labels, timed = _aligned_with_windows(given, depot, is_apart)
    if given["names"] is None and labels:
        # Keys that are not the vertices' numbers stay as their names, so that outputs show them.
        are_lost = is_keyed and given["ids"] is None and labels != [*map(str, range(len(labels)))]
        if are_lost or not all(map(str.isdecimal, labels)):
            given["names"] = labels
    if depot is not None and depot_at is not None:
        raise InputError("give depot or depot_at, but not both")
    if is_apart:
        return with_depot_at(given, depot if depot_at is None else depot_at), timed
    return given if depot is None else with_depot_first(given, depot, labels), timed


def _aligned_with_windows(given: dict[str, Any], depot: Any, is_apart: bool) -> Aligned:
    """Windows with keys may leave vertices out, which can then be served at any time."""
    pairs: Pairs | None = given.get("windows")
    size = 0 if pairs is None else max(map(entries_in, (given | {"windows": None}).values()))
    if pairs is None or pairs.labels is None or len(pairs.labels) >= size:
        return aligned(given, depot, has_depot=not is_apart)
    found = aligned(given | {"windows": None}, depot, has_depot=not is_apart)
    own = [found.arguments["ids"], found.labels, found.arguments["names"]]
    if own[0] is None and found.labels is None:
        own.append(range(size))
    keys = [list(map(label_text, key)) for key in own if key is not None]
    found.arguments["windows"] = by_key(pairs, keys)
    return found


def checked_metric(asked: str | None, in_plane: bool, on_earth: bool, distances: object) -> str:
    if in_plane and on_earth:
        raise InputError("give coordinates, or latitudes and longitudes, but not both")
    if not (in_plane or on_earth or distances is not None):
        raise InputError("give coordinates, or latitudes and longitudes, or distances")
    possible = ("great-circle",) if on_earth else ON_COORDINATES
    choices = possible if distances is None else ("matrix",)
    if asked not in (None, *choices):
        raise InputError(f"for these data the metric must be {' or '.join(choices)}, not {asked!r}")
    return asked or choices[0]


def checked_size(coordinates: Floats | None, distances: Floats | None) -> int:
    sizes = [len(given) for given in (coordinates, distances) if given is not None]
    if sizes[0] != sizes[-1]:
        raise InputError(f"there are {sizes[0]} points, but the distances have {sizes[1]} rows")
    if sizes[0] - 1 > MOST_CUSTOMERS:
        raise InputError(f"there are more than {MOST_CUSTOMERS:,} customers")
    return sizes[0]


def require_roads(matrix: Floats, ids: Sequence[object]) -> None:
    if matrix.max() == math.inf and (lost := cut_off(np.isfinite(matrix))):
        others = f", nor can {len(lost) - 1} more" * (len(lost) > 1)
        cause = f"{label(ids[lost[0]])} cannot be reached from the depot{others}"
        raise VertexError(f"{cause}: every way there has a missing arc", "distances", 0, lost[0])


def measured(
    points: Floats, degrees: Floats | None, metric: str, rounding: Rounding, times: Floats | None
) -> Distances:
    """Distances on coordinates. ``times`` holds the service and opening times, in their unit."""
    distances: Distances
    if rounding == "dimacs" and metric != "euclidean":
        raise InputError(
            f"--rounding dimacs is for a plane or a matrix, not for {metric} distances"
        )
    if degrees is not None:
        distances = Sphere(degrees, metric == "geo", rounding == "round")
    else:
        distances = Plane(points, metric, rounding, 0.0 if times is None else float(times.max()))
    size = len(points)
    if size <= MOST_TABULATED and is_too_coarse(distances, times):
        # The search rounds distances on coordinates itself, so only a matrix can have a finer unit.
        every = np.arange(size)
        rows = [distances.between(np.full(size, vertex), every) for vertex in range(size)]
        return Matrix(np.array(rows), rounding, times=times)
    return distances


def is_too_coarse(distances: Distances, times: Floats | None) -> bool:
    """Whether the search counts in steps of rounded distance, and some times lie between two."""
    is_rounded = distances.scale == distances.parts
    return times is not None and is_rounded and not are_nearly_whole(times * distances.scale)


def is_read_anew(given: dict[str, Any]) -> bool:
    """Whether filo2x 0.2 may have made other numbers of these arguments: of keys or timedeltas."""
    return any(
        isinstance(values, Mapping)
        or index_labels(getattr(values, "index", None)) is not None
        or (field in ("distances", "service_time") and holds_durations(values))
        for field, values in given.items()
    )
