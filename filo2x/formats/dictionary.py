"""An instance from the dictionary that ``vrplib.read_instance`` returns."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from filo2x.errors import InputError
from filo2x.formats.drafts import assemble, require_table, settled_capacity, settled_depot
from filo2x.formats.tsplib.keywords import COUNTS, KNOWN, distance_rule, objection, stated_limits
from filo2x.model.arrays import Floats, as_floats
from filo2x.model.depots import named_row
from filo2x.model.instance import Instance
from filo2x.model.options import InputOptions

_FIELDS = {"coordinates": "node_coord", "distances": "edge_weight", "demands": "demand"}
_FIELDS |= {"windows": "time_window"}


def is_vrplib(source: Mapping[Any, Any]) -> bool:
    return "node_coord" in source or "edge_weight" in source


def read_dictionary(source: Mapping[Any, Any], options: InputOptions) -> Instance:
    """It gives what its file would, so ``EUC_2D`` is rounded, though the package does not."""
    require_table(options, "a dictionary of the vrplib package")
    for key, value in source.items():
        keyword, is_single = str(key).upper(), isinstance(value, str) or np.isscalar(value)
        if keyword not in KNOWN and f"{keyword}_SECTION" in KNOWN:
            keyword += "_SECTION"
        if cause := objection(keyword, str(value) if is_single else ""):
            raise InputError(cause)
    default = "EXPLICIT" if "edge_weight" in source else "EXACT_2D"
    kind = str(source.get("edge_weight_type", default)).upper()
    metric, rounding = distance_rule(kind, source.get("scale", 1), options, InputError)
    timed = ["time_window"] if str(source.get("type")).upper().endswith("TW") else []
    for key in ("demand", "edge_weight" if metric == "matrix" else "node_coord", *timed):
        if source.get(key) is None:
            raise InputError(f"the dictionary has no {key!r}")
    vertices: dict[str, Any] = {
        field: as_floats(source[key], key) for field, key in _FIELDS.items() if key in source
    }
    if metric == "matrix" and "node_coord" not in source and "display_data" in source:
        vertices["coordinates"] = as_floats(source["display_data"], "display_data")
    size = _size(vertices, source.get("dimension"))
    if metric != "matrix" and "distances" in vertices:
        _require_computed(vertices.pop("distances"), vertices["coordinates"], kind)
    vertices["ids"] = range(size)
    limits = stated_limits(str(source.get("type", "")), source.get("distance"), options, InputError)
    if np.ndim(times := source.get("service_time", 0)) == 0:
        limits["service_time"] = times
    elif (times := as_floats(times, "service_time")).shape == (size,):
        vertices["service_time"] = times
    else:
        raise InputError(f"service_time has the shape {times.shape}, and not {(size,)}")

    def locate(cause: str, field: str, row: int, column: int) -> InputError:
        index = f"{row}, {column}" if field == "distances" else row
        return InputError(f"{_FIELDS.get(field, field)}[{index}]: {cause}")

    return assemble(
        vertices,
        _depot(source.get("depot"), vertices["demands"], options.depot),
        locate,
        None,
        options,
        capacity=settled_capacity(source.get("capacity"), InputError, options.capacity, None),
        metric=metric,
        rounding=rounding,
        symmetrize=options.symmetrize,
        name=source.get("name", ""),
        **{name: source.get(name) for name in (*COUNTS.values(), "speed")},
        **limits,
    )


def _size(vertices: dict[str, Floats], dimension: object) -> int:
    """The package reads a truncated file without a word, so the counts are checked here."""
    if vertices["demands"].ndim != 1 or len(vertices["demands"]) == 0:
        raise InputError("demand must hold one number for each node, and one kind of load")
    size = len(vertices["demands"])
    if dimension is not None and dimension != size:
        raise InputError(f"demand has {size} entries, but dimension is {dimension}")
    for field, width in (("coordinates", 2), ("windows", 2), ("distances", size)):
        if field in vertices and (found := vertices[field].shape) != (shape := (size, width)):
            raise InputError(f"{_FIELDS[field]} has the shape {found}, and not {shape}")
    return size


def _require_computed(weights: Floats, points: Floats, kind: str) -> None:
    """The package adds a matrix of its own. One that the user put there must not be dropped."""
    if kind not in ("EUC_2D", "EXACT_2D", "CEIL_2D", "FLOOR_2D") or not np.isfinite(points).all():
        is_computed = not np.isfinite(points).all()
    else:
        slack = 1 + 1e-7 * np.abs(points).max()
        units = (1, 1000) if kind == "EXACT_2D" else (1,)
        is_computed = any(
            all(
                (np.abs(row / unit - np.hypot(*(points - point).T)) <= slack)[row == row].all()
                for row, point in zip(weights, points, strict=True)
            )
            for unit in units
        )
    if not is_computed:
        raise InputError(
            f"edge_weight does not hold the {kind} distances of node_coord: to use it, set "
            "edge_weight_type to 'EXPLICIT'"
        )


def _depot(stated: Any, demands: Floats, given: str | int | None) -> int:
    ids = range(len(demands))
    depots = [] if stated is None else as_floats(stated, "depot").ravel().tolist()
    if stated is not None and not (depots and all(depot in ids for depot in depots)):
        raise InputError(f"depot must hold the index of a node, not {stated}")
    asked = None if given is None else named_row(given, ids, None, None)
    return settled_depot(list(map(int, depots)), asked, demands, ids, InputError)
