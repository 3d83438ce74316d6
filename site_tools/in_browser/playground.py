"""The playground: the reader's customers, with the reader's parts beside the paper's.

A ``place`` is the ``stops`` and ``capacity`` of the map, or a file's input as ``given``.
"""

import ast
import functools
import json
import re
from collections import Counter
from collections.abc import Callable, Iterator
from dataclasses import replace
from typing import Any

import filo2x
from filo2x.errors import InputError
from filo2x.model.fitting import beyond_plain
from filo2x.model.ranges import require_whole
from filo2x.widgets import StepperWidget, stepper
from filo2x.widgets.scene import Scene
from filo2x_reference.assembly.parts import Parts
from filo2x_reference.labs.scheduler import PROCESS, Scheduler
from filo2x_reference.model.actions import REMOVE
from filo2x_reference.model.problem import Routes

from . import hosting, plans, readers_code
from .readers_code import Tell
from .users_files import described, map_of, reading_of

Data = dict[str, Any]

MOST_CUSTOMERS = 200
_PARTS = ("construct", "ruin", "order", "accept")
_STARTING_PARTS = ("ruin", "accept")
_ON_THE_MAP = {"cost": "map units", "length": "map units"}
_NO_ARCS = {"gamma_base": 0.0}
"""Local search then has no move to try."""

_papers: dict[str, list[float]] = {}
"""The best costs of the latest whole run with the paper's parts, under its settings."""


def prepare(tell: Tell) -> None:
    """Importing this module was the work."""


def read(tell: Tell, given: Data) -> Data:
    """As the page that solves reads it, but for the paper's search, and on an excerpt."""
    reading, places = reading_of(given), None
    if (whole := reading.instance) and (traits := beyond_plain(whole)):
        has = "; and ".join(re.split(r" \(|\. With", trait)[0] for trait in traits)
        refusal = (
            f"the playground's search has no limit but the capacity, and this file has {has}. "
            "If a column states that, you can mark it as ignored. The page Solve takes all limits"
        )
        reading = replace(reading, refusal=refusal, warnings=[])
    elif whole and not reading.refusal:
        scene, doubts = _scene(json.dumps({"given": given})), list(reading.warnings)
        if scene.instance.customers < whole.customers:
            doubts.append(
                f"the playground uses only the {MOST_CUSTOMERS} customers that are nearest to the "
                f"depot, of {whole.customers:,}. The page Solve takes them all"
            )
        if whole.vehicles is not None:
            doubts.append(f"the paper's search does not keep to the {whole.vehicles} vehicles")
        reading, places = replace(reading, warnings=doubts), map_of(scene.instance)
    return described(reading) | {"map": places}


def watch(tell: Tell, place: Data, code: str, settings: Data) -> Data:
    """Tell of each change as the first solver judges it, and then of the paper's run."""
    scene = _scene(json.dumps(place))
    parts, names = _parts(code)
    for frame in frames(scene, parts, **settings):
        tell({"yours": frame})
    units = reading_of(place["given"]).choices.findings.units if "given" in place else _ON_THE_MAP
    report = plans.report(scene.instance, frame["routes"], units)
    key = json.dumps([place, settings])
    if key not in _papers:
        costs = []
        for frame in frames(scene, Parts(), **settings):
            costs.append(frame["best"])
            tell({"papers": costs[-1:]})
        _papers.clear()
        _papers[key] = costs
    else:
        tell({"papers": _papers[key]})
    return {"parts": names, "report": report}


def write(tell: Tell, place: Data, routes: Routes, suffix: str) -> str:
    return plans.written(_scene(json.dumps(place)).instance, routes, suffix)


def step(tell: Tell, **order: Any) -> Data:
    script = f"from {__name__} import stepped\nstepped(**{order!r})"
    return hosting.show("playground", script) | {"script": script}


def stepped(place: Data, code: str, settings: Data) -> StepperWidget:
    instance = _scene(json.dumps(place)).instance
    chosen = _parameters(settings["iterations"], settings["seed"], settings["local_search"])
    return stepper(instance, "coreopt", parts=_parts(code)[0], **chosen)


def _parameters(iterations: int, seed: int, local_search: bool) -> Data:
    require_whole("iterations", iterations, 1, 10_000)
    chosen = {"search": "paper", "iterations": iterations, "seed": seed}
    return chosen if local_search else chosen | _NO_ARCS


def frames(scene: Scene, parts: Parts, solvers: int, **settings: Any) -> Iterator[Data]:
    """The run that ``solve`` makes on threads under a lag of ``solvers - 1``."""
    require_whole("solvers", solvers, 1, 8)
    search = scene.search(_parameters(**settings))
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


def _parts(code: str) -> tuple[Parts, list[str]]:
    """Those of the code, and their names. The others are the paper's."""
    names, _ = readers_code.run(code)
    given = {name: names[name] for name in _PARTS if name in names}
    _require_no_idle_function(ast.parse(code), given)
    if not given:
        raise InputError(f"The code defines none of the functions {', '.join(_PARTS)}.")
    for name, part in given.items():
        if not callable(part):
            raise InputError(f"{name} must be a function, not {part!r:.60}")
    return filo2x.Plugins(**given).parts(), list(given)


def _require_no_idle_function(tree: ast.Module, given: Data) -> None:
    """The reader would take the run for that function's. A spare one beside both parts may stay."""
    functions = [node for node in tree.body if isinstance(node, ast.FunctionDef)]
    counts = Counter(function.name for function in functions)
    used = {node.id for node in ast.walk(tree) if isinstance(node, ast.Name)}
    for function in functions:
        name, where = function.name, f"The function {function.name} in line {function.lineno}"
        if name in _PARTS and counts[name] > 1:
            raise InputError(f"{where} would never run: a later one has its name. Delete one.")
        if name not in (*_PARTS, *used) and not given.keys() >= set(_STARTING_PARTS):
            raise InputError(f"{where} would never run. Call it one of {', '.join(_PARTS)}.")


@functools.lru_cache(1)
def _scene(text: str) -> Scene:
    place = json.loads(text)
    if "given" in place:
        return Scene(reading_of(place["given"]).solvable(), None, MOST_CUSTOMERS)
    instance = filo2x.Instance(
        coordinates=[(x, -y) for x, y, _ in place["stops"]],  # a screen's y points down
        demands=[demand for _, _, demand in place["stops"]],
        capacity=place["capacity"],
        rounding="round",
    )
    return Scene(instance, None, MOST_CUSTOMERS)


ACTIONS: dict[str, Callable[..., object]] = {
    each.__name__: each for each in (prepare, read, watch, write, step)
}
