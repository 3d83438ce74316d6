"""A model answer to the assignment ruin-recreate."""

import itertools

from filo2x_reference.model.solution import Solution
from filo2x_reference.support.randomness import Random

ASSIGNMENT = "ruin-recreate"
STUDENT = "your id"


def ruin(solution: Solution, seed: int, count: int, rng: Random) -> list[int]:
    """Remove up to ``count`` customers, starting with ``seed``, and return them in that order."""
    removed, visited, customer = [], [], seed
    while customer != 0:
        route = solution.route_of[customer]
        left, right = solution.before[customer], solution.after[customer]
        solution.remove(customer)
        removed.append(customer)
        visited.append(route)
        if len(removed) == count:
            break
        if route.first != 0 and rng.coin():
            customer = (right or route.first) if rng.coin() else (left or route.last)
        else:
            avoid = visited if rng.coin() else []
            served = filter(solution.is_served, solution.search.neighbors[customer])
            customer = next((j for j in served if solution.route_of[j] not in avoid), 0)
    return removed


def best_position(solution: Solution, customer: int) -> tuple[int, int, int] | None:
    """The least (extra cost, left, right) in the neighbours' routes that have room, or None."""
    search, options = solution.search, []
    for route in {
        solution.route_of[j] for j in search.neighbors[customer] if solution.is_served(j)
    }:
        if search.demands[customer] <= solution.room(route):
            for left, right in itertools.pairwise([0, *solution.customers(route), 0]):
                options.append((solution.detour(left, customer, right), left, right))
    return min(options, default=None)


def recreate(solution: Solution, customers: list[int]) -> None:
    """Insert the customers, in this order."""
    for customer in customers:
        best = best_position(solution, customer)
        if best is None or solution.detour(0, customer, 0) < best[0]:
            solution.insert(customer, 0, 0)
        else:
            solution.insert(customer, best[1], best[2])
