"""Structs, buffers and named tuples as types of numba, and the code that reads and writes them."""

import operator
from typing import Any

import numpy as np
from llvmlite import ir
from numba import config, types
from numba.core import cgutils, imputils
from numba.core.typing import templates
from numba.extending import NativeValue, models, register_model, typeof_impl, unbox

from filo2x.core.machine.structs import CLASSES, RECORDS, Struct, dtype_of, fields_of, kind_of

BYTES = ir.IntType(8).as_pointer()
WORD = ir.IntType(64)
VALUE_TYPES: dict[str, Any] = {}
"""Other types that kernels pass around, by the names of their annotations."""


class StructType(types.Type):
    def __init__(self, kind: str) -> None:
        self.kind = kind
        super().__init__(kind)


class BufferType(types.Type):
    def __init__(self, element: str) -> None:
        self.element = element
        super().__init__(f"Buffer_{element}")


def _numba_type(kind: str) -> Any:
    if kind[0] == "[":
        return BufferType(kind[1:-1])
    if kind in CLASSES:
        return StructType(kind)
    if kind in RECORDS:
        parts = [_numba_type(inner) for inner in fields_of(kind).values()]
        return types.BaseTuple.from_types(parts, RECORDS[kind])
    if kind in VALUE_TYPES:
        return VALUE_TYPES[kind]
    return {"i": types.int64, "f": types.float64, "b": types.boolean}[np.dtype(kind).kind]


def numba_type(hint: Any) -> Any:
    """The type that a kernel gives to an argument with this annotation."""
    return _numba_type(kind_of(hint))


@register_model(StructType)
class _StructModel(models.PrimitiveModel):
    def __init__(self, manager: Any, struct_type: StructType) -> None:
        super().__init__(manager, struct_type, BYTES)


@register_model(BufferType)
class _BufferModel(models.StructModel):
    def __init__(self, manager: Any, buffer_type: BufferType) -> None:
        super().__init__(manager, buffer_type, [("data", types.voidptr), ("size", types.int64)])


@typeof_impl.register(Struct)
def _typeof(value: Struct, context: Any) -> StructType:
    return StructType(type(value).__name__)


@unbox(StructType)
def _unbox(struct_type: StructType, value: Any, c: Any) -> Any:
    owned = []
    for attribute in ("memory", "ctypes", "data"):
        value = c.pyapi.object_getattr_string(value, attribute)
        owned.append(value)
    pointer = c.pyapi.long_as_voidptr(value)
    for reference in owned:
        c.pyapi.decref(reference)
    return NativeValue(pointer)


def _memory_type(kind: str) -> Any:
    floats = {"float32": ir.FloatType(), "float64": ir.DoubleType()}
    return floats.get(kind) or ir.IntType(8 * np.dtype(kind).itemsize)


def tag_access(builder: Any, access: Any, owner: str) -> None:
    """Tell LLVM that only an access with the same owner can alias this one."""
    node, zero = builder.module.add_metadata, WORD(0)
    scalar = node([owner, node(["filo2x"]), zero])
    access.set_metadata("tbaa", node([scalar, scalar, zero]))


def _load_fixed(builder: Any, address: Any, offset: int, llvm_type: Any) -> Any:
    pointer = builder.bitcast(builder.gep(address, [WORD(offset)]), llvm_type.as_pointer())
    value = builder.load(pointer)
    value.set_metadata("invariant.load", builder.module.add_metadata([]))
    return value


def _load(context: Any, builder: Any, address: Any, kind: str, owner: str) -> Any:
    if kind in RECORDS:
        parts = [
            _load(context, builder, _field_address(builder, kind, address, field), inner, owner)
            for field, inner in fields_of(kind).items()
        ]
        return context.make_tuple(builder, _numba_type(kind), parts)
    value = builder.load(builder.bitcast(address, _memory_type(kind).as_pointer()))
    tag_access(builder, value, owner)
    if kind == "bool":
        return builder.trunc(value, ir.IntType(1))
    return builder.fpext(value, ir.DoubleType()) if kind[0] == "f" else builder.sext(value, WORD)


def _store(builder: Any, address: Any, kind: str, owner: str, value: Any) -> None:
    if kind in RECORDS:
        for at, (field, inner) in enumerate(fields_of(kind).items()):
            part = builder.extract_value(value, at)
            _store(builder, _field_address(builder, kind, address, field), inner, owner, part)
        return
    target = _memory_type(kind)
    resize = (
        builder.zext if kind == "bool" else builder.fptrunc if kind[0] == "f" else builder.trunc
    )
    pointer = builder.bitcast(address, target.as_pointer())
    tag_access(builder, builder.store(resize(value, target), pointer), owner)


