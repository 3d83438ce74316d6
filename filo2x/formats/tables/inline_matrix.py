"""A matrix in the table of places itself: a column named after each row."""

import re
from dataclasses import dataclass, replace

from filo2x.errors import excerpt
from filo2x.formats.matrices.cost_matrix import CellReader, Costs, are_costs, label_key
from filo2x.formats.spreadsheets.column_choices import Choices
from filo2x.formats.spreadsheets.heading_words import unit_of
from filo2x.formats.spreadsheets.headings import roles_among
from filo2x.formats.spreadsheets.sheets import Grid, Sheet, texts_of
from filo2x.formats.tables.place_rows import NUMERIC, Places

_PREFIX = re.compile(
    r"(?i)(?:(?:distance|dist|time|duration|cost|km|min|to)[ _.:-]*)+|[dt][ _]?(?=\d)"
)


@dataclass(frozen=True)
class Beside:
    labels: int | None
    """The column that labels the matrix's rows. Without one, the headings count the rows."""
    column_of: dict[str, int]


def matrix_beside(sheet: Sheet, choices: Choices) -> Beside | None:
    column_of: dict[str, int] = {}
    for at, heading in enumerate(map(str.strip, sheet.header)):
        is_free = not choices.ignores(heading) and heading not in choices.named.values()
        if heading and is_free and are_costs(sheet.columns[at][:9]):
            if prefix := _PREFIX.match(heading):
                column_of.setdefault(label_key(heading[prefix.end() :]), at)
            column_of[label_key(heading)] = at
    column_of.pop("", None)
    size, candidates = len(sheet.places), []
    if not 1 < size < 20 * len(column_of):
        return None
    for at, column in enumerate(sheet.columns[:30]):
        keys = set(map(label_key, texts_of(column)))
        found = {key: column_of[key] for key in keys if column_of.get(key, at) != at}
        roles = roles_among([sheet.header[at]], choices)
        are_labels = roles & {"id", "name"} or (len(keys) == size and roles.isdisjoint(NUMERIC))
        is_own = not roles and sheet.header[at][:1].isdigit()
        # Two places called X and Y do not make a matrix of the coordinates.
        is_most = 2 * len(found) > len(keys) and len(found) > 1 and found.keys() - {"x", "y"}
        if are_labels and is_most and not is_own and at not in found.values():
            candidates.append((len(found), at < min(found.values()), at, found))
    if candidates:  # of two equally good, the nearer one is the matrix's own
        return Beside(*max(candidates, key=lambda candidate: candidate[:3])[2:])
    for start in (0, 1):
        if all(str(n) in column_of for n in range(start, start + size)):
            return Beside(None, {str(n): column_of[str(n + start)] for n in range(size)})
    return None


def names_a_place(heading: str, beside: Beside) -> bool:
    prefix = _PREFIX.match(heading := heading.strip())
    return label_key(heading[prefix.end() if prefix else 0 :]) in beside.column_of


def costs_beside(places: Places, beside: Beside) -> Costs:
    sheet, size = places.sheet, len(places.sheet.places)
    texts = texts_of(range(size) if beside.labels is None else sheet.columns[beside.labels])
    keys = list(map(label_key, texts))
    for row, key in enumerate(keys):
        if key not in beside.column_of:
            raise sheet.error(f"the matrix has no column for {excerpt(texts[row])}", row)
    columns = [sheet.columns[beside.column_of[key]] for key in keys]
    lines = () if sheet.header_line is None else sheet.places
    rows = list(zip(lines or [0] * size, zip(*columns, strict=True), strict=True))
    source = "the matrix beside the places"
    cells = CellReader(Grid(rows, source, sheet.path, "", sheet.separator), lambda: rows)
    values = cells.matrix()
    # A block with labels of its own may list the places in another order than the table.
    own = [list(map(label_key, texts_of(places.cells(role)))) for role in ("id", "name")]
    is_reordered = keys not in own and sorted(keys) in map(sorted, own)
    units = {places.units.get(at) for at in beside.column_of.values()}
    unit = units.pop() if len(units) == 1 else None
    if beside.labels is not None and beside.labels not in places.roles.values():
        unit = unit or unit_of(sheet.header[beside.labels])
    costs = Costs(values, texts if is_reordered else None, source, sheet.path, lines)
    costs = replace(costs, is_in_order=not is_reordered)
    return cells.with_unit(costs, unit, "its heading")
