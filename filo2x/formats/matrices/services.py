"""A matrix in JSON: the answer of a routing service, a list of rows, or a dictionary of costs."""

import math
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from filo2x.errors import InputError, excerpt, warn
from filo2x.formats.json_text import what_json_is
from filo2x.formats.matrices.cost_matrix import Costs
from filo2x.formats.matrices.pairs import costs_of_pairs
from filo2x.formats.spreadsheets.column_choices import Choices, same
from filo2x.formats.spreadsheets.heading_words import UNITS, stem_of
from filo2x.formats.spreadsheets.sheets import Grid
from filo2x.formats.unused import Trait, Unused, option
from filo2x.model.arrays import Floats, as_floats
from filo2x.model.labelled_costs import matrix_and_labels
from filo2x.model.matrices import square_matrix
from filo2x.model.releases import is_old_reading
from filo2x.system.files import FilePath

_KEYS = {"durations": "s", "distances": "m", "matrix": "", "distancematrix": "", "timematrix": ""}
_KEYS |= {"times": "s", "weights": ""}
"""In the order of preference, with the units of OSRM and GraphHopper."""
_REMARKS = {"code", "sources", "destinations", "info", "hints", "metadata", "data_version"}
_REMARKS |= {"fallback_speed_cells", "origin_addresses", "destination_addresses", "rows", "status"}


def costs_of_object(source: Any) -> Costs:
    values, labels, is_timed = matrix_and_labels(source)
    costs = Costs(square_matrix(values), labels, "the matrix")
    return replace(costs, unit=UNITS["min"], unit_source="each timedelta") if is_timed else costs


def costs_from_json(document: Any, path: FilePath | None, choices: Choices) -> Costs:
    try:
        return replace(_costs(document, path, choices), path=path)
    except InputError as error:
        raise InputError(error.cause, path) from None


def _costs(document: Any, path: FilePath | None, choices: Choices) -> Costs:
    if isinstance(document, list) and document:
        if not isinstance(first := document[0], Mapping):
            return costs_of_object(document)
        if _has(document[-1], "originIndex", "condition"):
            document = _from_elements(document)
        elif all(isinstance(pair, Mapping) for pair in document):
            rows = [list(first), *(list(map(pair.get, first)) for pair in document)]
            grid = Grid(list(enumerate(rows)), "the matrix")
            if costs := costs_of_pairs(grid, grid.rows, choices.named.get("cost")):
                return costs
    document = _unwrapped(document)
    if not (keys := _matrix_keys(document)):
        return costs_of_object(document)
    keys.sort(key=lambda key: list(_KEYS).index(stem_of(key)))
    key = _chosen(keys, path, choices)
    costs = costs_of_object(document[key])
    starts, ends = (
        _locations(document.get(side), len(costs.values)) for side in ("sources", "destinations")
    )
    if starts is not None and ends is not None and not np.array_equal(starts, ends):
        raise InputError("its sources and destinations differ: ask for the whole table")
    if document.get("fallback_speed_cells"):
        cause = "some of its costs are estimates, where the service found no road"
        warn(InputError(cause, path))
    is_service = "code" in document or (key == "durations" and starts is not None)
    if is_service or ("info" in document and not is_old_reading()):
        unit = UNITS.get(_KEYS[stem_of(key)])
        costs = replace(costs, unit=unit, unit_source="the routing service")
    unused = [Unused(f"the {k} of the matrix", k, is_set_aside=True) for k in keys if k != key]
    unused += [
        Unused(f"the key {excerpt(str(k))} of the matrix", str(k), trait, path)
        for k, value in document.items()
        if k not in (*keys, *_REMARKS)
        for trait in [Trait("the order of its places") if _is_matrix(value) else None]
    ]
    lists = {str(k): v for k, v in document.items() if isinstance(v, list) and k not in keys}
    for name, entries in lists.items():
        texts = [entry for entry in entries if isinstance(entry, str)]
        if len(set(texts)) == len(entries) == len(costs.values):
            costs.other_labels[name] = texts
    costs = replace(costs, source=f"the {key} of the matrix file", name=key, locations=starts)
    return replace(costs, unused=unused, is_from_osrm="code" in document)


def _matrix_keys(document: Mapping[Any, Any]) -> list[str]:
    return [k for k in document if stem_of(str(k)) in _KEYS and _is_matrix(document[k])]


