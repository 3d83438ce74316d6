"""The capacity and the limits that a table states, in its own columns or on a sheet of vehicles."""

import math
from dataclasses import replace
from typing import Any

import numpy as np

from filo2x.errors import InputError, excerpt, warn
from filo2x.formats.drafts import settled_capacity
from filo2x.formats.spreadsheets.column_choices import Choices
from filo2x.formats.spreadsheets.heading_words import Unit, converted, stem_of
from filo2x.formats.spreadsheets.headings import OF_VEHICLES
from filo2x.formats.spreadsheets.unused_columns import column_of
from filo2x.formats.tables.place_rows import Places
from filo2x.formats.unused import Trait, option, without
from filo2x.model.arrays import Floats, shown
from filo2x.model.options import InputOptions, flag_of
from filo2x.model.releases import is_old_reading

_KINDS = dict.fromkeys(("weight", "gewicht", "poids", "peso", "waga"), "mass")
_KINDS |= dict.fromkeys(("volume", "volumen"), "volume")


def leave_unequal(tables: list[Places], options: InputOptions, choices: Choices) -> None:
    """Each limit must be the same wherever it is stated, unless an option overrides it."""
    for role in (*OF_VEHICLES, "speed"):
        if role in ("max_length", "max_stops", "speed") and getattr(options, role) is not None:
            continue
        first = first_stated(role, tables)
        for table in tables[:1] if role == "vehicles" else tables:
            column = table.values.get(role, np.zeros(0))
            own, usual = table.unit(role), first and first[1].unit(role)
            if own and usual and own != usual and own.kind == usual.kind:
                column = np.array([converted(v, own, usual) if v > 0 else v for v in column])
            rows = np.flatnonzero((np.abs(column) > 0) & (column != (first or (0,))[0])).tolist()
            if rows and first:
                values = f"{shown(first[0])} and {shown(column[rows[0]])}"
                advice = f"For equal vehicles, set it aside and give {flag_of(role)}"
                trait = Trait(f"a mixed fleet, with both {values}", True, advice)
                part = column_of(table.sheet, table.roles[role], trait, choices)
                choices.unused.append(replace(part, line=table.sheet.error("", rows[0]).line))


def first_stated(role: str, tables: list[Places]) -> tuple[float, Places, int] | None:
    """The value of a column that holds it in some rows or in all, and where it first stands."""
    for table in (table for table in tables if role in table.values):
        for row in np.flatnonzero(np.abs(table.values[role]) > 0)[:1].tolist():
            return float(table.values[role][row]), table, row
    return None


def capacity_of(tables: list[Places], options: InputOptions, notes: list[str]) -> Any:
    """In the unit of the demands, which are in the first table."""
    places, stated = tables[0], first_stated("capacity", tables)
    if stated is None:
        return settled_capacity(None, InputError, options.capacity, places.sheet.path)
    value, table, row = stated
    own, wanted = table.unit("capacity"), places.unit("demand")
    name = column_of(table.sheet, table.roles["capacity"], None, Choices()).name
    instead = f"--columns {option('ignore', name)} and --capacity"
    kind = _KINDS.get(stem_of(places.heading("demand")) if "demand" in places.roles else "")
    is_other_kind = own and kind and own.kind in {"mass", "volume"} - {kind}
    if own and is_other_kind and not wanted and not options.as_released:
        cause = f"the demands are a {kind}, but the capacity is in {own.name}"
        raise table.sheet.error(f"{cause}: use one unit, or give {instead}")
    if own and not wanted:
        notes.append(f"the demands state no unit, and are taken as {own.name}, like the capacity")
    if own and wanted and own != wanted and math.isfinite(value) and not options.as_released:
        if own.kind != wanted.kind:
            cause = f"the demands are in {wanted.name}, but the capacity is in {own.name}"
            raise table.sheet.error(f"{cause}: use one unit, or give {instead}")
        before, value = value, converted(value, own, wanted)
        notes.append(f"the capacity of {shown(before)} {own.name} is {shown(value)} {wanted.name}")

    def blame(cause: str) -> InputError:
        return table.sheet.error(cause + f", or give {instead}" * ("--capacity" in cause), row)

    return settled_capacity(value, blame, options.capacity, places.sheet.path)


