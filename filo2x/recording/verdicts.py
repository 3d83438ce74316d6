"""Replay from the verdicts alone. It needs no search, so it outlives every change to the search."""

import itertools

from filo2x.model.instance import Instance
from filo2x_reference.backend.snapshots import Summary
from filo2x_reference.model.actions import INSERT_AFTER, INSERT_BEFORE, REMOVE, Action
from filo2x_reference.model.changes import Change, Verdict
from filo2x_reference.model.metrics import costs_of
from filo2x_reference.model.problem import DEPOT, Routes
from filo2x_reference.support.history import History


class Follower:
    """Applies the changes that were accepted, and notes the solution at each new best."""

    def __init__(self, instance: Instance, routes: Routes) -> None:
        self._costs = costs_of(instance.problem())
        self._before, self._after = ([DEPOT] * (instance.customers + 1) for _ in range(2))
        for route in routes:
            for left, right in itertools.pairwise(route):
                self._after[left], self._before[right] = right, left
        self._best = list(self._after)
        self._differing: set[int] = set()
        self._cost = self._best_cost = self._costs.of_routes(routes)
        self._history = History(self._cost)
        self._iterations = self._discarded = 0
        self._clock = 0.0
        self._last: Verdict | None = None

    def follow(self, change: Change, verdict: Verdict) -> None:
        self._last, self._clock = verdict, max(self._clock, change.clock)
        self._discarded += verdict == Verdict.DISCARDED
        if verdict in (Verdict.ACCEPTED, Verdict.NEW_BEST):
            for action in change.actions:
                self._apply(action)
        if verdict == Verdict.NEW_BEST:
            self._best_cost = self._cost
            while self._differing:
                vertex = self._differing.pop()
                self._best[vertex] = self._after[vertex]
        if verdict in (Verdict.REJECTED, Verdict.ACCEPTED, Verdict.NEW_BEST):
            self._iterations += 1
            self._history.note(self._iterations, self._clock, self._best_cost)

    def best_routes(self) -> Routes:
        routes = [[first] for first in sorted(set(range(1, len(self._best))) - set(self._best[1:]))]
        room = len(self._best)
        for route in routes:
            # Damaged changes can link the customers in a circle.
            while self._best[route[-1]] != DEPOT and (room := room - 1) >= 0:
                route.append(self._best[route[-1]])
        return routes

    def summary(self) -> Summary:
        return Summary(
            best_cost=self._best_cost,
            iterations=self._iterations,
            discarded=self._discarded,
            finished=True,
            last_verdict=self._last,
            history=self._history.points,
            sync_seconds=0.0,
            generation_seconds=0.0,
        )

    def _apply(self, action: Action) -> None:
        """The depot's own links absorb writes, and are never read."""
        kind, customer, anchor = action
        before, after, cost = self._before, self._after, self._costs.between
        if kind == REMOVE:
            left, right = before[customer], after[customer]
            after[left], before[right] = right, left
        else:
            left = before[anchor] if kind == INSERT_BEFORE else anchor
            right = after[anchor] if kind == INSERT_AFTER else anchor
            after[left] = before[right] = customer
            before[customer], after[customer] = left, right
        detour = cost(left, customer) + cost(customer, right) - cost(left, right)
        self._cost += -detour if kind == REMOVE else detour
        self._differing.update((left, customer))
