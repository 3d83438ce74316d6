"""A bin packing: the last resort for a fleet that the demands fill almost exactly.

It ignores where the customers are. The lightest routes go into a pool. Again and again, a route or
two trade customers with the pool and become as full as they can, until the pool fits the vehicles
that are left. It takes little time, so the core has no twin of it.
"""

import math
import time
from collections.abc import Sequence
from typing import Final

from ..model.parameters import DEFAULT_ITERATIONS, Parameters
from ..model.problem import Problem, Routes
from ..support.control import Control
from ..support.randomness import PACKING, Random
from .fleet import routes_to_stop_at
from .limits import goes_beyond_capacity

POOLED_VEHICLES: Final = 4
NOISE: Final = 0.3
"""Heavy customers are preferred, after up to this share of the capacity is added to each demand."""
WORK: Final = 8
"""For each iteration of the search, it may look at so many customers."""
CAPACITY_A_LOOK: Final = 1 << 15
"""A look takes longer with a larger capacity, and counts once more for each of these."""
MOST_BITS: Final = 1 << 30
"""It gives up if its tables of loads would take more memory."""


def suits_packing(problem: Problem) -> bool:
    """Any customers that fit into a vehicle must make a route, in any order."""
    has_every_arc = problem.missing_cost is None and problem.stand_in_cost is None
    return has_every_arc and not goes_beyond_capacity(problem)


def fullest(problem: Problem, customers: list[int]) -> list[int]:
    """Those with the greatest load that fits. Among equal loads, it does without the later ones."""
    # Bit n of loads[k] says whether some of the first k customers have a load of exactly n.
    loads, fitting = [1], (2 << problem.capacity) - 1
    for i in customers:
        loads.append((loads[-1] | loads[-1] << int(problem.demands[i])) & fitting)
    load, chosen = loads.pop().bit_length() - 1, []
    for i in reversed(customers):
        if not loads.pop() >> load & 1 or problem.demands[i] == 0:
            chosen.append(i)
            load -= int(problem.demands[i])
    return chosen


def fill(problem: Problem, customers: list[int], vehicles: int) -> tuple[Routes, list[int]]:
    """One vehicle after another, and who is left."""
    routes = []
    for _ in range(vehicles):
        routes.append(fullest(problem, customers))
        taken = set(routes[-1])
        customers = [i for i in customers if i not in taken]
    return routes, customers


def load_of(problem: Problem, customers: Sequence[int]) -> int:
    return sum([int(problem.demands[i]) for i in customers])


def pack(
    problem: Problem,
    parameters: Parameters,
    control: Control,
    routes: Routes,
    seconds: float = math.inf,
) -> Routes:
    """Routes within the fleet, or the same ones if it finds none."""
    vehicles, deadline = routes_to_stop_at(problem), time.perf_counter() + seconds
    pooled, rng = min(POOLED_VEHICLES, vehicles), Random(parameters.seed, PACKING)
    by_load = sorted(routes, key=lambda route: (-load_of(problem, route), route[0]))
    held = by_load[: vehicles - pooled]
    pool = [i for route in by_load[vehicles - pooled :] for i in route]
    work = WORK * (DEFAULT_ITERATIONS if parameters.iterations is None else parameters.iterations)
    while not control.is_stopped() and time.perf_counter() < deadline:
        trading = sorted({rng.below(len(held)) for _ in range(1 + rng.below(2))}) if held else []
        offered = pool + [i for at in trading for i in held[at]]
        work -= len(offered) * (1 + problem.capacity // CAPACITY_A_LOOK)
        if work < 0 or len(offered) * problem.capacity > MOST_BITS:
            break
        noise = NOISE * problem.capacity
        ranked = sorted([(-float(problem.demands[i]) - noise * rng.uniform(), i) for i in offered])
        traded, rest = fill(problem, [i for _, i in ranked], len(trading))
        if load_of(problem, rest) <= load_of(problem, pool):
            for at, route in zip(trading, traded, strict=True):
                held[at] = route
            pool = rest
            last, left_out = fill(problem, pool, pooled)
            if not left_out:
                order = {i: at for at, i in enumerate([i for route in by_load for i in route])}
                return sorted(
                    [sorted(route, key=order.__getitem__) for route in held + last if route]
                )
    return routes
