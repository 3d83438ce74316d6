"""The best mean gap within an iteration budget, on the core, beside the default settings."""

import functools
import statistics
from dataclasses import dataclass
from typing import Any

from filo2x.errors import InputError
from filo2x.grading.rubric import Assignment, Case, Line, WrongAnswerError, shown
from filo2x.grading.submission import Submission
from filo2x.model.generator import generate
from filo2x.model.instance import Instance
from filo2x.running.solving import solve
from filo2x_reference.support.randomness import Random

BUDGET = 500
_YARDSTICK = 8000
_ROUTE_LENGTHS = (5, 8, 12, 16, 24, 40)
_RUNS = 3
_OPEN = {
    *("initial_temperature", "final_temperature", "omega_base", "cache_size", "chain_nodes"),
    *("granular_neighbors", "gamma_base", "gamma_delta", "gamma_lambda", "savings_neighbors"),
}


@dataclass(frozen=True)
class Round(Case):
    seed: int


def _cost(instance: Instance, iterations: int, seed: int, **settings: Any) -> float:
    fixed: dict[str, Any] = {"solvers": 1, "lag": 0, "routemin_iterations": 0}
    return solve(
        instance, search="paper", iterations=iterations, seed=seed, **fixed, **settings
    ).cost


def _settings(work: Submission, instance: Instance) -> dict[str, Any]:
    call, settings = work.call("settings", instance)
    if not isinstance(settings, dict) or not set(settings) <= _OPEN:
        raise WrongAnswerError(call, f"a dict with keys among {sorted(_OPEN)}", shown(settings))
    return settings


def _gaps(work: Submission, seed: int) -> tuple[float, float]:
    """The submission's mean gap and that of the defaults, in percent."""
    rng, own, default = Random(seed), [], []
    for length in _ROUTE_LENGTHS:
        instance = generate(300, seed=rng.below(2**31), route_length=length)
        settings = _settings(work, instance)
        try:
            costs = [_cost(instance, BUDGET, run, **settings) for run in range(_RUNS)]
        except InputError as error:
            raise WrongAnswerError("settings(instance)", "valid values", str(error)) from None
        yardstick = _cost(instance, _YARDSTICK, 0)
        own += [100 * (cost / yardstick - 1) for cost in costs]
        default += [100 * (_cost(instance, BUDGET, run) / yardstick - 1) for run in range(_RUNS)]
    return statistics.fmean(own), statistics.fmean(default)


def _check_gap(work: Submission, case: Round, share: float) -> None:
    if "gaps" not in work.memo:
        work.memo["gaps"] = _gaps(work, case.seed)
    own, default = work.memo["gaps"]
    work.score = round(own, 4)
    if own > share * default:
        expected = f"at most {share * default:.3f}%, where the defaults have {default:.3f}%"
        raise WrongAnswerError("the mean gap", expected, f"{own:.3f}%")


ASSIGNMENT = Assignment(
    "contest",
    f"get the best gap out of {BUDGET} iterations",
    3,
    [
        Line(
            25,
            f"At most {share:.0%} of the defaults' gap",
            functools.partial(_check_gap, share=share),
            lambda seed: [Round(seed)],
        )
        for share in (0.9, 0.8, 0.7, 0.6)
    ],
    answers=("filo2x.running.solving.solve", "filo2x.backends."),
    seconds=60,
    needs_core=True,
)
