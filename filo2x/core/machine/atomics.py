"""Atomic access to the counters that threads share."""

from filo2x.core.machine.jit import intrinsic
from filo2x.core.machine.structs import Buffer


@intrinsic("atomics.acquire")
def acquire(counters: Buffer[int], index: int) -> int:
    """Read a counter, and see all that its writer did before releasing it."""
    raise NotImplementedError


@intrinsic("atomics.release")
def release(counters: Buffer[int], index: int, value: int) -> None:
    """Write a counter, after all earlier writes."""
    raise NotImplementedError


@intrinsic("atomics.draw")
def draw(counters: Buffer[int], index: int) -> int:
    """Add one to a counter and return its old value, which no other thread gets."""
    raise NotImplementedError
