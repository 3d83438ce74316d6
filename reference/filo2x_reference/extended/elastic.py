"""Elastic capacity: on long routes, the shared solution may stay overloaded for most of a run.

Long routes end up full. Then a gain in one place must wait until room is made in another, far along
the same route, and no attempt sees both places. So overloads are allowed, and cost their square.

That alone would leave every route overloaded. So each route also has a multiplier, which grows
while the route is too heavy. It acts as a phantom load, which the route's customers share.
This is the augmented Lagrangian method of Hestenes and of Powell (1969).
"""

from typing import NamedTuple

from ..model.problem import DEPOT, Problem
from ..support.portable_math import exp, log
from .ledger import Ledger
from .limits import vehicles_to_aim_for
from .scales import Scales
from .tuning import Tuning


class Plan(NamedTuple):
    """The constants of one problem, in its own units of cost and load."""

    period: int
    """The multipliers are adjusted once in so many iterations, or never if this is 0."""
    least_iterations: float
    first_round: float
    firm_from: float
    pause_every: int
    first_stiffness: float
    last_stiffness: float
    first_multiplier: float
    multiplier_step: float
    aim: float
    """The load to which the multipliers steer a route. It leaves a little room, if there is any."""
    routes: int
    """While the capacity is elastic, there may be no more."""


def plan_for(problem: Problem, scales: Scales, tuning: Tuning, routes: int) -> Plan:
    """With 0 for the routes, the capacity stays firm."""
    total, customers = float(sum(problem.demands)), max(problem.size - 1, 1)
    capacity = float(problem.capacity)
    unit = scales.edge * customers / (total * capacity or 1.0)
    routes = min(routes, vehicles_to_aim_for(problem))
    room = capacity - total / max(routes, 1)
    return Plan(
        period=1 + customers // tuning.adjustments if routes else 0,
        least_iterations=tuning.least_elastic * customers,
        first_round=tuning.first_round,
        firm_from=tuning.firm_from,
        pause_every=tuning.pause_every,
        first_stiffness=tuning.first_stiffness * unit,
        last_stiffness=tuning.last_stiffness * unit,
        first_multiplier=tuning.first_multiplier / capacity,
        multiplier_step=tuning.multiplier_step * unit,
        aim=capacity - min(tuning.aim_below * total / customers, room * 2 / 3),
        routes=routes,
    )


class Elastic:
    """A short first round and a few pauses are firm, so an early stop has a good solution too."""

    def __init__(self, ledger: Ledger, plan: Plan) -> None:
        self.ledger = ledger
        self.plan = plan
        self.has_rounds = False
        self.shares: dict[int, float] = {}
        """Each customer's share of its route's multiplier. It takes that along when it moves."""

    def round_of(self, planned: float, progress: float) -> tuple[float, float]:
        """The iterations of the present round, and the share of it that is done."""
        first = self.plan.first_round
        if not self.has_rounds:
            return planned, progress
        if progress < first:
            return planned * first, progress / first
        return planned * (1 - first), (progress - first) / (1 - first)

    def advance(self, iterations: int, planned: float, progress: float) -> None:
        plan = self.plan
        if plan.period == 0 or iterations % plan.period != 0:
            return
        is_firm = progress >= plan.firm_from or int(100 * progress) % plan.pause_every == 0
        if progress < plan.first_round:
            self.has_rounds = planned >= plan.least_iterations
        elif self.has_rounds and not is_firm:
            growth = log(plan.last_stiffness / plan.first_stiffness) * progress / plan.firm_from
            self.adjust(plan.first_stiffness * exp(growth))
        elif self.ledger.is_elastic:
            self.ledger.make_firm()

    def adjust(self, stiffness: float) -> None:
        """A phantom load of m / 2w makes the first unit of a true overload cost m."""
        ledger, plan, phantoms = self.ledger, self.plan, {}
        capacity = float(ledger.search.capacity)
        for route in ledger.routes():
            load = float(ledger.route_of[route[0]].load)
            multiplier = self.multiplier_of(route) + plan.multiplier_step * (load - plan.aim)
            multiplier = min(max(multiplier, 0.0), 2.0 * stiffness * capacity)
            phantom, size = int(multiplier / (2.0 * stiffness)), len(route)
            for n, i in enumerate(route):
                self.shares[i] = multiplier / size
                phantoms[i] = (n + 1) * phantom // size - n * phantom // size
        ledger.make_elastic(stiffness, phantoms, plan.routes)

    def multiplier_of(self, route: list[int]) -> float:
        """At first, room in a vehicle is worth more, the further it goes."""
        if route[0] not in self.shares:
            farthest = max([self.ledger.search.costs.between(DEPOT, i) for i in route])
            return self.plan.first_multiplier * float(farthest)
        total = 0.0
        for i in route:  # not ``sum``, which rounds in another way since Python 3.12
            total += self.shares[i]
        return total
