"""A model answer to the assignment moves."""

from filo2x_reference.model.solution import Solution

ASSIGNMENT = "moves"
STUDENT = "your id"


def relocate_delta(solution: Solution, i: int, j: int) -> int:
    """i goes just before j."""
    cost = solution.search.costs.between
    left, right, gap = solution.before[i], solution.after[i], solution.before[j]
    added = cost(left, right) + cost(gap, i) + cost(i, j)
    return added - cost(left, i) - cost(i, right) - cost(gap, j)


def relocate_fits(solution: Solution, i: int, j: int) -> bool:
    one, two = solution.route_of[i], solution.route_of[j]
    return one is two or solution.search.demands[i] <= solution.room(two)


def swap_delta(solution: Solution, i: int, j: int) -> int:
    """i trades places with the customer just before j."""
    cost, other, delta = solution.search.costs.between, solution.before[j], 0
    for old, new in ((i, other), (other, i)):
        for side in (solution.before[old], solution.after[old]):
            delta += cost(side, new) - cost(side, old)
    return delta


def swap_fits(solution: Solution, i: int, j: int) -> bool:
    one, two, demands = solution.route_of[i], solution.route_of[j], solution.search.demands
    shift = demands[i] - demands[solution.before[j]]
    return one is two or -solution.room(one) <= shift <= solution.room(two)


def tails_delta(solution: Solution, i: int, j: int) -> int:
    """i's route goes on with j and all after it. What came before j goes on with i's old tail."""
    cost, right, gap = solution.search.costs.between, solution.after[i], solution.before[j]
    return cost(i, j) + cost(gap, right) - cost(i, right) - cost(gap, j)


def tails_fits(solution: Solution, i: int, j: int) -> bool:
    one, two = (solution.customers(solution.route_of[end]) for end in (i, j))
    p, q = one.index(i) + 1, two.index(j)
    loads = [
        sum(solution.search.demands[c] for c in r) for r in (one[:p] + two[q:], two[:q] + one[p:])
    ]
    return max(loads) <= solution.search.capacity
