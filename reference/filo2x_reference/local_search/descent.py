"""One operator's descent: make its best move until none improves."""

from ..model.solution import Solution
from ..model.trace import MoveApplied
from .arcs import Arc, Arcs
from .moves import Move
from .operators import Operator


class PlainScan:
    """Finds the best move by trying every arc, every time. This is the definition."""

    def __init__(self, solution: Solution, arcs: Arcs, operator: Operator) -> None:
        self.solution = solution
        self.arcs = arcs
        self.operator = operator
        self.live = set(solution.cache.customers())

    def best(self) -> tuple[Arc, Move] | None:
        """The feasible improving move with the least (delta, i, j), on an arc with a live end."""
        best: tuple[Arc, Move] | None = None
        for arc in self.arcs.around(self.solution, self.live):
            move = self.operator.move(self.solution, arc[0], arc[1])
            if move is None or move.delta >= 0 or not move.fits(self.solution):
                continue
            if best is None or (move.delta, arc) < (best[1].delta, best[0]):
                best = arc, move
        return best

    def update(self, touched: list[int], moved: list[int]) -> None:
        self.live.update(touched)


def descend(scan: PlainScan) -> None:
    """The cache's customers are live at the start, and so is each one that a move touches."""
    solution = scan.solution
    while found := scan.best():
        (i, j), move = found
        moved, start = move.moved(solution), len(solution.do_list)
        if not solution.can_record(2 * len(moved)):
            return
        touched = move.apply(solution)
        solution.cache.touch(touched)
        scan.update(touched, moved)
        actions = tuple(solution.do_list[start:])
        solution.search.trace(MoveApplied(scan.operator.name, i, j, move.delta, actions))
