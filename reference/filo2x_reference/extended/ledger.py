"""A solution that may break its limits for a while, and knows by how much."""

from typing import NamedTuple

from ..local_search.moves import String
from ..model.problem import DEPOT, Routes
from ..model.search import Search
from ..model.solution import Route, Solution


class Sums(NamedTuple):
    """Totals along a route, from its first customer through another."""

    stops: int
    load: int
    length: int
    """The costs between those customers, and their service times."""
    twist: int
    """How much more those costs would be in the other direction."""


class Ledger(Solution):
    def __init__(self, search: Search, routes: Routes) -> None:
        super().__init__(search, [])
        problem = search.problem
        self.vehicles = problem.vehicles or search.size
        self.max_length = problem.max_length
        self.service_times = [int(time) for time in problem.service_times] or [0] * search.size
        self.lengths: dict[Route, int] = {}
        self.overload = 0
        """The load above the capacity, summed over the routes."""
        self.overlength = 0
        self._sums: dict[Route, dict[int, Sums]] = {}
        for route in routes:
            for left, customer in zip([DEPOT, *route], route, strict=False):
                self._link(customer, left, DEPOT)
        self.settled_faults = self.faults()
        """Those of S, while a neighbour is on trial."""

    def faults(self) -> tuple[int, int]:
        """Length and routes above their limits. A start may have some, but they never grow."""
        return self.overlength, max(self.route_count - self.vehicles, 0)

    def may_open_route(self) -> bool:
        return self.route_count < self.vehicles

    def excess(self, route: Route, load: int = 0, length: int = 0) -> tuple[int, int]:
        """A route's overload and overlength, if it were to gain this load and this length."""
        overload = max(route.load + load - self.search.capacity, 0)
        return overload, self.length_above(self.lengths.get(route, 0) + length)

    def length_above(self, length: int) -> int:
        return 0 if self.max_length is None else max(length - self.max_length, 0)

    def sums(self, customer: int) -> Sums:
        """They are worked out for a whole route, and kept until it is edited."""
        route, cost = self.route_of[customer], self.search.costs.between
        if route not in self._sums:
            self._sums[route], load, length, twist = {}, 0, 0, 0
            for stops, i in enumerate(self.customers(route), 1):
                load, length = load + self.search.demands[i], length + self.service_times[i]
                if (left := self.before[i]) != DEPOT:
                    length, twist = length + cost(left, i), twist + cost(i, left) - cost(left, i)
                self._sums[route][i] = Sums(stops, load, length, twist)
        return self._sums[route][customer]

    def within(self, string: String) -> Sums:
        """The totals of a string alone."""
        if string.first == DEPOT:
            return Sums(0, 0, 0, 0)
        first, last = self.sums(string.first), self.sums(string.last)
        return Sums(
            last.stops - first.stops + 1,
            last.load - first.load + self.search.demands[string.first],
            last.length - first.length + self.service_times[string.first],
            last.twist - first.twist,
        )

    def undo_to(self, count: int) -> None:
        """Take back all but the first ``count`` actions since the last ``commit``."""
        while len(self.do_list) > count:
            self.do_list.pop()
            self._perform(self.undo_list.pop())

    def _link(self, customer: int, left: int, right: int) -> None:
        cost = self.cost
        super()._link(customer, left, right)
        length = self.cost - cost + self.service_times[customer]
        self._book(self.route_of[customer], self.search.demands[customer], length)

    def _unlink(self, customer: int) -> None:
        cost, route = self.cost, self.route_of[customer]
        super()._unlink(customer)
        length = self.cost - cost - self.service_times[customer]
        self._book(route, -self.search.demands[customer], length)

    def _book(self, route: Route, load: int, length: int) -> None:
        """Note what a route has just gained."""
        self.lengths[route] = self.lengths.get(route, 0) + length
        now, before = self.excess(route), self.excess(route, -load, -length)
        self.overload += now[0] - before[0]
        self.overlength += now[1] - before[1]
        self._sums.pop(route, None)
        if route.first == DEPOT:
            del self.lengths[route]
