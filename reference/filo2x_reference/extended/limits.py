"""The limits on a route and on the fleet. The rest of the search knows them only through this file.

A limit needs a total in ``Segment``, a field in ``Excess``, and a field in ``Prices``.
"""

import math
import operator
from typing import Final, NamedTuple

from ..model.costs import Costs
from ..model.problem import DEPOT, Problem


class Segment(NamedTuple):
    """Vertices that are visited one after another, and all that the limits need to know of them."""

    first: int
    last: int
    cost: int
    load: int
    length: int
    """The cost, and the service times."""
    stops: int


class Excess(NamedTuple):
    """By how much each limit is broken. In a comparison, the earlier fields count first."""

    load: int = 0
    length: int = 0
    stops: int = 0


class Prices(NamedTuple):
    """λ: what one unit of each kind of excess counts for. The fields are those of ``Excess``."""

    load: float = 0.0
    length: float = 0.0
    stops: float = 0.0


class Faults(NamedTuple):
    """What is wrong with a solution. A start may have faults, but they never grow."""

    excess: Excess
    """Summed over the routes."""
    surplus: int
    """The routes for which there is no vehicle."""


NO_EXCESS: Final = Excess()
UNLIMITED: Final = 1 << 62


class Limits:
    def __init__(self, problem: Problem, costs: Costs) -> None:
        self.costs = costs
        self.vehicles = problem.vehicles or problem.size
        self.capacity = problem.capacity
        self.max_length = UNLIMITED if problem.max_length is None else problem.max_length
        self.max_stops = problem.max_stops or UNLIMITED
        times = [int(time) for time in problem.service_times] or [0] * problem.size
        self.visits = [
            Segment(i, i, cost=0, load=int(demand), length=times[i], stops=int(i != DEPOT))
            for i, demand in enumerate(problem.demands)
        ]
        """Each vertex as a segment of its own."""

    def join(self, a: Segment, b: Segment) -> Segment:
        """The segment that visits a, and then b."""
        arc = self.costs.between(a.last, b.first)
        cost, length = a.cost + arc + b.cost, a.length + arc + b.length
        return Segment(a.first, b.last, cost, a.load + b.load, length, a.stops + b.stops)

    def excess(self, route: Segment) -> Excess:
        """For a segment that leads from the depot back to the depot."""
        return Excess(
            max(route.load - self.capacity, 0),
            max(route.length - self.max_length, 0),
            max(route.stops - self.max_stops, 0),
        )


def goes_beyond_capacity(problem: Problem) -> bool:
    """Whether a route has any limit but the capacity."""
    return problem.max_length is not None or problem.max_stops is not None


def depends_on_order(excess: Excess) -> bool:
    """Whether the same customers in another order could have less excess."""
    return excess.length > 0


def prices_of_a_stop(problem: Problem, price: float, mean_edge: float) -> Prices:
    """The prices at which an excess of one average customer counts for ``price``."""
    customers = max(problem.size - 1, 1)
    mean_demand = float(sum(problem.demands)) / customers or 1.0
    mean_length = mean_edge + float(sum(problem.service_times)) / customers or 1.0
    return Prices(load=price / mean_demand, length=price / mean_length, stops=price)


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
