"""Arguments of ``Instance`` that carry labels, as pandas objects do, put in one order."""

import warnings
from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np

from filo2x.errors import SolverWarning
from filo2x.model.durations import minutes_in
from filo2x.model.labelled_costs import matrix_and_labels
from filo2x.model.labels import Labels, index_labels, is_shuffle, label_text, rows_of
from filo2x.model.releases import is_old_reading
from filo2x.model.windows import Pairs

_NOT_FOR_THE_DEPOT = ("demands", "service_time")
_TEXTS = ("ids", "names")


class Aligned(NamedTuple):
    arguments: dict[str, Any]
    labels: Labels | None
    timed: list[str]
    """The arguments that were timedeltas, and are minutes now."""


def aligned(given: dict[str, Any], depot: object = None, has_depot: bool = True) -> Aligned:
    """The arguments in one order, and its labels.

    That is the order of ``ids`` or ``names`` if they hold an argument's labels, of the plain
    arrays if the labels number their rows, and else of the first labelled argument.
    """
    keyed = {field for field, values in given.items() if has_keys(values)}
    given, labels, timed = _without_labels(given)
    if not labels:
        return Aligned(given, None, timed)
    keys = {}
    for field in _TEXTS:
        if given.get(field) is not None:
            given[field] = _listed(given[field])
            keys[field] = list(map(label_text, given[field]))
    leader, order = _leader(given, labels, keys, set() if is_old_reading() else keyed)
    others = []
    for field, key in keys.items():
        rows = rows_of(labels[field], order, field, leader) if field in labels else None
        others.append(key if rows is None else [key[row] for row in rows])
    if leader in labels and "ids" in keys and "ids" not in labels:
        _refuse_near_miss(order, keys["ids"], leader)
    hub = order[0] if depot is None and order else str(depot)
    for field, own in labels.items():
        if has_depot and field in _NOT_FOR_THE_DEPOT and set(order) - set(own) == {hub}:
            given[field], own = np.insert(np.asarray(given[field]), 0, 0), [hub, *own]
        wanted = next((key for key in (order, *others) if set(key) == set(own)), order)
        if (rows := rows_of(own, wanted, field, leader)) is not None:
            given[field] = taken(given[field], field, rows)
    return Aligned(given, order, timed)


def has_keys(values: object) -> bool:
    return values.have_keys if isinstance(values, Pairs) else isinstance(values, Mapping)


def _without_labels(given: dict[str, Any]) -> tuple[dict[str, Any], dict[str, Labels], list[str]]:
    bare, labels, timed = {}, {}, []
    for field, values in given.items():
        if field == "distances":
            bare[field], found, is_timed = matrix_and_labels(values)
        else:
            bare[field], found = _split(values)
            is_time = field == "service_time" and not is_old_reading()
            minutes = minutes_in(bare[field]) if is_time else None
            if is_timed := minutes is not None:
                bare[field] = minutes
        if is_timed:
            timed.append(field)
        if found is not None:
            labels[field] = found
    return bare, labels, timed


def _split(values: Any) -> tuple[Any, Labels | None]:
    if isinstance(values, Pairs):
        return values.times, values.labels
    if isinstance(values, Mapping):
        return list(values.values()), list(map(label_text, values))
    return values, index_labels(getattr(values, "index", None))


def _leader(
    given: dict[str, Any], labels: dict[str, Labels], keys: dict[str, Labels], keyed: set[str]
) -> tuple[str, Labels]:
    """The argument whose order the others follow, and its labels."""
    leader = next(iter(labels))
    order = labels[leader]
    for field, key in keys.items():
        if field in labels:
            if set(labels[field]) != set(order) and set(key) >= set(order):
                return field, labels[field]
            continue
        for other, own in labels.items():
            # A shuffled index is rather what sorting a DataFrame left, than a list of ids.
            is_meant = other in keyed or not is_shuffle(key) or key == own
            is_whole = set(own) == set(key) or (other in keyed and set(own) == set(key[1:]))
            if is_meant and is_whole:
                return field, key
    if is_old_reading():
        return leader, order
    plain = [f for f, values in given.items() if f not in (*labels, *_TEXTS) and _size(values)]
    if plain:
        return _beside_plain(given, labels, plain[0], leader in keyed)
    for first in (0, 1) if leader in keyed else ():
        counted = list(map(str, range(first, first + len(order))))
        if set(order) == set(counted) and _fits_row_numbers(given, labels, counted[0]):
            return leader, counted
    return leader, order


def _beside_plain(
    given: dict[str, Any], labels: dict[str, Labels], plain: str, is_keyed: bool
) -> tuple[str, Labels]:
    """Labels that count from 0 or 1 are the rows of an array. Any others go by position."""
    leader, size = next(iter(labels)), _size(given[plain])
    order = labels[leader]
    for first in (0, 1):
        counted = list(map(str, range(first, first + size)))
        if set(order) == set(counted) or (first == 0 and set(order) == set(counted[1:])):
            break
    else:
        if is_keyed and all(map(str.isdecimal, order)) and order != sorted(order, key=int):
            cause = f"the keys of {leader} are not the rows of {plain}, so they go by position"
            warnings.warn(f"{cause}: to match them, give the rows' keys as ids=", SolverWarning, 6)
        return leader, order
    if not is_keyed and order != sorted(order, key=int):
        is_by_index = _fits_row_numbers(given, labels, counted[0])
        how = "by that index" if is_by_index else "by position, since the depot comes first"
        warnings.warn(
            f"the index of {leader} is not in order, and it is matched to the rows of {plain} "
            f"{how}. To settle it, call .sort_index() on it, or .to_numpy() to go by position",
            SolverWarning,
            6,
        )
        if not is_by_index:
            return leader, order
    return f"the rows of {plain}", counted


def _fits_row_numbers(given: dict[str, Any], labels: dict[str, Labels], first: str) -> bool:
    """Not if a place without a demand was put first, and the one with the first number has one."""
    if "demands" not in labels:
        return "demands" in given
    own, demands = labels["demands"], _listed(given["demands"])
    return first not in own or not (demands[0] == 0 and demands[own.index(first)] != 0)


def entries_in(values: Any) -> int:
    """A dictionary of arcs has more entries than vertices, so it does not count."""
    is_by_vertex = isinstance(values, Mapping) and not isinstance(next(iter(values), 0), tuple)
    return len(values) if is_by_vertex else _size(values)


def _size(values: Any) -> int:
    is_array = isinstance(values, list | tuple | range) or getattr(values, "ndim", 0) > 0
    return len(values) if is_array else 0


def taken(values: Any, field: str, rows: Sequence[int]) -> Any:
    if field in _TEXTS:
        listed = _listed(values)
        return [listed[row] for row in rows]
    numbers = np.asarray(values)
    return numbers[np.ix_(rows, rows)] if field == "distances" else numbers[list(rows)]


def _listed(values: Any) -> list[Any]:
    return list(values.tolist() if hasattr(values, "tolist") else values)


def _refuse_near_miss(labels: Labels, ids: Labels, field: str) -> None:
    """Labels that are mostly the ids were meant to be them."""
    words = {text for text in labels if not text.isdecimal()}
    if words & set(ids):
        rows_of(labels, ids, field, "ids")
