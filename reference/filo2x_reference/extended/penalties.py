"""The score of an edit: what it adds to the cost, plus a price on what it adds above the limits."""

from typing import NamedTuple

from ..model.solution import Route
from .ledger import Ledger

Gain = tuple[Route, int, int]
"""A route, and the load and the length that an edit adds to it."""


class Prices(NamedTuple):
    load: float
    """λ: what a unit of overload counts for."""
    length: float

    def times(self, factor: float) -> "Prices":
        return Prices(self.load * factor, self.length * factor)


def score(ledger: Ledger, prices: Prices, delta: int, gains: list[Gain]) -> float:
    overload = overlength = 0
    for route, load, length in gains:
        before, after = ledger.excess(route), ledger.excess(route, load, length)
        overload += after[0] - before[0]
        overlength += after[1] - before[1]
    return float(delta) + prices.load * float(overload) + prices.length * float(overlength)
