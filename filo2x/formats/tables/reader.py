"""An instance from a table with a row for each place."""

import math
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from filo2x.errors import InputError, MissingDepotError, excerpt, label, warn
from filo2x.formats.drafts import assemble
from filo2x.formats.matrices import joining
from filo2x.formats.matrices.cost_matrix import Costs, label_key
from filo2x.formats.matrices.reader import read_costs
from filo2x.formats.spreadsheets.column_choices import Choices
from filo2x.formats.spreadsheets.heading_words import UNITS, stem_of
from filo2x.formats.spreadsheets.headings import EARTH, PLANE, find_roles, has
from filo2x.formats.spreadsheets.numerals import is_numeral
from filo2x.formats.spreadsheets.sheets import Sheet, text_of
from filo2x.formats.spreadsheets.traits import SECOND_LOAD, trait_among_stops, trait_of
from filo2x.formats.spreadsheets.unused_columns import column_of, leave_columns
from filo2x.formats.tables import fleet_sheets
from filo2x.formats.tables import vehicles as fleets
from filo2x.formats.tables.account import account_of, unit_column, unit_of_points
from filo2x.formats.tables.companion_sheets import SECOND_MATRIX, Book, matrix_among
from filo2x.formats.tables.depot_and_customers import (
    Apart,
    Sites,
    depot_apart,
    depot_by_key,
    sites_of,
)
from filo2x.formats.tables.depot_rows import special_stops
from filo2x.formats.tables.inline_matrix import costs_beside, matrix_beside, names_a_place
from filo2x.formats.tables.place_rows import (
    Places,
    read_places,
    to_keep_apart,
    with_orders_joined,
    without_units,
)
from filo2x.formats.tables.position_pairs import with_pair_split
from filo2x.formats.tables.schedule import schedule_of
from filo2x.formats.tables.window_columns import trait_of_hours, window_roles
from filo2x.formats.unused import TEMPLATE, Trait, Unused, option, refuse_grave, without
from filo2x.model.arrays import Floats, shown
from filo2x.model.instance import Instance
from filo2x.model.options import InputOptions
from filo2x.model.releases import is_old_reading


