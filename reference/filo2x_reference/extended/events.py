"""What the extended search tells a tracer, beside ``Ruined`` and ``Recreated``."""

from dataclasses import dataclass
from typing import Any

from ..model.trace import Event


@dataclass(frozen=True)
class MoveScored(Event):
    """A ``Move`` just made, at these ``Prices``. Under mypyc, those are classes of its own."""

    move: Any
    score: float
    prices: Any
    overload: int
    actions: int


@dataclass(frozen=True)
class Attempted(Event):
    is_kept: bool
    was_repaired: bool
    """Whether it took a move to relieve a route that broke a limit."""
    actions: int
    """How many of the iteration's actions stand."""
