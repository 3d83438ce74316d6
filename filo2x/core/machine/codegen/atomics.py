"""The instructions behind ``machine/atomics.py``."""

from typing import Any

from filo2x.core.machine.codegen.structs import WORD, element_address


def _pointer(context: Any, builder: Any, signature: Any, args: Any) -> Any:
    address = element_address(context, builder, signature.args[0], args[0], args[1])
    return builder.bitcast(address, WORD.as_pointer())


def acquire(context: Any, builder: Any, signature: Any, args: Any) -> Any:
    return builder.load_atomic(_pointer(context, builder, signature, args), "acquire", 8)


def release(context: Any, builder: Any, signature: Any, args: Any) -> Any:
    builder.store_atomic(args[2], _pointer(context, builder, signature, args), "release", 8)
    return context.get_dummy_value()


def draw(context: Any, builder: Any, signature: Any, args: Any) -> Any:
    pointer = _pointer(context, builder, signature, args)
    return builder.atomic_rmw("add", pointer, WORD(1), "acq_rel")
