"""Neighbour lists (section 3.1).

Ruin and recreate must reach other routes, so a list has to reach far: the paper keeps 1,500
vertices. On a large problem, the nearest 100 and then the nearest 96 of every sixteenth customer
reach as far in an eighth of the memory. ``neighbors=1500, far_neighbors=0`` is the paper's setting.
"""

import heapq
from typing import Final

from .control import Control
from .costs import Costs
from .kdtree import KDTree, turn
from .metrics import MatrixCosts
from .parameters import Parameters

SAMPLE_STEP: Final = 16


class Finder:
    """Finds the nearest among some vertices: in a kd-tree, or with a matrix by trying them all."""

    def __init__(self, costs: Costs, vertices: list[int]) -> None:
        self.costs = costs
        self.vertices = vertices
        self.tree: KDTree | None = None
        if vertices and not isinstance(costs, MatrixCosts):
            self.tree = KDTree([(costs.x[v], costs.y[v], costs.z[v], v) for v in vertices])

    def nearest(self, i: int, count: int) -> list[int]:
        costs = self.costs
        if count == 0:
            return []
        if self.tree is not None:
            return self.tree.nearest((costs.x[i], costs.y[i], costs.z[i], i), count)
        others = [(costs.between(i, j), turn(j, i), j) for j in self.vertices if j != i]
        return [j for _, _, j in heapq.nsmallest(count, others)]


def neighbor_lists(
    costs: Costs, size: int, parameters: Parameters, control: Control
) -> list[list[int]]:
    """For each vertex, other vertices from the nearest on. The depot can be among them."""
    vertices = list(range(size))
    everyone, sample = Finder(costs, vertices), Finder(costs, vertices[SAMPLE_STEP::SAMPLE_STEP])
    lists = []
    for vertex in vertices:
        control.raise_if_stopped()
        near = everyone.nearest(vertex, parameters.near_count(size))
        far = sample.nearest(vertex, parameters.far_neighbors)
        listed = set(near)
        lists.append(near + [other for other in far if other not in listed])
    return lists
