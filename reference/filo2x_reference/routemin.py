"""Algorithm 2: route minimisation (section 3.3.1)."""

import contextlib
import math
import time
from collections.abc import Iterator
from typing import Final

from .assembly.parts import Parts
from .local_search.arcs import Arcs
from .local_search.vnd import first_tier
from .model.best import Best
from .model.problem import DEPOT, Routes
from .model.search import Search
from .model.solution import Solution
from .model.trace import RoutesRebuilt
from .shaking.recreate import BY_DEMAND, SHUFFLED, best_position, ordered
from .shaking.ruin import nearest_served
from .support.control import StoppedError
from .support.portable_math import exp, log
from .support.randomness import ROUTEMIN, Random

FINAL_PROBABILITY: Final = 0.01


def pair_of_routes(solution: Solution, rng: Random) -> list[int]:
    """The customers of a random served customer's route, and of the route nearest to it."""
    seed = DEPOT
    while not solution.is_served(seed):
        seed = 1 + rng.below(solution.search.size - 1)
    route = solution.route_of[seed]
    other = nearest_served(solution, seed, [route])
    second = [] if other is None else solution.customers(solution.route_of[other])
    return solution.customers(route) + second


def begin(solution: Solution, ticket: int) -> Random:
    """Begin an iteration. Solvers that attempt the same one need a ticket each, for its stream."""
    solution.begin_iteration()
    return Random(solution.search.parameters.seed, ROUTEMIN, ticket)


def chance_of_leaving_out(search: Search, n: int) -> float:
    """P in iteration n. It falls geometrically from 1."""
    return exp(n / search.parameters.routemin_iterations * log(FINAL_PROBABILITY))


def in_turn(search: Search, waiting: list[int], rng: Random) -> list[int]:
    """The paper sorts by increasing demand, but its authors' program by decreasing."""
    return ordered(search, waiting, SHUFFLED if rng.coin() else BY_DEMAND, rng)


def reported(solution: Solution, n: int, unserved: list[int]) -> list[int]:
    solution.search.trace(RoutesRebuilt(n, solution.cost, solution.route_count, tuple(unserved)))
    return unserved


def rebuild(
    solution: Solution,
    unserved: list[int],
    estimate: int,
    n: int,
    arcs: Arcs,
    parts: Parts,
    ticket: int | None = None,
) -> list[int]:
    """Lines 4 to 21, in iteration n. Returns the customers that are left unserved."""
    search, rng = solution.search, begin(solution, n if ticket is None else ticket)
    probability = chance_of_leaving_out(search, n)  # line 26
    removed = pair_of_routes(solution, rng)  # line 4
    for customer in removed:
        solution.remove(customer)  # line 5
    waiting = unserved + removed  # line 6
    left_out = []  # line 7
    for customer in in_turn(search, waiting, rng):  # line 8
        position = best_position(solution, customer)  # line 9
        if position is not None:  # line 10
            solution.insert(customer, position[1], position[2])  # line 11
        elif solution.route_count < estimate or rng.uniform() > probability:  # line 13
            solution.insert(customer, DEPOT, DEPOT)  # line 14
        else:
            left_out.append(customer)  # line 16
    unserved = left_out  # line 20
    first_tier(solution, arcs, parts, rng)  # line 21
    return reported(solution, n, unserved)


def is_better(solution: Solution, best: Solution) -> bool:
    return (solution.cost, solution.route_count) < (best.cost, best.route_count)


def iterations(search: Search, seconds: float) -> Iterator[int]:
    """0, 1, ..., Δ_RM - 1, while there is time."""
    deadline = time.perf_counter() + seconds
    for n in range(search.parameters.routemin_iterations):
        if time.perf_counter() > deadline:
            return
        yield n


def minimize_routes(
    search: Search, routes: Routes, estimate: int, parts: Parts, seconds: float = math.inf
) -> Routes:
    """Look for a better solution with fewer routes, leaving customers unserved on the way."""
    best, arcs = Best(Solution(search, routes)), Arcs(search, 1.0)
    with contextlib.suppress(StoppedError):
        solution, unserved = Solution(search, routes), list[int]()  # line 2
        for n in iterations(search, seconds):  # line 3
            unserved = rebuild(solution, unserved, estimate, n, arcs, parts)
            if not unserved and is_better(solution, best.solution):  # line 22
                best.catch_up(solution)  # line 23
                if solution.route_count <= estimate:  # line 24
                    break
            if solution.cost > best.cost:  # line 27
                solution.undo()
                unserved = []  # S* serves everyone; the paper omits this
    return best.solution.routes()  # line 29
