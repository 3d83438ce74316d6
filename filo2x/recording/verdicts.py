"""Replay from the verdicts alone. It needs no search, so it outlives every change to the search."""

from filo2x.model.instance import Instance
from filo2x.recording.linked import LinkedRoutes
from filo2x_reference.backend.snapshots import Summary
from filo2x_reference.model.changes import Change, Verdict
from filo2x_reference.model.metrics import costs_of
from filo2x_reference.model.problem import DEPOT, Routes
from filo2x_reference.support.history import History


class Follower:
    """Applies the changes that were accepted, and notes the solution at each new best."""

    def __init__(self, instance: Instance, routes: Routes) -> None:
        self._solution = LinkedRoutes(costs_of(instance.problem()), instance.customers + 1, routes)
        self._best = list(self._solution.after)
        self._differing: set[int] = set()
        self._best_cost = self._solution.cost
        self._history = History(self._best_cost)
        self._iterations = self._discarded = 0
        self._clock = 0.0
        self._last: Verdict | None = None

    def follow(self, change: Change, verdict: Verdict) -> None:
        self._last, self._clock = verdict, max(self._clock, change.clock)
        self._discarded += verdict == Verdict.DISCARDED
        if verdict in (Verdict.ACCEPTED, Verdict.NEW_BEST):
            for action in change.actions:
                self._solution.perform(action)
                self._differing.update((self._solution.before[action.customer], action.customer))
        if verdict == Verdict.NEW_BEST:
            self._best_cost = self._solution.cost
            while self._differing:
                vertex = self._differing.pop()
                self._best[vertex] = self._solution.after[vertex]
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
