"""Eight single-precision numbers as one value, on which kernels do arithmetic as on scalars.

That is one register under AVX2 and two under NEON. A float beside them stands for eight copies.
"""

import typing

from filo2x.core.machine.jit import intrinsic
from filo2x.core.machine.structs import F32, Buffer
from filo2x.core.machine.widths import WIDTH as WIDTH


class Lanes:
    if typing.TYPE_CHECKING:

        def __add__(self, other: "Lanes | float") -> "Lanes": ...
        def __sub__(self, other: "Lanes | float") -> "Lanes": ...
        def __mul__(self, other: "Lanes | float") -> "Lanes": ...


@intrinsic("lanes.load")
def load(numbers: Buffer[F32], start: int) -> Lanes:
    raise NotImplementedError


@intrinsic("lanes.store")
def store(numbers: Buffer[F32], start: int, lanes: Lanes) -> None:
    raise NotImplementedError


@intrinsic("lanes.spread")
def spread(value: float) -> Lanes:
    raise NotImplementedError


@intrinsic("lanes.single")
def single(number: int) -> float:
    """A whole number in single precision, in one step and not by way of a double."""
    raise NotImplementedError


@intrinsic("lanes.call", "sqrt")
def roots(lanes: Lanes) -> Lanes:
    raise NotImplementedError


@intrinsic("lanes.call", "floor")
def floors(lanes: Lanes) -> Lanes:
    raise NotImplementedError


@intrinsic("lanes.pick", "<")
def lesser(a: Lanes, b: Lanes) -> Lanes:
    raise NotImplementedError


@intrinsic("lanes.pick", ">")
def greater(a: Lanes, b: Lanes) -> Lanes:
    raise NotImplementedError


@intrinsic("lanes.below")
def lanes_below(lanes: Lanes, bound: float) -> int:
    """A bit for each lane that is less than the bound."""
    raise NotImplementedError


@intrinsic("lanes.least")
def least_lane(lanes: Lanes) -> float:
    raise NotImplementedError
