"""Whom an attempt takes out: the seed's nearest, or a string from each of several routes.

The strings follow Christiaens and Vanden Berghe, "Slack induction by string removals".
"""

from ..model.problem import DEPOT
from ..model.solution import Route
from ..shaking.rule_calls import ruin_by
from ..support.randomness import Random
from .ledger import Ledger
from .surroundings import Surroundings
from .tuning import MOST_ANCHORS


def string_through(ledger: Ledger, customer: int, size: int, rng: Random) -> list[int]:
    """Up to so many customers in a row, with this one at a random place among them."""
    for _ in range(rng.below(size)):
        customer = ledger.before[customer] or customer
    string: list[int] = []
    while customer != DEPOT and len(string) < size:
        string.append(customer)
        customer = ledger.after[customer]
    return string


def strings(ledger: Ledger, near: list[int], count: int, longest: int, rng: Random) -> list[int]:
    chosen: list[int] = []
    visited: set[Route] = set()
    for customer in near:
        route = ledger.route_of[customer]
        if len(chosen) < count and route not in visited:
            visited.add(route)
            most = min(longest, ledger.pieces.position(route.last), count - len(chosen))
            chosen += string_through(ledger, customer, 1 + rng.below(most), rng)
    return chosen


def may_dissolve(around: Surroundings, route: Route) -> bool:
    """There is hope if the trip that is saved would pay for spreading the route's load."""
    spreading = around.tuning.repair_share * (around.prices.load * float(route.load))
    has_hope = spreading < 2.0 * float(around.from_depot)
    return (has_hope and not around.ledger.is_elastic) or around.ledger.faults().surplus > 0


def nearest_or_strings(around: Surroundings, seed: int, count: int, rng: Random) -> list[int]:
    ledger, tuning = around.ledger, around.tuning
    near = [seed, *[j for j in ledger.search.neighbors[seed][:MOST_ANCHORS] if j != DEPOT]]
    if rng.uniform() <= tuning.strings:
        return strings(ledger, near, count, tuning.longest_string, rng)
    return near[:count]


def choose_ruin(around: Surroundings, seed: int, rng: Random) -> list[int]:
    """Now and then the seed's whole route goes too. That is how the search gets rid of routes."""
    ledger, tuning, rule = around.ledger, around.tuning, around.rules.ruin
    count = 2 + rng.below(tuning.largest_ruin - 1)
    if rule is None:
        chosen = nearest_or_strings(around, seed, count, rng)
    else:
        chosen = ruin_by(rule, ledger, seed, count, rng)
    route = ledger.route_of[seed]
    if may_dissolve(around, route) and rng.uniform() <= tuning.dissolving:
        chosen = list(dict.fromkeys(chosen + ledger.customers(route)))
    return chosen[: (ledger.search.parameters.max_actions - len(ledger.do_list)) // 2]
