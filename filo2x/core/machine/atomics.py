"""Atomic access to the counters that threads share."""

from typing import Any

from filo2x.core.machine.jit import intrinsic
from filo2x.core.machine.structs import WORD, Buffer, element_address


def _pointer(context: Any, builder: Any, signature: Any, args: Any) -> Any:
    address = element_address(context, builder, signature.args[0], args[0], args[1])
    return builder.bitcast(address, WORD.as_pointer())


def _load(context: Any, builder: Any, signature: Any, args: Any) -> Any:
    return builder.load_atomic(_pointer(context, builder, signature, args), "acquire", 8)


def _store(context: Any, builder: Any, signature: Any, args: Any) -> Any:
    builder.store_atomic(args[2], _pointer(context, builder, signature, args), "release", 8)
    return context.get_dummy_value()


def _draw(context: Any, builder: Any, signature: Any, args: Any) -> Any:
    pointer = _pointer(context, builder, signature, args)
    return builder.atomic_rmw("add", pointer, WORD(1), "acq_rel")


@intrinsic(_load)
def acquire(counters: Buffer[int], index: int) -> int:
    """Read a counter, and see all that its writer did before releasing it."""
    raise NotImplementedError


@intrinsic(_store)
def release(counters: Buffer[int], index: int, value: int) -> None:
    """Write a counter, after all earlier writes."""
    raise NotImplementedError


@intrinsic(_draw)
def draw(counters: Buffer[int], index: int) -> int:
    """Add one to a counter and return its old value, which no other thread gets."""
    raise NotImplementedError
