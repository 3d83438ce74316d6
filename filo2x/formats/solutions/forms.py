"""Solutions in every form: written as the file's name says, and read by their content."""

from collections.abc import Callable, Sequence
from pathlib import Path

from filo2x.errors import InputError
from filo2x.formats.solutions import geojson
from filo2x.formats.solutions import route_workbook as drivers
from filo2x.formats.solutions import stop_table as stops
from filo2x.formats.solutions.sol import SolutionFile, parse_solution, write_solution
from filo2x.formats.spreadsheets.cells import csv_for_excel
from filo2x.formats.spreadsheets.sheets import sheet_from_text
from filo2x.formats.spreadsheets.workbooks import sheet_from_workbook
from filo2x.model.checking import in_brief
from filo2x.model.instance import Instance, degrees_of
from filo2x.system.files import ZIP, FilePath, check_writable, named_errors, read_bytes, write_bytes
from filo2x.system.text import as_input_text


def check_form(path: FilePath, instance: Instance) -> None:
    suffix = Path(path).suffix.lower()
    if suffix == ".geojson" and degrees_of(instance) is None:
        raise InputError("GeoJSON needs an instance with latitudes and longitudes", path)
    if suffix == ".xlsx" and instance.customers > stops.MOST_WORKBOOK_ROWS:
        raise InputError("a workbook cannot hold so many rows: write a .csv file", path)
    if suffix in (".xls", ".ods", ".gz", ".zip", ".png", ".svg", ".pdf"):
        forms = ".sol, .csv, .tsv, .xlsx or .geojson"
        raise InputError(f"a solution is written as {forms}, and not as {suffix}", path)


def write_routes(
    path: FilePath,
    instance: Instance,
    routes: Sequence[Sequence[int]],
    poll: Callable[[], None] = lambda: None,
) -> None:
    """A workbook is slow to build, and calls ``poll`` meanwhile, which may raise to give it up."""
    check_form(path, instance)
    check_writable(path)
    match Path(path).suffix.lower():
        case ".csv" | ".tsv" as suffix:
            rows, separator = stops.stop_rows(instance, routes), "," if suffix == ".csv" else "\t"
            write_bytes(path, csv_for_excel(rows, separator, marks_ascii=False))
        case ".xlsx":
            with named_errors(path, "write"):  # openpyxl builds it in temporary files
                write_bytes(path, drivers.as_workbook(instance, routes, poll))
        case ".geojson":
            write_bytes(path, geojson.as_geojson(instance, routes))
        case _:
            write_solution(path, routes, instance.cost(routes))


def read_routes(path: FilePath, instance: Instance) -> SolutionFile:
    if (plan := read_plan(path, instance)).gone:
        raise InputError(f"the instance has no id {in_brief(list(plan.gone), 20)}", path)
    return plan


def read_plan(path: FilePath, instance: Instance, encoding: str | None = None) -> SolutionFile:
    """As ``read_routes``, but the plan may be out of date."""
    content = read_bytes(path)
    if content.startswith(ZIP):
        if (sheet := sheet_from_workbook(content, path, stops.header_score)) is None:
            raise InputError("it is not a solution: no sheet has the columns route and id", path)
    else:
        text = as_input_text(content, path, encoding)
        if text.lstrip().startswith("{"):
            return geojson.plan_from_json(text, path, instance)
        if (sheet := sheet_from_text(text, path, stops.header_score)) is None:
            return parse_solution(text, path)
    return stops.plan_from_sheet(sheet, instance)
