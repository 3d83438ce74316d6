"""Neighbour lists (section 3.1).

Ruin and recreate must reach other routes, so a list has to reach far: the paper keeps 1,500
vertices. On a large problem, the nearest 100 and then the nearest 96 of every sixteenth customer
reach as far in an eighth of the memory. ``neighbors=1500, far_neighbors=0`` is the paper's setting.
"""

from typing import Final

from .control import Control
from .costs import Costs
from .kdtree import KDTree
from .parameters import Parameters

SAMPLE_STEP: Final = 16


def neighbor_lists(costs: Costs, parameters: Parameters, control: Control) -> list[list[int]]:
    """For each vertex, other vertices from the nearest on. The depot can be among them."""
    points = [(costs.x[vertex], costs.y[vertex], vertex) for vertex in range(len(costs.x))]
    sampled = points[SAMPLE_STEP::SAMPLE_STEP]
    everyone = KDTree(points)
    sample = KDTree(sampled) if sampled and parameters.far_neighbors > 0 else None
    lists = []
    for point in points:
        control.raise_if_stopped()
        near = everyone.nearest(point, parameters.near_count(len(points)))
        far = sample.nearest(point, parameters.far_neighbors) if sample else []
        listed = set(near)
        lists.append(near + [vertex for vertex in far if vertex not in listed])
    return lists
