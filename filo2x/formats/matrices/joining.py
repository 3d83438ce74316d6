"""A matrix joined to the places of a table: by label, by location, or else by position."""

import warnings
from collections.abc import Sequence

import numpy as np

from filo2x.errors import SolverWarning, excerpt, label
from filo2x.formats.matrices.cost_matrix import Costs, label_key
from filo2x.formats.spreadsheets.sheets import text_of
from filo2x.model.arrays import Floats
from filo2x.model.distances import Sphere
from filo2x.model.matrices import fill_other_half

_SAME_PLACE_METRES = 250


def rows_for(
    costs: Costs,
    keys: Sequence[Sequence[object]],
    degrees: Floats | None,
    added: bool,
    has_own_ids: bool,
) -> tuple[list[int], str]:
    """The matrix's row for each place, and how it was found.

    ``keys`` holds the ids, and the names if there are any. If a depot was ``added`` to the
    table, it is the first place, and any one label that is left over stands for it.
    """
    size, count = len(keys[0]), len(costs.values)
    if costs.labels is not None:
        tries = [
            _labelled(costs, key, added)
            for key in keys
            if has_own_ids or key is not keys[0] or size == count
        ]
        rows = max(tries, key=lambda found: sum(row >= 0 for row in found), default=[-1] * size)
        if min(rows) >= 0:
            return rows, "matched by label"
        counted = [[str(n) for n in range(start, start + count)] for start in (0, 1)]
        if size != count or list(map(label_key, costs.labels)) not in counted:
            lost = rows.index(-1)
            own = " or ".join(dict.fromkeys(label(key[lost]) for key in keys))
            spare = [text for row, text in enumerate(costs.labels) if row not in set(rows)]
            hint = f"; it has {', '.join(map(excerpt, spare[:3]))}" * bool(spare)
            raise costs.error(f"no label is {own}{hint}")
        if has_own_ids:
            cause = "the labels only count the rows, so they are matched to the places by position"
            warnings.warn(str(costs.error(cause)), SolverWarning, 2)
    if size != count:
        depot = ", with the depot first" * added
        raise costs.error(f"there are {count} rows with no labels, but {size} places{depot}")
    if costs.locations is not None and degrees is not None and np.isfinite(degrees).all():
        return _located(costs, costs.locations, degrees, keys[0]), "matched by location"
    return list(range(size)), "in the order of the rows"


def ordered(costs: Costs, rows: list[int]) -> tuple[Floats, bool]:
    """The costs between these rows, and whether half of them had to be filled in."""
    values = costs.values
    np.fill_diagonal(values, 0.0)
    is_half = fill_other_half(values, str(costs.error("")), costs.is_listed) is not None
    values = values[np.ix_(rows, rows)]
    if costs.is_listed and costs.labels and (count := int(np.isnan(values).sum())):
        start, end = (costs.labels[rows[at]] for at in np.argwhere(np.isnan(values))[0])
        cause = f"there is no cost from {excerpt(start)} to {excerpt(end)}, so that arc is missing"
        others = f", and so are {count - 1:,} more" * (count > 1)
        warnings.warn(str(costs.error(cause + others)), SolverWarning, 2)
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
        return _near(costs, apart, list(range(size)), ids)
    from scipy.optimize import linear_sum_assignment

    return _near(costs, apart, linear_sum_assignment(apart)[1].tolist(), ids)


def _near(costs: Costs, apart: Floats, rows: list[int], ids: Sequence[object]) -> list[int]:
    gaps = apart[np.arange(len(rows)), rows]
    far = f"the point for {label(ids[int(gaps.argmax())])} is {gaps.max() / 1000:,.1f} km from it"
    if np.median(gaps) > 20 * _SAME_PLACE_METRES:
        raise costs.error(f"{far}: is it for other places, or was it asked with latitude first?")
    if gaps.max() > 4 * _SAME_PLACE_METRES:
        warnings.warn(str(costs.error(f"{far}: is the place off the map?")), SolverWarning, 2)
    return rows
