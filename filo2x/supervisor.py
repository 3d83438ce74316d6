"""Runs work on a thread, so that the calling thread stays free for Ctrl-C and progress."""

import threading
from collections.abc import Callable
from typing import TypeVar

T = TypeVar("T")
_POLL_SECONDS = 0.1


def supervise(
    work: Callable[[], T], poll: Callable[[], None], stop: Callable[[], None] | None
) -> T:
    """Call ``poll`` until the work is done, and return its result.

    Ctrl-C calls ``stop``, and the work is expected to end soon. If ``poll`` raises, the work is
    stopped first. Work that cannot be stopped is left to finish by itself.
    """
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
    thread.start()
    while not done.is_set():
        try:
            while not done.wait(_POLL_SECONDS):
                if failure is None:
                    poll()
        except BaseException as error:
            if stop is None:
                raise
            stop()
            if not isinstance(error, KeyboardInterrupt):
                failure = error
    thread.join()
    if failure is not None or errors:
        raise failure or errors[0]
    return results[0]
