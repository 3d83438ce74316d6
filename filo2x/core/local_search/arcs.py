"""Granular arcs. Each vertex also lists who counts it as a neighbour, and at what rank.

The lists are flat, shared by all solvers, and ordered by rank, so that a reader can stop at the
widest γ in use.
"""

import numpy as np

from filo2x.core.machine.jit import entry
from filo2x.core.machine.structs import I16, I32, Buffer, Struct
from filo2x.core.model.neighbors import Neighbors

_LONG_ROW = 16
"""Rows so many times as long as their granular part are too far apart for the caches."""


class Arcs(Struct):
    neighbors: Neighbors
    granular: int
    nearest: Buffer[I32]
    stride: int
    """Vertex v's granular neighbours begin at ``nearest[v * stride]``."""
    start: Buffer[int]
    """Vertex v's entries run from ``start[v]`` up to ``start[v + 1]``, by increasing rank."""
    origin: Buffer[I32]
    rank: Buffer[I16]

    def __init__(self, neighbors: Neighbors, size: int, granular: int) -> None:
        self.neighbors, self.granular = neighbors, min(granular, neighbors.near)
        self.allocate(start=size + 2, origin=size * self.granular, rank=size * self.granular)
        self.nearest, self.stride = neighbors.table, neighbors.width
        if neighbors.width > _LONG_ROW * self.granular:
            rows = neighbors.table.array.reshape(size, neighbors.width)
            self.nearest, self.stride = Buffer(rows[:, : self.granular].flatten()), self.granular
        invert_lists(self)

    def most_pairs(self, vertices: int) -> int:
        """A bound on the edges that have an end among so many vertices."""
        degrees = np.sort(np.diff(self.start.array[:-1]))[-vertices:] + self.granular
        return min(int(degrees.sum()), len(self.origin.array))


@entry
def invert_lists(arcs: Arcs) -> None:
    table, width, start = arcs.nearest, arcs.stride, arcs.start
    size = len(start) - 2
    for vertex in range(size):
        for rank in range(arcs.granular):
            start[table[vertex * width + rank] + 2] += 1
    for vertex in range(size):
        start[vertex + 2] += start[vertex + 1]
    for rank in range(arcs.granular):
        for vertex in range(size):
            cursor = table[vertex * width + rank] + 1
            arcs.origin[start[cursor]], arcs.rank[start[cursor]] = vertex, rank
            start[cursor] += 1
