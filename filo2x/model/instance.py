"""An instance as the user gives it, checked, and its translation into the search's integers."""

import itertools
import math
from array import array
from collections.abc import Iterable, Mapping, Sequence
from datetime import date, timedelta
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from filo2x.errors import InputError
from filo2x.model import arrays, limits, loads, matrices, positions
from filo2x.model.arrays import Floats
from filo2x.model.clock import Clock, Hours, checked_clock
from filo2x.model.distances import PARTS, Distances, Rounding, geo_degrees
from filo2x.model.durations import warn_of_mixed_units
from filo2x.model.labels import checked_ids, one_each
from filo2x.model.loads import Loads
from filo2x.model.options import LIMITS
from filo2x.model.timetable import Timetable, timetable
from filo2x.model.vertices import (
    ON_COORDINATES,
    checked_metric,
    checked_size,
    in_order,
    is_read_anew,
    measured,
    require_roads,
)
from filo2x.model.windows import checked_windows, pairs_in
from filo2x_reference.model.problem import Problem

PerVertex = ArrayLike | Mapping[Any, Any]

_ARGUMENTS = {
    "service_times" if name == "service_time" else name: name
    for name in (
        *("coordinates", "demands", "capacity", "distances", "symmetrize", "metric", "rounding"),
        *("windows", "clock", "day", "ids", "names", *LIMITS),
    )
}
"""The constructor's argument for each attribute from which an instance works out others."""


