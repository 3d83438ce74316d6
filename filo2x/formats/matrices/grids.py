"""A matrix of costs as people keep it: a grid, with or without labels."""

from filo2x.errors import excerpt
from filo2x.formats.matrices.cost_matrix import (
    Costs,
    are_costs,
    cost_numbers,
    filled_width,
    is_cost,
    label_key,
)
from filo2x.formats.matrices.pairs import costs_of_pairs
from filo2x.formats.spreadsheets.column_choices import same
from filo2x.formats.spreadsheets.heading_words import unit_of
from filo2x.formats.spreadsheets.sheets import Grid, Row, text_of

_TITLE_ROWS = 10


def costs_in(grid: Grid, size: int, wanted: str | None = None) -> Costs | None:
    """None if it has the shape of no matrix. ``size`` is how many places it should have."""
    rows = [(line, row) for line, row in grid.rows if any(map(text_of, row))]
    margin = min((next(at for at, c in enumerate(row) if text_of(c)) for _, row in rows), default=0)
    if margin and not grid.separator and len(rows) != size:
        rows = [(line, row[margin:]) for line, row in rows]
    for start in range(min(len(rows) - 1, _TITLE_ROWS)):
        title = " ".join(text_of(cell) for _, row in rows[:start] for cell in row)
        found = costs_of_pairs(grid, rows[start:], wanted) or _square(
            grid, rows[start:], size, title
        )
        if found := found or _within(grid, rows[start:], title):
            return found
        if sum(bool(text_of(cell)) for cell in rows[start][1]) > 2:
            break
    return None


def _square(grid: Grid, rows: list[Row], size: int, title: str) -> Costs | None:
    width, top = max(filled_width(row) for _, row in rows), list(map(text_of, rows[0][1]))
    has_words = not all(map(is_cost, top[1:]))
    has_stub = not all(is_cost(row[0]) for _, row in rows[1:])
    across: list[str] | None = None
    down: list[str] | None = None
    if len(rows) == width + 1 and all(top[:width]) and len(top) >= width and not has_stub:
        across, rows = top[:width], rows[1:]
    elif len(rows) + 1 == width and (has_stub or len(rows) == size) and not has_words:
        down, rows = [text_of(row[0]) for _, row in rows], [(n, row[1:]) for n, row in rows]
    elif len(rows) != width or width < 2:
        return None
    elif has_words or has_stub or not is_cost(top[0]) or _has_numbered_places(rows, top, size):
        lacks_corner = filled_width(top) == width - 1 and bool(top[0])  # as R writes it
        across, title = top[not lacks_corner :][: width - 1], f"{title} {top[0]}"
        down = [text_of(row[0]) for _, row in rows[1:]]
        rows = [(line, row[1:]) for line, row in rows[1:]]
    labels = down or across
    cells = [cell for _, row in rows[:20] for cell in row[:20]]
    if (labels and not all(labels)) or not are_costs(cells):
        return None
    if down and across and set(map(label_key, down)).isdisjoint(map(label_key, across)):
        return None  # some other table, which is square by chance
    count = len(rows)
    if [len(row) for _, row in rows] == list(range(count, 0, -1)):  # an upper half, flush left
        rows = [(line, [""] * at + list(row)) for at, (line, row) in enumerate(rows)]
    values = cost_numbers(rows, count, grid)
    lengths = [len(row) for _, row in rows]
    if grid.separator and min(lengths[:-1], default=0) >= count > lengths[-1] + 1:
        raise grid.error("the last row of the matrix is short: is the file cut short?", rows[-1][0])
    unit = unit_of(title) or unit_of(grid.title)
    costs = Costs(values, labels, grid.source, grid.path, [line for line, _ in rows], unit)
    if down and across and down != across:
        values[:] = values[:, _columns_for(down, across, costs)]
    return costs


def _within(grid: Grid, rows: list[Row], title: str) -> Costs | None:
    """A labelled matrix with further columns, such as the places' names, or a row of totals."""
    (line, top), *rows = rows
    column_of = {
        label_key(text_of(cell)): at for at, cell in enumerate(top) if at and text_of(cell)
    }
    kept = [(n, row) for n, row in rows if label_key(text_of(row[0])) in column_of]
    if len(kept) < max(len(rows) - 1, 2) or all(is_cost(row[0]) for _, row in [(line, top), *kept]):
        return None
    columns = [0, *(column_of[label_key(text_of(row[0]))] for _, row in kept)]
    block: list[Row] = [
        (n, [row[at] if at < len(row) else "" for at in columns]) for n, row in [(line, top), *kept]
    ]
    if (costs := _square(grid, block, -1, title)) is not None:
        rest = [excerpt(text_of(top[at])) for at in column_of.values() if at not in columns]
        costs.unused.extend(f"{heading} in {grid.source}" for heading in rest)
    return costs


def _has_numbered_places(rows: list[Row], top: list[str], size: int) -> bool:
    """Labels that are numbers look like costs, so the corner and the size must tell."""
    is_larger = top[0] == "0" and len(rows) == size + 1 and len(set(top[1:])) == size
    return is_larger or (not top[0] and len(rows) != size)


def _columns_for(down: list[str], across: list[str], costs: Costs) -> list[int]:
    column_of = {label_key(text): at for at, text in enumerate(across)}
    if all(map(same, down, across)) and len(down) == len(across):
        return list(range(len(down)))
    for row, text in enumerate(down):
        if label_key(text) not in column_of:
            raise costs.error(f"the row {excerpt(text)} has no column of that name", row)
    columns = [column_of[label_key(text)] for text in down]
    if len(set(columns)) < len(columns):
        raise costs.error("a label is repeated")
    return columns
