"""The type and the instructions behind ``machine/lanes.py``."""

import operator
from typing import Any

from llvmlite import ir
from numba import types
from numba.core import cgutils, imputils
from numba.core.typing import templates
from numba.extending import models, register_model

from filo2x.core.machine.codegen.structs import VALUE_TYPES, WORD, element_address, tag_access
from filo2x.core.machine.widths import WIDTH

_VECTOR = ir.VectorType(ir.FloatType(), WIDTH)
_INDEX = ir.IntType(32)


class LanesType(types.Type):
    def __init__(self) -> None:
        super().__init__("Lanes")


_LANES = VALUE_TYPES["Lanes"] = LanesType()


@register_model(LanesType)
class _LanesModel(models.PrimitiveModel):
    def __init__(self, manager: Any, lanes_type: LanesType) -> None:
        super().__init__(manager, lanes_type, _VECTOR)


def _spread(builder: Any, value: Any) -> Any:
    if value.type == _VECTOR:
        return value
    one = builder.insert_element(_VECTOR(None), builder.fptrunc(value, _VECTOR.element), _INDEX(0))
    return builder.shuffle_vector(one, one, ir.VectorType(_INDEX, WIDTH)(None))


def _define(function: Any, instruction: str) -> None:
    @templates.infer_global(function)
    class _Typing(templates.AbstractTemplate):
        def generic(self, args: Any, keywords: Any) -> Any:
            if args[0] != _LANES:
                return None
            return _LANES(_LANES, _LANES if args[1] == _LANES else types.float64)

    @imputils.lower_builtin(function, LanesType, types.Any)
    def _emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        return getattr(builder, instruction)(args[0], _spread(builder, args[1]))


_define(operator.add, "fadd")
_define(operator.sub, "fsub")
_define(operator.mul, "fmul")


def _pointer(context: Any, builder: Any, signature: Any, args: Any) -> Any:
    address = element_address(context, builder, signature.args[0], args[0], args[1], WIDTH)
    return builder.bitcast(address, _VECTOR.as_pointer())


def load(context: Any, builder: Any, signature: Any, args: Any) -> Any:
    lanes = builder.load(_pointer(context, builder, signature, args), align=4)
    tag_access(builder, lanes, "float32")
    return lanes


def store(context: Any, builder: Any, signature: Any, args: Any) -> Any:
    pointer = _pointer(context, builder, signature, args)
    tag_access(builder, builder.store(args[2], pointer, align=4), "float32")
    return context.get_dummy_value()


def spread(context: Any, builder: Any, signature: Any, args: Any) -> Any:
    return _spread(builder, args[0])


def single(context: Any, builder: Any, signature: Any, args: Any) -> Any:
    return builder.fpext(builder.sitofp(args[0], _VECTOR.element), ir.DoubleType())


def call(name: str) -> Any:
    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        kind = ir.FunctionType(_VECTOR, [_VECTOR])
        function = cgutils.get_or_insert_function(builder.module, kind, f"llvm.{name}.v{WIDTH}f32")
        return builder.call(function, args)

    return emit


def pick(comparison: str) -> Any:
    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        return builder.select(builder.fcmp_ordered(comparison, *args), *args)

    return emit


def below(context: Any, builder: Any, signature: Any, args: Any) -> Any:
    flags = builder.fcmp_ordered("<", args[0], _spread(builder, args[1]))
    return builder.zext(builder.bitcast(flags, ir.IntType(WIDTH)), WORD)


def least(context: Any, builder: Any, signature: Any, args: Any) -> Any:
    lanes = args[0]
    for step in (4, 2, 1):
        picks = ir.VectorType(_INDEX, WIDTH)([lane ^ step for lane in range(WIDTH)])
        other = builder.shuffle_vector(lanes, lanes, picks)
        lanes = pick("<")(context, builder, signature, (lanes, other))
    return builder.fpext(builder.extract_element(lanes, _INDEX(0)), ir.DoubleType())