def _chosen(keys: list[str], path: FilePath | None, choices: Choices) -> str:
    if (wanted := choices.named.get("cost")) is not None:
        for key in keys:
            if same(*(text.rstrip("s").replace("time", "duration") for text in (wanted, key))):
                return key
        raise InputError(f"--columns cost={excerpt(wanted)}: it has {' and '.join(keys)}")
    first, *others = [key for key in keys if not choices.ignores(key)] or keys
    if others:
        advice = f"for its {others[0]}, give --columns {option('cost', others[0])}"
        cause = f"its {first} are the costs; {advice}"
        warn(InputError(cause, path))
    return first


def _is_matrix(value: Any) -> bool:
    return isinstance(value, list | tuple | Mapping | np.ndarray) and len(value) > 0


def _unwrapped(document: Any) -> Mapping[Any, Any]:
    """Each service's answer in OSRM's form. A dictionary of costs stays as it is."""
    if _has(document, "origin_addresses") and document.get("status", "OK") == "OK":
        starts = document["origin_addresses"]
        if not isinstance(starts, list) or starts != document.get("destination_addresses"):
            raise InputError("its origins and destinations differ: ask for the whole matrix")
        return {**document, **_from_rows(document.get("rows"))}
    if _has(document, "error_message", "error"):
        said = document.get("error_message") or document.get("error")
        raise InputError(f"it is an error of the routing service ({excerpt(str(said), 120)})")
    if _has(document, "solution") and isinstance(document["solution"], Mapping):
        return {"info": None, **document["solution"]}  # GraphHopper's answer to a batch
    if isinstance(document, Mapping) and document:
        are_costs = all(
            isinstance(key, tuple) or (_is_matrix(entry) and _is_row(entry, document))
            for key, entry in document.items()
        )
        if are_costs or _matrix_keys(document):
            return document
    raise InputError(f"it is {what_json_is(document)}, and not a matrix")


def _is_row(entry: Any, document: Mapping[Any, Any]) -> bool:
    if isinstance(entry, Mapping):
        return len(document) == 1 or not entry.keys().isdisjoint(document)
    return len(entry) == len(document) and not _is_matrix(entry[0])


def _has(entry: Any, *keys: str) -> bool:
    return isinstance(entry, Mapping) and any(key in entry for key in keys)


def _from_rows(rows: Any) -> dict[str, Any]:
    """Google's Distance Matrix API."""
    names = {"duration": "durations", "distance": "distances"}
    try:
        cells = [row["elements"] for row in rows]
        if any("duration_in_traffic" in cell for row in cells for cell in row):
            names = {"duration_in_traffic": "durations", "distance": "distances"}
        return {"code": "Ok"} | {
            key: [[_value(cell, name) for cell in row] for row in cells]
            for name, key in names.items()
        }
    except (KeyError, TypeError, AttributeError):
        raise InputError("it is like an answer of Google's, but its rows are damaged") from None


def _value(cell: Mapping[str, Any], name: str) -> Any:
    if cell.get("status", "OK") != "OK":
        return math.inf
    return (cell.get(name) or cell[name.removesuffix("_in_traffic")])["value"]


def _from_elements(elements: list[Any]) -> dict[str, Any]:
    """Google's Routes API, which lists the pairs in any order and leaves out each figure of 0."""
    size = math.isqrt(len(elements))
    found = {key: np.full((size, size), math.nan) for key in ("duration", "distanceMeters")}
    try:
        for element in elements:
            arc = element.get("originIndex", 0), element.get("destinationIndex", 0)
            has_failed = element.get("condition") == "ROUTE_NOT_FOUND" or element.get("status")
            for key, values in found.items():
                values[arc] = math.inf if has_failed else float(str(element.get(key, 0)).strip("s"))
    except (AttributeError, IndexError, TypeError, ValueError):
        size = 0
    if size * size != len(elements) or np.isnan(found["duration"]).any():
        raise InputError("it is an answer of Google's Routes API, but not for every pair of places")
    return {"code": "Ok"} | {
        name: values
        for name, values in zip(("durations", "distances"), found.values(), strict=True)
        if values.any(where=values < math.inf)
    }


def _locations(waypoints: Any, size: int) -> Floats | None:
    try:
        points = as_floats([waypoint["location"] for waypoint in waypoints], "locations")
    except (InputError, KeyError, TypeError):
        return None
    return points if points.shape == (size, 2) and (np.abs(points) <= 360).all() else None
