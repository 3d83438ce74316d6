"""The reference without threads: its solvers take turns, one ticket each.

Under a lag it does not matter who draws a ticket, so the routes are those that threads give.
"""

import itertools
import math

from filo2x.system.threads import in_each_pause, lag_of_turns, pause
from filo2x_reference.backend.engine import ReferenceEngine, ReferenceSolver
from filo2x_reference.dispatcher import Dispatcher
from filo2x_reference.model.problem import Routes
from filo2x_reference.parallel import Observer, process_next, report
from filo2x_reference.solver import Solver


class TurnTakingEngine(ReferenceEngine):
    def optimize(
        self,
        routes: Routes,
        solvers: int,
        lag: int | None = None,
        budget: float = math.inf,
        observe: Observer | None = None,
    ) -> list[ReferenceSolver]:
        team = [Solver(self.search, routes, self.parts, n, budget) for n in range(solvers)]
        for solver in team:
            solver.started = team[0].started
        try:
            with in_each_pause(lambda: report(team[0])):
                _take_turns(team, lag_of_turns(solvers, lag), observe)
        except Exception:
            self.search.control.deliver(team[0].state.best.solution.routes())
            raise
        return [ReferenceSolver(solver) for solver in team]


def _take_turns(team: list[Solver], lag: int, observe: Observer | None) -> None:
    dispatcher = Dispatcher(len(team), lag)
    for ticket, solver in enumerate(itertools.cycle(team)):
        while not solver.finished and solver.processed < ticket - lag:
            process_next(solver, dispatcher, observe)
        if not solver.finished:
            dispatcher.relay(solver.generate(ticket))
        elif all(other.finished for other in team):
            return
        pause()