def read_table(book: Book, name: str, options: InputOptions, choices: Choices) -> Instance:
    of_fleet = choices.for_sheet(fleet_sheets.named_in(book.fleets, book.places, choices))
    places, costs = _places(book, options, choices)
    apart = depot_apart(places, book.depot, options, choices)
    costs = _costs(book, costs, len(places.sheet.places) + (apart is not None), options, choices)
    if costs is None:
        _require_points(places, choices)
    elif costs.labels and not is_old_reading():
        places = _with_names(places, costs.labels, choices)
    sites = _sites(book, places, apart, costs, options, choices)
    if sites.is_unplaced and places.axes:
        for axis in places.axes:
            choices.leave(column_of(places.sheet, places.roles[axis], None, choices))
        places = places.without(places.axes)
    choices.leave(*special_stops(places, sites.depot - sites.added))
    unit = unit_of_points(places, choices, costs is None and not options.as_released)
    unit, notes = costs.unit if costs else unit, list[str]()
    # A limit on distance cannot be kept beside service times, which count towards any limit.
    is_served = "service_time" in places.roles or options.service_time is not None
    usable = None if unit and unit.kind == "length" and is_served else unit
    usable = usable if options.speed is None else UNITS["min"]
    of_fleet.pair_order = choices.pair_order
    tables = [places]
    tables += [fleet_sheets.read_fleet(s, of_fleet, places, sites, usable) for s in book.fleets]
    fleets.leave_unequal(tables, options, choices)
    refuse_grave(choices.unused)
    timed = tables + ([apart.table] if apart and apart.table else [])
    on_earth = costs is None and places.axes == EARTH
    schedule = schedule_of(timed, sites, unit, on_earth, options.speed, choices)
    refuse_grave(choices.unused)
    measures = {"load": places.unit("demand"), "cost": unit, "length": schedule.unit}
    choices.findings.units = {what: own.name for what, own in measures.items() if own}
    limit, times = fleets.lengths_of(tables, schedule.unit, options, notes)
    vertices = _vertices(places, sites, times) | {"windows": schedule.windows}
    rows, matrix = list[int](), None
    if costs is not None:
        vertices["distances"], rows, matrix = _matrix(places, sites, costs, choices)
        choices.leave(*costs.unused)

    def locate(cause: str, field: str, row: int, column: int) -> InputError:
        if field == "distances" and costs is not None:
            return costs.error(cause, rows[row])
        if row < sites.added:
            return InputError(f"for the depot {sites.reason}, {cause}", places.sheet.path)
        if field == "demands" and text_of(sites.ids[row]) in places.joined:
            cause = f"the rows of {label(sites.ids[row])} are added up, and {cause}"
            cause += to_keep_apart(places)
        return places.sheet.error(cause, row - sites.added)

    instance = assemble(
        vertices,
        sites.depot,
        locate,
        places.sheet.path,
        options,
        capacity=fleets.capacity_of(tables, options, notes),
        rounding=options.rounding or "exact",
        name=name,
        max_length=limit,
        max_stops=fleets.stops_of(tables, options),
        vehicles=fleets.vehicles_of(tables) if options.vehicles is None else None,
        open_routes=fleet_sheets.open_routes_of(tables[1:]),
        speed=schedule.speed,
        clock=schedule.clock.hours,
        day=schedule.clock.day,
    )
    source = costs.unit_source if costs else ""
    lines = account_of(instance, places, sites, matrix, unit, source, schedule.unit)
    instance.understood = (*lines, *(f"units: {note}" for note in notes))
    if book.depot is not None and book.depot.header == ["position"]:
        _warn_of_shares(instance)
    return instance


def _places(book: Book, options: InputOptions, choices: Choices) -> tuple[Places, Costs | None]:
    """The places, and the matrix beside them if there is one."""
    sheet, units = without_units(book.places)
    choices.findings.sheet, width = sheet, len(sheet.header)
    if not is_old_reading():
        sheet = with_pair_split(sheet, choices)
    is_plain = options.as_released or choices.ignores_the_rest
    beside = None if is_plain else matrix_beside(sheet, choices)
    used = set(beside.column_of.values() if beside else ())
    hours = window_roles(sheet, choices, used)
    roles = find_roles(sheet, choices, {*used, *hours.values()}, options.as_released) | hours
    if beside and beside.labels is not None:
        used.add(beside.labels)
        if roles.keys().isdisjoint(("id", "name")):
            roles["id"] = beside.labels
    choices.findings.roles = {
        role: at if at < width else roles[choices.pair_order[0]] for role, at in roles.items()
    }
    _require_roles(sheet, roles, options)
    if options.service_time is not None and "service_time" in roles:
        choices.ignored.append(sheet.header[roles.pop("service_time")])
    axes = Places(sheet, roles, {}, units).axes
    used.update(at for role, at in roles.items() if role in axes or role not in (*PLANE, *EARTH))
    if options.as_released:
        return read_places(sheet, roles, units), None
    if "demand" in roles and (stated := unit_column(sheet, used, choices)):
        used.add(stated[0])
        units = {roles["demand"]: stated[1]} | units

    def judge(at: int) -> Trait | None:
        heading = sheet.header[at]
        if beside and names_a_place(heading, beside):
            return SECOND_MATRIX
        if axes and stem_of(heading) in (*PLANE, *EARTH):
            return None  # the user has named another pair
        heading += f" ({units[at].name})" if at in units else ""
        trait = trait_of(heading, sheet.columns[at]) or trait_among_stops(sheet, at, roles)
        is_chosen = "demand" in choices.named or choices.has_demand
        return SECOND_LOAD._replace(is_grave=False) if trait == SECOND_LOAD and is_chosen else trait

    leave_columns(sheet, used, choices, judge, lambda at: trait_of_hours(sheet, at, roles))
    if roles.get("demand") in sheet.layout.merged:
        cause = "some rows share a merged demand, and each of them gets all of it"
        warn(sheet.error(cause))
    places = read_places(sheet, roles, units)
    if options.demand is not None:
        places.values["demand"] = np.full(len(places.sheet.places), float(options.demand))
    places = with_orders_joined(places, "name" in choices.named)
    return places, costs_beside(places, beside) if beside else None


