"""Single instructions and hints that Python has no words for."""

from filo2x.core.machine.jit import intrinsic
from filo2x.core.machine.structs import I32, Buffer


@intrinsic("scalars.lowest_bit")
def lowest_bit(bits: int) -> int:
    """The position of the lowest set bit. There must be one."""
    raise NotImplementedError


@intrinsic("scalars.choose")
def choose(condition: bool, if_true: int, if_false: int) -> int:
    """A conditional without a branch, for conditions that the CPU cannot predict."""
    raise NotImplementedError


@intrinsic("scalars.unlikely")
def unlikely(condition: bool) -> bool:
    """The condition, with a hint to keep what it guards out of the inner loops."""
    raise NotImplementedError


@intrinsic("scalars.prefetch")
def prefetch(words: Buffer[I32], start: int) -> None:
    """Ask for a typical change's worth of words at once, if another core's cache has them."""
    raise NotImplementedError