class Instance:
    """A capacitated vehicle routing problem. Row 0 is the depot, and customers count from 1.

    Give ``coordinates``, or ``latitudes`` and ``longitudes``, or ``distances``. With
    ``distances``, either of the others may be added for drawing. Dictionaries and labelled pandas
    objects are matched by key, and all else by position. Timedeltas become minutes.

    Setting an attribute, as in ``instance.capacity = 15``, checks the value and changes the whole
    instance. ``replace`` makes a changed copy.

    Args:
        coordinates: One (x, y) for each vertex.
        demands: One number for each vertex, 0 for the depot. Decimals add up exactly.
        capacity: What one vehicle can carry. A list of equal capacities gives ``vehicles`` too.
        latitudes: In degrees. Costs are then great-circle metres.
        longitudes: In degrees.
        distances: A square matrix of costs, from the row's vertex to the column's. The
            two directions may differ. Infinity, NaN or None marks a missing arc. It may be
            ``{from: {to: cost}}`` or ``{(from, to): cost}``.
        matrix: Another name for ``distances``.
        symmetrize: Search on the mean of the two directions. Each route is then given in its
            cheaper direction, and the cost is the true one.
        metric: The rule for ``coordinates``: ``"euclidean"``, or TSPLIB's ``"ceiling"``,
            ``"att"`` or ``"geo"``. The attribute can also be ``"great-circle"`` or ``"matrix"``.
        rounding: ``"exact"`` for distances as they are, ``"round"`` to make each a whole
            number, as ``EUC_2D`` files do, or ``"dimacs"`` to cut each off after one decimal.
        name: A label for plots and reports.
        vehicles: At most so many routes. If the search needs more, it warns.
        max_length: The longest that a route may take: travel, service, and the waiting that a
            later start cannot avoid.
        service_time: Spent at each customer: one number, or one for each vertex. It counts
            towards windows and ``max_length``, and not towards the cost.
        open_routes: Vehicles do not return to the depot.
        max_stops: At most so many customers in a route.
        windows: One ``(opens, closes)`` for each vertex, within which its service must start. The
            depot's is the working day. None, for a pair or an end, is any time, and so is a key
            that a dictionary lacks. The ends are numbers, ``datetime.time`` or texts such as
            ``"08:30"``, datetimes, or timedeltas. All but numbers become minutes.
        speed: The cost that a vehicle drives in one unit of time, or km/h on great circles. By
            default, travel takes as long as it costs.
        fewest_vehicles: Prefer the solution with fewer routes, whatever it costs.
        clock: ``"24h"`` or ``"12h"``, to show times so. Numbers are then minutes after midnight.
        day: The date that starts at that midnight, to show times with their dates.
        depot: The depot's id, name or row, if it is not the first. It becomes vertex 0.
        depot_at: The (x, y) or (latitude, longitude) of a depot that the other arguments lack.
        ids: Your own distinct id for each vertex, for tables of routes. By default its row.
        names: A text for each vertex, for the same tables.

    Raises:
        InputError: If the data are malformed, or no solution exists.
    """

    understood: tuple[str, ...] = ()
    """For a table: what was taken from it, and what was left unused."""
    unused: tuple[str, ...] = ()
    """Each column, sheet or key of the input that was neither used nor set aside, in words."""
    _options: dict[str, Any] | None = None
    """If it was read from a table, the options that a recording keeps."""
    _files: tuple[object, ...] = ()
    """The paths that it was read from. A recording keeps their digests."""
    _as_given: dict[str, Any] | None = None
    """Arguments that filo2x 0.2 read otherwise, to replay its recordings."""
    _is_as_released = _avoids_stand_ins = _ignores_fleet = _is_vetted = _is_built = False

    def __init__(
        self,
        *,
        coordinates: PerVertex | None = None,
        demands: PerVertex,
        capacity: float | Sequence[float],
        latitudes: PerVertex | None = None,
        longitudes: PerVertex | None = None,
        distances: PerVertex | None = None,
        matrix: PerVertex | None = None,
        symmetrize: bool = False,
        metric: str | None = None,
        rounding: Rounding = "exact",
        name: str = "",
        vehicles: int | None = None,
        max_length: float | timedelta | None = None,
        service_time: PerVertex | timedelta | None = None,
        open_routes: bool = False,
        max_stops: int | None = None,
        windows: Iterable[Any] | None = None,
        speed: float | None = None,
        fewest_vehicles: bool = False,
        clock: Hours | None = None,
        day: date | str | None = None,
        depot: str | int | None = None,
        depot_at: Sequence[float] | None = None,
        ids: Iterable[object] | None = None,
        names: Iterable[object] | None = None,
    ) -> None:
        if rounding not in tuple(PARTS):
            raise InputError(f"rounding must be 'round', 'exact' or 'dimacs', not {rounding!r}")
        if distances is not None and matrix is not None:
            raise InputError("give distances or matrix, but not both")
        self.name, self.rounding, self.symmetrize = str(name), rounding, bool(symmetrize)
        self.capacity = loads.checked_capacity(capacity)
        self.vehicles = limits.checked_vehicles(vehicles, loads.listed_vehicles(capacity))
        self.max_length, self.open_routes = limits.checked_max_length(max_length), bool(open_routes)
        self.max_stops = limits.checked_max_stops(max_stops)
        self.speed, self.fewest_vehicles = limits.checked_speed(speed), bool(fewest_vehicles)
        form = checked_clock(clock, day)
        pairs = None if windows is None else pairs_in(windows, form)
        given: dict[str, Any] = {"distances": matrix if distances is None else distances}
        given |= {"coordinates": coordinates, "latitudes": latitudes, "longitudes": longitudes}
        given |= {"demands": demands, "service_time": service_time, "ids": ids, "names": names}
        if is_read_anew(given):
            self._as_given = given | {"depot": depot, "depot_at": depot_at}
        given, timed = in_order(given | {"windows": pairs}, depot, depot_at)
        self._place(given, metric)
        size = checked_size(self.coordinates, self.distances)
        self.ids, names = checked_ids(given["ids"], size), given["names"]
        self.names = None if names is None else tuple(map(str, one_each(names, size, "names")))
        self._load(given["demands"], capacity, size)
        self.service_times = limits.checked_service_times(given["service_time"], size)
        """One for each vertex, or None."""
        self._schedule(given["windows"], form if pairs is None else pairs.clock)
        has_clock = pairs is not None and pairs.are_minutes
        warn_of_mixed_units(timed, service_time, max_length, speed is not None, has_clock)
        self.directed = False
        """Whether the search heeds that costs differ by direction."""
        if self.distances is not None:
            require_roads(self.distances, self.ids)
            self.directed = not symmetrize and matrices.differs_by_direction(self.distances)
        self._measure()
        self._positions: Floats | None = None
        held = (self.coordinates, self.distances, self.demands, self._degrees, self.service_times)
        for values in (*held, self.windows):
            if values is not None:
                values.flags.writeable = False
        self._is_built = True

    def __setattr__(self, name: str, value: Any) -> None:
        if self._is_built and name == "directed":
            raise AttributeError("directed follows from the distances: set symmetrize instead")
        if self._is_built and name in _ARGUMENTS:
            changed = self.replace(**{_ARGUMENTS[name]: value})
            vars(self).update({"_as_given": None, "_is_vetted": False} | vars(changed))
        else:
            super().__setattr__(name, value)

    def _place(self, given: dict[str, Any], metric: str | None) -> None:
        points, matrix = given["coordinates"], given["distances"]
        self._on_earth = given["latitudes"] is not None or given["longitudes"] is not None
        self.metric = checked_metric(metric, points is not None, self._on_earth, matrix)
        self.distances = None if matrix is None else matrices.square_matrix(matrix)
        self._mirrored = None
        if self.distances is not None:
            # Of two places, one empty entry is rather a road that is missing.
            is_one_road = len(self.distances) == 2 and np.isnan(self.distances).any()
            if not (self._is_as_released or is_one_road):
                self._mirrored = matrices.fill_other_half(self.distances)
            matrices.zero_slight_negatives(self.distances, given["ids"])
            matrices.mark_missing_arcs(self.distances)
        self.coordinates: Floats | Any = None
        """None for a matrix alone. With latitudes and longitudes, x is the longitude."""
        self._degrees: Floats | None = None
        if self._on_earth:
            self._degrees = arrays.checked_degrees(given["latitudes"], given["longitudes"])
            self.coordinates = self._degrees
        elif points is not None:
            self.coordinates = arrays.checked_coordinates(points)
            if self.metric == "geo":
                self._degrees = geo_degrees(self.coordinates)

    def _load(self, demands: Any, capacity: Any, size: int) -> None:
        values = loads.checked_demands(demands, size)
        singles = loads.is_single(demands), loads.is_single(capacity)
        self._singles = np.array(demands) if singles[0] else None
        if any(singles) and not self._is_as_released:
            self._loads = loads.single_loads(values, self.capacity, singles)
        else:
            self._loads = loads.whole_loads(values, self.capacity)
        self.demands: NDArray[Any] = values
        if arrays.are_whole(values):
            is_plain = self._loads.per_unit == 1
            self.demands = self._loads.demands if is_plain else values.astype(np.int64)

    def _schedule(self, times: Floats | None, form: Clock) -> None:
        self.windows = checked_windows(times, len(self.ids), form)
        """When each vertex opens and closes, with 0 and infinity for any time, or None."""
        form = Clock() if self.windows is None else form
        self.clock, self.day = form.hours, form.day
        self._pace = limits.pace_of(self.speed, self.metric)
        if self.windows is not None and self.speed is None and self.metric == "great-circle":
            raise InputError(
                "the distances are in metres, so the windows need a speed: give --speed "
                "(speed= in Python) in km/h"
            )

    def _measure(self) -> None:
        times = times_in_costs(self)
        found: Distances
        if (matrix := self.distances) is None:
            found = measured(self.coordinates, self._degrees, self.metric, self.rounding, times)
        else:
            avoids = self._avoids_stand_ins or times is not None or matrix.max() == math.inf
            unusual = (matrices.stand_in(matrix) if avoids else None) or math.inf
            closes = np.zeros(1) if self.windows is None else self.windows[:, 1]
            horizon = max(self.max_length or 0, matrices.largest_below(closes, math.inf))
            found = matrices.Matrix(
                matrix, self.rounding, self.directed, unusual, times, horizon * self._pace
            )
        if 2 * len(self.ids) * (found.longest * found.scale + 1) > arrays.MOST_TOTAL:
            raise InputError("the distances are so long that a total cost could pass 2^62")
        self._distances: Distances = found

    @property
    def customers(self) -> int:
        """How many customers there are."""
        return len(self.demands) - 1

    def cost(self, routes: Sequence[Sequence[int]]) -> int | float:
        """The routes' total: an ``int`` if all distances are whole, or else a ``float``.

        It is infinite if they use a missing arc.
        """
        lengths, parts = legs_of(self, routes), self._distances.parts
        if parts and np.isfinite(lengths).all():
            total = int(np.rint(lengths * parts).astype(np.int64).sum())
            return total if parts == 1 else total / parts
        return math.fsum(lengths.tolist())

    def length(self, route: Sequence[int]) -> int | float:
        """What counts towards ``max_length``: one route's travel, service and waiting times."""
        cost = self.cost([route])
        if self.windows is not None:
            (table,) = timetables_of(self, [route])
            # The difference of two times has only as many true decimals as they have.
            total = round(table.duration, max(13 - len(f"{table.ends:.0f}"), 0))
        elif self.service_times is None:
            return cost if self.speed is None else cost / self._pace
        else:
            total = math.fsum([cost / self._pace, *self.service_times[list(route)].tolist()])
        return int(total) if isinstance(cost, int) and total.is_integer() else total

    def positions(self) -> Floats:
        """An (x, y) for each vertex, fit for drawing with equal scales on both axes.

        They are the coordinates, a flat map of latitudes and longitudes, or for a matrix alone a
        layout whose distances resemble it.
        """
        if self._positions is None:
            if self._degrees is not None:
                self._positions = positions.projected(self._degrees)
            elif self.coordinates is not None:
                self._positions = self.coordinates
            else:
                assert self.distances is not None
                barred = matrices.stand_in(self.distances) or math.inf
                self._positions = positions.embedded(self.distances, barred)
            self._positions.flags.writeable = False
        return self._positions

    def replace(self, **changes: Any) -> "Instance":
        """A copy with some of the constructor's arguments changed."""
        copy = Instance(**arguments_of(self, changes))
        copy._options, copy._files, copy.unused = self._options, self._files, self.unused
        return copy

    def problem(self) -> Problem:
        """The instance as backends take it, with fractional distances and loads scaled up."""
        fields: dict[str, Any] = self._distances.for_search() | {"open_routes": self.open_routes}
        fields["fewest_vehicles"], units = self.fewest_vehicles, self._pace * self._distances.scale
        fields |= limits.times_for_search(self.max_length, self.service_times, self.windows, units)
        if self.max_stops is not None:
            fields["max_stops"] = min(self.max_stops, max(self.customers, 1))
        if self.vehicles is not None and not self._ignores_fleet:
            fields["vehicles"] = max(int(self.vehicles), fewest_routes(self)[0])
        demands = array("q", self._loads.demands.tobytes())
        return Problem(demands=demands, capacity=self._loads.capacity, **fields)

    def _repr_html_(self) -> str:
        from filo2x.display import instance_html

        return instance_html(self)

    def __repr__(self) -> str:
        metric = "" if self.metric == "euclidean" else f"{self.metric} distances, "
        return (
            f"<Instance {self.name!r}: {self.customers} customers, capacity {self.capacity}, "
            f"{metric}rounding {self.rounding!r}>"
        )


