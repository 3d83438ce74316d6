"""Hides a library's warnings on one thread.

``warnings.catch_warnings`` swaps the filters of the whole process. It hides the warnings of other
threads too, and two threads that overlap in it leave them hidden for good. Here one filter stays in
place, and matches only on a thread that has asked for it.
"""

import contextlib
import warnings
from collections.abc import Iterator
from contextvars import ContextVar

_categories: ContextVar[tuple[type[Warning], ...]] = ContextVar("categories", default=())


class _ByThread(type):
    def __subclasscheck__(cls, category: type) -> bool:
        return issubclass(category, _categories.get())


class _HushedWarning(Warning, metaclass=_ByThread):
    """To a filter, this category includes whatever the current thread hides."""


@contextlib.contextmanager
def hushed(category: type[Warning] = Warning) -> Iterator[None]:
    if not warnings.filters or warnings.filters[0][2] is not _HushedWarning:
        warnings.simplefilter("ignore", _HushedWarning)
    token = _categories.set((*_categories.get(), category))
    try:
        yield
    finally:
        _categories.reset(token)
