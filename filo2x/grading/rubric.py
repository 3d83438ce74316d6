"""What an assignment is to the grader: lines of a rubric, each a check over many small cases."""

import reprlib
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from typing import Any, Generic, Self, TypeVar

from filo2x_reference.model.problem import Problem, Routes

_SHORT = reprlib.Repr()
_SHORT.maxlist = _SHORT.maxtuple = 40
_SHORT.maxstring = _SHORT.maxother = 200


def shown(value: object) -> str:
    """A student's value, at a length that fits a report."""
    return _SHORT.repr(value)[:600]


class WrongAnswerError(Exception):
    """``maps`` names routes that are worth drawing side by side."""

    def __init__(self, call: str, expected: str, got: str, **maps: Routes) -> None:
        super().__init__(f"{call}: expected {expected}, got {got}")
        self.call, self.expected, self.got, self.maps = call, expected, got, maps


def require(call: str, expected: object, got: object, **maps: Routes) -> None:
    try:
        same = bool(expected == got)
    except (TypeError, ValueError):  # as an array of several values does
        same = False
    if not same:
        raise WrongAnswerError(call, shown(expected), shown(got), **maps)


@dataclass(frozen=True)
class Case:
    """One input to a check."""

    def describe(self) -> str:
        return ""

    def smaller(self) -> Iterable[Self]:
        """Cases one step simpler, to try once this one has failed."""
        return ()

    def map(self) -> Problem | None:
        return None


C = TypeVar("C", bound=Case)


@dataclass(frozen=True)
class Line(Generic[C]):
    """A line of the rubric. Its marks are given if the check passes on every case."""

    marks: int
    title: str
    check: Callable[[Any, C], None]
    """Takes the ``Submission`` and a case, and raises ``WrongAnswerError``."""
    cases: Callable[[int], Iterable[C]]
    """From the seed."""


@dataclass(frozen=True)
class Assignment:
    name: str
    summary: str
    hours: float
    lines: Sequence[Line[Any]]
    answers: Sequence[str]
    """Prefixes of the package's functions that do the student's work. Calling one is flagged."""
    seconds: float = 20
    """The default limit for each line."""
    needs_core: bool = False

    @property
    def marks(self) -> int:
        return sum(line.marks for line in self.lines)
