"""The problem as the search sees it (section 1): numbered vertices and whole numbers."""

from collections.abc import Sequence, Sized
from dataclasses import dataclass, fields
from enum import IntEnum
from typing import Final

DEPOT: Final = 0
NO_DEADLINE: Final = 1 << 60
"""The end of a window that never closes."""

Routes = list[list[int]]
"""A solution written out: each route lists its customers in order, without the depot."""


class Metric(IntEnum):
    """How a cost is found. None needs the triangle inequality, and only a matrix has directions."""

    ROUNDED = 0
    """The distance in the plane, to the nearest whole number."""
    CEILING = 1
    """The same, rounded up."""
    ATT = 2
    """The same over √10, rounded up."""
    SPHERE = 3
    """The great-circle distance, to the nearest whole number."""
    GEO = 4
    """The same plus one, rounded down."""
    MATRIX = 5
    FLOOR = 6
    """The distance in the plane, rounded down."""


@dataclass(frozen=True)
class Problem:
    """Vertex 0 is the depot, and vertices 1 to ``size - 1`` are the customers."""

    x: Sequence[float]
    y: Sequence[float]
    demands: Sequence[int]
    capacity: int
    metric: Metric = Metric.ROUNDED
    z: Sequence[float] = ()
    """On a sphere, the third coordinate."""
    radius: float = 0.0
    matrix: Sequence[int] = ()
    """In place of coordinates: all costs, row after row, with zeros on the diagonal."""
    vehicles: int | None = None
    """At most so many routes. This field and those below are for the extended search alone."""
    max_length: int | None = None
    """The most that a route's costs, service times and unavoidable waits may add up to."""
    service_times: Sequence[int] = ()
    """One for each vertex, with 0 for the depot, or empty."""
    open_routes: bool = False
    """Every arc into the depot costs nothing."""
    directed: bool = False
    """``matrix[i * size + j]`` is the cost from i to j, and may differ from the way back."""
    missing_cost: int | None = None
    """The entry of the matrix for a missing arc: more than any solution without one costs."""
    max_stops: int | None = None
    """At most so many customers in a route."""
    windows: Sequence[Sequence[int]] = ()
    """For each vertex, the earliest and the latest start of its service, or empty.

    Travel takes as long as it costs, and a vehicle may wait. The depot's window is the working day.
    """
    fewest_vehicles: bool = False
    """Fewer routes are better, whatever they cost."""
    stand_in_cost: int | None = None
    """Entries from here up look like "no road". It is only a guess, so they are true costs too."""

    @property
    def size(self) -> int:
        """|V|, the number of vertices."""
        return len(self.demands)


_FIELDS: Final = tuple(field.name for field in fields(Problem))
LIMITS: Final = tuple(f for f in _FIELDS[_FIELDS.index("vehicles") :] if f != "stand_in_cost")
"""The fields that go beyond the plain problem. A backend declares those that it knows."""


def limits_used(problem: Problem) -> list[str]:
    """The names of the limits that the problem uses."""
    return [name for name in LIMITS if _is_set(getattr(problem, name))]


def _is_set(value: object) -> bool:
    return len(value) > 0 if isinstance(value, Sized) else value is not None and value is not False
