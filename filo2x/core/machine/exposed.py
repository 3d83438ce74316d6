"""A struct as a user's code sees it: some attributes and methods, and none of its fields."""

import inspect
from collections.abc import Callable, Iterable
from typing import Any, get_type_hints

from llvmlite import ir
from numba import types
from numba.core import errors, imputils
from numba.core.typing import templates
from numba.extending import models, register_model

from filo2x.core.machine.codegen.structs import BYTES, numba_type
from filo2x.core.machine.jit import inline

Function = Callable[..., Any]


class ExposedType(types.Type):
    """Each function takes the struct, and each method then takes whole numbers."""

    def __init__(
        self, name: str, attributes: Iterable[Function], methods: Iterable[Function]
    ) -> None:
        super().__init__(name)
        _MEMBERS[name] = {
            **{function.__name__: _attribute(self, function) for function in attributes},
            **{function.__name__: _method(self, function) for function in methods},
        }


_MEMBERS: dict[str, dict[str, Any]] = {}
"""The type of each member. They are not on the type itself, which numba pickles."""


@register_model(ExposedType)
class _ExposedModel(models.PrimitiveModel):
    def __init__(self, manager: Any, exposed: ExposedType) -> None:
        super().__init__(manager, exposed, BYTES)


@templates.infer_getattr
class _MemberTyping(templates.AttributeTemplate):
    key = ExposedType

    def generic_resolve(self, exposed: ExposedType, name: str) -> Any:
        if name not in (members := _MEMBERS[exposed.name]):
            raise errors.TypingError(f"the {exposed} has no {name}. It has {', '.join(members)}")
        return members[name]


def _result_type(function: Function) -> Any:
    hint = get_type_hints(function)["return"]
    return types.none if hint is type(None) else numba_type(hint)


def _emitter(function: Function) -> Callable[[Any, Any, Any], Any]:
    compiled = inline(function)
    hints = get_type_hints(function)
    arguments = [numba_type(hints[name]) for name in inspect.signature(function).parameters]

    def emit(context: Any, builder: Any, args: Any) -> Any:
        callee = context.typing_context.resolve_value_type(compiled)
        signature = callee.get_call_type(context.typing_context, arguments, {})
        return context.get_function(callee, signature)(builder, args)

    return emit


def _attribute(exposed: ExposedType, function: Function) -> Any:
    emit = _emitter(function)

    @imputils.lower_getattr(exposed, function.__name__)
    def get(context: Any, builder: Any, _: Any, struct: Any) -> Any:
        return emit(context, builder, [struct])

    return _result_type(function)


def _method(exposed: ExposedType, function: Function) -> Any:
    name, emit = f"{exposed}.{function.__name__}", _emitter(function)
    _, *parameters = inspect.signature(function).parameters
    whole = [types.int64] * len(parameters)

    class Typing(templates.AbstractTemplate):
        key = name

        def generic(self, args: Any, keywords: Any) -> Any:
            if keywords or len(args) != len(parameters):
                raise errors.TypingError(
                    f"call it as {name}({', '.join(parameters)}), without keywords"
                )
            for given in args:
                if not isinstance(getattr(given, "type", given), types.Integer | types.Boolean):
                    raise errors.TypingError(f"{name} takes whole numbers, and this can be {given}")
            return templates.signature(_result_type(function), *whole, recvr=exposed)

    @imputils.lower_builtin(name, exposed, *whole)
    def call(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        return emit(context, builder, [args[0], *[_frozen(builder, n) for n in args[1:]]])

    return types.BoundFunction(Typing, exposed)


def _frozen(builder: Any, number: Any) -> Any:
    """LLVM takes it that no sum overflows, and would drop a check that only an overflow fails."""
    instruction = ir.Instruction(builder.block, number.type, "freeze", [number])
    builder._insert(instruction)
    return instruction
