"""The decorators of kernels, for both targets: numba compiles them, and a page finds them built."""

from collections.abc import Callable
from typing import Any, TypeVar

from filo2x.core.machine.target import IN_A_PAGE

if IN_A_PAGE:
    from filo2x.core.machine.webassembly import prebuilt as _target
else:
    from filo2x.core.machine.codegen import compiler as _target  # type: ignore[no-redef]

F = TypeVar("F", bound=Callable[..., Any])


def entry(function: F) -> F:
    """Compile a function that Python calls. It releases the GIL, and is cached on disk."""
    return _target.entry(function)


def kernel(function: F) -> F:
    """Compile a function that only other kernels call."""
    return _target.kernel(function, forceinline=False)


def inline(function: F) -> F:
    """Like ``kernel``, for a function of the inner loops: it is merged into its callers."""
    return _target.kernel(function, forceinline=True)


def intrinsic(emitter: str, *details: object) -> Callable[[F], F]:
    """Give an annotated declaration its code in LLVM, from a function in the folder ``codegen``.

    It is named as "file.function", since a page cannot import it. With ``details``, that function
    takes them, and returns the emitter.
    """
    return lambda declaration: _target.intrinsic(declaration, emitter, details)


def specialized(part: F, **constants: bool) -> F:
    """A kernel as it is with other values for these global constants, in its callees too.

    numba drops a branch on a constant before it looks inside, so that code is never compiled. A
    kernel that reads none of the constants is shared.
    """
    return _target.specialized(part, **constants)


def of_struct(struct: type, variant: str = "") -> Callable[[F], F]:
    """For a function made by a factory: its type variable is this struct, which joins its name."""

    def decorate(function: F) -> F:
        for name, hint in function.__annotations__.items():
            if isinstance(hint, TypeVar):
                function.__annotations__[name] = struct
        function.__name__ = function.__qualname__ = (
            f"{function.__name__}_{struct.__name__}{variant}"
        )
        return function

    return decorate


def is_ready(function: Any) -> bool:
    """Whether an entry is compiled, in this process or on disk."""
    return _target.is_ready(function)


def compile_now(function: Any) -> None:
    _target.compile_now(function)


def is_disabled() -> bool:
    """Whether NUMBA_DISABLE_JIT is in force."""
    return _target.is_disabled()
