"""A matrix of costs as people keep it: a grid, with or without labels."""

import itertools
import re
from collections.abc import Iterable
from dataclasses import replace

from filo2x.errors import InputError, excerpt
from filo2x.formats.matrices.cost_matrix import (
    TITLE_ROWS,
    CellReader,
    Costs,
    are_costs,
    filled_rows,
    filled_width,
    is_cost,
    label_key,
    picked,
)
from filo2x.formats.matrices.pairs import costs_of_pairs
from filo2x.formats.spreadsheets.column_choices import same
from filo2x.formats.spreadsheets.heading_words import unit_of
from filo2x.formats.spreadsheets.sheets import Grid, Row, text_of
from filo2x.formats.unused import Trait, Unused, option
from filo2x.model.releases import is_old_reading

_FIRST_WORD = re.compile(r"^[^\W\d_]+[ _.:-]*")
_MOST_LABEL_COLUMNS = 4


def costs_in(
    grid: Grid, size: int, wanted: str | None = None, rows: Iterable[Row] | None = None
) -> Costs | None:
    """None if it has the shape of no matrix. ``size`` is how many places it should have."""
    if costs := costs_of_pairs(grid, grid.rows if rows is None else rows, wanted):
        return costs
    rows = list(filled_rows(grid.rows if rows is None else rows))
    blocks = [] if is_old_reading() or not rows else _blocks(rows)
    large = [block for block in blocks if len(blocks) > 1 and len(block) >= size]
    if len(large) < 2 and (costs := _block(grid, rows, size)):
        return costs
    found = [c for block in large if (c := _block(grid, block, size)) and len(c.values) >= size]
    if len(found) > 1:
        return _chosen(found, wanted or "", grid)
    if len(large) > 1 and (costs := _block(grid, rows, size)):
        return costs
    if not found:
        return None
    rest = Unused(f"the cells around {grid.source}", "", Trait("other costs"), grid.path)
    return replace(found[0], unused=[*found[0].unused, rest])


def the_only(found: list[tuple[Grid, Costs]]) -> tuple[Grid, Costs]:
    """Of the sheets that hold a matrix."""
    (grid, costs), *others = found
    if others:
        cause = f"{grid.source} and {others[0][0].source} each hold a matrix: choose, as with"
        raise InputError(f"{cause} --columns {option('cost', grid.title)}", grid.path)
    return grid, costs


def _blocks(rows: list[Row]) -> list[list[Row]]:
    """Side by side or stacked. Each starts after a gap, or where the labels start again."""
    top_line, cells = next(((line, row) for line, row in rows if _count(row) > 2), rows[0])
    top = list(map(text_of, cells))
    first, head = next((at for at, text in enumerate(top[1:], 1) if text), 0), rows[:TITLE_ROWS]
    used = {at for _, row in head for at, cell in enumerate(row) if text_of(cell)}
    cuts = [at for at in range(first + 2, len(top) - 2) if at in used and at - 1 not in used]
    cuts = cuts or [at for at in range(3, len(top) - 2) if top[at + 1 : at + 4] == top[1:4]]
    if 0 < len(cuts) < _MOST_LABEL_COLUMNS:
        spans = itertools.pairwise([0, *cuts, None])
        return [list(filled_rows((n, row[a:b]) for n, row in rows)) for a, b in spans]
    blocks = [rows[:1]]
    for (before, above), (line, row) in itertools.pairwise(rows):
        is_new = line > before + 1 or (line > top_line and [*map(text_of, row[1:4])] == top[1:4])
        if is_new and sum(_count(cells) > 1 for _, cells in blocks[-1][-4:]) > 1:
            has_title = line == before + 1 and _is_note(above, top)
            blocks.append([blocks[-1].pop()] if has_title else [])
        blocks[-1].append((line, row))
    return blocks


def _count(row: Iterable[object]) -> int:
    """Of its filled cells, up to three."""
    return len(list(itertools.islice(filter(None, map(text_of, row)), 3)))


def _is_note(row: Iterable[object], top: list[str]) -> bool:
    text = next(filter(None, map(text_of, row)))
    return _count(row) == 1 and not is_cost(text) and text not in top


