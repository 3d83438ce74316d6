"""A table of places with what came along with it: a depot, positions, a fleet, a matrix."""

import itertools
import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

from filo2x.errors import InputError, excerpt
from filo2x.formats.matrices.cost_matrix import Costs, is_cost
from filo2x.formats.matrices.grids import costs_in, the_only
from filo2x.formats.spreadsheets.column_choices import Choices, same
from filo2x.formats.spreadsheets.heading_words import folded, stem_of, unit_in
from filo2x.formats.spreadsheets.headings import SURE, header_score, roles_among
from filo2x.formats.spreadsheets.numerals import is_numeral
from filo2x.formats.spreadsheets.quantities import NO, YES
from filo2x.formats.spreadsheets.sheets import Grid, Sheet, text_of, texts_of
from filo2x.formats.spreadsheets.times import side_of
from filo2x.formats.spreadsheets.traits import (
    UNCOMPUTED,
    WINDOWS,
    is_quantity,
    is_time_of_day,
    trait_of,
)
from filo2x.formats.spreadsheets.unused_columns import states_limit
from filo2x.formats.spreadsheets.workbooks import first_table, header_in, sheet_from_grid
from filo2x.formats.tables import fleet_sheets
from filo2x.formats.tables.depot_rows import says_depot
from filo2x.formats.tables.fleet_sheets import ANY_COUNT, SETTINGS, names_fleet
from filo2x.formats.tables.orders_and_positions import joined
from filo2x.formats.tables.position_pairs import POSITION, has_axes, names_axes
from filo2x.formats.tables.template import is_help
from filo2x.formats.unused import NAMING, TEMPLATE, Trait, Unused, without
from filo2x.model.releases import is_old_reading
from filo2x.system.files import FilePath

HEADER = "a header row with x and y, or latitude and longitude, and demand"
SECOND_MATRIX = Trait("another matrix of costs")
_MATRIX = re.compile(r"matri|dist|duration|travel|entfernung|fahrzeit|afstand|^(times?|km|costs?)$")
_OVER_SETTINGS = {"item", "parameter", "setting", "key", "option", "property", "name", "field"}
_VALUE = {"value", "values", "amount", "setting", "wert", "valeur", "valor"}
MORE_STOPS = Trait("more stops", advice="Of several tables of places, only the first is read")


@dataclass
class Book:
    places: Sheet
    depot: Sheet | None = None
    fleets: list[Sheet] = field(default_factory=list)
    """Of vehicles, with a row for each, or of settings, with one row."""
    others: list[Grid] = field(default_factory=list)
    """One of them may be a matrix."""
    matrix: Any = None
    """Costs as ``matrix=`` takes them."""
    is_chosen: bool = False
    """``--columns cost=`` has named that matrix."""
    depot_key: str | int | None = None
    """The depot's id, name or index, if the input names it apart from the table."""


def read_book(
    grids: list[Grid], path: FilePath, choices: Choices, as_released: bool, depot: object
) -> Book:
    score = header_score(choices, as_released)
    aside = [grid for grid in grids if choices.ignores(grid.title) or is_help(grid)]
    choices.leave(*(replace(unused_sheet(grid), is_set_aside=True) for grid in aside))
    grids = [grid for grid in grids if grid not in aside]
    tables = [grid for grid in grids if header_in(grid, score)[0]]
    if not tables:
        for grid in grids:
            grid.require_values()
        raise InputError(f"no sheet of the workbook has {HEADER}. {NAMING}{TEMPLATE}", path)

    def rank(grid: Grid) -> tuple[int, ...]:
        best, header = header_in(grid, score)
        roles = roles_among(list(map(text_of, grid.rows[header][1])), choices)
        is_called = says_depot(grid.title) and len(grid.rows) <= header + 2
        is_fleet = names_fleet(grid.title) and not is_old_reading()
        has_demand = "demand" in roles or choices.has_demand
        sureness = 1 if is_old_reading() else min(best, SURE)
        return not is_called, has_demand, best >= SURE, not is_fleet, sureness

    main = tables[0] if as_released else max(tables, key=rank)
    book = Book(sheet_from_grid(main, header_in(main, score)[1]))
    for grid in () if as_released else (grid for grid in grids if grid is not main):
        if same(choices.named.get("cost", ""), grid.title):
            book.others.append(grid)
        elif (grid in tables and all(rank(grid))) or choices.ignores_the_rest:
            choices.leave(unused_sheet(grid, MORE_STOPS))
        elif book.depot is None and (sheet := _depot_sheet(grid, choices)):
            book.depot = sheet
        elif not (book.fleets and is_old_reading()) and (sheet := _fleet_sheet(grid, choices)):
            book.fleets.append(sheet)
        else:
            book.others.append(grid)
    for grid in () if is_old_reading() else book.others:
        positions = first_table([grid], lambda headings: _may_have_axes(headings, choices))
        if positions and (both := joined(book.places, positions, choices, depot)):
            book.places = both
            book.others.remove(grid)
            break
    return book


