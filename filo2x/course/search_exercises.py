"""The exercises of notebooks 1 to 6, on the sequential search."""

import math
from typing import Any

from filo2x.course import search_twins as twins
from filo2x.course.judges import Case, Judge, as_lists, by_cases, by_choice
from filo2x.course.samples import STREET
from filo2x.course.town import town
from filo2x.model.checking import check
from filo2x_reference.construction.route_estimate import route_estimate


def _larger_vans(answer: Any) -> str | None:
    routes, instance = as_lists(answer), town.replace(capacity=15)
    if routes is None:
        return "Give a list of routes, such as [[1, 2], [3]]."
    if faults := check(instance, routes):
        return f"{faults[0]}.\nHint: visit each of 1 to 12 once, with at most 15 crates a route."
    if instance.cost(routes) > 430:
        hint = "two vans are enough. Cut the ring of shops in two, where the gaps are wide."
        return f"That is feasible, but costs {instance.cost(routes)}.\nHint: {hint}"
    return None


def _better_packing(answer: Any) -> str | None:
    vans = as_lists(answer)
    if vans is None or not all(van and min(van) > 0 for van in vans):
        return "Give a list of vans, each a list of demands above 0, such as [[5, 5], [7]]."
    if any(sum(van) > 10 for van in vans):
        return f"The van {max(vans, key=sum)} is overloaded.\nHint: each holds 10."
    estimate = route_estimate([demand for van in vans for demand in van], 10)
    if estimate <= len(vans):
        hint = "tempt it to put the two largest demands together, leaving a gap that nothing fits."
        return f"First fit needs {estimate}, and you use {len(vans)}.\nHint: {hint}"
    return None


_Q = [0, 4, 6, 5]
_POINTS = [(0, 0), (5, 0), (9, 0), (5, 3), (2, 0), (5, -1)]
_FOUR = ([0, 2, 2, 3, 3], 10)

