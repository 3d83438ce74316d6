"""What the decorators of ``machine/jit.py`` do in a page, where all is compiled already.

An entry calls its namesake in the module. numpy's arrays are in that module's memory, so a struct
is passed by its address. A pointer's field has eight bytes, of which the kernels read the low four.
"""

import ctypes
import functools
import inspect
import typing
from collections.abc import Callable
from typing import Any, TypeVar

from filo2x.core.machine.target import MODULE, full_name
from filo2x.core.machine.webassembly.pauses import call_kernel

F = TypeVar("F", bound=Callable[..., Any])
_NUMBERS: dict[object, Any] = {int: ctypes.c_int64, float: ctypes.c_double, bool: ctypes.c_bool}


@functools.cache
def _module() -> ctypes.PyDLL:
    return ctypes.PyDLL(str(MODULE))


class _Entry:
    def __init__(self, function: Callable[..., Any]) -> None:
        self._function = function

    @functools.cached_property
    def _hints(self) -> dict[str, Any]:
        return typing.get_type_hints(self._function)

    @functools.cached_property
    def compiled(self) -> Any:
        """As numba makes it, it first takes the places for its result and for an exception."""
        compiled = _module()[full_name(self._function)]
        hints = [self._hints[name] for name in inspect.signature(self._function).parameters]
        kinds = [_NUMBERS.get(hint, ctypes.c_void_p) for hint in hints]
        compiled.argtypes = [ctypes.c_void_p, ctypes.c_void_p, *kinds]
        return compiled

    def __call__(self, *arguments: Any) -> Any:
        returns = _NUMBERS.get(self._hints["return"])
        result, exception = (returns or ctypes.c_void_p)(), ctypes.c_void_p()
        values = [a.memory.ctypes.data if hasattr(a, "memory") else a for a in arguments]
        call_kernel(self.compiled, ctypes.byref(result), ctypes.byref(exception), *values)
        return result.value if returns else None


def entry(function: F) -> F:
    return typing.cast(F, _Entry(function))


def kernel(function: F, **options: bool) -> F:
    """Python never calls it."""
    return function


def intrinsic(declaration: F, emitter: str, details: tuple[object, ...]) -> F:
    return declaration


def specialized(part: F, **constants: bool) -> F:
    return part


def is_ready(function: Any) -> bool:
    return True


def compile_now(function: Any) -> None:
    """Load the module, so that this takes nothing from a time limit."""
    _module()


def is_disabled() -> bool:
    return False
