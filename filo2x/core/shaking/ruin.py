"""The ruin walk, as in the reference. A stamp on each route stands for the set of visited ones."""

from filo2x.core.machine.jit import kernel
from filo2x.core.machine.structs import I32, Buffer
from filo2x.core.model.neighbors import Neighbors
from filo2x.core.model.solution import UNSERVED, Solution, remove
from filo2x.core.support.randomness import Random, coin
from filo2x_reference.model.problem import DEPOT


@kernel
def nearest_served(s: Solution, neighbors: Neighbors, customer: int, unvisited: bool) -> int:
    for at in range(customer * neighbors.width, (customer + 1) * neighbors.width):
        route = s.route_of[neighbors.table[at]]
        if route != UNSERVED and not (unvisited and s.routes[route].seen == s.visit):
            return neighbors.table[at]
    return DEPOT


@kernel
def ruin(
    s: Solution, neighbors: Neighbors, seed: int, wanted: int, rng: Random, removed: Buffer[I32]
) -> int:
    """Remove up to ``wanted`` customers, list them, and return how many."""
    s.visit += 1
    customer, count = seed, 0
    while customer != DEPOT:
        route, node = s.routes[s.route_of[customer]], s.nodes[customer]
        route.seen, removed[count] = s.visit, customer
        remove(s, customer)
        count += 1
        if count == wanted:
            break
        if route.size > 0 and coin(rng):
            if coin(rng):
                customer = route.first if node.after == DEPOT else node.after
            else:
                customer = route.last if node.before == DEPOT else node.before
        else:
            customer = nearest_served(s, neighbors, customer, coin(rng))
    return count