class ReleasedInstance(Instance):
    """As release 0.1.0 took the same arguments, for its recordings.

    It took a triangle of zeros for costs, and a load in single precision to its last digit.
    """

    _is_as_released = True


def arguments_of(instance: Instance, changes: dict[str, Any]) -> dict[str, Any]:
    """Those that make the instance again, with some changed."""
    kept = ("demands", "capacity", "distances", "symmetrize", "rounding", "name", "ids", "names")
    arguments = {name: getattr(instance, name) for name in kept} | limits_of(instance)
    if instance.windows is not None:
        arguments |= {"windows": instance.windows, "clock": instance.clock, "day": instance.day}
    times = instance.service_times
    if instance._singles is not None:
        arguments["demands"] = instance._singles
    if instance._on_earth and instance.coordinates is not None:
        arguments["longitudes"], arguments["latitudes"] = instance.coordinates.T
    else:
        arguments["coordinates"] = instance.coordinates
    measured_anew = changes.keys() & {"distances", "matrix", "latitudes"}
    if instance.metric in ON_COORDINATES and not measured_anew:
        arguments["metric"] = instance.metric
    if "matrix" in changes:
        del arguments["distances"]
    if np.ndim(changes.get("capacity", 0)) == 1:
        arguments["vehicles"] = None
    demands = changes.get("demands", instance.demands)
    if not hasattr(demands, "__len__") or len(demands) != len(instance.demands):
        arguments["ids"] = arguments["names"] = None  # they were those of other vertices
        if times is not None and (times[1:] == times[1]).all():
            arguments["service_time"] = times[1]
    return arguments | changes


