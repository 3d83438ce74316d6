"""A model answer to the assignment savings."""

from filo2x_reference.model.search import Search

ASSIGNMENT = "savings"
STUDENT = "your id"


def saving(search: Search, i: int, j: int) -> int:
    """What it saves to drive from customer i straight to j, and not by way of the depot."""
    cost = search.costs.between
    return cost(i, 0) + cost(0, j) - cost(i, j)


def construct(search: Search) -> list[list[int]]:
    """Feasible routes, each a list of customers without the depot, in any order."""
    pairs = []
    for i in search.customers:
        near = [j for j in search.neighbors[i] if j != 0][: search.parameters.savings_neighbors]
        pairs += [(-saving(search, i, j), i, j) for j in near]
    route_of = {i: [i] for i in search.customers}
    for negated, i, j in sorted(pairs):
        head, tail = route_of[i], route_of[j]
        if negated > 0 or head is tail or head[-1] != i or tail[0] != j:
            continue
        if sum(search.demands[c] for c in head + tail) <= search.capacity:
            head += tail
            route_of.update(dict.fromkeys(tail, head))
    return [route for i, route in route_of.items() if route[0] == i]
