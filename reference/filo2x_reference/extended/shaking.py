"""How an attempt begins: a ruin, and a recreate that may break the limits."""

import math

from ..local_search.moves import take_out
from ..model.actions import insertion
from ..model.problem import DEPOT
from ..model.trace import Recreated, Ruined
from ..shaking.recreate import random_order
from ..support.randomness import Random
from .penalties import score
from .surroundings import Surroundings
from .tuning import BLOCK, MOST_ANCHORS

Position = tuple[float, int, int]
"""A score, and the two vertices between which a customer would go."""


def positions(around: Surroundings, customer: int, anchors: list[int]) -> list[Position]:
    ledger, found = around.ledger, []
    for j in around.look_at(anchors):
        for left, right in ((ledger.before[j], j), (j, ledger.after[j])):
            delta = ledger.detour(left, customer, right)
            load, length = ledger.search.demands[customer], delta + ledger.service_times[customer]
            gains = [(ledger.route_of[j], load, length)]
            found.append((score(ledger, around.prices, delta, gains), left, right))
    return found


def on_its_own(around: Surroundings, customer: int) -> Position:
    """A new route. With no vehicle to spare, it is the last resort."""
    ledger = around.ledger
    if not ledger.may_open_route():
        return math.inf, DEPOT, DEPOT
    delta = ledger.detour(DEPOT, customer, DEPOT)
    overlength = ledger.length_above(delta + ledger.service_times[customer])
    return float(delta) + around.prices.length * float(overlength), DEPOT, DEPOT


def best_position(around: Surroundings, customer: int) -> Position:
    """Beside a passer or a neighbour. The dearer the best so far, the further it looks."""
    search = around.ledger.search
    near = search.neighbors[customer][:MOST_ANCHORS]
    first = positions(around, customer, near[:BLOCK] + around.passers)
    best = min([on_its_own(around, customer), *first])
    for start in range(BLOCK, len(near), BLOCK):
        distance = float(search.costs.between(customer, near[start]))
        if distance >= around.tuning.insertion_reach * best[0]:
            break
        best = min([best, *positions(around, customer, near[start : start + BLOCK])])
    return best


def any_position(around: Surroundings, customer: int, rng: Random) -> Position:
    """Under tight limits, the best positions can lead to the same few solutions for ever."""
    ledger, rank = around.ledger, rng.below(BLOCK)
    for j in ledger.search.neighbors[customer][rank : rank + 1]:
        if ledger.is_served(j):
            return (0.0, ledger.before[j], j) if rng.coin() else (0.0, j, ledger.after[j])
    return (0.0, DEPOT, DEPOT) if ledger.may_open_route() else best_position(around, customer)


def ruin_and_recreate(
    around: Surroundings, removed: list[int], is_gamble: bool, rng: Random
) -> list[int]:
    """Returns whom it has disturbed."""
    ledger, search = around.ledger, around.ledger.search
    had = [(i, ledger.before[i], ledger.after[i]) for i in removed]
    take_out(ledger, removed)
    search.trace(Ruined(tuple(removed)))
    order = random_order(search, removed, rng)
    for customer in order:
        at = any_position(around, customer, rng) if is_gamble else best_position(around, customer)
        ledger.apply(insertion(customer, at[1], at[2]))
    search.trace(Recreated(tuple(order)))
    disturbed = []
    for i, left, right in had:
        if (ledger.before[i], ledger.after[i]) not in ((left, right), (right, left)):
            disturbed += [i, left, right, ledger.before[i], ledger.after[i]]
    return disturbed
