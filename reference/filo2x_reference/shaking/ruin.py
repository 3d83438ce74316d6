"""Ruin: remove customers along a random walk (section 3.3.2)."""

from ..model.problem import DEPOT
from ..model.solution import Route, Solution
from ..support.randomness import Random


def nearest_served(solution: Solution, customer: int, avoid: list[Route]) -> int | None:
    for neighbor in solution.search.neighbors[customer]:
        if solution.is_served(neighbor) and solution.route_of[neighbor] not in avoid:
            return neighbor
    return None


def random_walk(solution: Solution, seed: int, count: int, rng: Random) -> list[int]:
    """Remove up to ``count`` customers, starting with ``seed``, and return them."""
    removed: list[int] = []
    visited: list[Route] = []
    customer: int | None = seed
    while customer is not None:
        route = solution.route_of[customer]
        left, right = solution.before[customer], solution.after[customer]
        solution.remove(customer)
        removed.append(customer)
        visited.append(route)
        if len(removed) == count:
            break
        if route.first != DEPOT and rng.coin():  # step along the route, past the depot if need be
            if rng.coin():
                customer = route.first if right == DEPOT else right
            else:
                customer = route.last if left == DEPOT else left
        else:  # jump, on a coin to a route that the walk has not seen
            customer = nearest_served(solution, customer, visited if rng.coin() else [])
    return removed
