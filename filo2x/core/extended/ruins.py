"""The reference's ruins, listed in a set. A stamp on each route stands for the visited ones."""

from filo2x.core.extended.ledger import Ledger, faults, is_elastic
from filo2x.core.extended.surroundings import Surroundings
from filo2x.core.machine.jit import inline, kernel
from filo2x.core.model.solution import Solution
from filo2x.core.shaking.rule_calls import ruin_by_rule
from filo2x.core.support.customer_set import CustomerSet, add, keep_first
from filo2x.core.support.randomness import Random, below, uniform
from filo2x_reference.extended.tuning import MOST_ANCHORS
from filo2x_reference.model.problem import DEPOT


@inline
def _add_string(s: Solution, chosen: CustomerSet, customer: int, size: int) -> None:
    while customer != DEPOT and size > 0:
        add(chosen, customer)
        customer, size = s.nodes[customer].after, size - 1


@inline
def add_string_through(
    ledger: Ledger, chosen: CustomerSet, customer: int, most: int, rng: Random
) -> None:
    """Unless its route has the present stamp."""
    s = ledger.solution
    route = s.routes[s.route_of[customer]]
    if route.seen != s.visit:
        route.seen = s.visit
        size = 1 + below(rng, min(most, route.size))
        for _ in range(min(below(rng, size), ledger.marks[customer].stops - 1)):
            customer = s.nodes[customer].before
        _add_string(s, chosen, customer, size)


@inline
def _nearest_or_strings(around: Surroundings, seed: int, count: int, chosen: CustomerSet) -> None:
    s, neighbors, tuning, rng = around.ledger.solution, around.neighbors, around.tuning, around.rng
    by_strings = uniform(rng) <= tuning.strings
    s.visit += 1
    for n in range(-1, min(MOST_ANCHORS, neighbors.width)):
        customer = seed if n < 0 else neighbors.table[seed * neighbors.width + n]
        if chosen.count >= count:
            break
        if customer != DEPOT and not by_strings:
            add(chosen, customer)
        elif customer != DEPOT:
            most = min(tuning.longest_string, count - chosen.count)
            add_string_through(around.ledger, chosen, customer, most, rng)


@kernel
def choose_ruin(around: Surroundings, seed: int, chosen: CustomerSet) -> None:
    s, tuning, rng = around.ledger.solution, around.tuning, around.rng
    count = 2 + below(rng, tuning.largest_ruin - 1)
    if around.rules.ruin:
        ruin_by_rule(around.rules, seed, count)
    else:
        _nearest_or_strings(around, seed, count, chosen)
    route = s.routes[s.route_of[seed]]
    spreading = tuning.repair_share * (around.first_prices.load * route.load)
    has_hope = spreading < 2.0 * around.from_depot and not is_elastic(around.ledger)
    may_dissolve = has_hope or faults(around.ledger).surplus > 0
    if may_dissolve and uniform(rng) <= tuning.dissolving:
        _add_string(s, chosen, route.first, route.size)
    keep_first(chosen, min(chosen.count, (s.max_actions - s.steps) // 2))
