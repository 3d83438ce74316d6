"""The questions on one solver: a step of savings, the deltas of two moves, and acceptance."""

import itertools
import math
from collections import Counter

from filo2x.grading.paper_exam.question import (
    CUSTOMERS,
    LIMIT,
    Question,
    draw_routes,
    edges_of,
    load_of,
    signed,
    written,
)
from filo2x_reference.construction.savings import ranked_pairs, savings, savings_of
from filo2x_reference.local_search.operators import TAILS, Exchange
from filo2x_reference.model.problem import DEPOT, Routes
from filo2x_reference.model.search import Search
from filo2x_reference.model.solution import Solution
from filo2x_reference.model.trace import Event, RoutesJoined
from filo2x_reference.shaking.annealing import metropolis
from filo2x_reference.support.randomness import Random

_ROUTES = 3
_SWAP = Exchange(1, 1)
_ITERATIONS = 5
_MARGIN = 1
"""Between a delta and its limit. Rounding ln U to two places moves a limit by 0.1 at most."""


def savings_step(search: Search, rng: Random) -> Question | None:
    """A real run, stopped at three routes. The largest saving that is left does not fit."""
    events: list[Event] = []
    savings(Search(search.problem, search.parameters, events.append), ranked_pairs)
    joins = [event for event in events if isinstance(event, RoutesJoined)]
    if len(joins) <= CUSTOMERS - _ROUTES:
        return None
    routes = [[i] for i in search.customers]
    for join in joins[: CUSTOMERS - _ROUTES]:
        routes = _joined(routes, join)
    rows = []
    for head, tail in itertools.permutations(routes, 2):
        ((negated, i, j),) = savings_of(search, head[-1], [tail[0]])
        rows.append((-negated, i, j, load_of(search, head + tail)))
    fitting = [row for row in rows if row[-1] <= search.capacity]
    if len({row[0] for row in rows}) < len(rows) or max(rows) in fitting or min(rows)[0] <= 0:
        return None
    join, cost = joins[CUSTOMERS - _ROUTES], search.costs.between
    after = _joined(routes, join)
    return Question(
        "A step of savings",
        [
            f"Savings has come to the routes {written(routes)}, which cost "
            f"{search.costs.of_routes(routes)} together. A join (i, j) drives from i, the last "
            "customer of one route, straight to j, the first of another. No route is turned round."
        ],
        "Work out the saving of each join, and the load of the route that it would make.",
        [
            ("Join (i, j)", "Saving", "Load"),
            *(
                (f"({i}, {j})", f"{cost(i, DEPOT)} + {cost(DEPOT, j)} − {cost(i, j)} = {s}", load)
                for s, i, j, load in rows
            ),
        ],
        1,
        [
            ("Which join is made next?", f"({join.last}, {join.first}), the best that fits"),
            (
                "What are the routes then, and their cost?",
                f"{written(after)}, of cost {search.costs.of_routes(after)}",
            ),
        ],
    )


def _joined(routes: Routes, join: RoutesJoined) -> Routes:
    head = next(route for route in routes if route[-1] == join.last)
    tail = next(route for route in routes if route[0] == join.first)
    return sorted([head + tail, *(route for route in routes if route not in (head, tail))])


def move_deltas(search: Search, rng: Random) -> Question | None:
    """Both moves are between two routes. At least one saves something, though it may not fit."""
    if (routes := draw_routes(search, rng)) is None:
        return None
    rows, outcomes = [], []
    for operator in (_SWAP, TAILS):
        solution = Solution(search, routes)
        i, j = rng.shuffled(list(search.customers))[:2]
        other, move = solution.before[j], operator.move(solution, i, j)
        ends = (other, solution.after[i]) if operator is TAILS else (other,)
        if move is None or DEPOT in ends or solution.route_of[i] is solution.route_of[j]:
            return None
        words = f"Swap: {i} and {other} trade places."
        if operator is TAILS:
            words = f"Tails: the part after {i} and the part after {other} trade routes."
        fits = move.fits(solution)
        move.apply(solution)
        after = solution.routes()
        loads = ", ".join(str(load_of(search, route)) for route in after)
        delta = f"{_sum_of_new(search, after, routes)} − {_sum_of_new(search, routes, after)}"
        verdict = f"{'yes' if fits else 'no'}: loads {loads}"
        rows.append((words, written(after), f"{delta} = {signed(move.delta)}", verdict))
        outcomes.append((move.delta, fits))
    (best, _), (worst, _) = sorted(outcomes)
    if not best < 0 or worst in (0, best):
        return None
    improving = [
        row for row, (delta, fits) in zip(rows, outcomes, strict=True) if fits and delta < 0
    ]
    made = " and ".join(row[0].partition(":")[0] for row in improving)
    return Question(
        "The delta of a move",
        [f"The routes are {written(routes)}. Each move starts from these routes."],
        "Δ is the cost after a move less the cost before. Work it out from the edges that change.",
        [("Move", "Routes after it", "Δ", "Does it fit?"), *rows],
        1,
        [("Which could local search make: one, both or neither?", made or "Neither")],
    )


def _sum_of_new(search: Search, routes: Routes, others: Routes) -> str:
    edges = (Counter(edges_of(routes)) - Counter(edges_of(others))).elements()
    return f"({' + '.join(str(search.costs.between(*edge)) for edge in edges)})"


class _Drawn(Random):
    """A stream whose next number is the one on the sheet."""

    def __init__(self, number: float) -> None:
        self._number = number

    def uniform(self) -> float:
        return self._number


def acceptance(search: Search, rng: Random) -> Question | None:
    """Each of the four things that can happen to a neighbour does."""
    cost = first = 200 + rng.below(60)
    best = first_best = cost - 4 - rng.below(8)
    rows, seen = [], set()
    for number, temperature in enumerate(range(20, 0, -20 // _ITERATIONS), 1):
        delta, u = rng.below(45) - 20, (1 + rng.below(9)) / 10
        limit, neighbor = -temperature * round(math.log(u), 2), cost + delta
        if delta == 0 or neighbor == best or abs(delta - limit) < _MARGIN:
            return None
        accepted = metropolis(delta, temperature, _Drawn(u))
        verdict = "new best" if neighbor < best else "accepted" if accepted else "rejected"
        cost, best = neighbor if accepted else cost, min(best, neighbor)
        seen.add((verdict, delta > 0))
        given = (number, neighbor, temperature, u, f"−{-math.log(u):.2f}")
        rows.append((*given, signed(delta), f"{limit:.2f}", verdict, cost, best))
    if len(seen) < 4 or cost == best:
        return None
    headings = ("Iteration", "Cost(S′)", "T", "U", "ln U", "Δ", LIMIT, "Verdict")
    return Question(
        "Acceptance",
        [
            f"In a larger town, S costs {first} and the best solution S* costs {first_best}. Each "
            "iteration makes a neighbour S′ of the S that it finds. With Δ = Cost(S′) − Cost(S), "
            f"annealing accepts S′ if Δ < {LIMIT}."
        ],
        "Give each verdict as rejected, accepted or new best, and the two costs after it.",
        [(*headings, "Cost(S)", "Cost(S*)"), *rows],
        5,
    )
