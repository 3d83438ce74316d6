"""A simulated clock on the scheduler: what x solvers would do on x cores (sections 6.2 and 6.4).

A solver spends its time generating, processing changes, or waiting for one. Drawing a ticket and
dispatching take no time, and solvers do not slow one another down.
"""

import heapq
import math
import random
from dataclasses import dataclass, field

from filo2x_reference.assembly.parts import Parts
from filo2x_reference.labs.scheduler import DRAW, GENERATE, PROCESS, Scheduler, check_count
from filo2x_reference.model.changes import Change, Verdict
from filo2x_reference.model.parameters import Parameters
from filo2x_reference.model.problem import Problem
from filo2x_reference.model.search import Search
from filo2x_reference.solver import Solver


@dataclass(frozen=True)
class StageTimes:
    generation: float
    """Mean seconds to generate a change."""
    synchronization: float
    """Seconds for one solver to process one change, whatever the verdict."""
    spread: float = 0.0
    """The standard deviation of generation times over their mean. They follow a gamma law."""
    seed: int = 0

    def __post_init__(self) -> None:
        for name in ("generation", "synchronization", "spread"):
            value = getattr(self, name)
            if not isinstance(value, int | float) or not 0 <= value < math.inf:
                raise ValueError(f"{name} must be a finite number of at least 0, not {value!r}")
        if self.generation == 0:
            raise ValueError("generation must take more than 0 seconds")
        check_count("seed", self.seed, 0)

    def speedup(self, solvers: int, discard_rate: float = 0.0) -> float:
        """The limit of a long asynchronous run, in which x changes take each solver g + x·s."""
        check_count("solvers", solvers, 1)
        _check_rate(discard_rate)
        g, s = self.generation, self.synchronization
        return solvers * (1 - discard_rate) * (g + s) / (g + solvers * s)


@dataclass(frozen=True)
class Stage:
    """A bar of the timeline. ``kind`` is "generate" or "process", and gaps are waiting."""

    solver: int
    kind: str
    start: float
    end: float
    ticket: int
    verdict: Verdict | None


@dataclass(frozen=True)
class Prediction:
    solvers: int
    iterations: int
    discarded: int
    discard_rate: float
    """Discarded changes over processed changes."""
    seconds: float
    """Until the last solver finishes."""
    speedup: float
    """Over one solver with the same stage times."""
    synchronization_share: float
    """Of the solvers' time, as in Table 3."""
    waiting_share: float
    timeline: tuple[Stage, ...] = field(repr=False)


def simulate(scheduler: Scheduler, times: StageTimes, *, timeline: bool = False) -> Prediction:
    """Run a fresh scheduler to its end, in the order that the stage times give.

    The changes are real, so the discards are those that this order of events brings about.
    """
    if scheduler.dispatcher.tickets > 0:
        raise ValueError("the clock needs a scheduler on which nobody has acted yet")
    if not scheduler.search.parameters.iterations or scheduler.is_finished():
        raise ValueError("the clock needs customers, and a limit of at least one iteration")
    return _Clock(scheduler, times, timeline).run()


def predict(
    solvers: int,
    times: StageTimes,
    discard_rate: float = 0.0,
    *,
    iterations: int = 2000,
    lag: int | None = None,
    timeline: bool = False,
) -> Prediction:
    """The same clock with no search behind it: changes are discarded evenly, at a given rate."""
    _check_rate(discard_rate)
    check_count("iterations", iterations, 1)
    search = Search(Problem([0, 1], [0, 0], [0, 1], 1), Parameters(iterations=iterations))
    scheduler = Scheduler(search, [[1]], solvers, lag)
    scheduler.solvers = [_StandIn(search, number, discard_rate) for number in range(solvers)]
    return simulate(scheduler, times, timeline=timeline)


def _check_rate(rate: float) -> None:
    if not isinstance(rate, int | float) or not 0 <= rate < 1:
        raise ValueError(f"discard_rate must be at least 0 and less than 1, not {rate!r}")


class _StandIn(Solver):
    """A solver that only counts."""

    def __init__(self, search: Search, number: int, discard_rate: float) -> None:
        super().__init__(search, [[1]], Parts(), number)
        self.discard_rate = discard_rate

    def generate(self, ticket: int) -> Change:
        return Change(ticket, self.processed, 1, (), (), (), self.number)

    def process(self, change: Change) -> Verdict:
        self.processed += 1
        if self.discarded + 1 <= self.processed * self.discard_rate:
            self.discarded += 1
            return Verdict.DISCARDED
        self.state.iterations += 1
        self.finished = self.state.is_done()
        return Verdict.REJECTED


class _Clock:
    """A stage takes effect when it ends: until then, nobody else can see it."""

    def __init__(self, scheduler: Scheduler, times: StageTimes, keep_timeline: bool) -> None:
        self.scheduler = scheduler
        self.times = times
        self.keep_timeline = keep_timeline
        self.rng = random.Random(times.seed)
        self.durations: list[float] = []
        """Of each ticket's generation, so that any number of solvers does the same work."""
        self.tickets: dict[int, int] = {}
        self.under_way: list[tuple[float, bool, int, float]] = []
        """(end, whether it processes, solver, start): on a tie, changes are sent first."""
        self.idle = list(range(len(scheduler.solvers)))
        self.busy = {GENERATE: 0.0, PROCESS: 0.0}
        self.ends = [0.0] * len(scheduler.solvers)
        self.stages: list[Stage] = []

    def run(self) -> Prediction:
        self._wake(0.0)
        while self.under_way:
            now, _, solver, start = heapq.heappop(self.under_way)
            turn = self.scheduler.step(solver)
            self.busy[turn.kind] += now - start
            self.ends[solver] = now
            if self.keep_timeline:
                self.stages.append(Stage(solver, turn.kind, start, now, turn.ticket, turn.verdict))
            if turn.kind == GENERATE:
                self.scheduler.dispatch()
                self._wake(now)
            self._begin(solver, now)
        self.scheduler.drain()
        return self._prediction()

    def _wake(self, now: float) -> None:
        idle, self.idle = self.idle, []
        for solver in idle:
            self._begin(solver, now)

    def _begin(self, solver: int, now: float) -> None:
        if self.scheduler.next_kind(solver) == DRAW:
            self.tickets[solver] = self.scheduler.draw(solver).ticket
            self.durations.append(self._draw_duration())
        kind = self.scheduler.next_kind(solver)
        if kind is None:
            self.idle.append(solver)
        elif kind == PROCESS:
            heapq.heappush(self.under_way, (now + self.times.synchronization, True, solver, now))
        else:
            end = now + self.durations[self.tickets[solver]]
            heapq.heappush(self.under_way, (end, False, solver, now))

    def _draw_duration(self) -> float:
        mean, variance = self.times.generation, self.times.spread * self.times.spread
        return mean * self.rng.gammavariate(1 / variance, variance) if variance > 1e-18 else mean

    def _prediction(self) -> Prediction:
        first = self.scheduler.solvers[0]
        iterations, seconds, total = first.state.iterations, max(self.ends), sum(self.ends)
        alone = sum(self.durations[:iterations]) + iterations * self.times.synchronization
        return Prediction(
            solvers=len(self.ends),
            iterations=iterations,
            discarded=first.discarded,
            discard_rate=first.discarded / first.processed,
            seconds=seconds,
            speedup=alone / seconds,
            synchronization_share=self.busy[PROCESS] / total,
            waiting_share=max(0.0, 1 - sum(self.busy.values()) / total),
            timeline=tuple(self.stages),
        )
