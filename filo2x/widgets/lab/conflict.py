"""Why a change was discarded: the route that overflowed, and the change that took its room."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from filo2x.display.change import applied
from filo2x.display.loads import load_of
from filo2x.model.instance import Instance, loads_of
from filo2x.widgets.lab.rule_switches import moved
from filo2x_reference.model.changes import Change
from filo2x_reference.model.problem import Routes


@dataclass(frozen=True)
class Conflict:
    route: tuple[int, ...]
    """As it would have been."""
    brought: tuple[int, ...]
    """The customers that the discarded change adds to it."""
    culprit: Change | None = None
    """The change before which the discarded one last fitted."""
    taken: tuple[int, ...] = ()
    """The customers that the culprit added to the route. It may have moved an anchor instead."""


def overloaded(instance: Instance, routes: Routes, change: Change) -> Routes:
    """Of the routes after a change, those that hold one of its customers and carry too much."""
    customers, capacity = set(moved(change)), loads_of(instance).capacity
    touched = (route for route in routes if not customers.isdisjoint(route))
    return [route for route in touched if load_of(instance, route) > capacity]


def explain(
    instance: Instance,
    change: Change,
    route: Sequence[int],
    before: Routes,
    missed: Iterable[tuple[Change, Routes]],
) -> Conflict:
    """Try the change on ever older solutions, until it fits.

    ``before`` is the solution that it met. ``missed`` has the changes that were kept since it was
    made, newest first, each with the solution that it met.
    """
    brought = _newcomers(route, before, change)
    for earlier, routes in missed:
        trial = applied(instance, routes, change)
        if not overloaded(instance, trial, change):
            taken = [c for c in _newcomers(route, trial, earlier) if c not in brought]
            return Conflict(tuple(route), brought, earlier, tuple(taken))
    return Conflict(tuple(route), brought)


def _newcomers(route: Sequence[int], routes: Routes, change: Change) -> tuple[int, ...]:
    """The change's customers who are in ``route``, but not in its likeness in ``routes``."""
    customers = set(moved(change))
    stayed = set(route) - customers
    likeness = max(routes, key=lambda other: len(stayed.intersection(other)))
    return tuple(c for c in route if c in customers and c not in likeness)