def _require_roles(sheet: Sheet, roles: dict[str, int], options: InputOptions) -> None:
    if roles.keys() >= {*PLANE, *EARTH}:
        pair = f"{sheet.header[roles['latitude']]},longitude={sheet.header[roles['longitude']]}"
        cause = "it has x and y, and latitude and longitude too: keep only one pair, or name it"
        raise sheet.error(f"{cause}, as with --columns {option('latitude', pair)}")
    if "demand" in roles and options.demand is not None:
        heading = sheet.header[roles["demand"]]
        cause = f"--demand is for a table that has none, and the column {excerpt(heading)} is one"
        raise sheet.error(cause + without(heading))
    if "demand" not in roles and options.demand is None:
        advice = "If it has another heading, name it with --columns demand=HEADING"
        advice += ". If all demands are alike, give --demand 1"
        raise sheet.error(f"the table needs a column 'demand'; {has(sheet)}. {advice}{TEMPLATE}")
    if not sheet.places:
        raise sheet.error("the table has no rows")


def _costs(
    book: Book, beside: Costs | None, size: int, options: InputOptions, choices: Choices
) -> Costs | None:
    """From ``--matrix``, else from beside the places, else from elsewhere in the input."""
    costs = beside
    if (given := book.matrix if options.matrix is None else options.matrix) is not None:
        if beside:
            choices.leave(Unused(beside.source, is_set_aside=options.matrix is not None))
        costs = read_costs(given, size, choices, options.encoding)
    if book.matrix is not None and options.matrix is not None:
        choices.leave(Unused("the input's own matrix", is_set_aside=True))
    is_open = options.matrix is None and (costs is None or "cost" in choices.named)
    return matrix_among(book, size, choices, is_open) or costs


def _left(places: Places, choices: Choices) -> dict[int, Unused]:
    """The columns that have no role, and are not set aside."""
    left = {part.what: part for part in choices.unused if not part.is_set_aside}
    names = (
        column_of(places.sheet, at, None, choices).what for at in range(len(places.sheet.header))
    )
    return {at: left[what] for at, what in enumerate(names) if what in left}


def _with_names(places: Places, labels: Sequence[str], choices: Choices) -> Places:
    """Whatever its heading, a column of words that are the matrix's labels names the places."""
    words = {label_key(text) for text in labels if not is_numeral(text)}
    for at, part in _left(places, choices).items() if "name" not in places.roles else ():
        if words.issuperset(label_key(text_of(cell)) for cell in places.sheet.columns[at]):
            choices.unused.remove(part)
            return replace(places, roles=places.roles | {"name": at})
    return places


def _sites(
    book: Book,
    places: Places,
    apart: Apart | None,
    costs: Costs | None,
    options: InputOptions,
    choices: Choices,
) -> Sites:
    """If nothing else names the depot, it is where the vehicles start."""
    if book.depot_key is not None and options.depot is None and apart is None:
        sites = sites_of(
            places, None, costs, replace(options, depot=depot_by_key(places, book.depot_key))
        )
        return replace(sites, reason="as its key says")
    try:
        return sites_of(places, apart, costs, options)
    except MissingDepotError:
        if (home := fleet_sheets.home_of(book.fleets, places, choices)) is None or is_old_reading():
            raise
    if isinstance(home, Apart):
        return sites_of(places, home, costs, options)
    sites = sites_of(places, None, costs, replace(options, depot=home))
    return replace(sites, reason="where the vehicles start")


