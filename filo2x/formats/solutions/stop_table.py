"""A solution as a table with a row for each stop, under the user's own ids."""

import contextlib
import math
import re
import warnings
from collections.abc import Callable, Iterator, Sequence
from typing import Any

import numpy as np

from filo2x.errors import InputError, SolverWarning, excerpt
from filo2x.formats.solutions.sol import SolutionFile
from filo2x.formats.solutions.time_cells import HEADINGS, tidy, time_cell, visit_cells
from filo2x.formats.spreadsheets.cells import FORMULA, inert
from filo2x.formats.spreadsheets.heading_words import key_of
from filo2x.formats.spreadsheets.numerals import read_numbers
from filo2x.formats.spreadsheets.sheets import Sheet, text_of
from filo2x.model.arrays import shown
from filo2x.model.fitting import beyond_plain
from filo2x.model.instance import Instance, degrees_of, legs_of, loads_of, pace_of, timetables_of

MOST_WORKBOOK_ROWS = 2**20 - 1
_NOT_IN_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")


def plain(identifier: object) -> int | str:
    """An id that JSON and a spreadsheet hold without loss."""
    is_small = type(identifier) is int and abs(identifier) < 10**15
    return identifier if is_small and isinstance(identifier, int) else str(identifier)


def finite(figure: float) -> float | None:
    """None for the cost of a missing arc, since JSON and spreadsheets have no infinity."""
    return None if figure == math.inf else figure


def has_roads(instance: Instance) -> bool:
    """Whether the outputs give lengths. Those of the plain problem keep their columns."""
    is_joined = instance._options is not None and instance.distances is not None
    return is_joined or bool(beyond_plain(instance))


def own_columns(instance: Instance) -> dict[str, Sequence[Any]]:
    columns: dict[str, Sequence[Any]] = {"demand": instance.demands.tolist()}
    if instance.names is not None:
        columns["name"] = instance.names
    if (degrees := degrees_of(instance)) is not None:
        columns["latitude"], columns["longitude"] = degrees.T[::-1].tolist()
    elif instance.coordinates is not None:
        columns["x"], columns["y"] = instance.coordinates.T.tolist()
    return columns


def progress(instance: Instance, route: Sequence[int]) -> list[tuple[Any, Any]]:
    """For each stop, and then the end: the leg that leads there, and the length on leaving."""
    legs, times = legs_of(instance, [route]), instance.service_times
    if instance.windows is not None:
        (table,) = timetables_of(instance, [route])
        lengths = np.array([visit.departure - table.leaves for visit in table.visits])
    else:
        drives = legs / pace_of(instance)
        lengths = np.cumsum(drives if times is None else drives + times[[*route, 0]])
    return [(tidy(a), tidy(b)) for a, b in zip(legs.tolist(), lengths.tolist(), strict=True)]


def _times(instance: Instance, route: Sequence[int]) -> list[list[Any]]:
    """For each stop, its own times and those of its route."""
    (table,) = timetables_of(instance, [route])
    ends = [time_cell(instance, table.leaves), time_cell(instance, table.ends)]
    visits = zip(route, table.visits, strict=False)
    return [[*visit_cells(instance, customer, visit), *ends] for customer, visit in visits]


def stop_rows(instance: Instance, routes: Sequence[Sequence[int]]) -> Iterator[list[Any]]:
    """The header, and then the stops. The load is what the route has delivered by that stop."""
    columns, is_measured = own_columns(instance), has_roads(instance)
    yield [
        "route",
        "stop",
        "id",
        "load",
        *columns,
        *["leg", "length", "route_length"] * is_measured,
        *([] if instance.windows is None else [*HEADINGS, "route_start", "route_end"]),
    ]
    loads = loads_of(instance)
    demands = loads.demands.tolist()
    for number, route in enumerate(routes, 1):
        load, steps = 0, progress(instance, route) if is_measured else []
        times = [] if instance.windows is None else _times(instance, route)
        for stop, customer in enumerate(route, 1):
            load += demands[customer]
            own = [column[customer] for column in columns.values()]
            own += [*steps[stop - 1], steps[-1][1]] if steps else []
            own += times[stop - 1] if times else []
            yield [number, stop, plain(instance.ids[customer]), loads.in_user_units(load), *own]


