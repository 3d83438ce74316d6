"""One run, from its job to its row. Nothing here depends on where it runs."""

import hashlib
import json
import pickle
import sys
import tempfile
import threading
from dataclasses import asdict, dataclass, field, replace
from datetime import UTC, datetime
from pathlib import Path
from typing import Any

from filo2x import Instance, Rules, generate, read
from filo2x.bench import machine
from filo2x.bench.instances import sha256_of
from filo2x.bench.process import Measured, RunError, measure
from filo2x.bench.rows import Case, Key, Row, Setting
from filo2x.errors import InputError
from filo2x.formats.solutions.sol import read_solution
from filo2x.model.checking import check, in_brief
from filo2x.model.fitting import beyond_plain
from filo2x_reference.model.problem import Routes

_HISTORY_POINTS = 32
# -P keeps a filo2x folder in the working directory from standing in for the installed package.
_PYTHON = (sys.executable, "-P")
_SOLVING = Path(__file__).with_name("solving.py")
_WARM_UP_SECONDS = 5
"""It ends a rule that would never return."""
_warm: set[tuple[str | None, ...]] = set()
_warming = threading.Lock()


@dataclass(frozen=True)
class Job:
    case: Case
    setting: Setting
    seed: int
    instance: Path | Instance
    peer_binary: Path | None = None
    timeout: float | None = None
    granted_seconds: float | None = None
    keep_solution: bool = False
    inputs: dict[str, Any] = field(default_factory=dict, hash=False)
    """The options of ``read`` that change the file's problem."""
    rules: Rules | None = None
    """Those that the setting names. They carry their source, so a later edit changes no run."""

    def loaded(self) -> Instance:
        if isinstance(self.instance, Instance):
            return self.instance
        return read(self.instance, **self.inputs)

    @property
    def key(self) -> Key:
        return self.case.name, self.setting, self.seed

    def row(self, **values: Any) -> Row:
        return Row(instance=self.case, setting=self.setting, seed=self.seed, **values)

    def solution_name(self) -> str:
        values = asdict(self.setting)
        # Stored solutions keep their names, so a later field counts only where it is used.
        if self.setting.search in (None, "shakes"):
            del values["search"]
        if not self.setting.rules:
            del values["rules"]
        setting = json.dumps(values, sort_keys=True).encode()
        return f"{self.case.name}_{hashlib.sha256(setting).hexdigest()[:8]}_seed-{self.seed}.sol"


@dataclass(frozen=True)
class Outcome:
    row: Row
    routes: Routes | None = None


def warm_up(job: Job, stop: threading.Event) -> None:
    """Fill the compiler's cache with the job's search and rules, so that no timed run has to."""
    setting = job.setting
    traits = _traits_that_compile(job)
    kind = (setting.backend, setting.search, setting.rules.get("digest"), *traits)
    with _warming, tempfile.TemporaryDirectory(prefix="filo2x-") as folder:
        if kind not in _warm and setting.backend != "reference":
            brief = {"solvers": 1, "iterations": 1, "routemin_iterations": 1}
            brief["time_limit"] = _WARM_UP_SECONDS
            small = generate(windows=traits.pop("windows", False)).replace(**traits)
            _solve(replace(job, timeout=None), small, brief, Path(folder), stop)
            _warm.add(kind)


def _traits_that_compile(job: Job) -> dict[str, Any]:
    """The core's extended search has other kernels for windows, for limits and for a fleet."""
    if (job.setting.backend, job.setting.search) != ("numba", "extended"):
        return {}
    instance, traits = job.loaded(), dict[str, Any]()
    if instance.windows is not None:
        traits["windows"] = True
    if (instance.max_length, instance.max_stops) != (None, None):
        traits["max_stops"] = 10
    if instance.vehicles is not None or instance.fewest_vehicles:
        traits["fewest_vehicles"] = True
    return traits


def _solve(
    job: Job,
    instance: Path | Instance,
    options: dict[str, Any],
    folder: Path,
    stop: threading.Event,
) -> tuple[Measured, Any]:
    """``solve`` in a process of its own, with the job's backend, search and rules."""
    keywords = {"instance": instance, "backend": job.setting.backend, "rules": job.rules}
    keywords |= job.setting.search_options() | options
    call = folder / "call.pickle"
    call.write_bytes(pickle.dumps({k: v for k, v in keywords.items() if v is not None}))
    measured = measure([*_PYTHON, _SOLVING, call], folder, job.timeout, stop)
    result = _last_object(measured)
    if "error" in result:
        raise RunError(result["error"])
    return measured, result


