"""The reference's scheduler, with a note taken after each turn."""

from collections import deque
from collections.abc import Callable
from contextlib import AbstractContextManager, nullcontext

from filo2x.display.change import applied
from filo2x.display.loads import overload
from filo2x_reference.problem import Routes
from filo2x_reference.scheduler import Scheduler, Turn
from filo2x_reference.search import Search

from .lab_frames import Moment, Sight, caption, narration
from .scene import Scene

_OPENING = "Every solver has its own copy of the same solution. You decide who acts next."


class WatchedScheduler(Scheduler):
    """``drain`` and the other compound steps go through the four turns that are watched here."""

    def __init__(
        self, scene: Scene, search: Search, routes: Routes, solvers: int, lag: int | None
    ) -> None:
        super().__init__(search, routes, solvers, lag)
        self.scene = scene
        self.turns: list[Turn] = []
        self.makers: dict[int, int] = {}
        self.moments: deque[Moment] = deque(maxlen=max(400, 2 * solvers * (solvers + 3)))
        """The latest, and enough for a round in which every solver generates."""
        self.acting: Callable[[], AbstractContextManager[object]] = nullcontext
        """Surrounds each turn, and each compound step, so that a view can be updated after it."""
        self._sights = [Sight(routes, scene.cost(self.solvers[0].state.cost), 0)] * solvers
        self._note(None, _OPENING)

    def draw(self, solver: int) -> Turn:
        turn = super().draw(solver)
        if self.lag is not None:  # without a lag, it makes no difference when a ticket is drawn
            self._note(turn, narration(turn, 0))
        return turn

    def generate(self, solver: int) -> Turn:
        turn = super().generate(solver)
        self.makers[turn.ticket] = solver
        return self._look(turn, self.solvers[solver].processed)

    def dispatch(self) -> Turn:
        relayed = self.dispatcher.relayed
        turn = super().dispatch()
        self._note(turn, narration(turn, 0, waits=self.dispatcher.relayed == relayed))
        return turn

    def process(self, solver: int) -> Turn:
        turn = super().process(solver)
        return self._look(turn, self.solvers[solver].processed - 1)

    def drain(self) -> list[Turn]:
        with self.acting():
            return super().drain()

    def provoke_conflict(self, rounds: int = 100) -> Turn | None:
        with self.acting():
            return super().provoke_conflict(rounds)

    def run(self) -> Routes:
        with self.acting():
            return super().run()

    def _look(self, turn: Turn, position: int) -> Turn:
        assert turn.change is not None
        solver, before = self.solvers[turn.actor], self._sights[turn.actor].routes
        trial = before, applied(self.scene.instance, before, turn.change)
        routes, cost = self.routes(turn.actor), self.scene.cost(solver.state.cost)
        self._sights[turn.actor] = Sight(routes, cost, solver.processed, trial, caption(turn))
        self._note(turn, narration(turn, position, overload(self.scene.instance, turn.overloaded)))
        return turn

    def _note(self, turn: Turn | None, text: str) -> None:
        if turn is not None:
            self.turns.append(turn)
        queues = [self.queue(number) for number in range(len(self.solvers))]
        moment = Moment(
            turn,
            text,
            tuple(self._sights),
            tuple(tuple(change.ticket for change in queue) for queue in queues),
            tuple(change.ticket for change in self.inbox()),
            tuple(change.ticket for change in self.held()),
            self.agree(),
        )
        with self.acting():
            self.moments.append(moment)