JUDGES: dict[str, Judge] = {
    "1.1": by_cases(
        Case(([[1, 3], [2]], _Q, 10), True, "a load is the sum of demands[i] over the route."),
        Case(([[1], [2, 3]], _Q, 10), False, "check the load of every route."),
        Case(([[1, 2], [3]], _Q, 10), True, "a van may be exactly full."),
        Case(([[1, 3]], _Q, 10), False, "every customer must be visited."),
        Case(([[1, 3], [2, 1]], _Q, 10), False, "a set hides a customer who is visited twice."),
        Case(([[1, 3], [1]], _Q, 10), False, "counting the visits does not tell who was visited."),
        twin=twins.feasibility,
    ),
    "1.2": by_cases(
        Case(([0, 4, 6, 5], 10), 2, "15 crates do not fit in one van: round up."),
        Case(([0, 5, 5, 5, 5], 10), 2, "when the division is exact, add nothing."),
        Case(([0, 3, 3, 1], 3), 3, "round up even if the remainder is small."),
        twin=twins.fewest_vans,
    ),
    "1.3": _larger_vans,
    "2.1": by_cases(
        Case((_POINTS, 2, 1), [1], "a vertex is not its own neighbour."),
        Case((_POINTS, 4, 2), [0, 1], "nearest first, and the depot counts."),
        Case((_POINTS, 1, 4), [5, 3, 4, 2], "3 and 4 are equally far: the lower number is first."),
        twin=twins.nearest,
    ),
    "2.2": by_cases(
        Case(([[1, 2], [3], [4]], 2, 3, *_FOUR), [[1, 2, 3], [4]], "i's route comes first."),
        Case(([[1, 2], [3], [4]], 1, 3, *_FOUR), [[1, 2], [3], [4]], "i must end its route."),
        Case(([[1, 2], [3], [4]], 3, 2, *_FOUR), [[1, 2], [3], [4]], "j must start its route."),
        Case(([[1, 2], [3], [4]], 2, 1, *_FOUR), [[1, 2], [3], [4]], "a route cannot join itself."),
        Case(([[1, 2], [3, 4]], 4, 1, *_FOUR), [[3, 4, 1, 2]], "a van may be exactly full."),
        Case(([[1], [2]], 1, 2, [0, 6, 5], 10), [[1], [2]], "one van must carry both loads."),
        twin=twins.join,
        any_order=True,
    ),
    "2.3": _better_packing,
    "3.1": by_cases(
        Case((STREET, 1, 9, 2, 7, 8), -120, "three edges come, and three go: new minus old."),
        Case((STREET, 1, 2, 4, 5, 8), 60, "a and b become neighbours, and p and j no longer are."),
        Case((STREET, 1, 3, 2, 5, 9), 20, "(a, b) comes and (p, j) goes, but need not cancel."),
        twin=twins.relocation,
    ),
    "3.2": by_cases(
        Case(([1, 2, 3, 4, 5], 1, 4), [1, 4, 3, 2, 5], "i stays. Reverse from after i through j."),
        Case(([7, 3, 9, 5], 3, 5), [7, 3, 5, 9], "i and j are customers, not positions."),
        twin=twins.two_opt,
    ),
    "3.3": by_cases(
        Case(
            ([1, 2, 3], [4, 5, 6], 1, 6), [[1, 6], [4, 5, 2, 3]], "i ends a head; j starts a tail."
        ),
        Case(([8, 2], [5, 7], 2, 5), [[8, 2, 5, 7]], "leave out a route that has become empty."),
        twin=twins.tails,
        any_order=True,
    ),
    "4.1": by_cases(
        Case(([1, 2], [3], 5), [1, 2, 3], "the newest goes last."),
        Case(([1, 2, 3], [4, 5], 3), [3, 4, 5], "when there are too many, the oldest leave."),
        Case(([1, 2, 3], [2], 3), [1, 3, 2], "touching a customer again moves it to the end."),
        Case(([1, 2], [0, 3], 3), [1, 2, 3], "the depot never enters the cache."),
        twin=twins.touch,
    ),
    "4.2": by_cases(
        Case(({1: [2], 2: [1]}, 1), [(1, 2), (2, 1)], "list each arc once, as a pair."),
        Case(
            ({1: [2, 3], 2: [1, 3], 3: [2, 1]}, 1),
            [(1, 2), (2, 1), (2, 3), (3, 2)],
            "take the first `count` neighbours. If either end chooses the other, both arcs count.",
        ),
        twin=twins.active_arcs,
        any_order=True,
    ),
    "4.3": by_choice(
        "ac",
        {
            "a": "can the best move lie on an arc that is not active?",
            "b": "compare the routes that the heap and the plain scan ended with.",
            "c": "can there be an improving move far from every customer in the cache?",
        },
    ),
    "5.1": by_cases(
        Case((STREET, [2, 7], 9), (40, 2, 7), "the edge from left to right is no longer driven."),
        Case((STREET, [6, 4], 5), (0, 0, 6), "the place just after the depot counts too."),
        Case((STREET, [7, 1, 5], 8), (20, 0, 7), "on a tie, take the least (extra, left, right)."),
        twin=twins.cheapest_place,
    ),
    "5.2": by_cases(
        Case((0, 1000), 1.0, "P starts at 1."),
        Case((1000, 1000), 0.01, "P ends at 0.01."),
        Case((30, 60), 0.1, "each iteration multiplies P by the same factor: it is no line."),
        twin=twins.probability,
    ),
    "5.3": by_cases(
        Case(([], 90, 4, 100, 4), True, "a cheaper, complete solution wins."),
        Case(([7], 90, 3, 100, 4), False, "a solution that leaves someone out never wins."),
        Case(([], 110, 3, 100, 4), False, "the cost comes first, and the routes second."),
        Case(([], 90, 5, 100, 4), True, "a cheaper solution wins even with more routes."),
        Case(([], 100, 3, 100, 4), True, "at equal cost, fewer routes win."),
        Case(([], 100, 4, 100, 4), False, "an equal solution is not a better one."),
        twin=twins.new_best,
    ),
    "6.1": by_cases(
        Case((10, 10), 1 / math.e, "solve delta < -T ln U for U."),
        Case((10, 5), 1 / math.e**2, "the temperature divides delta."),
        Case((-3, 10), 1.0, "no chance is above 1."),
        Case((3, 0), 0.0, "at temperature 0 nothing worse is accepted. Do not divide by it."),
        Case((0, 0), 0.0, "a frozen search takes only what is better: 0 < 0 is false."),
        twin=twins.chance,
    ),
    "6.2": by_cases(
        Case((200, 2, 0), 200.0, "at progress 0 it is the first temperature."),
        Case((200, 2, 1), 2.0, "at progress 1 it is the last."),
        Case((200, 2, 0.5), 20.0, "equal shares of the run divide it by equal factors."),
        Case((90, 10, 0.5), 30.0, "the last is not always a hundredth of the first."),
        twin=twins.temperature,
    ),
    "6.3": by_cases(
        Case(([[4, 5, 6], [7]], 4), "insert 4 before 5", "name the customer that follows it."),
        Case(([[4, 5, 6], [7]], 5), "insert 5 before 6", "prefer the customer that follows it."),
        Case(([[4, 5, 6], [7]], 6), "insert 6 after 5", "the depot does not tell which route."),
        Case(([[4, 5, 6], [7]], 7), "open a route for 7", "its route is gone once it is removed."),
        twin=twins.undo,
    ),
}
