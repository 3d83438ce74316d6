"""What the decorators of ``machine/jit.py`` do with numba. Every private option is set here."""

import functools
import inspect
import pkgutil
import typing
from collections.abc import Callable
from types import FunctionType
from typing import Any, TypeVar

from numba import config, extending, types
from numba.core import compiler
from numba.core.codegen import JITCodeLibrary
from numba.core.registry import CPUDispatcher, cpu_target

from filo2x.core.machine.codegen.structs import numba_type
from filo2x.core.machine.compile_cache import KernelCache
from filo2x.core.machine.target import full_name

F = TypeVar("F", bound=Callable[..., Any])
Emitter = Callable[[Any, Any, Any, Any], Any]
"""Emits LLVM code, given numba's context, a builder, the signature and the arguments."""

# Python allocates everything, so kernels need no reference counts (_nrt), and without a division
# check they have no error paths.
_OPTIONS = {
    "nopython": True,
    "nogil": True,
    "_nrt": False,
    "error_model": "numpy",
    "no_cfunc_wrapper": True,
}
_SOURCES: dict[int, tuple[Any, Any, dict[str, bool]]] = {}
"""Each kernel, with its Python function and its options."""
_SPECIALIZED: dict[object, Any] = {}
ENTRIES: dict[str, Callable[..., Any]] = {}


def _argument_types(function: Callable[..., Any]) -> tuple[Any, ...]:
    """From the annotations, so that a function is compiled once, not for each literal."""
    hints = typing.get_type_hints(function, include_extras=True)
    return tuple(numba_type(hints[name]) for name in inspect.signature(function).parameters)


def _callable_from_kernels(function: F, resolve: Callable[[], tuple[Any, Emitter]]) -> F:
    """``resolve`` gives the result's type and the code of a call, when a caller is compiled."""

    def typer(*args: Any) -> Any:
        result_type, emit = resolve()
        return result_type(*_argument_types(function)), emit

    # numba reads the parameters of the typing function, whose first is the typing context.
    names = ("context", *inspect.signature(function).parameters)
    parameters = [inspect.Parameter(n, inspect.Parameter.POSITIONAL_OR_KEYWORD) for n in names]
    typer.__dict__["__signature__"] = inspect.Signature(parameters)
    typer.__name__ = function.__name__
    return typing.cast(F, extending.intrinsic(typer))


class _Part(JITCodeLibrary):
    """LLVM code that is only ever linked into an entry, and is optimised there.

    numba would optimise each function and make machine code for it, callees included, again at
    every level of the call tree. That takes twice as long.
    """

    def _optimize_functions(self, module: Any) -> None:
        module.data_layout = self._codegen._data_layout

    def _optimize_final_module(self) -> None:
        pass

    def _finalize_final_module(self) -> None:
        self._finalized = True


def unoptimised(function: Callable[..., Any], **options: bool) -> Any:
    """numba's result, whose ``library`` has the LLVM code of the function and of its callees."""
    flags, context = compiler.Flags(), cpu_target.target_context
    cpu_target.options.parse_as_flags(flags, _OPTIONS | options)
    flags.no_compile = flags.no_cpython_wrapper = True
    library, arguments = _Part(context.codegen(), function.__name__), _argument_types(function)
    return compiler.compile_extra(
        cpu_target.typing_context, context, function, arguments, None, flags, {}, library
    )


def kernel(function: F, **options: bool) -> F:
    @functools.cache
    def resolve() -> tuple[Any, Emitter]:
        part = unoptimised(function, **options)

        def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
            context.add_linking_libs([part.library])
            return context.call_internal(builder, part.fndesc, part.signature, args)

        return part.signature.return_type, emit

    part = _callable_from_kernels(function, resolve)
    _SOURCES[id(part)] = part, function, options
    return part


def specialized(part: F, **constants: bool) -> F:
    """A copy needs a name of its own.

    numba tells namesakes apart only by a count within one process. Of two that come from the cache
    with the same count, the first to be loaded would run in place of the other.
    """
    suffix = "".join(f"_{name}_{value}" for name, value in sorted(constants.items()))

    def visit(callee: Any) -> Any:
        if id(callee) not in _SOURCES:
            return callee
        key = id(callee), frozenset(constants.items())
        if key not in _SPECIALIZED:
            _, function, options = _SOURCES[id(callee)]
            known = function.__globals__
            names = [name for name in function.__code__.co_names if name in known]
            used = {name: constants.get(name, visit(known[name])) for name in names}
            _SPECIALIZED[key] = callee
            if any(value is not known[name] for name, value in used.items()):
                copy = FunctionType(function.__code__, known | used)
                copy.__annotations__ = function.__annotations__
                copy.__qualname__ = function.__qualname__ + suffix
                _SPECIALIZED[key] = kernel(copy, **options)
        return _SPECIALIZED[key]

    return typing.cast(F, visit(part))


def intrinsic(declaration: F, emitter: str, details: tuple[object, ...]) -> F:
    named = pkgutil.resolve_name(f"{__package__}.{emitter}")
    emit = named(*details) if details else named
    result = typing.get_type_hints(declaration)["return"]
    result_type = types.none if result is type(None) else numba_type(result)
    return _callable_from_kernels(declaration, lambda: (result_type, emit))


class _Entry(CPUDispatcher):
    def compile(self, signature: Any = None) -> Any:
        return super().compile(_argument_types(self.py_func))


def entry(function: F) -> F:
    ENTRIES[full_name(function)] = function
    compiled = _Entry(function, targetoptions=dict(_OPTIONS))
    compiled._cache = KernelCache(function)
    return typing.cast(F, compiled)


def is_ready(function: Any) -> bool:
    return bool(function.overloads or function._cache.exists())


def compile_now(function: Any) -> None:
    function.compile()


def is_disabled() -> bool:
    return bool(config.DISABLE_JIT)
