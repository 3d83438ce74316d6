"""An experiment that no run uses: Algorithm 2 under the parallel schema (section 6.3).

The paper found that this gives worse solutions and discards many changes. Solvers that process the
same changes hold the same state, so one of them under a lag of x - 1 stands for all x: each change
is made x - 1 changes before it is processed.
"""

import contextlib
from collections import deque
from dataclasses import dataclass

from ..assembly.parts import Parts
from ..local_search.arcs import Arcs
from ..model.actions import OPEN_ROUTE, REMOVE, Action
from ..model.problem import Routes
from ..model.search import Search
from ..model.solution import Solution
from ..routemin import is_better, rebuild
from ..solver import overloaded_route
from ..support.control import StoppedError
from .scheduler import check_count, check_routes


@dataclass(frozen=True)
class Rebuild:
    """A change of route minimisation. It can leave customers unserved."""

    actions: tuple[Action, ...]
    left_out: tuple[int, ...]


@dataclass(frozen=True)
class RouteminOutcome:
    routes: Routes
    cost: int
    iterations: int
    inapplicable: int
    """Changes discarded because an action made no sense on the solution that they met."""
    overloaded: int
    """Changes discarded because they overloaded a route."""
    trajectory: list[tuple[int, int]]
    """The cost and the number of routes of S* after each iteration, as in Figure 10."""

    @property
    def discard_rate(self) -> float:
        """The share of the processed changes that were discarded, as in Figure 11."""
        discarded = self.inapplicable + self.overloaded
        return discarded / max(discarded + self.iterations, 1)


def is_applicable(solution: Solution, action: Action) -> bool:
    if action.kind == REMOVE:
        return solution.is_served(action.customer)
    has_place = action.kind == OPEN_ROUTE or solution.is_served(action.anchor)
    return has_place and not solution.is_served(action.customer)


class RouteminSolver:
    """Algorithm 2, split into generation and synchronisation as ``Solver`` splits Algorithm 3."""

    def __init__(self, search: Search, routes: Routes, estimate: int, parts: Parts) -> None:
        self.search = search
        self.estimate = estimate
        self.parts = parts
        self.arcs = Arcs(search, 1.0)
        self.solution = Solution(search, routes)
        self.best = Solution(search, routes)
        self.unserved: list[int] = []
        self.reached_estimate = False
        self.inapplicable = 0
        self.overloaded = 0
        self.trajectory: list[tuple[int, int]] = []

    def generate(self, ticket: int) -> Rebuild:
        """Lines 4 to 21, written down and taken back."""
        solution, n = self.solution, len(self.trajectory)
        before = solution.routes()
        left_out = rebuild(solution, self.unserved, self.estimate, n, self.arcs, self.parts, ticket)
        actions = () if solution.routes() == before else tuple(solution.do_list)
        solution.undo()
        return Rebuild(actions, tuple(left_out))

    def process(self, change: Rebuild) -> bool:
        """Lines 22 to 27, unless the change is discarded. Says whether it was an iteration."""
        solution = self.solution
        if not self._try(change):
            solution.undo()
            return False
        solution.commit()
        # The change knows nothing of those whom other changes have left out since it was made.
        candidates = dict.fromkeys([*change.left_out, *self.unserved])
        self.unserved = [customer for customer in candidates if not solution.is_served(customer)]
        # The undo-list is taken up by generation, so S and S* are copied here.
        if not self.unserved and is_better(solution, self.best):
            self.best = Solution(self.search, solution.routes())
            self.reached_estimate = solution.route_count <= self.estimate
        if solution.cost > self.best.cost:
            self.solution, self.unserved = Solution(self.search, self.best.routes()), []
        self.trajectory.append((self.best.cost, self.best.route_count))
        return True

    def _try(self, change: Rebuild) -> bool:
        solution = self.solution
        for action in change.actions:
            if not is_applicable(solution, action):
                self.inapplicable += 1
                return False
            solution.apply(action)
        if solution.route_count == 0:  # line 4 would have no route to pick
            self.inapplicable += 1
            return False
        if overloaded_route(solution):
            self.overloaded += 1
            return False
        return True


def parallel_minimize_routes(
    search: Search,
    routes: Routes,
    estimate: int,
    solvers: int,
    parts: Parts | None = None,
    stop_at_estimate: bool = True,
) -> RouteminOutcome:
    """With one solver, this is ``minimize_routes``.

    Figure 10 leaves out the early return of line 24, as ``stop_at_estimate=False`` does.
    """
    check_count("solvers", solvers, 1)
    check_count("estimate", estimate, 0)
    check_routes(search, routes)
    solver = RouteminSolver(search, routes, estimate, parts or Parts())
    in_flight: deque[Rebuild] = deque()
    ticket = 0
    with contextlib.suppress(StoppedError):
        while search.customers and len(solver.trajectory) < search.parameters.routemin_iterations:
            while len(in_flight) < solvers:
                in_flight.append(solver.generate(ticket))
                ticket += 1
            solver.process(in_flight.popleft())
            if stop_at_estimate and solver.reached_estimate:
                break
    return RouteminOutcome(
        routes=solver.best.routes(),
        cost=solver.best.cost,
        iterations=len(solver.trajectory),
        inapplicable=solver.inapplicable,
        overloaded=solver.overloaded,
        trajectory=solver.trajectory,
    )
