"""An instance from a table with a row for each place."""

import math
import warnings
from typing import Any

import numpy as np

from filo2x.errors import InputError, SolverWarning, excerpt
from filo2x.formats.drafts import assemble
from filo2x.formats.matrices import joining
from filo2x.formats.matrices.cost_matrix import Costs
from filo2x.formats.matrices.reader import read_costs
from filo2x.formats.spreadsheets.column_choices import Choices
from filo2x.formats.spreadsheets.headings import EARTH, PLANE, find_roles, has
from filo2x.formats.spreadsheets.sheets import text_of
from filo2x.formats.tables import vehicles as fleets
from filo2x.formats.tables.account import (
    account_of,
    unit_column,
    unit_of_points,
    unused_columns,
    unused_title,
)
from filo2x.formats.tables.companion_sheets import Book, matrix_among
from filo2x.formats.tables.depot_and_customers import Sites, depot_apart, sites_of
from filo2x.formats.tables.inline_matrix import costs_beside, matrix_beside
from filo2x.formats.tables.place_rows import Places, read_places, with_orders_joined, without_units
from filo2x.formats.unused import Unused, option
from filo2x.model.arrays import Floats, shown
from filo2x.model.instance import Instance
from filo2x.model.options import InputOptions


def read_table(book: Book, name: str, options: InputOptions, choices: Choices) -> Instance:
    of_fleet = fleets.named_in(book.fleet, book.places, choices)
    places, costs, unused = _places(book, options, choices)
    apart = depot_apart(places, book.depot, options, choices)
    size = len(places.sheet.places) + (apart is not None)
    if options.matrix is not None:
        unused += [costs.source] if costs else []
        costs = read_costs(options.matrix, size, choices, options.encoding)
    is_open = options.matrix is None and (costs is None or "cost" in choices.named)
    costs = matrix_among(book, size, choices, is_open) or costs
    if costs is None:
        _require_points(places, choices)
    sites = sites_of(places, apart, costs, options)
    unit = unit_of_points(places, choices, costs is None and not options.as_released)
    unit, notes = costs.unit if costs else unit, list[str]()
    tables = [places] + ([fleets.read_fleet(book.fleet, of_fleet)] if book.fleet else [])
    limit, times = fleets.lengths_of(tables, unit, options, notes)
    vertices = _vertices(places, sites, times)
    rows, matrix = list[int](), None
    if costs is not None:
        vertices["distances"], rows, matrix = _matrix(places, sites, costs)
        choices.leave(*(Unused(part) if isinstance(part, str) else part for part in costs.unused))

    def locate(cause: str, field: str, row: int, column: int) -> InputError:
        if field == "distances" and costs is not None:
            return costs.error(cause, rows[row])
        if row < sites.added:
            return InputError(f"for the depot {sites.reason}, {cause}", places.sheet.path)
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
        vehicles=fleets.vehicles_of(tables),
    )
    lines = account_of(instance, places, sites, matrix, unit) + [f"units: {n}" for n in notes]
    choices.leave(*map(Unused, unused + book.unused))
    instance.understood = tuple(lines)
    return instance


