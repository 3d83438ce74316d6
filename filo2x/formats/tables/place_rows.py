"""The rows of a table as places: without a row of units or of totals, and one for each customer."""

import math
import re
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, replace
from decimal import Decimal
from typing import Any

import numpy as np

from filo2x.errors import InputError, excerpt, label, warn
from filo2x.formats.spreadsheets.column_choices import OF_WINDOWS
from filo2x.formats.spreadsheets.heading_words import Unit, converted, unit_in, unit_of
from filo2x.formats.spreadsheets.headings import EARTH, OF_VEHICLES, PLANE
from filo2x.formats.spreadsheets.numerals import is_numeral, read_numbers
from filo2x.formats.spreadsheets.quantities import minutes_of, numbers_and_units
from filo2x.formats.spreadsheets.sheets import Sheet, text_of, texts_of
from filo2x.formats.spreadsheets.times import SEVERAL
from filo2x.formats.unused import option, without
from filo2x.model.arrays import Floats, shown

NUMERIC = (*PLANE, *EARTH, "demand", "service_time", "speed", *OF_VEHICLES)
_EARLIEST_MINUTE = 4 * 60
"""A column of service times that are all longer than this holds times of day."""
_TOTAL = re.compile(r"((grand )?total[se]?|sum(me)?|gesamt|totaal|suma|razem):?", re.IGNORECASE)


@dataclass(frozen=True)
class Places:
    sheet: Sheet
    roles: dict[str, int]
    values: dict[str, Floats]
    """The numbers for each role, with NaN for an empty cell."""
    units: dict[int, Unit]
    """Those that a row under the header states, or the cells themselves."""
    joined: frozenset[object] = frozenset()
    """The ids of those that had several rows."""

    def cells(self, role: str) -> Sequence[Any]:
        return self.sheet.columns[self.roles[role]] if role in self.roles else ()

    def heading(self, role: str) -> str:
        return self.sheet.header[self.roles[role]].strip()

    def unit(self, role: str) -> Unit | None:
        if role not in self.roles:
            return None
        return self.units.get(self.roles[role]) or unit_of(self.heading(role))

    @property
    def axes(self) -> tuple[str, ...]:
        return next((pair for pair in (PLANE, EARTH) if self.roles.keys() >= set(pair)), ())

    def only(self, rows: Sequence[int]) -> "Places":
        values = {role: column[list(rows)] for role, column in self.values.items()}
        return replace(self, sheet=self.sheet.only(rows), values=values)

    def without(self, roles: Collection[str]) -> "Places":
        return replace(self, roles={r: at for r, at in self.roles.items() if r not in roles})

    def labels(self) -> tuple[Sequence[object], list[str] | None]:
        """Without a column of ids, the names serve if they all differ, else the rows' numbers."""
        sheet, size = self.sheet, len(self.sheet.places)
        names = texts_of(self.cells("name")) if "name" in self.roles else None
        if "id" in self.roles:
            cells = self.cells("id")
            ids: Sequence[object] = cells if all(type(c) is int for c in cells) else texts_of(cells)
            if ids.count("") > 1:
                raise sheet.error("the id is empty", ids.index("", ids.index("") + 1))
            return ids, names
        if names is not None and len(set(names)) == size:
            return names, None
        if sheet.path is None:
            are_distinct = len(set(map(str, sheet.places))) == size
            return (sheet.places if are_distinct else range(size)), names
        return range(1, size + 1), names


def without_units(sheet: Sheet) -> tuple[Sheet, dict[int, Unit]]:
    """A first row with units and no number belongs to the header."""
    first = [text_of(column[0]) for column in sheet.columns] if len(sheet.places) > 1 else []
    units = {at: unit for at, text in enumerate(first) if (unit := unit_in(text))}
    heads_numbers = any(
        is_numeral(text_of(cell).replace(" ", ""))
        for at in units
        for cell in sheet.columns[at][1:4]
    )
    are_dashes = "-" in first and set(first) <= {"", "-"}
    if not (heads_numbers or are_dashes) or any(map(is_numeral, first)):
        return sheet, {}
    return sheet.only(range(1, len(sheet.places))), units


def read_places(sheet: Sheet, roles: dict[str, int], units: dict[int, Unit]) -> Places:
    places = Places(sheet, roles, {}, units)
    places = places.without({*PLANE, *EARTH} - set(places.axes))  # half a pair is of no use
    wanted = [role for role in NUMERIC if role in places.roles]
    try:
        places = replace(places, values=_numbers(sheet, {r: places.cells(r) for r in wanted}))
    except InputError:
        places = _with_units_in_cells(places, wanted)
    summed = [role for role in ("demand", "vehicles", "capacity") if role in roles][:1]
    if any(_ends_in_totals(sheet, places.values[role]) for role in summed):
        warn(sheet.error("this row of totals is left out", -1))
        return places.only(range(len(sheet.places) - 1))
    return places


def _numbers(sheet: Sheet, cells: Mapping[str, Sequence[Any]]) -> dict[str, Floats]:
    named = {role.replace("_", " "): column for role, column in cells.items()}
    numbers = read_numbers(named, sheet.error, sheet.separator, EARTH)
    return dict(zip(cells, numbers.values(), strict=True))


