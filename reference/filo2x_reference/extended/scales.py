"""Prices and temperatures, from the starting solution. Missing arcs have no part in them."""

import math

from ..model.parameters import Parameters
from ..model.problem import DEPOT, Problem, Routes
from ..model.search import Search
from ..support.portable_math import exp, log
from .penalties import Prices
from .tuning import LONG_ROUTE, Tuning

Edges = tuple[int, int]
"""The cost of some edges, and their number."""


def edges_of(search: Search, routes: Routes) -> tuple[Edges, Edges]:
    """Those between customers, and all."""
    inner, every = [], []
    for route in routes:
        for i, j in zip([DEPOT, *route], [*route, DEPOT], strict=True):
            if (cost := search.costs.between(i, j)) != search.problem.missing_cost:
                every.append(cost)
                if DEPOT not in (i, j):
                    inner.append(cost)
    return (sum(inner), len(inner)), (sum(every), len(every))


class Scales:
    def __init__(self, problem: Problem, edges: tuple[Edges, Edges], tuning: Tuning) -> None:
        inner, every = [float(total) / max(count, 1) for total, count in edges]
        inner, customers = max(inner, every / 64), max(problem.size - 1, 1)
        self.edge = math.sqrt(inner * every) or 1.0
        """The typical edge: between the mean of those between customers, and the mean of all."""
        self.stops = 1 + 2 * edges[0][1] / max(edges[1][1] - edges[0][1], 1)
        """The customers of a mean route."""
        self.passers_from = tuning.passers_from * min(self.stops / LONG_ROUTE, 1.0)
        """Passers fill far routes with near customers, and then far routes cannot be emptied."""
        mean_demand = float(sum(problem.demands)) / customers or 1.0
        mean_stop = inner + float(sum(problem.service_times)) / customers or 1.0
        price, trip = tuning.price * self.edge, 2.0 * tuning.trip_price
        self.at_depot = Prices(price / mean_demand, price / mean_stop)
        self.per_cost = Prices(
            trip / float(problem.capacity), trip / float(problem.max_length or math.inf)
        )

    def prices(self, from_depot: int) -> Prices:
        """Room in a vehicle is worth more, the further it has come."""
        return Prices(
            self.at_depot.load + self.per_cost.load * float(from_depot),
            self.at_depot.length + self.per_cost.length * float(from_depot),
        )


class Cooling:
    """A run with few iterations for each customer could not mend what heat undoes."""

    def __init__(self, parameters: Parameters, scales: Scales, size: int, tuning: Tuning) -> None:
        first, last, edge = (
            parameters.initial_temperature,
            parameters.final_temperature,
            scales.edge,
        )
        heat = min(tuning.heat + tuning.heat_per_stop * scales.stops, tuning.hottest)
        self.last = tuning.coldest * edge if last is None else float(last)
        self.quench = tuning.quench if last is None else 0.0
        self.least_first, self.most_first = self.last, max(heat * edge, self.last)
        self.warmth = tuning.warmth * self.most_first / (float(size) * size)
        if first is not None:
            self.least_first = self.most_first = float(first)
            if last is None:
                self.last = min(self.last, self.most_first / 10)

    def temperature(self, planned: float, progress: float) -> float:
        first = min(max(self.warmth * planned * planned, self.least_first), self.most_first)
        if min(first, self.last) == 0:
            return 0.0
        geometric = first * exp(progress * (log(self.last) - log(first)))
        left = 1 - progress
        return geometric * (left / self.quench) if left < self.quench else geometric