def unused_sheet(grid: Grid, trait: Trait | None = None) -> Unused:
    return Unused(grid.source, grid.title, trait, grid.path)


def _may_have_axes(headings: Sequence[str], choices: Choices) -> bool:
    is_pair = not is_old_reading() and any(POSITION.fullmatch(stem_of(h)) for h in headings)
    return names_axes(headings, choices) or is_pair


def _either_way(grid: Grid, is_wanted: Callable[[Sequence[str]], bool]) -> Sheet | None:
    """The headings may stand above their values, or to the left of them."""

    def score(headings: Sequence[str]) -> int:
        has_switch = len(headings) == 2 and folded(headings[1]) in (YES | NO) - {"x", "y", ""}
        has_value = any(is_numeral(h) or (h[:1].isdigit() and is_time_of_day(h)) for h in headings)
        return is_wanted(headings) and not has_value and not has_switch

    if (sheet := first_table([grid], score)) and sheet.places:
        return replace(sheet, where=grid.source)
    sheet = _sideways(grid)
    return sheet if sheet and is_wanted(sheet.header) else None


def _sideways(grid: Grid) -> Sheet | None:
    """Each row is a heading and its value. A unit may follow, or the values of other vehicles."""
    cells = [row for _, row in grid.rows[:200]]
    turned = [column for column in itertools.zip_longest(*cells) if any(map(text_of, column))]
    if len(turned) < 2 or len(grid.rows) > 200:
        return None
    header, values, notes = list(map(text_of, turned[0])), [turned[1]], list[str]()
    for column in () if is_old_reading() else turned[2:]:
        texts = list(map(text_of, column))
        if any(map(is_numeral, texts)):
            values.append(column)
            continue
        for at, text in enumerate(texts):
            if unit_in(text):
                header[at] += f" ({text})"
            elif text and stem_of(header[at]) not in _OVER_SETTINGS:
                notes.append(text)
    columns = [list(column) for column in zip(*values, strict=True)]
    if stem_of(header[0]) in _OVER_SETTINGS and stem_of(text_of(columns[0][0])) in _VALUE:
        header, columns = header[1:], columns[1:]
    layout = replace(grid.layout, hidden=frozenset(), merged=frozenset())
    sheet = Sheet(header, columns, range(len(values)), grid.path, title=grid.title, layout=layout)
    return replace(sheet, where=grid.source, noun="row", remarks=notes)


def _depot_sheet(grid: Grid, choices: Choices) -> Sheet | None:
    sheet = _either_way(grid, lambda headings: _may_have_axes(headings, choices))
    if sheet is None or not has_axes(sheet, choices):
        return None
    texts = [grid.title, *(text_of(column[0]) for column in sheet.columns)]
    is_called = says_depot(grid.title) or stem_of(grid.title) in ("origin", "start", "base", "hub")
    is_alone = len(sheet.places) == 1 and any(map(says_depot, (*texts, *sheet.header)))
    is_fleet = names_fleet(grid.title) and not is_old_reading()
    return sheet if is_called or (is_alone and not is_fleet) else None


