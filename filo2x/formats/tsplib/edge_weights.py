"""``EDGE_WEIGHT_SECTION``: a stream of numbers, wrapped in any way, that fills a matrix."""

import contextlib
import itertools
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from filo2x.errors import InputError
from filo2x.formats.spreadsheets.numerals import read_numbers
from filo2x.formats.tsplib.blocks import Block
from filo2x.model.arrays import Floats, shown
from filo2x.system.memory import require_memory

_NO_ARC = {"null", "none", "-", "∞"}


@dataclass(frozen=True)
class Weights:
    block: Block
    matrix: Floats
    stated: NDArray[np.bool_] | None
    """The entries that the stream gives, row by row. None for all of them."""

    def error(self, cause: str, i: int, j: int) -> InputError:
        size = len(self.matrix)
        if self.stated is None:
            return _error_at(self.block, cause, i * size + j)
        place = i * size + j if self.stated[i, j] else j * size + i
        return _error_at(self.block, cause, int(self.stated.ravel()[:place].sum()))


def read_weights(block: Block, layout: str | None, size: int, is_last: bool) -> Weights:
    """The count of numbers tells whether a triangle has its diagonal, whatever it is called."""
    values = _stream(block)
    is_full = layout in (None, "FULL_MATRIX")
    bare = size * (size - 1) // 2
    named = size * size if is_full else bare + size * ("DIAG" in str(layout))
    # At the very end of a file, a missing diagonal cannot be told from a missing tail.
    if len(values) != named and (is_full or is_last or len(values) not in (bare, bare + size)):
        cause = f"{block.keyword} has {len(values):,} numbers, but {layout or 'a full matrix'}"
        cause += f" needs {named:,} for DIMENSION {size}"
        if layout is None:
            raise block.error(f"{cause}, and no EDGE_WEIGHT_FORMAT names another layout")
        raise block.error(cause + ": is the file cut short?" * (len(values) < named))
    require_memory(36 * size * size, f"{block.path}: a matrix of {size:,} nodes")
    if is_full:
        return _without_nan(Weights(block, values.reshape(size, size), None))
    stated = np.tri(size, k=-1 if len(values) == bare else 0, dtype=np.bool_)
    # One triangle by columns is the other one by rows.
    if ("LOWER" in str(layout)) != ("ROW" in str(layout)):
        stated = stated.T
    matrix = np.zeros((size, size))
    matrix[stated] = matrix.T[stated] = values
    weights = Weights(block, matrix, stated)
    _check_diagonal(weights, str(layout))
    return _without_nan(weights)


def _without_nan(weights: Weights) -> Weights:
    """In a file, it is more likely a computation gone wrong than a missing arc."""
    faulty = np.isnan(weights.matrix)
    np.fill_diagonal(faulty, False)
    if faulty.any():
        cause = "the distance nan is not a finite number: for a missing arc, write inf"
        raise weights.error(cause, *divmod(int(faulty.argmax()), len(faulty)))
    return weights


def _check_diagonal(weights: Weights, layout: str) -> None:
    """It holds zeros or a huge placeholder. Ordinary distances there betray a wrong layout."""
    diagonal = weights.matrix.diagonal()
    if (diagonal != diagonal[0]).any():
        odd = np.flatnonzero((diagonal > 0) & (diagonal < weights.matrix.max())).tolist()
        if odd:
            cause = f"read as {layout}, a node's distance to itself is {shown(diagonal[odd[0]])}"
            raise weights.error(f"{cause}: is EDGE_WEIGHT_FORMAT right?", odd[0], odd[0])


def _stream(block: Block) -> Floats:
    def words() -> "itertools.chain[str]":
        return itertools.chain.from_iterable(row for _, row in block.rows())

    if "_" not in block.body:
        with contextlib.suppress(ValueError):
            return np.fromiter(map(float, words()), np.float64)
    return read_numbers(
        {"distance": ["inf" if word.lower() in _NO_ARC else word for word in words()]},
        lambda cause, at: _error_at(block, cause, at),
        ";" * (";" in block.body),
    )["distance"]


def _error_at(block: Block, cause: str, index: int) -> InputError:
    for line, words in block.rows():
        if (index := index - len(words)) < 0:
            return InputError(cause, block.path, line)
    return block.error(cause)
