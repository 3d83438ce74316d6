"""What every reader ends with: put the depot first, and say where in the file a fault lies."""

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

from filo2x.errors import (
    InputError,
    MissingCapacityError,
    MissingDepotError,
    VertexError,
    label,
    warn,
)
from filo2x.formats.spreadsheets.column_choices import read_choices
from filo2x.model.arrays import Floats, shown
from filo2x.model.instance import Instance, ReleasedInstance
from filo2x.model.loads import checked_capacity
from filo2x.model.matrices import fill_other_half
from filo2x.model.options import Capacity, InputOptions, flag_of
from filo2x.system.files import FilePath

Locate = Callable[[str, str, int, int], InputError]
"""Makes the error for a cause, an argument of ``Instance``, a row and a column."""
Blame = Callable[[str], InputError]


def settled_capacity(
    stated: Capacity | None, blame: Blame, given: Capacity | None, path: FilePath | None
) -> Capacity:
    if stated is None:
        if given is None:
            cause = "it states no capacity: give one with --capacity (capacity= in Python)"
            raise MissingCapacityError(cause, path)
        checked_capacity(given)
        return given
    try:
        capacity = checked_capacity(stated)
    except InputError as error:
        raise blame(error.cause) from None
    if given is not None and checked_capacity(given) != capacity:
        raise blame(f"it states CAPACITY {shown(capacity)}; --capacity is for files that do not")
    return given if given is not None and np.ndim(given) else stated


def require_table(options: InputOptions, what: str, path: FilePath | None = None) -> None:
    choices = read_choices(options.columns)
    has_roles = choices.named or choices.hours  # ignore= is for any input
    for name in ("matrix", "depot_at", "demand", *(["columns"] if has_roles else [])):
        if getattr(options, name) is not None:
            raise InputError(f"{flag_of(name)} is for a table, and this is {what}", path)


def settled_depot(
    stated: Sequence[int], asked: int | None, demands: Floats, ids: Sequence[object], blame: Blame
) -> int:
    """The row of the depot, for a form in which it is the first by custom."""
    if len(set(stated)) > 1:
        raise blame("several depots are not supported")
    if stated and asked not in (None, stated[0]):
        cause = f"it states the depot {label(ids[stated[0]])}"
        raise blame(f"{cause}; --depot (depot= in Python) is for files that do not")
    if stated or asked is not None:
        return asked or next(iter(stated), 0)
    if demands[0] > 0:
        error = blame("no depot is stated, as in a DEPOT_SECTION, and the first node has a demand")
        advice = "name the depot with --depot ID (depot= in Python)"
        raise MissingDepotError(f"{error.cause}: {advice}", error.path, error.line)
    if len(idle := np.flatnonzero(demands == 0)) > 1:
        cause = f"the first node is taken as the depot, though {label(ids[idle[1]])} has no demand"
        warn(blame(f"{cause} either: --depot (depot= in Python) settles it"))
    return 0


def assemble(
    vertices: dict[str, Any],
    depot: int,
    locate: Locate,
    path: FilePath | None,
    options: InputOptions,
    **rest: Any,
) -> Instance:
    """``vertices`` holds the arguments that have an entry for each vertex, in the file's order."""
    order: Any = range(len(vertices["demands"]))
    vertices = {field: values for field, values in vertices.items() if values is not None}
    if "distances" in vertices and not options.as_released:
        fill_other_half(vertices["distances"], "" if path is None else f"{path}: in the matrix, ")
    if depot != 0:
        order = np.concatenate([[depot], np.delete(np.arange(len(order)), depot)])
        for field, values in vertices.items():
            if field == "distances":
                vertices[field] = values[np.ix_(order, order)]
            elif isinstance(values, np.ndarray):
                vertices[field] = values[order]
            else:
                vertices[field] = [values[depot], *values[:depot], *values[depot + 1 :]]
    if options.vehicles is not None and np.ndim(rest["capacity"]):
        rest["capacity"] = checked_capacity(rest["capacity"])
    rest.setdefault("symmetrize", options.symmetrize and "distances" in vertices)
    try:
        kind = ReleasedInstance if options.as_released else Instance
        return kind(**vertices | rest | options.limits())
    except VertexError as error:
        if error.field in options.limits():
            raise
        column = order[error.column] if error.field == "distances" else error.column
        raise locate(error.reason, error.field, int(order[error.vertex]), int(column)) from None
    except InputError as error:
        raise InputError(error.cause, path) from None
