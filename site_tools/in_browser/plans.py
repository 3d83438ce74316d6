"""Routes as a page lists and saves them."""

import base64
import itertools
import math
import tempfile
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any

from filo2x.display.markup import counted, number
from filo2x.display.timeline import timeline_svg
from filo2x.errors import InputError
from filo2x.formats.solutions.forms import check_form, write_routes
from filo2x.formats.solutions.route_workbook import MOST_DRIVERS, driver_rows, summary_rows
from filo2x.formats.solutions.stop_table import own_columns
from filo2x.model.checking import fleet_excess, road_faults, used_stand_ins
from filo2x.model.instance import Instance
from filo2x_reference.model.problem import Routes

Data = dict[str, Any]

FORMS = {
    ".xlsx": (
        "Workbook",
        f"All stops, a summary, and sheets for up to {MOST_DRIVERS} drivers",
    ),
    ".csv": ("CSV", "A row for each stop"),
    ".tsv": ("TSV", "A row for each stop, with tabs between the cells"),
    ".geojson": ("GeoJSON", "The stops and routes, for QGIS or a web map"),
    ".sol": ("CVRPLIB solution", "The routes, with the customers numbered from 1"),
}
_MOST_FAULTS = 50
_MEASURES = {"load": "load", "demand": "load", "cost": "cost", "leg": "cost", "length": "length"}
_AS_GIVEN = ("route", "stop", "id", "demand", "load")
_NOT_LISTED = ("direction", "x", "y", "latitude", "longitude")


def report(instance: Instance, routes: Routes, units: Mapping[str, str]) -> Data:
    """The tables are the workbook's summary and drivers' sheets, without the positions."""
    faults = [*filter(None, [fleet_excess(instance, routes)]), *road_faults(instance, routes)]
    columns = own_columns(instance)
    if instance.clock is not None:
        units = {**units, "length": "min"}
    cost = in_words(instance.cost(routes), units.get("cost"))
    return {
        "headline": f"{counted(len(routes), 'route')}, at a cost of {cost}",
        "faults": _at_most(faults),
        "doubts": _at_most(used_stand_ins(instance, routes)),
        "summary": _table(summary_rows(instance, routes), units),
        "drivers": [_table(driver_rows(instance, route, columns), units) for route in routes],
        "timeline": None if instance.windows is None else timeline_svg(instance, routes),
        "forms": [[suffix, *FORMS[suffix]] for suffix in FORMS if _can_write(instance, suffix)],
    }


def in_words(cost: float, unit: str | None) -> str:
    if cost == math.inf:
        return "infinity, because a road is missing"
    if unit == "m" and cost >= 1000:
        return f"{cost / 1000:,.1f} km"
    return f"{_cell(cost)} {unit or ''}".strip()


def _at_most(messages: list[str]) -> list[str]:
    more = len(messages) - _MOST_FAULTS
    return messages[:_MOST_FAULTS] + ([f"and {more:,} more"] if more > 0 else [])


def _table(rows: Iterable[list[Any]], units: Mapping[str, str]) -> list[list[str]]:
    header, *body = rows
    kept = [heading not in _NOT_LISTED for heading in header]
    measures = _MEASURES | {"wait": "length"}
    table = [[f"{h} ({unit})" if (unit := units.get(measures.get(h, ""))) else h for h in header]]
    for row in body:
        table.append([_cell(v, h in _AS_GIVEN) for h, v in zip(header, row, strict=True)])
    return [list(itertools.compress(row, kept)) for row in table]


def _cell(value: object, is_exact: bool = False) -> str:
    if isinstance(value, int | float) and not is_exact:
        return number(round(value, 1) if abs(value) >= 10 else float(f"{value:.3g}"))
    return "" if value is None else str(value)


def _can_write(instance: Instance, suffix: str) -> bool:
    try:
        check_form(f"routes{suffix}", instance)
    except InputError:
        return False
    return True


def written(instance: Instance, routes: Routes, suffix: str) -> str:
    """What ``--output`` writes to a file with that suffix, in base 64."""
    with tempfile.TemporaryDirectory() as folder:
        write_routes(path := Path(folder, f"routes{suffix}"), instance, routes)
        return base64.b64encode(path.read_bytes()).decode()
