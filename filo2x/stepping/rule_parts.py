"""``rules=`` for the tools that run the reference, which takes rules as one of its parts."""

from collections.abc import Callable
from dataclasses import replace

from filo2x.errors import InputError
from filo2x.rules.rules import Rules, RulesSource
from filo2x_reference.assembly.parts import Parts
from filo2x_reference.labs import scheduler
from filo2x_reference.model.problem import Routes
from filo2x_reference.model.search import Search
from filo2x_reference.solver import Solver


def parts_with(parts: Parts | Rules | None, rules: RulesSource | None) -> Parts:
    """A ``Rules`` may stand in the place of the parts."""
    if isinstance(parts, Rules):
        parts = parts.parts()
    if parts is None:
        parts = Parts()
    if rules is None:
        return parts
    if parts.rules.given():
        raise InputError("parts already holds rules, so leave out rules=")
    return replace(parts, rules=Rules.load(rules))


def require_a_search_for(parts: Parts, search: Search) -> None:
    if parts.rules.given() and search.parameters.search == "shakes":
        raise InputError('rules do not work in the shakes search: give search="paper"')


class Scheduler(scheduler.Scheduler):
    """Section 4 without threads: the caller decides who acts next, and sees every queue.

    It is the reference's scheduler, which here also takes ``rules`` as ``solve`` does.
    """

    def __init__(
        self,
        search: Search,
        routes: Routes,
        solvers: int,
        lag: int | None = None,
        parts: Parts | Rules | None = None,
        solver: Callable[[Search, Routes, Parts, int], Solver] = Solver,
        *,
        rules: RulesSource | None = None,
    ) -> None:
        parts = parts_with(parts, rules)
        require_a_search_for(parts, search)
        super().__init__(search, routes, solvers, lag, parts, solver)
