"""What Algorithm 3 takes for granted: the count of iterations, and how S′ compares with S."""

import math
from dataclasses import dataclass

from ..local_search.gamma import Gamma
from ..model.best import Best
from ..model.changes import Verdict
from ..model.search import Search
from ..model.solution import Solution
from ..shaking.annealing import Annealing
from ..shaking.omega import base_omega
from ..support.randomness import SHARED, Random
from .parts import Parts


@dataclass(frozen=True)
class Area:
    """Where an iteration worked: its seed, and the cache after recreate and after local search."""

    seed: int
    ruined: tuple[int, ...]
    searched: tuple[int, ...]
    ticket: int = 0


@dataclass(frozen=True)
class Trial:
    """The figures by which a neighbour S′ is judged."""

    delta: float
    """Cost(S′) - Cost(S)."""
    mean_arc: float
    """The mean cost of an arc of S."""
    is_best: bool
    planned: float
    """Δ_CO or, under a time limit, the iterations that the run will reach at its pace so far."""
    progress: float
    """The share of the iterations or of the time that is used up, whichever is greater."""

    def verdict(self, accepted: bool) -> Verdict:
        if self.is_best:
            return Verdict.NEW_BEST
        return Verdict.ACCEPTED if accepted else Verdict.REJECTED


class Bookkeeping:
    """S and S*, and how far the run has come. Each kind of iteration is a subclass."""

    def __init__(self, search: Search, parts: Parts, solution: Solution) -> None:
        iterations = search.parameters.iterations
        self.search = search
        self.parts = parts
        self.solution = solution
        self.best = Best(solution)
        self.shared_rng = Random(search.parameters.seed, SHARED)
        self.limit = math.inf if iterations is None else float(iterations)
        self.iterations = 0
        self.cost = solution.cost
        """Cost(S). While a neighbour is on trial, ``solution`` is S′."""
        self.route_count = solution.route_count
        self.annealing = Annealing(search)
        self._omega: list[int] | None = None
        self._gamma: Gamma | None = None

    @property
    def omega(self) -> list[int]:
        """ω and γ are part of every solver's state, but are built only when they are needed."""
        if self._omega is None:
            self._omega = [base_omega(self.search.parameters, self.search.size)] * self.search.size
        return self._omega

    @omega.setter
    def omega(self, omega: list[int]) -> None:
        self._omega = omega

    @property
    def gamma(self) -> Gamma:
        if self._gamma is None:
            self._gamma = Gamma(self.search)
        return self._gamma

    @gamma.setter
    def gamma(self, gamma: Gamma) -> None:
        self._gamma = gamma

    def propose(self, ticket: int) -> Area:
        """Turn S into a neighbour S′."""
        raise NotImplementedError

    def judge(self, area: Area, time_used: float = 0.0) -> Verdict:
        """Decide what becomes of S′."""
        raise NotImplementedError

    def is_done(self) -> bool:
        return self.iterations >= self.limit or self.search.size == 1

    def open_trial(self, time_used: float) -> Trial:
        """Count an iteration. ``time_used`` is the share of a time limit that has passed."""
        self.iterations += 1
        return Trial(
            delta=float(self.solution.cost - self.cost),
            mean_arc=float(self.cost) / (self.search.size - 1 + 2 * self.route_count),
            is_best=self.solution.cost < self.best.cost,
            planned=min(self.limit, self.iterations / time_used) if time_used > 0 else self.limit,
            progress=self.progress_at(time_used),
        )

    def progress_at(self, time_used: float) -> float:
        return max(self.iterations / self.limit, time_used)

    def keep_if(self, accepted: bool) -> None:
        """S ← S′, or else back to S."""
        if accepted:
            self.best.commit(self.solution)
        else:
            self.solution.undo()
        self.cost, self.route_count = self.solution.cost, self.solution.route_count
