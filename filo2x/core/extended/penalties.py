"""The one evaluator. The reference joins the pieces of every edit; here most edits need none.

The cost and the load are sums, so what an edit adds to them is known at once. That is the whole
score if the capacity is the only limit. Otherwise it gives a bound, and the pieces are joined only
for an edit whose bound can win.
"""

from filo2x.core.extended.ledger import Ledger, excess_load
from filo2x.core.extended.limits import WITH_LIMITS, minus, only_load, plus
from filo2x.core.extended.pieces import inserting
from filo2x.core.machine.jit import inline, intrinsic, kernel
from filo2x.core.model.costs import detour
from filo2x.core.model.solution import UNSERVED, weight_in, weight_of
from filo2x_reference.extended.limits import Excess, Prices


@intrinsic("records.weighted_sum")
def priced(prices: Prices, cost: int, excess: Excess) -> float:
    raise NotImplementedError


@intrinsic("records.field_by_field", "fmul")
def scaled(prices: Prices, factor: float) -> Prices:
    raise NotImplementedError


@intrinsic("records.field_by_field", "fmul")
def multiplied(a: Prices, b: Prices) -> Prices:
    raise NotImplementedError


@intrinsic("records.field_by_field", "fadd")
def summed(a: Prices, b: Prices) -> Prices:
    raise NotImplementedError


@inline
def _more_overload(ledger: Ledger, route: int, load: int) -> int:
    now = 0 if route == UNSERVED else weight_in(ledger.solution, route)
    return excess_load(ledger, now + load) - excess_load(ledger, now)


@kernel
def with_the_rest_mended(
    ledger: Ledger, prices: Prices, delta: int, overload: int, one: int, other: int
) -> float:
    """The score of an edit of two routes, if it left them no excess but that of load."""
    old = plus(ledger.books[one].excess, ledger.books[other].excess)
    return priced(prices, delta, minus(only_load(old.load + overload), old))


@inline
def least_score(
    ledger: Ledger, prices: Prices, delta: int, one: int, other: int, shift: int
) -> float:
    """For an edit by which one route gains this load from another, which may be ``UNSERVED``."""
    overload = _more_overload(ledger, one, shift) + _more_overload(ledger, other, -shift)
    if WITH_LIMITS and ledger.limits.go_beyond_capacity:
        return with_the_rest_mended(ledger, prices, delta, overload, one, other)
    return delta + prices.load * overload


@kernel
def score_of(
    ledger: Ledger, prices: Prices, delta: int, one: int, other: int, excess: Excess
) -> float:
    """For an edit that leaves two routes with this excess between them."""
    old = plus(ledger.books[one].excess, ledger.books[other].excess)
    return priced(prices, delta, minus(excess, old))


@inline
def insertion_score(ledger: Ledger, prices: Prices, customer: int, left: int, right: int) -> float:
    s = ledger.solution
    route, delta = s.route_of[max(left, right)], detour(s.graph, left, customer, right)
    if WITH_LIMITS and ledger.limits.go_beyond_capacity:
        excess = inserting(ledger.pieces, customer, left, right)
        return score_of(ledger, prices, delta, route, UNSERVED, excess)
    return delta + prices.load * _more_overload(ledger, route, weight_of(s, customer))
