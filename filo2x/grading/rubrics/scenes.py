"""The commonest case: a small problem with a solution, from the shared tests' generators."""

import operator
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, Self

from filo2x.grading.rubric import Case, WrongAnswerError, shown
from filo2x.verification import twins
from filo2x.verification.cases import random_routes, scattered
from filo2x_reference.model.costs import Costs
from filo2x_reference.model.parameters import Parameters
from filo2x_reference.model.problem import Problem, Routes
from filo2x_reference.model.search import Search
from filo2x_reference.model.solution import Solution
from filo2x_reference.support.randomness import Random


class CountedCosts(Costs):
    """Work is measured in look-ups, which unlike seconds are the same on every machine."""

    lookups = 0

    def between(self, i: int, j: int) -> int:
        self.lookups += 1
        return super().between(i, j)


@dataclass(frozen=True)
class Scene(Case):
    problem: Problem
    routes: Routes = field(default_factory=list)
    settings: dict[str, Any] = field(default_factory=dict)

    @property
    def customers(self) -> range:
        return range(1, self.problem.size)

    def search(self) -> Search:
        """A new one each time, so that nothing a submission does to it lasts."""
        return Search(self.problem, Parameters(**self.settings))

    def solution(self) -> Solution:
        return Solution(self.search(), self.routes)

    def counted(self) -> tuple[Solution, CountedCosts]:
        solution, costs = self.solution(), CountedCosts(self.problem)
        solution.search.costs = costs
        return solution, costs

    def describe(self) -> str:
        p = self.problem
        facts = {"points": list(zip(p.x, p.y, strict=True)), "demands": list(p.demands)}
        routes = {"routes": self.routes} if self.routes else {}
        given = facts | {"capacity": p.capacity} | routes | self.settings
        return "\n".join(f"{name} = {value}" for name, value in given.items())

    def smaller(self) -> Iterator[Self]:
        for gone in self.customers if len(self.customers) > 1 else ():
            p, kept = self.problem, [v for v in range(self.problem.size) if v != gone]
            pick = operator.itemgetter(*kept)
            problem = Problem(pick(p.x), pick(p.y), pick(p.demands), p.capacity)
            routes = [[i - (i > gone) for i in route if i != gone] for route in self.routes]
            yield replace(self, problem=problem, routes=sorted(filter(None, routes)))

    def map(self) -> Problem:
        return self.problem


def scenes(
    sizes: Sequence[int],
    *,
    side: int = 100,
    demands: tuple[int, int] = (1, 4),
    capacity: int = 9,
    solved: bool = True,
    **settings: Any,
) -> Callable[[int], Iterator[Scene]]:
    """Random scenes with so many customers each, and with poor routes if ``solved``."""

    def from_seed(seed: int) -> Iterator[Scene]:
        rng = Random(seed, side, capacity)
        for size in sizes:
            problem = scattered(rng.below(2**31), size, side, demands, capacity)
            yield Scene(problem, random_routes(problem, rng) if solved else [], settings)

    return from_seed


def as_customers(call: str, got: Any) -> list[int]:
    try:
        return [operator.index(customer) for customer in got]
    except TypeError:
        raise WrongAnswerError(call, "a list of customers", shown(got)) from None


def as_routes(call: str, got: Any, problem: Problem) -> Routes:
    """In the order in which twins give routes, and fit to be drawn."""
    try:
        routes = sorted(filter(None, ([operator.index(i) for i in route] for route in got)))
    except TypeError:
        raise WrongAnswerError(call, "a list of routes", shown(got)) from None
    if not all(0 < i < problem.size for route in routes for i in route):
        expected = f"routes of customers 1 to {problem.size - 1}, without the depot"
        raise WrongAnswerError(call, expected, shown(got))
    return routes


def require_routes(call: str, problem: Problem, expected: Routes, got: Any, **maps: Routes) -> None:
    routes = as_routes(call, got, problem)
    if routes != expected:
        one, two = (f"{shown(r)}, of cost {twins.length(problem, r)}" for r in (expected, routes))
        raise WrongAnswerError(call, one, two, **maps, Expected=expected, Yours=routes)
