"""How an attempt begins: a ruin, and a recreate that may break the limits."""

import math
from typing import NamedTuple

from ..local_search.moves import take_out
from ..model.actions import insertion
from ..model.problem import DEPOT
from ..model.trace import Recreated, Ruined
from ..shaking.recreate import random_order
from ..shaking.rule_calls import order_by
from ..support.randomness import Random
from .limits import has_direction
from .penalties import insertion_score
from .surroundings import Surroundings
from .tail_exchange import exchange_tails
from .tuning import BLOCK, MOST_ANCHORS


class Position(NamedTuple):
    """A place for a customer, between two vertices."""

    score: float
    left: int
    right: int


def position(around: Surroundings, customer: int, left: int, right: int) -> Position:
    score = insertion_score(around.ledger, around.prices, customer, left, right)
    return Position(score, left, right)


def positions(around: Surroundings, customer: int, anchors: list[int]) -> list[Position]:
    ledger = around.ledger
    return [
        position(around, customer, left, right)
        for j in around.look_at(anchors)
        for left, right in ((ledger.before[j], j), (j, ledger.after[j]))
    ]


def on_its_own(around: Surroundings, customer: int) -> Position:
    """A new route. With no vehicle to spare, it is the last resort."""
    if not around.ledger.may_open_route():
        return Position(math.inf, DEPOT, DEPOT)
    return position(around, customer, DEPOT, DEPOT)


def best_position(around: Surroundings, customer: int) -> Position:
    """Beside a neighbour, or in a passing route. The dearer the best, the further it looks."""
    search = around.ledger.search
    near = search.neighbors[customer][:MOST_ANCHORS]
    first = positions(around, customer, near[:BLOCK] + around.passing_ends)
    best = min([on_its_own(around, customer), *first])
    for start in range(BLOCK, len(near), BLOCK):
        distance = float(search.costs.between(customer, near[start]))
        if distance >= around.tuning.insertion_reach * best.score:
            break
        best = min([best, *positions(around, customer, near[start : start + BLOCK])])
    return best


def random_position(around: Surroundings, customer: int, rng: Random) -> Position:
    """Under tight limits, the best positions can lead to the same few solutions for ever."""
    ledger, rank = around.ledger, rng.below(BLOCK)
    for j in ledger.search.neighbors[customer][rank : rank + 1]:
        if ledger.is_served(j):
            left, right = (ledger.before[j], j) if rng.coin() else (j, ledger.after[j])
            return position(around, customer, left, right)
    if ledger.may_open_route():
        return on_its_own(around, customer)
    return best_position(around, customer)


def ruin_and_recreate(
    around: Surroundings, removed: list[int], at_random: bool, rng: Random
) -> list[int]:
    """Returns whom it has disturbed."""
    ledger, search, rule = around.ledger, around.ledger.search, around.rules.order
    if rule is None:
        order = random_order(search, removed, rng)
    else:
        order = order_by(rule, ledger, removed, rng)
    had = [(i, ledger.before[i], ledger.after[i]) for i in removed]
    take_out(ledger, removed)
    search.trace(Ruined(tuple(removed)))
    disturbed: list[int] = []
    if ledger.limits.has_windows:
        disturbed += exchange_tails(around, [left for _, left, _ in had])
    for customer in order:
        if at_random:
            at = random_position(around, customer, rng)
        else:
            at = best_position(around, customer)
        ledger.apply(insertion(customer, at.left, at.right))
    search.trace(Recreated(tuple(order)))
    for i, left, right in had:
        now = ledger.before[i], ledger.after[i]
        if now != (left, right) and (now != (right, left) or has_direction(search.problem)):
            disturbed += [i, left, right, ledger.before[i], ledger.after[i]]
    return disturbed
