"""The selective vertex cache against a list of all touches, and the undo-list against a copy."""

import functools
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Any, Self

from filo2x.grading.rubric import Assignment, Case, Line, WrongAnswerError, require, shown
from filo2x.grading.rubrics.scenes import Scene, require_routes, scenes
from filo2x.grading.submission import Submission
from filo2x.verification import twins
from filo2x_reference.backend.engine import ReferenceEngine
from filo2x_reference.model.actions import Action, insertion, removal
from filo2x_reference.model.parameters import Parameters
from filo2x_reference.model.solution import Solution
from filo2x_reference.support.randomness import Random


@dataclass(frozen=True)
class Touches(Case):
    capacity: int
    calls: tuple[tuple[int, ...], ...]
    """The vertices of each ``touch``. None at all stands for ``clear``."""

    def describe(self) -> str:
        calls = (f"cache.touch({list(call)})" if call else "cache.clear()" for call in self.calls)
        return "\n".join([f"cache = Cache({self.capacity})", *calls])

    def smaller(self) -> Iterator[Self]:
        for at, call in enumerate(self.calls):
            shorter = [[call[:n] + call[n + 1 :]] for n in range(len(call)) if len(call) > 1]
            for instead in [[], *shorter]:
                yield replace(self, calls=(*self.calls[:at], *instead, *self.calls[at + 1 :]))


def _touches(
    capacity: int, *, repeats: bool, clears: bool = False
) -> Callable[[int], Iterator[Touches]]:
    def from_seed(seed: int) -> Iterator[Touches]:
        rng = Random(seed, capacity)
        for _ in range(12):
            vertices = [rng.below(8) for _ in range(18)] if repeats else rng.shuffled([*range(9)])
            calls = [tuple(vertices[at : at + 3]) for at in range(0, len(vertices), 3)]
            yield Touches(capacity, (*calls[:-1], *[()] * clears, calls[-1]))

    return from_seed


def _check_cache(work: Submission, case: Touches) -> None:
    touched: list[int] = []
    _, cache = work.call("Cache", case.capacity)
    for call in case.calls:
        touched = [*touched, *call] if call else []
        work.run("the last call", *((cache.touch, list(call)) if call else (cache.clear,)))
    newest_first = [vertex for vertex in dict.fromkeys(reversed(touched)) if vertex != 0]
    got = work.run("cache.customers()", cache.customers)
    require("cache.customers()", newest_first[: case.capacity][::-1], got)


def _do(work: Submission, undo: Any, solution: Solution, actions: Sequence[Action]) -> None:
    for action in actions:
        work.run(f"note(solution, <{action}>)", undo.note, solution, action)
        solution.apply(action)


def _take_back(work: Submission, undo: Any, scene: Scene, solution: Solution, story: str) -> None:
    """The list must lead back to the solution's last commit."""
    call, edited = f"take_back() after {story}", solution.routes()
    actions = work.run(call, undo.take_back)
    solution.undo()
    try:
        got = twins.applied(edited, actions)
    except (StopIteration, TypeError, ValueError):
        raise WrongAnswerError(
            call, "actions that can be applied in turn", shown(actions)
        ) from None
    require_routes(f"the routes from {call}", scene.problem, solution.routes(), got, Edited=edited)


def _story(actions: Sequence[Action]) -> str:
    return ", ".join(map(str, actions[:8])) + (" and more" if len(actions) > 8 else "")


def _check_one(work: Submission, scene: Scene, inserting: bool) -> None:
    for route in scene.routes:
        for left, customer, right in zip([0, *route], route, [*route[1:], 0], strict=False):
            solution, action = scene.solution(), removal(customer)
            if inserting:
                solution.apply(action)
                solution.commit()
                action = insertion(customer, left, right)
            _, undo = work.call("UndoList")
            _do(work, undo, solution, [action])
            _take_back(work, undo, scene, solution, str(action))


def _check_iterations(work: Submission, scene: Scene, plan: str) -> None:
    """``plan`` says, for each of some real iterations, whether it is kept (k) or undone (u)."""
    engine = ReferenceEngine(scene.problem, Parameters(omega_base=3))
    solution, (_, undo), story = scene.solution(), work.call("UndoList"), ""
    for ticket, fate in enumerate(plan):
        actions = engine.solver(solution.routes()).steps(ticket)
        _do(work, undo, solution, actions)
        story += _story(actions)
        if fate == "k":
            work.run("commit()", undo.commit)
            solution.commit()
        else:
            _take_back(work, undo, scene, solution, story)
        story += "; commit(); " if fate == "k" else "; take_back(); "
        if len(plan) > 1:
            call = f"take_back() after {story[:-2]}"
            require(call, [], list(work.run(call, undo.take_back)))


_SCENES = scenes((2, 4, 7, 10))
ASSIGNMENT = Assignment(
    "cache-and-undo",
    "keep the search local with a cache, and go back without a copy",
    2,
    [
        Line(
            10,
            "The cache lists customers oldest first, and never the depot",
            _check_cache,
            _touches(20, repeats=False),
        ),
        Line(10, "A full cache drops the oldest", _check_cache, _touches(4, repeats=False)),
        Line(
            15,
            "A second touch makes a customer the newest",
            _check_cache,
            _touches(5, repeats=True),
        ),
        Line(5, "Clearing the cache", _check_cache, _touches(20, repeats=False, clears=True)),
        Line(20, "Undoing a removal", functools.partial(_check_one, inserting=False), _SCENES),
        Line(10, "Undoing an insertion", functools.partial(_check_one, inserting=True), _SCENES),
        Line(
            20, "Undoing a whole iteration", functools.partial(_check_iterations, plan="u"), _SCENES
        ),
        Line(
            10,
            "Starting afresh after commit and take_back",
            functools.partial(_check_iterations, plan="uku"),
            _SCENES,
        ),
    ],
    answers=("filo2x_reference.model.cache.", "filo2x_reference.model.solution.Solution._perform"),
)
