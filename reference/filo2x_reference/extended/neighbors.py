"""Sparse neighbour lists: the nearest vertices, and then the nearest of a sample.

On a large problem, the nearest 100 and then the nearest 96 of every sixteenth customer reach as far
as the paper's 1,500, in an eighth of the memory.
"""

from typing import Final

from ..model.costs import Costs
from ..model.neighbors import Finder, nearest_lists
from ..model.parameters import Parameters
from ..support.control import Control
from .windows import rank_by_windows

SAMPLE_STEP: Final = 16


def sparse_lists(
    costs: Costs, size: int, parameters: Parameters, control: Control
) -> list[list[int]]:
    lists = nearest_lists(costs, size, parameters, control)
    sample = Finder(costs, list(range(SAMPLE_STEP, size, SAMPLE_STEP)))
    for vertex, near in enumerate(lists):
        control.raise_if_stopped()
        listed = set(near)
        near += [j for j in sample.nearest(vertex, parameters.far_neighbors) if j not in listed]
    if len(costs.problem.windows) > 0:
        rank_by_windows(costs, lists, parameters.near_count(size))
    return lists
