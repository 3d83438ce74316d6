"""What a solve returns."""

import math
from dataclasses import dataclass, field, fields
from typing import TYPE_CHECKING, Any, Literal

from filo2x.formats.solutions.forms import write_routes
from filo2x.formats.solutions.sol import format_cost
from filo2x.formats.solutions.stop_table import finite, has_roads
from filo2x.formats.solutions.time_cells import tidy
from filo2x.model.checking import basic_faults, in_brief, limit_faults
from filo2x.model.instance import Instance, timetables_of
from filo2x.rules.rules import RulesNote
from filo2x.system.files import FilePath

if TYPE_CHECKING:
    from matplotlib.axes import Axes

StoppedBy = Literal["iterations", "time", "interrupt"]
PHASES = ("read", "compile", "preprocess", "construction", "routemin", "coreopt", "total")


@dataclass(frozen=True, kw_only=True, repr=False)
class Result:
    """The best solution of a run, and how the run went.

    It serves every customer once and overloads no vehicle. See ``faults`` and ``within_fleet``
    for the limits that a search may be unable to keep.
    """

    cost: int | float
    """Recomputed from the routes: an ``int`` if all distances are whole, or else a ``float``."""
    routes: list[list[int]]
    """The customers of each route in order, numbered as in a ``.sol`` file."""
    iterations: int
    discarded: int
    """Changes that overloaded a route. They do not count as iterations."""
    solvers: int
    lag: int | None
    backend: str
    search: str = "extended"
    """``paper``, ``shakes`` or ``extended``."""
    rules: RulesNote | None = None
    """With your own rules, their names and the digest of their source: see ``Rules.as_dict``."""
    seed: int
    sync_share: float
    """The share of the solvers' working time that went to synchronisation, from 0 to 1."""
    stopped_by: StoppedBy
    history: list[tuple[int, float, float]]
    """At most 257 points of (iteration, seconds into core optimisation, best cost)."""
    seconds: dict[str, float]
    """The wall time of each phase, and their ``total``."""
    instance: Instance = field(compare=False)

    def __post_init__(self) -> None:
        if faults := basic_faults(self.instance, self.routes):
            raise RuntimeError(f"the {self.backend} backend broke the solution: {in_brief(faults)}")

    @property
    def vehicles(self) -> int | None:
        """The fleet size that the instance states."""
        return self.instance.vehicles

    @property
    def within_fleet(self) -> bool:
        """False if there are more routes than ``vehicles``."""
        return self.vehicles is None or len(self.routes) <= self.vehicles

    @property
    def lengths(self) -> list[int | float]:
        """Each route's travel, service and waiting, in the direction in which it is listed."""
        return [self.instance.length(route) for route in self.routes]

    @property
    def starts(self) -> list[list[float]] | None:
        """With windows, the time at which each service of each route starts, or else None.

        Clock times are minutes after midnight, which for dated ones starts ``instance.day``.
        Each vehicle leaves the depot as late as it can without ending its route later.
        """
        if self.instance.windows is None:
            return None
        return [
            [math.inf if (start := tidy(v.start)) is None else start for v in table.visits[:-1]]
            for table in timetables_of(self.instance, self.routes)
        ]

    @property
    def faults(self) -> list[str]:
        """Each broken limit, late stop and missing arc, if the search found nothing better."""
        return limit_faults(self.instance, self.routes)

    def to_dict(self) -> dict[str, Any]:
        """The object that ``--json`` prints, where the instance is given by its name."""
        values = {item.name: getattr(self, item.name) for item in fields(self)}
        fleet = {"vehicles": self.vehicles, "within_fleet": self.within_fleet}
        values |= {"instance": self.instance.name, "unused": list(self.instance.unused)} | fleet
        if self.cost == math.inf:  # which JSON does not have
            values |= {"cost": None, "history": [(n, s, finite(c)) for n, s, c in self.history]}
        if has_roads(self.instance):
            own = ("max_length", "max_stops", "open_routes", "directed")
            values |= {name: getattr(self.instance, name) for name in own}
            values |= {"lengths": list(map(finite, self.lengths)), "faults": self.faults}
        if (starts := self.starts) is not None:
            values["starts"] = [list(map(finite, route)) for route in starts]
            day = self.instance.day
            values |= {"clock": self.instance.clock, "day": day and day.isoformat()}
        return values

    def write(self, path: FilePath) -> None:
        """Write a ``.sol`` file or, by its name, ``.csv``, ``.tsv``, ``.xlsx`` or ``.geojson``."""
        write_routes(path, self.instance, self.routes)

    def plot(self, path: FilePath | None = None, *, ax: "Axes | None" = None) -> "Axes":
        """Draw the routes: into a picture file, on the given axes, or on a new pyplot figure.

        With windows and no given axes, a timeline stands beside the map.
        """
        from filo2x.plots.routes import plot_routes

        return plot_routes(self.instance, self.routes, path, ax)

    def _repr_html_(self) -> str:
        from filo2x.display import result_html

        return result_html(self)

    def __repr__(self) -> str:
        fleet = "" if self.within_fleet else f" for a fleet of {self.vehicles}"
        if self.faults:
            fleet += ", infeasible"
        return (
            f"<Result for {self.instance.name!r}: cost {format_cost(self.cost)}, "
            f"{len(self.routes)} routes{fleet}, {self.iterations} iterations, "
            f"{self.seconds['total']:.1f} s>"
        )
