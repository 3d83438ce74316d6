"""Costs that carry the labels of their places: a DataFrame, or dictionaries."""

import math
import warnings
from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np

from filo2x.errors import InputError, SolverWarning, excerpt
from filo2x.model.arrays import Floats, as_floats
from filo2x.model.durations import minutes_in
from filo2x.model.labels import Labels, index_labels, is_shuffle, label_text, rows_of
from filo2x.model.matrices import fill_other_half
from filo2x.model.releases import is_old_reading
from filo2x.system.memory import require_room_for_matrix


def matrix_and_labels(values: Any) -> tuple[Any, Labels | None, bool]:
    """The costs with the columns in the order of the rows, and whether they were timedeltas."""
    if getattr(getattr(values, "index", None), "nlevels", 1) == 2 and values.ndim == 1:
        values = values.to_dict()
    if isinstance(values, Mapping):
        return _from_mapping(values)
    minutes = None if is_old_reading() else minutes_in(values)
    if not hasattr(getattr(values, "index", None), "tolist") or not hasattr(values, "columns"):
        return values if minutes is None else minutes, None, minutes is not None
    down, across = index_labels(values.index), index_labels(values.columns)
    if minutes is None and values.isna().any(axis=None):
        values = values.astype(object).where(values.notna(), None)
    numbers = as_floats(values, "distances") if minutes is None else minutes
    counted, labels = list(map(str, range(len(numbers)))), down or across
    if numbers.shape[0] != numbers.shape[1]:
        labels = None
    elif (down and across) or is_shuffle(labels or []):
        rows = rows_of(across or counted, down or counted, "the columns of distances", "its rows")
        numbers, labels = numbers if rows is None else numbers[:, rows], down
    return numbers, labels, minutes is not None


def _from_mapping(costs: Mapping[Any, Any]) -> tuple[Floats, Labels, bool]:
    """A pair that has no entry is a missing arc, unless every pair is given one way only."""
    starts = (key[0] if isinstance(key, tuple) and key else key for key in costs)
    ends = (end for _, end, _ in _arcs(costs))
    labels = list(dict.fromkeys(map(label_text, [*dict.fromkeys(starts), *dict.fromkeys(ends)])))
    require_room_for_matrix(len(labels))
    row_of = {text: row for row, text in enumerate(labels)}
    cells = np.full((len(labels), len(labels)), math.nan, object)
    is_given = np.eye(len(labels), dtype=np.bool_)
    for start, end, cost in _arcs(costs):
        arc = row_of[label_text(start)], row_of[label_text(end)]
        cells[arc], is_given[arc] = cost, True
    minutes = minutes_in(cells)
    values = as_floats(cells, "distances") if minutes is None else minutes
    if fill_other_half(values, is_listed=True) is None and not is_given.all():
        start, end = (excerpt(labels[row]) for row in np.argwhere(~is_given)[0])
        count = int((~is_given).sum())
        others = f", and so are {count - 1:,} more" if count > 1 else ""
        cause = f"there is no cost from {start} to {end}, so that arc is missing{others}"
        warnings.warn(cause, SolverWarning, 2)
    return values, labels, minutes is not None


def _arcs(costs: Mapping[Any, Any]) -> Iterator[tuple[Any, Any, Any]]:
    for key, entry in costs.items():
        if isinstance(key, tuple) and len(key) == 2:
            yield key[0], key[1], _weight(entry)
        elif hasattr(entry, "items"):
            yield from ((key, end, _weight(cost)) for end, cost in entry.items())
        elif np.ndim(entry) == 1 and len(entry) == len(costs):
            yield from ((key, end, cost) for end, cost in zip(costs, entry, strict=True))
        else:
            forms = "{from: {to: cost}} or {(from, to): cost}"
            raise InputError(f"a dictionary of costs must be {forms}, and {key!r} fits neither")


def _weight(entry: Any) -> Any:
    """networkx keeps a dictionary of attributes for each edge."""
    if not isinstance(entry, Mapping):
        return entry
    if "weight" not in entry and len(entry) != 1:
        raise InputError(f"an arc has the attributes {list(entry)}: call its cost 'weight'")
    return entry["weight"] if "weight" in entry else next(iter(entry.values()))
