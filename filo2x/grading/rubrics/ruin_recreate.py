"""The ruin walk against the reference's, and cheapest insertion against the shared tests' twin."""

import itertools
from collections.abc import Iterator

from filo2x.grading.rubric import Assignment, Line, WrongAnswerError, require, shown
from filo2x.grading.rubrics.scenes import Scene, as_customers, require_routes, scenes
from filo2x.grading.submission import Submission
from filo2x.verification import twins
from filo2x.verification.cases import make_problem
from filo2x_reference.model.actions import removal
from filo2x_reference.model.solution import Solution
from filo2x_reference.shaking.ruin import random_walk
from filo2x_reference.support.randomness import Random

_SCENES = scenes((2, 3, 4, 6, 8, 10, 13))
_ROOMY = scenes((2, 3, 5, 8, 12), side=1000, demands=(2, 2), capacity=9)


def _walks(work: Submission, scene: Scene) -> Iterator[tuple[str, int, int, Solution, list[int]]]:
    for seed, count in itertools.product(scene.customers, (1, 2, 5, 99)):
        solution = scene.solution()
        call, got = work.call("ruin", solution, seed, count, Random(seed, count))
        call = call.replace("random", f"Random({seed}, {count})")
        yield call, seed, count, solution, as_customers(call, got)


def _check_removed(work: Submission, scene: Scene) -> None:
    for call, seed, count, solution, removed in _walks(work, scene):
        most = min(count, len(scene.customers))
        if removed[:1] != [seed] or len(set(removed)) != len(removed) or len(removed) > most:
            expected = f"at most {most} different customers, starting with {seed}"
            raise WrongAnswerError(call, expected, shown(removed))
        alone = any(route == [seed] for route in scene.routes)
        if len(removed) < 2 <= most and alone and len(scene.routes) > 1:
            raise WrongAnswerError(call, "a walk that goes on to another route", shown(removed))
        require(f"the solution's do_list after {call}", [*map(removal, removed)], solution.do_list)


def _check_steps(work: Submission, scene: Scene) -> None:
    _check_removed(work, scene)
    for call, seed, count, solution, removed in _walks(work, scene):
        sound = scene.solution()
        expected = random_walk(sound, seed, count, Random(seed, count))
        maps = {"Before": scene.routes, "Expected": sound.routes(), "Yours": solution.routes()}
        require(call, expected, removed, **maps)


def _check_position(work: Submission, scene: Scene) -> None:
    problem = scene.problem
    for customer in scene.customers:
        solution = scene.solution()
        solution.remove(customer)
        routes, options = solution.routes(), []
        for route in routes:
            for at, (left, right) in enumerate(itertools.pairwise([0, *route, 0])):
                if twins.fits(problem, longer := [[*route[:at], customer, *route[at:]]]):
                    extra = twins.length(problem, longer) - twins.length(problem, [route])
                    options.append((extra, left, right))
        call, got = work.call("best_position", solution, customer)
        got = tuple(got) if isinstance(got, list) else got
        require(
            f"{call}, once {customer} is removed", min(options, default=None), got, Ruined=routes
        )


def _check_recreate(work: Submission, scene: Scene) -> None:
    for first in scene.customers:
        solution, removed = scene.solution(), [*scene.customers][first - 1 :: 3][::-1]
        for customer in removed:
            solution.remove(customer)
        expected = ruined = solution.routes()
        for customer in removed:
            expected = twins.cheapest_insertion(scene.problem, expected, customer)
        call, _ = work.call("recreate", solution, list(removed))
        call = f"the routes after removing {removed}, and {call}"
        require_routes(call, scene.problem, expected, solution.routes(), Before=ruined)


def _own_routes(seed: int) -> Iterator[Scene]:
    # Rounded, a route of its own is cheaper in the first, and costs the same in the second.
    yield Scene(make_problem([(0, 0), (-0.4, 0), (1.4, 0)], [1, 1], 3), [[1, 2]])
    yield Scene(make_problem([(0, 0), (-5, 0), (5, 0)], [1, 1], 3), [[1, 2]])
    yield from scenes((3, 5, 7), demands=(4, 4), capacity=9)(seed)


ASSIGNMENT = Assignment(
    "ruin-recreate",
    "shake a solution with a random walk and cheapest insertion",
    3,
    [
        Line(15, "Ruin removes what it returns, from the seed on", _check_removed, _SCENES),
        Line(30, "The walk follows the coins", _check_steps, _SCENES),
        Line(20, "The cheapest position", _check_position, _ROOMY),
        Line(
            10,
            "Only routes with room, even if just enough",
            _check_position,
            scenes((3, 5, 8, 11, 14), capacity=5),
        ),
        Line(15, "Recreate inserts in the order given", _check_recreate, _ROOMY),
        Line(10, "A new route only if it is needed or cheaper", _check_recreate, _own_routes),
    ],
    answers=(
        "filo2x_reference.shaking.ruin.",
        "filo2x_reference.shaking.recreate.",
        "filo2x.conformance.",
        "filo2x.verification.twins.",
    ),
)
