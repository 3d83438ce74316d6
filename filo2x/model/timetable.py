"""When a vehicle is where. This shares no code with the search."""

import math
from collections.abc import Sequence
from typing import NamedTuple


class Visit(NamedTuple):
    arrival: float
    start: float
    departure: float
    closes: float

    @property
    def wait(self) -> float:
        return self.start - self.arrival if self.start < math.inf else 0.0

    @property
    def lateness(self) -> float:
        return self.start - self.closes if self.start > self.closes else 0.0


class Timetable(NamedTuple):
    leaves: float
    visits: list[Visit]
    """One for each customer, and last the route's end, which for an open route is no drive."""

    @property
    def ends(self) -> float:
        return self.visits[-1].arrival

    @property
    def duration(self) -> float:
        return self.ends - self.leaves


Step = Sequence[float]
"""The drive to a stop, when it opens, when it closes, and its service time."""


def timetable(steps: Sequence[Step]) -> Timetable:
    """The last step is the one to the depot.

    The vehicle leaves as late as it can, without a later end and without making anyone later than
    their window allows. A late service does not shorten the day: the delay is carried on.
    """
    _, depot_opens, _, _ = steps[-1]
    earliest = _leaving_at(depot_opens, steps)
    waited, delay = 0.0, math.inf
    for visit in earliest.visits:
        waited += visit.wait
        delay = min(delay, waited + max(0.0, visit.closes - visit.start))
    delay = min(delay, waited)
    return _leaving_at(depot_opens + delay, steps) if delay else earliest


def _leaving_at(leaves: float, steps: Sequence[Step]) -> Timetable:
    visits, now = [], leaves
    for drive, opens, closes, service in steps:
        arrival = now + drive
        start = max(arrival, opens)
        now = start + service
        visits.append(Visit(arrival, start, now, closes))
    return Timetable(leaves, visits)
