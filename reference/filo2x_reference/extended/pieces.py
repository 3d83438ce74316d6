"""Routes as pieces of other routes. That is how every edit is described before it is made.

The head of a route, from the depot to a customer, is one segment, and so is its tail. They are kept
until the route is edited. Any other piece is walked, one customer at a time: its totals are not
found as the difference of two heads, because that works only for totals that are sums.
"""

from ..local_search.moves import String
from ..model.problem import DEPOT
from ..model.solution import Route, Solution
from .limits import Limits, Segment

Proposal = dict[Route, list[Segment]]
"""For each route that an edit would change, the pieces of the route that it would become."""


class Pieces:
    def __init__(self, solution: Solution, limits: Limits) -> None:
        self.solution = solution
        self.limits = limits
        self.depot = limits.visits[DEPOT]
        self._heads: dict[Route, dict[int, Segment]] = {}
        self._tails: dict[Route, dict[int, Segment]] = {}

    def forget(self, route: Route) -> None:
        self._heads.pop(route, None)
        self._tails.pop(route, None)

    def head_through(self, vertex: int) -> Segment:
        if vertex == DEPOT:
            return self.depot
        route = self.solution.route_of[vertex]
        if route not in self._heads:
            self._heads[route], head = {}, self.depot
            for i in self.solution.customers(route):
                head = self._heads[route][i] = self.limits.join(head, self.limits.visits[i])
        return self._heads[route][vertex]

    def tail_from(self, vertex: int) -> Segment:
        if vertex == DEPOT:
            return self.depot
        route = self.solution.route_of[vertex]
        if route not in self._tails:
            self._tails[route], tail = {}, self.depot
            for i in reversed(self.solution.customers(route)):
                tail = self._tails[route][i] = self.limits.join(self.limits.visits[i], tail)
        return self._tails[route][vertex]

    def walk(self, customers: list[int]) -> list[Segment]:
        return [self.limits.visits[i] for i in customers]

    def joined(self, pieces: list[Segment]) -> Segment:
        whole = pieces[0]
        for piece in pieces[1:]:
            whole = self.limits.join(whole, piece)
        return whole

    def position(self, vertex: int) -> int:
        """1 for the first customer of a route, and 0 for the depot."""
        return self.head_through(vertex).stops

    def inserting(self, customer: int, left: int, right: int) -> list[Segment]:
        """A route with a customer in place of all that is between two of its vertices."""
        return [self.head_through(left), self.limits.visits[customer], self.tail_from(right)]

    def replacing(self, old: String, new: String, reverse: bool) -> list[Segment]:
        """A route with another string in place of one of its own."""
        head = self.head_through(old.left)
        if old.right == new.right == DEPOT and not reverse:
            return [head, self.tail_from(new.first)]
        return [head, *self.walk(new.customers(self.solution, reverse)), self.tail_from(old.right)]

    def relocating(self, customer: int, left: int, right: int) -> list[Segment]:
        """A route in which one of its customers has gone between two other vertices."""
        before, after = self.solution.before[customer], self.solution.after[customer]
        visit = self.limits.visits[customer]
        if self.position(left) < self.position(customer):
            middle = self.walk(self.solution.string(right, before))
            return [self.head_through(left), visit, *middle, self.tail_from(after)]
        middle = self.walk(self.solution.string(after, left))
        return [self.head_through(before), *middle, visit, self.tail_from(right)]
