"""One run of Algorithm 1 on a backend, with its clock, and the ``Result`` that it leads to."""

import contextlib
import math
import time
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass

from filo2x.backends import Backend, Solver
from filo2x.instance import Instance, cost_scale
from filo2x.result import PHASES, Result, StoppedBy
from filo2x_reference.changes import Verdict
from filo2x_reference.control import Control
from filo2x_reference.parallel import Observer
from filo2x_reference.parameters import Parameters
from filo2x_reference.problem import Routes

_ENDINGS: dict[Verdict | None, StoppedBy] = {
    Verdict.OUT_OF_TIME: "time",
    Verdict.INTERRUPTED: "interrupt",
}

Watcher = Callable[[Routes, float], contextlib.AbstractContextManager[Observer | None]]
"""Given core optimisation's starting routes and seconds, opens an observer for its changes."""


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
    def __init__(
        self,
        instance: Instance,
        backend: Backend,
        parameters: Parameters,
        solvers: int,
        lag: int | None,
        time_limit: float,
        watch: Stopwatch,
    ) -> None:
        self.instance, self.backend, self.parameters = instance, backend, parameters
        self.solvers, self.lag, self.time_limit, self.watch = solvers, lag, time_limit, watch
        self.control = Control()
        self.budget = math.inf
        self.first_cost: int | float | None = None

    def execute(self, initial: Routes | None, watcher: Watcher) -> Result:
        watch, problem = self.watch, self.instance.problem()
        with watch.timing("preprocess"):
            engine = self.backend.open(problem, self.parameters, self.solvers, self.control)
        with watch.timing("construction"):
            routes = engine.savings() if initial is None else initial
            self.first_cost = self.instance.cost(routes)
            estimate = engine.route_estimate() if initial is None else len(routes)
        with watch.timing("routemin"):
            if len(routes) > estimate and self.parameters.routemin_iterations > 0:
                routes = engine.minimize_routes(routes, estimate, self._time_left() / 2)
        self.budget = self._time_left()
        with watch.timing("coreopt"), watcher(routes, self.budget) as observe:
            team = engine.optimize(routes, self.solvers, self.lag, self.budget, observe)
        return self.result(team)

    def progress(self) -> Progress:
        control, watch, fraction = self.control, self.watch, 0.0
        if watch.phase == "coreopt":
            by_time = (time.perf_counter() - watch.phase_started) / self.budget
            fraction = max(by_time, control.iterations / (self.parameters.iterations or math.inf))
        cost = self.first_cost if control.best_cost is None else self._unscaled(control.best_cost)
        return Progress(watch.phase, control.iterations, cost, watch.elapsed(), min(fraction, 1.0))

    def result(self, team: Sequence[Solver]) -> Result:
        summaries = [solver.summary() for solver in team]
        first, routes = summaries[0], team[0].best_routes()
        cost = self.instance.cost(routes)
        sync = sum(summary.sync_seconds for summary in summaries)
        working = sync + sum(summary.generation_seconds for summary in summaries)
        history = [
            (iteration, seconds, max(self._unscaled(best), cost))
            for iteration, seconds, best in first.history
            if iteration < first.iterations
        ]
        return Result(
            cost=cost,
            routes=routes,
            iterations=first.iterations,
            discarded=first.discarded,
            solvers=self.solvers,
            lag=self.lag,
            backend=self.backend.name,
            seed=self.parameters.seed,
            sync_share=sync / working if working else 0.0,
            stopped_by=_ENDINGS.get(
                first.last_verdict, "interrupt" if self.control.is_stopped() else "iterations"
            ),
            history=[*history, (first.iterations, self.watch.seconds["coreopt"], cost)],
            seconds=self.watch.totals(),
            instance=self.instance,
        )

    def _time_left(self) -> float:
        return max(self.time_limit - self.watch.elapsed(), 1e-9)

    def _unscaled(self, cost: int) -> int | float:
        return cost if self.instance.rounding == "round" else cost / cost_scale(self.instance)
