"""Elastic capacity. Phantom loads are in the solution's nodes, and their sums in its routes."""

from filo2x.core.extended.ledger import Ledger, is_elastic, make_elastic, make_firm
from filo2x.core.machine.jit import inline, kernel
from filo2x.core.machine.structs import Buffer, Struct
from filo2x.core.model.costs import cost
from filo2x.core.model.solution import Route
from filo2x.core.support.portable_math import exp, log
from filo2x_reference.extended.elastic import Plan
from filo2x_reference.model.problem import DEPOT


class Elastic(Struct):
    ledger: Ledger
    plan: Plan
    has_rounds: bool
    has_shares: bool
    shares: Buffer[float]

    def __init__(self, ledger: Ledger, plan: Plan) -> None:
        self.ledger, self.plan = ledger, plan
        self.reserve(shares=ledger.solution.graph.size)


@inline
def round_of(elastic: Elastic, planned: float, progress: float) -> tuple[float, float]:
    first = elastic.plan.first_round
    if not elastic.has_rounds:
        return planned, progress
    if progress < first:
        return planned * first, progress / first
    return planned * (1 - first), (progress - first) / (1 - first)


@inline
def _multiplier_of(elastic: Elastic, route: Route) -> float:
    s, i, total = elastic.ledger.solution, route.first, 0.0
    while i != DEPOT:
        if elastic.has_shares:
            total += elastic.shares[i]
        else:
            total = max(total, elastic.plan.first_multiplier * cost(s.graph, DEPOT, i))
        i = s.nodes[i].after
    return total


@inline
def _share_out(elastic: Elastic, route: Route, multiplier: float, phantom: int) -> None:
    """Without a division for each customer."""
    s, i, left_over = elastic.ledger.solution, route.first, 0
    route.phantom, size = phantom, route.size
    share, each, more = multiplier / size, phantom // size, phantom % size
    while i != DEPOT:
        left_over += more
        elastic.shares[i], s.nodes[i].phantom = share, each + (left_over >= size)
        left_over -= size * (left_over >= size)
        i = s.nodes[i].after


@kernel
def _adjust(elastic: Elastic, stiffness: float) -> None:
    ledger, plan, s = elastic.ledger, elastic.plan, elastic.ledger.solution
    capacity, aim = float(s.graph.capacity), plan.aim
    for number in range(1, s.route_count + s.spare_count + 1):
        route = s.routes[number]
        if route.size > 0:
            multiplier = _multiplier_of(elastic, route) + plan.multiplier_step * (route.load - aim)
            multiplier = min(max(multiplier, 0.0), 2.0 * stiffness * capacity)
            _share_out(elastic, route, multiplier, int(multiplier / (2.0 * stiffness)))
    elastic.has_shares = True
    make_elastic(ledger, stiffness, plan.routes)


@inline
def advance(elastic: Elastic, iterations: int, planned: float, progress: float) -> None:
    plan = elastic.plan
    if plan.period == 0 or iterations % plan.period != 0:
        return
    is_firm = progress >= plan.firm_from or int(100 * progress) % plan.pause_every == 0
    if progress < plan.first_round:
        elastic.has_rounds = planned >= plan.least_iterations
    elif elastic.has_rounds and not is_firm:
        growth = log(plan.last_stiffness / plan.first_stiffness) * progress / plan.firm_from
        _adjust(elastic, plan.first_stiffness * exp(growth))
    elif is_elastic(elastic.ledger):
        make_firm(elastic.ledger)
