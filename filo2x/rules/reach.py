"""All that a rule uses from outside itself: constants, and the user's other functions."""

import dis
import sys
from collections.abc import Callable, Iterator
from types import CellType, CodeType, FunctionType, ModuleType
from typing import Any

_LIBRARIES = sys.stdlib_module_names | {"numpy", "numba", "scipy"}


def is_users(value: object) -> bool:
    """Whether it is a function or a module, and not one of a library that numba knows."""
    if not isinstance(value, FunctionType | ModuleType):
        return False
    module = value.__name__ if isinstance(value, ModuleType) else value.__module__
    return (module or "").partition(".")[0] not in _LIBRARIES


def undecorated(value: Any) -> Any:
    """The Python function inside ``numba.njit``, for users who are used to writing that."""
    return value.py_func if type(value).__module__.startswith("numba.core.registry") else value


def _codes(code: CodeType) -> Iterator[CodeType]:
    yield code
    for constant in code.co_consts:
        if isinstance(constant, CodeType):
            yield from _codes(constant)


def global_names(function: FunctionType) -> Iterator[tuple[str, int]]:
    """Each use of a name from the function's module, with its line."""
    for code in _codes(function.__code__):
        for step in dis.get_instructions(code):
            if step.opname == "LOAD_GLOBAL":
                yield step.argval, (step.positions and step.positions.lineno) or code.co_firstlineno


class Copier:
    """Copies a function with all that it reaches, so the copy needs none of the user's files."""

    def __init__(
        self,
        on_function: Callable[[FunctionType], Any] = lambda function: function,
        on_constant: Callable[[Any], Any] = lambda constant: constant,
    ) -> None:
        self._on_function, self._on_constant = on_function, on_constant
        self._copies: dict[FunctionType, Any] = {}
        self._open: list[object] = []
        self.reached: list[Any] = []
        """The user's functions, and all else that they name, in the order in which they do."""
        self.recursive: FunctionType | None = None
        """A function that leads back to itself."""

    def copy(self, value: Any, attributes: tuple[str, ...] = ()) -> Any:
        """Of a user's module, only these attributes are copied."""
        value = undecorated(value)
        if isinstance(value, ModuleType) and is_users(value):
            return self._module(value, attributes)
        self.reached.append(value)
        if not is_users(value):
            return self._on_constant(value)
        if value in self._open:
            self.recursive = value
        return self._copies[value] if value in self._copies else self._function(value)

    def _module(self, module: ModuleType, attributes: tuple[str, ...]) -> ModuleType:
        copy = ModuleType(f"part of {module.__name__}")
        for name in attributes:
            if name in vars(module):
                others = tuple(other for other in attributes if other != name)
                setattr(copy, name, self.copy(getattr(module, name), others))
        return copy

    def _function(self, function: FunctionType) -> Any:
        code, cells = function.__code__, function.__closure__ or ()
        # numba's cache imports the module that a function names, so it must be one of ours.
        closure, defaults = tuple(CellType() for _ in cells), function.__defaults__
        copy = FunctionType(code, {"__name__": __name__}, function.__name__, defaults, closure)
        copy.__kwdefaults__ = function.__kwdefaults__
        self.reached += [*(defaults or ()), *(function.__kwdefaults__ or {}).values()]
        self._copies[function] = self._on_function(copy)
        self._open.append(function)
        attributes = tuple(name for inner in _codes(code) for name in inner.co_names)
        for name, _ in global_names(function):
            if name in function.__globals__ and name not in copy.__globals__:
                copy.__globals__[name] = self.copy(function.__globals__[name], attributes)
        for new, old in zip(closure, cells, strict=True):
            new.cell_contents = self.copy(old.cell_contents, attributes)
        self._open.pop()
        return self._copies[function]
