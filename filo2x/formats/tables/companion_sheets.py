"""A table of places with what came along with it: a depot, a fleet, a matrix."""

import itertools
import re
import warnings
from collections.abc import Sequence
from dataclasses import dataclass, field, replace

from filo2x.errors import InputError, SolverWarning, excerpt
from filo2x.formats.matrices.cost_matrix import Costs, is_cost
from filo2x.formats.matrices.grids import costs_in
from filo2x.formats.spreadsheets.column_choices import Choices, same
from filo2x.formats.spreadsheets.heading_words import stem_of
from filo2x.formats.spreadsheets.headings import (
    EARTH,
    OF_VEHICLES,
    PLANE,
    SURE,
    find_roles,
    header_score,
    roles_among,
)
from filo2x.formats.spreadsheets.numerals import is_numeral
from filo2x.formats.spreadsheets.sheets import Grid, Sheet, text_of
from filo2x.formats.spreadsheets.unused_columns import refusal, trait_of
from filo2x.formats.spreadsheets.workbooks import (
    first_table,
    header_in,
    sheet_from_grid,
    warn_of_further_tables,
)
from filo2x.formats.tables.depot_rows import says_depot
from filo2x.formats.unused import option
from filo2x.system.files import FilePath

HEADER = "a header row with x and y, or latitude and longitude, and demand"
_FLEET = re.compile(r"vehic|fleet|truck|^vans?$|fahrzeug|fuhrpark|flott?[ea]|veic|voertuig|pojazd")
_MATRIX = re.compile(r"matri|dist|duration|travel|entfernung|fahrzeit|afstand|^(times?|km|costs?)$")


@dataclass
class Book:
    places: Sheet
    depot: Sheet | None = None
    fleet: Sheet | None = None
    others: list[Grid] = field(default_factory=list)
    """One of them may be a matrix."""
    unused: list[str] = field(default_factory=list)


def read_book(grids: list[Grid], path: FilePath, choices: Choices, as_released: bool) -> Book:
    score = header_score(choices, as_released)
    unused = [grid.source for grid in grids if choices.ignores(grid.title)]
    grids = [grid for grid in grids if grid.source not in unused]
    tables = [grid for grid in grids if header_in(grid, score)[0]]
    if not tables:
        raise InputError(f"no sheet of the workbook has {HEADER}", path)

    def rank(grid: Grid) -> tuple[bool, ...]:
        best, header = header_in(grid, score)
        roles = roles_among(list(map(text_of, grid.rows[header][1])), choices)
        return (
            not says_depot(grid.title) or len(grid.rows) > header + 2,
            "demand" in roles,
            best >= SURE,
        )

    main = tables[0] if as_released else max(tables, key=rank)
    book = Book(sheet_from_grid(main, header_in(main, score)[1]), unused=unused)
    twins = [grid for grid in tables if grid is not main and all(rank(grid))]
    if not choices.ignores_the_rest:
        warn_of_further_tables([main, *twins])
    for grid in grids:
        is_named = same(choices.named.get("cost", ""), grid.title)
        if grid is main or as_released:
            continue
        if is_named:
            book.others.append(grid)
        elif grid in twins or choices.ignores_the_rest:
            book.unused.append(grid.source)
        elif book.depot is None and (depot := _depot_sheet(grid, choices)):
            book.depot = depot
        elif book.fleet is None and (fleet := _fleet_sheet(grid)):
            book.fleet = fleet
        else:
            book.others.append(grid)
    return book


def _either_way(grid: Grid, wanted: list[set[str]], choices: Choices) -> Sheet | None:
    """The headings may stand above their values, or to the left of them."""
    cells = [row for _, row in grid.rows[:50]]
    turned = [row for row in itertools.zip_longest(*cells) if any(map(text_of, row))][:2]

    def score(headings: Sequence[str]) -> int:
        roles = roles_among(headings, choices)
        return any(roles >= own for own in wanted) and not any(map(is_numeral, headings))

    sideways = Grid([(grid.rows[0][0], row) for row in turned], grid.source, grid.path, grid.title)
    sheets = (first_table([form], score) for form in (grid, sideways))
    return next((sheet for sheet in sheets if sheet and sheet.places), None)


def _depot_sheet(grid: Grid, choices: Choices) -> Sheet | None:
    sheet = _either_way(grid, [set(PLANE), set(EARTH)], choices)
    if sheet is None:
        return None
    texts = [grid.title, *(text_of(column[0]) for column in sheet.columns)]
    is_called = says_depot(grid.title) or stem_of(grid.title) in ("origin", "start", "base", "hub")
    is_alone = len(sheet.places) == 1 and any(map(says_depot, (*texts, *sheet.header)))
    return sheet if is_called or is_alone else None


def _fleet_sheet(grid: Grid) -> Sheet | None:
    sheet = _either_way(grid, [{role} for role in OF_VEHICLES], Choices())
    if sheet is None or not (_FLEET.search(stem_of(grid.title)) or len(sheet.places) == 1):
        return None
    return sheet if find_roles(sheet, Choices()).keys() - {"id", "name", "type"} else None


def matrix_among(book: Book, size: int, choices: Choices, is_wanted: bool) -> Costs | None:
    """The one sheet that is a matrix. The others are noted as unused."""
    wanted, found = choices.named.get("cost", ""), []
    named = [grid for grid in book.others if same(wanted, grid.title)]
    for grid in book.others:
        if not is_wanted or (named and grid not in named):
            book.unused.append(grid.source)
        elif (costs := costs_in(grid, size, wanted)) and _is_meant(grid, costs, size):
            found.append((grid, costs))
        elif named or _MATRIX.search(stem_of(grid.title)):
            cause = "there is no square matrix, and no columns from, to and distance. To solve"
            raise grid.error(f"{cause} without it, give --columns {option('ignore', grid.title)}")
        else:
            _require_harmless(grid)
            book.unused.append(grid.source)
    if len(found) > 1:
        (one, _), (other, _), *_ = found
        advice = f"choose, as with --columns {option('cost', one.title)}"
        raise InputError(f"{one.source} and {other.source} each hold a matrix: {advice}", one.path)
    if not found:
        return None
    grid, costs = found[0]
    return replace(
        costs, advice=f". To solve without it, give --columns {option('ignore', grid.title)}"
    )


def _is_meant(grid: Grid, costs: Costs, size: int) -> bool:
    """A small block of numbers may be square by chance."""
    has_names = not all(map(is_cost, costs.labels or ()))
    return len(costs.values) >= size or has_names or bool(_MATRIX.search(stem_of(grid.title)))


def _require_harmless(grid: Grid) -> None:
    for header in range(min(len(grid.rows) - 1, 3)):
        if sum(map(bool, headings := list(map(text_of, grid.rows[header][1])))) > 1:
            for at, heading in enumerate(headings):
                cells = [row[at] for _, row in grid.rows[header + 1 :] if at < len(row)]
                if (trait := trait_of(heading, cells)) == "time windows":
                    raise InputError(refusal(grid.title, trait, "sheet"), grid.path)
                if trait:
                    cause = f"the column {excerpt(heading)} ({trait}) is not used, as it is not"
                    message = grid.error(f"{cause} in the table of places", grid.rows[header][0])
                    warnings.warn(str(message), SolverWarning, 2)
                    return
            return
