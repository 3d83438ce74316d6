"""Why a change was discarded: the limit that it broke, and the change that left it no room."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace

from filo2x.display.breaches import Breach, new_breaches
from filo2x.display.change import applied
from filo2x.model.instance import Instance
from filo2x.widgets.lab.rule_switches import moved
from filo2x_reference.model.changes import Change
from filo2x_reference.model.problem import Routes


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


def explain(
    instance: Instance,
    change: Change,
    before: Routes,
    missed: Iterable[tuple[Change, Routes]],
    names: Sequence[int] | None = None,
    has_fleet: bool = False,
) -> Conflict:
    """Try the change on ever older solutions, until it fits.

    ``before`` is the solution that it met. ``missed`` has the changes that were kept since it was
    made, newest first, each with the solution that it met. ``has_fleet`` is given apart,
    because the drawn part of an instance keeps no limit on the vehicles.
    """
    after = applied(instance, before, change)
    if broken := new_breaches(instance, before, after, names):
        route, found = next(iter(broken.items()))
        conflict = Conflict(found.limit, found.sentence, route, _newcomers(route, before, change))
    elif len(after) > len(before) and (has_fleet or instance.fewest_vehicles):
        why = "the aim is the fewest vehicles" if instance.fewest_vehicles else "no vehicle is free"
        conflict = Conflict("fleet", f"there would be more routes, and {why}")
    else:
        return Conflict()
    for earlier, routes in missed:
        trial = applied(instance, routes, change)
        needs_a_vehicle = conflict.limit == "fleet" and len(trial) > len(before)
        if not (needs_a_vehicle or new_breaches(instance, routes, trial)):
            added = _newcomers(conflict.route, trial, earlier)
            taken = tuple(c for c in added if c not in conflict.brought)
            return replace(conflict, culprit=earlier, taken=taken)
    return conflict


def beyond_load(instance: Instance, before: Routes, after: Routes) -> dict[tuple[int, ...], Breach]:
    """The breaches that a map must be told of. It adds up the loads itself."""
    found = new_breaches(instance, before, after)
    return {route: breach for route, breach in found.items() if breach.limit != "load"}


def _newcomers(route: Sequence[int], routes: Routes, change: Change) -> tuple[int, ...]:
    """The change's customers who are in ``route``, but not in its likeness in ``routes``."""
    customers = set(moved(change))
    stayed = set(route) - customers
    likeness = max(routes, key=lambda other: len(stayed.intersection(other)))
    return tuple(c for c in route if c in customers and c not in likeness)
