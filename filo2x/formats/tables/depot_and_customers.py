"""The places of a table with their depot, which may have no row in it."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from filo2x.errors import InputError, MissingDepotError, label
from filo2x.formats.matrices.cost_matrix import Costs, label_key
from filo2x.formats.spreadsheets.column_choices import Choices
from filo2x.formats.spreadsheets.headings import OF_VEHICLES, find_roles, roles_among, some_texts
from filo2x.formats.spreadsheets.sheets import Sheet, text_of
from filo2x.formats.spreadsheets.traits import trait_of
from filo2x.formats.spreadsheets.unused_columns import leave_columns
from filo2x.formats.tables.depot_rows import depot_row, idle_rows, says_depot, stated_row
from filo2x.formats.tables.place_rows import Places, read_places, without_units
from filo2x.formats.tables.position_pairs import with_pair_split
from filo2x.formats.tables.window_columns import trait_of_hours, window_roles
from filo2x.formats.unused import Trait, without
from filo2x.model.arrays import Floats, shown
from filo2x.model.depots import checked_place
from filo2x.model.options import InputOptions


@dataclass(frozen=True)
class Apart:
    """A depot that the table of places does not give."""

    point: tuple[float, ...]
    source: str
    own: str = "Depot"
    name: str = ""
    table: Places | None = None
    """Its own sheet, which may give the working day."""


@dataclass(frozen=True)
class Sites:
    ids: Sequence[object]
    names: list[str] | None
    values: dict[str, Floats]
    depot: int
    reason: str
    added: bool = False
    """The depot has been put before the table's rows."""
    is_unplaced: bool = False
    """The depot has no position."""


def depot_apart(
    places: Places, sheet: Sheet | None, options: InputOptions, choices: Choices
) -> Apart | None:
    if options.depot_at is not None:
        if not places.axes:
            raise places.sheet.error("it has no coordinates, so --depot-at cannot place the depot")
        return Apart(checked_place(options.depot_at), "from --depot-at")
    if sheet is None:
        return None
    sheet, units = without_units(sheet)
    own = choices.for_sheet({r: text for r, text in choices.named.items() if text in sheet.header})
    if len(sheet.places) > 1:
        raise sheet.error("several depots are not supported" + without(sheet.title), 1)
    sheet = with_pair_split(sheet, own, choices.pair_order or places.axes)
    hours = window_roles(sheet, own)
    roles = find_roles(sheet, own, hours.values()) | hours
    # What a depot loads or holds is no customer's demand, and no vehicle's capacity.
    spare = {at: role for role, at in roles.items() if role in ("service_time", *OF_VEHICLES)}

    def judge(at: int) -> Trait | None:
        if at in spare:
            return Trait("a limit") if some_texts(sheet.columns[at]) else None
        trait = trait_of(sheet.header[at], sheet.columns[at])
        return None if roles_among([sheet.header[at]], choices) else trait

    leave_columns(
        sheet,
        set(roles.values()) - spare.keys(),
        choices,
        judge,
        lambda at: trait_of_hours(sheet, at, roles),
    )
    depot = read_places(sheet, roles, units)
    if places.axes and depot.axes != places.axes:
        cause = f"the depot needs {' and '.join(places.axes)}, as the places have"
        raise sheet.error(cause + without(sheet.title))
    point = tuple(float(depot.values[axis][0]) for axis in places.axes)
    if not all(map(math.isfinite, point)):
        raise sheet.error("the depot's place is empty, or not finite", 0)
    given, name = ("".join(map(text_of, depot.cells(role))) for role in ("id", "name"))
    return Apart(point, f"from {label(sheet.title)}", given or name or "Depot", name, depot)


def sites_of(
    places: Places, apart: Apart | None, costs: Costs | None, options: InputOptions
) -> Sites:
    ids, names = places.labels()
    if apart is not None:
        return _with_depot(places, ids, names, apart, options)
    try:
        row, reason = depot_row(places, ids, names, options.depot, options.as_released)
    except InputError as error:
        is_lacking = isinstance(error, MissingDepotError) or "is no id or name" in error.cause
        own = _only_in_matrix(costs, [*ids, *(names or ())], options.depot) if is_lacking else None
        if own is None or (places.axes and options.depot is None and not says_depot(own)):
            raise
        apart = Apart((), "which only the matrix has", own)
        unplaced = places.without(places.axes)  # they cannot be drawn without the depot
        sites = _with_depot(unplaced, ids, names, apart, replace(options, depot=None))
        return replace(sites, is_unplaced=True)
    return Sites(ids, names, places.values, row, reason)


def depot_by_key(places: Places, key: str | int) -> str:
    """The id or name of the row that a key ``depot`` means. A number may count the rows from 0."""
    ids, _ = places.labels()
    rows = [row for row, own in enumerate(ids) if str(own) == str(key) and "id" in places.roles]
    rows += [key] if isinstance(key, int) and 0 <= key < len(ids) else []
    idle = idle_rows(places)
    return str(ids[max(rows, key=idle.__contains__)] if rows else key)


def _only_in_matrix(costs: Costs | None, known: list[object], given: object) -> str | None:
    keys = {label_key(text_of(text)) for text in known}
    spare = [text for text in (costs and costs.labels) or () if label_key(text) not in keys]
    if given is not None:
        spare = [text for text in spare if label_key(text) == label_key(str(given))]
    elif len(spare) > 1 or spare != ["0"]:
        spare = list(filter(says_depot, spare))
    return spare[0] if len(spare) == 1 else None


def _with_depot(
    places: Places,
    ids: Sequence[object],
    names: list[str] | None,
    apart: Apart,
    options: InputOptions,
) -> Sites:
    values, point = dict(places.values), dict(zip(places.axes, apart.point, strict=True))
    texts = list(map(str, ids))
    row = stated_row(places, ids)
    if options.depot is not None and str(options.depot) in (*texts, *(names or ())):
        row = depot_row(places, ids, names, options.depot, False)[0]
    elif row is None:  # it may be in the table too, unmarked
        is_there = np.logical_and.reduce([values[a] == point[a] for a in point])
        row = next((row for row in idle_rows(places) if is_there[row]), None) if point else None
    if row is not None:
        if any(not math.isnan(values[a][row]) and values[a][row] != point[a] for a in point):
            cause = f"this row is the depot, but there is another {apart.source}"
            raise places.sheet.error(f"{cause}, and several depots are not supported", row)
        for axis in point:
            values[axis][row] = point[axis]
        return Sites(ids, names, values, row, apart.source)
    own = apart.own if options.depot is None else str(options.depot)
    while own in texts:
        own = f"Depot {own}"
    values = {role: np.append(point.get(role, 0.0), column) for role, column in values.items()}
    names = None if names is None else [apart.name or own, *names]
    where = f"at {', '.join(map(shown, apart.point))} " * bool(point)
    return Sites([own, *ids], names, values, 0, where + apart.source, added=True)
