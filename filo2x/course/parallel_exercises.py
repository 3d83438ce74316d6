"""The exercises of notebooks 7 to 10, on the parallel schema and on experiments."""

import functools
from typing import Any

from filo2x.course import parallel_twins as twins
from filo2x.course.judges import Case, Judge, by_cases, by_choice
from filo2x.course.town import town
from filo2x_reference.model.search import Search
from filo2x_reference.model.solution import Solution
from filo2x_reference.support.randomness import Random


def _string_ruin(ruin: Any) -> str | None:
    """A case names routes in place of the solution, so that a reader can see them."""
    routes = [[1, 2, 3], [4, 5, 6], [7, 8, 9, 10, 11], [12]]
    search = Search(town.problem())

    @functools.wraps(ruin, assigned=(), updated=())  # so that the judge finds the reader's code
    def string_ruin(routes: list[list[int]], seed: int, count: int) -> Any:
        return ruin(Solution(search, routes), seed, count, Random(0))

    if not callable(ruin):
        return "Pass the function itself, with no brackets after its name."
    fault = by_cases(
        Case((routes, 8, 3), [8, 9, 10], "start at the seed, and follow solution.after."),
        Case((routes, 7, 1), [7], "the seed itself is one of the `count`."),
        Case((routes, 5, 4), [5, 6], "stop at the depot, 0."),
        twin=twins.string_ruin,
    )(string_ruin)
    return fault and f"With (the solution's routes, seed, count):\n{fault}"


_TWO = [[1, 2], [3]]

JUDGES: dict[str, Judge] = {
    "7.1": by_cases(
        Case((_TWO, "remove", 1, 0), [[2], [3]], "keep all the others in their order."),
        Case((_TWO, "before", 4, 2), [[1, 4, 2], [3]], "the anchor is a customer: look for it."),
        Case((_TWO, "after", 4, 3), [[1, 2], [3, 4]], "the anchor can be in any route."),
        Case((_TWO, "open", 4, 0), [[1, 2], [3], [4]], "the new route has one customer."),
        Case((_TWO, "remove", 3, 0), [[1, 2]], "a route that empties is deleted."),
        twin=twins.act,
        any_order=True,
    ),
    "7.2": by_cases(
        Case(([8, 3], 10, [[2, -2]]), [0], "a route may be exactly full."),
        Case(([8, 3], 10, [[2, -2], [1, -1]]), [0], "a change meets the loads left by the last."),
        Case(([8, 3], 10, [[3, -3], [1, -1]]), [1], "a discarded change must leave no trace."),
        Case(([8, 8], 10, [[-3, 3], [2, -2]]), [1], "any route can be the one that overflows."),
        twin=twins.survivors,
    ),
    "7.3": by_choice(
        "bce",
        {
            "a": "a change is made once, and the others only read it. Does its origin matter?",
            "b": "its own change may come after others in everyone else's queue.",
            "c": "the verdict of line 16 depends on a draw. Would all solvers draw the same?",
            "d": "a queue keeps its order however long it waits.",
            "e": "the others process the change that this solver skips.",
        },
    ),
    "8.1": by_cases(
        Case((900, 100), 0.1, "discarded changes are not among the iterations, so add them."),
        Case((50, 150), 0.75, "divide by all the changes that were processed."),
        Case((0, 0), 0.0, "with no changes at all, say 0."),
        twin=twins.discard_rate,
    ),
    "8.2": by_cases(
        Case((99, 1, 0), 100.0, "for a huge x, the g in g + x·s no longer matters, and x cancels."),
        Case((9, 3, 0), 4.0, "one solver needs g + s for an iteration."),
        Case((99, 1, 0.2), 80.0, "only a share 1 - d of the changes count."),
        twin=twins.ceiling,
    ),
    "8.3": by_cases(
        Case((0, 8), 8.0, "with no sequential part, the whole is as fast as the rest."),
        Case((0.2, 4), 2.5, "add up times, not speeds: the new time is 0.2 + 0.8 / 4."),
        Case((1, 8), 1.0, "the sequential part takes as long as before."),
        twin=twins.amdahl,
    ),
    "9.1": by_cases(
        Case((3, 4), 5, "start from the straight distance."),
        Case((2, 2), 3, "2.83 is nearer to 3: int() alone cuts the fraction off."),
        Case((1, 1), 1, "1.41 is nearer to 1."),
        Case((1.5, 2), 3, "round() takes 2.5 to the even number. Add 0.5 and round down."),
        twin=twins.edge_cost,
    ),
    "9.2": by_cases(
        Case(({(1, 2): -3, (5, 4): -8},), (5, 4), "the best delta is the most negative."),
        Case(({(6, 1): -8, (5, 4): -8},), (5, 4), "on a tie, the dict's order must not decide."),
        Case(({(5, 4): -8, (5, 2): -8, (5, 3): -8},), (5, 2), "if i ties too, j decides."),
        twin=twins.best_arc,
    ),
    "9.3": by_cases(
        Case((["a", "b", "c"], ["a", "x", "y"]), 1, "count from 0, and stop at the first."),
        Case((["a", "b"], ["a", "b"]), -1, "equal lists give -1."),
        Case((["a", "b"], ["a"]), 1, "zip stops at the shorter list, but a missing step differs."),
        Case(([], ["a"]), 0, "either list can be the shorter one."),
        twin=twins.first_difference,
    ),
    "10.1": _string_ruin,
    "10.2": by_cases(
        Case((5, 0), 1 / 32, "each of the 2 ** n outcomes of n tosses is equally likely."),
        Case((3, 1), 5 / 16, "count the outcomes with this many wins or more."),
        Case((0, 3), 1.0, "at least no wins is certain."),
        twin=twins.sign_test,
    ),
    "10.3": by_cases(
        Case(([0.001], 0.05), [0], "return positions in the list, from 0."),
        Case(([0.04, 0.01, 0.2], 0.05), [1], "three tests share the level: each gets a third."),
        Case(([0.04, 0.03], 0.1), [0, 1], "use the level that you are given."),
        twin=twins.discoveries,
    ),
}
