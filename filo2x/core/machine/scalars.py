"""Single instructions and hints that Python has no words for."""

from typing import Any

from llvmlite import ir
from numba.core import cgutils

from filo2x.core.machine.jit import intrinsic
from filo2x.core.machine.structs import BYTES, CACHE_LINE, I32, WORD, Buffer, element_address

_PREFETCHED_LINES = 10


def _emit_lowest_bit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
    return builder.cttz(args[0], ir.IntType(1)(1))


@intrinsic(_emit_lowest_bit)
def lowest_bit(bits: int) -> int:
    """The position of the lowest set bit. There must be one."""
    raise NotImplementedError


def _emit_choose(context: Any, builder: Any, signature: Any, args: Any) -> Any:
    choice = builder.select(*args)
    choice.set_metadata("unpredictable", builder.module.add_metadata([]))
    return choice


@intrinsic(_emit_choose)
def choose(condition: bool, if_true: int, if_false: int) -> int:
    """A conditional without a branch, for conditions that the CPU cannot predict."""
    raise NotImplementedError


def _emit_unlikely(context: Any, builder: Any, signature: Any, args: Any) -> Any:
    bit = ir.IntType(1)
    expect_type = ir.FunctionType(bit, [bit, bit])
    expect = cgutils.get_or_insert_function(builder.module, expect_type, "llvm.expect.i1")
    return builder.call(expect, [args[0], bit(0)])


@intrinsic(_emit_unlikely)
def unlikely(condition: bool) -> bool:
    """The condition, with a hint to keep what it guards out of the inner loops."""
    raise NotImplementedError


def _emit_prefetch(context: Any, builder: Any, signature: Any, args: Any) -> Any:
    flag = ir.IntType(32)
    prefetch_type = ir.FunctionType(ir.VoidType(), [BYTES, flag, flag, flag])
    function = cgutils.get_or_insert_function(builder.module, prefetch_type, "llvm.prefetch.p0")
    first = element_address(context, builder, signature.args[0], args[0], args[1])
    for line in range(_PREFETCHED_LINES):
        address = builder.gep(first, [WORD(line * CACHE_LINE)])
        builder.call(function, [address, flag(0), flag(3), flag(1)])  # to read, keep, as data
    return context.get_dummy_value()


@intrinsic(_emit_prefetch)
def prefetch(words: Buffer[I32], start: int) -> None:
    """Ask for a typical change's worth of words at once, if another core's cache has them."""
    raise NotImplementedError
