"""A model answer to the assignment swap-star."""

from filo2x_reference.model.solution import Solution

ASSIGNMENT = "swap-star"
STUDENT = "your id"


def best_insertion(solution: Solution, route: list[int], customer: int) -> list[int]:
    stops = [0, *route, 0]
    at = min(range(len(route) + 1), key=lambda n: solution.detour(stops[n], customer, stops[n + 1]))
    return [*route[:at], customer, *route[at:]]


def swap_star(solution: Solution, i: int, j: int) -> list[list[int]] | None:
    """The two routes after i and j trade routes, each going where it costs least; or None."""
    if j == 0 or solution.route_of[i] is solution.route_of[j]:
        return None
    one, two = solution.route_of[i], solution.route_of[j]
    shift = solution.search.demands[i] - solution.search.demands[j]
    if not -solution.room(one) <= shift <= solution.room(two):
        return None
    return [
        best_insertion(solution, [c for c in solution.customers(route) if c != out], new)
        for route, out, new in ((one, i, j), (two, j, i))
    ]
