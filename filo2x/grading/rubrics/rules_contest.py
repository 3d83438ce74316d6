"""A file of rules beside the built-in ones, on the core, where ruin and recreate do all the work.

Work is counted and not timed, so marks repeat on any machine. ``max_actions`` bounds a ruin, or
else a larger one would buy quality. There is no local search, which would hide most of the
difference between two rules, and there are many short runs, which vary less than a few long ones.
"""

import functools
import statistics
from dataclasses import dataclass
from typing import Any

from filo2x.errors import InputError
from filo2x.grading.rubric import Assignment, Case, Line, WrongAnswerError
from filo2x.grading.submission import FILE, Submission
from filo2x.model.generator import generate
from filo2x.rules.rules import Rules
from filo2x.running.solving import solve
from filo2x_reference.model.rules import PluginError
from filo2x_reference.support.randomness import Random

OPTIONS: dict[str, Any] = {
    "search": "paper",
    "solvers": 1,
    "lag": 0,
    "iterations": 500,
    "max_actions": 30,
    "omega_base": 15,
    "gamma_base": 0,
    "routemin_iterations": 0,
    "initial_temperature": 3,
    "final_temperature": 1,
    "neighbors": 60,
    "savings_neighbors": 60,
}
_CUSTOMERS = 4000
_ROUTE_LENGTHS = (20, 30, 40) * 40
_MARKS_FOR_GAINS = ((25, 0.15), (35, 0.45), (40, 0.65))
"""Each gain, in percent, lies between two kinds of answer: see ``docs/assignments.md``."""


@dataclass(frozen=True)
class Round(Case):
    seed: int


def mean_gap(rules: Rules, seed: int) -> float:
    """How far the rules' costs lie above those of the built-in ones, in percent."""
    rng, gaps = Random(seed), []
    for run, length in enumerate(_ROUTE_LENGTHS):
        instance = generate(_CUSTOMERS, seed=rng.below(2**31), route_length=length)
        own = solve(instance, rules=rules, seed=run, **OPTIONS).cost
        gaps.append(100 * (own / solve(instance, seed=run, **OPTIONS).cost - 1))
    return statistics.fmean(gaps)


def _outcome(work: Submission, seed: int) -> float | WrongAnswerError:
    try:
        return mean_gap(Rules.load(work.module), seed)
    except (InputError, PluginError) as error:
        return WrongAnswerError(f"running {FILE} in the core", "rules that work", str(error))


def _check_gain(work: Submission, case: Round, gain: float) -> None:
    if "outcome" not in work.memo:
        work.memo["outcome"] = _outcome(work, case.seed)
    outcome = work.memo["outcome"]
    if isinstance(outcome, WrongAnswerError):
        raise outcome
    work.score = round(outcome, 4)
    if outcome > -gain:
        call = "the mean gap to the built-in rules"
        raise WrongAnswerError(call, f"at most {-gain:.3f}%", f"{outcome:+.3f}%")


ASSIGNMENT = Assignment(
    "rules-contest",
    "write rules that beat the built-in ones, in the core",
    4,
    [
        Line(
            marks,
            f"At least {gain:.2f}% cheaper than the built-in rules",
            functools.partial(_check_gain, gain=gain),
            lambda seed: [Round(seed)],
        )
        for marks, gain in _MARKS_FOR_GAINS
    ],
    answers=("filo2x.running.solving.solve", "filo2x.backends."),
    seconds=60,
    needs_core=True,
)
