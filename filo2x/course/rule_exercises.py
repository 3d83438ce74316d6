"""The exercises of notebook 12, on rules and their test, with their random cases."""

import itertools
from dataclasses import dataclass
from random import Random

from filo2x.course import samples
from filo2x.course.judges import Case, Judge, Trial, by_cases
from filo2x.course.samples import STREET, TOWN, Routes, Street


@dataclass
class SmallView:
    """The part of ``filo2x.View`` that the exercise needs. A failed case prints all of it."""

    cost: Street
    routes: Routes

    def before(self, i: int) -> int:
        return samples.followers([route[::-1] for route in self.routes])[i]

    def after(self, i: int) -> int:
        return samples.followers(self.routes)[i]


def _tolerance(rng: Random) -> Trial:
    """The middle one of three numbers. No cost is so near the ceiling that rounding counts."""
    best, usual = 100 * rng.randint(5, 20) + rng.randint(1, 99), rng.randint(0, 25)
    cost = best + rng.randint(0, 20)
    _, middle, _ = sorted([0, usual, (101 * best - 100 * cost) / 100])
    return (cost, best, rng.randint(0, 10) / 10, usual), float(middle)


def _order(rng: Random) -> Trial:
    routes = samples.cut(rng, samples.customers(rng, 1, 7))
    customer = rng.choice(rng.choice(routes))
    without = [[i for i in route if i != customer] for route in routes]
    return (SmallView(TOWN, routes), customer), TOWN.total(*without) - TOWN.total(*routes)


def _sign_flip(rng: Random) -> Trial:
    differences = [rng.randint(-9, 5) for _ in range(rng.randint(1, 6))]
    ways = list(itertools.product(*[(each, -each) for each in differences]))
    nearer = [way for way in ways if sum(way) ** 2 < sum(differences) ** 2]
    return (differences,), 1 - len(nearer) / len(ways)


JUDGES: dict[str, Judge] = {
    "12.1": by_cases(
        Case((1000, 1000, 0.5, 4), 4.0, "far below the ceiling, annealing decides."),
        Case((1007, 1000, 0.5, 9), 3.0, "the ceiling is 1010: how far is that from the cost?"),
        Case((1015, 1000, 0.5, 9), 0.0, "a tolerance below 0 would refuse a cheaper neighbour."),
        twin=_tolerance,
    ),
    "12.2": by_cases(
        Case((SmallView(STREET, [[1, 5, 2]]), 5), -60, "the least number goes first: negate it."),
        Case((SmallView(STREET, [[1, 2, 3]]), 2), 0, "a customer on the way makes no detour."),
        Case((SmallView(STREET, [[4], [1, 2]]), 4), -80, "the depot is a vertex like any other."),
        twin=_order,
    ),
    "12.3": by_cases(
        Case(([1, 2, 3],), 0.25, "all signs plus and all signs minus both count, out of 8 ways."),
        Case(([-1, -2, -3],), 0.25, "compare the distances from 0, on either side."),
        Case(([3, -1, 2],), 0.5, "a sum that is just as far from 0 counts too."),
        twin=_sign_flip,
    ),
}
