"""A model answer to the assignment synchronization."""

import itertools
from collections.abc import Callable

from filo2x_reference import actions
from filo2x_reference.model.changes import Change, Verdict
from filo2x_reference.model.search import Search

ASSIGNMENT = "synchronization"
STUDENT = "your id"


def apply(routes: list[list[int]], action: actions.Action) -> None:
    """Carry out one action on the routes, in place. A route that becomes empty is dropped."""
    kind, customer, anchor = action
    if kind == actions.OPEN_ROUTE:
        routes.append([customer])
    elif kind == actions.REMOVE:
        route = next(route for route in routes if customer in route)
        route.remove(customer)
        if not route:
            routes.remove(route)
    else:
        route = next(route for route in routes if anchor in route)
        route.insert(route.index(anchor) + (kind == actions.INSERT_AFTER), customer)


class Replica:
    """One solver's copy of the shared solution."""

    def __init__(self, search: Search, routes: list[list[int]]) -> None:
        self.search = search
        self.routes = [list(route) for route in routes]  # S
        self.best_routes = [list(route) for route in routes]  # S*

    def cost(self, routes: list[list[int]]) -> int:
        edges = (edge for route in routes for edge in itertools.pairwise([0, *route, 0]))
        return sum(self.search.costs.between(i, j) for i, j in edges)

    def overloads(self, routes: list[list[int]]) -> bool:
        loads = (sum(self.search.demands[i] for i in route) for route in routes)
        return max(loads) > self.search.capacity

    def process(self, change: Change, accepts: Callable[[int], bool]) -> Verdict:
        """Synchronise with the next change, whichever solution it was made on."""
        neighbor = [list(route) for route in self.routes]
        for action in change.actions:
            apply(neighbor, action)
        if self.overloads(neighbor):
            return Verdict.DISCARDED
        is_best = self.cost(neighbor) < self.cost(self.best_routes)
        if not accepts(self.cost(neighbor) - self.cost(self.routes)):
            return Verdict.REJECTED
        self.routes = neighbor
        if is_best:
            self.best_routes = neighbor
        return Verdict.NEW_BEST if is_best else Verdict.ACCEPTED
