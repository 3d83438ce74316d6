"""The ruin walk and its random stream in numba, against the reference bit for bit."""

import functools
import itertools
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np

from filo2x.grading.rubric import Assignment, Case, Line, WrongAnswerError, require
from filo2x.grading.rubrics.scenes import Scene, as_customers, scenes
from filo2x.grading.submission import Submission
from filo2x.verification import twins
from filo2x.verification.cases import make_problem
from filo2x_reference.shaking.ruin import random_walk
from filo2x_reference.support.randomness import Random, mix


@dataclass(frozen=True)
class Word(Case):
    value: int


def _words(seed: int) -> Iterator[Word]:
    rng = Random(seed)
    return map(Word, [1, 2**31, 2**63, 2**64 - 1, *(rng.bits() for _ in range(50))])


def _compiled(work: Submission, name: str, call: str, *arguments: object) -> Any:
    got = work.run(call, work[name], *arguments)
    if not getattr(work[name], "nopython_signatures", None):
        raise WrongAnswerError(name, "a function under @numba.njit", "one that is interpreted")
    return got


def _check_mix(work: Submission, word: Word) -> None:
    call = f"mix(np.uint64({word.value}))"
    require(call, mix(word.value), _compiled(work, "mix", call, np.uint64(word.value)))


def _check_below(work: Submission, word: Word) -> None:
    rng, state = Random(0), np.array([word.value], np.uint64)
    rng.state = word.value
    for bound in (2, 7, 1000, 2**31 - 1):
        call = f"below(state, {bound}), where state[0] = {rng.state}"
        require(call, rng.below(bound), _compiled(work, "below", call, state, bound))
        require(f"state[0] after {call}", rng.state, int(state[0]))


def _check_cost(work: Submission, scene: Scene) -> None:
    x, y = (np.array(axis, np.float64) for axis in (scene.problem.x, scene.problem.y))
    for i, j in itertools.combinations(range(scene.problem.size), 2):
        call = f"cost(x, y, {i}, {j})"
        require(call, twins.cost(scene.problem, i, j), _compiled(work, "cost", call, x, y, i, j))


def _distances(seed: int) -> Iterator[Scene]:
    yield Scene(make_problem([(0, 0), (2.5, 0), (0, 3.5), (4.5, 0)], [1, 1, 1], 1))
    yield from scenes((6,), solved=False)(seed)
    yield from scenes((6,), side=10**12, solved=False)(seed)


def _check_walk(work: Submission, scene: Scene, draws: bool) -> None:
    for seed, count in itertools.product(scene.customers, (1, 3, 99)):
        solution, rng = scene.solution(), Random(seed, count)
        route_of = np.full(scene.problem.size, -1)
        for number, route in enumerate(scene.routes):
            route_of[route] = number
        tables = (solution.before, solution.after, route_of, solution.search.neighbors)
        arrays, state = [np.array(t, np.int64) for t in tables], np.array([rng.state], np.uint64)
        call = f"walk(before, after, route_of, neighbors, {seed}, {count}, [{rng.state}])"
        got = as_customers(call, _compiled(work, "walk", call, *arrays, seed, count, state))
        expected = random_walk(solution, seed, count, rng)
        require(call, expected, got, Before=scene.routes, Expected=solution.routes())
        if draws:
            require(f"state[0] after {call}", rng.state, int(state[0]))


_SCENES = scenes((1, 2, 3, 5, 8, 12, 16))
ASSIGNMENT = Assignment(
    "numba-port",
    "port the ruin walk to numba until it is identical",
    4,
    [
        Line(15, "cost", _check_cost, _distances),
        Line(15, "mix", _check_mix, _words),
        Line(20, "below", _check_below, _words),
        Line(
            35,
            "walk removes the same customers",
            functools.partial(_check_walk, draws=False),
            _SCENES,
        ),
        Line(
            15,
            "And leaves the stream in the same state",
            functools.partial(_check_walk, draws=True),
            _SCENES,
        ),
    ],
    answers=(
        "filo2x_reference.shaking.ruin.",
        "filo2x_reference.support.randomness.",
        "filo2x_reference.model.costs.",
        "filo2x.core.",
    ),
    seconds=90,
)
