"""Reading an input as filo2x 0.2 did, for the recordings that it and 0.1 made.

Those hold only a digest of their instance, so replay must arrive at the same numbers again. Later
recordings hold the instance itself: a reader that changes now needs no case here.
"""

import contextlib
from collections.abc import Iterator
from contextvars import ContextVar

_IS_OLD = ContextVar("filo2x reads for an old recording", default=False)


def is_old_reading() -> bool:
    """Whether to pass over what filo2x 0.2 passed over, and to read as it did."""
    return _IS_OLD.get()


@contextlib.contextmanager
def old_reading() -> Iterator[None]:
    token = _IS_OLD.set(True)
    try:
        yield
    finally:
        _IS_OLD.reset(token)
