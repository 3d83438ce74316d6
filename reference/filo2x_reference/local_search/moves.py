"""Moves. Every one of the 22 operators swaps two strings of customers, or reverses one."""

from ..model.actions import insertion, removal
from ..model.costs import Costs
from ..model.problem import DEPOT, Routes
from ..model.solution import Route, Solution


class String:
    """The customers from ``first`` through ``last``, between ``left`` and ``right``.

    In an empty string, ``first`` and ``last`` are the depot: it marks a gap.
    """

    def __init__(self, route: Route, left: int, first: int, last: int, right: int) -> None:
        self.route = route
        self.left = left
        self.first = first
        self.last = last
        self.right = right

    def customers(self, solution: Solution, reverse: bool = False) -> list[int]:
        customers = solution.string(self.first, self.last)
        return customers[::-1] if reverse else customers

    def load(self, solution: Solution) -> int:
        return sum([solution.search.demands[customer] for customer in self.customers(solution)])

    def joints(self, costs: Costs, place: "String", reverse: bool = False) -> int:
        """The cost of the edges that would tie this string into another's place."""
        if self.first == DEPOT:
            return costs.between(place.left, place.right)
        if reverse:
            return costs.between(place.left, self.last) + costs.between(self.first, place.right)
        return costs.between(place.left, self.first) + costs.between(self.last, place.right)

    def cuts(self) -> list[int]:
        return [self.left, self.first, self.last, self.right]


class Move:
    """What local search needs to know of a move."""

    def __init__(self, delta: int) -> None:
        self.delta = delta
        """The cost after the move, less the cost before."""

    def fits(self, solution: Solution) -> bool:
        """Whether every route would stay within the capacity."""
        raise NotImplementedError

    def moved(self, solution: Solution) -> list[int]:
        """The customers that it would take out and put back."""
        raise NotImplementedError

    def apply(self, solution: Solution) -> list[int]:
        """Make the move, and return the vertices at the edges that it cut."""
        raise NotImplementedError


class Swap(Move):
    """A takes B's place and B takes A's, each perhaps reversed."""

    def __init__(
        self, costs: Costs, a: String, b: String, reverse_a: bool, reverse_b: bool
    ) -> None:
        added = a.joints(costs, b, reverse_a) + b.joints(costs, a, reverse_b)
        super().__init__(added - a.joints(costs, a) - b.joints(costs, b))
        self.a = a
        self.b = b
        self.reverse_a = reverse_a
        self.reverse_b = reverse_b

    def fits(self, solution: Solution) -> bool:
        if self.a.route is self.b.route:
            return True
        shift = self.a.load(solution) - self.b.load(solution)
        return -solution.room(self.a.route) <= shift <= solution.room(self.b.route)

    def moved(self, solution: Solution) -> list[int]:
        return self.a.customers(solution) + self.b.customers(solution)

    def apply(self, solution: Solution) -> list[int]:
        a = self.a.customers(solution, self.reverse_a)
        b = self.b.customers(solution, self.reverse_b)
        take_out(solution, self.moved(solution))
        put_in(solution, a, self.b)
        put_in(solution, b, self.a)
        return self.a.cuts() + self.b.cuts()


class Reversal(Move):
    """A string turns round in its place."""

    def __init__(self, costs: Costs, string: String) -> None:
        super().__init__(string.joints(costs, string, True) - string.joints(costs, string))
        self.string = string

    def fits(self, solution: Solution) -> bool:
        return True

    def moved(self, solution: Solution) -> list[int]:
        return self.string.customers(solution)

    def apply(self, solution: Solution) -> list[int]:
        customers = self.moved(solution)
        take_out(solution, customers)
        put_in(solution, customers[::-1], self.string)
        return self.string.cuts()


class Rewrite(Move):
    """Whole routes give way to others with the same customers. Extra operators make these."""

    def __init__(self, costs: Costs, old: Routes, new: Routes) -> None:
        super().__init__(costs.of_routes(new) - costs.of_routes(old))
        self.old = old
        self.new = new

    def fits(self, solution: Solution) -> bool:
        search = solution.search
        return all(sum([search.demands[i] for i in route]) <= search.capacity for route in self.new)

    def moved(self, solution: Solution) -> list[int]:
        return [customer for route in self.old for customer in route]

    def apply(self, solution: Solution) -> list[int]:
        customers = self.moved(solution)
        had = {i: {solution.before[i], solution.after[i]} for i in customers}
        take_out(solution, customers)
        for route in self.new:
            put_in(solution, route, String(Route(), DEPOT, DEPOT, DEPOT, DEPOT))
        return [i for i in customers if had[i] != {solution.before[i], solution.after[i]}]


def take_out(solution: Solution, customers: list[int]) -> None:
    for customer in customers:
        solution.apply(removal(customer))


def put_in(solution: Solution, customers: list[int], place: String) -> None:
    left = place.left
    for customer in customers:
        solution.apply(insertion(customer, left, place.right))
        left = customer
