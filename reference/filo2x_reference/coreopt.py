"""Algorithm 3: core optimisation (section 3.3.2).

An iteration has two halves. ``propose`` makes a neighbour S′, and ``judge`` decides what becomes
of it. FILO2 does one after the other. FILO2^x lets one solver propose and all of them judge.
"""

from .assembly.bookkeeping import Area, Bookkeeping
from .assembly.parts import Parts
from .assembly.recipe import recipe_for
from .local_search.gamma import Gamma
from .local_search.vnd import local_search
from .model.changes import Verdict
from .model.problem import Routes
from .model.search import Search
from .model.solution import Solution
from .model.trace import Recreated, Ruined
from .shaking.omega import adapt, base_omega
from .shaking.recreate import recreate
from .support.randomness import GENERATION, Random


class State(Bookkeeping):
    """All that Algorithm 3 carries from one iteration to the next."""

    def __init__(self, search: Search, routes: Routes, parts: Parts) -> None:
        super().__init__(search, parts, Solution(search, routes))  # line 2
        self.omega = [base_omega(search.parameters, search.size)] * search.size  # line 3
        self.gamma = Gamma(search)  # line 4

    def draw(self, ticket: int) -> tuple[int, Random]:
        seed, rng = draw_seed(self, ticket)
        choose = recipe_for(self.search.parameters, self.parts).choose_shake
        return seed, choose(self.solution, seed, self.ruin_size(seed), self.parts, rng)

    def cached(self) -> tuple[int, ...]:
        return tuple(self.solution.cache.customers())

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
        seed, rng = self.draw(ticket)
        self.solution.begin_iteration()  # line 6
        self.shake(seed, rng)  # line 7
        ruined = self.cached()
        local_search(self.solution, self.gamma.arcs, self.parts, rng)  # line 8
        return Area(seed, ruined, self.cached())

    def judge(self, area: Area, time_used: float = 0.0) -> Verdict:
        """Lines 9 to 17: decide what becomes of S′."""
        trial, rng = self.open_trial(time_used), self.shared_rng
        if self.solution.cost < self.best.cost:  # line 9
            self.best.catch_up(self.solution)  # line 10
            self.gamma.reset(area.searched)  # line 11
        else:
            self.gamma.widen(area.searched, self.iterations, trial.planned)  # line 13
        adapt(self.omega, area.seed, area.ruined, trial.delta, trial.mean_arc, rng)  # line 15
        accepted = self.parts.accept(trial.delta, self.annealing.temperature, rng)  # line 16
        self.keep_if(accepted)
        self.annealing.cool(trial.progress)  # line 17
        return trial.verdict(accepted)


def draw_seed(state: State, ticket: int) -> tuple[int, Random]:
    """An iteration's seed customer, and the random stream for the rest of it."""
    rng = Random(state.search.parameters.seed, GENERATION, ticket)
    return 1 + rng.below(state.search.size - 1), rng


def first_state(search: Search, routes: Routes, parts: Parts) -> Bookkeeping:
    recipe = recipe_for(search.parameters, parts)
    return recipe.state(search, routes, recipe)


def core_optimization(search: Search, routes: Routes, parts: Parts) -> Routes:
    """Iterated ruin, recreate and local search under annealing, on one solver."""
    state = first_state(search, routes, parts)
    while not state.is_done():  # line 5
        area = state.propose(state.iterations)
        state.judge(area)
    return state.best.solution.routes()  # line 19, where the paper has S for S*