def _fleet_sheet(grid: Grid, choices: Choices) -> Sheet | None:
    """One of vehicles or of settings: by its title, by its first heading, or as it has one row."""

    def states_some(headings: Sequence[str]) -> bool:
        roles = {fleet_sheets.role_of(h) for h in headings if stem_of(h) not in ANY_COUNT}
        is_named = any(same(wanted, h) for wanted in named for h in headings)
        has_day = is_called and not is_old_reading() and any(map(side_of, headings))
        return is_named or has_day or bool(roles - {None, "in_use", "service_time", "speed"})

    is_called = names_fleet(grid.title)
    named = [choices.named[role] for role in fleet_sheets.ROLES if role in choices.named]
    sheet, title = _either_way(grid, states_some), stem_of(grid.title)
    if sheet and (is_called or len(sheet.places) == 1):
        return sheet
    if is_old_reading():
        return None
    if sheet and names_fleet(sheet.header[0]):
        return sheet if "capacity" in map(fleet_sheets.role_of, sheet.header) else None
    return _sideways(grid) if SETTINGS.search(title) and len(grid.rows) > 2 else None


def matrix_among(book: Book, size: int, choices: Choices, is_wanted: bool) -> Costs | None:
    """The one sheet that is a matrix. The others are left unused."""
    wanted, found = choices.named.get("cost", ""), []
    named = [grid for grid in book.others if same(wanted, grid.title)]
    for grid in book.others:
        is_called = bool(_MATRIX.search(stem_of(grid.title)))
        if not is_wanted or (named and grid not in named):
            is_called |= bool((unit := unit_in(grid.title)) and unit.kind in ("time", "length"))
            part = unused_sheet(grid, SECOND_MATRIX if is_called else trait_of_sheet(grid, book))
            choices.leave(replace(part, is_set_aside=is_called and bool(wanted)))
            continue
        if is_called or named or _would_be_matrix(grid, size):
            grid.require_values()
        if (costs := costs_in(grid, size, wanted)) and _is_meant(grid, costs, size):
            found.append((grid, costs))
        elif named or is_called:
            cause = "there is no square matrix, and no columns from, to and distance"
            raise grid.error(cause + without(grid.title))
        else:
            choices.leave(unused_sheet(grid, trait_of_sheet(grid, book)))
    if not found:
        return None
    grid, costs = the_only(found)
    return replace(costs, advice=without(grid.title))


def _would_be_matrix(grid: Grid, size: int) -> bool:
    """By its shape alone, since its formulas hide what it holds."""
    return len(grid.rows) >= size and max(len(row) for _, row in grid.rows) >= size > 3


def _is_meant(grid: Grid, costs: Costs, size: int) -> bool:
    """A small block of numbers may be square by chance."""
    has_names = len(costs.values) > 1 and not all(map(is_cost, costs.labels or ()))
    return len(costs.values) >= size or has_names or bool(_MATRIX.search(stem_of(grid.title)))


def trait_of_sheet(grid: Grid, book: Book) -> Trait | None:
    """That of its gravest column. Only hours and unequal vehicles are sure to matter."""
    title, found = stem_of(grid.title), list[Trait]()
    is_fleet = names_fleet(grid.title)
    found += [Trait("a limit on the fleet")] if is_fleet else []
    tops = (at for at, (_, row) in enumerate(grid.rows[:3]) if sum(map(bool, row)) > 1)
    top = next(tops, 0)
    for at, heading in enumerate(map(text_of, grid.rows[top][1][:200])):
        cells = [row[at] for _, row in grid.rows[top + 1 :] if at < len(row)]
        if trait := (fleet_sheets.fleet_trait if is_fleet else trait_of)(heading, cells):
            is_grave = trait == WINDOWS or bool(is_fleet and trait.is_grave)
            advice = trait.advice if trait == WINDOWS else ""
            found.append(Trait(f"{trait.name}, under {excerpt(heading)}", is_grave, advice))
    rows = [list(filter(None, map(text_of, row))) for _, row in grid.rows[:50]]
    are_pairs = all(len(texts) == 2 and not is_quantity(texts[0]) for texts in rows)
    are_settings = is_fleet or SETTINGS.search(title) or are_pairs
    for texts in rows:
        if (are_settings and any(map(is_quantity, texts))) or states_limit(" ".join(texts)):
            found.append(Trait(f"a limit, in {excerpt(' '.join(texts))}"))
    is_called = re.search("order|stop|deliver|customer", title) and len(grid.rows) > 2
    words = {text for texts in rows for text in texts if not is_numeral(text)}
    if is_called or any(words.intersection(texts_of(c)) for c in book.places.columns[:3]):
        found.append(Trait("more about the stops"))
    found += [UNCOMPUTED] if grid.layout.has_formulas else []
    return max(found, key=lambda trait: trait.is_grave, default=None)
