"""The cells of an xlsx workbook, as its author sees them in a spreadsheet."""

import bisect
import io
import re
import zipfile
from typing import Any

from filo2x.errors import InputError, excerpt
from filo2x.formats.spreadsheets.sheets import Formula, Grid, Layout
from filo2x.model.releases import is_old_reading
from filo2x.system.files import FilePath
from filo2x.system.hushing import hushed
from filo2x.system.memory import require_memory

_STRICT = re.compile(rb"http://purl\.oclc\.org/ooxml/(spreadsheetml|officeDocument)/")
_MAIN = "{http://schemas.openxmlformats.org/spreadsheetml/2006/main}"
_FRESH = b'fullCalcOnLoad="1"'
"""The mark of a workbook that no spreadsheet has computed since a program wrote it."""
_Cells = dict[int, dict[int, Any]]
"""The filled ones, by their row's number and then by their column, which counts from 0."""


def grids_from_workbook(content: bytes, path: FilePath) -> list[Grid]:
    """The worksheets that are not empty. A formula gives the value that is stored with it."""
    import openpyxl

    try:
        archive = zipfile.ZipFile(io.BytesIO(content))
        if "[Content_Types].xml" not in (names := archive.namelist()):
            cause = "it is a zip archive but no .xlsx workbook: unpack it, or save it as .xlsx"
            raise InputError(cause, path)
        size = sum(part.file_size for part in archive.infolist())
        require_memory(4 * size, f"{path}: reading it")
        if "_rels/.rels" in names and _STRICT.search(archive.read("_rels/.rels")):
            content = _as_transitional(archive)
        with hushed():  # of styles and extensions that it drops
            book = openpyxl.load_workbook(io.BytesIO(content), read_only=True, data_only=True)
            is_fresh = "xl/workbook.xml" in names and _FRESH in archive.read("xl/workbook.xml")
            grids = [_grid(tab, path, is_fresh) for tab in book.worksheets]
    except (InputError, MemoryError):
        raise
    except Exception as error:  # openpyxl lets through whatever its zip and XML parsers raise
        raise InputError(f"the workbook is damaged: {excerpt(str(error), 80)}", path) from None
    return [grid for grid in grids if grid.rows]


def _as_transitional(archive: zipfile.ZipFile) -> bytes:
    """Strict Open XML holds the same cells under other namespaces, which openpyxl does not know."""
    with zipfile.ZipFile(content := io.BytesIO(), "w") as copy:
        for name in archive.namelist():
            usual = rb"http://schemas.openxmlformats.org/\1/2006/"
            copy.writestr(name, _STRICT.sub(usual, archive.read(name)))
    return content.getvalue()


def _grid(tab: Any, path: FilePath, is_fresh: bool) -> Grid:
    """openpyxl's own rows are padded to the last styled cell, and tell nothing of their layout."""
    from openpyxl.utils.escape import unescape
    from openpyxl.worksheet._reader import WorkSheetParser

    formulas: list[tuple[dict[str, Any], str]] = []

    class Parser(WorkSheetParser):
        def parse_cell(self, element: Any) -> Any:
            cell: Any = super().parse_cell(element)
            if (formula := element.find(f"{_MAIN}f")) is not None and element.get("t") != "str":
                formulas.append((cell, formula.text or "…"))
            return cell

    book, cells = tab.parent, _Cells()
    with tab._get_source() as source:
        formats = book._date_formats, book._timedelta_formats
        parser: Any = Parser(source, tab._shared_strings, True, book.epoch, *formats)
        for line, row in parser.parse():
            values = {c["column"] - 1: c["value"] for c in row if c["value"] is not None}
            if values:
                cells[line] = values
    layout = Layout()
    if not is_old_reading():
        for values in cells.values():
            values |= {at: unescape(v) for at, v in values.items() if type(v) is str and "_x" in v}
        ranges = parser.merged_cells.mergeCell if parser.merged_cells else []
        rows = parser.row_dimensions.items()
        layout = Layout(
            has_formulas=_mark_uncomputed(cells, formulas, is_fresh),
            merged=_fill_merged(cells, [merged.bounds for merged in ranges]),
            hidden=frozenset(int(n) for n, own in rows if own.get("hidden") in ("1", "true")),
        )
    require_memory(16 * sum(map(max, cells.values())), f"{path}: reading it")
    filled = [(n, tuple(map(cells[n].get, range(max(cells[n]) + 1)))) for n in sorted(cells)]
    return Grid(filled, f"the sheet {excerpt(tab.title)}", path, tab.title, layout=layout)


def _mark_uncomputed(
    cells: _Cells, formulas: list[tuple[dict[str, Any], str]], is_fresh: bool
) -> bool:
    """A program that writes a formula stores no value with it, or 0 for all of them."""
    are_zeros = is_fresh and not any(cell["value"] for cell, _ in formulas)
    lacking = [(cell, text) for cell, text in formulas if cell["value"] is None or are_zeros]
    for cell, text in lacking:
        cells.setdefault(cell["row"], {})[cell["column"] - 1] = Formula(f"={text}")
    return bool(lacking)


def _fill_merged(cells: _Cells, ranges: list[tuple[int, int, int, int]]) -> frozenset[int]:
    """Give a merged cell's value to each of its rows, and return the columns that got one.

    A number fills its columns too. A text across columns is a title or a heading, and stays one.
    """
    lines, width = sorted(cells), max(map(max, cells.values()), default=0) + 1
    columns: set[int] = set()
    for left, top, right, bottom in ranges:
        if (value := cells.get(top, {}).get(left - 1)) is None:
            continue
        across = range(left - 1, left if isinstance(value, str) else min(right, width))
        for line in lines[bisect.bisect_left(lines, top) : bisect.bisect_right(lines, bottom)]:
            cells[line] |= dict.fromkeys(across, value)
            if line > top and not isinstance(value, str):
                columns.update(across)
    return frozenset(columns)
