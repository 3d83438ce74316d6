"""A run's options, checked, and the defaults that depend on the machine."""

import math
import os
import warnings
from dataclasses import fields, replace
from typing import Any

from filo2x.backends.protocol import MOST_LAG, MOST_SOLVERS
from filo2x.errors import InputError, SolverWarning
from filo2x.model.options import InputKeywords
from filo2x.model.ranges import require_number, require_whole
from filo2x.running.without_threads import lag_for_turns
from filo2x.system.cgroups import cpu_quota
from filo2x.system.threads import has_threads
from filo2x_reference.legacy.names import Choice, search_named
from filo2x_reference.model.parameters import Parameters


class SolveKeywords(InputKeywords, total=False):
    """For type checkers: the options of an input, and the further fields of ``Parameters``."""

    routemin_iterations: float | None
    neighbors: float | None
    far_neighbors: float | None
    cache_size: float | None
    savings_neighbors: float | None
    granular_neighbors: float | None
    gamma_base: float | None
    gamma_delta: float | None
    gamma_lambda: float | None
    initial_temperature: float | None
    final_temperature: float | None
    omega_base: float | None
    shakes: float | None
    chain_nodes: float | None
    max_actions: float | None


def checked_team(solvers: int | None, lag: int | None) -> tuple[int, int | None]:
    """The number of solvers, by default the usable cores up to 10, and their lag."""
    solvers = min(usable_cores(), 10) if solvers is None else solvers
    solvers = require_whole("solvers", solvers, 1, MOST_SOLVERS)
    lag = None if lag is None else require_whole("lag", lag, 0, MOST_LAG)
    return solvers, lag if has_threads() else lag_for_turns(solvers, lag)


def checked_seconds(time_limit: float | None) -> float:
    return math.inf if time_limit is None else require_number("time_limit", time_limit, 0, 1e9)


def usable_cores() -> int:
    """The cores that this process may run on, within a container's or a batch job's quota."""
    if not has_threads():
        return 1
    affinity = getattr(os, "sched_getaffinity", None)
    cores = len(affinity(0)) if affinity else os.cpu_count() or 1
    return max(math.ceil(min(cores, cpu_quota())), 1)


_OF_THE_PAPERS_ITERATION = (
    *("cache_size", "granular_neighbors", "gamma_base", "gamma_delta", "gamma_lambda"),
    *("omega_base", "chain_nodes"),
)


def chosen_search(values: dict[str, Any], obstacle: str | None, has_rules: bool = False) -> str:
    """The search that ``solve`` runs for its keywords. It warns if that is ``shakes`` unasked.

    ``obstacle`` tells why the backend cannot run the extended search, if it cannot.
    """
    usual = Parameters()
    changed = [
        name
        for name in _OF_THE_PAPERS_ITERATION
        if name in values and values[name] != getattr(usual, name)
    ]
    if changed:
        obstacle = f"the extended search has no {' or '.join(changed)}"
    choice = search_named(values, unsaid="extended", obstacle=obstacle)
    if has_rules and choice.search == "shakes":
        because = "" if choice.reason is None else f", which would run because {choice.reason}"
        advice = 'give --search paper (search="paper" in Python)'
        raise InputError(f"rules do not work in the shakes search{because}: {advice}")
    return _announced(choice)


def _announced(choice: Choice) -> str:
    if choice.reason is not None:
        message = (
            f"this runs the shakes search, because {choice.reason}. To choose it without a "
            'warning, give --search shakes (search="shakes" in Python)'
        )
        warnings.warn(message, SolverWarning, 4)
    return choice.search


def make_parameters(values: dict[str, Any], scale: float = 1.0) -> Parameters:
    """Parameters from keyword arguments. Temperatures are given in the user's cost units."""
    known = [parameter.name for parameter in fields(Parameters)]
    for name in values.keys() - known:
        raise TypeError(f"unexpected keyword argument {name!r}; the parameters are {known}")
    plain = {name: v.item() if hasattr(v, "item") else v for name, v in values.items()}
    _announced(search_named(plain, unsaid="paper"))
    try:
        parameters = Parameters(**plain)
        for name in ("initial_temperature", "final_temperature"):
            if plain.get(name) is not None:
                parameters = replace(parameters, **{name: plain[name] * scale})
    except ValueError as error:
        raise InputError(str(error)) from None
    return parameters
