"""A matrix joined to the places of a table: by label, by location, or else by position."""

import itertools
import re
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from filo2x.errors import excerpt, label
from filo2x.formats.matrices.cost_matrix import Costs, is_cost, label_key
from filo2x.formats.spreadsheets.sheets import text_of
from filo2x.formats.unused import Unused, option
from filo2x.model.arrays import Floats
from filo2x.model.distances import Sphere
from filo2x.model.matrices import fill_other_half, zero_slight_negatives
from filo2x.model.releases import is_old_reading

_SAME_PLACE_METRES = 250
_INDEX = re.compile(r"(?i)matri|(loc|node|place|point).*(index|idx)")


class Joint(NamedTuple):
    rows: list[int]
    """The matrix's row for each place."""
    how: str
    column: Unused | None = None
    """The table's column that had no other role, if it gave the rows."""


def rows_for(
    costs: Costs,
    keys: Sequence[Sequence[object]],
    degrees: Floats | None,
    added: bool,
    has_own_ids: bool,
    spare: Mapping[Unused, Sequence[object]],
) -> Joint:
    """``keys`` holds the ids, and the names if there are any. ``spare`` holds the other columns.

    If a depot was ``added`` to the table, it is the first place, and any one label that is left
    over stands for it.
    """
    size, count = len(keys[0]), len(costs.values)
    own = keys if has_own_ids else keys[1:]
    has_labels = costs.labels is not None
    tries = [_labelled(costs, key, added) for key in own if has_labels]
    is_settled = any(min(rows) >= 0 for rows in tries) or costs.is_in_order or is_old_reading()
    for (name, labels), key in itertools.product(costs.other_labels.items(), own):
        if (
            not is_settled
            and min(rows := _labelled(replace(costs, labels=labels), key, added)) >= 0
        ):
            costs.unused[:] = [part for part in costs.unused if part.name != name]
            return Joint(rows, f"matched by its {excerpt(name)}")
    if degrees is not None and (costs.locations is None or not np.isfinite(degrees).all()):
        degrees = None
    if not is_settled and degrees is None and (joint := _by_spare_column(costs, spare, added)):
        return joint
    if has_labels and not has_own_ids and size == count:
        tries.insert(0, _labelled(costs, keys[0], added))
    rows = max(tries, key=lambda found: sum(row >= 0 for row in found), default=[-1] * size)
    if min(rows) >= 0:
        return Joint(rows, "matched by label")
    if costs.labels is not None:
        if size != count or not _count_rows(costs.labels):
            lost = " or ".join(dict.fromkeys(label(key[rows.index(-1)]) for key in keys))
            left = [text for row, text in enumerate(costs.labels) if row not in set(rows)][:3]
            hint = f"; it has {', '.join(map(excerpt, left))}" if left else ""
            if max(rows) < 0 and all(map(is_cost, costs.labels)):
                hint += ". If those are costs, it is not square: is a row or a column lacking?"
            raise costs.error(f"no label is {lost}{hint}")
        if has_own_ids:
            costs.warn("the labels only count the rows, so they go to the places by position")
    if size != count:
        depot = ", with the depot first" if added else ""
        raise costs.error(f"there are {count} rows with no labels, but {size} places{depot}")
    if costs.locations is not None and degrees is not None:
        return Joint(_located(costs, costs.locations, degrees, keys[0]), "matched by location")
    ids = list(map(text_of, keys[0]))
    is_shuffled = not _count_rows(ids) and _count_rows(sorted(ids, key=lambda t: (len(t), t)))
    if is_shuffled and not (has_labels or costs.is_in_order):
        cause = "the rows have no labels, so they go to the places by position, and not by id"
        costs.warn(f"{cause}: if the ids number the rows, sort the places by id")
    return Joint(list(range(size)), "in the order of the rows")


def _countings(count: int) -> list[list[str]]:
    return [[str(number) for number in range(start, start + count)] for start in (0, 1)]


def _count_rows(labels: Sequence[str]) -> bool:
    return list(map(label_key, labels)) in _countings(len(labels))


