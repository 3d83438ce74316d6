"""``--matrix``: costs from a text file, a workbook, the JSON of OSRM, or Python's own objects."""

import os
import warnings
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from filo2x.errors import InputError, SolverWarning, excerpt
from filo2x.formats.json_text import is_json, parsed, what_json_is
from filo2x.formats.matrices.cost_matrix import Costs
from filo2x.formats.matrices.grids import costs_in
from filo2x.formats.spreadsheets.column_choices import Choices, same
from filo2x.formats.spreadsheets.dataframes import sheet_from_columns
from filo2x.formats.spreadsheets.heading_words import UNITS, stem_of
from filo2x.formats.spreadsheets.sheets import Grid, grid_from_text
from filo2x.formats.spreadsheets.xlsx import grids_from_workbook
from filo2x.formats.unused import option
from filo2x.model.arrays import Floats, as_floats
from filo2x.model.labelled_costs import matrix_and_labels
from filo2x.model.matrices import square_matrix
from filo2x.system.files import ZIP, FilePath, read_bytes
from filo2x.system.text import as_input_text

_NO_MATRIX = (
    "it is no square matrix, with or without labels, and has no columns from, to and distance"
)
_KEYS = {"durations": "s", "distances": "m", "matrix": "", "distancematrix": "", "timematrix": ""}
"""With OSRM's units."""


def read_costs(source: Any, size: int, choices: Choices, encoding: str | None) -> Costs:
    wanted = choices.named.get("cost")
    if not isinstance(source, str | os.PathLike):
        return _from_object(source, size, wanted)
    content = read_bytes(source)
    if content.startswith(ZIP):
        return _from_workbook(grids_from_workbook(content, source), source, size, choices)
    text = as_input_text(content, source, encoding)
    if is_json(text):
        return costs_from_json(parsed(text, source), source, wanted)
    if (costs := costs_in(grid_from_text(text, source), size, wanted)) is None:
        raise InputError(f"{_NO_MATRIX}: is a row or a column lacking?", source)
    if wanted and "column" not in costs.source:
        raise InputError(f"--columns cost={excerpt(wanted)} names nothing in it", source)
    return costs


def _from_workbook(grids: list[Grid], path: FilePath, size: int, choices: Choices) -> Costs:
    wanted = choices.named.get("cost", "")
    kept = [grid for grid in grids if not choices.ignores(grid.title)]
    kept = [grid for grid in kept if same(wanted, grid.title)] or kept
    found = [(grid, costs) for grid in kept if (costs := costs_in(grid, size, wanted))]
    if not found:
        raise InputError(_NO_MATRIX, path)
    (grid, costs), *others = found
    if others:
        advice = f"choose, as with --columns {option('cost', grid.title)}"
        raise InputError(
            f"{grid.source} and {others[0][0].source} each hold a matrix: {advice}", path
        )
    return replace(costs, unused=costs.unused + [g.source for g in grids if g is not grid])


def _from_object(source: Any, size: int, wanted: str | None) -> Costs:
    if isinstance(source, Mapping):
        return costs_from_json(source, None, wanted)
    if hasattr(source, "columns") and len(source) != len(source.columns):  # labels in a column
        sheet = sheet_from_columns(source)
        rows = enumerate([sheet.header, *zip(*sheet.columns, strict=True)])
        if costs := costs_in(Grid(list(rows), "the matrix"), size, wanted):
            return costs
    values, labels, _ = matrix_and_labels(source)
    return Costs(square_matrix(values), labels, "the matrix")


def costs_from_json(document: Any, path: FilePath | None, wanted: str | None) -> Costs:
    """The answer of OSRM's table service, or a list of rows."""
    if isinstance(document, list) and document and isinstance(document[0], list):
        return Costs(_numbers(document, path), None, "the matrix", path)
    keys = (
        [k for k in document if stem_of(str(k)) in _KEYS] if isinstance(document, Mapping) else []
    )
    keys = sorted((k for k in keys if document[k]), key=lambda k: list(_KEYS).index(stem_of(k)))
    if not keys:
        raise InputError(f"it is {what_json_is(document)}, and not a matrix", path)
    key = next(
        (key for key in keys if wanted is None or same(wanted.rstrip("s"), key.rstrip("s"))), None
    )
    if key is None:
        raise InputError(
            f"--columns cost={excerpt(str(wanted))}: it has {' and '.join(keys)}", path
        )
    if len(keys) > 1 and wanted is None:
        cause = f"its {key} are the costs; for its {keys[1]}, give --columns cost={keys[1]}"
        warnings.warn(str(InputError(cause, path)), SolverWarning, 2)
    values = _numbers(document[key], path)
    starts, ends = (
        _locations(document.get(side), len(values)) for side in ("sources", "destinations")
    )
    if starts is not None and ends is not None and not np.array_equal(starts, ends):
        raise InputError("its sources and destinations differ: ask for the whole table", path)
    if document.get("fallback_speed_cells"):
        cause = "some of its costs are estimates, where the service found no road"
        warnings.warn(str(InputError(cause, path)), SolverWarning, 2)
    has_units = "code" in document or (key == "durations" and starts is not None)
    unit = UNITS.get(_KEYS[stem_of(key)]) if has_units else None
    unused = [f"the {other} of the matrix" for other in keys if other != key]
    return Costs(values, None, f"the {key} of the matrix file", path, (), unit, starts, unused)


def _numbers(rows: Any, path: FilePath | None) -> Floats:
    try:
        return square_matrix(rows)
    except InputError as error:
        raise InputError(error.cause, path) from None


def _locations(waypoints: Any, size: int) -> Floats | None:
    try:
        points = as_floats([waypoint["location"] for waypoint in waypoints], "locations")
    except (InputError, KeyError, TypeError):
        return None
    return points if points.shape == (size, 2) and (np.abs(points) <= 360).all() else None
