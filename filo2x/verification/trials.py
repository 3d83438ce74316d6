"""Which cases a backend is tried on, and how much of it on each."""

import random
from dataclasses import dataclass, replace

import numpy as np

from filo2x.backends import Backend
from filo2x.backends.abilities import lacks_extended, lacks_limits, require_limits
from filo2x.model.fitting import beyond_plain, fitted, require_solvable
from filo2x.model.instance import Instance, distances_of, part_of
from filo2x.verification.calls import COMPONENTS
from filo2x.verification.cases import Case, hard_cases
from filo2x.verification.components import CHEAP, applies_to
from filo2x.verification.functions import FunctionBackend
from filo2x.verification.limit_cases import limit_cases
from filo2x.verification.metric_cases import metric_cases
from filo2x.verification.stress_cases import stress_cases

MOST_CUSTOMERS = 1000
MOST_FOR_CHEAP = 100_000
MOST_IN_A_MATRIX = 4000
_LIST_ENTRIES = 300_000
"""About so many entries do all neighbour lists of a large instance have together."""


@dataclass(frozen=True)
class Trial:
    case: Case
    components: tuple[str, ...] = tuple(COMPONENTS)
    has_runs: bool = True
    is_brief: bool = False
    """Whether the reference can afford only one short run."""


def generated_trials(seed: int, search: str | None, backend: Backend) -> list[Trial]:
    """A lone function need know neither other metrics nor limits."""
    is_whole = not isinstance(backend, FunctionBackend)
    small = [*hard_cases(seed), *(metric_cases(seed) if is_whole else [])]
    cases = [each for case in small for each in _under_searches(case, search, backend)]
    if is_whole and search in (None, "extended"):
        cases += [case for case in limit_cases(seed) if not lacks_limits(backend, case.problem)]
    large = [each for case in stress_cases(seed) for each in _under_searches(case, search, backend)]
    return [*map(Trial, cases), *(Trial(case, is_brief=True) for case in large)]


def own_trials(whole: Instance, seed: int, search: str | None, backend: Backend) -> list[Trial]:
    """Everything on a part of a large instance, and then the cheap components on all of it."""
    require_solvable(whole)
    trials = [Trial(case) for case in _own_cases(whole, MOST_CUSTOMERS, seed, search, backend)]
    if whole.customers > MOST_CUSTOMERS:
        most = MOST_FOR_CHEAP if whole.distances is None else MOST_IN_A_MATRIX
        length = min(max(_LIST_ENTRIES // whole.customers, 8), 100)
        lists = {"neighbors": length, "far_neighbors": length // 4}
        for case in _own_cases(whole, most, seed, search, backend):
            short = Case(f"{case.name}, with lists of {length} neighbours", case.problem, lists)
            cheap = tuple(name for name in CHEAP if applies_to(case.problem, name))
            trials.append(Trial(short.under(case.settings), cheap, has_runs=False))
    return trials


def narrowed(trials: list[Trial], component: str) -> list[Trial]:
    """The trials of one component alone."""
    return [
        Trial(trial.case, (component,), has_runs=False)
        for trial in trials
        if (trial.has_runs or component in CHEAP) and applies_to(trial.case.problem, component)
    ]


def _own_cases(
    whole: Instance, most: int, seed: int, search: str | None, backend: Backend
) -> list[Case]:
    """Unless it is asked for, the paper's search is left out where it cannot solve the instance."""
    (name, instance), cases = _part(whole, most, seed), []
    if search is None and beyond_plain(instance):
        require_limits(backend, fitted(instance, "extended").problem())
        search = "extended"
    for case in _under_searches(Case(name, instance.problem()), search, backend):
        problem = fitted(instance, case.parameters().search).problem()
        require_limits(backend, problem)
        cases.append(replace(case, problem=problem))
    return cases


def _part(instance: Instance, most: int, seed: int) -> tuple[str, Instance]:
    """The instance, or the depot and the customers nearest to a random one."""
    name = instance.name or "the instance"
    if instance.customers > most:
        centre = 1 + int(random.Random(seed).random() * instance.customers)
        others = np.arange(1, instance.customers + 1)
        distances = distances_of(instance).between(np.full_like(others, centre), others)
        rows = np.append(0, np.sort(np.argsort(distances, kind="stable")[:most]) + 1)
        name += f", only the {most:,} of {instance.customers:,} customers nearest to {centre}"
        instance = part_of(instance, rows)
    return name, instance


def _under_searches(case: Case, search: str | None, backend: Backend) -> list[Case]:
    """By default ``shakes`` runs if the case is made for it, or if the backend has no other."""
    if search is not None:
        searches = [search]
    elif lacks_extended(backend):
        searches = ["paper", "shakes"]
    elif case.parameters().search == "shakes":
        searches = ["paper", "extended", "shakes"]
    else:
        searches = ["paper", "extended"]
    return [case.under({"search": name}) for name in searches]
