"""Where one iteration works. Only the best few passers are kept in order, not all of them."""

from dataclasses import fields

from filo2x.core.extended.ledger import Ledger, surplus
from filo2x.core.machine.jit import inline, kernel
from filo2x.core.machine.structs import I32, Buffer, Struct
from filo2x.core.model.costs import cost, detour
from filo2x.core.model.neighbors import Neighbors
from filo2x.core.model.solution import UNSERVED
from filo2x.core.support.randomness import Random, below, coin
from filo2x.core.support.sorting import Keyed, precedes, put
from filo2x_reference.extended import tuning as reference
from filo2x_reference.extended.scales import Scales
from filo2x_reference.extended.tuning import BLOCK, SAMPLED_ROUTES
from filo2x_reference.model.problem import DEPOT


class Tuning(Struct):
    work: int
    gambles: float
    strings: float
    dissolving: float
    largest_ruin: int
    longest_string: int
    passers: int
    reach: float
    insertion_reach: float
    repair_share: float
    margin: float
    most_moves: int
    rounds: int
    star_partners: int

    def __init__(self, tuning: reference.Tuning, size: int) -> None:
        if max(tuning.passers, tuning.star_partners) > BLOCK:  # kernels check no bounds
            raise ValueError(f"passers and star_partners may be at most {BLOCK}")
        for field in fields(tuning):
            if field.name in Tuning.__annotations__:
                setattr(self, field.name, getattr(tuning, field.name))
        self.work, self.gambles = tuning.work_on(size), tuning.gambling_on(size)


class Surroundings(Struct):
    ledger: Ledger
    neighbors: Neighbors
    tuning: Tuning
    rng: Random
    missing_cost: int
    edge: float
    passers_from: float
    progress: float
    load_at_depot: float
    length_at_depot: float
    load_per_cost: float
    length_per_cost: float
    seed: int
    from_depot: float
    load_price: float
    length_price: float
    """With ``load_price``, as they stand in the current attempt."""
    sample: Buffer[I32]
    ranked: Buffer[Keyed]
    """The passers: a score, a label and a vertex."""
    passers: int
    work: int

    def __init__(
        self,
        ledger: Ledger,
        neighbors: Neighbors,
        scales: Scales,
        tuning: reference.Tuning,
        missing_cost: int | None,
    ) -> None:
        self.ledger, self.neighbors, self.rng = ledger, neighbors, Random()
        self.tuning, self.missing_cost = Tuning(tuning, neighbors.graph.size), missing_cost or -1
        self.edge, self.passers_from = scales.edge, scales.passers_from
        self.load_at_depot, self.length_at_depot = scales.at_depot
        self.load_per_cost, self.length_per_cost = scales.per_cost
        self.allocate(sample=SAMPLED_ROUTES, ranked=BLOCK + 1)


@inline
def _first_prices(around: Surroundings) -> tuple[float, float]:
    return (
        around.load_at_depot + around.load_per_cost * around.from_depot,
        around.length_at_depot + around.length_per_cost * around.from_depot,
    )


@inline
def reset_prices(around: Surroundings) -> None:
    around.load_price, around.length_price = _first_prices(around)


@inline
def repair_cost(around: Surroundings, overload: int, overlength: int) -> float:
    load_price, length_price = _first_prices(around)
    return around.tuning.repair_share * (load_price * overload + length_price * overlength)


@inline
def priced(around: Surroundings, delta: int, overload: int, overlength: int) -> float:
    return delta + around.load_price * overload + around.length_price * overlength


@inline
def more_overload(ledger: Ledger, route: int, load: int) -> int:
    s = ledger.solution
    excess = (0 if route == UNSERVED else s.routes[route].load) - s.graph.capacity
    return max(excess + load, 0) - max(excess, 0)


@inline
def more_overlength(ledger: Ledger, route: int, length: int) -> int:
    book = ledger.books[route]
    return max(book.length + length - ledger.max_length, 0) - book.overlength


@inline
def insertion_score(around: Surroundings, customer: int, left: int, right: int) -> float:
    ledger, s = around.ledger, around.ledger.solution
    route, overlength = s.route_of[max(left, right)], 0
    delta = detour(s.graph, left, customer, right)
    if ledger.is_timed:
        overlength = more_overlength(ledger, route, delta + ledger.service_times[customer])
    overload = more_overload(ledger, route, s.graph.points[customer].demand)
    return priced(around, delta, overload, overlength)


@inline
def _rank(around: Surroundings, left: int, right: int) -> None:
    score, end = insertion_score(around, around.seed, left, right), max(left, right)
    label, at = around.ledger.solution.graph.label[end], around.passers
    while at > 0 and precedes(score, label, end, around.ranked[at - 1]):
        around.ranked[at] = around.ranked[at - 1]
        at -= 1
    put(around.ranked[at], score, label, end)
    around.passers = min(around.passers + 1, around.tuning.passers)


@kernel
def _lightest(around: Surroundings) -> int:
    s, best = around.ledger.solution, around.sample[0]
    for n in range(1, SAMPLED_ROUTES):
        i = around.sample[n]
        load, least = s.routes[s.route_of[i]].load, s.routes[s.route_of[best]].load
        if (load, s.graph.label[i]) < (least, s.graph.label[best]):
            best = i
    return best


@kernel
def draw_surroundings(around: Surroundings) -> None:
    s, rng = around.ledger.solution, around.rng
    around.seed = s.graph.vertex[1 + below(rng, s.graph.size - 1)]
    for n in range(SAMPLED_ROUTES):
        around.sample[n] = s.graph.vertex[1 + below(rng, s.graph.size - 1)]
    if surplus(around.ledger) > 0 and coin(rng):
        around.seed = _lightest(around)
    from_depot = cost(s.graph, DEPOT, around.seed)
    around.from_depot = 0 if from_depot == around.missing_cost else from_depot
    reset_prices(around)
    around.passers = around.work = 0
    if around.progress < around.passers_from:
        return
    s.visit += 1
    s.routes[s.route_of[around.seed]].seen = s.visit
    for n in range(SAMPLED_ROUTES):
        route = s.routes[s.route_of[around.sample[n]]]
        if route.seen != s.visit:
            route.seen = s.visit
            _rank(around, DEPOT, route.first)
            _rank(around, route.last, DEPOT)
