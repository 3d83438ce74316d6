"""A depot that is not the first vertex, or not among the vertices at all."""

import os
from collections.abc import Sequence
from typing import Any

import numpy as np

from filo2x.errors import InputError, label
from filo2x.model.alignment import taken
from filo2x.model.arrays import as_floats
from filo2x.model.labels import one_each


def named_row(
    depot: str | int,
    ids: Sequence[object],
    names: Sequence[object] | None,
    path: str | os.PathLike[str] | None,
) -> int:
    """The row that ``--depot`` means: by id, by name, or by either in another letter case."""
    wanted = str(depot).strip()
    for fold in (str, str.casefold):
        for labels in (ids, names or ()):
            rows = [row for row, text in enumerate(labels) if fold(str(text)) == fold(wanted)]
            if len(rows) == 1:
                return rows[0]
            if rows:
                raise InputError(f"--depot {label(depot)} fits {len(rows)} rows: give an id", path)
    some = ", ".join(map(label, ids[:3])) + ", …" * (len(ids) > 3)
    raise InputError(f"--depot {label(depot)} is no id or name here; the ids are {some}", path)


def checked_place(depot_at: Any) -> tuple[float, float]:
    """Two numbers, or the text of the command line."""
    parts = depot_at
    if isinstance(depot_at, str):
        parts = depot_at.strip("() ").replace("−", "-").replace(",", " ").split()
    try:
        first, second = map(float, parts)
    except (TypeError, ValueError):
        first = second = np.nan
    if not np.isfinite([first, second]).all():
        raise InputError(
            "--depot-at (depot_at= in Python) must be two numbers with decimal points, x,y or "
            f"latitude,longitude, not {depot_at!r}"
        )
    return first, second


def with_depot_first(given: dict[str, Any], depot: Any, labels: list[str] | None) -> dict[str, Any]:
    """Without ids, each vertex keeps the row that it had as its id."""
    size = len(np.atleast_1d(as_floats(given["demands"], "demands")))
    given = given | {"ids": (labels or range(size)) if given["ids"] is None else given["ids"]}
    for field, values in given.items():
        if values is not None and field in ("ids", "names"):
            given[field] = one_each(values, size, field)
            continue
        shape = () if values is None else as_floats(values, field).shape
        if shape and (shape[0] != size or (field == "distances" and shape != (size, size))):
            raise InputError(f"there are {size} demands, but {field} has the shape {shape}")
    if labels is not None and str(depot) in labels:
        row = labels.index(str(depot))
    elif isinstance(depot, int | np.integer) and str(depot) not in map(str, given["ids"]):
        row = int(depot) if 0 <= depot < size else named_row(int(depot), given["ids"], None, None)
    else:
        row = named_row(depot, given["ids"], given["names"], None)
    order = [row, *range(row), *range(row + 1, size)]
    return {
        field: values if values is None or np.isscalar(values) else taken(values, field, order)
        for field, values in given.items()
    }


def with_depot_at(given: dict[str, Any], depot_at: Any) -> dict[str, Any]:
    """The arguments held the customers alone."""
    first, second = checked_place(depot_at)
    if given["distances"] is not None:
        raise InputError("a matrix has a row for the depot: name that with depot=, not depot_at=")
    own: dict[str, Any] = {"coordinates": [first, second], "latitudes": first, "longitudes": second}
    added = dict(given)
    for field, values in given.items():
        if values is None or (field == "service_time" and np.isscalar(values)):
            continue
        if field in ("ids", "names"):
            added[field] = ["Depot", *(values.tolist() if hasattr(values, "tolist") else values)]
            continue
        if field == "windows":  # one pair more than customers is the depot's
            has_own = len(values) == np.size(given["demands"]) + 1
            added[field] = values if has_own else np.insert(values, 0, np.nan, axis=0)
            continue
        numbers = np.atleast_1d(as_floats(values, field))
        if numbers.shape[1:] != np.shape(own.get(field, 0)):
            raise InputError(f"{field} cannot have the shape {numbers.shape}")
        added[field] = np.insert(numbers, 0, own.get(field, 0), axis=0)
        if field == "demands" and getattr(values, "dtype", None) == np.float32:
            added[field] = added[field].astype(np.float32)
    return added
