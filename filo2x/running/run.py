"""One run of Algorithm 1 on a backend, with its clock, and the ``Result`` that it leads to."""

import contextlib
import math
import time
from collections.abc import Callable, Iterator, Sequence
from dataclasses import asdict, dataclass, field, replace

from filo2x.backends import Backend, Engine
from filo2x.backends.abilities import as_routes, open_engine
from filo2x.model.instance import Instance, cost_scale
from filo2x.recording.layout import Setup, fingerprint, revision_of
from filo2x.recording.writer import Recorder
from filo2x.result import PHASES, Result, StoppedBy
from filo2x.rules.rules import RulesNote
from filo2x.running.without_threads import PausingControl
from filo2x.system.threads import has_threads, pause
from filo2x_reference.algorithm import algorithm_1
from filo2x_reference.assembly.recipe import recipe_for
from filo2x_reference.backend.snapshots import Summary
from filo2x_reference.model.changes import Verdict
from filo2x_reference.model.parameters import Parameters
from filo2x_reference.model.problem import Problem, Routes
from filo2x_reference.support.control import Control

_PATIENCE_SECONDS = 5.0
_ENDINGS: dict[Verdict | None, StoppedBy] = {
    Verdict.OUT_OF_TIME: "time",
    Verdict.INTERRUPTED: "interrupt",
}


@dataclass(frozen=True)
class Progress:
    """What ``on_progress`` is told, a few times a second."""

    phase: str
    """``compile``, ``preprocess``, ``construction``, ``routemin`` or ``coreopt``."""
    iterations: int
    best_cost: int | float | None
    """None until there is a solution."""
    seconds: float
    """Since the solve began, compilation aside."""
    fraction: float
    """How much of core optimisation is done, from 0 to 1."""
    discarded: int = 0
    temperature: float | None = None
    """In the instance's cost units. None before core optimisation."""
    _routes: Callable[[], Routes | None] = field(default=lambda: None, repr=False, compare=False)

    def best_routes(self) -> Routes | None:
        """The best routes so far, or None if there are none yet. The solvers do not stop for it."""
        return self._routes()


class Stopwatch:
    """The wall time of each phase."""

    def __init__(self) -> None:
        self.started = self.phase_started = time.perf_counter()
        self.seconds = dict.fromkeys(PHASES, 0.0)
        self.phase = "read"

    @contextlib.contextmanager
    def timing(self, phase: str) -> Iterator[None]:
        self.phase_started, self.phase = time.perf_counter(), phase
        yield
        self.seconds[phase] += time.perf_counter() - self.phase_started

    def elapsed(self) -> float:
        """The time that counts against a limit."""
        return time.perf_counter() - self.started - self.seconds["compile"]

    def totals(self) -> dict[str, float]:
        return self.seconds | {"total": time.perf_counter() - self.started}


