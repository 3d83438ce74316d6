"""Neighbour lists as the rows of one table, filled by x threads (section 4.5).

A row shorter than the table is padded with the depot, which every reader of a whole row skips.
"""

from concurrent.futures import ThreadPoolExecutor

import numpy as np

from filo2x.core.costs import Graph
from filo2x.core.kdtree import Query, Tree, find_nearest
from filo2x.core.machine.jit import entry
from filo2x.core.machine.structs import I32, Buffer, Struct
from filo2x_reference.control import Control
from filo2x_reference.neighbors import SAMPLE_STEP
from filo2x_reference.parameters import Parameters

_CHUNK = 2048


class Neighbors(Struct):
    graph: Graph
    """The problem, renumbered in the order of the kd-tree's leaves."""
    table: Buffer[I32]
    width: int
    near: int
    """How many entries of each row are the nearest vertices."""

    def __init__(
        self, graph: Graph, parameters: Parameters, threads: int, control: Control
    ) -> None:
        everyone = Tree(graph, np.arange(graph.size))
        sample = Tree(graph, np.arange(SAMPLE_STEP, graph.size, SAMPLE_STEP))
        self.graph = graph.renumbered(everyone.sites.array["vertex"])
        self.near = parameters.near_count(graph.size)
        far = min(parameters.far_neighbors, len(sample.sites.array))
        self.width = min(self.near + far, graph.size - 1)
        self.allocate(table=graph.size * self.width)

        def fill(start: int) -> None:
            control.raise_if_stopped()
            queries = Query(everyone, self.near + 1), Query(sample, far + 1 if far else 0)
            fill_rows(self, graph, *queries, far, start, min(start + _CHUNK, graph.size))

        with ThreadPoolExecutor(threads, "filo2x-neighbors") as pool:
            list(pool.map(fill, range(0, graph.size, _CHUNK)))

    def of(self, label: int) -> list[int]:
        start = int(self.graph.vertex.array[label]) * self.width
        row = self.graph.label.array[self.table.array[start : start + self.width]]
        far = row[self.near :]
        return [*row[: self.near].tolist(), *far[far != 0].tolist()]


@entry
def fill_rows(
    neighbors: Neighbors,
    graph: Graph,
    near: Query,
    far: Query,
    far_count: int,
    start: int,
    end: int,
) -> None:
    """Fill the rows of the tree's sites from ``start`` up to ``end``, which lie close together.

    ``graph`` and the trees go by label.
    """
    table, number = neighbors.table, neighbors.graph.vertex
    for site in range(start, end):
        vertex = near.tree.sites[site].vertex
        row, count = number[vertex] * neighbors.width, 0
        find_nearest(near, graph, vertex)
        edge = near.found[0]
        for n in range(near.count):
            if near.found[n].second != vertex and count < neighbors.near:
                edge = near.found[n]
                table[row + count] = number[edge.second]
                count += 1
        find_nearest(far, graph, vertex)
        seen = 0
        for n in range(far.count):
            other = far.found[n]
            if other.second != vertex and seen < far_count:
                seen += 1
                if other.key > edge.key or (other.key == edge.key and other.first > edge.first):
                    table[row + count] = number[other.second]
                    count += 1