def _by_spare_column(
    costs: Costs, spare: Mapping[Unused, Sequence[object]], added: bool
) -> Joint | None:
    """One that holds the labels. Numbers that only count may be a rank, so they get a warning."""
    sides = _countings(len(costs.values)) if costs.labels is None else [costs.labels]
    for (column, cells), labels in itertools.product(spare.items(), sides):
        rows = _labelled(replace(costs, labels=labels), [""] * added + list(cells), added)
        is_index = _INDEX.search(column.name) or not _count_rows(labels)
        if min(rows) < 0 or (len(set(rows)) < len(rows) and not is_index):
            continue
        ignore = f"give --columns {option('ignore', column.name)}"
        is_doubtful = not is_index and rows != list(range(len(labels)))
        if is_doubtful and costs.labels is None:
            if len(rows) == len(labels):
                cause = f"the rows go to the places by position. If {column.what} numbers them"
                costs.warn(f"{cause}, give it the heading matrix_index, and if not, {ignore}")
            continue
        if is_doubtful:
            costs.warn(f"the labels are matched to {column.what}. To go by position, {ignore}")
        return Joint(rows, f"matched by {column.what}", column)
    return None


def ordered(costs: Costs, rows: list[int], ids: Sequence[object]) -> tuple[Floats, bool]:
    """The costs between these rows, and whether half of them had to be filled in."""
    values = costs.values
    np.fill_diagonal(values, 0.0)
    is_half = fill_other_half(values, str(costs.error("")), costs.is_listed) is not None
    if rows != list(range(len(values))):
        values = values[np.ix_(rows, rows)]
    zero_slight_negatives(values, ids, costs.is_from_osrm)
    if costs.is_listed and costs.labels and (count := int(np.isnan(values).sum())):
        start, end = (costs.labels[rows[at]] for at in np.argwhere(np.isnan(values))[0])
        cause = f"there is no cost from {excerpt(start)} to {excerpt(end)}, so that arc is missing"
        others = f", and so are {count - 1:,} more" if count > 1 else ""
        costs.warn(cause + others)
    return values, is_half


def _labelled(costs: Costs, key: Sequence[object], added: bool) -> list[int]:
    """-1 for a place that has no row."""
    assert costs.labels is not None
    exact: dict[str, int] = {}
    loose: dict[str, int] = {}
    texts = list(map(text_of, key))
    if texts == list(costs.labels):
        return list(range(len(texts)))
    for row, text in enumerate(costs.labels):
        if exact.setdefault(text, row) != row:
            raise costs.error(f"the label {excerpt(text)} is repeated", row)
        loose[label_key(text)] = -1 if label_key(text) in loose else row
    rows = [exact.get(text, loose.get(label_key(text), -1)) for text in texts]
    if added and rows[0] < 0 and len(spare := set(exact.values()) - set(rows)) == 1:
        rows[0] = spare.pop()
    return rows


def _located(costs: Costs, locations: Floats, degrees: Floats, ids: Sequence[object]) -> list[int]:
    """A routing service moves each point to a road, so another place may be nearer to it."""
    size = len(degrees)
    sphere, others = Sphere(np.vstack([degrees, locations]), False, False), np.arange(size) + size
    apart = np.array([sphere.between(np.full(size, row), others) for row in range(size)])
    own, nearest = apart.diagonal(), apart.min(axis=1)
    if (own <= 2 * nearest + _SAME_PLACE_METRES).all() and own.sum() <= 3 * nearest.sum() + size:
        rows = list(range(size))
    elif len(set(closest := apart.argmin(axis=1).tolist())) == size:
        rows = closest  # nothing can be better, and a browser has no scipy
    else:
        from scipy.optimize import linear_sum_assignment

        rows = linear_sum_assignment(apart)[1].tolist()
    gaps = apart[np.arange(len(rows)), rows]
    far = f"the point for {label(ids[int(gaps.argmax())])} is {gaps.max() / 1000:,.1f} km from it"
    if np.median(gaps) > 20 * _SAME_PLACE_METRES:
        raise costs.error(f"{far}: is it for other places, or was it asked with latitude first?")
    if gaps.max() > 4 * _SAME_PLACE_METRES:
        costs.warn(f"{far}: is the place off the map?")
    return rows
