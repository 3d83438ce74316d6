"""Static move descriptors: a heap of moves, re-evaluated only where the solution changed.

They find the very move that the plain scan finds, with fewer evaluations (section 3).
"""

import heapq
from typing import Final

from ..model.problem import DEPOT
from ..model.solution import Solution
from .arcs import Arc, Arcs
from .descent import PlainScan
from .moves import Move
from .operators import Operator

REACH: Final = 3
"""A move cuts no edge whose nearer end is more steps than this from i or j."""


class Descriptors(PlainScan):
    def __init__(self, solution: Solution, arcs: Arcs, operator: Operator) -> None:
        super().__init__(solution, arcs, operator)
        self.deltas: dict[Arc, int] = {}
        self.heap: list[tuple[int, int, int]] = []
        self._evaluate(arcs.around(solution, self.live))

    def best(self) -> tuple[Arc, Move] | None:
        """Loads change more often than deltas, so feasibility is checked only here."""
        best: tuple[Arc, Move] | None = None
        current = []
        while self.heap and best is None:
            delta, i, j = heapq.heappop(self.heap)
            if self.deltas[i, j] == delta:  # or else a later evaluation has replaced it
                current.append((delta, i, j))
                move = self.operator.move(self.solution, i, j)
                if move is not None and move.fits(self.solution):
                    best = (i, j), move
        for descriptor in current:
            heapq.heappush(self.heap, descriptor)
        return best

    def update(self, touched: list[int], moved: list[int]) -> None:
        super().update(touched, moved)
        changed = set(touched + moved)
        for links in (self.solution.before, self.solution.after):
            for vertex in touched:
                for _ in range(REACH):
                    vertex = links[vertex]
                    changed.add(vertex)
        arcs = self.arcs.around(self.solution, changed)
        # An arc to the depot depends on its route's ends, which may be far away.
        arcs.update([arc for arc in self.deltas if arc[1] == DEPOT])
        self._evaluate({(i, j) for i, j in arcs if self._is_live(i) or self._is_live(j)})

    def _is_live(self, vertex: int) -> bool:
        return vertex != DEPOT and vertex in self.live

    def _evaluate(self, arcs: set[Arc]) -> None:
        for i, j in arcs:
            move = self.operator.move(self.solution, i, j)
            delta = 0 if move is None else move.delta
            if delta < 0 and self.deltas.get((i, j)) != delta:
                heapq.heappush(self.heap, (delta, i, j))
            self.deltas[i, j] = delta
