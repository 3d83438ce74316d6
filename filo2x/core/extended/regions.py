"""The gaps, and the pairs of routes that touch, with numpy. The reference counts the routes."""

import numpy as np

from filo2x.core.assembly.search import Search
from filo2x.core.model.solution import UNSERVED, Solution
from filo2x_reference.extended.regions import needed_by_regions
from filo2x_reference.extended.tuning import BLOCK, WIDE_GAP, Tuning, suits_elastic
from filo2x_reference.model.problem import DEPOT


def elastic_routes(
    solution: Solution, search: Search, tuning: Tuning, has_tolerance_rule: bool
) -> int:
    if has_tolerance_rule or not suits_elastic(search.problem, tuning):
        return 0
    return 0 if _has_wide_gaps(solution, tuning) else _routes_needed(solution, search, tuning)


def _has_wide_gaps(solution: Solution, tuning: Tuning) -> bool:
    nodes = solution.nodes.array[1:]
    edges = nodes["edge_in"][(nodes["before"] != DEPOT) & (nodes["edge_in"] > 0)]
    total = int(edges.sum())
    wide = WIDE_GAP * total // max(len(edges), 1)
    return float(edges[edges > wide].sum()) > tuning.gaps * float(total)


def _routes_needed(solution: Solution, search: Search, tuning: Tuning) -> int:
    """For a solution that has just been loaded, so that its routes are numbered from 1 on."""
    route_of, size, neighbors = solution.route_of.array, solution.graph.size, search.neighbors
    table = neighbors.table.array[: size * neighbors.width].reshape(size, neighbors.width)
    pairs: set[tuple[int, int]] = set()
    for column in table[:, :BLOCK].T:
        other = route_of[column]
        meet = np.flatnonzero((other != route_of) & (other != UNSERVED) & (route_of != UNSERVED))
        pairs.update(zip((route_of[meet] - 1).tolist(), (other[meet] - 1).tolist(), strict=True))
    loads = solution.routes.array["load"][1 : solution.route_count + 1].tolist()
    return needed_by_regions(loads, pairs, tuning.load_with_room(search.problem))
