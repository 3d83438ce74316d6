"""Sparse lists. A sampled vertex is new to its row if it sorts after the last of the nearest."""

import numpy as np

from filo2x.core.machine.jit import entry
from filo2x.core.model.costs import Graph
from filo2x.core.model.kdtree import Query, Tree, find_nearest
from filo2x.core.model.neighbors import Neighbors, fill_near, in_chunks
from filo2x_reference.extended.neighbors import SAMPLE_STEP
from filo2x_reference.model.parameters import Parameters
from filo2x_reference.support.control import Control


def sparse_lists(graph: Graph, parameters: Parameters, threads: int, control: Control) -> Neighbors:
    everyone = Tree(graph, np.arange(graph.size))
    sample = Tree(graph, np.arange(SAMPLE_STEP, graph.size, SAMPLE_STEP))
    near = parameters.near_count(graph.size)
    far = min(parameters.far_neighbors, len(sample.sites.array))
    neighbors = Neighbors(graph, everyone, near, min(near + far, graph.size - 1))

    def fill(start: int, end: int) -> None:
        queries = Query(everyone, near + 1), Query(sample, far + 1 if far else 0)
        fill_sparse_rows(neighbors, graph, *queries, far, start, end)

    in_chunks(fill, graph.size, threads, control)
    return neighbors


@entry
def fill_sparse_rows(
    neighbors: Neighbors,
    graph: Graph,
    near: Query,
    far: Query,
    far_count: int,
    start: int,
    end: int,
) -> None:
    table, number = neighbors.table, neighbors.graph.vertex
    for site in range(start, end):
        vertex = near.tree.sites[site].vertex
        edge = near.found[fill_near(neighbors, graph, near, vertex)]
        at, seen = number[vertex] * neighbors.width + neighbors.near, 0
        find_nearest(far, graph, vertex)
        for n in range(far.count):
            other = far.found[n]
            if other.second != vertex and seen < far_count:
                seen += 1
                if other.key > edge.key or (other.key == edge.key and other.first > edge.first):
                    table[at] = number[other.second]
                    at += 1
