"""SWAP*, an operator that FILO2 lacks, against trying every pair of positions."""

import itertools
from collections.abc import Iterator

from filo2x.grading.rubric import Assignment, Line, WrongAnswerError, require, shown
from filo2x.grading.rubrics.scenes import Scene, as_routes, scenes
from filo2x.grading.submission import Submission
from filo2x.verification import twins
from filo2x_reference.model.problem import Routes
from filo2x_reference.model.solution import Solution

_SCENES = scenes((2, 3, 4, 5, 6, 8, 10, 12))


def _pairs(scene: Scene) -> Iterator[tuple[int, int, Routes, Routes]]:
    """i, j, their two routes, and the best that those can become."""
    for one, two in itertools.permutations(scene.routes, 2):
        for i, j in itertools.product(one, two):
            best = []
            for route, out, new in ((one, i, j), (two, j, i)):
                rest = [customer for customer in route if customer != out]
                options = [[*rest[:at], new, *rest[at:]] for at in range(len(rest) + 1)]
                best.append(min(options, key=lambda r: twins.length(scene.problem, [r])))
            yield i, j, [one, two], best


def _answer(
    work: Submission, scene: Scene, solution: Solution, i: int, j: int
) -> tuple[str, Routes]:
    call, got = work.call("swap_star", solution, i, j)
    require(f"the solution's routes after {call}", scene.routes, solution.routes())
    return call, as_routes(call, got, scene.problem)


def _check_members(work: Submission, scene: Scene) -> None:
    solution = scene.solution()
    for i, j, before, best in _pairs(scene):
        if twins.fits(scene.problem, best):
            call, got = _answer(work, scene, solution, i, j)
            orders = (
                sorted([c for c in route if c not in (i, j)] for route in r) for r in (best, got)
            )
            if sorted(map(sorted, got)) != sorted(map(sorted, best)) or next(orders) != next(
                orders
            ):
                expected = f"{i} and {j} in each other's routes, and the others in their order"
                raise WrongAnswerError(call, expected, shown(got), Before=before, Yours=got)


def _check_refusals(work: Submission, scene: Scene) -> None:
    solution = scene.solution()
    for route in scene.routes:
        for i, j in itertools.permutations([*route, 0], 2):
            if i != 0:
                call, got = work.call("swap_star", solution, i, j)
                require(call, None, got)
    for i, j, before, best in _pairs(scene):
        call, got = work.call("swap_star", solution, i, j)
        if (got is not None) != twins.fits(scene.problem, best):
            expected = (
                "None, since a route overflows" if got is not None else "two routes: they fit"
            )
            raise WrongAnswerError(call, expected, shown(got), Before=before, After=best)


def _check_cost(work: Submission, scene: Scene, counting: bool = False) -> None:
    _check_members(work, scene)
    solution, costs = scene.counted()
    for i, j, before, best in _pairs(scene):
        if twins.fits(scene.problem, best):
            costs.lookups, most = 0, 4 * sum(map(len, before))
            call, got = _answer(work, scene, solution, i, j)
            if twins.length(scene.problem, got) != twins.length(scene.problem, best):
                both = (f"{r}, of cost {twins.length(scene.problem, r)}" for r in (best, got))
                raise WrongAnswerError(call, *both, Before=before, Expected=best, Yours=got)
            if counting and costs.lookups > most:
                raise WrongAnswerError(call, f"at most {most} look-ups", str(costs.lookups))


ASSIGNMENT = Assignment(
    "swap-star",
    "add an operator that FILO2 lacks",
    3,
    [
        Line(20, "The two customers trade routes", _check_members, _SCENES),
        Line(20, "None just when there is no feasible move", _check_refusals, _SCENES),
        Line(40, "Each goes where it costs least", _check_cost, _SCENES),
        Line(
            20,
            "Look-ups linear in the routes' lengths",
            lambda work, scene: _check_cost(work, scene, counting=True),
            scenes((16, 18, 20), demands=(1, 1), capacity=10),
        ),
    ],
    answers=("filo2x.conformance.", "filo2x.verification.twins.", f"{__name__}."),
)
