"""A solution as a workbook: all stops, a summary of the routes, and a sheet for each driver."""

import contextlib
import io
import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import Any

from filo2x.formats.solutions.stop_table import (
    finite,
    own_columns,
    plain,
    progress,
    stop_rows,
    xml_safe,
)
from filo2x.formats.solutions.time_cells import (
    HEADINGS,
    ClockTime,
    time_cell,
    visit_cells,
    wait_cell,
    window_cells,
)
from filo2x.model.instance import Instance, loads_of, timetables_of

MOST_DRIVERS = 100
_WIDE, _MOST_TEXT = 24, 32_000
_TIMES = {*HEADINGS, "end", "route_start", "route_end"} - {"wait"}
_LIKE_AN_ESCAPE = re.compile(r"_(?=x[0-9A-Fa-f]{4}_)")


def as_workbook(
    instance: Instance, routes: Sequence[Sequence[int]], poll: Callable[[], None] = lambda: None
) -> bytes:
    from openpyxl import Workbook
    from openpyxl.cell import WriteOnlyCell
    from openpyxl.utils import get_column_letter

    book, content = Workbook(write_only=True), io.BytesIO()

    def add(title: str, rows: Iterator[list[Any]]) -> None:
        def text(value: str) -> Any:
            if isinstance(value, ClockTime):
                time, form = value.in_excel()
                cell = WriteOnlyCell(tab, time)
                cell.number_format = form
                return cell
            cell = WriteOnlyCell(tab, _LIKE_AN_ESCAPE.sub("_x005F_", xml_safe(value)))
            cell.data_type = "s"  # and never a formula
            return cell

        tab, header = book.create_sheet(title), next(rows)
        tab.freeze_panes = "A2"
        # On paper, a stop and its times stay on one page.
        tab.sheet_properties.pageSetUpPr.fitToPage = True
        tab.page_setup.orientation, tab.page_setup.fitToHeight = "landscape", 0
        for at, heading in enumerate(header, 1):
            is_dated = instance.day is not None and heading in _TIMES
            width = _WIDE if heading in ("name", "direction") or is_dated else 13
            tab.column_dimensions[get_column_letter(at)].width = width
        tab.append(header)
        for row in rows:
            poll()
            tab.append([text(value) if isinstance(value, str) else value for value in row])
        tab.close()

    try:
        add("Routes", stop_rows(instance, routes))
        add("Summary", summary_rows(instance, routes))
        if len(routes) <= MOST_DRIVERS:
            columns = own_columns(instance)
            for number, route in enumerate(routes, 1):
                add(f"Route {number}", driver_rows(instance, route, columns))
        book.save(content)
    except BaseException:
        for tab in book.worksheets:
            _discard(tab)
        raise
    return content.getvalue()


def _discard(tab: Any) -> None:
    """openpyxl would keep the sheet's temporary file, and print errors as it is collected."""
    for stream in (tab._rows, tab._writer):
        with contextlib.suppress(Exception):
            stream.close()
    with contextlib.suppress(AttributeError, OSError):
        tab._writer.cleanup()


def _visits(instance: Instance, route: Sequence[int]) -> tuple[int, ...]:
    return (0, *route) if instance.open_routes else (0, *route, 0)


def direction_of(instance: Instance, route: Iterable[int]) -> str:
    return " → ".join(str(instance.ids[vertex]) for vertex in _visits(instance, list(route)))


def summary_rows(instance: Instance, routes: Sequence[Sequence[int]]) -> Iterator[list[Any]]:
    times = [] if instance.windows is None else ["start", "end", "wait"]
    yield ["route", "stops", "load", "cost", "length", *times, "direction"]
    loads = loads_of(instance)
    for number, route in enumerate(routes, 1):
        load = loads.in_user_units(int(loads.demands[list(route)].sum()))
        figures: list[Any] = [finite(instance.cost([route])), finite(instance.length(route))]
        if times:
            (table,) = timetables_of(instance, [route])
            figures += [time_cell(instance, table.leaves), time_cell(instance, table.ends)]
            figures.append(wait_cell(instance, sum(visit.wait for visit in table.visits)))
        yield [number, len(route), load, *figures, direction_of(instance, route)[:_MOST_TEXT]]


def driver_rows(
    instance: Instance, route: Sequence[int], columns: dict[str, Sequence[Any]]
) -> Iterator[list[Any]]:
    """From the depot on, and back to it unless routes are open."""
    names = [heading for heading in columns if heading == "name"]
    others = [heading for heading in columns if heading not in names]
    times = [] if instance.windows is None else _times(instance, route)
    yield ["stop", "id", *names, *(HEADINGS if times else ()), *others, "leg", "length"]
    steps = [(0, 0), *progress(instance, route)]
    for stop, (vertex, step) in enumerate(zip(_visits(instance, route), steps, strict=False)):
        own = [columns[heading][vertex] for heading in names] + (times[stop] if times else [])
        own += [columns[heading][vertex] for heading in others]
        yield [stop, plain(instance.ids[vertex]), *own, *step]


def _times(instance: Instance, route: Sequence[int]) -> list[list[Any]]:
    """The depot has only a departure at first, and only an arrival at last."""
    (table,) = timetables_of(instance, [route])
    day = window_cells(instance, 0)
    return [
        [*day, None, None, None, time_cell(instance, table.leaves)],
        *(visit_cells(instance, *own) for own in zip(route, table.visits, strict=False)),
        [*day, time_cell(instance, table.ends), None, None, None],
    ]
