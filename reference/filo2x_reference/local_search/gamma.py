"""γ: try more arcs around customers where the search keeps failing (section 3.3.2)."""

from ..model.search import Search
from ..model.trace import GammaWidened
from .arcs import Arcs


class Gamma:
    def __init__(self, search: Search) -> None:
        self.search = search
        self.arcs = Arcs(search, search.parameters.gamma_base)
        self.failures = [0] * search.size
        self.cached_total = 0
        """The cache's size after local search, summed over the iterations."""

    def reset(self, customers: tuple[int, ...]) -> None:
        self.cached_total += len(customers)
        for customer in customers:
            self.arcs.set_gamma(customer, self.search.parameters.gamma_base)
            self.failures[customer] = 0

    def widen(self, customers: tuple[int, ...], done: int, planned: float) -> None:
        """Widen a customer's γ once it has failed in a share δ of the visits that it can expect."""
        parameters = self.search.parameters
        self.cached_total += len(customers)
        patience = parameters.gamma_delta * planned * (self.cached_total / done) / self.search.size
        for customer in customers:
            self.failures[customer] += 1
            if self.failures[customer] >= patience:
                gamma = min(self.arcs.gamma[customer] * parameters.gamma_lambda, 1.0)
                self.arcs.set_gamma(customer, gamma)
                self.failures[customer] = 0
                self.search.trace(GammaWidened(customer, gamma))