def execute(job: Job, stop: threading.Event) -> Outcome:
    program = job.setting.program
    row = job.row(
        granted_seconds=job.granted_seconds,
        started=datetime.now(UTC).isoformat(timespec="seconds"),
        versions=machine.versions(program),
        hardware=machine.hardware(),
    )
    run = {"filo2x": _run_filo2x, "filo2": _run_filo2}.get(program, _run_package)
    try:
        with tempfile.TemporaryDirectory(prefix="filo2x-") as folder:
            measured, routes, stated, details = run(job, Path(folder), stop)
        cost = _checked_cost(job, routes, stated)
    except (RunError, InputError, OSError) as error:
        return Outcome(replace(row, error=str(error)))
    if program == "filo2" and job.peer_binary is not None:
        details["versions"] = row.versions | {"filo2": sha256_of(job.peer_binary)[:12]}
    routes = [route for route in routes if route]
    row = replace(row, wall_seconds=measured.seconds, peak_bytes=measured.peak_bytes, **details)
    row = replace(row, cost=cost, routes=len(routes))
    if job.keep_solution:
        return Outcome(replace(row, solution=job.solution_name()), routes)
    return Outcome(row)


_Ran = tuple[Measured, Routes, float | None, dict[str, Any]]
"""The process, its routes, the cost that it states, and further fields of the row."""


def _checked_cost(job: Job, routes: Routes, stated: float | None) -> float:
    instance = job.loaded()
    if faults := check(instance, routes):
        raise RunError(f"the solution is infeasible: {in_brief(faults)}")
    cost = instance.cost(routes)
    # Peers round or scale unrounded distances, each in its own way.
    if isinstance(cost, int) and stated not in (None, cost):
        raise RunError(f"it states the cost {stated}, but its routes cost {cost}")
    return cost


def _last_object(measured: Measured) -> Any:
    try:
        return json.loads(measured.output.strip().rpartition("\n")[2])
    except ValueError:
        raise RunError("it printed no result") from None


def _run_filo2x(job: Job, folder: Path, stop: threading.Event) -> _Ran:
    setting = job.setting
    options = {
        "solvers": setting.solvers,
        "lag": setting.lag,
        "seed": job.seed,
        "iterations": None if setting.equal_time else setting.iterations,
        "time_limit": job.granted_seconds,
        **setting.parameters,
        **job.inputs,
    }
    warm_up(job, stop)
    measured, result = _solve(job, job.instance, options, folder, stop)
    details = {name: result[name] for name in ("seconds", "iterations", "discarded", "sync_share")}
    *earlier, last = result["history"]
    kept = [*earlier[:: len(earlier) // _HISTORY_POINTS + 1], last]
    details["history"] = [[at, round(seconds, 4), cost] for at, seconds, cost in kept]
    return measured, result["routes"], result["cost"], details


def _run_filo2(job: Job, folder: Path, stop: threading.Event) -> _Ran:
    """FILO2 reports no time by phase, so a run without core optimisation times all the rest."""

    def run(iterations: int | None, place: Path) -> Measured:
        place.mkdir()
        flags = ["--coreopt-iterations", iterations, "--seed", job.seed, "--outpath", f"{place}/"]
        return measure([job.peer_binary, job.instance, *flags], place, job.timeout, stop)

    instance = job.loaded()
    if instance.metric != "euclidean" or instance.demands.dtype.kind != "i":
        raise RunError("FILO2 takes only Euclidean distances and whole demands")
    if traits := beyond_plain(instance):
        raise RunError(f"FILO2 takes only the plain problem, and this has {traits[0]}")
    rest, whole = run(0, folder / "rest"), run(job.setting.iterations, folder / "whole")
    written = folder / "whole" / f"{job.instance.name}_seed-{job.seed}.vrp.sol"
    if not written.is_file():
        raise RunError(f"it wrote no {written.name}")
    solution = read_solution(written)
    seconds = {"coreopt": max(whole.seconds - rest.seconds, 0.0), "total": whole.seconds}
    stated = None if solution.cost is None else float(solution.cost)
    details = {"seconds": seconds, "iterations": job.setting.iterations}
    return whole, solution.routes, stated, details


def _run_package(job: Job, folder: Path, stop: threading.Event) -> _Ran:
    arguments = [job.setting.program, job.instance, job.seed, job.granted_seconds]
    arguments += [job.inputs["rounding"]] if "rounding" in job.inputs else []
    measured = measure(
        [*_PYTHON, "-m", "filo2x.bench.peers", *arguments], folder, job.timeout, stop
    )
    result = _last_object(measured)
    return measured, result["routes"], result["cost"], {}
