"""Recreate: put each removed customer back where it costs least (section 3.3.2)."""

from typing import Final

from ..model.problem import DEPOT
from ..model.search import Search
from ..model.solution import Solution
from ..support.randomness import Random

SHUFFLED: Final = 0
BY_DEMAND: Final = 1
FAR_FIRST: Final = 2
NEAR_FIRST: Final = 3


def ordered(search: Search, customers: list[int], way: int, rng: Random) -> list[int]:
    if way == SHUFFLED:
        return rng.shuffled(customers)
    if way == BY_DEMAND:
        return sorted(customers, key=lambda i: (-search.demands[i], i))
    sign = -1 if way == FAR_FIRST else 1
    return sorted(customers, key=lambda i: (sign * search.costs.between(DEPOT, i), i))


def random_order(search: Search, customers: list[int], rng: Random) -> list[int]:
    return ordered(search, customers, rng.below(4), rng)


def best_position(solution: Solution, customer: int) -> tuple[int, int, int] | None:
    """The least (extra cost, left, right) in the neighbours' routes that have room."""
    search = solution.search
    routes = {solution.route_of[j] for j in search.neighbors[customer] if solution.is_served(j)}
    positions = []
    for route in routes:
        if search.demands[customer] <= solution.room(route):
            stops = solution.customers(route)
            for left, right in zip([DEPOT, *stops], [*stops, DEPOT], strict=True):
                positions.append((solution.detour(left, customer, right), left, right))
    return min(positions) if positions else None


def recreate(solution: Solution, customers: list[int]) -> None:
    for customer in customers:
        position = best_position(solution, customer)
        if position is None or solution.detour(DEPOT, customer, DEPOT) < position[0]:
            solution.insert(customer, DEPOT, DEPOT)
        else:
            solution.insert(customer, position[1], position[2])
