"""Compiling a user's function into a C function that gives a double, or NaN if it fails.

Unlike a kernel, it may allocate and raise, and every index in it is checked.
"""

import math
from collections.abc import Callable, Sequence
from typing import Any

import numba
from numba import types
from numba.core.caching import NullCache
from numba.core.ccallback import CFunc
from numba.core.runtime import rtsys

from filo2x.core.machine.compile_cache import KernelCache
from filo2x.core.machine.sorting_with_keys import Compiler

Function = Callable[..., Any]
_loaded: dict[str, Any] = {}
"""A solver holds only an address, so the code must live as long as the process."""


def jitted(function: Function) -> Any:
    """It is compiled with its first caller."""
    unwrapped = {"no_cpython_wrapper": True, "no_cfunc_wrapper": True}
    return numba.njit(function, boundscheck=True, pipeline_class=Compiler, **unwrapped)


def result_type(function: Any, arguments: Sequence[Any]) -> Any:
    """Compile a ``jitted`` function. numba's errors come from here."""
    function.compile(tuple(arguments))
    return function.overloads[tuple(arguments)].signature.return_type


def _guarded(function: Any, role: str) -> Function:
    """numba would print an exception that leaves a C function, and go on.

    Its ``float`` takes neither True nor a number that may be None, but its ``*`` takes both.
    """

    def for_ruin(view: Any, seed: int, count: int) -> float:
        try:
            function(view, seed, count)
        except Exception:
            return math.nan
        return 0.0

    def for_order(view: Any, customer: int, _: int) -> float:
        try:
            return 1.0 * function(view, customer)  # type: ignore[no-any-return]
        except Exception:
            return math.nan

    def for_tolerance(cost: float, best: float, progress: float, usual: float) -> float:
        try:
            return 1.0 * function(cost, best, progress, usual)  # type: ignore[no-any-return]
        except Exception:
            return math.nan

    guards: dict[str, Function] = {"ruin": for_ruin, "order": for_order, "tolerance": for_tolerance}
    return guards[role]


class _RuleCache(KernelCache):
    def load_overload(self, signature: Any, context: Any) -> Any:
        rtsys.initialize(context)  # lists need numba's runtime
        return super().load_overload(signature, context)

    def save_overload(self, signature: Any, result: Any) -> None:
        if not result.library.has_dynamic_globals:  # addresses, as of a very large array
            super().save_overload(signature, result)


def address_of(
    function: Any,
    role: str,
    arguments: Sequence[Any],
    digest: str,
    is_lasting: bool,
    check: Callable[[], None],
) -> int:
    """``digest`` must differ for all code that differs. ``check`` is called before compiling."""
    name = f"{role}_{digest}"
    if name not in _loaded:
        guarded = _guarded(function, role)
        guarded.__name__ = guarded.__qualname__ = name
        compiled: Any = CFunc(guarded, (tuple(arguments), types.float64), {}, {})
        compiled._cache = _RuleCache(guarded) if is_lasting else NullCache()
        if not (is_lasting and compiled._cache.exists()):
            check()
        compiled.compile()
        _loaded[name] = compiled
    return int(_loaded[name].address)