def _warn_of_shares(instance: Instance) -> None:
    """Neural solvers keep each demand as a share of a vehicle, beside the capacity that it had."""
    demands, capacity = instance.demands, instance.capacity
    units = demands * capacity
    are_shares = demands.max() < 1 < demands.sum() <= capacity and capacity > 1
    if are_shares and np.allclose(units, np.rint(units), atol=1e-4):
        cause = f"the demands look like shares of the capacity {capacity}, and all fit one vehicle"
        warn(f"{cause}: if they are shares, the capacity is 1")


def _require_points(places: Places, choices: Choices) -> None:
    if "cost" in choices.named:
        cause = f"--columns cost={excerpt(choices.named['cost'])} names no matrix"
        raise places.sheet.error(f"{cause}: it takes a sheet, or a part of the file in --matrix")
    if not places.axes:
        raise places.sheet.error(
            "the table needs columns x and y, or latitude and longitude, or a matrix; "
            f'{has(places.sheet)}. Name them with --columns "x=HEADING,y=HEADING", or give --matrix'
            + TEMPLATE
        )


def _vertices(places: Places, sites: Sites, times: Floats | None) -> dict[str, Any]:
    values, depot, sheet = sites.values, sites.depot, places.sheet
    if times is not None:
        times = np.append([0.0] * sites.added, times)
    for noun, column in (("demand", values["demand"]), ("service time", times)):
        if column is not None and not (column[depot] < 0 or column[depot] == math.inf):
            if column[depot] > 0 and noun.replace(" ", "_") in places.roles:
                cause = f"the depot's own {noun} of {shown(column[depot])} is left out"
                warn(sheet.error(cause, depot))
            column[depot] = 0
    for role in (*places.axes, "demand"):
        for row in (np.flatnonzero(np.isnan(values[role]))[:1] - sites.added).tolist():
            if not is_numeral(text := text_of(places.cells(role)[row])):
                fault = f"{excerpt(text)} is not a number" if text else "is empty"
                raise sheet.error(f"the {role} {fault}", row)
    demands: Any = values["demand"]
    if places.roles.get("demand") in sheet.singles:
        demands = demands.astype(np.float32)
    vertices = {"demands": demands, "ids": sites.ids, "names": sites.names, "service_time": times}
    if places.axes == PLANE:
        vertices["coordinates"] = np.column_stack([values["x"], values["y"]])
    elif places.axes:
        vertices |= {"latitudes": values["latitude"], "longitudes": values["longitude"]}
    return vertices


def _matrix(
    places: Places, sites: Sites, costs: Costs, choices: Choices
) -> tuple[Floats, list[int], str]:
    """The costs between the sites, the row that each has in ``costs``, and that in words."""
    degrees = None
    if places.axes == EARTH:
        degrees = np.column_stack([sites.values["longitude"], sites.values["latitude"]])
    keys = [sites.ids] + ([sites.names] if sites.names else [])
    has_own_ids = "id" in places.roles or ("name" in places.roles and sites.names is None)
    has_own_ids |= all(isinstance(own, str) for own in sites.ids)  # a DataFrame's labels
    columns = {part: places.sheet.columns[at] for at, part in _left(places, choices).items()}
    rows, how, used = joining.rows_for(costs, keys, degrees, sites.added, has_own_ids, columns)
    choices.unused[:] = [part for part in choices.unused if part is not used]
    values, is_half = joining.ordered(costs, rows, sites.ids)
    spare = len(costs.values) - len(set(rows))
    words = [costs.source, how, *["half filled"] * is_half]
    words += [f"without {spare:,} of its places"] * (spare > 0)
    return values, rows, ", ".join(words)