def _chosen(found: list[Costs], wanted: str, grid: Grid) -> Costs:
    names = [costs.name for costs in found]
    if not all(names) or len(set(names)) < len(names):
        names = [str(number) for number in range(1, len(found) + 1)]
    for name, costs in zip(names, found, strict=True):
        if same(wanted, name):
            others = [
                Unused(f"the matrix {excerpt(n)}", n, is_set_aside=True) for n in names if n != name
            ]
            source = f"the part {excerpt(name)} of {costs.source}"
            return replace(costs, source=source, name=name, unused=costs.unused + others)
    cause = f"there are several matrices, {' and '.join(map(excerpt, names))}"
    raise grid.error(f"{cause}: choose, as with --columns {option('cost', names[0])}")


def _block(grid: Grid, rows: list[Row], size: int) -> Costs | None:
    """One matrix, which may have a title, an empty margin to its left, and notes below."""
    for start in range(min(len(rows) - 1, TITLE_ROWS)):
        title = " ".join(text_of(cell) for _, row in rows[:start] for cell in row)
        for body in _with_and_without_margins(rows[start:]):
            if costs := _square(grid, body, size, title) or _within(grid, body, title):
                return _leaving(costs, rows[start + len(body) :], grid)
        (line, row), (below, next_row) = rows[start : start + 2]
        is_title = below > line + 1 and not any(map(is_cost, filter(text_of, row)))
        is_title |= not are_costs(list(next_row[-20:]))
        if _count(row) > 2 and (is_old_reading() or not is_title):
            break
    return None


def _with_and_without_margins(rows: list[Row]) -> list[list[Row]]:
    """An empty margin may be a part of the matrix, and a note seldom is."""
    top, end = list(map(text_of, rows[0][1])), len(rows)
    while end > 2 and _is_note(rows[end - 1][1], top) and not is_old_reading():
        end -= 1
    margin = min(next(at for at, c in enumerate(row) if text_of(c)) for _, row in rows[:end])
    bare = [(line, row[margin:]) for line, row in rows[:end]]
    if end < len(rows):
        return [bare, rows]
    return [rows, bare] if margin else [rows]


def _leaving(costs: Costs, rows: list[Row], grid: Grid) -> Costs:
    texts = (next(filter(None, map(text_of, row))) for _, row in rows)
    notes = [Unused(f"the row {excerpt(t)} of {grid.source}", t, None, grid.path) for t in texts]
    return replace(costs, unused=costs.unused + notes)


def _square(grid: Grid, rows: list[Row], size: int, title: str) -> Costs | None:
    width, top = max(filled_width(row) for _, row in rows), list(map(text_of, rows[0][1]))
    has_words = not all(map(is_cost, top[1:]))
    has_stub = not all(is_cost(row[0]) for _, row in rows[1:])
    across: list[str] | None = None
    down: list[str] | None = None
    corner = ""
    if len(rows) == width + 1 and all(top[:width]) and len(top) >= width and not has_stub:
        across, rows = top[:width], rows[1:]
    elif len(rows) + 1 == width and (has_stub or len(rows) == size) and not has_words:
        down, rows = [text_of(row[0]) for _, row in rows], [(n, row[1:]) for n, row in rows]
    elif len(rows) != width or width < 2:
        return None
    elif has_words or has_stub or not is_cost(top[0]) or _has_numbered_places(rows, top, size):
        lacks_corner = filled_width(top) == width - 1 and bool(top[0])  # as R writes it
        across, corner = top[not lacks_corner :][: width - 1], top[0]
        down = [text_of(row[0]) for _, row in rows[1:]]
        rows = [(line, row[1:]) for line, row in rows[1:]]
    if not all(down or across or ()) or not are_costs([c for _, r in rows[:20] for c in r[:20]]):
        return None
    if down and across and set(map(label_key, down)).isdisjoint(map(label_key, across)):
        sides = itertools.product(_spellings(down), _spellings(across))
        down, across = next(((d, a) for d, a in sides if sorted(d) == sorted(a)), (None, None))
        if down is None:
            return None  # some other table, which is square by chance
    count, lengths = len(rows), [len(row) for _, row in rows]
    if lengths == list(range(count, 0, -1)):  # an upper half, flush left
        rows = [(line, [""] * at + list(row)) for at, (line, row) in enumerate(rows)]
    costs = _costs(grid, CellReader(grid, lambda: rows), down or across, rows, title, corner)
    if grid.separator and min(lengths[:-1], default=0) >= count > lengths[-1] + 1:
        raise grid.error("the last row of the matrix is short: is the file cut short?", rows[-1][0])
    short = [row for row, length in enumerate(lengths) if length < count - (row == count - 1)]
    if grid.separator and 0 < len(short) < (count - 1) / 2:
        cause = "this row has fewer cells than the others, so its last arcs count as missing"
        costs.warn(cause, short[0])
    if down and across and down != across:
        costs.values[:] = costs.values[:, _columns_for(down, across, costs)]
    return costs


