"""The one evaluator. An edit scores the cost that it adds, plus a price on the excess it adds."""

from ..model.problem import DEPOT
from ..model.solution import Route
from .ledger import Ledger
from .limits import NO_EXCESS, Excess, Prices, minus, plus
from .pieces import Proposal


def score(ledger: Ledger, prices: Prices, proposal: Proposal) -> float:
    delta, more = 0, NO_EXCESS
    for route, pieces in proposal.items():
        old, new = ledger.entry(route), ledger.pieces.joined(pieces)
        delta += new.cost - old.cost
        if (excess := ledger.limits.excess(new)) != old.excess:
            more = plus(more, minus(excess, old.excess))
    return priced(prices, delta, more)


def insertion_score(ledger: Ledger, prices: Prices, customer: int, left: int, right: int) -> float:
    """For a customer between two vertices. Two depots stand for a new route."""
    route = Route() if left == right == DEPOT else ledger.route_of[max(left, right)]
    return score(ledger, prices, {route: ledger.pieces.inserting(customer, left, right)})


def priced(prices: Prices, cost: int, excess: Excess) -> float:
    total = float(cost)
    for price, amount in zip(prices, excess, strict=True):
        total += price * float(amount)
    return total


def scaled(prices: Prices, factor: float) -> Prices:
    return Prices(*[price * factor for price in prices])
