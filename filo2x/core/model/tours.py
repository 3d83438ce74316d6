"""Lists of routes to and from the arrays that kernels work on."""

import itertools
from collections.abc import Iterable
from typing import Any

import numpy as np
from numpy.typing import NDArray

from filo2x.core.machine.structs import Buffer
from filo2x.core.model.costs import Graph
from filo2x.core.model.solution import UNSERVED, Solution, Tour, load_tour
from filo2x_reference.model.problem import DEPOT, Routes


def vertices_of(graph: Graph, labels: Iterable[int]) -> NDArray[np.int32]:
    """Kernels check no bounds, so what comes from outside is checked here."""
    numbers = np.fromiter(labels, np.int64)
    if not 0 <= numbers.min(initial=0) <= numbers.max(initial=0) < graph.size:
        raise ValueError(f"the customers are 1 to {graph.size - 1}")
    return np.asarray(graph.vertex.array[numbers])


def load_routes(solution: Solution, routes: Routes) -> None:
    stops = itertools.chain.from_iterable((*route, DEPOT) for route in routes)
    tour = Tour()
    tour.stops = Buffer(vertices_of(solution.graph, stops))
    if np.bincount(tour.stops.array)[1:].max(initial=0) > 1:
        raise ValueError("the routes repeat a customer")
    load_tour(solution, tour)


def follow(graph: Graph, is_first: NDArray[np.bool_], after: NDArray[Any]) -> Routes:
    """The routes that start at the marked vertices, by label, ordered by their first customers."""
    successors, routes = graph.label.array[after[graph.vertex.array]].tolist(), []
    for customer in (np.flatnonzero(is_first[graph.vertex.array[1:]]) + 1).tolist():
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
    is_first = (nodes["before"] == DEPOT) & (solution.route_of.array != UNSERVED)
    return follow(solution.graph, is_first, nodes["after"])
