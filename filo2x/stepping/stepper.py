"""Move forwards and back through a run of the reference."""

import copy
import weakref
from collections import deque
from collections.abc import Callable, Iterator, Sequence
from typing import Any, Self

from filo2x.model.fitting import require_fit
from filo2x.model.instance import Instance, cost_scale
from filo2x.running.options import make_parameters
from filo2x.stepping.entry import algorithm_key, entry_for
from filo2x.stepping.pseudocode import LISTINGS
from filo2x.stepping.step import Step
from filo2x.stepping.traced_run import TracedRun, start_run
from filo2x.stepping.tracing import LOOP_HEADS
from filo2x_reference.assembly.parts import Parts
from filo2x_reference.labs.scheduler import check_count
from filo2x_reference.model.parameters import Parameters
from filo2x_reference.model.problem import Problem
from filo2x_reference.model.search import Search
from filo2x_reference.model.trace import (
    ChainApplied,
    MoveApplied,
    Recreated,
    RoutesJoined,
    Ruined,
    ignore,
)

_MOVES = (RoutesJoined, Ruined, Recreated, MoveApplied, ChainApplied)

# Whether a step ends a stride that began at another.
UNITS: dict[str, Callable[[Step, Step], bool]] = {
    "step": lambda step, start: True,
    "line": lambda step, start: step.event is None,
    "over": lambda step, start: step.depth <= start.depth,
    "out": lambda step, start: step.depth < start.depth,
    "move": lambda step, start: isinstance(step.event, _MOVES),
    "iteration": lambda step, start: step.event is None and step.stack[-1] in LOOP_HEADS,
}


class Stepper:
    """A cursor on a sequential run of the interpreted reference.

    The run advances only as far as the cursor has been. The latest ``history`` steps are kept, and
    an older one is reached by running again from the start, which repeats every step exactly.

    The run is of one ``algorithm``. Those that improve a solution start from ``routes``, or else
    from savings.
    """

    def __init__(
        self,
        source: Search | Problem | Instance,
        parts: Parts | None = None,
        *,
        algorithm: str | int = "filo2",
        routes: Sequence[Sequence[int]] | None = None,
        history: int | None = None,
        **parameters: Any,
    ) -> None:
        if parts is not None and not isinstance(parts, Parts):
            raise TypeError(f"parts must be a Parts, not {type(parts).__name__}")
        self._search = _search_of(source, parameters)
        unheard = copy.copy(self._search)
        unheard.trace = ignore
        self._entry = entry_for(algorithm_key(algorithm), unheard, parts or Parts(), routes)
        if history is None:  # at worst, a step's size grows with the instance's
            history = max(100, min(20_000, 5_000_000 // self._search.size))
        check_count("history", history, 1)
        self._kept: deque[Step] = deque(maxlen=history)
        self._runs: list[TracedRun] = []
        """The run under way, if any. In a list, so that the finaliser can find it."""
        self._reached = 0
        """How many steps the longest run so far has taken."""
        weakref.finalize(self, _close, self._runs)
        self._current = self._at(0)

    @property
    def current(self) -> Step:
        return self._current

    def forward(self, by: str = "line", count: int = 1) -> Step:
        """Go on by "step", "line", "over", "out", "move" or "iteration", at most to the end."""
        return self._stride(by, count, 1)

    def back(self, by: str = "line", count: int = 1) -> Step:
        """Go back by the same units, at most to the start."""
        return self._stride(by, count, -1)

    def seek(self, index: int) -> Step:
        """Go to the step with this index, or to the last if the run is shorter."""
        check_count("index", index, 0)
        self._current = self._at(index)
        return self._current

    def run_to(self, algorithm: str | int, line: int | None = None) -> Step:
        """Go on to the next line of an algorithm, or to the given line; failing that, the end."""
        algorithm = algorithm_key(algorithm)
        if line is not None and not LISTINGS[algorithm].line(line).runs:
            raise ValueError(f"line {line} of {algorithm} has no code to stop at")

        def arrived(step: Step, start: Step) -> bool:
            return step.event is None and step.algorithm == algorithm and line in (None, step.line)

        return self._scan(arrived, 1)

    def __iter__(self) -> Iterator[Step]:
        """Every step from the current one to the last. The cursor moves along."""
        yield self._current
        while not self._current.is_last:
            yield self.forward("step")

    def close(self) -> None:
        """End the paused run and its thread. Going on later starts the run again."""
        _close(self._runs)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *exception: object) -> None:
        self.close()

    def _stride(self, by: str, count: int, direction: int) -> Step:
        if by not in UNITS:
            raise ValueError(f"by must be one of {', '.join(UNITS)}, not {by!r}")
        check_count("count", count, 0)
        for _ in range(count):
            if self._current is self._scan(UNITS[by], direction):
                break
        return self._current

    def _scan(self, arrived: Callable[[Step, Step], bool], direction: int) -> Step:
        step = start = self._current
        while not (step.is_last if direction > 0 else step.index == 0):
            step = self._at(step.index + direction)
            if arrived(step, start):
                break
        self._current = step
        return step

    def _at(self, index: int) -> Step:
        kept = self._kept
        if kept and index < kept[0].index:
            self.close()
            kept.clear()
        try:
            while not kept or (kept[-1].index < index and not kept[-1].is_last):
                self._advance()
        except BaseException:  # a part has failed, or the user has interrupted
            self.close()
            raise
        return kept[min(index, kept[-1].index) - kept[0].index]

    def _advance(self) -> None:
        if not self._runs:
            self._runs.append(start_run(self._search, self._entry))
        step = self._runs[0].next_step()
        if not self._kept or step.index > self._kept[-1].index:
            self._kept.append(step)
        if step.is_last:
            self.close()
        if step.index == self._reached:  # the search's own tracer hears each event once
            self._reached += 1
            if step.event is not None:
                self._search.trace(step.event)


def _close(runs: list[TracedRun]) -> None:
    while runs:
        runs.pop().close()


def _search_of(source: Search | Problem | Instance, parameters: dict[str, Any]) -> Search:
    if isinstance(source, Search):
        if parameters:
            raise TypeError(f"a Search has its parameters already: drop {', '.join(parameters)}")
        return source
    if isinstance(source, Problem):
        return Search(source, Parameters(**parameters))
    if not isinstance(source, Instance):
        raise TypeError(
            "a stepper needs an Instance, or a Problem or Search of the interpreted reference, "
            f"not {type(source).__name__}"
        )
    settings = make_parameters(parameters, cost_scale(source))
    require_fit(source, settings.search)
    return Search(source.problem(), settings)
