"""Each component of a backend, held against the reference on the same input."""

from collections.abc import Collection
from typing import Any

from filo2x.backends import Engine
from filo2x.verification.calls import COMPONENTS, OPERATOR_NAMES, Call
from filo2x.verification.cases import random_routes
from filo2x_reference.extended.fleet import may_remove_routes
from filo2x_reference.extended.start import suits_routemin
from filo2x_reference.model.problem import Problem, Routes
from filo2x_reference.support.randomness import Random

CHEAP = ("neighbors", "savings", "route_estimate", "ruin", "recreate")
"""The components that the reference can afford on a large problem."""
_FULLY_SHUFFLED_UP_TO = 100


def applies_to(problem: Problem, component: str) -> bool:
    """The paper's components know neither lengths nor directions."""
    if component in ("neighbors", "savings", "route_estimate"):
        return True
    removes_routes = component == "minimize_routes" and may_remove_routes(problem)
    return problem.size > 1 and (suits_routemin(problem) or removes_routes)


def compare_components(
    reference: Engine,
    engine: Engine,
    problem: Problem,
    seed: int,
    wanted: Collection[str] = tuple(COMPONENTS),
) -> Routes:
    """Raise ``MismatchError`` at the first difference. Returns a run's starting solution.

    ``wanted`` names methods or operators. The reference alone supplies what those need.
    """

    def same(method: str, **arguments: Any) -> Any:
        call = Call(method, arguments)
        return call.compare(reference, engine) if method in wanted else call.on(reference)

    if "neighbors" in wanted:
        for vertex in range(problem.size):
            same("neighbors", vertex=vertex)
    built: Routes = same("savings")
    estimate = same("route_estimate")
    if applies_to(problem, "ruin"):
        rng = Random(seed)
        customer, ticket = 1 + rng.below(problem.size - 1), rng.below(1000)
        small = problem.size <= _FULLY_SHUFFLED_UP_TO
        # The highest numbers are those that a narrow type or a last block loses.
        for first, count in [(customer, 12)] if small else [(customer, 40), (problem.size - 1, 12)]:
            ruined = same("ruin", routes=built, seed=first, count=count, ticket=ticket)
            removed = [action.customer for action in ruined.actions]
            for stream in range(ticket, ticket + 6):
                rebuilt = same("recreate", routes=ruined.routes, customers=removed, ticket=stream)
        if small:
            poor = random_routes(problem, rng)
            cache = rng.shuffled(list(range(1, problem.size)))[:6]
        else:  # a descent from random routes would keep the reference busy for minutes
            poor, cache = _tangled(rebuilt.routes, list(rebuilt.cache))
        for number, name in enumerate(OPERATOR_NAMES):
            if "descend" in wanted or name in wanted:
                arguments = {"routes": poor, "cache": cache, "gamma": 0.5, "operator": number}
                Call("descend", arguments).compare(reference, engine)
        if "eject" in wanted:
            same("eject", routes=poor, cache=cache, gamma=0.5)
        if "local_search" in wanted:
            cache = list(rebuilt.cache)
            same("local_search", routes=rebuilt.routes, cache=cache, gamma=1, ticket=ticket)
    if "minimize_routes" in wanted and applies_to(problem, "minimize_routes"):
        minimized: Routes = same("minimize_routes", routes=built, estimate=estimate)
        if len(built) > estimate or not suits_routemin(problem):
            return minimized
    return built


def _tangled(routes: Routes, cache: list[int]) -> tuple[Routes, list[int]]:
    """Most of the longest route is reversed, and two pairs near its ends trade places."""
    routes = [list(route) for route in routes]
    route = max(routes, key=len)
    if len(route) < 12:
        return routes, cache
    route[5:-5] = route[5:-5][::-1]
    route[0], route[2], route[-3], route[-1] = route[2], route[0], route[-1], route[-3]
    return sorted(routes), [*cache, *(route[at] for at in (0, 2, 4, 5, -6, -5, -3, -1))]
