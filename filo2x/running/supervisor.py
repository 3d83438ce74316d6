"""Runs work on a thread, so that the calling thread stays free for Ctrl-C and progress."""

import contextlib
import signal
import subprocess
import sys
import threading
from collections.abc import Callable, Iterator
from typing import Any, TypeVar

from filo2x.running.without_threads import poll_in_pauses, stop_button
from filo2x.system.threads import has_threads

T = TypeVar("T")
_Handler = Callable[[int, Any], object]
_POLL_SECONDS = 0.1
_HANG_UP = getattr(signal, "SIGHUP", None) or getattr(signal, "SIGBREAK", signal.SIGTERM)
"""What a process gets when its terminal is closed. A browser has no such signal."""


class StuckError(Exception):
    """From ``poll``: the work does not obey ``stop``, so there is no use in waiting for it."""


def supervise(
    work: Callable[[], T], poll: Callable[[], None], stop: Callable[[], None] | None
) -> T:
    """Call ``poll`` until the work is done, and return its result.

    Ctrl-C calls ``stop``, and the work is expected to end soon. If ``poll`` raises, the work is
    stopped first. Work that cannot be stopped is left to finish by itself.
    """
    if not has_threads():
        return work() if stop is None else _supervise_in_pauses(work, poll, stop)
    results: list[T] = []
    errors: list[BaseException] = []
    done = threading.Event()

    def run() -> None:
        try:
            results.append(work())
        except BaseException as error:
            errors.append(error)
        done.set()

    thread = threading.Thread(target=run, name="filo2x", daemon=True)
    failure: BaseException | None = None
    with _interrupts_call(stop) if stop else contextlib.nullcontext():
        thread.start()
        while not done.is_set():
            try:
                while not done.wait(_POLL_SECONDS):
                    if failure is None:
                        poll()
            except BaseException as error:
                if stop is None or isinstance(error, StuckError):
                    raise
                stop()
                if not isinstance(error, KeyboardInterrupt):
                    failure = error
        thread.join()
    if failure is not None or errors:
        raise failure or errors[0]
    return results[0]


def _supervise_in_pauses(
    work: Callable[[], T], poll: Callable[[], None], stop: Callable[[], None]
) -> T:
    def interrupt() -> None:
        stop_button.set()
        stop()

    if stop_button.is_set():  # so that one press ends a loop of runs
        raise KeyboardInterrupt
    with _interrupts_call(interrupt):
        return poll_in_pauses(work, poll, stop, _POLL_SECONDS)


def finish_despite_interrupts(work: Callable[[], object]) -> bool:
    """For the last steps of a run, which a Ctrl-C must not cost. True if there was one."""
    signals: list[bool] = []
    with _interrupts_call(lambda: signals.append(True)):
        work()
    return bool(signals)


@contextlib.contextmanager
def _handling(number: signal.Signals, usual: object, handler: _Handler) -> Iterator[None]:
    """A handler that the caller's own program has set is left alone."""
    is_main = threading.current_thread() is threading.main_thread()
    if not is_main or (before := signal.getsignal(number)) is not usual:
        yield
        return
    signal.signal(number, handler)
    try:
        yield
    finally:
        signal.signal(number, before)


class _HangUp:
    """A closed terminal signals twice, and the second must not cut short what the first began."""

    def __init__(self) -> None:
        self.is_heard = False

    def __call__(self, *_: object) -> None:
        was_heard, self.is_heard = self.is_heard, True
        if not was_heard:
            raise KeyboardInterrupt


_on_hang_up = _HangUp()


@contextlib.contextmanager
def _interrupts_call(call: Callable[[], None]) -> Iterator[None]:
    """In place of a KeyboardInterrupt, which could strike between any two lines."""

    def hang_up(*_: object) -> None:
        _on_hang_up.is_heard = True
        call()

    with (
        _handling(signal.SIGINT, signal.default_int_handler, lambda *_: call()),
        _handling(signal.SIGTERM, signal.default_int_handler, lambda *_: call()),
        _handling(_HANG_UP, _on_hang_up, hang_up),
    ):
        yield


@contextlib.contextmanager
def termination_as_interrupt() -> Iterator[None]:
    """For a command: SIGTERM and a closed terminal do all that Ctrl-C does."""
    _on_hang_up.is_heard = False
    with (
        _handling(signal.SIGTERM, signal.SIG_DFL, signal.default_int_handler),
        _handling(_HANG_UP, signal.SIG_DFL, _on_hang_up),
    ):
        yield


def away_from_terminal() -> dict[str, Any]:
    """Arguments for ``Popen``, so that Ctrl-C does not reach the child and pass for its failure."""
    if sys.platform == "win32":
        return {"creationflags": subprocess.CREATE_NEW_PROCESS_GROUP | subprocess.CREATE_NO_WINDOW}
    return {"start_new_session": True}


@contextlib.contextmanager
def termination_deferred(stop: Callable[[], None]) -> Iterator[None]:
    """For the user's own program: SIGTERM or SIGHUP calls ``stop``, and takes effect afterwards."""
    received: list[int] = []

    def note(number: int, _: object) -> None:
        received.append(number)
        stop()

    try:
        with (
            _handling(signal.SIGTERM, signal.SIG_DFL, note),
            _handling(_HANG_UP, signal.SIG_DFL, note),
        ):
            yield
    finally:
        if received:
            signal.raise_signal(received[0])
