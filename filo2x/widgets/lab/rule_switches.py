"""The reference's scheduler with the lab's options: rules switched off, and small changes."""

from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import replace

from filo2x.changes.conflict import moved
from filo2x.stepping import Scheduler
from filo2x.widgets.lab.setup import Setup
from filo2x_reference.labs.scheduler import (
    DRAW,
    PROCESS,
    IllegalStepError,
    Turn,
    contents,
)
from filo2x_reference.model.changes import Change
from filo2x_reference.solver import Solver
from filo2x_reference.support.randomness import SHARED, Random

MOST_DRAWS = 100
_SPARE_STREAMS = 2**40
"""Beyond any ticket, so a second draw never takes another ticket's stream."""


@contextmanager
def _pretending(owner: object, name: str, value: object) -> Iterator[None]:
    true = getattr(owner, name)
    setattr(owner, name, value)
    try:
        yield
    finally:
        setattr(owner, name, true)


class SwitchableScheduler(Scheduler):
    """With every rule on and no limits, it takes exactly the turns of ``Scheduler``."""

    def __init__(self, setup: Setup) -> None:
        super().__init__(
            setup.search, setup.routes, setup.solvers, setup.lag, setup.parts, setup.solver
        )
        self.setup = setup
        self.changes: dict[int, Change] = {}
        """All that have been made, by ticket."""
        self.known: dict[int, Change] = {}
        """While the same turns are taken again: the changes that need not be searched for."""
        if "stream" in setup.without:
            for solver in self.solvers:
                solver.state.shared_rng = Random(self.search.parameters.seed, SHARED, solver.number)

    def changes_left(self) -> int | None:
        most = self.setup.most_changes
        return None if most is None else most - self.dispatcher.tickets

    def is_settled(self) -> bool:
        """Whether every solver has processed every change that was made."""
        return all(solver.processed == len(self.changes) for solver in self.solvers)

    def next_kind(self, actor: int) -> str | None:
        kind = super().next_kind(actor)
        if kind == DRAW and self.changes_left() == 0:
            return PROCESS if self.can_process(actor) else None
        return kind

    def can_process(self, solver: int) -> bool:
        return not self._why_not_process(solver)

    def why_not_generate(self, solver: int) -> str:
        """In a word or two, for its button. Under a lag, the first press only draws a ticket."""
        if self.solvers[solver].finished:
            return "Finished"
        if solver in self._awaited:
            return f"Awaits #{self._awaited[solver]}"
        if solver not in self._tickets:
            return "None left" if self.changes_left() == 0 else ""
        behind = self.lag is not None and self.solvers[solver].processed < self._base(solver)
        return f"Needs #{self._base(solver) - 1}" if behind else ""

    def draw(self, solver: int) -> Turn:
        if self.changes_left() == 0:
            raise IllegalStepError(f"all {self.setup.most_changes} changes have been made")
        return super().draw(solver)

    def process(self, solver: int, ticket: int | None = None) -> Turn:
        """Take the oldest change in the queue, or without the one order, that of ``ticket``."""
        if refusal := self._why_not_process(solver):
            raise IllegalStepError(refusal)
        if ticket is not None:
            self._bring_forward(solver, ticket)
        trusted = "check" in self.setup.without and self.queue(solver)[0].solver == solver
        with ExitStack() as pretences:
            if trusted:  # a reader's own solver may test the loads itself
                pretences.enter_context(
                    _pretending(self.search, "capacity", sum(self.search.demands))
                )
                pretences.enter_context(
                    _pretending(self.solvers[solver], "infeasible_route", tuple)
                )
            return super().process(solver)

    def _bring_forward(self, solver: int, ticket: int) -> None:
        queue = self.dispatcher.queues[solver]
        waiting = contents(queue)
        if ticket not in [change.ticket for change in waiting]:
            raise IllegalStepError(f"#{ticket} is not in solver {solver}'s queue")
        if waiting[0].ticket != ticket and "order" not in self.setup.without:
            raise IllegalStepError(
                f"all solvers keep to one order, so solver {solver} must take "
                f"#{waiting[0].ticket} first"
            )
        for change in sorted(waiting, key=lambda change: change.ticket != ticket):
            queue.get()
            queue.put(change)

    def _make(self, solver: Solver, ticket: int) -> Change:
        change = self.changes[ticket] = self.known.get(ticket) or self._search_for(solver, ticket)
        if "undo" in self.setup.without:
            state = solver.state
            for action in change.actions:
                state.solution.apply(action)
            state.best.commit(state.solution)
            state.cost, state.route_count = state.solution.cost, state.solution.route_count
        return change

    def _search_for(self, solver: Solver, ticket: int) -> Change:
        """Under ``most_moved``, draw again until the change is small, and unlike those on the way.

        A lag promises changes that do not depend on timing, so there the others are not looked at.
        """
        most = self.setup.most_moved
        if most is None:
            return solver.generate(ticket)
        unseen = [] if self.lag is not None else self.inbox() + self.queue(solver.number)
        taken = {customer for change in unseen for customer in moved(change)}
        # On poor routes a solver uses every action that it may, so the later draws get fewer.
        loose = self.search.parameters
        tight = replace(loose, max_actions=2 * most)
        for draw in range(MOST_DRAWS):
            with _pretending(self.search, "parameters", loose if draw < MOST_DRAWS // 2 else tight):
                change = replace(solver.generate(ticket + draw * _SPARE_STREAMS), ticket=ticket)
            if 0 < len(moved(change)) <= most and taken.isdisjoint(moved(change)):
                return change
        return replace(change, actions=())
