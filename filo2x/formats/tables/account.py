"""What was understood of a table, in words for its author."""

import re
from collections.abc import Collection

import numpy as np

from filo2x.errors import excerpt, label, warn
from filo2x.formats.spreadsheets.column_choices import Choices
from filo2x.formats.spreadsheets.heading_words import UNITS, Unit, stem_of, unit_in
from filo2x.formats.spreadsheets.headings import EARTH, PLANE, some_texts
from filo2x.formats.spreadsheets.sheets import Sheet
from filo2x.formats.tables.depot_and_customers import Sites
from filo2x.formats.tables.place_rows import Places
from filo2x.formats.tables.schedule import windows_in_words
from filo2x.formats.unused import option, without
from filo2x.model.arrays import shown
from filo2x.model.instance import Instance
from filo2x.model.matrices import stand_in
from filo2x.model.plausibility import look_like_degrees

_UNIT_HEADING = re.compile(
    r"(demand|load|weight|quantity|qty)?(units?|uom)(ofmeasure)?|(mengen)?einheit|unite|unidad|unita"
)


def unit_column(sheet: Sheet, used: Collection[int], choices: Choices) -> tuple[int, Unit] | None:
    """One that gives the demand's unit in each row."""
    for at in () if choices.ignores_the_rest else choices.free(sheet):
        if at not in used and _UNIT_HEADING.fullmatch(stem_of(heading := sheet.header[at])):
            units = list(dict.fromkeys(filter(None, map(unit_in, some_texts(sheet.columns[at])))))
            if len(units) > 1:
                cause = f"has both {units[0].name} and {units[1].name}: use one unit"
                raise sheet.error(f"the column {excerpt(heading)} {cause}{without(heading)}")
            if units:
                return at, units[0]
    return None


def unit_of_points(places: Places, choices: Choices, is_measured: bool) -> Unit | None:
    """That of distances between them, if it is known. Points that are only drawn may have any."""
    if not places.axes or not is_measured:
        return None
    first, second = map(places.unit, places.axes)
    if places.axes == EARTH:
        if odd := [unit.name for unit in (first, second) if unit and unit.kind != "degrees"]:
            raise places.sheet.error(f"latitude and longitude must be in degrees, not {odd[0]}")
        return UNITS["m"]
    if first and second and first != second:
        raise places.sheet.error(f"x is in {first.name}, but y is in {second.name}: use one unit")
    unit = first or second
    if not choices.named.keys() & set(PLANE) and _look_like_degrees(places, unit):
        x, y = map(places.heading, PLANE)
        east, north = (y, x) if np.nanmax(np.abs(places.values["y"])) > 90 else (x, y)
        as_degrees = option("longitude", f"{east},latitude={north}")
        cause = (
            f"{excerpt(x)} and {excerpt(y)} look like degrees, but are taken as a plane. If "
            f"{excerpt(east)} is the longitude, give --columns {as_degrees}. For a plane, "
            f"--columns {option('x', f'{x},y={y}')} ends this warning"
        )
        warn(places.sheet.error(cause))
    return unit if unit and unit.kind == "length" else None


def _look_like_degrees(places: Places, unit: Unit | None) -> bool:
    points = np.column_stack([places.values[axis] for axis in PLANE])
    points = points[np.isfinite(points).all(axis=1)]
    return look_like_degrees(points) if unit is None else unit.kind == "degrees" and len(points) > 0


def account_of(
    instance: Instance,
    places: Places,
    sites: Sites,
    matrix: str | None,
    unit: Unit | None,
    unit_source: str,
    time_unit: Unit | None,
) -> list[str]:
    sheet = places.sheet
    columns = ", ".join(
        f"{role.replace('_', ' ')} {excerpt(places.heading(role))}" for role in places.roles
    )
    if "demand" not in places.roles:
        columns += f", and a demand of {instance.demands.max()} for each from --demand"
    load, cost, time = (f" {u.name}" if u else "" for u in (places.unit("demand"), unit, time_unit))
    if matrix is None:
        kind = "straight lines in the plane" if places.axes == PLANE else "great circles"
        matrix = f"{kind}, as the crow flies" if places.axes == EARTH else kind
    says = f" as {unit_source} says" if unit_source else ""
    costs = [matrix, f"in{cost}{says}" if cost else "in a unit that is not stated"]
    costs += ["rounded to whole numbers"] * (instance.rounding == "round")
    costs += ["different by direction"] * instance.directed
    if (values := instance.distances) is not None:
        if gaps := int(np.isinf(values).sum()):
            costs.append(f"with {gaps:,} missing arc{'s' * (gaps > 1)}")
        if (value := stand_in(values)) is not None:
            costs.append(f"with {shown(value)} as a stand-in for a missing arc")
        costs += ["and the coordinates are only drawn"] * bool(places.axes)
    fleet = [f"capacity {instance.capacity}{load}"]
    if instance.vehicles:
        fleet.append(f"at most {instance.vehicles:,}")
    if instance.max_length:
        fleet.append(f"routes of at most {instance.max_length}{time}")
    if instance.max_length and instance.service_times is not None:
        fleet.append("service times included")
    if stops := instance.max_stops:
        fleet.append(f"at most {stops} stop{'' if stops == 1 else 's'}")
    if instance.open_routes:
        fleet.append("no way back to the depot")
    table = f"{instance.customers:,} customer{'' if instance.customers == 1 else 's'}"
    return [
        f"read: {table}" + f" from {excerpt(sheet.title)}" * bool(sheet.title),
        f"columns: {columns}",
        f"depot: {label(instance.ids[0])}, {sites.reason}",
        f"costs: {', '.join(costs)}",
        f"vehicles: {', '.join(fleet)}",
        *windows_in_words(instance, time_unit, unit),
    ]
