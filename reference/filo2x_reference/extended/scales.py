"""Prices and temperatures, from the starting solution. Unusual arcs have no part in them."""

import math
from typing import NamedTuple

from ..model.parameters import Parameters
from ..model.problem import DEPOT, Problem, Routes
from ..model.search import Search
from ..support.portable_math import exp, log
from .limits import UNLIMITED, Prices, prices_of_a_stop, prices_of_a_vehicle
from .tuning import FIRMNESS, LONG_ROUTE, Tuning


class Edges(NamedTuple):
    """Some edges of a solution."""

    cost: int
    number: int

    def mean(self) -> float:
        return float(self.cost) / max(self.number, 1)


def unusual_from(problem: Problem) -> int:
    """An arc that costs so much or more is missing, or looks like a stand-in for "no road"."""
    return problem.stand_in_cost or problem.missing_cost or UNLIMITED


def edges_of(search: Search, routes: Routes) -> tuple[Edges, Edges]:
    """Those between customers, and all."""
    inner, every = [], []
    for route in routes:
        for i, j in zip([DEPOT, *route], [*route, DEPOT], strict=True):
            if (cost := search.costs.between(i, j)) < unusual_from(search.problem):
                every.append(cost)
                if DEPOT not in (i, j):
                    inner.append(cost)
    return Edges(sum(inner), len(inner)), Edges(sum(every), len(every))


class Scales:
    def __init__(self, problem: Problem, edges: tuple[Edges, Edges], tuning: Tuning) -> None:
        inner, every = edges
        mean_inner = max(inner.mean(), every.mean() / 64)
        self.edge = math.sqrt(mean_inner * every.mean()) or 1.0
        """The typical edge: between the mean of those between customers, and the mean of all."""
        self.stops = 1 + 2 * inner.number / max(every.number - inner.number, 1)
        """The customers of a mean route."""
        self.passing_from = tuning.passing_from * min(self.stops / LONG_ROUTE, 1.0)
        """Passing routes pick up customers near the depot, and then they cannot be emptied."""
        prices = prices_of_a_stop(problem, tuning.price * self.edge, mean_inner)
        self.at_depot = prices._replace(lateness=tuning.lateness_price * prices.lateness)
        self.per_cost = prices_of_a_vehicle(problem, 2.0 * tuning.trip_price)

    def prices(self, from_depot: int) -> Prices:
        """Room in a vehicle is worth more, the further it has come."""
        pairs = zip(self.at_depot, self.per_cost, strict=True)
        return Prices(*[at_depot + per_cost * float(from_depot) for at_depot, per_cost in pairs])


def firm(prices: Prices) -> Prices:
    """Prices at which no route is overfilled, not even to get rid of a missing arc."""
    return prices._replace(load=FIRMNESS * prices.load, stops=FIRMNESS * prices.stops)


class Cooling:
    """A short run starts cooler, because it has too few iterations to recover from a hot start."""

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
