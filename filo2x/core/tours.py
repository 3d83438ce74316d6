"""Lists of routes to and from the arrays that kernels work on."""

import itertools
from typing import Any

import numpy as np
from numpy.typing import NDArray

from filo2x.core.machine.structs import Buffer
from filo2x.core.solution import Solution, Tour, load_tour
from filo2x_reference.problem import DEPOT, Routes


def load_routes(solution: Solution, routes: Routes) -> None:
    tour = Tour()
    stops = itertools.chain.from_iterable((*route, DEPOT) for route in routes)
    tour.stops = Buffer(np.fromiter(stops, np.int32))
    load_tour(solution, tour)


def follow(is_first: NDArray[np.bool_], after: NDArray[Any]) -> Routes:
    """The routes that start at the marked customers, ordered by their first customers."""
    successors, routes = after.tolist(), []
    for customer in (np.flatnonzero(is_first[1:]) + 1).tolist():
        route = []
        while customer != DEPOT:
            route.append(customer)
            customer = successors[customer]
            if len(route) > len(successors):
                raise RuntimeError(f"the route from customer {route[0]} never ends")
        routes.append(route)
    return routes


def routes_of(solution: Solution) -> Routes:
    nodes = solution.nodes.array
    return follow((nodes["before"] == DEPOT) & (solution.route_of.array != 0), nodes["after"])