def vehicles_of(tables: list[Places]) -> int | None:
    """A sheet of vehicles has a row for each, or a count for each kind."""
    counts = []
    for fleet in tables[1:]:
        if not np.isnan(column := fleet.values.get("vehicles", np.zeros(0))).all():
            counts.append(_whole(float(np.nansum(column)), "the number of vehicles", fleet, 0))
    if not counts and (stated := first_stated("vehicles", tables[:1])):
        counts.append(_whole(stated[0], "the number of vehicles", *stated[1:]))
    # A single row may stand for any number of such vehicles, unless it is what others have left.
    lists = [f for f in tables[1:] if len(f.sheet.places) > 1 or "in_use" in f.roles]
    lists = [f for f in lists if np.isnan(f.values.get("vehicles", np.nan)).all()]
    loaded = sum(len(f.sheet.places) for f in lists if "capacity" in f.roles)  # vans and trucks
    listed = [loaded] if loaded else [len(f.sheet.places) for f in lists]
    if len(set(counts)) > 1 or (counts and listed and counts[0] > listed[0] and len(tables) > 2):
        both = " and ".join(map(str, [*counts, *listed][:2]))
        cause = f"it gives the number of vehicles as both {both}: settle it with --vehicles"
        raise InputError(cause, tables[0].sheet.path)
    return next(iter(counts + listed), None)


def stops_of(tables: list[Places], options: InputOptions) -> int | None:
    if options.max_stops is not None or (stated := first_stated("max_stops", tables)) is None:
        return None
    return _whole(stated[0], "the limit on stops", *stated[1:])


def _whole(count: float, noun: str, table: Places, row: int) -> int:
    if not (1 <= count <= 2**53 and count.is_integer()):
        cause = f"{noun} must be whole and above 0, not {shown(count)}"
        raise table.sheet.error(cause, row)
    return int(count)


def lengths_of(
    tables: list[Places], unit: Unit | None, options: InputOptions, notes: list[str]
) -> tuple[float | None, Floats | None]:
    """The limit on length and the service times, both in the ``unit`` of travel."""
    places, limit = tables[0], options.max_length
    if limit is None and (stated := first_stated("max_length", tables)):
        limit = float(_in_unit(stated[1], "max_length", np.array([stated[0]]), unit, notes)[0])
    times = places.values.get("service_time") if options.service_time is None else None
    if times is not None:
        times = np.where(np.isnan(times), 0.0, times)
    elif options.service_time is None and (usual := first_stated("service_time", tables[1:])):
        times = np.full(len(places.sheet.places), usual[0])
        places = usual[1]
    is_served = np.any(options.service_time if times is None else times)
    is_timed = unit is not None and unit.kind == "time" and not is_old_reading()
    if times is not None and is_served and (limit is not None or is_timed):
        times = _in_unit(places, "service_time", times, unit, notes)
    if limit is not None and is_served and unit and unit.kind == "length":
        cause = f"the costs are in {unit.name}, so the service times and the limit count as"
        advice = "for a limit on time, give --speed, or driving times with --matrix"
        warn(f"{cause} {unit.name} too: {advice}")
    return limit, times


def _in_unit(
    table: Places, role: str, values: Floats, unit: Unit | None, notes: list[str]
) -> Floats:
    own, heading = table.unit(role), excerpt(table.heading(role))
    if own is None or own == unit or not np.isfinite(values).all():
        return values
    if unit is None:
        notes.append(f"the costs state no unit, and are taken as {own.name}, like {heading}")
        return values
    if own.kind == "length" and unit.kind == "time":
        cause = f"the column {heading} is in {own.name}, but routes are measured in {unit.name}"
        raise table.sheet.error(f"{cause}: give the limit as a time{without(table.heading(role))}")
    if own.kind != unit.kind:
        cause = f"the column {heading} is in {own.name}, but the costs are in {unit.name}"
        raise table.sheet.error(f"{cause}: give --speed, or driving times with --matrix")
    notes.append(f"{heading} is converted from {own.name} to {unit.name}")
    distinct, rows = np.unique(values, return_inverse=True)
    return np.array([converted(value, own, unit) for value in distinct.tolist()])[rows]
