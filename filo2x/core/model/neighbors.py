"""Neighbour lists as the rows of one table, filled by x threads (section 4.5).

A row shorter than the table is padded with the depot, which every reader of a whole row skips.
"""

from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor

import numpy as np

from filo2x.core.machine.jit import entry, kernel
from filo2x.core.machine.structs import I32, Buffer, Struct
from filo2x.core.machine.target import IN_A_PAGE
from filo2x.core.model.costs import Graph
from filo2x.core.model.kdtree import Query, Tree, find_nearest
from filo2x_reference.model.parameters import Parameters
from filo2x_reference.support.control import Control

_CHUNK = 2048


class Neighbors(Struct):
    graph: Graph
    """The problem, renumbered in the order of the kd-tree's leaves."""
    table: Buffer[I32]
    width: int
    near: int
    """How many entries of each row are the nearest vertices."""

    def __init__(self, graph: Graph, everyone: Tree, near: int, width: int) -> None:
        self.graph = graph.renumbered(everyone.sites.array["vertex"])
        self.near, self.width = near, width
        self.allocate(table=graph.size * width)

    def of(self, label: int) -> list[int]:
        start = int(self.graph.vertex.array[label]) * self.width
        row = self.graph.label.array[self.table.array[start : start + self.width]]
        far = row[self.near :]
        return [*row[: self.near].tolist(), *far[far != 0].tolist()]


def in_chunks(fill: Callable[[int, int], None], size: int, threads: int, control: Control) -> None:
    """Share out the tree's sites in ranges, each of which lies close together."""

    def work(start: int) -> None:
        control.raise_if_stopped()
        fill(start, min(start + _CHUNK, size))

    starts = range(0, size, _CHUNK)
    if IN_A_PAGE:
        list(map(work, starts))
    else:
        with ThreadPoolExecutor(threads, "filo2x-neighbors") as pool:
            list(pool.map(work, starts))


def nearest_lists(
    graph: Graph, parameters: Parameters, threads: int, control: Control
) -> Neighbors:
    everyone, near = Tree(graph, np.arange(graph.size)), parameters.near_count(graph.size)
    neighbors = Neighbors(graph, everyone, near, near)

    def fill(start: int, end: int) -> None:
        fill_rows(neighbors, graph, Query(everyone, near + 1), start, end)

    in_chunks(fill, graph.size, threads, control)
    return neighbors


@kernel
def fill_near(neighbors: Neighbors, graph: Graph, near: Query, vertex: int) -> int:
    """Begin a vertex's row, and return where its last entry is in ``near.found``.

    ``graph``, the tree and ``vertex`` go by label.
    """
    number = neighbors.graph.vertex
    row, count, last = number[vertex] * neighbors.width, 0, 0
    find_nearest(near, graph, vertex)
    for n in range(near.count):
        if near.found[n].second != vertex and count < neighbors.near:
            neighbors.table[row + count] = number[near.found[n].second]
            count, last = count + 1, n
    return last


@entry
def fill_rows(neighbors: Neighbors, graph: Graph, near: Query, start: int, end: int) -> None:
    for site in range(start, end):
        fill_near(neighbors, graph, near, near.tree.sites[site].vertex)
