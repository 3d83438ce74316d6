"""What a user's rule can see and do.

``remove`` only notes a customer. The search takes them all out after the rule has ended. So a rule
sees the routes as they were before the ruin, and cannot break them.
"""

import operator
from typing import Final, SupportsIndex

from ..model.problem import DEPOT
from ..model.solution import Route, Solution
from ..support.randomness import Random

LARGEST_BOUND: Final = 2**31


class ViewError(Exception):
    """A rule has asked the view for something that makes no sense."""


class View:
    """Vertices have the instance's numbers, and 0 is the depot. Costs are in the search's units."""

    __slots__ = ("_may_remove", "_removed", "_rng", "_search", "_solution")

    def __init__(
        self, solution: Solution, rng: Random, removed: dict[int, None], may_remove: bool
    ) -> None:
        self._solution = solution
        self._search = solution.search
        self._rng = rng
        self._removed = removed
        self._may_remove = may_remove

    @property
    def customers(self) -> int:
        """The number of customers."""
        return self._current().search.size - 1

    @property
    def capacity(self) -> int:
        """What one vehicle can carry."""
        return self._current().search.capacity

    @property
    def routes(self) -> int:
        """The number of routes."""
        return self._current().route_count

    @property
    def removed(self) -> int:
        """The number of customers that are removed."""
        self._current()
        return len(self._removed)

    def cost(self, i: SupportsIndex, j: SupportsIndex, /) -> int:
        """The cost of going from i to j."""
        return self._search.costs.between(self._vertex(i), self._vertex(j))

    def demand(self, i: SupportsIndex, /) -> int:
        return self._search.demands[self._vertex(i)]

    def neighbor(self, i: SupportsIndex, k: SupportsIndex, /) -> int:
        """The kth nearest other customer, from k = 0. After the end of the list, it is 0."""
        near, rank = self._search.neighbors[self._vertex(i)], _whole(k)
        if rank < 0:
            raise ViewError(f"there is no neighbour number {rank}: the nearest is number 0")
        if DEPOT in near[: rank + 1]:
            rank += 1
        return near[rank] if rank < len(near) else DEPOT

    def before(self, i: SupportsIndex, /) -> int:
        """The vertex before customer i in its route."""
        return self._solution.before[self._customer(i)]

    def after(self, i: SupportsIndex, /) -> int:
        """The vertex after customer i in its route."""
        return self._solution.after[self._customer(i)]

    def first(self, i: SupportsIndex, /) -> int:
        """The first customer of i's route. Two customers share a route if they share its first."""
        return self._route(i).first

    def last(self, i: SupportsIndex, /) -> int:
        """The last customer of i's route."""
        return self._route(i).last

    def load(self, i: SupportsIndex, /) -> int:
        """The load of i's route."""
        return self._route(i).load

    def stops(self, i: SupportsIndex, /) -> int:
        """The number of customers in i's route."""
        return len(self._solution.customers(self._route(i)))

    def remove(self, i: SupportsIndex, /) -> None:
        """Remove customer i. Removing one twice does nothing."""
        if self._vertex(i) == DEPOT:
            raise ViewError("0 is the depot, which cannot be removed")
        if not self._may_remove:
            raise ViewError("only the rule ruin may remove a customer")
        self._removed[_whole(i)] = None
        if len(self._removed) > (most := self._search.parameters.max_actions // 2):
            raise ViewError(f"a ruin may remove at most {most} customers, half of max_actions")

    def is_removed(self, i: SupportsIndex, /) -> bool:
        return self._vertex(i) in self._removed

    def below(self, n: SupportsIndex, /) -> int:
        """One of 0, 1, ..., n - 1, at random."""
        self._current()
        if not 1 <= _whole(n) <= LARGEST_BOUND:
            raise ViewError(f"view.below needs a number from 1 to {LARGEST_BOUND}, not {n}")
        return self._rng.below(_whole(n))

    def uniform(self) -> float:
        """A random number above 0, and at most 1."""
        self._current()
        return self._rng.uniform()

    def _current(self) -> Solution:
        """Every use of the view comes through here, so that a rule's endless loop can be ended."""
        self._search.control.raise_if_stopped()
        return self._solution

    def _vertex(self, i: SupportsIndex) -> int:
        vertex, size = _whole(i), self._current().search.size
        if not 0 <= vertex < size:
            raise ViewError(f"there is no vertex {vertex}: the customers are 1 to {size - 1}")
        return vertex

    def _customer(self, i: SupportsIndex) -> int:
        customer = self._vertex(i)
        if customer == DEPOT:
            raise ViewError("0 is the depot, which has no route of its own")
        return customer

    def _route(self, i: SupportsIndex) -> Route:
        return self._solution.route_of[self._customer(i)]


def _whole(number: SupportsIndex) -> int:
    try:
        return operator.index(number)
    except TypeError:
        raise ViewError(f"the view takes whole numbers, not {number!r:.60}") from None
