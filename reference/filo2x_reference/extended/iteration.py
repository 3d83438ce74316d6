"""The extended iteration: attempts that may overload routes, and are kept only once repaired.

So an iteration ends feasible, as the paper's does, and the parallel schema needs nothing new.
On long routes, ``elastic.py`` lets overloads stay for a while.
"""

from ..assembly.bookkeeping import Area, Bookkeeping
from ..assembly.parts import Parts
from ..model.changes import Verdict
from ..model.problem import DEPOT, Routes
from ..model.search import Search
from ..model.solution import Solution
from ..shaking.rule_calls import tolerance_by
from ..support.portable_math import log
from ..support.randomness import GENERATION, Random
from .elastic import Elastic, plan_for
from .events import Attempted
from .ledger import Ledger
from .penalties import scaled
from .regions import elastic_routes
from .repair import Repair
from .ruins import choose_ruin
from .scales import Cooling, Scales, edges_of
from .shaking import ruin_and_recreate
from .surroundings import Surroundings
from .tuning import ATTEMPT_WORK, SEEDS, Tuning, tuning_for

_OF_THE_PAPERS_ITERATION = ("ruin", "order", "accept", "operators", "scan")


class RepairingState(Bookkeeping):
    """It has no use for γ and ω, which stay as they begin."""

    def __init__(
        self, search: Search, routes: Routes, parts: Parts, tuning: Tuning | None = None
    ) -> None:
        usual = Parts()
        if any(getattr(parts, name) != getattr(usual, name) for name in _OF_THE_PAPERS_ITERATION):
            raise ValueError("swapped parts need the search paper or shakes")
        self.ledger = Ledger(search, routes)
        super().__init__(search, parts, self.ledger)
        self.tuning = tuning = tuning or tuning_for(search.problem)
        self.scales = Scales(search.problem, edges_of(search, routes), tuning)
        self.cooling = Cooling(search.parameters, self.scales, search.size, tuning)
        needed = elastic_routes(search, routes, tuning, parts.rules.tolerance is not None)
        self.elastic = Elastic(self.ledger, plan_for(search.problem, self.scales, tuning, needed))
        self.best_faults, self.energy = self.ledger.faults(), self.ledger.energy()
        self.progress = 0.0
        self.annealing.temperature = self.cooling.temperature(self.limit, 0.0)

    def tolerance(self, ticket: int) -> tuple[float, Random]:
        """-T ln U, with U from the ticket. So a solver knows what the others would reject."""
        rng = Random(self.search.parameters.seed, GENERATION, ticket)
        rule, usual = self.parts.rules.tolerance, -self.annealing.temperature * log(rng.uniform())
        return tolerance_by(rule, self.cost, self.best.cost, self.progress, usual), rng

    def propose(self, ticket: int) -> Area:
        """Make attempts around one seed, and keep each that ends within the tolerance."""
        ledger, rules = self.ledger, self.parts.rules
        tolerance, rng = self.tolerance(ticket)
        around = Surroundings(ledger, self.scales, self.tuning, rng, self.progress, rules)
        seeds = [around.seed, *self.search.neighbors[around.seed][:SEEDS]]
        seeds += [DEPOT] * (min(SEEDS + 1, self.search.size) - len(seeds))  # if lists are short
        seed, faults, energy = around.seed, ledger.faults(), ledger.energy()
        while around.work < self.tuning.work_on(self.search.size):
            self.search.control.raise_if_stopped()
            attempt(around, seed, energy + tolerance, rng)
            faults, energy = min((faults, energy), (ledger.faults(), ledger.energy()))
            seed = seeds[rng.below(len(seeds))] or around.seed
        return Area(around.seed, (), (), ticket)

    def judge(self, area: Area, time_used: float = 0.0) -> Verdict:
        """Fewer faults beat any cost. A change with no actions counts as rejected."""
        ledger, trial = self.ledger, self.open_trial(time_used)
        faults, delta = ledger.faults(), ledger.energy() - self.energy
        beats_best = (faults, ledger.cost) < (self.best_faults, self.best.cost)
        is_best = beats_best and not ledger.is_elastic
        is_tolerated = bool(ledger.do_list) and delta < self.tolerance(area.ticket)[0]
        has_other_fleet = ledger.is_elastic and faults > ledger.settled_faults
        accepted = faults < ledger.settled_faults or (is_tolerated and not has_other_fleet)
        if is_best:
            self.best.catch_up(ledger)
            self.best_faults = faults
        self.keep_if(accepted)
        self.cool(trial.planned, trial.progress)
        ledger.settled_faults, self.energy = ledger.faults(), ledger.energy()
        return Verdict.NEW_BEST if is_best else Verdict.ACCEPTED if accepted else Verdict.REJECTED

    def cool(self, planned: float, progress: float) -> None:
        self.progress = progress
        self.elastic.advance(self.iterations, planned, progress)
        length, done = self.elastic.round_of(planned, progress)
        self.annealing.temperature = self.cooling.temperature(length, done)


def attempt(around: Surroundings, seed: int, ceiling: float, rng: Random) -> None:
    """Disturb the solution and repair it, or else leave it as it was."""
    ledger, repair, actions = around.ledger, Repair(around), len(around.ledger.do_list)
    around.work += ATTEMPT_WORK
    at_random = rng.uniform() <= around.tuning.random_share_on(ledger.search.size)
    if at_random:
        repair.prices = scaled(repair.prices, float(1 << 2 * rng.below(4)))
    disturbed = ruin_and_recreate(around, choose_ruin(around, seed, rng), at_random, rng)
    is_kept = bool(disturbed) and repair.run(disturbed, ceiling)
    if not is_kept:
        ledger.undo_to(actions)
    ledger.search.trace(Attempted(is_kept, repair.has_relieved, len(ledger.do_list)))


def broken_route(solution: Solution) -> tuple[int, ...]:
    """If a change has added to the faults, the worst of the routes that it has edited."""
    assert isinstance(solution, Ledger)
    if solution.is_elastic or solution.faults() <= solution.settled_faults:
        return ()
    edited = [solution.route_of[action.customer] for action in solution.do_list]
    return tuple(solution.customers(max(edited, key=lambda route: solution.entry(route).excess)))
