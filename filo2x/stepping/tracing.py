"""One run of the reference under a trace function, with a step at each marked line and event."""

import copy
import sys
from collections.abc import Callable
from dataclasses import replace
from types import FrameType
from typing import Any

from filo2x.stepping.entry import Entry
from filo2x.stepping.line_map import Marks, marks_by_module
from filo2x.stepping.rule_frames import RuleFrames, Sources
from filo2x.stepping.snapshot import Call, Camera
from filo2x.stepping.step import LAST_LINES, LOOP_HEADS, Location, Step
from filo2x_reference.model.search import Search
from filo2x_reference.model.trace import Event, Ruined
from filo2x_reference.support.control import Control


class Abandoned(BaseException):
    """Unwinds the run. No ``except Exception`` in a user's part can swallow it."""


class Tracing:
    """Hands each step from index ``first`` on to ``deliver``, which ends the run by raising.

    ``sources`` are those of the user's rules, if the run has any.
    """

    def __init__(
        self,
        search: Search,
        entry: Entry,
        sources: Sources | None,
        deliver: Callable[[Step], None],
        first: int = 0,
    ) -> None:
        self.control = Control()
        self._search = copy.copy(search)
        self._search.trace = self._on_event
        self._search.control = self.control
        self._entry, self._deliver, self._first = entry, deliver, first
        self._latest_line: Step | None = None
        self._marks = marks_by_module()
        self._camera = Camera(search)
        self._calls: list[Call] = []
        self._rules = None if sources is None else RuleFrames(sources, self.control, self._on_rule)

    def run(self) -> None:
        earlier = sys.gettrace()
        sys.settrace(self._on_call)
        try:
            self._entry(self._search)
            self._end_local_search()
        finally:
            sys.settrace(earlier)
        raise RuntimeError("the run ended early: another tool has replaced its trace function")

    def _end_local_search(self) -> None:
        """It alone has no return to stop at. Its last line found nothing, so nothing differs."""
        step = self._latest_line
        if step is not None and step.stack == (("local_search", 5),):
            end = (("local_search", LAST_LINES["local_search"]),)
            index = self._camera.count
            self._deliver(replace(step, index=index, stack=end, edges_added=(), edges_removed=()))

    def _skips(self) -> bool:
        is_early = self._camera.count < self._first
        if is_early:
            self._camera.count += 1
        return is_early

    def _on_rule(self) -> None:
        if self._rules is None or self._skips():
            return
        call, chosen = self._rules.call(), self._rules.removed()
        step = self._camera.take(self._calls, call.stack[-1], None)
        self._deliver(replace(step, rule=call, removed=step.removed if chosen is None else chosen))

    def _pause(self, frame: FrameType, event: Event | None) -> None:
        if self._skips():
            return
        source = Location(frame.f_code.co_filename, frame.f_lineno, frame.f_code.co_qualname)
        step = self._camera.take(self._calls, source, event)
        if event is None:
            self._latest_line = step
        self._deliver(step)

    def _on_call(self, frame: FrameType, kind: str, argument: object) -> Any:
        """Called for every function of the run, so it has to turn most of them down quickly."""
        marks = self._marks.get(frame.f_globals.get("__name__", ""))
        if marks is None:
            return self._rules and self._rules.on_call(frame)
        if not marks.covers(frame.f_code):
            return None
        if not self._calls or self._calls[-1].algorithm != marks.algorithm:
            self._calls.append(Call(marks.algorithm))
        self._calls[-1].frames.append(frame)
        return self._line_tracer(marks, self._calls[-1])

    def _line_tracer(self, marks: Marks, call: Call) -> Any:
        previous = 0

        def on_line(frame: FrameType, kind: str, argument: object) -> Any:
            nonlocal previous
            if kind == "return":
                call.frames.pop()
                if not call.frames:
                    self._calls.pop()
            # From Python 3.12, a comprehension reports its line again for every item.
            elif kind == "line" and frame.f_lineno != previous:
                previous = frame.f_lineno
                if previous in marks.lines:
                    call.line = marks.lines[previous]
                    if (call.algorithm, call.line) in LOOP_HEADS:
                        call.iteration = 0 if call.iteration is None else call.iteration + 1
                        call.removed = ()
                    self._pause(frame, None)
            return on_line

        return on_line

    def _on_event(self, event: Event) -> None:
        if isinstance(event, Ruined):
            self._calls[-1].removed = event.removed
        self._pause(sys._getframe(1), event)
