"""The capacity and the limits that a table states, in its own columns or on a sheet of vehicles."""

import math
import warnings
from dataclasses import replace
from typing import Any

import numpy as np

from filo2x.errors import InputError, SolverWarning, excerpt
from filo2x.formats.drafts import settled_capacity
from filo2x.formats.spreadsheets.column_choices import Choices, same
from filo2x.formats.spreadsheets.heading_words import Unit, converted, stem_of
from filo2x.formats.spreadsheets.headings import OF_VEHICLES, find_roles
from filo2x.formats.spreadsheets.sheets import Sheet
from filo2x.formats.spreadsheets.unused_columns import refusal, trait_of
from filo2x.formats.tables.place_rows import Places, read_places, without_units
from filo2x.formats.unused import option
from filo2x.model.arrays import Floats, shown
from filo2x.model.options import InputOptions

_KINDS = dict.fromkeys(("weight", "gewicht", "poids", "peso", "waga"), "mass")
_KINDS |= dict.fromkeys(("volume", "volumen"), "volume")
_COUNTS = ("count", "number", "quantity", "qty", "available", "anzahl", "cantidad", "aantal")


def named_in(fleet: Sheet | None, places: Sheet, choices: Choices) -> Choices:
    """Take from the choices those that name a column of the sheet of vehicles."""
    named = {}
    for role in OF_VEHICLES:
        here, there = (
            any(same(choices.named.get(role, ""), heading) for heading in header)
            for header in (fleet.header if fleet else (), places.header)
        )
        if here and not there:
            named[role] = choices.named.pop(role)
    return Choices(named, choices.ignored, choices.met)


def read_fleet(sheet: Sheet, choices: Choices) -> Places:
    sheet, units = without_units(sheet)
    counts = [heading for heading in sheet.header if stem_of(heading) in _COUNTS]
    own = replace(choices, named=({"vehicles": counts[0]} if counts else {}) | choices.named)
    roles = find_roles(sheet, own)
    roles = {role: at for role, at in roles.items() if role not in ("demand", "service_time")}
    for at, heading in enumerate(sheet.header):
        is_free = at not in roles.values() and not choices.ignores(heading)
        if is_free and (trait := trait_of(heading, sheet.columns[at])):
            is_alike = trait == "a mixed fleet" and "type" in stem_of(heading)
            if not is_alike and not choices.ignores_the_rest:
                raise sheet.error(refusal(heading, trait))
    return read_places(sheet, roles, units)


def _stated(role: str, tables: list[Places]) -> tuple[float, Places, int] | None:
    """The one value of a column that holds it in some rows or in all, and where it stands."""
    found = None
    for table in (table for table in tables if role in table.values):
        column = table.values[role]
        rows = np.flatnonzero(~np.isnan(column) & (column != 0))
        if len(rows):
            found = found or (float(column[rows[0]]), table, int(rows[0]))
            for row in rows[column[rows] != found[0]][:1].tolist():
                cause = f"the {role} differs between rows, and a mixed fleet is not supported"
                raise table.sheet.error(cause, row)
    return found


def capacity_of(tables: list[Places], options: InputOptions, notes: list[str]) -> Any:
    """In the unit of the demands, which are in the first table."""
    places, stated = tables[0], _stated("capacity", tables)
    if stated is None:
        return settled_capacity(None, InputError, options.capacity, places.sheet.path)
    value, table, row = stated
    own, wanted = table.unit("capacity"), places.unit("demand")
    instead = f"--columns {option('ignore', table.heading('capacity'))} and --capacity"
    kind = _KINDS.get(stem_of(places.heading("demand")))
    if (
        own
        and kind
        and not wanted
        and own.kind in {"mass", "volume"} - {kind}
        and not options.as_released
    ):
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
    places, *fleet = tables
    counts = fleet[0].values.get("vehicles") if fleet else None
    if counts is not None:
        count, table, row = float(np.nansum(counts)), fleet[0], 0
    elif stated := _stated("vehicles", [places]):
        count, table, row = stated
    else:
        return len(fleet[0].sheet.places) if fleet and len(fleet[0].sheet.places) > 1 else None
    return _whole(count, "the number of vehicles", table, row)


def stops_of(tables: list[Places], options: InputOptions) -> int | None:
    if options.max_stops is not None or (stated := _stated("max_stops", tables)) is None:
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
    """The limit on length and the service times, both in the ``unit`` of the costs."""
    places, limit = tables[0], options.max_length
    if limit is None and (stated := _stated("max_length", tables)):
        limit = float(_in_unit(stated[1], "max_length", np.array([stated[0]]), unit, notes)[0])
    times = places.values.get("service_time") if options.service_time is None else None
    if times is not None:
        times = np.where(np.isnan(times), 0.0, times)
    is_served = np.any(options.service_time if times is None else times)
    if limit is not None and is_served:
        if times is not None:
            times = _in_unit(places, "service_time", times, unit, notes)
        if unit and unit.kind == "length":
            cause = f"the costs are in {unit.name}, so the service times and the limit count as"
            advice = "for a limit on time, give a matrix of driving times with --matrix"
            warnings.warn(f"{cause} {unit.name} too: {advice}", SolverWarning, 2)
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
    if own.kind != unit.kind:
        cause = f"the column {heading} is in {own.name}, but the costs are in {unit.name}"
        raise table.sheet.error(f"{cause}: give a matrix of driving times with --matrix")
    notes.append(f"{heading} is converted from {own.name} to {unit.name}")
    distinct, rows = np.unique(values, return_inverse=True)
    return np.array([converted(value, own, unit) for value in distinct.tolist()])[rows]
