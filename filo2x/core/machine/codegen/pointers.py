"""Calling a C function whose address is known only when the kernel runs."""

from typing import Any

from llvmlite import ir


def call_address(builder: Any, address: Any, arguments: list[Any], result_type: Any) -> Any:
    function_type = ir.FunctionType(result_type, [argument.type for argument in arguments])
    return builder.call(builder.inttoptr(address, function_type.as_pointer()), arguments)


def call_for_float(context: Any, builder: Any, signature: Any, args: Any) -> Any:
    """For an intrinsic whose first argument is the address."""
    return call_address(builder, args[0], list(args[1:]), ir.DoubleType())