def xml_safe(text: str) -> str:
    return _NOT_IN_XML.sub("\ufffd", text)


def header_score(cells: Sequence[str]) -> int:
    return int({"route", "id"} <= set(map(key_of, cells[:500])))


def _customer_finder(instance: Instance) -> Callable[[object], int | None]:
    """From an id, as any of the writers may have put it, to its vertex."""
    vertex_of = {str(identifier): vertex for vertex, identifier in enumerate(instance.ids)}
    loosely: dict[str, int] = {}

    def find(identifier: object) -> int | None:
        text = identifier if isinstance(identifier, str) else text_of(identifier)
        if text[:1] == "'" and FORMULA.match(text[1:]) and text[1:] in vertex_of:
            return vertex_of[text[1:]]
        if text not in vertex_of and not loosely:
            for form in (xml_safe, inert):
                loosely.update((_blurred(form(key)), vertex) for key, vertex in vertex_of.items())
        return vertex_of[text] if text in vertex_of else loosely.get(_blurred(text))

    return find


def _blurred(text: str) -> str:
    """A text file is read with Unix line ends, also within its cells."""
    return re.sub("\r\r\n|\r\n?", "\n", text).strip()


def plan_by_id(listed: Sequence[Sequence[object]], instance: Instance) -> SolutionFile:
    """The depot may be at a route's ends."""
    find, routes, gone = _customer_finder(instance), [], dict[str, int]()
    for number, ids in enumerate(listed):
        found = list(map(find, ids))
        if None in found:
            gone |= {excerpt(text_of(own)): number for own in ids if find(own) is None}
        route = [vertex for vertex in found if vertex is not None]
        routes.append(route[route[:1] == [0] : len(route) - (route[-1:] == [0])])
    return SolutionFile(routes, None, gone, is_by_id=True)


def plan_from_sheet(sheet: Sheet, instance: Instance) -> SolutionFile:
    """Stops are ordered by their numbers, if they have any."""
    cells = dict(zip(map(key_of, sheet.header), sheet.columns, strict=True))
    order: Sequence[float] = range(len(sheet.places))
    if "stop" in cells:
        order = read_numbers({"stop": cells["stop"]}, sheet.error, sheet.separator)["stop"].tolist()
    stops: dict[str, list[tuple[float, int]]] = {}
    for row, (route, stop) in enumerate(zip(cells["route"], order, strict=True)):
        if not text_of(route) or not math.isfinite(stop):
            raise sheet.error("each row needs its route, and its stop if others have one", row)
        stops.setdefault(text_of(route), []).append((stop, row))
    if "demand" in cells:
        _warn_of_other_demands(sheet, cells["id"], cells["demand"], instance)
    listed = [[cells["id"][row] for _, row in sorted(route)] for route in stops.values()]
    return plan_by_id(listed, instance)


def _warn_of_other_demands(
    sheet: Sheet, ids: Sequence[Any], cells: Sequence[Any], instance: Instance
) -> None:
    """They show that the ids meant other customers when the routes were written."""
    with contextlib.suppress(InputError):
        stated = read_numbers({"demand": cells}, sheet.error, sheet.separator)["demand"].tolist()
        demands = instance.demands.tolist()
        for row, vertex in enumerate(map(_customer_finder(instance), ids)):
            if vertex is not None and abs(stated[row] - demands[vertex]) > 1e-6 * demands[vertex]:
                cause = f"the demand here is {shown(stated[row])}, but the instance has "
                cause += f"{demands[vertex]}: were the routes written for other data or ids?"
                warnings.warn(str(sheet.error(cause, row)), SolverWarning, 2)
                return
