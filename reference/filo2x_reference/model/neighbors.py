"""Neighbour lists (section 3.1). Ruin and recreate must reach other routes, so they are long."""

import heapq
from collections.abc import Callable

from ..support.control import Control
from ..support.lookup import recipe_named
from .costs import Costs
from .kdtree import KDTree, turn
from .parameters import Parameters

ListMaker = Callable[[Costs, int, Parameters, Control], list[list[int]]]


class Finder:
    """Finds the nearest among some vertices: in a kd-tree, or with a matrix by trying them all."""

    def __init__(self, costs: Costs, vertices: list[int]) -> None:
        self.costs = costs
        self.vertices = vertices
        self.tree: KDTree | None = None
        if vertices and costs.x:
            self.tree = KDTree([(costs.x[v], costs.y[v], costs.z[v], v) for v in vertices])

    def nearest(self, i: int, count: int) -> list[int]:
        costs = self.costs
        if count == 0:
            return []
        if self.tree is not None:
            return self.tree.nearest((costs.x[i], costs.y[i], costs.z[i], i), count)
        others = [(costs.between(i, j), turn(j, i), j) for j in self.vertices if j != i]
        return [j for _, _, j in heapq.nsmallest(count, others)]


def nearest_lists(
    costs: Costs, size: int, parameters: Parameters, control: Control
) -> list[list[int]]:
    """For each vertex, the n_nn others from the nearest on. The depot can be among them."""
    everyone, lists = Finder(costs, list(range(size))), []
    for vertex in range(size):
        control.raise_if_stopped()
        lists.append(everyone.nearest(vertex, parameters.near_count(size)))
    return lists


def neighbor_lists(
    costs: Costs, size: int, parameters: Parameters, control: Control
) -> list[list[int]]:
    """The lists of the chosen search."""
    lists: ListMaker = recipe_named(parameters.search).lists
    return lists(costs, size, parameters, control)
