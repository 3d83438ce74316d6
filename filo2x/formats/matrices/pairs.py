"""A matrix of costs with a row for each pair of places."""

import math

import numpy as np

from filo2x.errors import excerpt
from filo2x.formats.matrices.cost_matrix import (
    Costs,
    are_costs,
    cost_numbers,
    filled_width,
    label_key,
)
from filo2x.formats.spreadsheets.column_choices import same
from filo2x.formats.spreadsheets.heading_words import unit_of, words_of
from filo2x.formats.spreadsheets.sheets import Grid, Row, text_of
from filo2x.formats.unused import option
from filo2x.system.memory import require_memory

_FROM = {"from", "origin", "source", "start", "input", "von", "de", "desde", "da", "van", "i"}
_TO = {"to", "destination", "dest", "target", "end", "nach", "vers", "a", "hasta", "naar", "j"}


def costs_of_pairs(grid: Grid, rows: list[Row], wanted: str | None) -> Costs | None:
    """Columns such as from, to and distance. A pair that has no row is a missing arc."""
    (line, top), rows = rows[0], rows[1:]
    header = list(map(text_of, top[: filled_width(top)]))
    starts, ends = (
        [at for at, heading in enumerate(header) if words & set(words_of(heading)[:1])]
        for words in (_FROM, _TO)
    )
    rest = [at for at in range(len(header)) if at not in starts + ends and header[at]]
    rows = [(n, [*row, *[""] * (len(header) - len(row))]) for n, row in rows]
    rest = [at for at in rest if are_costs([row[at] for _, row in rows[:20]])]
    is_grid = any(text_of(row[0]) in header for _, row in rows[:20])
    if not (starts and ends and rest) or is_grid:
        return None
    chosen = [at for at in rest if wanted and same(wanted, header[at])] or rest
    if len(chosen) > 1:
        both = " and ".join(excerpt(header[at]) for at in chosen[:2])
        advice = f"choose, as with --columns {option('cost', header[chosen[0]])}"
        raise grid.error(f"the columns {both} could each be the cost: {advice}", line)
    numbers = cost_numbers([(n, [row[chosen[0]]]) for n, row in rows], 1, grid)[:, 0]
    index: dict[str, int] = {}
    labels: dict[int, str] = {}

    def vertex(cell: object) -> int:
        found = index.setdefault(label_key(text_of(cell)), len(index))
        labels.setdefault(found, text_of(cell))
        return found

    arcs = [(vertex(row[starts[0]]), vertex(row[ends[0]])) for _, row in rows]
    require_memory(30 * len(index) ** 2, f"{grid.path}: a matrix of {len(index):,} places")
    values = np.full((len(index), len(index)), math.nan)
    for (n, _), arc, number in zip(rows, arcs, numbers.tolist(), strict=True):
        if not math.isnan(values[arc]) and values[arc] != number:
            raise grid.error("this pair has another cost in an earlier row", n)
        values[arc] = number
    source = f"the column {excerpt(header[chosen[0]])} of {grid.source}"
    unused = [
        f"the column {excerpt(header[at])} of {grid.source}" for at in rest if at != chosen[0]
    ]
    unit = unit_of(header[chosen[0]])
    named = list(labels.values())
    return Costs(values, named, source, grid.path, unit=unit, unused=unused, is_listed=True)
