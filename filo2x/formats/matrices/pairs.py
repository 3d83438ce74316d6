"""A matrix of costs with a row for each pair of places. It is read in bands, to save memory."""

import functools
import itertools
import math
import operator
import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from filo2x.errors import excerpt
from filo2x.formats.matrices.cost_matrix import (
    BAND,
    TITLE_ROWS,
    CellReader,
    Costs,
    are_costs,
    filled_rows,
    filled_width,
    label_key,
    picked,
)
from filo2x.formats.spreadsheets.column_choices import same
from filo2x.formats.spreadsheets.heading_words import unit_of, words_of
from filo2x.formats.spreadsheets.sheets import Grid, Row, text_of
from filo2x.formats.unused import Unused, option
from filo2x.model.arrays import Floats
from filo2x.system.memory import require_room_for_matrix

_FROM = {"from", "origin", "source", "start", "input", "von", "de", "desde", "da", "van", "i"}
_TO = {"to", "destination", "dest", "target", "end", "nach", "vers", "a", "hasta", "naar", "j"}
_ROW_NUMBER = re.compile(r"(?i)unnamed: \d+(\.\d+)?|index|level_0|(f|object|row)?_?id|row|n[or]\.?")


def costs_of_pairs(grid: Grid, rows: Iterable[Row], wanted: str | None) -> Costs | None:
    """Columns such as from, to and distance. A pair that has no row is a missing arc."""
    head = list(itertools.islice(filled_rows(rows), TITLE_ROWS + 20))
    tops = (at for at, (_, row) in enumerate(head[:TITLE_ROWS]) if all(_ends_in(row)))
    if (top := next(tops, None)) is None:
        return None
    (line, cells), below = head[top], [row for _, row in head[top + 1 :][:20]]
    header, (starts, ends) = list(map(text_of, cells)), _ends_in(cells)
    if any(text_of(row[0]) in filter(None, header) for row in below):
        return None
    named = [at for at, heading in enumerate(header) if heading]
    rest = [at for at in named if at not in starts + ends]
    rest = [at for at in rest if are_costs([picked(row, [at])[0] for row in below])]
    measures = [at for at in rest if not _ROW_NUMBER.fullmatch(header[at])]
    if not (chosen := [at for at in rest if same(wanted or "", header[at])] or measures):
        return None
    heading, columns = header[chosen[0]], [starts[0], ends[0], chosen[0]]
    if len(chosen) > 1:
        cause = f"the columns {excerpt(heading)} and {excerpt(header[chosen[1]])} could each be"
        raise grid.error(
            f"{cause} the cost: choose, as with --columns {option('cost', heading)}", line
        )

    def pairs() -> Iterator[tuple[Any, ...]]:
        pick = operator.itemgetter(*columns)
        for number, row in itertools.dropwhile(lambda row: row[0] <= line, rows):
            if len(row) != len(header) or not row[columns[0]]:
                if grid.separator:
                    reader.require_no_more(row, len(header), number)
                if not filled_width(row):
                    continue
                row = picked(row, range(len(header)))
            yield number, *pick(row)

    reader = CellReader(grid, lambda: ((pair[0], pair[3:]) for pair in pairs()))
    values, labels = _gathered(pairs(), reader)
    what = {at: f"the column {excerpt(header[at])} of {grid.source}" for at in named}
    unused = [
        Unused(what[at], header[at], None, grid.path, is_set_aside=at in rest)
        for at in named
        if at not in columns
    ]
    costs = Costs(values, labels, what[chosen[0]], grid.path, unused=unused, name=heading)
    return reader.with_unit(replace(costs, is_listed=True), unit_of(heading), "its heading")


def _ends_in(row: Sequence[object]) -> list[list[int]]:
    """The columns that may be those of the arcs' starts, and those of their ends."""
    firsts = [set(words_of(text_of(cell))[:1]) for cell in row[:100]]
    return [[at for at, first in enumerate(firsts) if first & words] for words in (_FROM, _TO)]


def _gathered(pairs: Iterator[tuple[Any, ...]], reader: CellReader) -> tuple[Floats, list[str]]:
    known: dict[str, tuple[int, str]] = {}
    values = np.zeros((0, 0))

    @functools.lru_cache(None, typed=True)
    def vertex(cell: object) -> int:
        return known.setdefault(label_key(text_of(cell)), (len(known), text_of(cell)))[0]

    while band := list(itertools.islice(pairs, BAND // 4)):
        lines, starts, ends, cells = zip(*band, strict=True)
        numbers = reader.numbers(cells, lines)
        both = itertools.chain.from_iterable(zip(starts, ends, strict=True))
        arcs = tuple(np.fromiter(map(vertex, both), np.int64).reshape(-1, 2).T)
        if len(known) > len(values):
            require_room_for_matrix(len(known))
            values = np.pad(values, (0, len(known) - len(values)), constant_values=math.nan)
        before, values[arcs] = values[arcs], numbers
        if not np.isnan(before).all() or not np.array_equal(values[arcs], numbers, equal_nan=True):
            values[arcs] = before  # some pairs are repeated, so go through them in order
            for line, arc, number in zip(lines, zip(*arcs, strict=True), numbers, strict=True):
                if not math.isnan(values[arc]) and values[arc] != number:
                    raise reader.grid.error("this pair has another cost in an earlier row", line)
                values[arc] = number
    return values, [text for _, text in known.values()]
