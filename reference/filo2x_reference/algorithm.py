"""Algorithm 1: FILO2 from end to end, and FILO2^x, which differs in line 6 alone."""

from .assembly.parts import Parts
from .construction.route_estimate import route_estimate
from .coreopt import core_optimization
from .model.problem import Routes
from .model.search import Search
from .parallel import parallel_core_optimization
from .routemin import minimize_routes
from .seams import seam


def starting_solution(search: Search, parts: Parts) -> Routes:
    """Lines 3 to 5. The random streams of line 2 come from the seed where they are needed."""
    routes = parts.construct(search)  # line 3
    estimate = route_estimate(search.demands[1:], search.capacity)  # line 4
    if len(routes) > estimate:  # line 5
        routes = minimize_routes(search, routes, estimate, parts)
    return routes


def start(search: Search, parts: Parts) -> Routes:
    """The chosen search's starting solution."""
    return seam(search.parameters, starting_solution)(search, parts)


def filo2(search: Search, parts: Parts | None = None) -> Routes:
    parts = parts or Parts()
    routes = start(search, parts)
    routes = core_optimization(search, routes, parts)  # line 6
    return routes  # line 7


def filo2x(
    search: Search, solvers: int, lag: int | None = None, parts: Parts | None = None
) -> Routes:
    parts = parts or Parts()
    routes = start(search, parts)
    first = parallel_core_optimization(search, routes, parts, solvers, lag)[0]
    return first.state.best.solution.routes()
