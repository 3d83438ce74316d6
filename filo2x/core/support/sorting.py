"""Sorting in place by a key and two tie-breaks, where the reference calls ``sorted`` on tuples."""

from filo2x.core.machine.jit import inline, kernel
from filo2x.core.machine.structs import I32, Buffer, Struct


class Keyed(Struct):
    key: float
    """Exact for costs and demands, which stay below 2^53."""
    first: I32
    second: I32


@inline
def put(row: Keyed, key: float, first: int, second: int) -> None:
    row.key, row.first, row.second = key, first, second


@inline
def precedes(key: float, first: int, second: int, row: Keyed) -> bool:
    if key != row.key:
        return key < row.key
    return first < row.first or (first == row.first and second < row.second)


@kernel
def insertion_pass(rows: Buffer[Keyed], count: int, gap: int) -> None:
    """With a gap of 1, a full sort that is quick on rows nearly in order."""
    for start in range(gap, count):
        key, first, second = rows[start].key, rows[start].first, rows[start].second
        at = start
        while at >= gap and precedes(key, first, second, rows[at - gap]):
            rows[at] = rows[at - gap]
            at -= gap
        put(rows[at], key, first, second)


@kernel
def sort(rows: Buffer[Keyed], count: int) -> None:
    """Shell sort, which needs no memory."""
    gap = 1
    while gap * 6 < count:
        gap = 3 * gap + 1
    while gap > 0:
        insertion_pass(rows, count, gap)
        gap //= 3
