"""The edges that set the scales, counted with numpy, and the reference's cooling as a kernel."""

import numpy as np

from filo2x.core.machine.jit import inline
from filo2x.core.machine.structs import Struct
from filo2x.core.model.solution import Solution
from filo2x.core.support.portable_math import exp, log
from filo2x_reference.extended import scales as reference
from filo2x_reference.extended.scales import Edges
from filo2x_reference.model.problem import DEPOT


def edges_of(solution: Solution, unusual: int) -> tuple[Edges, Edges]:
    nodes = solution.nodes.array[1:]
    inner = nodes["edge_in"][nodes["before"] != DEPOT]
    every = np.concatenate([nodes["edge_in"], nodes["edge_out"][nodes["after"] == DEPOT]])
    inner, every = inner[inner < unusual], every[every < unusual]
    return Edges(int(inner.sum()), len(inner)), Edges(int(every.sum()), len(every))


class Cooling(Struct):
    least_first: float
    most_first: float
    warmth: float
    quench: float
    last: float

    def __init__(self, cooling: reference.Cooling) -> None:
        for name in Cooling.__annotations__:
            setattr(self, name, getattr(cooling, name))


@inline
def temperature(cooling: Cooling, planned: float, progress: float) -> float:
    first = min(max(cooling.warmth * planned * planned, cooling.least_first), cooling.most_first)
    if min(first, cooling.last) == 0:
        return 0.0
    geometric = first * exp(progress * (log(cooling.last) - log(first)))
    left = 1 - progress
    return geometric * (left / cooling.quench) if left < cooling.quench else geometric
