"""A route's heads and tails in brief. This has no twin in the reference.

A head is known by when it ends at the earliest, and a tail by when it must begin at the latest.
That gives the lateness of any join, and without windows its length too. It is quicker to keep than
whole segments, but it does not tell how much waiting a later start would avoid.
"""

from filo2x.core.extended.limits import WITH_WINDOWS, Clock
from filo2x.core.machine.jit import inline
from filo2x_reference.model.problem import Problem, limits_used

_KNOWN = {
    *("vehicles", "fewest_vehicles", "open_routes", "directed", "missing_cost"),
    *("max_stops", "max_length", "service_times", "windows"),
}


def clocks_suffice(problem: Problem) -> bool:
    used = set(limits_used(problem))
    return used <= _KNOWN and not {"windows", "max_length"} <= used


@inline
def wind_forwards(clock: Clock, departure: int, lateness: int, arc: int) -> tuple[int, int]:
    """From those of the vertex before, the departure and the lateness so far."""
    start = departure + arc
    if WITH_WINDOWS:
        lateness = clock.head_lateness = lateness + max(start - clock.closes, 0)
        start = min(max(start, clock.opens), clock.closes)
    clock.departure = start + clock.service
    return start + clock.service, lateness


@inline
def wind_backwards(clock: Clock, deadline: int, lateness: int, arc: int) -> tuple[int, int]:
    start = deadline - (arc + clock.service)
    if WITH_WINDOWS:
        lateness = clock.tail_lateness = lateness + max(clock.opens - start, 0)
        start = max(min(start, clock.closes), clock.opens)
    clock.deadline = start
    return start, lateness