def _places(
    book: Book, options: InputOptions, choices: Choices
) -> tuple[Places, Costs | None, list[str]]:
    """The places, the matrix beside them if there is one, and the columns that are not used."""
    sheet, units = without_units(book.places)
    is_plain = options.as_released or choices.ignores_the_rest
    beside = None if is_plain else matrix_beside(sheet, choices)
    used = set(beside.column_of.values() if beside else ())
    roles = find_roles(sheet, choices, used, options.as_released)
    if beside and beside.labels is not None:
        used.add(beside.labels)
        if roles.keys().isdisjoint(("id", "name")):
            roles["id"] = beside.labels
    if roles.keys() >= {*PLANE, *EARTH}:
        pair = f"{sheet.header[roles['latitude']]},longitude={sheet.header[roles['longitude']]}"
        cause = "it has x and y, and latitude and longitude too: keep only one pair, or name it"
        raise sheet.error(f"{cause}, as with --columns {option('latitude', pair)}")
    if "demand" not in roles:
        advice = "If it has another heading, name it with --columns demand=HEADING"
        raise sheet.error(f"the table needs a column 'demand'; {has(sheet)}. {advice}")
    if not sheet.places:
        raise sheet.error("the table has no rows")
    if options.service_time is not None and "service_time" in roles:
        choices.ignored.append(sheet.header[roles.pop("service_time")])
    axes = Places(sheet, roles, {}, units).axes
    used.update(at for role, at in roles.items() if role in axes or role not in (*PLANE, *EARTH))
    if options.as_released:
        return read_places(sheet, roles, units), None, []
    if stated := unit_column(sheet, used, choices):
        used.add(stated[0])
        units = {roles["demand"]: stated[1]} | units
    unused = unused_title(sheet) + unused_columns(sheet, used, units, choices)
    places = with_orders_joined(read_places(sheet, roles, units))
    return places, costs_beside(places, beside) if beside else None, unused


def _require_points(places: Places, choices: Choices) -> None:
    if "cost" in choices.named:
        cause = f"--columns cost={excerpt(choices.named['cost'])} names no matrix"
        raise places.sheet.error(f"{cause}: it takes a sheet, or a part of the file in --matrix")
    if not places.axes:
        raise places.sheet.error(
            "the table needs columns x and y, or latitude and longitude, or a matrix; "
            f"{has(places.sheet)}. Name them with --columns x=HEADING,y=HEADING, or give --matrix"
        )


def _vertices(places: Places, sites: Sites, times: Floats | None) -> dict[str, Any]:
    values, depot, sheet = sites.values, sites.depot, places.sheet
    if times is not None:
        times = np.append([0.0] * sites.added, times)
    for noun, column in (("demand", values["demand"]), ("service time", times)):
        if column is not None and not (column[depot] < 0 or column[depot] == math.inf):
            if column[depot] > 0:
                cause = f"the depot's own {noun} of {shown(column[depot])} is left out"
                warnings.warn(str(sheet.error(cause, depot)), SolverWarning, 2)
            column[depot] = 0
    for role in (*places.axes, "demand"):
        for row in (np.flatnonzero(np.isnan(values[role]))[:1] - sites.added).tolist():
            if not text_of(places.cells(role)[row]):
                raise sheet.error(f"the {role} is empty", row)
    demands: Any = values["demand"]
    if places.roles["demand"] in sheet.singles:
        demands = demands.astype(np.float32)
    vertices = {"demands": demands, "ids": sites.ids, "names": sites.names, "service_time": times}
    if places.axes == PLANE:
        vertices["coordinates"] = np.column_stack([values["x"], values["y"]])
    elif places.axes:
        vertices |= {"latitudes": values["latitude"], "longitudes": values["longitude"]}
    return vertices


def _matrix(places: Places, sites: Sites, costs: Costs) -> tuple[Floats, list[int], str]:
    """The costs between the sites, the row that each has in ``costs``, and that in words."""
    degrees = None
    if places.axes == EARTH:
        degrees = np.column_stack([sites.values["longitude"], sites.values["latitude"]])
    keys = [sites.ids] + ([sites.names] if sites.names else [])
    has_own_ids = "id" in places.roles or ("name" in places.roles and sites.names is None)
    has_own_ids |= all(isinstance(own, str) for own in sites.ids)  # a DataFrame's labels
    rows, how = joining.rows_for(costs, keys, degrees, sites.added, has_own_ids)
    values, is_half = joining.ordered(costs, rows)
    spare = len(costs.values) - len(set(rows))
    words = [costs.source, how, *["half filled"] * is_half]
    words += [f"without {spare:,} of its places"] * (spare > 0)
    return values, rows, ", ".join(words)
