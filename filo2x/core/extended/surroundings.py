"""Where one iteration works. Only the best few passing routes are kept in order."""

from dataclasses import fields

from filo2x.core.extended.ledger import Ledger, faults, is_elastic
from filo2x.core.extended.penalties import insertion_score, multiplied, scaled, summed
from filo2x.core.machine.jit import inline, kernel
from filo2x.core.machine.structs import I32, Buffer, Struct
from filo2x.core.model.costs import cost
from filo2x.core.model.neighbors import Neighbors
from filo2x.core.model.solution import room_in
from filo2x.core.shaking.rule_calls import RuleCalls
from filo2x.core.support.randomness import Random, below, coin
from filo2x.core.support.sorting import Keyed, precedes, put
from filo2x_reference.extended import tuning as reference
from filo2x_reference.extended.limits import UNLIMITED, Prices
from filo2x_reference.extended.scales import Scales, firm
from filo2x_reference.extended.tuning import BLOCK, SAMPLED_ROUTES
from filo2x_reference.model.problem import DEPOT


class Tuning(Struct):
    work: int
    random_insertions: float
    strings: float
    dissolving: float
    largest_ruin: int
    longest_string: int
    passing_ends: int
    reach: float
    insertion_reach: float
    repair_share: float
    most_moves: int
    rounds: int
    dearest_exchange: float
    firm_from: float
    urgency: float

    def __init__(self, tuning: reference.Tuning, size: int) -> None:
        if tuning.passing_ends > BLOCK:  # kernels check no bounds
            raise ValueError(f"passing_ends may be at most {BLOCK}")
        for field in fields(tuning):
            if field.name in Tuning.__annotations__:
                setattr(self, field.name, getattr(tuning, field.name))
        self.work, self.random_insertions = tuning.work_on(size), tuning.random_share_on(size)


class Surroundings(Struct):
    ledger: Ledger
    neighbors: Neighbors
    rules: RuleCalls
    tuning: Tuning
    rng: Random
    unusual_from: int
    edge: float
    passing_from: float
    progress: float
    at_depot: Prices
    per_cost: Prices
    of_load: Prices
    """1 for the load, and 0 for every other limit."""
    firmness: Prices
    """The factors by which prices become firm."""
    seed: int
    from_depot: float
    first_prices: Prices
    prices: Prices
    """As they stand in the current attempt."""
    sample: Buffer[I32]
    ranked: Buffer[Keyed]
    """The ends of passing routes: a score, a label and a vertex."""
    passing_ends: int
    work: int

    def __init__(
        self,
        ledger: Ledger,
        rules: RuleCalls,
        scales: Scales,
        tuning: reference.Tuning,
        unusual_from: int,
    ) -> None:
        self.ledger, self.rules = ledger, rules
        self.neighbors, self.rng = rules.user_view.neighbors, rules.user_view.rng
        self.tuning = Tuning(tuning, ledger.solution.graph.size)
        self.unusual_from = unusual_from
        self.edge, self.passing_from = scales.edge, scales.passing_from
        self.at_depot, self.per_cost = scales.at_depot, scales.per_cost
        self.of_load = Prices(load=1.0)
        self.firmness = firm(Prices(*[1.0] * len(Prices._fields)))
        self.allocate(sample=SAMPLED_ROUTES, ranked=BLOCK + 1)


@inline
def _rank(around: Surroundings, left: int, right: int) -> None:
    score = insertion_score(around.ledger, around.prices, around.seed, left, right)
    end = max(left, right)
    label, at = around.ledger.solution.graph.label[end], around.passing_ends
    while at > 0 and precedes(score, label, end, around.ranked[at - 1]):
        around.ranked[at] = around.ranked[at - 1]
        at -= 1
    put(around.ranked[at], score, label, end)
    around.passing_ends = min(around.passing_ends + 1, around.tuning.passing_ends)


@kernel
def _least_in_sample(around: Surroundings, sign: int) -> int:
    """By the load of their routes, and then their labels. With a sign of -1, the greatest."""
    s, best = around.ledger.solution, around.sample[0]
    for n in range(1, SAMPLED_ROUTES):
        i = around.sample[n]
        load, least = s.routes[s.route_of[i]].load, s.routes[s.route_of[best]].load
        if (sign * load, sign * s.graph.label[i]) < (sign * least, sign * s.graph.label[best]):
            best = i
    return best


@inline
def _has_unusual_arc(around: Surroundings) -> bool:
    s, dearest = around.ledger.solution, 0
    i = s.routes[s.route_of[around.seed]].first
    while i != DEPOT:
        dearest, i = max(dearest, s.nodes[i].edge_in, s.nodes[i].edge_out), s.nodes[i].after
    return dearest >= around.unusual_from


@kernel
def draw_surroundings(around: Surroundings) -> None:
    s, rng = around.ledger.solution, around.rng
    around.seed = s.graph.vertex[1 + below(rng, s.graph.size - 1)]
    for n in range(SAMPLED_ROUTES):
        around.sample[n] = s.graph.vertex[1 + below(rng, s.graph.size - 1)]
    if faults(around.ledger).surplus > 0 and coin(rng):
        around.seed = _least_in_sample(around, 1)
    doublings = 0
    if faults(around.ledger).excess.load > 0:
        heaviest = _least_in_sample(around, -1)
        if room_in(s, s.route_of[heaviest]) < 0:
            around.seed = heaviest
            overdue = max(around.progress - around.tuning.firm_from, 0.0)
            doublings = int(around.tuning.urgency * overdue)
    from_depot = cost(s.graph, DEPOT, around.seed)
    around.from_depot = from_depot if from_depot < around.unusual_from else 0
    around.first_prices = summed(around.at_depot, scaled(around.per_cost, around.from_depot))
    around.first_prices = scaled(around.first_prices, 1 << doublings)
    if is_elastic(around.ledger):
        around.first_prices = scaled(around.of_load, around.ledger.stiffness)
    if around.unusual_from < UNLIMITED and _has_unusual_arc(around) and coin(rng):
        around.first_prices = multiplied(around.first_prices, around.firmness)
    around.prices = around.first_prices
    around.passing_ends = around.work = 0
    if around.progress < around.passing_from:
        return
    s.visit += 1
    s.routes[s.route_of[around.seed]].seen = s.visit
    for n in range(SAMPLED_ROUTES):
        route = s.routes[s.route_of[around.sample[n]]]
        if route.seen != s.visit:
            route.seen = s.visit
            _rank(around, DEPOT, route.first)
            _rank(around, route.last, DEPOT)
