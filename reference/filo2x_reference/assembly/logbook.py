"""A solver's counters, clocks and events: all that it does beside its two stages."""

import time

from ..model.actions import Action
from ..model.changes import Change, Verdict
from ..model.trace import ChangeGenerated, ChangeProcessed
from ..support.control import StoppedError
from ..support.history import History
from .bookkeeping import Area, Bookkeeping


class Logbook:
    def __init__(self, state: Bookkeeping, number: int, budget: float) -> None:
        self.state = state
        self.search = state.search
        self.number = number
        self.budget = budget
        """The seconds that core optimisation may take."""
        self.started = self._stage_began = time.perf_counter()
        self.history = History(state.cost)
        self.clock = 0.0
        """The latest reading among the changes processed. Solvers' own clocks would disagree."""
        self.processed = 0
        self.discarded = 0
        self.last_verdict: Verdict | None = None
        self.finished = state.is_done()
        self.sync_seconds = 0.0
        self.generation_seconds = 0.0

    def propose(self, ticket: int) -> Area | None:
        """The state's proposal, or None if the run is told to stop meanwhile."""
        self._stage_began = time.perf_counter()
        try:
            return self.state.propose(ticket)
        except StoppedError:
            self.state.solution.undo()
            return None

    def as_change(self, ticket: int, area: Area | None, actions: list[Action]) -> Change:
        """A change without an area tells every solver to stop."""
        ended, where = time.perf_counter(), area or Area(0, (), ())
        self.generation_seconds += ended - self._stage_began
        change = Change(
            ticket=ticket,
            base=self.processed,
            seed_customer=where.seed,
            ruined=where.ruined,
            searched=where.searched,
            actions=tuple(actions),
            solver=self.number,
            clock=ended - self.started,
            interrupt=area is None,
        )
        self.search.trace(ChangeGenerated(change))
        return change

    def receive(self, change: Change) -> Verdict | None:
        """Count a change, and say why it ends the run, if it does."""
        self._stage_began = time.perf_counter()
        self.processed += 1
        self.clock = max(self.clock, change.clock)
        if change.interrupt:
            return Verdict.INTERRUPTED
        return Verdict.OUT_OF_TIME if self.clock > self.budget else None

    def time_used(self) -> float:
        return self.clock / self.budget

    def note(self, change: Change, verdict: Verdict, overloaded: tuple[int, ...] = ()) -> Verdict:
        if verdict == Verdict.DISCARDED:
            self.discarded += 1
        elif verdict in (Verdict.INTERRUPTED, Verdict.OUT_OF_TIME):
            self.finished = True
        else:
            self.history.note(self.state.iterations, self.clock, self.state.best.cost)
            self.finished = self.state.is_done()
        self.last_verdict = verdict
        self.sync_seconds += time.perf_counter() - self._stage_began
        self.search.trace(ChangeProcessed(self.number, change, verdict, overloaded))
        return verdict
