"""Why a change was discarded: the limit that it broke, and the change that left it no room."""

import functools
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

from filo2x.display.breaches import breaches
from filo2x.model.instance import Instance
from filo2x.recording.linked import LinkedRoutes
from filo2x_reference.extended.limits import NO_EXCESS, Excess, Faults, Limits, plus
from filo2x_reference.model.changes import Change
from filo2x_reference.model.metrics import costs_of
from filo2x_reference.model.problem import DEPOT, Routes


@dataclass(frozen=True)
class Conflict:
    limit: str = ""
    """That of a ``Breach``, or "fleet". It is empty if the change breaks none."""
    sentence: str = ""
    route: tuple[int, ...] = ()
    """The one that breaks the limit, as it would have been."""
    brought: tuple[int, ...] = ()
    """The customers that the discarded change adds to it."""
    culprit: Change | None = None
    """The change before which the discarded one last fitted."""
    taken: tuple[int, ...] = ()
    """The customers that the culprit added to the route. It may have moved an anchor instead."""


class _Trial(NamedTuple):
    """The routes that a change touches, and the faults, before it and after it."""

    before: Routes
    after: Routes
    faults_before: Faults
    faults_after: Faults

    @property
    def fits(self) -> bool:
        """The search's own test. A start may have faults, so it asks that they do not grow."""
        return self.faults_after <= self.faults_before


class Explainer:
    def __init__(
        self, instance: Instance, names: Sequence[int] | None = None, vehicles: int | None = None
    ) -> None:
        """For the drawn part of an instance, give its vertices' numbers and its ``vehicles``."""
        self._instance, self._names, self._problem = instance, names, instance.problem()
        self._costs = costs_of(self._problem)
        self._limits = Limits(self._problem, self._costs)
        self._vehicles = self._limits.vehicles if vehicles is None else vehicles

    def linked(self, routes: Routes) -> LinkedRoutes:
        return LinkedRoutes(self._costs, self._problem.size, routes)

    def explain(
        self, change: Change, met: LinkedRoutes, missed: Iterable[tuple[Change, LinkedRoutes]]
    ) -> Conflict:
        """Try the change on ever older solutions, until it fits.

        ``missed`` has the changes that were kept since it was made, newest first, each with the
        solution that it met. It may rewind ``met`` to get them.
        """
        trial = self._try(change, met)
        if trial.fits:
            return Conflict()
        conflict = self._conflict(change, trial)
        for earlier, solution in missed:
            if (trial := self._try(change, solution)).fits:
                undoing = solution.apply(change.actions)
                added = _newcomers(conflict.route, solution.routes_of(conflict.route), earlier)
                solution.apply(undoing)
                taken = tuple(c for c in added if c not in conflict.brought)
                return replace(conflict, culprit=earlier, taken=taken)
        return conflict

    def _try(self, change: Change, solution: LinkedRoutes) -> _Trial:
        before = solution.routes_of(v for action in change.actions for v in action[1:])
        faults = self._faults(before, solution.route_count)
        undoing = solution.apply(change.actions)
        after = solution.routes_of(customer for route in before for customer in route)
        trial = _Trial(before, after, faults, self._faults(after, solution.route_count))
        solution.apply(undoing)
        return trial

    def _faults(self, routes: Routes, route_count: int) -> Faults:
        excess = functools.reduce(plus, map(self._excess, routes), NO_EXCESS)
        return Faults(excess, max(route_count - self._vehicles, 0))

    def _excess(self, route: Sequence[int]) -> Excess:
        limits = self._limits
        visits = [limits.visits[vertex] for vertex in (DEPOT, *route, DEPOT)]
        return limits.excess(functools.reduce(limits.join, visits))

    def _conflict(self, change: Change, trial: _Trial) -> Conflict:
        old, new = trial.faults_before.excess, trial.faults_after.excess
        if old == new:
            is_aim = self._instance.fewest_vehicles
            why = "the aim is the fewest vehicles" if is_aim else "no vehicle is free"
            return Conflict("fleet", f"there would be more routes, and {why}")
        limit = next(name for name in Excess._fields if getattr(new, name) > getattr(old, name))
        altered = [route for route in trial.after if route not in trial.before]
        route = max(altered, key=lambda route: getattr(self._excess(route), limit))
        # The search rounds times to the safe side, so it can refuse what the checker allows.
        sentence = f"a route would only just break the limit on its {limit}"
        for found in breaches(self._instance, route, self._names):
            if found.limit in (limit, "road"):
                limit, sentence = found.limit, found.sentence
                break
        return Conflict(limit, sentence, tuple(route), _newcomers(route, trial.before, change))


def moved(change: Change) -> list[int]:
    return list(dict.fromkeys(action.customer for action in change.actions))


def _newcomers(route: Sequence[int], routes: Routes, change: Change) -> tuple[int, ...]:
    """The change's customers who are in ``route``, but not in its likeness in ``routes``."""
    customers = set(moved(change))
    stayed = set(route) - customers
    likeness = max(routes, key=lambda other: len(stayed.intersection(other)), default=[])
    return tuple(c for c in route if c in customers and c not in likeness)
