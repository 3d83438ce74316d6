"""Each component of a backend, held against the reference on the same input."""

from collections.abc import Callable
from typing import TypeVar

from filo2x.backends import Engine
from filo2x.verification.cases import random_routes
from filo2x.verification.mismatch import require_equal, require_same_fields
from filo2x_reference.backend.snapshots import Edit
from filo2x_reference.extended.fleet import must_remove_routes
from filo2x_reference.extended.start import suits_routemin
from filo2x_reference.local_search.operators import OPERATORS
from filo2x_reference.model.problem import Problem, Routes
from filo2x_reference.support.randomness import Random

T = TypeVar("T")
_FULLY_SHUFFLED_UP_TO = 100


def compare_components(reference: Engine, engine: Engine, problem: Problem, seed: int) -> Routes:
    """Raise ``MismatchError`` at the first difference. Returns a run's starting solution."""

    def same(component: str, call: Callable[[Engine], T]) -> T:
        expected = call(reference)
        if isinstance(expected, Edit):
            require_same_fields(component, expected, call(engine))
        else:
            require_equal(component, "result", expected, call(engine))
        return expected

    for vertex in range(problem.size):
        what = f"list of vertex {vertex}"
        require_equal("neighbours", what, reference.neighbors(vertex), engine.neighbors(vertex))
    built = same("savings", lambda e: e.savings())
    estimate = same("route estimate", lambda e: e.route_estimate())
    if problem.size == 1:
        return built
    if not suits_routemin(problem):  # the paper's components know neither lengths nor directions
        if must_remove_routes(problem):
            return same("removing routes", lambda e: e.minimize_routes(built, estimate))
        return built
    rng = Random(seed)
    customer, ticket = 1 + rng.below(problem.size - 1), rng.below(1000)
    ruined = same("ruin", lambda e: e.ruin(built, customer, 12, ticket))
    removed = [action.customer for action in ruined.actions]
    for stream in range(ticket, ticket + 6):
        rebuilt = same("recreate", lambda e: e.recreate(ruined.routes, removed, stream))  # noqa: B023
    # On a large problem, a descent from random routes would keep the reference busy for minutes.
    small = problem.size <= _FULLY_SHUFFLED_UP_TO
    poor = random_routes(problem, rng) if small else rebuilt.routes
    cache = rng.shuffled(list(range(1, problem.size)))[:6] if small else list(rebuilt.cache)
    for number, operator in enumerate(OPERATORS):
        same(operator.name, lambda e: e.descend(poor, cache, 0.5, number))  # noqa: B023
    same("ejection chain", lambda e: e.eject(poor, cache, 0.5))
    same("local search", lambda e: e.local_search(rebuilt.routes, list(rebuilt.cache), 1, ticket))
    minimized = same("route minimisation", lambda e: e.minimize_routes(built, estimate))
    return minimized if len(built) > estimate else built
