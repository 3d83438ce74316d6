"""A solver: Algorithm 3 split into a generation and a synchronisation stage (section 4.3)."""

import math
import time

from .changes import Change, Verdict
from .control import StoppedError
from .coreopt import Area, State
from .history import History
from .net_effect import undo_and_summarize
from .parts import Parts
from .problem import Routes
from .search import Search
from .solution import Solution
from .trace import ChangeGenerated, ChangeProcessed


class Solver:
    """Solvers that have processed the same changes in the same order hold the same state."""

    def __init__(
        self,
        search: Search,
        routes: Routes,
        parts: Parts,
        number: int = 0,
        budget: float = math.inf,
    ) -> None:
        self.search = search
        self.number = number
        self.budget = budget
        """The seconds that core optimisation may take."""
        self.started = time.perf_counter()
        self.state = State(search, routes, parts)
        self.history = History(self.state.cost)
        self.clock = 0.0
        """The latest reading among the changes processed. Solvers' own clocks would disagree."""
        self.processed = 0
        self.discarded = 0
        self.last_verdict: Verdict | None = None
        self.finished = self.state.is_done()
        self.sync_seconds = 0.0
        self.generation_seconds = 0.0

    def generate(self, ticket: int) -> Change:
        """Make a neighbour, write down the actions, and take them back."""
        began, solution = time.perf_counter(), self.state.solution
        try:
            area, interrupt = self.state.propose(ticket), False
        except StoppedError:
            solution.undo()
            area, interrupt = Area(0, (), ()), True
        actions = tuple(undo_and_summarize(solution))
        ended = time.perf_counter()
        self.generation_seconds += ended - began
        change = Change(
            ticket=ticket,
            base=self.processed,
            seed_customer=area.seed,
            ruined=area.ruined,
            searched=area.searched,
            actions=actions,
            solver=self.number,
            clock=ended - self.started,
            interrupt=interrupt,
        )
        self.search.trace(ChangeGenerated(change))
        return change

    def process(self, change: Change) -> Verdict:
        """Synchronise with the next change, whichever solution it was made on."""
        began, state = time.perf_counter(), self.state
        self.processed += 1
        self.clock = max(self.clock, change.clock)
        overloaded: tuple[int, ...] = ()
        if change.interrupt or self.clock > self.budget:
            verdict = Verdict.INTERRUPTED if change.interrupt else Verdict.OUT_OF_TIME
            self.finished = True
        else:
            for action in change.actions:
                state.solution.apply(action)
            overloaded = overloaded_route(state.solution)
            if overloaded:
                state.solution.undo()
                self.discarded += 1
                verdict = Verdict.DISCARDED
            else:
                area = Area(change.seed_customer, change.ruined, change.searched)
                verdict = state.judge(area, self.clock / self.budget)
                self.history.note(state.iterations, self.clock, state.best.cost)
                self.finished = state.is_done()
        self.last_verdict = verdict
        self.sync_seconds += time.perf_counter() - began
        self.search.trace(ChangeProcessed(self.number, change, verdict, overloaded))
        return verdict


def overloaded_route(solution: Solution) -> tuple[int, ...]:
    """The customers of a route that the uncommitted actions have overloaded, if there is one."""
    for action in solution.do_list:
        route = solution.route_of.get(action.customer)
        if route is not None and solution.room(route) < 0:
            return tuple(solution.customers(route))
    return ()
