"""``check``, which ends every exercise's cell."""

from collections.abc import Callable

from filo2x.course import (
    extended_exercises,
    parallel_exercises,
    rule_exercises,
    search_exercises,
    window_exercises,
)
from filo2x.course.judges import NotAttemptedError
from filo2x.errors import InputError

JUDGES = (
    search_exercises.JUDGES
    | parallel_exercises.JUDGES
    | extended_exercises.JUDGES
    | rule_exercises.JUDGES
    | window_exercises.JUDGES
)

announce: Callable[[str], None] = print
"""Shows a verdict. A lesson's page puts its own function here, to keep it apart from the prints."""


def check(exercise: str, answer: object) -> None:
    """Print whether an answer is right, with a hint if it is not.

    No answer raises, so an unsolved exercise never stops a notebook.
    """
    announce(verdict(exercise, answer))


def verdict(exercise: str, answer: object) -> str:
    """What ``check`` prints. It starts with ○, ✓ or ✗."""
    if exercise not in JUDGES:
        first, *_, last = JUDGES
        raise InputError(f"there is no exercise {exercise!r}: they go from {first!r} to {last!r}")
    try:
        if answer is None or answer is ...:
            raise NotAttemptedError
        fault = JUDGES[exercise](answer)
    except NotAttemptedError:
        return f"○ Exercise {exercise} is waiting for your answer."
    return f"✗ Exercise {exercise}: {fault}" if fault else f"✓ Exercise {exercise} is right."
