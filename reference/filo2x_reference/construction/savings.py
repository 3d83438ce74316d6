"""The construction phase: Clarke and Wright's savings among near customers (section 3.2).

The paper has no pseudocode for it. ``# step 4`` names a line of the stepper's own listing.
"""

import heapq
from collections.abc import Callable, Iterable, Iterator

from ..model.problem import DEPOT, Routes
from ..model.search import Search
from ..model.trace import RoutesJoined
from ..support.lookup import recipe_named

Saving = tuple[int, int, int]
Ends = dict[int, list[int]]
"""The routes so far, by their first customers or by their last."""
Ranking = Callable[[Search, Ends, Ends], Iterator[Saving]]


def savings_of(search: Search, i: int, others: list[int]) -> list[Saving]:
    """(-saving, i, j) for driving from i straight to another j, not by way of the depot."""
    cost = search.costs.between
    return sorted([(cost(i, j) - cost(i, DEPOT) - cost(DEPOT, j), i, j) for j in others])


def near_customers(search: Search, i: int) -> list[int]:
    near = search.neighbors[i][: search.parameters.near_count(search.size)]
    return [j for j in near if j != DEPOT][: search.parameters.savings_neighbors]


def ranked_pairs(search: Search, ending_at: Ends, starting_at: Ends) -> Iterator[Saving]:
    """The savings between near customers, the largest first, whatever becomes of the routes."""
    lists = []
    for i in search.customers:
        search.control.raise_if_stopped()
        lists.append(savings_of(search, i, near_customers(search, i)))
    return until_stopped(search, heapq.merge(*lists))


def until_stopped(search: Search, pairs: Iterable[Saving]) -> Iterator[Saving]:
    for pair in pairs:
        search.control.raise_if_stopped()
        yield pair


def savings(search: Search, ranking: Ranking | None = None) -> Routes:
    """Start with a route for each customer, and join routes end to start, best saving first.

    A route is never turned round to make a join possible. On long routes that gives better final
    solutions than the textbook form.
    """
    if ranking is None:  # as the chosen search does it
        routes: Routes = recipe_named(search.parameters.search).construct(search)
        return routes
    starting_at = {i: [i] for i in search.customers}  # step 2
    ending_at = dict(starting_at)
    load_from = {i: search.demands[i] for i in search.customers}
    pairs = ranking(search, ending_at, starting_at)  # step 3
    for negated, i, j in pairs:  # step 4
        head, tail = ending_at.get(i), starting_at.get(j)
        if head is None or tail is None or head is tail or negated > 0:  # step 5
            continue
        if load_from[head[0]] + load_from[j] <= search.capacity:  # step 6
            head.extend(tail)  # step 7
            load_from[head[0]] += load_from.pop(j)
            del ending_at[i], starting_at[j]
            ending_at[head[-1]] = head
            search.trace(RoutesJoined(i, j, -negated))
    return sorted(starting_at.values())  # step 10