def _field_address(builder: Any, kind: str, struct: Any, field: str) -> Any:
    offset = dict(dtype_of(kind).fields or {})[field][1]
    return builder.gep(struct, [WORD(offset)], inbounds=True)


def element_address(
    context: Any, builder: Any, buffer_type: BufferType, buffer: Any, index: Any, count: int = 1
) -> Any:
    """Where ``count`` elements start. With NUMBA_BOUNDSCHECK=1, an index outside raises."""
    if config.BOUNDSCHECK:
        last = builder.sub(builder.extract_value(buffer, 1), WORD(count))
        outside = builder.or_(
            builder.icmp_signed("<", index, WORD(0)), builder.icmp_signed(">", index, last)
        )
        with cgutils.if_unlikely(builder, outside):
            message = f"index outside a buffer of {buffer_type.element}"
            context.call_conv.return_user_exc(builder, IndexError, (message,))
    offset = builder.mul(index, WORD(dtype_of(buffer_type.element).itemsize))
    return builder.gep(builder.extract_value(buffer, 0), [offset], inbounds=True)


@templates.infer_getattr
class _FieldTyping(templates.AttributeTemplate):
    key = StructType

    def generic_resolve(self, struct_type: StructType, field: str) -> Any:
        kind = fields_of(struct_type.kind).get(field)
        return kind and _numba_type(kind)


@imputils.lower_getattr_generic(StructType)
def _get_field(context: Any, builder: Any, struct_type: Any, struct: Any, field: str) -> Any:
    kind = fields_of(struct_type.kind)[field]
    address = _field_address(builder, struct_type.kind, struct, field)
    if kind in CLASSES:
        return _load_fixed(builder, address, 0, BYTES)
    if kind[0] == "[":
        parts = [_load_fixed(builder, address, 0, BYTES), _load_fixed(builder, address, 8, WORD)]
        return cgutils.make_anonymous_struct(builder, parts)
    return _load(context, builder, address, kind, f"{struct_type.kind}.{field}")


@imputils.lower_setattr_generic(StructType)
def _set_field(context: Any, builder: Any, signature: Any, args: Any, field: str) -> None:
    struct_type, value_type = signature.args
    kind = fields_of(struct_type.kind)[field]
    value = context.cast(builder, args[1], value_type, _numba_type(kind))
    address = _field_address(builder, struct_type.kind, args[0], field)
    _store(builder, address, kind, f"{struct_type.kind}.{field}", value)


@templates.infer_global(operator.getitem)
class _GetItemTyping(templates.AbstractTemplate):
    def generic(self, args: Any, keywords: Any) -> Any:
        if isinstance(args[0], BufferType) and isinstance(args[1], types.Integer):
            return _numba_type(args[0].element)(args[0], types.int64)
        return None


@imputils.lower_builtin(operator.getitem, BufferType, types.int64)
def _get_item(context: Any, builder: Any, signature: Any, args: Any) -> Any:
    kind = signature.args[0].element
    address = element_address(context, builder, signature.args[0], args[0], args[1])
    return address if kind in CLASSES else _load(context, builder, address, kind, kind)


@templates.infer_global(operator.setitem)
class _SetItemTyping(templates.AbstractTemplate):
    def generic(self, args: Any, keywords: Any) -> Any:
        if isinstance(args[0], BufferType):
            return types.none(args[0], types.int64, _numba_type(args[0].element))
        return None


@imputils.lower_builtin(operator.setitem, BufferType, types.int64, types.Any)
def _set_item(context: Any, builder: Any, signature: Any, args: Any) -> Any:
    kind = signature.args[0].element
    address = element_address(context, builder, signature.args[0], args[0], args[1])
    if kind in CLASSES:
        cgutils.raw_memcpy(builder, address, args[2], WORD(1), dtype_of(kind).itemsize)
    else:
        _store(builder, address, kind, kind, args[2])
    return context.get_dummy_value()


@templates.infer_global(len)
class _LengthTyping(templates.AbstractTemplate):
    def generic(self, args: Any, keywords: Any) -> Any:
        return types.int64(*args) if isinstance(args[0], BufferType) else None


@imputils.lower_builtin(len, BufferType)
def _length(context: Any, builder: Any, signature: Any, args: Any) -> Any:
    return builder.extract_value(args[0], 1)
