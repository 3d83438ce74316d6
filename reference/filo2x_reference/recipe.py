"""The search ``paper``: Algorithms 1 to 3 as they are published. It is never tuned."""

from .assembly.parts import Parts
from .assembly.recipe import Recipe
from .construction.savings import ranked_pairs, savings
from .labs.ruled_state import state_for
from .model.neighbors import nearest_lists
from .model.problem import Routes
from .model.search import Search
from .model.solution import Solution
from .routemin import minimize_routes
from .solver import overloaded_route
from .support.randomness import Random


def savings_of_near_pairs(search: Search) -> Routes:
    return savings(search, ranked_pairs)


def first_shake(solution: Solution, seed: int, count: int, parts: Parts, rng: Random) -> Random:
    """The paper shakes once, so there is nothing to choose."""
    return rng


RECIPE = Recipe(
    lists=nearest_lists,
    construct=savings_of_near_pairs,
    most_routes=lambda problem: problem.size,
    minimize_routes=minimize_routes,
    state=state_for,
    choose_shake=first_shake,
    infeasible_route=overloaded_route,
)
