"""C-like structs and buffers that Python allocates and kernels reach through one pointer.

Passing numpy arrays between numba functions copies seven words an array and tests every index for
a negative sign. Here a component's whole state is a ``Struct``, declared by annotations that mypy
checks too. In a kernel every integer field reads as int64 and every float field as float64,
whatever its size in memory, so that each function is compiled once. A field, an element or an
argument may also be a ``NamedTuple`` of numbers, which is held and passed by value.

Two rules let LLVM keep values in registers. A field that holds a buffer or a struct must not be
reassigned while a kernel runs, and no memory may be viewed as two different types.
"""

import functools
import operator
import typing
from typing import Annotated, Any, Generic, Self, TypeVar

import numpy as np
from llvmlite import ir
from numba import config, types
from numba.core import cgutils, imputils
from numba.core.typing import templates
from numba.extending import NativeValue, models, register_model, typeof_impl, unbox
from numpy.typing import NDArray

from filo2x.core.machine.pages import untouched_pages

I16 = Annotated[int, "int16"]
I32 = Annotated[int, "int32"]
F32 = Annotated[float, "float32"]
T = TypeVar("T")

BYTES = ir.IntType(8).as_pointer()
WORD = ir.IntType(64)
CACHE_LINE = 64
_HUGE_PAGE = 1 << 21
_SCALARS: dict[Any, str] = {int: "int64", float: "float64", bool: "bool"}
VALUE_TYPES: dict[str, Any] = {}
"""Other types that kernels pass around, by the names of their annotations."""
_CLASSES: dict[str, type["Struct"]] = {}
_RECORDS: dict[str, type] = {}
"""The named tuples that annotations have named."""


def _kind(hint: Any) -> str:
    """Name an annotation: a numpy scalar type, a struct's class, or ``[element]`` for a buffer."""
    if typing.get_origin(hint) is Buffer:
        return f"[{_kind(typing.get_args(hint)[0])}]"
    if typing.get_origin(hint) is Annotated:
        return str(hint.__metadata__[0])
    if issubclass(hint, tuple):
        _RECORDS[hint.__name__] = hint
    return _SCALARS.get(hint) or str(hint.__name__)


@functools.cache
def _fields(name: str) -> dict[str, str]:
    hints = typing.get_type_hints(_CLASSES.get(name) or _RECORDS[name], include_extras=True)
    return {field: _kind(hint) for field, hint in hints.items()}


@functools.cache
def _dtype(kind: str) -> np.dtype[Any]:
    if kind not in _CLASSES and kind not in _RECORDS:
        return np.dtype(kind)
    layout = [
        (field, "2i8" if inner[0] == "[" else "i8" if inner in _CLASSES else _dtype(inner))
        for field, inner in _fields(kind).items()
    ]
    return np.dtype(layout, align=True)


def _zeros(dtype: np.dtype[Any], size: int) -> NDArray[Any]:
    """Zeroed memory on cache lines of its own. Pages that are never touched cost nothing."""
    memory = np.zeros(size * dtype.itemsize + 2 * CACHE_LINE, np.uint8)
    start = -memory.ctypes.data % CACHE_LINE
    return memory[start : start + size * dtype.itemsize].view(dtype)


class Buffer(Generic[T]):
    """A fixed number of scalars or structs. Kernels index it; Python uses ``array``."""

    def __init__(self, array: NDArray[Any]) -> None:
        if not array.flags.c_contiguous:
            raise ValueError("a buffer must be contiguous")
        self.array = array

    if typing.TYPE_CHECKING:

        def __getitem__(self, index: int) -> T: ...
        def __setitem__(self, index: int, value: T) -> None: ...
        def __len__(self) -> int: ...


