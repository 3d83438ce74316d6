"""Where a stepper enters the reference: at Algorithm 1, or at one of the procedures under it."""

from collections.abc import Callable, Sequence

from filo2x.stepping.pseudocode import LISTINGS
from filo2x_reference.algorithm import filo2
from filo2x_reference.assembly.parts import Parts
from filo2x_reference.construction.route_estimate import route_estimate
from filo2x_reference.construction.savings import savings
from filo2x_reference.coreopt import core_optimization
from filo2x_reference.extended.limits import goes_beyond_capacity
from filo2x_reference.labs.scheduler import check_routes
from filo2x_reference.local_search.arcs import Arcs
from filo2x_reference.local_search.vnd import local_search
from filo2x_reference.model.problem import Routes
from filo2x_reference.model.search import Search
from filo2x_reference.model.solution import Solution
from filo2x_reference.routemin import minimize_routes
from filo2x_reference.support.randomness import GENERATION, Random

Entry = Callable[[Search], object]
_NUMBERED: dict[object, str] = {1: "filo2", 2: "routemin", 3: "coreopt"}


def algorithm_key(algorithm: str | int) -> str:
    """A key of ``LISTINGS``, from itself or from the paper's number."""
    key = _NUMBERED.get(algorithm, algorithm)
    if not isinstance(key, str) or key not in LISTINGS:
        raise ValueError(f"algorithm must be one of {', '.join(LISTINGS)}, not {algorithm!r}")
    return key


def entry_for(
    algorithm: str, search: Search, parts: Parts, routes: Sequence[Sequence[int]] | None
) -> Entry:
    """The call to trace. A starting solution is made here, so that it takes no steps."""
    if algorithm in ("filo2", "savings"):
        if routes is not None:
            raise ValueError(f"{algorithm} builds its own routes, so it takes none")
        return savings if algorithm == "savings" else lambda traced: filo2(traced, parts)
    if algorithm != "coreopt" and goes_beyond_capacity(search.problem):
        raise ValueError(
            f"{algorithm} is the paper's, and keeps no limit but the capacity: "
            "for this instance, choose filo2, savings or coreopt"
        )
    given = parts.construct(search) if routes is None else routes
    start = sorted([int(customer) for customer in route] for route in given if len(route))
    check_routes(search, start)
    if algorithm == "routemin":
        if not start:
            raise ValueError("route minimisation needs at least one customer")
        estimate = route_estimate(search.demands[1:], search.capacity)
        return lambda traced: minimize_routes(traced, start, estimate, parts)
    if algorithm == "coreopt":
        return lambda traced: core_optimization(traced, start, parts)
    return lambda traced: _search_everywhere(traced, start, parts)


def _search_everywhere(search: Search, routes: Routes, parts: Parts) -> None:
    """With no ruin to say where to look, the cache holds every customer."""
    solution = Solution(search, routes)
    solution.cache.capacity = search.size
    solution.cache.touch(search.customers)
    arcs = Arcs(search, search.parameters.gamma_base)
    local_search(solution, arcs, parts, Random(search.parameters.seed, GENERATION, 0))
