"""Where one iteration works: its seed, its prices, and the routes that pass by."""

from ..model.problem import DEPOT
from ..support.randomness import Random
from .ledger import Ledger
from .penalties import score
from .scales import Scales
from .tuning import SAMPLED_ROUTES, Tuning


class Surroundings:
    def __init__(
        self, ledger: Ledger, scales: Scales, tuning: Tuning, rng: Random, progress: float = 1.0
    ) -> None:
        search = ledger.search
        self.ledger = ledger
        self.scales = scales
        self.tuning = tuning
        self.seed = 1 + rng.below(search.size - 1)
        sample = [1 + rng.below(search.size - 1) for _ in range(SAMPLED_ROUTES)]
        if ledger.faults()[1] > 0 and rng.coin():  # with too many routes, go to a light one
            self.seed = min([(ledger.route_of[i].load, i) for i in sample])[1]
        from_depot = search.costs.between(DEPOT, self.seed)
        self.from_depot = 0 if from_depot == search.problem.missing_cost else from_depot
        self.prices = scales.prices(self.from_depot)
        self.passers = self._passers(sample) if progress >= scales.passers_from else []
        """A route on its way to or from the depot can pass close by with no customer near."""
        self.work = 0

    def _passers(self, sample: list[int]) -> list[int]:
        """The ends of the sample's routes at which the seed would score best."""
        ledger, seed, ranked = self.ledger, self.seed, []
        for route in {ledger.route_of[i] for i in sample} - {ledger.route_of[seed]}:
            for left, right in ((DEPOT, route.first), (route.last, DEPOT)):
                delta = ledger.detour(left, seed, right)
                gain = route, ledger.search.demands[seed], delta + ledger.service_times[seed]
                ranked.append((score(ledger, self.prices, delta, [gain]), max(left, right)))
        return [end for _, end in sorted(ranked)[: self.tuning.passers]]

    def repair_cost(self, overload: int, overlength: int) -> float:
        """What it is expected to cost to get rid of so much."""
        price = self.prices.load * float(overload) + self.prices.length * float(overlength)
        return self.tuning.repair_share * price

    def look_at(self, vertices: list[int]) -> list[int]:
        """Those that are served. Work is counted here and not in seconds, so that runs repeat."""
        served = [j for j in vertices if self.ledger.is_served(j)]
        self.work += len(served)
        return served
