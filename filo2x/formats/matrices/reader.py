"""``--matrix``: costs from a text file, a workbook, JSON, or Python's own objects."""

import itertools
import os
import re
from collections import Counter
from collections.abc import Iterable, Mapping
from dataclasses import replace
from typing import Any

from filo2x.errors import InputError, excerpt
from filo2x.formats.json_text import is_json, parsed
from filo2x.formats.matrices.cost_matrix import Costs, filled_rows, filled_width
from filo2x.formats.matrices.grids import costs_in, the_only
from filo2x.formats.matrices.services import costs_from_json, costs_of_object
from filo2x.formats.matrices.text_rows import TextRows
from filo2x.formats.spreadsheets.column_choices import Choices, same
from filo2x.formats.spreadsheets.dataframes import sheet_from_columns
from filo2x.formats.spreadsheets.sheets import Grid, Row, text_of
from filo2x.formats.spreadsheets.xlsx import grids_from_workbook
from filo2x.formats.unused import Unused
from filo2x.system.files import ZIP, FilePath, read_bytes
from filo2x.system.memory import require_memory, require_room_for_matrix
from filo2x.system.text import decoded, with_encoding


def read_costs(source: Any, size: int, choices: Choices, encoding: str | None) -> Costs:
    wanted = choices.named.get("cost")
    require_room_for_matrix(size)
    if not isinstance(source, str | os.PathLike):
        return _from_object(source, size, choices)
    content = read_bytes(source, bytes_per_byte=1)
    if content.startswith(ZIP):
        return _from_workbook(grids_from_workbook(content, source), source, size, choices)
    content, encoding = with_encoding(content, source, encoding)
    head = content[:2000].decode(encoding, "ignore").lstrip("\ufeff")
    if is_json(head) or re.search(r'(?m)^\s*(\{\s*"[^"]*"\s*:|\[\s*\[)', head):
        require_memory(7 * len(content), f"{source}: reading it", ": as CSV, it would take less")
        return costs_from_json(parsed(decoded(content, encoding, source), source), source, choices)
    rows = TextRows(content, encoding, source)
    if (costs := costs_in(rows.grid, size, wanted, rows)) is None:
        raise _no_matrix(rows, size, source)
    if wanted and not same(wanted, costs.name):
        raise InputError(f"--columns cost={excerpt(wanted)} names nothing in it", source)
    return costs


def _no_matrix(rows: Iterable[Row], size: int, path: FilePath) -> InputError:
    """What stands in the way, as far as the shape shows it."""
    head = list(itertools.islice(filled_rows(rows), 2 * size + 20))
    widths = Counter(filled_width(row) for _, row in head).most_common(1) or [(0, 0)]
    (usual, count), top = widths[0], [text_of(cell) for _, row in head[:1] for cell in row]
    if usual == 1 and any(mark in "".join(top) for mark in ",;\t"):
        cause = "quotation marks make one cell of a whole row, or of all the rows: delete them"
    elif odd := [(n, row) for n, row in head[1:] if count > 2 and filled_width(row) > usual]:
        cause = f"this row has {filled_width(odd[0][1])} cells, where the others have {usual}"
        return InputError(cause, path, odd[0][0])
    elif 3 <= usual <= 5 and len(head) > usual + 2:
        cause = "if it has a row for each pair of places, it needs a header as from,to,distance"
    elif len(head) == usual >= size:
        cause = (
            "it needs numbers, and any labels must be the same in its first row and first column"
        )
    else:
        cause = f"it has {len(head):,} rows of {usual:,} cells, where {size:,} places need a square"
        cause += f" of {size:,}, and any labels: is a row or a column lacking?"
    return InputError(f"it is no matrix: {cause}", path)


def _from_workbook(grids: list[Grid], path: FilePath, size: int, choices: Choices) -> Costs:
    wanted = choices.named.get("cost", "")
    kept = [grid for grid in grids if not choices.ignores(grid.title)]
    kept = [grid for grid in kept if same(wanted, grid.title)] or kept
    for grid in kept:
        grid.require_values()
    found = [(grid, costs) for grid in kept if (costs := costs_in(grid, size, wanted))]
    if not found:
        raise _no_matrix(
            max(kept, key=lambda grid: len(grid.rows)).rows if kept else (), size, path
        )
    grid, costs = the_only(found)
    rest = [Unused(g.source, g.title, None, path) for g in grids if g is not grid]
    return replace(costs, unused=costs.unused + rest)


def _from_object(source: Any, size: int, choices: Choices) -> Costs:
    if isinstance(source, Mapping) or (isinstance(source, list) and source):
        return costs_from_json(source, None, choices)
    if hasattr(source, "columns") and len(source) != len(source.columns):  # labels in a column
        sheet = sheet_from_columns(source)
        rows = enumerate([sheet.header, *zip(*sheet.columns, strict=True)])
        if costs := costs_in(Grid(list(rows), "the matrix"), size, choices.named.get("cost")):
            return costs
    return costs_of_object(source)
