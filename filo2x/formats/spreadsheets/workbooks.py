"""The sheets of an xlsx workbook, and the tables on them."""

import io
import warnings
import zipfile
from collections.abc import Sequence
from dataclasses import replace

from filo2x.errors import InputError, SolverWarning, excerpt
from filo2x.formats.spreadsheets.sheets import TITLE_ROWS, Grid, Score, Sheet, gathered, text_of
from filo2x.system.files import FilePath
from filo2x.system.memory import require_memory


def grids_from_workbook(content: bytes, path: FilePath) -> list[Grid]:
    """The worksheets that are not empty. A formula gives its last computed value."""
    import openpyxl

    try:
        parts = zipfile.ZipFile(io.BytesIO(content)).infolist()
        if "[Content_Types].xml" not in [part.filename for part in parts]:
            cause = "it is a zip archive but no .xlsx workbook: unpack it, or save it as .xlsx"
            raise InputError(cause, path)
        require_memory(2 * sum(part.file_size for part in parts), f"{path}: reading it")
        with warnings.catch_warnings(action="ignore"):  # of styles and extensions that it drops
            book = openpyxl.load_workbook(io.BytesIO(content), read_only=True, data_only=True)
            grids = []
            for tab in book.worksheets:
                tab.reset_dimensions()  # some programs state a wrong size, where reading would stop
                rows = enumerate(tab.iter_rows(values_only=True), 1)
                if filled := [(n, row) for n, row in rows if row.count(None) < len(row)]:
                    grids.append(Grid(filled, f"the sheet {excerpt(tab.title)}", path, tab.title))
    except (InputError, MemoryError):
        raise
    except Exception as error:  # openpyxl lets through whatever its zip and XML parsers raise
        raise InputError(f"the workbook is damaged: {excerpt(str(error), 80)}", path) from None
    return grids


def header_in(grid: Grid, score: Score) -> tuple[int, int]:
    """The best score of a row near the top, and that row."""
    scores = [score(list(map(text_of, row))) for _, row in grid.rows[:TITLE_ROWS]]
    return max(scores), scores.index(max(scores))


def sheet_from_grid(grid: Grid, header: int) -> Sheet:
    line, headings = grid.rows[header]
    sheet = gathered(list(map(text_of, headings)), line, grid.rows[header + 1 :], grid.path or "")
    titles = [" ".join(filter(None, map(text_of, row))) for _, row in grid.rows[:header]]
    return replace(sheet, title=grid.title, above=titles)


def first_table(grids: Sequence[Grid], score: Score) -> Sheet | None:
    for grid in grids:
        best, header = header_in(grid, score)
        if best:
            return sheet_from_grid(grid, header)
    return None


def sheet_from_workbook(content: bytes, path: FilePath, score: Score) -> Sheet | None:
    """The first worksheet that has the header."""
    tables = [grid for grid in grids_from_workbook(content, path) if header_in(grid, score)[0]]
    warn_of_further_tables(tables)
    return first_table(tables, score)


def warn_of_further_tables(tables: Sequence[Grid]) -> None:
    if len(tables) > 1:
        titles = ", ".join(excerpt(grid.title) for grid in tables)
        cause = f"the sheets {titles} each hold a table, and only the first is read"
        warnings.warn(f"{tables[0].path}: {cause}", SolverWarning, 2)
