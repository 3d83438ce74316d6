"""Algorithm 3: core optimisation (section 3.3.2).

An iteration has two halves. ``propose`` makes a neighbour S′, and ``judge`` decides what becomes
of it. FILO2 does one after the other. FILO2^x lets one solver propose and all of them judge.
"""

import math
from dataclasses import dataclass

from .annealing import Annealing
from .best import Best
from .changes import Verdict
from .gamma import Gamma
from .omega import adapt, base_omega
from .parts import Parts
from .problem import Routes
from .randomness import GENERATION, SHARED, Random
from .recreate import recreate
from .search import Search
from .shakes import choose_shake
from .solution import Solution
from .trace import Recreated, Ruined
from .vnd import local_search


@dataclass(frozen=True)
class Area:
    """Where an iteration worked: its seed, and the cache after recreate and after local search."""

    seed: int
    ruined: tuple[int, ...]
    searched: tuple[int, ...]


class State:
    """All that Algorithm 3 carries from one iteration to the next."""

    def __init__(self, search: Search, routes: Routes, parts: Parts) -> None:
        parameters = search.parameters
        self.search = search
        self.parts = parts
        self.solution = Solution(search, routes)  # line 2
        self.best = Best(self.solution)
        self.annealing = Annealing(search)
        self.omega = [base_omega(parameters, search.size)] * search.size  # line 3
        self.gamma = Gamma(search)  # line 4
        self.shared_rng = Random(parameters.seed, SHARED)
        self.limit = math.inf if parameters.iterations is None else float(parameters.iterations)
        self.iterations = 0
        self.cost = self.solution.cost
        """Cost(S). While a neighbour is on trial, ``solution`` is S′."""
        self.route_count = self.solution.route_count

    def is_done(self) -> bool:
        return self.iterations >= self.limit or self.search.size == 1

    def ruin_size(self, seed: int) -> int:
        return min(self.omega[seed], self.search.parameters.max_actions // 2)

    def shake(self, seed: int, rng: Random) -> None:
        search, solution = self.search, self.solution
        removed = self.parts.ruin(solution, seed, self.ruin_size(seed), rng)
        search.trace(Ruined(tuple(removed)))
        order = self.parts.order(search, removed, rng)
        recreate(solution, order)
        search.trace(Recreated(tuple(order)))

    def propose(self, ticket: int) -> Area:
        """Lines 6 to 8: turn S into S′. There is no copy, because the undo-list leads back."""
        solution = self.solution
        rng = Random(self.search.parameters.seed, GENERATION, ticket)
        solution.begin_iteration()  # line 6
        seed = 1 + rng.below(self.search.size - 1)
        rng = choose_shake(solution, seed, self.ruin_size(seed), self.parts, rng)
        self.shake(seed, rng)  # line 7
        ruined = tuple(solution.cache.customers())
        local_search(solution, self.gamma.arcs, self.parts, rng)  # line 8
        return Area(seed, ruined, tuple(solution.cache.customers()))

    def judge(self, area: Area, time_used: float = 0.0) -> Verdict:
        """Lines 9 to 17. ``time_used`` is the share of a time limit that has passed."""
        solution, best, annealing, rng = self.solution, self.best, self.annealing, self.shared_rng
        self.iterations += 1
        planned = min(self.limit, self.iterations / time_used) if time_used > 0 else self.limit
        delta = float(solution.cost - self.cost)
        mean_arc = float(self.cost) / (self.search.size - 1 + 2 * self.route_count)
        is_best = solution.cost < best.cost
        if is_best:  # line 9
            best.catch_up(solution)  # line 10
            self.gamma.reset(area.searched)  # line 11
        else:
            self.gamma.widen(area.searched, self.iterations, planned)  # line 13
        adapt(self.omega, area.seed, area.ruined, delta, mean_arc, rng)  # line 15
        accepted = self.parts.accept(delta, annealing.temperature, rng)  # line 16
        if accepted:
            best.commit(solution)
        else:
            solution.undo()
        self.cost, self.route_count = solution.cost, solution.route_count
        annealing.cool(max(self.iterations / self.limit, time_used))  # line 17
        return Verdict.NEW_BEST if is_best else Verdict.ACCEPTED if accepted else Verdict.REJECTED


def core_optimization(search: Search, routes: Routes, parts: Parts) -> Routes:
    """Iterated ruin, recreate and local search under annealing, on one solver."""
    state = State(search, routes, parts)
    while not state.is_done():  # line 5
        area = state.propose(state.iterations)
        state.judge(area)
    return state.best.solution.routes()  # line 19, where the paper has S for S*
