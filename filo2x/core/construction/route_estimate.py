"""First-fit decreasing, with the reference's tree of free room. numpy sorts the demands."""

import numpy as np

from filo2x.core.machine.jit import entry
from filo2x.core.machine.structs import Buffer, Struct
from filo2x.core.model.costs import Graph


class Packing(Struct):
    demands: Buffer[int]
    room: Buffer[int]

    def __init__(self, graph: Graph) -> None:
        self.demands = Buffer(np.sort(graph.points.array["demand"][1:])[::-1].copy())
        self.room = Buffer(np.full(2 << (graph.size - 1).bit_length(), graph.capacity, np.int64))


@entry
def estimate_routes(packing: Packing) -> int:
    room, first_leaf, used = packing.room, len(packing.room) // 2, 0
    for n in range(len(packing.demands)):
        demand, node = packing.demands[n], 1
        while node < first_leaf:
            node = 2 * node + (room[2 * node] < demand)
        room[node] -= demand
        used = max(used, node - first_leaf + 1)
        while node > 1:
            node >>= 1
            room[node] = max(room[2 * node], room[2 * node + 1])
    return used
