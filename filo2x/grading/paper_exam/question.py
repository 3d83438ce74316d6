"""A question with its answer, and the town on which all questions of a sheet are set."""

import itertools
from collections.abc import Sequence
from dataclasses import dataclass

from filo2x_reference.model.problem import DEPOT, Problem, Routes
from filo2x_reference.model.search import Search
from filo2x_reference.support.randomness import Random

CUSTOMERS = 7
_SIDE = 40
_LEAST_COST = 6
"""Between any two places, so that no edge is too cheap to matter."""
LIMIT = "−T ln U".replace(" ", "\N{NO-BREAK SPACE}")
"""Annealing accepts a Δ below it."""

Table = Sequence[Sequence[object]]
"""The first row holds the headings."""


@dataclass(frozen=True)
class Question:
    title: str
    given: Sequence[str | Table]
    asked: str
    answer: Table
    """The sheet has the same table, with only its first ``shown`` columns filled in."""
    shown: int
    further: Sequence[tuple[str, str]] = ()
    """Short questions after the table, each with its answer."""


def draw_town(rng: Random) -> Problem | None:
    x, y = ([rng.below(_SIDE) for _ in range(CUSTOMERS + 1)] for _ in "xy")
    demands = [0, *(2 + rng.below(7) for _ in range(CUSTOMERS))]
    town = Problem(x, y, demands, sum(demands) // 2 + rng.below(3))
    costs = itertools.starmap(Search(town).costs.between, itertools.combinations(range(len(x)), 2))
    return town if min(costs) >= _LEAST_COST else None


def draw_routes(search: Search, rng: Random) -> Routes | None:
    order = rng.shuffled(list(search.customers))
    routes = sorted([order[:2], order[2:4], order[4:]])
    return routes if max(load_of(search, route) for route in routes) <= search.capacity else None


def load_of(search: Search, route: Sequence[int]) -> int:
    return sum(search.demands[i] for i in route)


def written(routes: Routes) -> str:
    """With spaces that no line breaks at, within a route."""
    return ", ".join("[" + "\N{NO-BREAK SPACE}".join(map(str, route)) + "]" for route in routes)


def edges_of(routes: Routes) -> list[tuple[int, int]]:
    legs = (leg for route in routes for leg in itertools.pairwise([DEPOT, *route, DEPOT]))
    return [(min(leg), max(leg)) for leg in legs]


def signed(value: int) -> str:
    return f"{value:+}".replace("-", "−")
