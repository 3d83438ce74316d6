"""Small problems for the variants' cases, on so coarse a grid that ties are common."""

import itertools
from collections.abc import Callable, Iterable, Sequence

from filo2x.grading.variants.questions import Given, problem_of
from filo2x.grading.variants.rules.task import between, some
from filo2x.verification import twins
from filo2x_reference.model.problem import Routes
from filo2x_reference.support.randomness import Random

SEARCH_TABLE = """\
| Name | Meaning |
|---|---|
| `search.customers` | 1, 2, and so on. The depot is 0. |
| `search.demands[i]`, `search.capacity` | The depot's demand is 0. |
| `search.costs.between(i, j)` | One look-up of a cost: a whole number, the same both ways |
| `search.neighbors[i]` | All other vertices, the depot too. *Nearest* means first in it. |"""
SOLUTION_TABLE = f"""\
{SEARCH_TABLE}
| `solution.search` | Holds all of the above, the capacity too |
| `solution.before[i]`, `solution.after[i]` | The vertices on either side of customer i |
| `solution.route_of[i]` | Its route, with `first`, `last` and `load`. Compare routes with `is`. |
| `solution.customers(route)`, `solution.room(route)` | Its list, and the capacity less its load |
| `solution.is_served(i)` | False for the depot, and for a removed customer |
| `solution.remove(i)`, `solution.insert(i, left, right)` | The edits. `left` and `right` must \
follow one another, and two depots open a route. An emptied route has `first == 0`. |

To try an example, make `search = Search(Problem(*zip(*points), demands, capacity))` and \
`solution = Solution(search, routes)`."""
SEARCH_TABLE += (
    "\n\nTo try an example, make `search = Search(Problem(*zip(*points), demands, capacity))`."
)
SEARCH_IMPORTS = """\
from filo2x_reference.model.problem import Problem
from filo2x_reference.model.search import Search"""
SOLUTION_IMPORTS = f"{SEARCH_IMPORTS}\nfrom filo2x_reference.model.solution import Solution"


class Town:
    def __init__(self, given: Given) -> None:
        self.problem = problem_of(given)
        self.demands: list[int] = given["demands"]
        self.capacity: int = given["capacity"]
        self.customers = range(1, len(self.demands))

    def cost(self, i: int, j: int) -> int:
        return twins.cost(self.problem, i, j)

    def length(self, routes: Routes) -> int:
        return twins.length(self.problem, routes)

    def load(self, route: Iterable[int]) -> int:
        return sum(self.demands[i] for i in route)

    def near(self, i: int) -> list[int]:
        """The other customers, nearest first."""
        return twins.nearest(self.problem, i, self.customers, len(self.customers))


RANKS: dict[str, Callable[[Town, int], int]] = {
    "the larger demand": lambda town, i: -town.demands[i],
    "the smaller demand": lambda town, i: town.demands[i],
    "the higher cost from the depot": lambda town, i: -town.cost(0, i),
    "the lower cost from the depot": lambda town, i: town.cost(0, i),
    "the larger product of demand and cost from the depot": (
        lambda town, i: -town.demands[i] * town.cost(0, i)
    ),
    "the smaller product of demand and cost from the depot": (
        lambda town, i: town.demands[i] * town.cost(0, i)
    ),
}
"""Ways to compare customers. The lesser value wins."""
TIES = {"lower": 1, "higher": -1}


def ranked(town: Town, customers: Iterable[int], rank: str, tie: str) -> list[int]:
    return sorted(customers, key=lambda i: (RANKS[rank](town, i), TIES[tie] * i))


def route_with(routes: Routes, customer: int) -> list[int]:
    return next(route for route in routes if customer in route)


def scatter(rng: Random, customers: int, capacity: int, most: int = 7, side: int = 20) -> Given:
    return {
        "points": [[rng.below(side), rng.below(side)] for _ in range(customers + 1)],
        "demands": [0, *(between(rng, 1, most) for _ in range(customers))],
        "capacity": capacity,
    }


def dealt(rng: Random, lengths: Sequence[int]) -> Routes:
    """Routes of these lengths, over customers 1, 2, and so on."""
    order = iter(rng.shuffled(list(range(1, sum(lengths) + 1))))
    return [list(itertools.islice(order, length)) for length in lengths]


def solved(rng: Random, routes: int, longest: int, spare: int = 4) -> Given:
    """A problem with feasible routes, the fullest of which has at most ``spare`` left."""
    lengths = [between(rng, 1, longest) for _ in range(routes)]
    given = scatter(rng, sum(lengths), 0) | {"routes": sorted(dealt(rng, lengths))}
    fullest = max(map(Town(given).load, given["routes"]))
    return given | {"capacity": fullest + rng.below(spare + 1)}


def customers_of(rng: Random, given: Given, count: int) -> list[int]:
    return some(rng, range(1, len(given["demands"])), count)
