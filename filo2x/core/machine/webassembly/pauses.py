"""How a kernel that runs for long gives way to Python in a page, for progress and for Stop."""

import ctypes
import functools
import sys
from collections.abc import Callable
from typing import Any

from filo2x.system.threads import pause


@functools.cache  # kernels hold only its address, so it must stay alive
def callback() -> Any:
    def give_way() -> int:
        pause()
        return 0

    return ctypes.CFUNCTYPE(ctypes.c_int)(give_way)


def call_kernel(function: Callable[..., Any], *arguments: object) -> None:
    """An exception cannot pass through a kernel, so one from a pause is raised when it returns."""
    failures: list[Any] = []
    usual, sys.unraisablehook = sys.unraisablehook, failures.append
    try:
        function(*arguments)
    finally:
        sys.unraisablehook = usual
    if failures:
        raise failures[0].exc_value
