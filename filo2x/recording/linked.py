"""Routes that a change edits in place, at a cost that does not grow with the instance."""

import itertools
from collections.abc import Iterable

from filo2x_reference.model.actions import (
    INSERT_AFTER,
    INSERT_BEFORE,
    REMOVE,
    Action,
    insertion,
    removal,
)
from filo2x_reference.model.costs import Costs
from filo2x_reference.model.problem import DEPOT, Routes


class LinkedRoutes:
    """Each customer knows the vertices before and after it. The cost is in the search's units."""

    def __init__(self, costs: Costs, size: int, routes: Routes) -> None:
        self._costs = costs
        self.before, self.after = [DEPOT] * size, [DEPOT] * size
        for route in routes:
            for left, right in itertools.pairwise(route):
                self.after[left], self.before[right] = right, left
        self.cost = costs.of_routes(routes)
        self.route_count = len(routes)

    def apply(self, actions: Iterable[Action]) -> list[Action]:
        """Returns the actions that take these back."""
        return [self.perform(action) for action in actions][::-1]

    def perform(self, action: Action) -> Action:
        """Returns the inverse. The depot's own links absorb writes, and are never read."""
        kind, customer, anchor = action
        before, after, cost = self.before, self.after, self._costs.between
        if kind == REMOVE:
            left, right = before[customer], after[customer]
            after[left], before[right] = right, left
        else:
            left = before[anchor] if kind == INSERT_BEFORE else anchor
            right = after[anchor] if kind == INSERT_AFTER else anchor
            after[left] = before[right] = customer
            before[customer], after[customer] = left, right
        sign = -1 if kind == REMOVE else 1
        self.cost += sign * (cost(left, customer) + cost(customer, right) - cost(left, right))
        if left == right == DEPOT:
            self.route_count += sign
        return insertion(customer, left, right) if kind == REMOVE else removal(customer)

    def routes_of(self, vertices: Iterable[int]) -> Routes:
        """Those that hold any of the customers, in the order of their first customers."""
        routes, seen = [], {DEPOT}
        for customer in vertices:
            if customer not in seen:
                route = [customer]
                while (left := self.before[route[-1]]) != DEPOT:
                    route.append(left)
                route.reverse()
                while (right := self.after[route[-1]]) != DEPOT:
                    route.append(right)
                routes.append(route)
                seen.update(route)
        return sorted(routes)