class Struct:
    """A record whose annotated fields start at zero. It keeps alive what it points to."""

    def __init_subclass__(cls) -> None:
        if _CLASSES.setdefault(cls.__name__, cls) is not cls:
            raise TypeError(f"two structs are named {cls.__name__}")

    def __new__(cls, *args: Any, **kwargs: Any) -> Self:
        self = super().__new__(cls)
        self.__dict__["memory"] = _zeros(_dtype(cls.__name__), 1)
        return self

    def allocate(self, **sizes: int) -> None:
        """Give each named buffer field that many zeroed elements."""
        kinds = _fields(type(self).__name__)
        for field, size in sizes.items():
            setattr(self, field, Buffer(_zeros(_dtype(kinds[field][1:-1]), size)))

    def reserve(self, **sizes: int) -> None:
        """The same for buffers that are sized for the worst case, and mostly stay untouched.

        numpy asks for huge pages, of which the first touch would make megabytes resident, and
        Windows would charge for the whole. The memory guard counts only what is touched.
        """
        kinds = _fields(type(self).__name__)
        for field, size in sizes.items():
            dtype = _dtype(kinds[field][1:-1])
            if size * dtype.itemsize < _HUGE_PAGE:
                self.allocate(**{field: size})
            else:
                pages = untouched_pages(size * dtype.itemsize)
                setattr(self, field, Buffer(np.frombuffer(pages, dtype)))

    if not typing.TYPE_CHECKING:

        def __getattr__(self, field: str) -> Any:
            if field not in _fields(type(self).__name__):
                raise AttributeError(field)
            return self.memory[field][0].item()

        def __setattr__(self, field: str, value: Any) -> None:
            kind = _fields(type(self).__name__)[field]
            if isinstance(value, Buffer):
                if value.array.dtype != _dtype(kind[1:-1]):
                    raise TypeError(f"{field} holds {kind}, not {value.array.dtype}")
                self.__dict__[field] = value
                value = (value.array.ctypes.data, value.array.size)
            elif isinstance(value, Struct):
                self.__dict__[field] = value
                value = value.memory.ctypes.data
            self.memory[field] = value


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
    if kind in _CLASSES:
        return StructType(kind)
    if kind in _RECORDS:
        parts = [_numba_type(inner) for inner in _fields(kind).values()]
        return types.BaseTuple.from_types(parts, _RECORDS[kind])
    if kind in VALUE_TYPES:
        return VALUE_TYPES[kind]
    return {"i": types.int64, "f": types.float64, "b": types.boolean}[np.dtype(kind).kind]


def numba_type(hint: Any) -> Any:
    """The type that a kernel gives to an argument with this annotation."""
    return _numba_type(_kind(hint))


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
    if kind in _RECORDS:
        parts = [
            _load(context, builder, _field_address(builder, kind, address, field), inner, owner)
            for field, inner in _fields(kind).items()
        ]
        return context.make_tuple(builder, _numba_type(kind), parts)
    value = builder.load(builder.bitcast(address, _memory_type(kind).as_pointer()))
    tag_access(builder, value, owner)
    if kind == "bool":
        return builder.trunc(value, ir.IntType(1))
    return builder.fpext(value, ir.DoubleType()) if kind[0] == "f" else builder.sext(value, WORD)


def _store(builder: Any, address: Any, kind: str, owner: str, value: Any) -> None:
    if kind in _RECORDS:
        for at, (field, inner) in enumerate(_fields(kind).items()):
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
    offset = dict(_dtype(kind).fields or {})[field][1]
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
    offset = builder.mul(index, WORD(_dtype(buffer_type.element).itemsize))
    return builder.gep(builder.extract_value(buffer, 0), [offset], inbounds=True)


@templates.infer_getattr
class _FieldTyping(templates.AttributeTemplate):
    key = StructType

    def generic_resolve(self, struct_type: StructType, field: str) -> Any:
        kind = _fields(struct_type.kind).get(field)
        return kind and _numba_type(kind)


@imputils.lower_getattr_generic(StructType)
def _get_field(context: Any, builder: Any, struct_type: Any, struct: Any, field: str) -> Any:
    kind = _fields(struct_type.kind)[field]
    address = _field_address(builder, struct_type.kind, struct, field)
    if kind in _CLASSES:
        return _load_fixed(builder, address, 0, BYTES)
    if kind[0] == "[":
        parts = [_load_fixed(builder, address, 0, BYTES), _load_fixed(builder, address, 8, WORD)]
        return cgutils.make_anonymous_struct(builder, parts)
    return _load(context, builder, address, kind, f"{struct_type.kind}.{field}")


@imputils.lower_setattr_generic(StructType)
def _set_field(context: Any, builder: Any, signature: Any, args: Any, field: str) -> None:
    struct_type, value_type = signature.args
    kind = _fields(struct_type.kind)[field]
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
    return address if kind in _CLASSES else _load(context, builder, address, kind, kind)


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
    if kind in _CLASSES:
        cgutils.raw_memcpy(builder, address, args[2], WORD(1), _dtype(kind).itemsize)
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
