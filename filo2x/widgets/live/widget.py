"""The live run widget: ``solve`` on a thread, watched through ``on_progress``."""

import contextlib
import threading
import time
from collections.abc import Callable
from typing import Any

import traitlets

from filo2x.display.markup import number
from filo2x.formats.reading import Source, load_instance
from filo2x.model.checking import fleet_excess, in_brief
from filo2x.model.instance import Instance
from filo2x.model.options import OPTIONS
from filo2x.result import Result
from filo2x.running.run import Progress
from filo2x.running.saving import check_outputs
from filo2x.running.solving import solve
from filo2x.system.threads import has_threads
from filo2x.widgets import assets
from filo2x.widgets.base import Widget
from filo2x.widgets.live.packed_routes import LiveMap
from filo2x.widgets.live.picture import live_picture
from filo2x.widgets.live.stopping import enrol, stop_earlier_runs
from filo2x.widgets.scene import titled

MOST_POINTS = 240
FIGURES_SECONDS, MAP_SECONDS = 0.2, 0.5

_ENDINGS = {"iterations": "finished", "time": "out of time", "interrupt": "stopped"}


def live_run(instance: Instance | Source, **solve_options: Any) -> "LiveRun":
    """Start ``filo2x.solve`` in the background, and watch it. The kernel stays free.

    Running the cell again stops the runs that it started before, since their buttons are gone.
    A page of the site has no background: there the widget shows at once, and the cell waits.
    """
    stop_earlier_runs()
    outputs = (solve_options.get(name) for name in ("output", "plot", "record"))
    check_outputs([instance], *outputs)
    reading = {name: solve_options.pop(name) for name in OPTIONS if name in solve_options}
    return LiveRun(load_instance(instance, **reading), solve_options)


class LiveRun(Widget):
    """Made by ``live_run``."""

    _esm = assets.widget_module("live-widget")
    _label = "Live run"
    _figures = traitlets.Dict().tag(sync=True)
    _map = traitlets.Dict().tag(sync=True)

    def __init__(self, instance: Instance, options: dict[str, Any]) -> None:
        self._drawer, self._title = LiveMap(instance), titled(self._label, instance)
        self._listener = options.pop("on_progress", None)
        self._progress: Progress | None = None
        self._result: Result | None = None
        self._failure: BaseException | None = None
        self._stopping, self._heard, self._done = (threading.Event() for _ in range(3))
        self._series: list[list[float | None]] = []
        """Points of (seconds, best cost, temperature, iterations, discarded)."""
        self._figures_due = self._map_due = self._spacing = 0.0
        self._drawn_cost: float | None = None
        self._awaited = False
        super().__init__(_map=self._drawer.of_customers())
        self._id = self.model_id  # a closed widget has none, and its run may still report
        enrol(self, self._id)
        self._publish("starting")
        if has_threads():
            threading.Thread(
                target=self._solve, args=(instance, options), name="filo2x-live", daemon=True
            ).start()
        else:
            from IPython.display import display

            display(self)
            self._solve(instance, options)
        # Bad options are refused at once, and are better raised here than shown in the widget.
        if self._heard.wait(0.5) and self._failure is not None:
            self.close()
            raise self._failure

    @property
    def running(self) -> bool:
        return not self._done.is_set()

    @property
    def progress(self) -> Progress | None:
        """The latest report, if there has been one."""
        return self._progress

    @property
    def result(self) -> Result | None:
        """None until the run has ended."""
        return self._result

    def stop(self) -> None:
        """Ask the run to end with the best solution so far. ``wait`` then returns it."""
        self._stopping.set()

    def wait(self, timeout: float | None = None) -> Result:
        """Return the result, or raise what the run raised. Stop and Ctrl-C stop the run."""
        deadline = float("inf") if timeout is None else time.monotonic() + timeout
        self._awaited = True
        try:
            while not self._done.wait(0.05):  # a wait with no end cannot be interrupted on Windows
                if time.monotonic() > deadline:
                    raise TimeoutError(f"the run is still going after {timeout} s")
        except KeyboardInterrupt:
            self.stop()
            raise
        finally:
            self._awaited = False
        if self._result is None:
            raise self._failure or RuntimeError("the run has no result")
        return self._result

    def close(self) -> None:
        self.stop()
        super().close()

    def _solve(self, instance: Instance, options: dict[str, Any]) -> None:
        try:
            result = self._result = solve(instance, on_progress=self._on_progress, **options)
            seconds = result.seconds["total"] - result.seconds["compile"]
            cooled = self._series[-1][2] if self._series else None
            self._series.append([seconds, result.cost, cooled, result.iterations, result.discarded])
            self._map = self._drawer.of_routes(result.routes)
            self._publish(_ENDINGS[result.stopped_by], float(result.stopped_by != "interrupt"))
        except BaseException as error:
            self._failure = error
            self._publish("failed")
        finally:
            self._done.set()
            self._heard.set()

    def _on_progress(self, progress: Progress) -> bool:
        self._progress, now = progress, time.monotonic()
        self._heard.set()
        if self._listener is not None and self._listener(progress):
            self.stop()
        if now >= self._map_due and progress.best_cost != self._drawn_cost:
            if routes := progress.best_routes():
                self._map, self._drawn_cost = self._drawer.of_routes(routes), progress.best_cost
            # On a huge instance, drawing may take a tenth of one core and no more.
            self._map_due = now + max(MAP_SECONDS, 10 * (time.monotonic() - now))
        if now >= self._figures_due:
            self._figures_due = now + FIGURES_SECONDS
            self._note(progress)
            phase = "stopping" if self._stopping.is_set() else progress.phase
            self._publish(phase, progress.fraction)
        return self._stopping.is_set()

    def _note(self, progress: Progress) -> None:
        """The newest point is always there. Older ones thin out, to keep their number bounded."""
        series = self._series
        if progress.best_cost is None:
            return
        if len(series) > 2 and (series[-1][0] or 0) - (series[-2][0] or 0) < self._spacing:
            series.pop()
        counts = (progress.iterations, progress.discarded)
        series.append([progress.seconds, progress.best_cost, progress.temperature, *counts])
        if len(series) > MOST_POINTS:
            del series[1::2]
            self._spacing = 2 * progress.seconds / MOST_POINTS

    def _publish(self, phase: str, fraction: float = 0.0) -> None:
        cost = self._series[-1][1] if self._series else None
        self._figures = {
            "title": self._title,
            "id": self._id,
            "awaited": self._awaited,
            "phase": phase,
            "fraction": max(fraction, self._figures.get("fraction", 0.0)),
            "running": self._result is None and self._failure is None,
            "cost": None if cost is None else number(cost),
            "series": list(self._series),
            "failure": self._complaint(),
        }

    def _complaint(self) -> str | None:
        """A warning from the run's thread may never reach the cell, so faults are shown here."""
        if self._failure is not None:
            return f"{type(self._failure).__name__}: {self._failure}"
        if self._result is None:
            return None
        if faults := self._result.faults:
            return f"Infeasible: {in_brief(faults, 2)}"
        excess = fleet_excess(self._result.instance, self._result.routes)
        return excess and f"Too many routes: {excess}"

    def _refresh(self) -> None:
        """Some hosts, such as Colab, hold back what a thread sends between cells."""
        with contextlib.suppress(AttributeError):  # the widget has been closed
            self.send_state(["_figures", "_map"])

    def _requests(self) -> dict[str, Callable[..., object]]:
        return {"stop": self.stop, "refresh": self._refresh}

    def _picture(self) -> str:
        return live_picture(self._map, self._figures)
