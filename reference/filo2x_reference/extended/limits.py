"""The limits on a route and on the fleet. The rest of the search knows them only through this file.

A limit needs a total in ``Segment``, a field in ``Excess``, and a field in ``Prices``.
"""

import math
import operator
from typing import Any, Final, NamedTuple

from ..model.costs import Costs
from ..model.problem import DEPOT, NO_DEADLINE, Problem


class Segment(NamedTuple):
    """Vertices that are visited one after another, and all that the limits need to know of them."""

    first: int
    last: int
    cost: int
    load: int
    length: int
    """The cost, the service times, and the waits that no choice of the start avoids."""
    stops: int
    lateness: int = 0
    """A vehicle that comes late is put back to the end of the window. This sums those steps."""
    earliest: int = 0
    """To start the segment any earlier only adds waiting."""
    latest: int = NO_DEADLINE
    """To start it any later adds lateness."""


class Excess(NamedTuple):
    """By how much each limit is broken. In a comparison, the earlier fields count first."""

    load: int = 0
    length: int = 0
    stops: int = 0
    lateness: int = 0


class Prices(NamedTuple):
    """λ: what one unit of each kind of excess counts for. The fields are those of ``Excess``."""

    load: float = 0.0
    length: float = 0.0
    stops: float = 0.0
    lateness: float = 0.0


class Faults(NamedTuple):
    """What is wrong with a solution. A start may have faults, but no change adds to them."""

    excess: Excess
    """Summed over the routes."""
    surplus: int
    """The routes for which there is no vehicle. While elastic, any too many or too few."""


NO_EXCESS: Final = Excess()
UNLIMITED: Final = 1 << 62


class Limits:
    def __init__(self, problem: Problem, costs: Costs) -> None:
        self.costs = costs
        self.vehicles = vehicles_to_aim_for(problem)
        self.capacity = problem.capacity
        self.is_elastic = False
        """Then the excess of load is the square of the overload."""
        self.max_length = UNLIMITED if problem.max_length is None else problem.max_length
        self.max_stops = problem.max_stops or UNLIMITED
        self.has_windows = len(problem.windows) > 0
        times = [int(time) for time in problem.service_times] or [0] * problem.size
        windows: Any = problem.windows if self.has_windows else [(0, NO_DEADLINE)] * problem.size
        self.visits: list[Segment] = []
        """Each vertex as a segment of its own."""
        for i, demand in enumerate(problem.demands):
            visit = Segment(i, i, cost=0, load=int(demand), length=times[i], stops=int(i != DEPOT))
            opens, closes = windows[i]
            self.visits.append(visit._replace(earliest=int(opens), latest=int(closes)))

    def join(self, a: Segment, b: Segment) -> Segment:
        """The segment that visits a, and then b."""
        arc = self.costs.between(a.last, b.first)
        cost, length = a.cost + arc + b.cost, a.length + arc + b.length
        load, stops = a.load + b.load, a.stops + b.stops
        if not self.has_windows:
            return Segment(a.first, b.last, cost, load, length, stops, 0, 0, NO_DEADLINE)
        lead = a.length - a.lateness + arc  # from the start of a to the arrival at b
        wait = max(b.earliest - (a.latest + lead), 0)
        late = max(a.earliest + lead - b.latest, 0)
        earliest = max(b.earliest - lead, a.earliest) - wait
        latest = min(b.latest - lead, a.latest) + late
        length, lateness = length + wait, a.lateness + late + b.lateness
        return Segment(a.first, b.last, cost, load, length, stops, lateness, earliest, latest)

    def excess(self, route: Segment) -> Excess:
        """For a segment that leads from the depot back to the depot."""
        overload = max(route.load - self.capacity, 0)
        return Excess(
            overload * overload if self.is_elastic else overload,
            max(route.length - self.max_length, 0),
            max(route.stops - self.max_stops, 0),
            route.lateness,
        )


def fewest_routes(problem: Problem) -> int:
    """No solution has fewer."""
    by_load = -(-int(sum(problem.demands)) // problem.capacity)
    by_stops = -(-(problem.size - 1) // (problem.max_stops or UNLIMITED))
    return max(by_load, by_stops, 1)


def vehicles_to_aim_for(problem: Problem) -> int:
    """Any route above this number is a fault."""
    fleet = problem.vehicles or problem.size
    return min(fleet, fewest_routes(problem)) if problem.fewest_vehicles else fleet


def goes_beyond_capacity(problem: Problem) -> bool:
    """Whether a route has any limit but the capacity."""
    limits = problem.max_length, problem.max_stops
    return limits != (None, None) or len(problem.windows) > 0


def has_direction(problem: Problem) -> bool:
    """Whether a route can be better or worse for being turned round."""
    return problem.directed or problem.open_routes or len(problem.windows) > 0


def depends_on_order(excess: Excess) -> bool:
    """Whether the same customers in another order could have less excess."""
    return excess.length > 0 or excess.lateness > 0


def prices_of_a_stop(problem: Problem, price: float, mean_edge: float) -> Prices:
    """The prices at which an excess of one average customer counts for ``price``."""
    customers = max(problem.size - 1, 1)
    mean_demand = float(sum(problem.demands)) / customers or 1.0
    mean_length = mean_edge + float(sum(problem.service_times)) / customers or 1.0
    per_time = price / mean_length
    return Prices(load=price / mean_demand, length=per_time, stops=price, lateness=per_time)


def prices_of_a_vehicle(problem: Problem, price: float) -> Prices:
    """The prices at which an excess of one full vehicle counts for ``price``."""
    return Prices(
        load=price / float(problem.capacity),
        length=price / float(problem.max_length or math.inf),
        stops=price / float(problem.max_stops or math.inf),
    )


def plus(a: Excess, b: Excess) -> Excess:
    return Excess(*map(operator.add, a, b))


def minus(a: Excess, b: Excess) -> Excess:
    return Excess(*map(operator.sub, a, b))
