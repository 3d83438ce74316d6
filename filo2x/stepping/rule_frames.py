"""Following a call of a user's rule through its own lines, and those of its helper functions."""

import functools
import linecache
import re
import reprlib
from collections.abc import Callable
from types import CodeType, FrameType, FunctionType
from typing import Any

from filo2x.rules.reach import Copier, is_users
from filo2x.stepping.step import Location, RuleCall
from filo2x_reference.model.rules import RuleSet
from filo2x_reference.shaking import rule_calls
from filo2x_reference.shaking.view import View
from filo2x_reference.support.control import Control

Sources = dict[str, tuple[str, ...]]
"""The lines of each file or cell."""

_CALLER = rule_calls._call.__code__
# Most of these have a frame of their own before Python 3.12, and none from then on.
_COMPREHENSIONS = ("<listcomp>", "<setcomp>", "<dictcomp>", "<genexpr>")
_ADDRESS = re.compile(r" at 0x[0-9a-fA-F]+")


def sources_of(rules: RuleSet) -> Sources:
    """They are read once, because the user may edit a file while a stepper still shows it."""
    copier = Copier()
    for rule in rules.given().values():
        copier.copy(rule)
    return {
        function.__code__.co_filename: _lines(function.__code__.co_filename, function.__globals__)
        for function in copier.reached
        if isinstance(function, FunctionType) and is_users(function)
    }


def _lines(path: str, names: dict[str, Any]) -> tuple[str, ...]:
    linecache.checkcache(path)
    return tuple(linecache.getlines(path, names))


def _code_of(rule: Any) -> CodeType | None:
    """Of a function, a ``functools.partial`` or an object that can be called."""
    while isinstance(rule, functools.partial):
        rule = rule.func
    return getattr(rule, "__code__", None) or getattr(type(rule).__call__, "__code__", None)


class _Brief(reprlib.Repr):
    """A short text for any value, which is the same in every run."""

    def __init__(self) -> None:
        super().__init__()
        self.maxlist = self.maxtuple = self.maxset = self.maxdict = 30
        self.maxlevel, self.maxstring, self.maxother = 3, 80, 200

    def repr_instance(self, value: Any, level: int) -> str:
        return _ADDRESS.sub("", super().repr_instance(value, level))


_brief = _Brief().repr


class RuleFrames:
    """``pause`` hears of each line that is about to run, and of each return."""

    def __init__(self, sources: Sources, control: Control, pause: Callable[[], None]) -> None:
        self._sources, self._control, self._pause = sources, control, pause
        self._frames: list[FrameType] = []
        self._role = ""
        self._view: View | None = None
        self._is_first = False
        self._returned: str | None = None

    def on_call(self, frame: FrameType) -> Any:
        """The function that traces this frame's lines, if they are the user's."""
        code, caller = frame.f_code, frame.f_back
        if self._frames:
            if code.co_filename not in self._sources or code.co_name in _COMPREHENSIONS:
                return None
        elif caller is not None and caller.f_code is _CALLER:
            if code is not _code_of(caller.f_locals["rule"]):  # such as what words its error
                return None
            self._role, first = caller.f_locals["role"], caller.f_locals["arguments"][0]
            self._view, self._is_first = first if isinstance(first, View) else None, True
            if code.co_filename not in self._sources:  # as behind functools.partial
                self._sources[code.co_filename] = _lines(code.co_filename, frame.f_globals)
        else:
            return None
        self._frames.append(frame)
        return self._line_tracer()

    def _line_tracer(self) -> Any:
        previous, is_raising = 0, False

        def on_line(frame: FrameType, kind: str, value: object) -> Any:
            nonlocal previous, is_raising
            self._control.raise_if_stopped()  # a loop within one line takes no steps
            if kind == "line" and frame.f_lineno != previous:
                previous, self._returned = frame.f_lineno, None
                self._pause()
                self._is_first = False
            elif kind == "return":
                if not is_raising:
                    self._returned = _brief(value)
                    self._pause()
                self._frames.pop()
            is_raising = kind == "exception"
            return on_line

        return on_line

    def call(self) -> RuleCall:
        names = self._frames[-1].f_locals
        return RuleCall(
            role=self._role,
            stack=tuple(self._location(frame) for frame in self._frames),
            variables={n: _brief(v) for n, v in names.items() if not isinstance(v, View)},
            returned=self._returned,
            is_first=self._is_first,
        )

    def removed(self) -> tuple[int, ...] | None:
        """Whom the ruin has chosen so far. ``tolerance`` has no view to ask."""
        return None if self._view is None else tuple(self._view._removed)

    def _location(self, frame: FrameType) -> Location:
        path = frame.f_code.co_filename
        return Location(path, frame.f_lineno, frame.f_code.co_name, self._sources[path])
