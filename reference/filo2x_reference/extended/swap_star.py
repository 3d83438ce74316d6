"""SWAP*: two customers change routes, each going to its own best place (Vidal, 2022).

It lets a full route give a heavy customer for a light one, even if the two lie far apart.
"""

from ..local_search.moves import Move, take_out
from ..model.actions import insertion
from ..model.problem import DEPOT
from ..model.solution import Route, Solution
from .ledger import Ledger
from .limits import depends_on_order
from .pieces import Place

Places = dict[int, Place]


class SwapStar(Move):
    def __init__(self, ledger: Ledger, u: int, u_place: Place, v: int, v_place: Place) -> None:
        """A place beside the other customer becomes the one that it leaves."""
        self.u = u
        self.v = v
        self.u_left: Place = ledger.before[u], ledger.after[u]
        self.v_left: Place = ledger.before[v], ledger.after[v]
        self.u_place = self.v_left if v in u_place else u_place
        self.v_place = self.u_left if u in v_place else v_place
        added = detour(ledger, u, self.u_place) + detour(ledger, v, self.v_place)
        super().__init__(added - detour(ledger, u, self.u_left) - detour(ledger, v, self.v_left))

    def moved(self, solution: Solution) -> list[int]:
        return [self.u, self.v]

    def apply(self, solution: Solution) -> list[int]:
        take_out(solution, [self.u, self.v])
        solution.apply(insertion(self.u, self.u_place[0], self.u_place[1]))
        solution.apply(insertion(self.v, self.v_place[0], self.v_place[1]))
        return [self.u, self.v, *self.u_left, *self.v_left, *self.u_place, *self.v_place]


def detour(ledger: Ledger, customer: int, place: Place) -> int:
    return ledger.detour(place[0], customer, place[1])


def note_places(ledger: Ledger, places: Places, customer: int, beside: int) -> None:
    for place in ((ledger.before[beside], beside), (beside, ledger.after[beside])):
        known = places.setdefault(customer, place)
        if detour(ledger, customer, place) < detour(ledger, customer, known):
            places[customer] = place


def swap_stars(ledger: Ledger, route: Route, pairs: list[tuple[int, int]]) -> list[Move]:
    """From pairs of a customer of the route and a vertex near it, the swaps that may relieve it."""
    leaving: dict[Route, Places] = {}
    entering: dict[Route, Places] = {}
    for i, j in pairs:
        if j != DEPOT and (other := ledger.route_of[j]) is not route:
            note_places(ledger, leaving.setdefault(other, {}), i, j)
            note_places(ledger, entering.setdefault(other, {}), j, i)
    demands, any_may_help = ledger.search.demands, depends_on_order(ledger.entry(route).excess)
    moves: list[Move] = []
    for other, places in leaving.items():
        for u, u_place in places.items():
            for v, v_place in entering[other].items():
                if any_may_help or demands[v] < demands[u] < demands[v] + most_shift(route, other):
                    moves.append(SwapStar(ledger, u, u_place, v, v_place))
    return moves


def most_shift(route: Route, other: Route) -> int:
    """To shift so much load or more would leave the other route as heavy as this one is now."""
    return route.load - other.load
