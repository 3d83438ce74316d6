"""The playground: the reader's customers, with the reader's parts beside the paper's."""

import base64
import contextlib
import functools
import json
import tempfile
import warnings
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import filo2x
from filo2x.errors import InputError
from filo2x.model.ranges import require_whole
from filo2x.widgets import StepperWidget, stepper
from filo2x.widgets.scene import Scene, map_data
from filo2x_reference.assembly.parts import Parts
from filo2x_reference.labs.scheduler import PROCESS, Scheduler
from filo2x_reference.model.actions import REMOVE

from . import readers_code
from .readers_code import Tell

Data = dict[str, Any]

MOST_CUSTOMERS = 200
_PARTS = ("construct", "ruin", "order", "accept")

_papers: dict[str, list[float]] = {}
"""The best costs of the latest run with the paper's parts, under its settings."""


def described(place: Data) -> Data:
    """The map of a place, and what the reader should know about it."""
    scene, notice = _scene(json.dumps(place))
    shown = scene.instance
    summary = f"{shown.customers} customers, and vehicles that hold {shown.capacity}. "
    if shown.vehicles is not None:
        summary += f"The paper's search sets aside the file's limit of {shown.vehicles} vehicles. "
    return {"map": map_data(shown), "notice": summary + notice}


def watch(tell: Tell, place: Data, code: str, settings: Data) -> None:
    """Tell of each change as the first solver judges it, and then of the paper's run."""
    scene, _ = _scene(json.dumps(place))
    for frame in _frames(scene, _parts(code), **settings):
        tell({"yours": frame})
    key = json.dumps([place, settings])
    if key not in _papers:
        costs = []
        for frame in _frames(scene, Parts(), **settings):
            costs.append(frame["best"])
            tell({"papers": costs[-1:]})
        _papers.clear()
        _papers[key] = costs
    else:
        tell({"papers": _papers[key]})


def stepped(place: Data, code: str, settings: Data) -> StepperWidget:
    instance = _scene(json.dumps(place))[0].instance
    chosen = {name: settings[name] for name in ("iterations", "seed")}
    return stepper(instance, "coreopt", parts=_parts(code), **chosen)


def _frames(scene: Scene, parts: Parts, iterations: int, seed: int, solvers: int) -> Iterator[Data]:
    """The run that ``solve`` makes on threads under a lag of ``solvers - 1``."""
    require_whole("solvers", solvers, 1, 8)
    require_whole("iterations", iterations, 1, 10_000)
    search = scene.search({"iterations": iterations, "seed": seed})
    scheduler = Scheduler(search, parts.construct(search), solvers, solvers - 1, parts)
    first = scheduler.solvers[0]

    def frame(moved: list[int]) -> Data:
        state = first.state
        solution = state.best.solution if first.finished else state.solution
        return {
            "iteration": state.iterations,
            "discarded": first.discarded,
            "cost": scene.unscaled(state.solution.cost),
            "best": scene.unscaled(state.best.cost),
            "routes": solution.routes(),
            "moved": [] if first.finished else moved,
        }

    yield frame([])
    while not first.finished:
        for actor in scheduler.ready():
            done, turn = first.state.iterations, scheduler.step(actor)
            if turn.kind == PROCESS and turn.change and first.state.iterations > done:
                yield frame([each.customer for each in turn.change.actions if each.kind == REMOVE])


def _parts(code: str) -> Parts:
    names, _ = readers_code.run(code)
    given = {name: names[name] for name in _PARTS if name in names}
    if not given:
        raise InputError(f"the code defines none of the functions {', '.join(_PARTS)}")
    for name, part in given.items():
        if not callable(part):
            raise InputError(f"{name} must be a function, not {part!r:.60}")
    return filo2x.Plugins(**given).parts()


@functools.lru_cache(1)
def _scene(place: str) -> tuple[Scene, str]:
    with warnings.catch_warnings(record=True) as heard:
        warnings.simplefilter("always", filo2x.SolverWarning)
        instance = _instance(json.loads(place))
    if not instance.customers:
        raise InputError("there is no customer yet: click on the map to place some")
    scene = Scene(instance, None, MOST_CUSTOMERS)
    return scene, " ".join([scene.notice, *(f"{each.message}." for each in heard)]).strip()


def _instance(place: Data) -> filo2x.Instance:
    if "file" not in place:
        return filo2x.Instance(
            coordinates=[(x, -y) for x, y, _ in place["stops"]],  # a screen's y points down
            demands=[demand for _, _, demand in place["stops"]],
            capacity=place["capacity"],
            rounding="round",
        )
    with tempfile.TemporaryDirectory() as folder, contextlib.chdir(folder):
        path = Path(Path(place["file"]).name)
        path.write_bytes(base64.b64decode(place["content"]))
        try:
            return filo2x.read(path, capacity=place["capacity"], depot=place["depot"])
        except ModuleNotFoundError:
            raise InputError("a browser cannot read a workbook: save it as CSV", path) from None
