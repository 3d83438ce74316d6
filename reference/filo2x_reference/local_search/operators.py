"""The 22 operators. Each turns an arc (i, j) into a move that creates the edge between i and j."""

from typing import Final

from ..model.problem import DEPOT
from ..model.solution import Route, Solution
from .moves import Move, Reversal, String, Swap


class Operator:
    def __init__(self, name: str) -> None:
        self.name = name

    def move(self, solution: Solution, i: int, j: int) -> Move | None:
        """The move on the arc from customer i to vertex j, if there is one, fitting or not."""
        raise NotImplementedError


class Exchange(Operator):
    """A, the n customers that end at i, trades places with B, the m customers just before j.

    With ``reverse_a``, B is the m customers just after j, and A goes there reversed.
    """

    def __init__(self, n: int, m: int, reverse_a: bool = False, reverse_b: bool = False) -> None:
        family = "reversed " if reverse_b else "half-reversed " if reverse_a else ""
        super().__init__(f"{family}exchange {n},{m}")
        self.n = n
        self.m = m
        self.reverse_a = reverse_a
        self.reverse_b = reverse_b

    def move(self, solution: Solution, i: int, j: int) -> Move | None:
        route_i = solution.route_of[i]
        route_j = route_i if j == DEPOT else solution.route_of[j]
        a = string_before(solution, route_i, solution.after[i], self.n)
        if self.reverse_a:
            b = string_after(solution, route_j, j, self.m)
        else:
            b = string_before(solution, route_j, j, self.m)
        if a is None or b is None or (route_i is route_j and share_an_edge(solution, a, b)):
            return None
        return Swap(solution.search.costs, a, b, self.reverse_a, self.reverse_b)


class Tails(Operator):
    """The head through i goes on with j and its tail; j's head takes i's tail."""

    def move(self, solution: Solution, i: int, j: int) -> Move | None:
        if j == DEPOT or solution.route_of[i] is solution.route_of[j]:
            return None
        route = solution.route_of[j]
        from_j = String(route, solution.before[j], j, route.last, DEPOT)
        return Swap(solution.search.costs, tail_after(solution, i), from_j, False, False)


class Split(Operator):
    """The head through i goes on with j and back along j's head; the two tails join."""

    def move(self, solution: Solution, i: int, j: int) -> Move | None:
        if j == DEPOT or solution.route_of[i] is solution.route_of[j]:
            return None
        route = solution.route_of[j]
        up_to_j = String(route, DEPOT, route.first, j, solution.after[j])
        return Swap(solution.search.costs, tail_after(solution, i), up_to_j, True, True)


class TwoOpt(Operator):
    """Reverse the path between i and j, so that they meet and their successors meet."""

    def move(self, solution: Solution, i: int, j: int) -> Move | None:
        route = solution.route_of[i]
        if j != DEPOT and solution.route_of[j] is not route:
            return None
        early, late = (i, j) if j in solution.string(i, route.last) else (j, i)
        first = route.first if early == DEPOT else solution.after[early]
        path = String(route, early, first, late, solution.after[late])
        return Reversal(solution.search.costs, path)


def string_before(solution: Solution, route: Route, right: int, size: int) -> String | None:
    """The ``size`` customers just before a vertex, if the route has them."""
    left = last = route.last if right == DEPOT else solution.before[right]
    first = DEPOT
    for _ in range(size):
        if left == DEPOT:
            return None
        first, left = left, solution.before[left]
    return String(route, left, first, last if size else DEPOT, right)


def string_after(solution: Solution, route: Route, left: int, size: int) -> String | None:
    """The ``size`` customers just after a vertex, if the route has them."""
    right = first = route.first if left == DEPOT else solution.after[left]
    last = DEPOT
    for _ in range(size):
        if right == DEPOT:
            return None
        last, right = right, solution.after[right]
    return String(route, left, first if size else DEPOT, last, right)


def tail_after(solution: Solution, customer: int) -> String:
    route, first = solution.route_of[customer], solution.after[customer]
    return String(route, customer, first, DEPOT if first == DEPOT else route.last, DEPOT)


def share_an_edge(solution: Solution, a: String, b: String) -> bool:
    """Whether two strings of one route overlap or abut."""
    return a.left == b.left or a.left in b.customers(solution) or b.left in a.customers(solution)


def _exchanges() -> list[Operator]:
    plain = [Exchange(n, m) for n in (1, 2, 3) for m in range(n + 1)]
    reverse = [Exchange(n, m, True, True) for n in (2, 3) for m in range(n + 1)]
    half = [Exchange(n, m, True, False) for n, m in [(2, 2), (3, 2), (3, 3)]]
    return [*plain, *reverse, *half]


TAILS: Final = Tails("tails")
SPLIT: Final = Split("split")
TWO_OPT: Final = TwoOpt("2-opt")
OPERATORS: Final[tuple[Operator, ...]] = (*_exchanges(), TAILS, SPLIT, TWO_OPT)
RELOCATE: Final = OPERATORS[0]
