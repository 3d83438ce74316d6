"""Algorithm 1: FILO2 from end to end, and FILO2^x, which differs in line 6 alone."""

import math
from collections.abc import Callable

from .assembly.parts import Parts
from .assembly.recipe import recipe_for
from .construction.route_estimate import route_estimate
from .coreopt import core_optimization
from .model.problem import Routes
from .model.search import Search
from .parallel import parallel_core_optimization


def algorithm_1(
    construct: Callable[[], Routes],
    estimate_routes: Callable[[], int],
    minimize_routes: Callable[[Routes, int], Routes],
    optimize: Callable[[Routes], Routes],
) -> Routes:
    """The phases are arguments, so that ``filo2x.solve`` runs these lines on any backend.

    The random streams of line 2 come from the seed where they are needed.
    """
    routes = construct()  # line 3
    estimate = estimate_routes()  # line 4
    if len(routes) > estimate:  # line 5
        routes = minimize_routes(routes, estimate)
    routes = optimize(routes)  # line 6
    return routes  # line 7


def filo2(search: Search, parts: Parts | None = None) -> Routes:
    """Line 6 is Algorithm 3."""
    recipe = recipe_for(search.parameters, parts)
    return _on_the_reference(search, recipe, lambda start: core_optimization(search, start, recipe))


def filo2x(
    search: Search, solvers: int, lag: int | None = None, parts: Parts | None = None
) -> Routes:
    """Line 6 is the parallel schema of section 4."""
    recipe = recipe_for(search.parameters, parts)

    def optimize(start: Routes) -> Routes:
        team = parallel_core_optimization(search, start, recipe, solvers, lag)
        return team[0].state.best.solution.routes()

    return _on_the_reference(search, recipe, optimize)


def starting_solution(search: Search, parts: Parts) -> Routes:
    """Line 6 is left out."""
    return _on_the_reference(search, parts, lambda start: start)


def _on_the_reference(search: Search, parts: Parts, optimize: Callable[[Routes], Routes]) -> Routes:
    recipe = recipe_for(search.parameters, parts)
    most = recipe.most_routes(search.problem)
    return algorithm_1(
        lambda: recipe.construct(search),
        lambda: min(route_estimate(search.demands[1:], search.capacity), most),
        lambda routes, estimate: recipe.minimize_routes(search, routes, estimate, recipe, math.inf),
        optimize,
    )
