"""A solver: Algorithm 3 split into a generation and a synchronisation stage (section 4.3)."""

import math

from .assembly.bookkeeping import Area
from .assembly.logbook import Logbook
from .assembly.net_effect import undo_and_summarize
from .assembly.parts import Parts
from .assembly.recipe import recipe_for
from .coreopt import first_state
from .model.changes import Change, Verdict
from .model.problem import Routes
from .model.search import Search
from .model.solution import Solution


class Solver(Logbook):
    """Solvers that have processed the same changes in the same order hold the same state."""

    def __init__(
        self,
        search: Search,
        routes: Routes,
        parts: Parts,
        number: int = 0,
        budget: float = math.inf,
    ) -> None:
        super().__init__(first_state(search, routes, parts), number, budget)

    def generate(self, ticket: int) -> Change:
        """Make a neighbour, write down the actions, and take them back."""
        area = self.propose(ticket)  # lines 6 to 8 of Algorithm 3
        actions = undo_and_summarize(self.state.solution)
        return self.as_change(ticket, area, actions)

    def process(self, change: Change) -> Verdict:
        """Synchronise with the next change, whichever solution it was made on."""
        if (ending := self.receive(change)) is not None:
            return self.note(change, ending)
        for action in change.actions:
            self.state.solution.apply(action)
        if route := self.infeasible_route():
            self.state.solution.undo()
            return self.note(change, Verdict.DISCARDED, route)
        area = Area(change.seed_customer, change.ruined, change.searched, change.ticket)
        return self.note(change, self.state.judge(area, self.time_used()))  # lines 9 to 17

    def infeasible_route(self) -> tuple[int, ...]:
        recipe = recipe_for(self.search.parameters, self.state.parts)
        return recipe.infeasible_route(self.state.solution)


def overloaded_route(solution: Solution) -> tuple[int, ...]:
    """The customers of a route that the uncommitted actions have overloaded, if there is one."""
    for action in solution.do_list:
        route = solution.route_of.get(action.customer)
        if route is not None and solution.room(route) < 0:
            return tuple(solution.customers(route))
    return ()
