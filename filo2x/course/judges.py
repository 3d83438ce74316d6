"""The kinds of exercise. A judge takes an answer, and says what is wrong with it, or None."""

import contextlib
import copy
import functools
import math
import numbers
import random
import sys
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from filo2x.course import mistakes

Judge = Callable[[Any], str | None]
Trial = tuple[tuple[Any, ...], Any]
Twin = Callable[[random.Random], Trial]
"""Draws arguments, and works out their result in another way than the notebook's answer."""

RANDOM_CASES = 200


class NotAttemptedError(Exception):
    """The answer is still the starter."""


@dataclass(frozen=True)
class Case:
    arguments: tuple[Any, ...]
    expected: Any
    hint: str
    """Speaks to the mistake that this case is the first to expose."""


def by_cases(*cases: Case, twin: Twin, any_order: bool = False) -> Judge:
    """The answer is a function, which must pass these cases and then the twin's random ones.

    With ``any_order``, it returns items whose order is free.
    """

    def judge(function: Any) -> str | None:
        if not callable(function):
            return "Pass the function itself, with no brackets after its name."
        if mistakes.is_unwritten(function):
            raise NotAttemptedError
        with contextlib.redirect_stdout(prints := mistakes.Prints(sys.stdout)):
            fault = first_fault(function, cases, prints)
            prints.end_line()
            prints.is_full = True  # a print in the answer would now run hundreds of times
            return fault or first_fault(function, _random_cases(twin), prints)

    def first_fault(function: Any, cases: Sequence[Case], prints: mistakes.Prints) -> str | None:
        faults = (_fault(function, case, any_order, prints) for case in cases)
        return next(filter(None, faults), None)

    return judge


@functools.cache
def _random_cases(twin: Twin) -> list[Case]:
    """The same on every run, and the shortest first, so that a failure is easy to follow."""
    rng = random.Random(0)
    hint = "the simple cases pass, but this random one does not. Work it through by hand."
    cases = [Case(*twin(rng), hint) for _ in range(RANDOM_CASES)]
    return sorted(cases, key=lambda case: len(repr(case.arguments)))


def _fault(function: Any, case: Case, any_order: bool, prints: mistakes.Prints) -> str | None:
    name = getattr(function, "__name__", "your function")
    call = f"{name}({', '.join(map(repr, case.arguments))})"
    arguments, writes = copy.deepcopy(case.arguments), prints.writes
    try:
        got = function(*arguments)
    except (Exception, SystemExit) as error:
        hint = mistakes.hint_for(error) or case.hint
        return f"{call} raised {mistakes.raised(function, error)}\nHint: {hint}"
    if not _same(arguments, case.arguments):
        return f"{call} changed its arguments.\nHint: build a new value, and return that."
    if _same(got, case.expected, any_order):
        return None
    hint = mistakes.nothing_returned(prints.writes > writes) if got is None else case.hint
    return f"{call}\ngave {got!r:.200}, but should give {case.expected!r}.\nHint: {hint}"


def _same(got: Any, expected: Any, any_order: bool = False) -> bool:
    """Lists, tuples and arrays count alike, and so do floats that agree to six digits."""
    if isinstance(expected, float):
        return isinstance(got, numbers.Real) and math.isclose(got, expected, rel_tol=1e-6)
    try:
        if not isinstance(expected, list | tuple):
            return bool(got == expected)
        if any_order:
            got, expected = sorted(map(list, got)), sorted(map(list, expected))
        return len(got) == len(expected) and all(map(_same, got, expected))
    except (TypeError, ValueError):
        return False


def by_choice(right: str, hints: Mapping[str, str]) -> Judge:
    """The answer is a string of letters. Each letter has a hint, for a reader who misjudged it."""

    def judge(answer: Any) -> str | None:
        if isinstance(answer, str) and not answer:
            raise NotAttemptedError
        chosen = {c for c in answer.lower() if c not in ", "} if isinstance(answer, str) else {""}
        if not chosen <= set(hints):
            return f'Answer with a string of letters from {", ".join(hints)}, such as "ab".'
        if misjudged := chosen ^ set(right):
            return f"Look at ({min(misjudged)}) again.\nHint: {hints[min(misjudged)]}"
        return None

    return judge


def as_lists(answer: Any) -> list[list[int]] | None:
    """The answer as lists of whole numbers, or None if it has another form."""
    if isinstance(answer, list) and not answer:
        raise NotAttemptedError
    try:
        return [[item.__index__() for item in inner] for inner in answer]
    except (TypeError, AttributeError):
        return None
