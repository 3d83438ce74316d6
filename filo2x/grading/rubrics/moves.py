"""Three moves' deltas and feasibility, against recomputed costs and loads."""

import functools
import itertools
from collections.abc import Iterator

from filo2x.grading.rubric import Assignment, Line, WrongAnswerError, require
from filo2x.grading.rubrics.scenes import Scene, scenes
from filo2x.grading.submission import Submission
from filo2x.verification import twins
from filo2x_reference.model.problem import Routes

_OPERATORS = {"relocate": "exchange 1,0", "swap": "exchange 1,1", "tails": "tails"}
_MOST_LOOKUPS = 8
_SCENES = scenes((3, 4, 5, 6, 7, 8, 9, 10, 12, 14))


def _moves(name: str, scene: Scene) -> Iterator[tuple[int, int, Routes]]:
    for i, j in itertools.permutations(scene.customers, 2):
        if (after := twins.moved(_OPERATORS[name], scene.routes, i, j)) is not None:
            yield i, j, after


def _check_delta(name: str, work: Submission, scene: Scene, counting: bool = False) -> None:
    (solution, costs), before = scene.counted(), twins.length(scene.problem, scene.routes)
    for i, j, after in _moves(name, scene):
        costs.lookups = 0
        call, got = work.call(f"{name}_delta", solution, i, j)
        expected = twins.length(scene.problem, after) - before
        require(call, expected, got, Before=scene.routes, After=after)
        require(f"the routes after {call}", scene.routes, solution.routes())
        if counting and costs.lookups > _MOST_LOOKUPS:
            raise WrongAnswerError(call, f"at most {_MOST_LOOKUPS} look-ups", str(costs.lookups))


def _check_fits(name: str, work: Submission, scene: Scene) -> None:
    solution = scene.solution()
    for i, j, after in _moves(name, scene):
        call, got = work.call(f"{name}_fits", solution, i, j)
        require(call, twins.fits(scene.problem, after), got, Before=scene.routes, After=after)


def _check_lookups(work: Submission, scene: Scene) -> None:
    for name in _OPERATORS:
        _check_delta(name, work, scene, counting=True)


ASSIGNMENT = Assignment(
    "moves",
    "work out a move's delta and feasibility without making it",
    2,
    [
        *(
            Line(marks, f"{name}_{part}", functools.partial(check, name), _SCENES)
            for name in _OPERATORS
            for marks, part, check in ((18, "delta", _check_delta), (10, "fits", _check_fits))
        ),
        Line(16, "Every delta in at most 8 look-ups", _check_lookups, scenes((12,), capacity=20)),
    ],
    answers=(
        "filo2x_reference.local_search.operators.",
        "filo2x_reference.local_search.moves.",
        "filo2x.conformance.",
        "filo2x.verification.twins.",
    ),
)
