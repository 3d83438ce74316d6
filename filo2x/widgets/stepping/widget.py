"""The stepper widget. The browser moves within a stretch of steps, and asks for the next."""

from collections.abc import Callable
from typing import Any

import traitlets

from filo2x.formats.reading import Source
from filo2x.model.instance import Instance
from filo2x.model.ranges import require_whole
from filo2x.rules.rules import Rules, RulesSource
from filo2x.stepping import Step, Stepper
from filo2x.system.files import FilePath
from filo2x.widgets import assets
from filo2x.widgets.assets import Data
from filo2x.widgets.base import Widget
from filo2x.widgets.scene import GivenRoutes, Scene
from filo2x.widgets.stepping.frames import frame, stepper_trace
from filo2x.widgets.stepping.picture import stepper_picture
from filo2x_reference.assembly.parts import Parts
from filo2x_reference.model.rules import PluginError


def stepper(
    instance: Instance | Source,
    algorithm: str | int = "coreopt",
    *,
    routes: GivenRoutes = None,
    parts: Parts | Rules | None = None,
    rules: RulesSource | None = None,
    most_customers: int = 200,
    **parameters: Any,
) -> "StepperWidget":
    """Step through the reference, with its pseudocode, source, map and variables.

    Args:
        instance: An ``Instance``, or a file or table to read.
        algorithm: ``"savings"``, ``"filo2"`` or 1, ``"routemin"`` or 2, ``"coreopt"`` or 3, or
            ``"local_search"``.
        routes: What the last three start from. By default, savings.
        parts: Your own parts of the search.
        rules: Your own ``ruin``, ``order`` or ``tolerance``, as for ``solve``. The stepper goes
            through their lines too.
        most_customers: Of a larger instance, so many customers near the depot are shown.
        **parameters: Fields of ``Parameters``. Here ``iterations`` is 50 by default, and
            ``routemin_iterations`` 20.
    """
    scene = Scene(instance, routes, most_customers)
    search = scene.search({"iterations": 50, "routemin_iterations": 20} | parameters)
    steps = Stepper(search, parts, algorithm=algorithm, routes=scene.routes, rules=rules)
    return StepperWidget(scene, steps)


class StepperWidget(Widget):
    """Made by ``stepper``. Its methods move the view as those of a ``Stepper`` move its cursor."""

    _esm = assets.widget_module("stepper-widget")
    _label = "Stepper"
    _trace = traitlets.Dict().tag(sync=True)
    _cursor = traitlets.Dict().tag(sync=True)
    """The ``index`` shown, and the routes ``before`` the stride that led there."""

    def __init__(self, scene: Scene, steps: Stepper) -> None:
        self._scene, self._stepper = scene, steps
        self._reach = max(200, min(1500, 30_000 // (scene.instance.customers + 1)))
        """How far a stretch goes to either side: about as far as the reference gets in 0.3 s."""
        self._reached = 0
        super().__init__(_cursor={"index": 0, "before": None})
        self._load(0)

    @property
    def instance(self) -> Instance:
        """The instance shown, which is an excerpt if the one given was too large."""
        return self._scene.instance

    @property
    def current(self) -> Step:
        """The step on view, wherever the reader has gone."""
        with self._turn:
            return self._stepper.seek(self._cursor["index"])

    def forward(self, by: str = "line", count: int = 1) -> Step:
        """Go on by "step", "line", "over", "out", "move", "iteration" or "rule"."""
        return self._move(lambda: self._stepper.forward(by, count), is_one_stride=count == 1)

    def back(self, by: str = "line", count: int = 1) -> Step:
        """Go back by the same units."""
        return self._move(lambda: self._stepper.back(by, count))

    def seek(self, index: int) -> Step:
        """Go to the step with this index, or to the last."""
        return self._move(lambda: self._stepper.seek(index))

    def run_to(self, algorithm: str | int, line: int | None = None) -> Step:
        """Go on to an algorithm or a rule, or to the given line of it; failing that, the end."""
        return self._move(lambda: self._stepper.run_to(algorithm, line))

    def trace(self, steps: int = 1000) -> Data:
        """So many steps from the one on view, as data for the JavaScript player."""
        count = require_whole("steps", steps, 1, 10**6)
        return self._stretch(self._cursor["index"], count, 0)

    def to_html(self, steps: int = 1000) -> str:
        """A page that plays ``trace(steps)`` with no kernel and no other file."""
        return assets.page(self.trace(steps))

    def save(self, path: FilePath, steps: int = 1000) -> None:
        """Write that page to an ``.html`` file, or the trace to a ``.json`` file."""
        assets.save(self.trace(steps), path)

    def close(self) -> None:
        self._stepper.close()
        super().close()

    def _stretch(self, first: int, count: int, reached: int) -> Data:
        """If a rule fails, the stretch ends on its line, and the reader can still go there."""
        with self._turn:
            steps, failure = [self._stepper.seek(first)], None
            try:
                while len(steps) < count and not steps[-1].is_last:
                    steps.append(self._stepper.forward("step"))
            except PluginError as error:
                if steps[-1].rule is None:
                    raise
                failure = error
        reached = max(reached, steps[-1].index)
        return stepper_trace(self._scene, steps, reached, self._stepper.roles, failure)

    def _load(self, index: int) -> None:
        first = max(0, index - self._reach)
        self._trace = self._stretch(first, index - first + self._reach, self._reached)
        self._reached = self._trace["reached"]

    def _move(self, stride: Callable[[], Step], is_one_stride: bool = False) -> Step:
        with self._turn, self.hold_sync():
            start = self.current
            try:
                step = stride()
            except PluginError:
                self._show(self._stepper.current, None)
                raise
            self._show(step, start.routes if is_one_stride else None)
        return step

    def _show(self, step: Step, before: tuple[tuple[int, ...], ...] | None) -> None:
        if not 0 <= step.index - self._trace["first"] < len(self._trace["frames"]):
            self._load(step.index)
        self._cursor = {"index": step.index, "before": before}

    def _requests(self) -> dict[str, Callable[..., object]]:
        return {"load": self._load}

    def _picture(self) -> str:
        step = self.current
        before = self._cursor["before"] or self._stepper.back("step").routes
        lines = () if step.rule is None else step.source.lines
        return stepper_picture(self._trace, frame(self._scene, step), before, lines)
