"""Granular move generators: the few short arcs that local search tries (section 3.3.2)."""

from ..model.problem import DEPOT
from ..model.search import Search
from ..model.solution import Solution

Arc = tuple[int, int]


class Arcs:
    """(i, j) and (j, i) are active if j is among i's nearest γ_i · n_gs, or i among j's."""

    def __init__(self, search: Search, gamma: float) -> None:
        parameters = search.parameters
        self.parameters = parameters
        self.gamma = [gamma] * search.size
        self._active = [parameters.active_count(gamma)] * search.size
        most = min(parameters.granular_neighbors, parameters.near_count(search.size))
        self._lists = [neighbors[:most] for neighbors in search.neighbors]
        self._listed_by: list[list[tuple[int, int]]] = [[] for _ in range(search.size)]
        for vertex, neighbors in enumerate(self._lists):
            for rank, neighbor in enumerate(neighbors):
                self._listed_by[neighbor].append((vertex, rank))

    def set_gamma(self, vertex: int, gamma: float) -> None:
        self.gamma[vertex] = gamma
        self._active[vertex] = self.parameters.active_count(gamma)

    def nearest(self, vertex: int) -> list[int]:
        """The neighbours that the vertex's own γ selects, nearest first."""
        return self._lists[vertex][: self._active[vertex]]

    def partners(self, vertex: int) -> list[int]:
        choosers = [other for other, rank in self._listed_by[vertex] if rank < self._active[other]]
        return self.nearest(vertex) + choosers

    def around(self, solution: Solution, vertices: set[int]) -> set[Arc]:
        """The active arcs with an end among these served customers.

        No move starts at the depot. As j, it stands for the depot of i's own route.
        """
        arcs: set[Arc] = set()
        for customer in vertices:
            if solution.is_served(customer):
                for other in self.partners(customer):
                    if other == DEPOT:
                        arcs.add((customer, DEPOT))
                    elif solution.is_served(other):
                        arcs.add((customer, other))
                        arcs.add((other, customer))
        return arcs
