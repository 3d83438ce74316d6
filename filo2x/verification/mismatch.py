"""The first place where a backend or a recording parts from the reference."""

import itertools
from collections.abc import Sequence
from dataclasses import fields
from typing import Any

from filo2x_reference.model.actions import Action
from filo2x_reference.model.changes import Verdict

_NOTHING = "nothing"


class MismatchError(AssertionError):
    """``change`` counts from 0 in the dispatcher's order, and is None outside a run."""

    def __init__(
        self, component: str, what: str, expected: object, got: object, change: int | None = None
    ) -> None:
        super().__init__()
        self.component, self.what, self.change = component, what, change
        self.expected, self.got = _shown(expected), _shown(got)
        self.call: Any = None
        """The ``Call`` of a component that differed, if it was one."""
        self.failing: Any = None
        """That call with its problem, made smaller: a ``FailingCall``."""
        self.details: dict[str, str] = {}

    def __str__(self) -> str:
        change = "" if self.change is None else f"change {self.change}, "
        return (
            f"{change}{self.component}, {self.what}\n"
            f"  reference: {self.expected}\n"
            f"  found:     {self.got}"
        ) + "".join(f"\n  {label + ':':<10} {text}" for label, text in self.details.items())


def _shown(value: object) -> str:
    text = value.name if isinstance(value, Verdict) else str(value)
    return text if len(text) <= 300 else text[:300] + "…"


def first_difference(expected: Sequence[Any], got: Sequence[Any]) -> tuple[int, Any, Any] | None:
    pairs = itertools.zip_longest(expected, got, fillvalue=_NOTHING)
    return next(((n, a, b) for n, (a, b) in enumerate(pairs) if a != b), None)


def require_equal(
    component: str, what: str, expected: Any, got: Any, change: int | None = None
) -> None:
    """Of two lists, the mismatch names the first entry that differs."""
    if isinstance(expected, list | tuple) and isinstance(got, list | tuple):
        if difference := first_difference(expected, got):
            n, a, b = difference
            place = f"action {n}" if Action in (type(a), type(b)) else f"{what}[{n}]"
            raise MismatchError(component, place, a, b, change)
    elif expected != got:
        raise MismatchError(component, what, expected, got, change)


def require_same_fields(component: str, expected: Any, got: Any, change: int | None = None) -> None:
    for field in fields(expected):
        if field.compare:
            values = getattr(expected, field.name), getattr(got, field.name)
            require_equal(component, field.name, *values, change)
