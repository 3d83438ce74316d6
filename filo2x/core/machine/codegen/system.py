"""The calls behind ``machine/system.py``."""

import sys
from typing import Any

from llvmlite import ir

from filo2x.core.machine.codegen.pointers import call_address
from filo2x.core.machine.codegen.structs import BYTES, WORD
from filo2x.core.machine.target import FOR_A_PAGE

_C_INT = ir.IntType(32)


def _call(builder: Any, address: Any, arguments: list[Any]) -> None:
    """The result is not used, but WebAssembly calls only with the callee's exact type."""
    call_address(builder, address, arguments, _C_INT)


def read_clock(context: Any, builder: Any, signature: Any, args: Any) -> Any:
    reading = builder.bitcast(builder.extract_value(args[2], 0), BYTES)
    which = [] if sys.platform == "win32" and not FOR_A_PAGE else [builder.trunc(args[1], _C_INT)]
    _call(builder, args[0], [*which, reading])
    return context.get_dummy_value()


def give_way(context: Any, builder: Any, signature: Any, args: Any) -> Any:
    _call(builder, args[0], [])
    return context.get_dummy_value()


def sleep(context: Any, builder: Any, signature: Any, args: Any) -> Any:
    _call(builder, args[0], [builder.trunc(builder.zext(args[1], WORD), _C_INT)])
    return context.get_dummy_value()
