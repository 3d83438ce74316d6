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
import typing
from typing import Annotated, Any, Generic, Self, TypeVar

import numpy as np
from numpy.typing import NDArray

from filo2x.core.machine.pages import untouched_pages
from filo2x.core.machine.target import IN_A_PAGE

I16 = Annotated[int, "int16"]
I32 = Annotated[int, "int32"]
F32 = Annotated[float, "float32"]
T = TypeVar("T")

CACHE_LINE = 64
_HUGE_PAGE = 1 << 21
_SCALARS: dict[Any, str] = {int: "int64", float: "float64", bool: "bool"}
CLASSES: dict[str, type["Struct"]] = {}
RECORDS: dict[str, type] = {}
"""The named tuples that annotations have named."""


def kind_of(hint: Any) -> str:
    """Name an annotation: a numpy scalar type, a struct's class, or ``[element]`` for a buffer."""
    if typing.get_origin(hint) is Buffer:
        return f"[{kind_of(typing.get_args(hint)[0])}]"
    if typing.get_origin(hint) is Annotated:
        return str(hint.__metadata__[0])
    if issubclass(hint, tuple):
        RECORDS[hint.__name__] = hint
    return _SCALARS.get(hint) or str(hint.__name__)


@functools.cache
def fields_of(name: str) -> dict[str, str]:
    hints = typing.get_type_hints(CLASSES.get(name) or RECORDS[name], include_extras=True)
    return {field: kind_of(hint) for field, hint in hints.items()}


@functools.cache
def dtype_of(kind: str) -> np.dtype[Any]:
    if kind not in CLASSES and kind not in RECORDS:
        return np.dtype(kind)
    layout = [
        (field, "2i8" if inner[0] == "[" else "i8" if inner in CLASSES else dtype_of(inner))
        for field, inner in fields_of(kind).items()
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
        # A module runs a second time if an interrupt has cut its import short.
        if CLASSES.get(cls.__name__, cls).__module__ != cls.__module__:
            raise TypeError(f"two structs are named {cls.__name__}")
        CLASSES[cls.__name__] = cls

    def __new__(cls, *args: Any, **kwargs: Any) -> Self:
        self = super().__new__(cls)
        self.__dict__["memory"] = _zeros(dtype_of(cls.__name__), 1)
        return self

    def allocate(self, **sizes: int) -> None:
        """Give each named buffer field that many zeroed elements."""
        kinds = fields_of(type(self).__name__)
        for field, size in sizes.items():
            setattr(self, field, Buffer(_zeros(dtype_of(kinds[field][1:-1]), size)))

    def reserve(self, **sizes: int) -> None:
        """The same for buffers that are sized for the worst case, and mostly stay untouched.

        numpy asks for huge pages, of which the first touch would make megabytes resident, and
        Windows would charge for the whole. The memory guard counts only what is touched.
        """
        kinds = fields_of(type(self).__name__)
        for field, size in sizes.items():
            dtype = dtype_of(kinds[field][1:-1])
            if size * dtype.itemsize < _HUGE_PAGE or IN_A_PAGE:  # WebAssembly maps no pages
                self.allocate(**{field: size})
            else:
                pages = untouched_pages(size * dtype.itemsize)
                setattr(self, field, Buffer(np.frombuffer(pages, dtype)))

    if not typing.TYPE_CHECKING:

        def __getattr__(self, field: str) -> Any:
            if field not in fields_of(type(self).__name__):
                raise AttributeError(field)
            return self.memory[field][0].item()

        def __setattr__(self, field: str, value: Any) -> None:
            kind = fields_of(type(self).__name__)[field]
            if isinstance(value, Buffer):
                if value.array.dtype != dtype_of(kind[1:-1]):
                    raise TypeError(f"{field} holds {kind}, not {value.array.dtype}")
                self.__dict__[field] = value
                value = (value.array.ctypes.data, value.array.size)
            elif isinstance(value, Struct):
                self.__dict__[field] = value
                value = value.memory.ctypes.data
            self.memory[field] = value
