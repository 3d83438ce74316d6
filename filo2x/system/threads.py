"""Python in a web page has no threads. There a run pauses often, to do what a second thread would.

Whoever would watch the run from another thread leaves an errand, and the run calls ``pause``.
"""

import contextlib
import sys
from collections.abc import Callable, Iterator

_HAS_THREADS = sys.platform not in ("emscripten", "wasi")

Errand = Callable[[], None]
_errands: list[Errand] = []
_under_way: list[Errand] = []


def has_threads() -> bool:
    return _HAS_THREADS


@contextlib.contextmanager
def in_each_pause(errand: Errand) -> Iterator[None]:
    _errands.append(errand)
    try:
        yield
    finally:
        _errands.remove(errand)


def pause() -> None:
    """Run the errands, the newest first. An errand may pause too, and then the others run."""
    for errand in reversed(_errands):
        if errand not in _under_way:
            _under_way.append(errand)
            try:
                errand()
            finally:
                _under_way.pop()


def lag_of_turns(solvers: int, lag: int | None) -> int:
    """Solvers that take turns need a lag. By default each misses one change of every other."""
    return solvers - 1 if lag is None else lag