def _costs(
    grid: Grid,
    cells: CellReader,
    labels: list[str] | None,
    rows: list[Row],
    title: str,
    corner: str,
) -> Costs:
    lines, name = [line for line, _ in rows], title.strip() or corner
    costs = Costs(cells.matrix(), labels, grid.source, grid.path, lines, name=name)
    return cells.with_unit(costs, unit_of(f"{title} {corner}"), "its title")


def _spellings(labels: list[str]) -> list[list[str]]:
    """The two sides may differ by a word that they start with, as from_A and to_A, or r1 and c1."""
    rests = [_FIRST_WORD.sub("", text) for text in labels]
    words = {text.removesuffix(rest) for text, rest in zip(labels, rests, strict=True)}
    return [labels, rests] if len(words) == 1 and not is_old_reading() else [labels]


def _within(grid: Grid, rows: list[Row], title: str) -> Costs | None:
    """A labelled matrix with further columns, such as the places' names, or a row of totals."""
    top, rows = list(map(text_of, rows[0][1])), rows[1:]

    def labelled_by(stub: int) -> tuple[tuple[int, bool], int, dict[str, int], list[str]]:
        column_of = {label_key(text): at for at, text in enumerate(top) if at != stub and text}
        texts = [text_of(row[stub]) if stub < len(row) else "" for _, row in rows]
        # pandas' row numbers may fit some labels too, but have no heading.
        fit = len(column_of.keys() & set(map(label_key, texts))), bool(top[stub])
        return fit, stub, column_of, texts

    stubs = range(1 if is_old_reading() else min(len(top), _MOST_LABEL_COLUMNS))
    _, stub, column_of, texts = max(map(labelled_by, stubs), key=lambda found: found[0])
    kept = [at for at, text in enumerate(texts) if label_key(text) in column_of]
    if len(kept) < max(len(rows) - 1, 2):
        return None
    labels, body = [texts[at] for at in kept], [rows[at] for at in kept]
    columns = [column_of[label_key(text)] for text in labels]
    if all(map(is_cost, top + labels)) or not are_costs(picked(body[0][1], columns)[:400]):
        return None
    cells = CellReader(grid, lambda: ((line, picked(row, columns)) for line, row in body))
    costs = _costs(grid, cells, labels, body, title, top[stub])
    widths, keys = [filled_width(row) for _, row in body], set(map(label_key, labels))
    for line, row in body if min(widths) <= filled_width(top) else ():
        cells.require_no_more(row, filled_width(top), line)
    for at in sorted(set(range(max(widths))) - {stub, *columns}):
        heading = top[at] if at < len(top) else ""
        column = [text_of(row[at]) if at < len(row) else "" for _, row in body]
        if label_key(heading) in keys and not is_old_reading():
            cause = f"the label {excerpt(heading)} is repeated: put each matrix on its own sheet"
            raise costs.error(f"{cause}, or leave an empty column between them")
        if len(set(column)) == len(column) and not are_costs(column):
            costs.other_labels[heading] = column
        if any(column):
            what = f"the column {excerpt(heading) if heading else at + 1} of {grid.source}"
            costs.unused.append(Unused(what, heading, None, grid.path))
    spare = [rows[at] for at in sorted(set(range(len(rows))) - set(kept))]
    return _leaving(costs, spare, grid)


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