def _with_units_in_cells(places: Places, roles: list[str]) -> Places:
    """Each column in the unit of its heading, or else in that of its first cell."""
    # In degrees, S is south and not seconds.
    parts = {r: numbers_and_units(places.cells(r), r) for r in roles if r not in EARTH}
    cells = {role: parts[role][0] if role in parts else places.cells(role) for role in roles}
    values, units = _numbers(places.sheet, cells), dict(places.units)
    for role, (_, own) in parts.items():
        if (first := next((row for row, unit in enumerate(own) if unit), None)) is None:
            continue
        stated, column, noun = places.unit(role), values[role], role.replace("_", " ")
        wanted = units[places.roles[role]] = stated or next(filter(None, own))
        for row, unit in enumerate(own):
            if not abs(column[row]) > 0 or (unit or stated) == wanted:
                continue
            if unit is None or unit.kind != wanted.kind:
                row = first if unit is None else row
                cause = f"the {noun} {excerpt(text_of(places.cells(role)[row]))} is not a number"
                other = "some have no unit" if unit is None else f"others are in {wanted.name}"
                raise places.sheet.error(f"{cause} like the rest, as {other}: use one unit", row)
            column[row] = converted(column[row], unit, wanted)
        if role == "demand" and not stated and len(set(filter(None, own))) > 1:
            cause = f"the demands have several units, and all are converted to {wanted.name}"
            advice = f'give the capacity in {wanted.name}, or put a unit in the heading, as "(kg)"'
            warn(places.sheet.error(f"{cause}: {advice}"))
        times = [minutes for minutes in map(minutes_of, places.cells(role)) if minutes]
        if role == "service_time" and times and min(times) >= _EARLIEST_MINUTE:
            heading = places.heading(role)
            cause = f"{excerpt(heading)} holds times of day, and no service times"
            cause += ". For minutes, write plain numbers. A window goes under opens and closes"
            raise places.sheet.error(cause + without(heading), first)
    return replace(places, values=values, units=units)


def _ends_in_totals(sheet: Sheet, demands: Floats) -> bool:
    """A customer may be called Total too, so the demand must be the sum of those above."""
    if not any(_TOTAL.fullmatch(text_of(column[-1])) for column in sheet.columns):
        return False
    above = sum(filter(math.isfinite, demands[:-1].tolist()))
    return len(demands) > 2 and math.isclose(demands[-1], above)


def with_orders_joined(places: Places, is_named: bool) -> Places:
    """Rows with one id are the order lines of one customer, who gets one visit.

    If the column of names ``is_named`` by the user, rows with one name are meant to stay apart.
    """
    if "id" not in places.roles:
        if not is_named:
            _warn_of_namesakes(places)
        return places
    ids = texts_of(places.cells("id"))
    if len(set(ids)) == len(ids):
        return places
    values = {role: column.copy() for role, column in places.values.items()}
    first: dict[object, int] = {}
    repeats = [
        (row, at) for row, own in enumerate(ids) if (at := first.setdefault(own or row, row)) != row
    ]
    for row, at in repeats:
        _join(places, values, row, at, ids[row])
    if not repeats:
        return places
    places = _with_windows_joined(places, repeats, ids)
    count = len({at for _, at in repeats})
    cause = (
        f"the id {label(ids[repeats[0][0]])} is repeated, so its demands are added up for one visit"
    )
    others = f", and so for {count - 1} more" * (count > 1)
    warn(places.sheet.error(cause + others + to_keep_apart(places), repeats[0][0]))
    joined = frozenset(ids[row] for row, _ in repeats)
    return replace(places, values=values, joined=joined).only(list(first.values()))


def _with_windows_joined(places: Places, repeats: list[tuple[int, int]], ids: list[str]) -> Places:
    columns = list(places.sheet.columns)
    for role in (role for role in OF_WINDOWS if role in places.roles):
        cells = columns[places.roles[role]] = list(places.cells(role))
        for row, first in repeats:
            if not text_of(cells[first]):
                cells[first] = cells[row]
            elif text_of(cells[row]) not in ("", text_of(cells[first])):
                cause = f"the id {label(ids[row])} is repeated, and {SEVERAL} are not supported"
                raise places.sheet.error(cause + to_keep_apart(places), row)
    return replace(places, sheet=replace(places.sheet, columns=columns))


def to_keep_apart(places: Places) -> str:
    """As names, the ids may repeat, and can still be matched to the labels of a matrix."""
    role = "ignore" if places.axes and "name" in places.roles else "name"
    return f". For a visit to each row, give --columns {option(role, places.heading('id'))}"


def _join(places: Places, values: dict[str, Floats], row: int, first: int, own: str) -> None:
    for role, column in values.items():
        earlier, later = float(column[first]), float(column[row])
        if role == "demand":
            for at in (at for at in (first, row) if not 0 <= column[at] < math.inf):
                cause = f"the id {label(own)} is repeated, and the demand here is no amount to add"
                raise places.sheet.error(cause, at)
            column[first] = float(Decimal(repr(earlier)) + Decimal(repr(later)))
        elif math.isnan(earlier):
            column[first] = later
        elif not math.isnan(later) and later != earlier:
            other = f"the {role.replace('_', ' ')} {shown(later)} in place of {shown(earlier)}"
            cause = f"the id {label(own)} is repeated, with {other}: order lines must agree on it"
            raise places.sheet.error(cause + to_keep_apart(places), row)


def _warn_of_namesakes(places: Places) -> None:
    names = texts_of(places.cells("name"))
    if len(set(names)) == len(names):
        return
    points = np.column_stack([np.zeros(len(names)), *(places.values[a] for a in places.axes)])
    seen: dict[tuple[object, ...], int] = {}
    for row, (name, point) in enumerate(zip(names, points.tolist(), strict=True)):
        if name and seen.setdefault((name, *point), row) != row:
            advice = f"for one visit, give --columns {option('id', places.heading('name'))}"
            cause = f"{label(name)} has several rows, which may go to different vehicles: {advice}"
            warn(places.sheet.error(cause, row))
            return
