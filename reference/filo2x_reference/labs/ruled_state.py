"""Algorithm 3 with a user's rules in lines 7 and 16."""

from dataclasses import replace

from ..assembly.bookkeeping import Area
from ..assembly.parts import Parts
from ..coreopt import State
from ..model.changes import Verdict
from ..model.problem import Routes
from ..model.search import Search
from ..model.trace import Recreated, Ruined
from ..shaking.recreate import recreate
from ..shaking.rule_calls import order_by, ruin_by, tolerance_by
from ..support.portable_math import log
from ..support.randomness import Random


class RuledState(State):
    def __init__(self, search: Search, routes: Routes, parts: Parts) -> None:
        if search.parameters.search != "paper":
            raise ValueError("rules need the search paper or extended")
        if parts.rules.tolerance is not None:
            parts = replace(parts, accept=self.accept)
        super().__init__(search, routes, parts)
        self.progress = 0.0

    def choose_ruin(self, seed: int, rng: Random) -> list[int]:
        """Whom to remove. The solution stays as it is, because the rule ``order`` looks at it."""
        solution, rule, count = self.solution, self.parts.rules.ruin, self.ruin_size(seed)
        if rule is not None:
            return ruin_by(rule, solution, seed, count, rng)
        chosen = self.parts.ruin(solution, seed, count, rng)
        solution.undo()
        solution.begin_iteration()
        return chosen

    def shake(self, seed: int, rng: Random) -> None:
        search, solution, rule = self.search, self.solution, self.parts.rules.order
        removed = self.choose_ruin(seed, rng)
        if rule is None:
            order = self.parts.order(search, removed, rng)
        else:
            order = order_by(rule, solution, removed, rng)
        for customer in removed:
            solution.remove(customer)
        search.trace(Ruined(tuple(removed)))
        recreate(solution, order)
        search.trace(Recreated(tuple(order)))

    def accept(self, delta: float, temperature: float, rng: Random) -> bool:
        """A new best solution is kept whatever this says."""
        rule, usual = self.parts.rules.tolerance, -temperature * log(rng.uniform())
        return delta < tolerance_by(rule, self.cost, self.best.cost, self.progress, usual)

    def judge(self, area: Area, time_used: float = 0.0) -> Verdict:
        verdict = super().judge(area, time_used)
        self.progress = self.progress_at(time_used)
        return verdict


def state_for(search: Search, routes: Routes, parts: Parts) -> State:
    if parts.rules.given():
        return RuledState(search, routes, parts)
    return State(search, routes, parts)