class Run:
    setup: Setup
    """It is known once core optimisation begins."""

    def __init__(
        self,
        instance: Instance,
        backend: Backend,
        parameters: Parameters,
        solvers: int,
        lag: int | None,
        time_limit: float,
        watch: Stopwatch,
        rules: RulesNote | None = None,
    ) -> None:
        self.instance, self.backend, self.parameters = instance, backend, parameters
        self.solvers, self.lag, self.time_limit, self.watch = solvers, lag, time_limit, watch
        self.rules = rules
        self.control = Control() if has_threads() else PausingControl()
        self.budget = math.inf
        self.first_cost: int | float | None = None
        self.searching = False
        self._was_cut_short = False
        self._summaries: list[Summary] = []

    def execute(
        self, problem: Problem, initial: Routes | None, recorder: Recorder | None
    ) -> Result:
        with self.watch.timing("preprocess"):
            engine = open_engine(self.backend, problem, self.parameters, self.solvers, self.control)
        routes = self._search(engine, problem, initial, recorder)
        del engine  # checking a large result takes memory of its own
        result = make_result(self.instance, self.setup, routes, self._summaries, self.watch)
        # With no iterations to do, no change carries the interrupt.
        return replace(result, stopped_by="interrupt") if self._was_cut_short else result

    def _search(
        self, engine: Engine, problem: Problem, initial: Routes | None, recorder: Recorder | None
    ) -> Routes:
        """The reference's Algorithm 1, with each phase timed and done by the engine."""

        def construct() -> Routes:
            with self.watch.timing("construction"):
                return self._reached(as_routes(engine.savings()) if initial is None else initial)

        def estimate_routes() -> int:
            with self.watch.timing("construction"):
                if initial is not None:
                    return len(initial)
                most = recipe_for(self.parameters).most_routes(problem)
                return min(engine.route_estimate(), most)

        def minimize_routes(routes: Routes, estimate: int) -> Routes:
            if self.parameters.routemin_iterations == 0:
                return routes
            with self.watch.timing("routemin"):
                seconds = self._time_left() / 2
                return self._reached(as_routes(engine.minimize_routes(routes, estimate, seconds)))

        def optimize(routes: Routes) -> Routes:
            self._rehearse(engine, routes)
            self.budget, self._was_cut_short = self._time_left(), self.control.is_stopped()
            self.setup = self._setup()
            with self.watch.timing("coreopt"), recorder or contextlib.nullcontext():
                if recorder is not None:
                    recorder.start(self.setup, routes)
                with self._searching():
                    team = engine.optimize(routes, self.solvers, self.lag, self.budget, recorder)
            self._summaries = [solver.summary() for solver in team]
            best = team[0].best_routes()
            self.control.deliver(best)
            return best

        return algorithm_1(construct, estimate_routes, minimize_routes, optimize)

    def _rehearse(self, engine: Engine, routes: Routes) -> None:
        """It belongs to compiling, so it takes nothing from the time limit."""
        if self.rules is not None and hasattr(engine, "rehearse"):
            began = time.perf_counter()
            with self._searching():
                engine.rehearse(routes)
            self.watch.seconds["compile"] += time.perf_counter() - began

    @contextlib.contextmanager
    def _searching(self) -> Iterator[None]:
        self.searching = True
        try:
            yield
        finally:
            self.searching = False

    def progress(self) -> Progress:
        control, watch, fraction = self.control, self.watch, 0.0
        if watch.phase == "coreopt":
            by_time = (time.perf_counter() - watch.phase_started) / self.budget
            fraction = max(by_time, control.iterations / (self.parameters.iterations or math.inf))
        cost = (
            self.first_cost
            if control.best_cost is None
            else _unscaled(self.instance, control.best_cost)
        )
        heat = control.temperature
        return Progress(
            phase=watch.phase,
            iterations=control.iterations,
            best_cost=cost,
            seconds=watch.elapsed(),
            fraction=min(fraction, 1.0),
            discarded=control.discarded,
            temperature=None if heat is None else heat / cost_scale(self.instance),
            _routes=self._best_routes,
        )

    def _reached(self, routes: Routes) -> Routes:
        self.control.deliver(routes)
        self.first_cost = self.instance.cost(routes)
        return routes

    def _best_routes(self) -> Routes | None:
        """Another package's backend may never answer, and then the last known routes must do."""
        control, deadline = self.control, time.perf_counter() + _PATIENCE_SECONDS
        control.wants_routes = True
        if has_threads():
            while control.wants_routes and self.searching and time.perf_counter() < deadline:
                time.sleep(0.005)
        else:
            pause()
        control.wants_routes = False
        return None if control.routes is None else [list(route) for route in control.routes]

    def _setup(self) -> Setup:
        return Setup(
            search_revision=revision_of(self.parameters.search),
            parameters=asdict(self.parameters),
            backend=self.backend.name,
            solvers=self.solvers,
            lag=self.lag,
            budget=None if math.isinf(self.budget) else self.budget,
            instance=fingerprint(self.instance),
            rules=self.rules,
        )

    def _time_left(self) -> float:
        return max(self.time_limit - self.watch.elapsed(), 1e-9)


def _unscaled(instance: Instance, cost: int) -> int | float:
    scale = cost_scale(instance)
    return cost if scale == 1 and isinstance(instance.cost([]), int) else cost / scale


def make_result(
    instance: Instance, setup: Setup, routes: Routes, team: Sequence[Summary], watch: Stopwatch
) -> Result:
    first, cost = team[0], instance.cost(routes)
    sync = sum(summary.sync_seconds for summary in team)
    working = sync + sum(summary.generation_seconds for summary in team)
    # Scaling can put the search's best a hair below the true cost. Mean costs have no such floor,
    # and a solution with more vehicles can be cheaper.
    floor = 0 if instance.symmetrize or instance.fewest_vehicles else cost
    history = [
        (iteration, seconds, max(_unscaled(instance, best), floor))
        for iteration, seconds, best in first.history
        if iteration < first.iterations
    ]
    ended = max(watch.seconds["coreopt"], first.history[-1][1])
    return Result(
        cost=cost,
        routes=routes,
        iterations=first.iterations,
        discarded=first.discarded,
        solvers=setup.solvers,
        lag=setup.lag,
        backend=setup.backend,
        search=setup.search,
        rules=setup.rules,
        seed=setup.parameters["seed"],
        sync_share=sync / working if working else 0.0,
        stopped_by=_ENDINGS.get(
            first.last_verdict, "iterations" if first.finished else "interrupt"
        ),
        history=[*history, (first.iterations, ended, cost)],
        seconds=watch.totals(),
        instance=instance,
    )
