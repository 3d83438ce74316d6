"""Compiles a backend in a way that an interrupt can end."""

import contextlib
import functools
import gc
import inspect
import sys
import threading
from collections.abc import Callable, Iterator
from typing import Any, TypeVar

from filo2x.running.supervisor import supervise

T = TypeVar("T")


class _Abandoned(BaseException):
    """Not an ``Exception``, which numba would take for a fault in the code that it compiles."""


def for_run(method: Callable[..., T], **of_the_run: object) -> Callable[[], T]:
    """A backend's ``prepare`` or ``needs_compiling``, told what it cares to know of the run."""
    with contextlib.suppress(ValueError):  # a compiled method may have no signature
        wanted = inspect.signature(method).parameters.keys() & of_the_run.keys()
        return functools.partial(method, **{name: of_the_run[name] for name in wanted})
    return method


def compile_interruptibly(prepare: Callable[[], object], poll: Callable[[], None]) -> None:
    """After an interrupt, numba stops at its next pass. Other compilers are left to finish.

    The work is on its own thread, because a KeyboardInterrupt inside LLVM's callbacks is lost.
    """
    if "numba" not in sys.modules:
        supervise(prepare, poll, None)
        return
    stopped = threading.Event()

    def work() -> None:
        with contextlib.suppress(_Abandoned), _abandoning_when(stopped):
            prepare()

    supervise(work, poll, stopped.set)
    if stopped.is_set():
        raise KeyboardInterrupt


@contextlib.contextmanager
def _abandoning_when(stopped: threading.Event) -> Iterator[None]:
    from numba.core import event

    compiling = threading.current_thread()

    class Listener(event.Listener):  # type: ignore[misc]
        def on_start(self, _: Any) -> None:
            if stopped.is_set() and threading.current_thread() is compiling:
                raise _Abandoned

        def on_end(self, _: Any) -> None:
            pass

    with event.install_listener("numba:run_pass", Listener()):
        yield


@contextlib.contextmanager
def collector_paused() -> Iterator[None]:
    """Loading numba makes many objects and no garbage, and looking for some slows every start."""
    was_enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_enabled:
            gc.enable()
