"""SWAP*: two customers change routes, each going to its own best place (Vidal, 2022).

Notebook 11 shows it. No search uses it, since it gains nothing beside an overload and its repair.
"""

from ..local_search.moves import Move, take_out
from ..model.actions import insertion
from ..model.solution import Solution

Place = tuple[int, int]


class SwapStar(Move):
    def __init__(self, solution: Solution, u: int, u_place: Place, v: int, v_place: Place) -> None:
        """A place beside the other customer becomes the one that it leaves."""
        self.u = u
        self.v = v
        self.u_left: Place = solution.before[u], solution.after[u]
        self.v_left: Place = solution.before[v], solution.after[v]
        self.u_place = self.v_left if v in u_place else u_place
        self.v_place = self.u_left if u in v_place else v_place
        added = detour(solution, u, self.u_place) + detour(solution, v, self.v_place)
        super().__init__(
            added - detour(solution, u, self.u_left) - detour(solution, v, self.v_left)
        )

    def moved(self, solution: Solution) -> list[int]:
        return [self.u, self.v]

    def apply(self, solution: Solution) -> list[int]:
        take_out(solution, [self.u, self.v])
        solution.apply(insertion(self.u, self.u_place[0], self.u_place[1]))
        solution.apply(insertion(self.v, self.v_place[0], self.v_place[1]))
        return [self.u, self.v, *self.u_left, *self.v_left, *self.u_place, *self.v_place]


def detour(solution: Solution, customer: int, place: Place) -> int:
    return solution.detour(place[0], customer, place[1])
