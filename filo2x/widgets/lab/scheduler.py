"""The lab's scheduler, with a note taken after each turn, so that the turns can be taken again."""

from collections import deque
from collections.abc import Callable
from contextlib import AbstractContextManager, nullcontext, suppress
from dataclasses import replace

from filo2x.changes.conflict import Explainer, moved
from filo2x.display.breaches import beyond_load, new_breaches
from filo2x.display.change import applied
from filo2x.model.fitting import fitted
from filo2x.widgets.lab import captions
from filo2x.widgets.lab.frames import LabState, SolverView
from filo2x.widgets.lab.rule_switches import SwitchableScheduler
from filo2x.widgets.lab.setup import Setup
from filo2x_reference.labs.scheduler import DISPATCH, DRAW, GENERATE, IllegalStepError, Turn
from filo2x_reference.model.changes import Change, Verdict
from filo2x_reference.model.problem import Routes
from filo2x_reference.solver import Solver

_OPENING = (
    "Every solver has its own copy of the same solution. You decide who acts next: "
    "let a solver generate a change, the dispatcher relay it, and each solver process it."
)


class WatchedScheduler(SwitchableScheduler):
    """``drain`` and the other compound steps go through the four turns that are watched here."""

    def __init__(self, setup: Setup) -> None:
        super().__init__(setup)
        solvers, self.scene = setup.solvers, setup.scene
        self.turns: list[Turn] = []
        self.missed: dict[int, int] = {}
        """For a ticket, how many changes came between its making and its first trial."""
        self.moments: deque[LabState] = deque(maxlen=max(400, 2 * solvers * (solvers + 3)))
        """The latest, and enough for a round in which every solver generates."""
        self.acting: Callable[[], AbstractContextManager[object]] = nullcontext
        """Surrounds each turn, and each compound step, so that a view can be updated after it."""
        self._barriers: list[int] = []
        """For each turn, how many changes had been drained. Under a lag, that moves the bases."""
        self._seen: list[list[int]] = [[] for _ in range(solvers)]
        self._kept: list[list[tuple[int, Change, Routes]]] = [[] for _ in range(solvers)]
        """The changes that altered a solver's routes: each one's position, and what it met."""
        self._views = [self._view(solver) for solver in range(solvers)]
        self._note(None, _OPENING)

    def again(self, turns: int, without: frozenset[str]) -> "WatchedScheduler":
        """A new scheduler after the same first turns, or as many as these rules allow."""
        other = WatchedScheduler(replace(self.setup, without=without))
        if without == self.setup.without and self.setup.solver is Solver:
            other.known = self.changes  # a solver of the reader's may learn from generating
        with suppress(IllegalStepError):
            for turn, drained in zip(self.turns[:turns], self._barriers, strict=False):
                other._drained = drained
                if turn.kind == DISPATCH:
                    other.dispatch()
                elif turn.kind in (DRAW, GENERATE):
                    (other.draw if turn.kind == DRAW else other.generate)(turn.actor)
                else:
                    other.process(turn.actor, turn.ticket if "order" in without else None)
        other.known = {}
        return other

    def includes(self, other: "WatchedScheduler") -> bool:
        """Whether this schedule begins with all of the other's, whatever came of the turns."""
        mine, theirs = ([(t.actor, t.kind, t.ticket) for t in each.turns] for each in (self, other))
        return mine[: len(theirs)] == theirs

    def draw(self, solver: int) -> Turn:
        turn = super().draw(solver)
        if self.lag is not None:  # without a lag, it makes no difference when a ticket is drawn
            self._note(turn, captions.drawing(turn))
        return turn

    def generate(self, solver: int) -> Turn:
        turn = super().generate(solver)
        self._views[solver] = self._trial(turn, self.solvers[solver].processed)
        self._note(turn, captions.generating(turn, keeps="undo" in self.setup.without))
        return turn

    def dispatch(self) -> Turn:
        relayed = self.dispatcher.relayed
        turn = super().dispatch()
        self._note(turn, captions.relaying(turn, waits=self.dispatcher.relayed == relayed))
        return turn

    def process(self, solver: int, ticket: int | None = None) -> Turn:
        turn = super().process(solver, ticket)
        change, seen, instance = self.changes[turn.ticket], self._seen[solver], self.scene.instance
        view = self._trial(turn, len(seen))
        assert view.trial is not None
        before, after = view.trial
        known = set(self._seen[change.solver][: change.base])
        missed = [other for other in seen if other not in known]
        self.missed.setdefault(turn.ticket, len(missed))
        seen.append(turn.ticket)
        if turn.verdict == Verdict.DISCARDED:
            kept = reversed(self._kept[solver])
            explainer = Explainer(fitted(instance, self.search.parameters.search))
            since = ((other, explainer.linked(met)) for at, other, met in kept if at >= change.base)
            conflict = explainer.explain(change, explainer.linked(before), since)
            view, outcome = replace(view, conflict=conflict), captions.discarding(conflict)
        else:
            unchecked = (each.sentence for each in new_breaches(instance, before, after).values())
            outcome = captions.judging(turn, view.delta, next(unchecked, ""))
        self._views[solver] = view
        self._note(turn, f"{captions.trying(turn, missed, len(missed))} {outcome}")
        return turn

    def drain(self) -> list[Turn]:
        with self.acting():
            return super().drain()

    def provoke_conflict(self, rounds: int = 100) -> Turn | None:
        with self.acting():
            return super().provoke_conflict(rounds)

    def run(self) -> Routes:
        with self.acting():
            return super().run()

    def _view(self, solver: int) -> SolverView:
        cost = self.scene.cost(self.solvers[solver].state.solution.cost)
        return SolverView(self.routes(solver), cost, self.solvers[solver].processed)

    def _trial(self, turn: Turn, position: int) -> SolverView:
        """The solver's map under the turn's change."""
        change, instance = self.changes[turn.ticket], self.scene.instance
        before, view = self._views[turn.actor].routes, self._view(turn.actor)
        after = applied(instance, before, change)
        if view.routes != before:
            self._kept[turn.actor].append((position, change, before))
        return replace(
            view,
            trial=(before, after),
            caption=captions.caption(turn),
            ticket=turn.ticket,
            moved=moved(change),
            delta=captions.difference(instance, before, after),
            breaches=beyond_load(instance, before, after),
        )

    def _note(self, turn: Turn | None, text: str) -> None:
        if turn is not None:
            self.turns.append(turn)
            self._barriers.append(self._drained)
        solvers = range(len(self.solvers))
        moment = LabState(
            turn,
            text,
            tuple(self._views),
            tuple(tuple(change.ticket for change in self.queue(n)) for n in solvers),
            tuple(change.ticket for change in self.inbox()),
            tuple(change.ticket for change in self.held()),
            self.agree(),
            settled=self.is_settled(),
            offers=tuple(
                {
                    "next": self.next_kind(n),
                    "refusal": self.why_not_generate(n),
                    "draws": self.lag is not None and n not in self._tickets,
                    "processes": self.can_process(n),
                }
                for n in solvers
            ),
        )
        with self.acting():
            self.moments.append(moment)
            if self.setup.status is not None:  # which may look at this moment
                self.moments[-1] = replace(moment, status=self.setup.status(self))
