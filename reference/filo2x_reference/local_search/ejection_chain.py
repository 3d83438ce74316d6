"""The ejection chain: a relocation that overloads a route, mended by more relocations."""

import heapq

from ..model.problem import DEPOT
from ..model.solution import Route, Solution
from ..model.trace import ChainApplied, ChainExtended
from .arcs import Arcs
from .operators import RELOCATE


class Chain:
    """Relocations (customer, target), each of a customer to just before a target."""

    def __init__(self) -> None:
        self.relocations: list[tuple[int, int]] = []
        self.delta = 0
        self.touched: list[int] = []
        self.shifts: dict[Route, int] = {}
        """The load that each route gains."""
        self.excess = 0
        """By how much the last target's route is overloaded. No other route is."""

    def extended(self, solution: Solution, customer: int, target: int) -> "Chain":
        source = solution.route_of[customer]
        host = source if target == DEPOT else solution.route_of[target]
        left, right = solution.before[customer], solution.after[customer]
        gap = left_of(solution, customer, target)
        chain = Chain()
        chain.relocations = [*self.relocations, (customer, target)]
        chain.delta = self.delta + solution.detour(gap, customer, target)
        chain.delta -= solution.detour(left, customer, right)
        chain.touched = [*self.touched, left, customer, right, gap, target]
        chain.shifts = dict(self.shifts)
        chain.shifts[source] = chain.shifts.get(source, 0) - solution.search.demands[customer]
        chain.shifts[host] = chain.shifts.get(host, 0) + solution.search.demands[customer]
        chain.excess = chain.shifts[host] - solution.room(host)
        return chain


def left_of(solution: Solution, customer: int, target: int) -> int:
    """The vertex before a target. The depot as a target is the end of the customer's route."""
    return solution.route_of[customer].last if target == DEPOT else solution.before[target]


def children(solution: Solution, arcs: Arcs, chain: Chain) -> list[Chain]:
    """The improving ways to relieve the overloaded route, in route order, then neighbour order."""
    route = solution.route_of[chain.relocations[-1][1]]
    found = []
    for customer in solution.customers(route):
        if solution.search.demands[customer] < chain.excess or customer in chain.touched:
            continue
        for target in arcs.nearest(customer):
            elsewhere = solution.is_served(target) and solution.route_of[target] is not route
            if elsewhere and target not in chain.touched:
                child = chain.extended(solution, customer, target)
                if child.delta < 0:
                    found.append(child)
    return found


def complete(solution: Solution, arcs: Arcs, start: Chain) -> Chain | None:
    """Search best first, among a bounded number of nodes, for a chain that overloads nothing."""
    nodes: list[Chain] = []
    frontier: list[tuple[int, int]] = []  # (delta, index in nodes): ties go to the older
    fresh = [start]
    while True:
        for chain in fresh:
            event = ChainExtended(tuple(chain.relocations), chain.delta, chain.excess)
            solution.search.trace(event)
            if chain.excess <= 0:
                return chain
            heapq.heappush(frontier, (chain.delta, len(nodes)))
            nodes.append(chain)
            if len(nodes) == solution.search.parameters.chain_nodes:
                return None
        if not frontier:
            return None
        fresh = children(solution, arcs, nodes[heapq.heappop(frontier)[1]])


def first_chain(solution: Solution, arcs: Arcs, live: set[int]) -> Chain | None:
    """Try the improving relocations as starts, by (delta, i, j)."""
    starts = []
    for i, j in arcs.around(solution, live):
        move = RELOCATE.move(solution, i, j)
        if move is not None and move.delta < 0:
            starts.append((move.delta, i, j))
    for _, i, j in sorted(starts):
        solution.search.control.raise_if_stopped()
        chain = complete(solution, arcs, Chain().extended(solution, i, j))
        if chain is not None:
            return chain
    return None


def relocate(solution: Solution, relocations: list[tuple[int, int]]) -> None:
    for customer, target in relocations:
        gap = left_of(solution, customer, target)
        solution.remove(customer)
        solution.insert(customer, gap, target)


def eject(solution: Solution, arcs: Arcs) -> bool:
    """Apply chains until none is found, and say whether one was."""
    live, improved = set(solution.cache.customers()), False
    while chain := first_chain(solution, arcs, live):
        if not solution.can_record(2 * len(chain.relocations)):
            break
        start, improved = len(solution.do_list), True
        relocate(solution, chain.relocations)
        live.update(chain.touched)
        actions = tuple(solution.do_list[start:])
        solution.search.trace(ChainApplied(tuple(chain.relocations), chain.delta, actions))
    return improved
