"""A solution that may break its limits for a while, and knows by how much."""

from typing import NamedTuple

from ..model.problem import DEPOT, Routes
from ..model.search import Search
from ..model.solution import Route, Solution
from .limits import NO_EXCESS, Excess, Faults, Limits, minus, plus
from .pieces import Pieces


class Entry(NamedTuple):
    """What the ledger knows of one route."""

    cost: int
    excess: Excess


_EMPTY = Entry(0, NO_EXCESS)


class Ledger(Solution):
    def __init__(self, search: Search, routes: Routes) -> None:
        super().__init__(search, [])
        self.limits = Limits(search.problem, search.costs)
        self.pieces = Pieces(self, self.limits)
        self._entries: dict[Route, Entry] = {}
        self._edited: set[Route] = set()
        """The routes whose entries are out of date."""
        self._excess = NO_EXCESS
        self.stiffness = 0.0
        """While the capacity is elastic, what a squared unit of overload counts for."""
        self._least_routes, self._most_routes = 0, self.limits.vehicles
        for route in routes:
            for left, customer in zip([DEPOT, *route], route, strict=False):
                self._link(customer, left, DEPOT)
        self.settled_faults = self.faults()
        """Those of S, while a neighbour is on trial."""

    def entry(self, route: Route) -> Entry:
        self._update()
        return self._entries.get(route, _EMPTY)

    def faults(self) -> Faults:
        self._update()
        too_many = self.route_count - self._most_routes
        too_few = self._least_routes - self.route_count
        return Faults(NO_EXCESS if self.is_elastic else self._excess, max(too_many, too_few, 0))

    def energy(self) -> float:
        """What the search minimises: the cost, and while it is elastic, the overloads' penalty."""
        self._update()
        return float(self.cost) + self.stiffness * float(self._excess.load)

    def may_open_route(self) -> bool:
        return self.route_count < self._most_routes

    @property
    def is_elastic(self) -> bool:
        return self.stiffness > 0

    def make_elastic(self, stiffness: float, phantoms: dict[int, int], routes: int) -> None:
        """Overloads are no faults, some customers weigh more, and the routes tend to so many."""
        self._least_routes, self._most_routes = min(routes, self.route_count), routes
        self._reweigh(stiffness, phantoms)

    def make_firm(self) -> None:
        self._least_routes, self._most_routes = 0, self.limits.vehicles
        self._reweigh(0.0, {})

    def _reweigh(self, stiffness: float, phantoms: dict[int, int]) -> None:
        self.stiffness = stiffness
        self.limits.is_elastic, visits = self.is_elastic, self.limits.visits
        for i, route in self.route_of.items():
            visits[i] = visits[i]._replace(load=self.search.demands[i] + phantoms.get(i, 0))
            self._note_edit(route)

    def undo_to(self, count: int) -> None:
        """Take back all but the first ``count`` actions since the last ``commit``."""
        while len(self.do_list) > count:
            self.do_list.pop()
            self._perform(self.undo_list.pop())

    def _link(self, customer: int, left: int, right: int) -> None:
        super()._link(customer, left, right)
        self._note_edit(self.route_of[customer])

    def _unlink(self, customer: int) -> None:
        self._note_edit(self.route_of[customer])
        super()._unlink(customer)

    def _note_edit(self, route: Route) -> None:
        self._edited.add(route)
        self.pieces.forget(route)

    def _update(self) -> None:
        while self._edited:
            route = self._edited.pop()
            self._excess = minus(self._excess, self._entries.pop(route, _EMPTY).excess)
            if route.first != DEPOT:
                whole = self.limits.join(self.pieces.head_through(route.last), self.pieces.depot)
                self._entries[route] = Entry(whole.cost, self.limits.excess(whole))
                self._excess = plus(self._excess, self._entries[route].excess)
