"""A solution that is edited by actions and can take them back (section 3.4.2)."""

from .actions import INSERT_AFTER, INSERT_BEFORE, REMOVE, Action, insertion, removal
from .cache import Cache
from .problem import DEPOT, Routes
from .search import Search


class Route:
    def __init__(self) -> None:
        self.first = DEPOT
        self.last = DEPOT
        self.load = 0


class Solution:
    """Each served customer knows its route, and the vertices before and after it."""

    def __init__(self, search: Search, routes: Routes) -> None:
        self.search = search
        self.before = [DEPOT] * search.size
        self.after = [DEPOT] * search.size
        self.route_of: dict[int, Route] = {}
        self.route_count = 0
        self.cost = 0
        self.cache = Cache(search.parameters.cache_size)
        self.do_list: list[Action] = []
        """The actions since the last ``commit``."""
        self.undo_list: list[Action] = []
        """Their inverses."""
        self._iteration_start = 0
        for route in routes:
            for left, customer in zip([DEPOT, *route], route, strict=False):
                self._link(customer, left, DEPOT)

    def is_served(self, vertex: int) -> bool:
        return vertex in self.route_of

    def room(self, route: Route) -> int:
        return self.search.capacity - route.load

    def customers(self, route: Route) -> list[int]:
        return self.string(route.first, route.last)

    def string(self, first: int, last: int) -> list[int]:
        """The customers from ``first`` through ``last``; none if ``first`` is the depot."""
        customers = []
        while first != DEPOT:
            customers.append(first)
            first = DEPOT if first == last else self.after[first]
        return customers

    def routes(self) -> Routes:
        """The routes, ordered by their first customers."""
        return sorted([self.customers(route) for route in set(self.route_of.values())])

    def remove(self, customer: int) -> None:
        """Take a customer out, and touch it and its two neighbours."""
        self.cache.touch([self.before[customer], customer, self.after[customer]])
        self.apply(removal(customer))

    def insert(self, customer: int, left: int, right: int) -> None:
        """Put a customer between two vertices, and touch all three. Two depots open a route."""
        self.cache.touch([left, customer, right])
        self.apply(insertion(customer, left, right))

    def apply(self, action: Action) -> None:
        """Carry out an action, and note how to undo it."""
        self.undo_list.append(self._perform(action))
        self.do_list.append(action)

    def undo(self) -> None:
        """Go back to the last ``commit``."""
        for action in reversed(self.undo_list):
            self._perform(action)
        self.commit()

    def commit(self) -> list[Action]:
        """Keep the actions done so far for good, and return them."""
        actions = self.do_list
        self.do_list, self.undo_list, self._iteration_start = [], [], 0
        return actions

    def begin_iteration(self) -> None:
        self.cache.clear()
        self._iteration_start = len(self.do_list)

    def can_record(self, actions: int) -> bool:
        """Whether this iteration may take so many more actions. A change has a bounded size."""
        taken = len(self.do_list) - self._iteration_start
        return taken + actions <= self.search.parameters.max_actions

    def _perform(self, action: Action) -> Action:
        """Carry out an action, and return its inverse."""
        kind, customer, anchor = action
        if kind == REMOVE:
            self._unlink(customer)
            return insertion(customer, self.before[customer], self.after[customer])
        if kind == INSERT_BEFORE:
            self._link(customer, self.before[anchor], anchor)
        elif kind == INSERT_AFTER:
            self._link(customer, anchor, self.after[anchor])
        else:
            self._link(customer, DEPOT, DEPOT)
        return removal(customer)

    def _link(self, customer: int, left: int, right: int) -> None:
        if left == DEPOT and right == DEPOT:
            route = Route()
            self.route_count += 1
        else:
            route = self.route_of[right if left == DEPOT else left]
        self._connect(route, left, customer)
        self._connect(route, customer, right)
        self.route_of[customer] = route
        route.load += self.search.demands[customer]
        self.cost += self.detour(left, customer, right)

    def _unlink(self, customer: int) -> None:
        left, right = self.before[customer], self.after[customer]
        route = self.route_of.pop(customer)
        self._connect(route, left, right)
        route.load -= self.search.demands[customer]
        self.cost -= self.detour(left, customer, right)
        if route.first == DEPOT:
            self.route_count -= 1

    def _connect(self, route: Route, left: int, right: int) -> None:
        if left == DEPOT:
            route.first = right
        else:
            self.after[left] = right
        if right == DEPOT:
            route.last = left
        else:
            self.before[right] = left

    def detour(self, left: int, customer: int, right: int) -> int:
        """What it costs to visit a customer on the way from ``left`` to ``right``."""
        costs = self.search.costs
        direct = costs.between(left, right)
        return costs.between(left, customer) + costs.between(customer, right) - direct