def limits_of(instance: Instance) -> dict[str, Any]:
    """The value of each limit, by the name of its option."""
    attributes = {"service_time": "service_times"}
    return {name: getattr(instance, attributes.get(name, name)) for name in LIMITS}


def fewest_routes(instance: Instance) -> tuple[int, str]:
    """No solution has fewer routes, and why, in words that a number of vehicles can follow."""
    by_load, stops = loads.fewest_vehicles(instance._loads), instance.max_stops
    if stops is not None and (by_stops := -(-instance.customers // stops)) > by_load:
        return by_stops, f"at {stops:,} to a route, the {instance.customers:,} stops need at least"
    return by_load, f"at a capacity of {instance.capacity}, the demands need at least"


def legs_of(instance: Instance, routes: Sequence[Sequence[int]]) -> Floats:
    """The cost of each arc in turn. Every route ends with its way back, which may be free."""
    stops = itertools.chain([0], *((*route, 0) for route in routes))
    visited = np.fromiter(stops, np.int64)
    if not 0 <= visited.min() <= visited.max() <= instance.customers:
        raise InputError(f"the routes name a customer outside 1 to {instance.customers}")
    lengths = instance._distances.between(visited[:-1], visited[1:])
    return np.where(visited[1:] == 0, 0.0, lengths) if instance.open_routes else lengths


def timetables_of(instance: Instance, routes: Sequence[Sequence[int]]) -> list[Timetable]:
    """For an instance with windows. Each vehicle leaves the depot as late as it can."""
    assert instance.windows is not None
    drives = legs_of(instance, routes) / instance._pace
    stops = [stop for route in routes for stop in (*route, 0)]
    times = instance.service_times
    service = np.zeros(len(stops)) if times is None else times[stops]
    steps = np.column_stack([drives, instance.windows[stops], service])
    ends = itertools.accumulate((len(route) + 1 for route in routes), initial=0)
    return [timetable(steps[first:last].tolist()) for first, last in itertools.pairwise(ends)]


def times_in_costs(instance: Instance) -> Floats | None:
    """The times that the search adds to costs, in their unit, or None if it keeps no time."""
    if instance.max_length is None and instance.windows is None:
        return None
    times = np.zeros(1) if instance.service_times is None else instance.service_times
    if instance.windows is not None:
        opens = instance.windows[:, 0]
        times = np.append(times, np.maximum(opens - opens[0], 0))
    return times * instance._pace


def time_leeway(instance: Instance, limit: float, arcs: int) -> float:
    """By how much a time that is reached over so many arcs may pass a limit, through rounding."""
    if instance.windows is not None:  # times are summed one by one, from the depot's opening
        limit = (limit + instance.windows[0, 0]) * arcs
    return limits.leeway(limit, arcs, instance._distances, instance._pace)


def pace_of(instance: Instance) -> float:
    """The cost that a vehicle drives in one unit of time."""
    return instance._pace


def cost_scale(instance: Instance) -> float:
    """How many of the search's cost units make one of the user's."""
    return instance._distances.scale


def distances_of(instance: Instance) -> Distances:
    return instance._distances


def loads_of(instance: Instance) -> Loads:
    return instance._loads


def degrees_of(instance: Instance) -> Floats | None:
    """Each vertex's longitude and latitude, if the instance is on the Earth."""
    return instance._degrees


def part_of(instance: Instance, vertices: ArrayLike) -> Instance:
    """The instance on some of its vertices, of which the first must be the depot."""
    rows = np.asarray(vertices, np.int64)
    changes: dict[str, Any] = {"demands": arguments_of(instance, {})["demands"][rows]}
    changes["vehicles"] = None
    if instance.service_times is not None:
        changes["service_time"] = instance.service_times[rows]
    if instance.windows is not None:
        changes["windows"] = instance.windows[rows]
    for field, labels in (("ids", instance.ids), ("names", instance.names)):
        changes[field] = None if labels is None else [labels[row] for row in rows.tolist()]
    if instance.distances is not None:
        changes["distances"] = instance.distances[np.ix_(rows, rows)]
    if instance.coordinates is not None and instance._on_earth:
        changes["longitudes"], changes["latitudes"] = instance.coordinates[rows].T
    elif instance.coordinates is not None:
        changes["coordinates"] = instance.coordinates[rows]
    return instance.replace(**changes)
