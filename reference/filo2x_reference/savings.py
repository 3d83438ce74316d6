"""The construction phase: Clarke and Wright's savings among near customers (section 3.2).

The paper has no pseudocode for it. ``# step 4`` names a line of the stepper's own listing.
"""

import heapq

from .problem import DEPOT, Routes
from .search import Search
from .trace import RoutesJoined


def savings_of(search: Search, i: int) -> list[tuple[int, int, int]]:
    """(-saving, i, j) for driving from i straight to a near j, not by way of the depot."""
    cost, listed = search.costs.between, search.parameters.near_count(search.size)
    near = [j for j in search.neighbors[i][:listed] if j != DEPOT]
    far = search.neighbors[i][listed:]  # on large problems: a way out of a dense town
    others = near[: search.parameters.savings_neighbors] + far
    return sorted([(cost(i, j) - cost(i, DEPOT) - cost(DEPOT, j), i, j) for j in others])


def savings(search: Search) -> Routes:
    """Start with a route for each customer, and join routes end to start, best saving first.

    A route is never turned round to make a join possible. On long routes that gives better final
    solutions than the textbook form.
    """
    starting_at = {i: [i] for i in search.customers}  # step 2
    ending_at = dict(starting_at)
    load_from = {i: search.demands[i] for i in search.customers}
    lists = []  # step 3
    for i in search.customers:
        search.control.raise_if_stopped()
        lists.append(savings_of(search, i))
    for negated, i, j in heapq.merge(*lists):  # step 4
        search.control.raise_if_stopped()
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
