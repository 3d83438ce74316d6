"""Arithmetic on named tuples of numbers, field by field, whatever fields they have."""

from typing import Any

from llvmlite import ir
from numba.core import cgutils

from filo2x.core.machine.codegen.compiler import Emitter


def field_by_field(instruction: str) -> Emitter:
    """An LLVM instruction on two records. A number in place of the second stands for each field."""

    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        ones = cgutils.unpack_tuple(builder, args[0])
        is_record = isinstance(args[1].type, ir.Aggregate)
        others = cgutils.unpack_tuple(builder, args[1]) if is_record else [args[1]] * len(ones)
        results = map(getattr(builder, instruction), ones, others)
        return context.make_tuple(builder, signature.return_type, list(results))

    return emit


def weighted_sum(context: Any, builder: Any, signature: Any, args: Any) -> Any:
    """Of (weights, start, amounts): the start plus each weight times its amount, in their order."""
    weights, amounts = (cgutils.unpack_tuple(builder, record) for record in (args[0], args[2]))
    total = builder.sitofp(args[1], ir.DoubleType())
    for weight, amount in zip(weights, amounts, strict=True):
        total = builder.fadd(total, builder.fmul(weight, builder.sitofp(amount, ir.DoubleType())))
    return total
