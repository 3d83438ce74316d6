"""Clarke and Wright's savings, against the shared tests' twin."""

import itertools
from collections.abc import Iterator

from filo2x.grading.rubric import Assignment, Line, WrongAnswerError, require, shown
from filo2x.grading.rubrics.scenes import Scene, as_routes, require_routes, scenes
from filo2x.grading.submission import Submission
from filo2x.verification import twins
from filo2x.verification.cases import hard_cases, make_problem

_SIZES = (2, 3, 4, 6, 8, 11, 14, 18, 25)


def _saving(scene: Scene, i: int, j: int) -> int:
    return twins.length(scene.problem, [[i], [j]]) - twins.length(scene.problem, [[i, j]])


def _check_saving(work: Submission, scene: Scene) -> None:
    search = scene.search()
    for i, j in itertools.permutations(scene.customers, 2):
        call, got = work.call("saving", search, i, j)
        require(call, _saving(scene, i, j), got, Before=[[i], [j]], Joined=[[i, j]])


def _check_finished(work: Submission, scene: Scene) -> None:
    call, got = work.call("construct", scene.search())
    routes = as_routes(call, got, scene.problem)
    if not twins.is_feasible(scene.problem, routes):
        expected = "each customer once, and no route above the capacity"
        raise WrongAnswerError(call, expected, shown(routes), Yours=routes)
    for head, tail in itertools.permutations(routes, 2):
        if twins.fits(scene.problem, [head + tail]) and _saving(scene, head[-1], tail[0]) > 0:
            found = f"{shown(routes)}, where {tail} can still follow {head}"
            raise WrongAnswerError(call, "no join left that saves", found, Yours=routes)


def _check_routes(work: Submission, scene: Scene) -> None:
    search = scene.search()
    expected = twins.savings(scene.problem, search.parameters.savings_neighbors)
    call, got = work.call("construct", search)
    require_routes(call, scene.problem, expected, got)


def _never_full(seed: int, **settings: int) -> Iterator[Scene]:
    """Even demands and an odd capacity, so that these lines do not depend on exact fits."""
    for scene in scenes(_SIZES, side=1000, solved=False)(seed):
        p = scene.problem
        points, demands = list(zip(p.x, p.y, strict=True)), [2 * q for q in p.demands[1:]]
        yield Scene(make_problem(points, demands, 19), settings=settings)


def _edge_cases(seed: int) -> Iterator[Scene]:
    yield Scene(make_problem([(0, 0), (-5, 0), (5, 0)], [2, 2], 5))
    yield Scene(make_problem([(0, 0), (-0.4, 0), (1.4, 0)], [2, 2], 5))  # rounded, it saves -1
    for case in hard_cases(seed % 2**31)[:3]:
        p = case.problem
        yield Scene(make_problem(list(zip(p.x, p.y, strict=True)), [2] * (p.size - 1), 9))


ASSIGNMENT = Assignment(
    "savings",
    "build a first solution with Clarke and Wright's savings",
    2,
    [
        Line(15, "The saving of a pair", _check_saving, scenes((2, 5, 9), solved=False)),
        Line(20, "Feasible routes, with no join left", _check_finished, _never_full),
        Line(30, "Joins in the right order", _check_routes, _never_full),
        Line(
            10,
            "A vehicle may be filled exactly",
            _check_routes,
            scenes(_SIZES, capacity=5, solved=False),
        ),
        Line(10, "Ties, and savings of zero or less", _check_routes, _edge_cases),
        Line(
            15,
            "Only the nearest customers",
            _check_routes,
            lambda seed: _never_full(seed, savings_neighbors=2),
        ),
    ],
    answers=(
        "filo2x_reference.construction.savings.",
        "filo2x.verification.twins.savings",
        "filo2x.core.",
    ),
)
