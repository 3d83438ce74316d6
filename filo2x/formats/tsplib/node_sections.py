"""The sections of a TSPLIB file that have a row for each node: an id, numbers, perhaps a name."""

import contextlib
import io
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from filo2x.errors import InputError, excerpt, label
from filo2x.formats.spreadsheets.numerals import is_numeral, read_numbers
from filo2x.formats.tsplib.blocks import Block
from filo2x.model.arrays import Floats, are_whole


@dataclass(frozen=True)
class Nodes:
    block: Block
    ids: Sequence[int | str]
    values: Floats
    names: Sequence[str] | None = None
    rows: Sequence[int] | None = None
    """Each node's row in the block, if they have been put in another order."""

    def error(self, cause: str, node: int) -> InputError:
        return self.block.error(cause, node if self.rows is None else self.rows[node])

    def require_size(self, size: int, source: str) -> None:
        count = len(self.ids)
        if count != size:
            cause = f"{self.block.keyword} has {count} rows, but {source} is {size}"
            cause += ": is the file cut short?" * (count < size)
            raise self.block.error(cause, min(count - 1, size) if count else None)

    def in_order_of(self, ids: Sequence[int | str], source: str) -> "Nodes":
        """Match the rows to as many distinct ids."""
        if self.ids == ids:
            return self
        row_of = {node: row for row, node in enumerate(self.ids)}
        if strangers := row_of.keys() - set(ids):
            row = min(row_of[node] for node in strangers)
            raise self.block.error(f"node {label(self.ids[row])} is not in {source}", row)
        rows = [row_of[node] for node in ids]
        names = self.names and [self.names[row] for row in rows]
        return Nodes(self.block, ids, self.values[rows], names, rows)


def node_id(word: str) -> int | str:
    """7, 07 and 7.0 are one node."""
    if word.isascii() and word.isdecimal() and len(word) < 100:
        return int(word)
    with contextlib.suppress(ValueError):
        if is_numeral(word) and (number := float(word)).is_integer() and abs(number) < 2**53:
            return int(number)
    return word


def read_nodes(block: Block, columns: tuple[str, ...]) -> Nodes:
    nodes = _plain(block, len(columns)) or _row_by_row(block, columns)
    if not isinstance(nodes.ids, range) and len(set(nodes.ids)) < len(nodes.ids):
        first: dict[int | str, int] = {}
        for row, node in enumerate(nodes.ids):
            if first.setdefault(node, row) != row:
                raise block.error(f"node {label(node)} is repeated", row)
    return nodes


def _plain(block: Block, width: int) -> Nodes | None:
    """numpy reads the usual section, of numbers alone, many times faster than we could."""
    if not block.body or block.body.isspace() or width == 0:
        return None
    try:
        table = np.loadtxt(io.StringIO(block.body), comments=None, ndmin=2)
    except ValueError:
        return None
    ids = table[:, 0]
    if table.shape[1] != width + 1 or not (np.abs(ids) < 2**53).all():
        return None
    counted = range(int(ids[0]), int(ids[0]) + len(ids))
    if (ids == np.arange(counted.start, counted.stop)).all():
        return Nodes(block, counted, table[:, 1:])
    return Nodes(block, ids.astype(np.int64).tolist(), table[:, 1:]) if are_whole(ids) else None


def _row_by_row(block: Block, columns: tuple[str, ...]) -> Nodes:
    """A name may stand before or after the numbers, the same in every row."""
    width, name_is_first = len(columns), None
    ids, names, cells = [], [], []
    for row, (_, (first, *words)) in enumerate(block.rows()):
        if len(words) < width:
            raise _wrong_width(block, columns, row)
        if name_is_first is None and len(words) > width:
            name_is_first = not all(map(is_numeral, words[:width]))
        cut = len(words) - width if name_is_first else width
        name, numbers = (words[:cut], words[cut:]) if name_is_first else (words[cut:], words[:cut])
        ids.append(node_id(first))
        names.append(" ".join(name).strip('"'))
        cells += numbers
    numeric = [row for row, name in enumerate(names) if name and all(map(is_numeral, name.split()))]
    if width and 2 * len(numeric) > sum(map(bool, names)):  # a further column, and not of names
        raise _wrong_width(block, columns, numeric[0])
    texts = {noun: cells[at::width] for at, noun in enumerate(columns)}
    values = read_numbers(texts, block.error, ";" * (";" in block.body)).values()
    table = np.column_stack(list(values)) if width else np.zeros((len(ids), 0))
    return Nodes(block, ids, table, names if any(names) else None)


def _wrong_width(block: Block, columns: tuple[str, ...], row: int) -> InputError:
    words = list(block.rows())[row][1]
    cause = f"a row of {block.keyword} needs {len(columns) + 1} numbers"
    cause += f" (node id, {', '.join(columns)}), but this one is {excerpt(' '.join(words))}"
    if columns == ("demand",) and len(words) > 2:
        cause += ": several kinds of load are not supported"
    return block.error(cause, row)
