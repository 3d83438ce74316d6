"""The tables on the sheets of a workbook."""

from collections.abc import Sequence
from dataclasses import replace

from filo2x.errors import excerpt, warn
from filo2x.formats.spreadsheets.sheets import (
    TITLE_ROWS,
    Formula,
    Grid,
    Score,
    Sheet,
    gathered,
    text_of,
)
from filo2x.formats.spreadsheets.xlsx import grids_from_workbook
from filo2x.system.files import FilePath


def header_in(grid: Grid, score: Score) -> tuple[int, int]:
    """The best score of a row near the top, and that row."""
    scores = [score(list(map(text_of, row))) for _, row in grid.rows[:TITLE_ROWS]]
    return max(scores), scores.index(max(scores))


def sheet_from_grid(grid: Grid, header: int) -> Sheet:
    line, headings = grid.rows[header]
    sheet = gathered(list(map(text_of, headings)), line, grid.rows[header + 1 :], grid.path or "")
    titles = [" ".join(filter(None, map(text_of, row))) for _, row in grid.rows[:header]]
    return replace(sheet, title=grid.title, above=titles, layout=grid.layout)


def first_table(grids: Sequence[Grid], score: Score) -> Sheet | None:
    for grid in grids:
        best, header = header_in(grid, score)
        if best:
            return sheet_from_grid(grid, header)
    return None


def sheet_from_workbook(content: bytes, path: FilePath, score: Score) -> Sheet | None:
    """The first worksheet that has the header."""
    tables = [grid for grid in grids_from_workbook(content, path) if header_in(grid, score)[0]]
    if len(tables) > 1:
        titles = ", ".join(excerpt(grid.title) for grid in tables)
        cause = f"the sheets {titles} each hold a table, and only the first is read"
        warn(f"{path}: {cause}")
    if tables and tables[0].layout.has_formulas:
        cause = f"formulas with no stored value are read as empty. {Formula.ADVICE}"
        warn(tables[0].error(cause))
        rows = [(n, [None if type(c) is Formula else c for c in row]) for n, row in tables[0].rows]
        tables = [replace(tables[0], rows=rows)]
    return first_table(tables, score)
