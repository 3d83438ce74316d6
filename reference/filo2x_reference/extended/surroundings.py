"""Where one iteration works: its seed, its prices, and the routes that pass by."""

from itertools import pairwise

from ..model.problem import DEPOT
from ..model.rules import NO_RULES, RuleSet
from ..support.randomness import Random
from .ledger import Ledger
from .limits import Prices
from .penalties import insertion_score, scaled
from .scales import Scales, firm, unusual_from
from .tuning import SAMPLED_ROUTES, Tuning


class Surroundings:
    def __init__(
        self,
        ledger: Ledger,
        scales: Scales,
        tuning: Tuning,
        rng: Random,
        progress: float = 1.0,
        rules: RuleSet = NO_RULES,
    ) -> None:
        search = ledger.search
        self.ledger = ledger
        self.scales = scales
        self.tuning = tuning
        self.rules = rules
        self.seed = 1 + rng.below(search.size - 1)
        sample = [1 + rng.below(search.size - 1) for _ in range(SAMPLED_ROUTES)]
        if ledger.faults().surplus > 0 and rng.coin():  # with too many routes, go to a light one
            self.seed = min(sample, key=lambda i: (ledger.route_of[i].load, i))
        doublings = 0
        if ledger.faults().excess.load > 0:  # an elastic capacity has left it, and it must go
            heaviest = max(sample, key=lambda i: (ledger.route_of[i].load, i))
            if ledger.room(ledger.route_of[heaviest]) < 0:
                self.seed = heaviest
                doublings = int(tuning.urgency * max(progress - tuning.firm_from, 0.0))
        from_depot = search.costs.between(DEPOT, self.seed)
        self.from_depot = from_depot if from_depot < unusual_from(search.problem) else 0
        self.prices = scaled(scales.prices(self.from_depot), float(1 << doublings))
        if ledger.is_elastic:
            self.prices = Prices(load=ledger.stiffness)
        if self._has_unusual_arc() and rng.coin():  # any usual price is too low beside that arc
            self.prices = firm(self.prices)
        self.passing_ends = self._best_ends(sample) if progress >= scales.passing_from else []
        """A route on its way to or from the depot can pass close by with no customer near.

        These are the first or last customers of such passing routes.
        """
        self.work = 0

    def _has_unusual_arc(self) -> bool:
        """In the seed's route."""
        ledger, search = self.ledger, self.ledger.search
        arcs = pairwise([DEPOT, *ledger.customers(ledger.route_of[self.seed]), DEPOT])
        return max([search.costs.between(i, j) for i, j in arcs]) >= unusual_from(search.problem)

    def _best_ends(self, sample: list[int]) -> list[int]:
        """The ends of the sample's routes at which the seed would score best."""
        ledger, seed, ranked = self.ledger, self.seed, []
        for route in {ledger.route_of[i] for i in sample} - {ledger.route_of[seed]}:
            for left, right in ((DEPOT, route.first), (route.last, DEPOT)):
                score = insertion_score(ledger, self.prices, seed, left, right)
                ranked.append((score, max(left, right)))
        return [end for _, end in sorted(ranked)[: self.tuning.passing_ends]]

    def look_at(self, vertices: list[int]) -> list[int]:
        """Those that are served. Work is counted here and not in seconds, so that runs repeat."""
        served = [j for j in vertices if self.ledger.is_served(j)]
        self.work += len(served)
        return served
