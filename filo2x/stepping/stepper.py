"""Move forwards and back through a run of the reference."""

import copy
import weakref
from collections import deque
from collections.abc import Callable, Iterator, Sequence
from typing import Any, Self

from filo2x.model.fitting import require_fit, with_a_search
from filo2x.model.instance import Instance, cost_scale
from filo2x.rules.rules import Rules, RulesSource
from filo2x.running.options import make_parameters
from filo2x.stepping.entry import algorithm_key, entry_for
from filo2x.stepping.pseudocode import LISTINGS
from filo2x.stepping.rule_frames import sources_of
from filo2x.stepping.rule_parts import parts_with, require_a_search_for
from filo2x.stepping.step import Step
from filo2x.stepping.traced_run import TracedRun, start_run
from filo2x_reference.assembly.parts import Parts
from filo2x_reference.labs.scheduler import check_count
from filo2x_reference.model.parameters import Parameters
from filo2x_reference.model.problem import Problem
from filo2x_reference.model.rules import ARGUMENTS, PluginError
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


def _has_returned(step: Step) -> bool:
    return step.rule is not None and step.rule.returned is not None


def _is_out(step: Step, start: Step) -> bool:
    """As in Python's debugger, the way out of a user's function stops first at its result."""
    is_under_way = start.rule is not None and not _has_returned(start)
    if is_under_way and _has_returned(step) and step.index > start.index:
        return step.depth <= start.depth
    return step.depth < start.depth


# Whether a step ends a stride that began at another.
UNITS: dict[str, Callable[[Step, Step], bool]] = {
    "step": lambda step, start: True,
    "line": lambda step, start: step.event is None,
    "over": lambda step, start: step.depth <= start.depth,
    "out": _is_out,
    "move": lambda step, start: isinstance(step.event, _MOVES),
    "iteration": lambda step, start: step.begins_iteration,
    "rule": lambda step, start: step.rule is not None and step.rule.is_first,
}


class Stepper:
    """A cursor on a sequential run of the interpreted reference.

    The run advances only as far as the cursor has been. The latest ``history`` steps are kept, and
    an older one is reached by running again from the start, which repeats every step exactly.

    The run is of one ``algorithm``. Those that improve a solution start from ``routes``, or else
    from savings. With ``rules``, given as to ``solve``, it steps through their lines too.
    """

    def __init__(
        self,
        source: Search | Problem | Instance,
        parts: Parts | Rules | None = None,
        *,
        algorithm: str | int = "filo2",
        routes: Sequence[Sequence[int]] | None = None,
        history: int | None = None,
        rules: RulesSource | None = None,
        **parameters: Any,
    ) -> None:
        if parts is not None and not isinstance(parts, Parts | Rules):
            raise TypeError(f"parts must be a Parts or Rules, not {type(parts).__name__}")
        self._search = _search_of(source, parameters)
        parts = parts_with(parts, rules)
        require_a_search_for(parts, self._search)
        self._roles = tuple(parts.rules.given())
        self._sources = sources_of(parts.rules) if self._roles else None
        unheard = copy.copy(self._search)
        unheard.trace = ignore
        self._entry = entry_for(algorithm_key(algorithm), unheard, parts, routes)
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

    @property
    def roles(self) -> tuple[str, ...]:
        """Which of the rules ``ruin``, ``order`` and ``tolerance`` are your own."""
        return self._roles

    def forward(self, by: str = "line", count: int = 1) -> Step:
        """Go on by "step", "line", "over", "out", "move", "iteration" or "rule"."""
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
        """Go on to the next line of an algorithm, or to the given line; failing that, the end.

        "ruin", "order" and "tolerance" stand for the next call of that rule of yours. ``line`` is
        then a line of its file or cell.
        """
        if isinstance(algorithm, str) and algorithm in ARGUMENTS:
            return self._run_to_rule(algorithm, line)
        algorithm = algorithm_key(algorithm)
        if line is not None and not LISTINGS[algorithm].line(line).runs:
            raise ValueError(f"line {line} of {algorithm} has no code to stop at")

        def arrived(step: Step, start: Step) -> bool:
            return step.is_pseudocode and step.algorithm == algorithm and line in (None, step.line)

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

    def _run_to_rule(self, role: str, line: int | None) -> Step:
        if role not in self._roles:
            raise ValueError(f"this stepper was given no rule {role}")

        def arrived(step: Step, start: Step) -> bool:
            if step.rule is None or step.rule.role != role or _has_returned(step):
                return False
            is_in_its_file = step.source.path == step.rule.stack[0].path
            return (
                step.rule.is_first if line is None else is_in_its_file and step.source.line == line
            )

        return self._scan(arrived, 1)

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
        except BaseException as error:  # a part has failed, or the user has interrupted
            self.close()
            if isinstance(error, PluginError) and kept and kept[-1].rule is not None:
                self._current = kept[-1]  # where the rule's variables show the cause
            raise
        return kept[min(index, kept[-1].index) - kept[0].index]

    def _advance(self) -> None:
        if not self._runs:
            self._runs.append(start_run(self._search, self._entry, self._sources))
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
    settings = make_parameters(with_a_search(source, parameters), cost_scale(source))
    require_fit(source, settings.search)
    return Search(source.problem(), settings)
