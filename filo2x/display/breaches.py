"""The limit that a route breaks, in words. It comes from the checker, and not from the search."""

import math
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from filo2x.display.loads import load_of, overload
from filo2x.display.markup import number
from filo2x.model.checking import Late, excess_length, late_stops
from filo2x.model.clock import clock_of
from filo2x.model.instance import Instance, loads_of


class Breach(NamedTuple):
    limit: str
    """A field of the reference's ``Excess``, or "road" for a missing arc."""
    sentence: str
    """Without a capital or a full stop."""
    label: str
    """A word or two for a map, where they point at ``customer``."""
    customer: int


def breaches(
    instance: Instance, route: Sequence[int], names: Sequence[int] | None = None
) -> Iterator[Breach]:
    """``names`` has the number by which the reader knows each vertex."""
    last, most = route[-1], instance.max_stops
    if load_of(instance, route) > loads_of(instance).capacity:
        yield Breach("load", f"a route would carry {overload(instance, route)}", "too full", last)
    if most is not None and len(route) > most:
        sentence = f"a route would have {len(route)} stops, over the limit of {most}"
        yield Breach("stops", sentence, f"{len(route)} stops", last)
    if instance.distances is not None and instance.cost([route]) == math.inf:
        yield Breach("road", "a route would use a missing arc", "no road", last)
        return  # such a route has no timetable and no length
    if late := late_stops(instance, [route]):
        yield _lateness(instance, late[0], last, names)
    if instance.max_length is not None and excess_length(instance, route) > 0:
        length, limit = number(instance.length(route)), number(instance.max_length)
        sentence = f"a route would have the length {length}, over the limit of {limit}"
        yield Breach("length", sentence, f"length {length}", last)


def breach(
    instance: Instance, route: Sequence[int], names: Sequence[int] | None = None
) -> Breach | None:
    """The first that is found."""
    return next(breaches(instance, route, names), None)


def _lateness(instance: Instance, late: Late, last: int, names: Sequence[int] | None) -> Breach:
    clock, visit = clock_of(instance), late.visit
    delay, start = clock.duration(visit.lateness), clock.text(visit.start)
    if late.vertex == 0:
        sentence = f"a route would end {delay} late (at {start}, and the depot closes"
    else:
        who = names[late.vertex] if names else late.vertex
        sentence = f"customer {who} would be served {delay} late (at {start}, and it closes"
    sentence += f" at {clock.text(visit.closes)})"
    return Breach("lateness", sentence, f"{delay} late", late.vertex or last)


def new_breaches(
    instance: Instance,
    before: Sequence[Sequence[int]],
    after: Sequence[Sequence[int]],
    names: Sequence[int] | None = None,
) -> dict[tuple[int, ...], Breach]:
    """Those of the routes that an edit has altered. The others may have been faulty before."""
    old = set(map(tuple, before))
    altered = (route for route in map(tuple, after) if route not in old)
    return {route: found for route in altered if (found := breach(instance, route, names))}


def beyond_load(
    instance: Instance, before: Sequence[Sequence[int]], after: Sequence[Sequence[int]]
) -> dict[tuple[int, ...], Breach]:
    """The breaches that a map must be told of. It adds up the loads itself."""
    found = new_breaches(instance, before, after)
    return {route: each for route, each in found.items() if each.limit != "load"}
