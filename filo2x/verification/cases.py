"""Small generated problems on which implementations are most likely to part ways."""

import random
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from typing import Any

from filo2x_reference.model.parameters import Parameters
from filo2x_reference.model.problem import Problem, Routes
from filo2x_reference.support.randomness import Random

PAPER: dict[str, Any] = {"search": "paper"}
SHAKES: dict[str, Any] = {"search": "shakes"}
EXTENDED: dict[str, Any] = {"search": "extended"}
"""The settings that choose each search."""
_NOT_IN = {"paper": ("shakes", "far_neighbors"), "shakes": (), "extended": ("shakes",)}


@dataclass(frozen=True)
class Case:
    name: str
    problem: Problem
    settings: dict[str, Any] = field(default_factory=dict)

    def parameters(self, **changes: Any) -> Parameters:
        values: dict[str, Any] = {"routemin_iterations": 8, **self.settings, **changes}
        return Parameters(**values)

    def under(self, choice: dict[str, Any]) -> "Case":
        """The same for another search, without the settings that it does not have."""
        unwanted = _NOT_IN[choice["search"]]
        rest = {name: v for name, v in self.settings.items() if name not in unwanted}
        return replace(self, settings=rest | choice)


def make_problem(points: list[tuple[float, float]], demands: list[int], capacity: int) -> Problem:
    """The depot is the first point, and has no entry in ``demands``."""
    return Problem([x for x, _ in points], [y for _, y in points], [0, *demands], capacity)


def scattered(
    seed: int, customers: int, side: float, demand: tuple[int, int], capacity: int
) -> Problem:
    draw: Callable[[], float] = random.Random(seed).random  # the one stream Python keeps fixed
    points: list[tuple[float, float]] = [
        (int(draw() * side), int(draw() * side)) for _ in range(customers + 1)
    ]
    demands = [demand[0] + int(draw() * (demand[1] - demand[0] + 1)) for _ in range(customers)]
    return make_problem(points, demands, capacity)


def hard_cases(seed: int = 0) -> list[Case]:
    grid: list[tuple[float, float]] = [(10 * (n % 6), 10 * (n // 6)) for n in range(36)]
    sparse = {"neighbors": 10, "far_neighbors": 2, "savings_neighbors": 4, "cache_size": 14}
    return [
        Case("grid", make_problem([(20, 20), *grid], [1] * 36, 5), {"cache_size": 20}),
        Case("repeated points", scattered(seed + 1, 30, 3, (1, 4), 12), {"cache_size": 20}),
        Case("one point", make_problem([(7, 7)] * 9, [0, 1, 2, 3] * 2, 4)),
        Case("long routes", scattered(seed + 2, 64, 300, (1, 1), 24), {"cache_size": 24}),
        Case("short routes", scattered(seed + 3, 24, 100, (35, 80), 100), {"shakes": 2}),
        Case("tight routes", scattered(seed + 4, 40, 1000, (1, 30), 79), {"cache_size": 24}),
        Case("short lists", scattered(seed + 5, 70, 60, (1, 9), 31), sparse | {"chain_nodes": 4}),
        Case("huge numbers", scattered(seed + 6, 20, 1e13, (2**48, 2**48 + 9), 2**50 + 19)),
        Case("small changes", scattered(seed + 7, 25, 200, (1, 5), 25), {"max_actions": 14}),
        *(
            Case(f"{n} customer{'s' * (n > 1)}", scattered(seed + 8, n, 50, (1, 2), 3))
            for n in (1, 2, 3)
        ),
    ]


def random_routes(problem: Problem, rng: Random) -> Routes:
    """A poor but feasible solution, with some room left, on which every operator finds work."""
    routes: Routes = []
    room = -1
    for customer in rng.shuffled(list(range(1, problem.size))):
        if problem.demands[customer] > room or rng.below(16) == 0:
            routes.append([])
            room = problem.capacity
        routes[-1].append(customer)
        room -= problem.demands[customer]
    return sorted(routes)
