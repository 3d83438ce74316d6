"""Schedules, replayed on the reference's scheduler and judged by what solver 0 sees."""

import functools
import itertools
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

from filo2x.grading.rubric import Assignment, Case, Line, WrongAnswerError, shown
from filo2x.grading.rubrics.scenes import Scene
from filo2x.grading.submission import Submission
from filo2x.verification.cases import scattered
from filo2x_reference.backend.engine import ReferenceEngine
from filo2x_reference.construction.savings import savings
from filo2x_reference.labs.scheduler import IllegalStepError, Scheduler
from filo2x_reference.model.changes import Change, Verdict
from filo2x_reference.model.parameters import Parameters
from filo2x_reference.support.randomness import Random

_SETTINGS = {"omega_base": 6, "initial_temperature": 1e6, "granular_neighbors": 12}
_STEPS = ("draw", "generate", "dispatch", "process")
_MOST_STEPS = 200
Seen = list[tuple[Change, Verdict]]


@dataclass(frozen=True)
class Puzzle(Case):
    scene: Scene
    solvers: int
    number: int = 0
    """What the goal asks for: a count or a ticket."""

    def fresh(self) -> Scheduler:
        return Scheduler(self.scene.search(), self.scene.routes, self.solvers)

    def describe(self) -> str:
        return f"{self.scene.describe()}\nsolvers = {self.solvers}"


def town(seed: int, customers: int) -> Scene:
    problem = scattered(seed, customers, 100, (1, 9), 17)
    return Scene(problem, savings(Scene(problem).search()), _SETTINGS)


def replay(call: str, puzzle: Puzzle, steps: Any) -> Seen:
    if not isinstance(steps, list) or len(steps) > _MOST_STEPS:
        raise WrongAnswerError(call, f"a list of at most {_MOST_STEPS} steps", shown(steps))
    scheduler, turns = puzzle.fresh(), []
    for at, step in enumerate(steps):
        try:
            kind, *solver = step
            if kind not in _STEPS or len(solver) != (kind != "dispatch"):
                raise ValueError('a step is like ("generate", 0) or ("dispatch",)')
            turns.append(getattr(scheduler, kind)(*solver))
        except (IllegalStepError, TypeError, ValueError) as error:
            got = f"{shown(steps)}, whose step {at}, {shown(step)}, is not: {error}"
            raise WrongAnswerError(call, "legal steps", got) from None
    turns += scheduler.drain()
    seen = [turn for turn in turns if turn.actor == 0]
    return [(t.change, t.verdict) for t in seen if t.change is not None and t.verdict is not None]


def _judge(call: str, goal: str, reached: bool, seen: Seen) -> None:
    if not reached:
        story = "; ".join(
            f"ticket {c.ticket} by solver {c.solver} missed {at - c.base}, {verdict.name.lower()}"
            for at, (c, verdict) in enumerate(seen[:12])
        )
        raise WrongAnswerError(call, goal, story or "no changes")


def _check_in_turn(work: Submission, puzzle: Puzzle) -> None:
    call, steps = work.call("in_turn", puzzle.solvers)
    seen = replay(call, puzzle, steps)
    everyone = sorted(c.solver for c, _ in seen) == list(range(puzzle.solvers))
    fresh = all(c.base == at for at, (c, _) in enumerate(seen))
    _judge(call, "one change from each solver, and none that misses any", everyone and fresh, seen)


def _check_overtake(work: Submission, puzzle: Puzzle) -> None:
    call, steps = work.call("backwards", puzzle.solvers)
    seen, wanted = replay(call, puzzle, steps), list(range(puzzle.solvers))[::-1]
    _judge(call, f"the tickets in the order {wanted}", [c.ticket for c, _ in seen] == wanted, seen)


def _check_stale(work: Submission, puzzle: Puzzle) -> None:
    call, steps = work.call("stale", puzzle.number)
    seen = replay(call, puzzle, steps)
    reached = any(at - c.base == puzzle.number for at, (c, _) in enumerate(seen))
    _judge(call, f"a change that misses exactly {puzzle.number}", reached, seen)


def _check_conflict(work: Submission, puzzle: Puzzle, most: int) -> None:
    call, steps = work.call("conflict", puzzle.fresh, puzzle.number)
    seen = replay(call, puzzle, steps)
    lost = any(c.ticket == puzzle.number and v == Verdict.DISCARDED for c, v in seen)
    _judge(call, f"that ticket {puzzle.number} is discarded", lost, seen)
    _judge(call, f"at most {most} changes", len(seen) <= most, seen)


@functools.cache
def _conflicts(seed: int) -> list[Puzzle]:
    """Puzzles that some order of three changes solves, but not the order of their tickets."""
    rng, puzzles = Random(seed), dict[tuple[int, bool], Puzzle]()
    while len(puzzles) < 3:
        scene = town(rng.below(2**31), 12)
        engine = ReferenceEngine(scene.problem, Parameters(**scene.settings))
        changes = [engine.solver(scene.routes).generate(ticket) for ticket in range(3)]
        lost = {}
        for order in itertools.permutations(range(3)):
            solver = engine.solver(scene.routes)
            lost[order] = [t for t in order if solver.process(changes[t]) == Verdict.DISCARDED]
        for ticket in range(3):
            if ticket not in lost[0, 1, 2] and any(ticket in losers for losers in lost.values()):
                last = (*[t for t in range(3) if t != ticket], ticket)
                puzzles.setdefault((ticket, ticket in lost[last]), Puzzle(scene, 3, ticket))
    return list(puzzles.values())


def _teams(seed: int) -> Iterator[Puzzle]:
    return (Puzzle(town(seed % 2**31, 4), solvers) for solvers in (2, 3, 4 + seed % 3))


def _delays(seed: int) -> Iterator[Puzzle]:
    return (Puzzle(town(seed % 2**31, 4), 2, missed) for missed in (1, 2, 5 + seed % 4))


ASSIGNMENT = Assignment(
    "conflict",
    "play the operating system, and force a given conflict",
    2,
    [
        Line(15, "Solvers in turn", _check_in_turn, _teams),
        Line(15, "Tickets backwards", _check_overtake, _teams),
        Line(20, "A change that misses so many others", _check_stale, _delays),
        Line(
            35,
            "The given ticket is discarded",
            functools.partial(_check_conflict, most=_MOST_STEPS),
            _conflicts,
        ),
        Line(
            15,
            "The same with at most three changes",
            functools.partial(_check_conflict, most=3),
            _conflicts,
        ),
    ],
    answers=(
        "filo2x_reference.labs.scheduler.Scheduler.provoke_conflict",
        "filo2x.grading.rubrics.conflict._",
    ),
    seconds=60,
)
