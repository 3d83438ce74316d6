"""Which searches and limits a backend declares, so that it is never handed another."""

import copy
import operator
from collections.abc import Iterable
from typing import Self, SupportsIndex

from filo2x import backends
from filo2x.backends.protocol import Backend, Engine
from filo2x.core.machine.target import IN_A_PAGE
from filo2x.errors import InputError, warn
from filo2x_reference.model.parameters import Parameters
from filo2x_reference.model.problem import Problem, Routes, limits_used
from filo2x_reference.model.rules import NO_RULES, RuleSet
from filo2x_reference.support.control import Control

_LIMITS_OF_0_2 = (
    "vehicles",
    "max_length",
    "service_times",
    "open_routes",
    "directed",
    "missing_cost",
)


def is_built_in(backend: str | Backend) -> bool:
    """Those have every search and limit, so there is no need to load one in order to ask."""
    return isinstance(backend, str) and backend in backends.BUILT_IN


def lacks_extended(backend: str | Backend) -> str | None:
    """Why the backend cannot run the extended search, if it cannot. All have the other two."""
    if is_built_in(backend):
        return None
    backend = backends.load(backend)
    if "extended" in getattr(backend, "searches", ()):
        return None
    return f"the {backend.name} backend does not declare the extended search"


def lacks_limits(backend: str | Backend, problem: Problem) -> str | None:
    """Why the backend cannot take the problem, if it cannot."""
    backend = backends.load(backend)
    known = () if lacks_extended(backend) else getattr(backend, "limits", _LIMITS_OF_0_2)
    if unknown := [limit for limit in limits_used(problem) if limit not in known]:
        return f"the {backend.name} backend does not declare the limit {' or '.join(unknown)}"
    return None


def require_limits(backend: str | Backend, problem: Problem) -> None:
    if cause := lacks_limits(backend, problem):
        raise InputError(f"{cause}, which this problem has. The built-in backends know every limit")


def with_rules(backend: str | Backend, rules: RuleSet | None) -> Backend:
    if IN_A_PAGE and rules is not None and backend == "numba":
        warn("a page cannot compile rules, so they run on the reference: the same steps, slowly")
        backend = "reference"
    backend = backends.load(backend)
    if rules is None:
        return backend
    if not hasattr(backend, "with_rules"):
        raise InputError(f"the {backend.name} backend does not run rules. The built-in ones do")
    ruled: Backend = backend.with_rules(rules)
    return ruled


class TakesRules:
    """For a backend whose ``open`` passes ``self.rules`` on."""

    rules = NO_RULES

    def with_rules(self, rules: RuleSet) -> Self:
        ruled = copy.copy(self)
        ruled.rules = rules
        return ruled


def as_known_to(backend: Backend, parameters: Parameters) -> Parameters:
    """A backend that does not declare ``shakes`` knows it by the name that filo2x 0.2 gave it."""
    if parameters.search != "shakes" or "shakes" in getattr(backend, "searches", ()):
        return parameters
    renamed = copy.copy(parameters)
    vars(renamed).update(search="extended", _given=None)
    return renamed


def as_routes(routes: Iterable[Iterable[SupportsIndex]]) -> Routes:
    """A backend's routes, which may be arrays in any order, as lists by their first customers."""
    return sorted(list(map(operator.index, route)) for route in routes)


def open_engine(
    backend: Backend,
    problem: Problem,
    parameters: Parameters,
    threads: int,
    control: Control | None = None,
) -> Engine:
    """``backend.open``, within what the backend declares."""
    require_limits(backend, problem)
    parameters = as_known_to(backend, parameters)
    if control is None:
        return backend.open(problem, parameters, threads)
    return backend.open(problem, parameters, threads, control)
