"""Vector code in single precision, in generic LLVM types that compile for any CPU.

The functions here are filters. They may let through what an exact test then refuses, but never
hold back what it would take, so single precision changes no result.
"""

from filo2x.core.machine.jit import intrinsic
from filo2x.core.machine.structs import F32, I32, Buffer
from filo2x.core.machine.widths import LANES as LANES
from filo2x.core.machine.widths import NATIVE as NATIVE
from filo2x.core.machine.widths import REACH as REACH


@intrinsic("vectors.cheap_gaps")
def cheap_gaps(
    x: Buffer[F32],
    y: Buffer[F32],
    edge: Buffer[F32],
    at: int,
    px: float,
    py: float,
    half: float,
    bound: float,
) -> int:
    """Bit n is set if a point just before vertex ``at + n`` may add no more than ``bound``."""
    raise NotImplementedError


@intrinsic("vectors.cheap_entries")
def cheap_gaps_in_matrix(
    columns: Buffer[F32],
    edge: Buffer[F32],
    at: int,
    row: float,
    half: float,
    bound: float,
    matrix: Buffer[int],
    side: int,
) -> int:
    """``cheap_gaps``, for the vertex of a row."""
    raise NotImplementedError


@intrinsic("vectors.within")
def within(prices: Buffer[F32], sizes: Buffer[F32], at: int, most: float, least: float) -> int:
    """Bit n is set if entry ``at + n`` has at most this price and at least this size.

    Rounding to single precision keeps the order of two numbers, or makes them equal.
    """
    raise NotImplementedError


@intrinsic("vectors.with_bit")
def with_bit(masks: Buffer[I32], start: int, number: int) -> int:
    """Which of the 64 masks from ``start`` on have the bit of this number set."""
    raise NotImplementedError


@intrinsic("vectors.renew_window")
def renew_window(vertices: Buffer[I32], centre: int, kept: Buffer[I32], start: int) -> bool:
    """Copy the vertices around a centre into ``kept``, and say whether they differed."""
    raise NotImplementedError
