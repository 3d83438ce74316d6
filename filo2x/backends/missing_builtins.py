"""Built-in functions that people use in rules, and that numba does not have."""

from collections.abc import Iterable
from typing import Any

from filo2x.core.machine.user_code import jitted


def _any(items: Iterable[Any]) -> bool:
    for item in items:  # noqa: SIM110
        if item:
            return True
    return False


def _all(items: Iterable[Any]) -> bool:
    for item in items:  # noqa: SIM110
        if not item:
            return False
    return True


def _reversed(items: Iterable[Any]) -> list[Any]:
    return list(items)[::-1]


MISSING_BUILTINS = {"any": jitted(_any), "all": jitted(_all), "reversed": jitted(_reversed)}
