"""The instructions behind ``machine/scalars.py``."""

from typing import Any

from llvmlite import ir
from numba.core import cgutils

from filo2x.core.machine.codegen.structs import BYTES, WORD, element_address
from filo2x.core.machine.structs import CACHE_LINE

_PREFETCHED_LINES = 10


def lowest_bit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
    return builder.cttz(args[0], ir.IntType(1)(1))


def choose(context: Any, builder: Any, signature: Any, args: Any) -> Any:
    choice = builder.select(*args)
    choice.set_metadata("unpredictable", builder.module.add_metadata([]))
    return choice


def unlikely(context: Any, builder: Any, signature: Any, args: Any) -> Any:
    bit = ir.IntType(1)
    expect_type = ir.FunctionType(bit, [bit, bit])
    expect = cgutils.get_or_insert_function(builder.module, expect_type, "llvm.expect.i1")
    return builder.call(expect, [args[0], bit(0)])


def prefetch(context: Any, builder: Any, signature: Any, args: Any) -> Any:
    flag = ir.IntType(32)
    prefetch_type = ir.FunctionType(ir.VoidType(), [BYTES, flag, flag, flag])
    function = cgutils.get_or_insert_function(builder.module, prefetch_type, "llvm.prefetch.p0")
    first = element_address(context, builder, signature.args[0], args[0], args[1])
    for line in range(_PREFETCHED_LINES):
        address = builder.gep(first, [WORD(line * CACHE_LINE)])
        builder.call(function, [address, flag(0), flag(3), flag(1)])  # to read, keep, as data
    return context.get_dummy_value()
