"""The decorators that compile kernels. Every private option of numba is set here."""

import inspect
import typing
from collections.abc import Callable
from typing import Any, TypeVar

from numba import extending, types
from numba.core.registry import CPUDispatcher

from filo2x.core.machine.compile_cache import KernelCache
from filo2x.core.machine.structs import numba_type

F = TypeVar("F", bound=Callable[..., Any])

# Python allocates everything, so kernels need no reference counts (_nrt), and without a division
# check they have no error paths.
_OPTIONS = {
    "nopython": True,
    "nogil": True,
    "_nrt": False,
    "error_model": "numpy",
    "no_cfunc_wrapper": True,
}


class _Kernel(CPUDispatcher):
    """Compiles one signature, from the annotations, when the function is first needed."""

    def compile(self, signature: Any = None) -> Any:
        hints = typing.get_type_hints(self.py_func, include_extras=True)
        names = inspect.signature(self.py_func).parameters
        return super().compile(tuple(numba_type(hints[name]) for name in names))


def kernel(function: F) -> F:
    """Compile a function that only other kernels call."""
    return typing.cast(F, _Kernel(function, targetoptions=_OPTIONS | {"no_cpython_wrapper": True}))


def inline(function: F) -> F:
    """Like ``kernel``, for a function of the inner loops: it is merged into its callers."""
    options = _OPTIONS | {"no_cpython_wrapper": True, "forceinline": True}
    return typing.cast(F, _Kernel(function, targetoptions=options))


def entry(function: F) -> F:
    """Compile a function that Python calls. It releases the GIL, and is cached on disk."""
    compiled = _Kernel(function, targetoptions=dict(_OPTIONS))
    compiled._cache = KernelCache(function)
    return typing.cast(F, compiled)


def is_ready(function: Any) -> bool:
    """Whether an entry is compiled, in this process or on disk."""
    return bool(function.overloads or function._cache.exists())


def compile_now(function: Any) -> None:
    function.compile()


def intrinsic(generate: Callable[[Any, Any, Any, Any], Any]) -> Callable[[F], F]:
    """Give an annotated declaration the LLVM code that ``generate`` emits."""

    def decorate(declaration: F) -> F:
        hints = typing.get_type_hints(declaration, include_extras=True)
        result = hints.pop("return")
        result_type = types.none if result is type(None) else numba_type(result)
        signature = result_type(*map(numba_type, hints.values()))

        def typer(*args: Any) -> Any:
            return signature, generate

        # numba reads the parameters of the typing function, whose first is the typing context.
        kind = inspect.Parameter.POSITIONAL_OR_KEYWORD
        parameters = [inspect.Parameter(name, kind) for name in ("context", *hints)]
        typer.__dict__["__signature__"] = inspect.Signature(parameters)
        typer.__name__ = declaration.__name__
        return typing.cast(F, extending.intrinsic(typer))

    return decorate
