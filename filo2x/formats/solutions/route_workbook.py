"""A solution as a workbook: all stops, a summary of the routes, and a sheet for each driver."""

import io
import re
from collections.abc import Iterable, Iterator, Sequence
from typing import Any

from filo2x.formats.solutions.stop_table import (
    finite,
    own_columns,
    plain,
    progress,
    stop_rows,
    xml_safe,
)
from filo2x.model.instance import Instance, loads_of

MOST_DRIVERS = 100
_WIDE, _MOST_TEXT = 24, 32_000
_LIKE_AN_ESCAPE = re.compile(r"_(?=x[0-9A-Fa-f]{4}_)")


def as_workbook(instance: Instance, routes: Sequence[Sequence[int]]) -> bytes:
    from openpyxl import Workbook
    from openpyxl.cell import WriteOnlyCell
    from openpyxl.utils import get_column_letter

    book, content = Workbook(write_only=True), io.BytesIO()

    def add(title: str, rows: Iterator[list[Any]]) -> None:
        def text(value: str) -> Any:
            cell = WriteOnlyCell(tab, _LIKE_AN_ESCAPE.sub("_x005F_", xml_safe(value)))
            cell.data_type = "s"  # and never a formula
            return cell

        tab, header = book.create_sheet(title), next(rows)
        tab.freeze_panes = "A2"
        for at, heading in enumerate(header, 1):
            width = _WIDE if heading in ("name", "direction") else 13
            tab.column_dimensions[get_column_letter(at)].width = width
        tab.append(header)
        for row in rows:
            tab.append([text(value) if isinstance(value, str) else value for value in row])

    add("Routes", stop_rows(instance, routes))
    add("Summary", _summary(instance, routes))
    if len(routes) <= MOST_DRIVERS:
        columns = own_columns(instance)
        for number, route in enumerate(routes, 1):
            add(f"Route {number}", _tour(instance, route, columns))
    book.save(content)
    return content.getvalue()


def _visits(instance: Instance, route: Sequence[int]) -> tuple[int, ...]:
    return (0, *route) if instance.open_routes else (0, *route, 0)


def direction_of(instance: Instance, route: Iterable[int]) -> str:
    return " → ".join(str(instance.ids[vertex]) for vertex in _visits(instance, list(route)))


def _summary(instance: Instance, routes: Sequence[Sequence[int]]) -> Iterator[list[Any]]:
    yield ["route", "stops", "load", "cost", "length", "direction"]
    loads = loads_of(instance)
    for number, route in enumerate(routes, 1):
        load = loads.in_user_units(int(loads.demands[list(route)].sum()))
        figures = finite(instance.cost([route])), finite(instance.length(route))
        yield [number, len(route), load, *figures, direction_of(instance, route)[:_MOST_TEXT]]


def _tour(
    instance: Instance, route: Sequence[int], columns: dict[str, Sequence[Any]]
) -> Iterator[list[Any]]:
    """From the depot on, and back to it unless routes are open."""
    names = [heading for heading in columns if heading == "name"]
    headings = names + [heading for heading in columns if heading not in names]
    yield ["stop", "id", *headings, "leg", "length"]
    steps = [(0, 0), *progress(instance, route)]
    for stop, (vertex, step) in enumerate(zip(_visits(instance, route), steps, strict=False)):
        own = [columns[heading][vertex] for heading in headings]
        yield [stop, plain(instance.ids[vertex]), *own, *step]
