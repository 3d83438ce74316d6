"""The parallel lab widget, where the reader is the scheduler."""

import contextlib
from collections.abc import Callable, Iterator

import traitlets

from filo2x.model.instance import Instance
from filo2x.model.ranges import require_whole
from filo2x.system.files import FilePath
from filo2x.widgets import assets
from filo2x.widgets.assets import Data
from filo2x.widgets.base import Widget
from filo2x.widgets.lab.frames import lab_trace
from filo2x.widgets.lab.picture import lab_picture
from filo2x.widgets.lab.recording import RecordedLab
from filo2x.widgets.lab.scheduler import WatchedScheduler
from filo2x.widgets.lab.setup import RULES, Setup, rules_named
from filo2x_reference.labs.scheduler import DISPATCHER, DRAW, IllegalStepError, Turn
from filo2x_reference.model.rules import PluginError


class ParallelLab(Widget):
    """Made by ``parallel_lab``. An actor is a solver's number, or ``DISPATCHER``."""

    _esm = assets.widget_module("lab-widget")
    _label = "Parallel lab"
    _trace = traitlets.Dict().tag(sync=True)
    _controls = traitlets.Dict().tag(sync=True)
    """Who is held back, which rules hold, and the turns to bring back. A recording has none."""
    _cursor = traitlets.Int(0).tag(sync=True)

    def __init__(self, start: Setup | RecordedLab) -> None:
        self._start = start
        self._batches = 0
        self._held: set[int] = set()
        self._replaced: WatchedScheduler | None = None
        """The latest schedule that lost turns to another."""
        super().__init__()
        self._take_up(WatchedScheduler(start) if isinstance(start, Setup) else start)

    @property
    def instance(self) -> Instance:
        """The instance shown, which is an excerpt if the one given was too large."""
        start = self._start
        return start.scene.instance if isinstance(start, Setup) else start.instance

    @property
    def scheduler(self) -> WatchedScheduler:
        """A ``Scheduler`` of the reference. Turns taken on it show in the lab too."""
        if isinstance(self._source, RecordedLab):
            raise IllegalStepError("a recording can be played, but not scheduled")
        return self._source

    @property
    def turns(self) -> list[Turn]:
        """All so far. Without a lag, drawing a ticket is not a turn of its own."""
        return list(self._source.turns)

    def advance(self, actor: int) -> Turn:
        """Let an actor do what its thread would do next, drawing a ticket first if need be."""
        with self._acting() as scheduler:
            turn = scheduler.step(actor)
            return (
                scheduler.step(actor) if turn.kind == DRAW and scheduler.next_kind(actor) else turn
            )

    def generate(self, solver: int) -> Turn:
        """Let a solver make a change and send it."""
        with self._acting() as scheduler:
            return scheduler.generate(solver)

    def dispatch(self) -> Turn:
        """Let the dispatcher relay its oldest change."""
        return self.advance(DISPATCHER)

    def process(self, solver: int, ticket: int | None = None) -> Turn:
        """Let a solver apply or discard the oldest change in its queue.

        Without the rule "order", it may be any ``ticket`` in the queue.
        """
        with self._acting() as scheduler:
            return scheduler.process(solver, ticket)

    def hold(self, actor: int) -> None:
        """Leave an actor out when the others ``run``."""
        with self._turn:
            self.scheduler.next_kind(actor)  # refuses an actor that does not exist
            self._held.add(actor)
            self._controls = self._offered()

    def release(self, actor: int) -> None:
        with self._turn:
            self._held.discard(actor)
            self._controls = self._offered()

    def run(self, turns: int = 20) -> list[Turn]:
        """Go round the actors who are not held, for so many turns or until none can act."""
        taken: list[Turn] = []
        with self._acting() as scheduler:
            for _ in range(require_whole("turns", turns, 0, 10**9)):
                ready = set(scheduler.ready()) - self._held
                if not ready:
                    break
                self._last = next(actor for actor in self._rota() if actor in ready)
                taken.append(self.advance(self._last))
        return taken

    def provoke_conflict(self, rounds: int = 100) -> Turn | None:
        """Let all solvers generate from one state, round after round, until a change is discarded.

        The view stops on that turn. All solvers take part, held or not, and agree afterwards.
        """
        with self._turn, self.hold_sync():
            with self._acting() as scheduler:
                turn = scheduler.provoke_conflict(rounds)
            if turn is not None:
                self._cursor -= next(n for n, t in enumerate(self.turns[::-1]) if t is turn)
        return turn

    def drain(self) -> list[Turn]:
        """Empty every queue, held or not. Then all solvers agree."""
        with self._acting() as scheduler:
            return scheduler.drain()

    def agree(self) -> bool:
        """Whether all solvers hold the same state after the latest turn."""
        return self._source.moments[-1].agree

    def disagree(self) -> bool:
        """Whether all solvers have processed every change, and yet hold different routes."""
        return self._source.moments[-1].split

    def reset(self) -> None:
        """Start again, under the same rules. The same turns will give the same changes."""
        with self._turn:
            start, self._held = self._start, set()
            if isinstance(start, Setup):
                self._replace_with(WatchedScheduler(start))
            else:
                self._take_up(start)

    def rewind(self, turn: int) -> None:
        """Take back all turns but the first so many."""
        with self._turn:
            scheduler = self.scheduler
            if require_whole("turn", turn, 0, len(scheduler.turns)) < len(scheduler.turns):
                self._replace_with(scheduler.again(turn, scheduler.setup.without))

    def switch(self, rule: str, on: bool) -> None:
        """Switch a rule of the schema on or off, and take the same turns again from the start."""
        with self._turn:
            scheduler, named = self.scheduler, rules_named(rule)
            without = scheduler.setup.without - named if on else scheduler.setup.without | named
            self._replace_with(scheduler.again(len(scheduler.turns), without))

    def seek(self, turn: int) -> None:
        """Show the lab as it was after so many turns. The latest few hundred are kept."""
        self._cursor = require_whole("turn", turn, self._trace["first"], len(self._source.turns))

    def trace(self) -> Data:
        """The turns that are kept, as data for the JavaScript player."""
        with self._turn:
            source = self._source
            first = len(source.turns) + 1 - len(source.moments)
            return lab_trace(self._setting, source.moments, first, source.changes)

    def to_html(self) -> str:
        """A page that plays the trace with no kernel and no other file."""
        return assets.page(self.trace())

    def save(self, path: FilePath) -> None:
        """Write that page to an ``.html`` file, or the trace to a ``.json`` file."""
        assets.save(self.trace(), path)

    @contextlib.contextmanager
    def _acting(self) -> Iterator[WatchedScheduler]:
        """However many turns are taken inside, the browser hears of them once."""
        with self._turn:
            scheduler = self.scheduler
            self._batches += 1
            try:
                yield scheduler
            except PluginError:
                if self._batches == 1 and scheduler.setup.parts.rules.given():
                    # The rule has left a solver in the middle of a turn.
                    self._take_up(scheduler.again(len(scheduler.turns), scheduler.setup.without))
                raise
            finally:
                self._batches -= 1
                self._publish()

    def _replace_with(self, scheduler: WatchedScheduler) -> None:
        """If any turns are lost by it, the reader can bring them back."""
        if not scheduler.includes(self.scheduler):
            self._replaced = self.scheduler
        self._take_up(scheduler)

    def _restore(self) -> None:
        replaced, self._replaced = self._replaced, None
        if replaced is None:
            raise IllegalStepError("No turns have been replaced.")
        self._replace_with(replaced)

    def _take_up(self, source: WatchedScheduler | RecordedLab) -> None:
        with self._turn, self.hold_sync():
            self._source = source
            if isinstance(source, WatchedScheduler):
                self._start, self._setting = source.setup, source.setup.setting()
                self._last = source.turns[-1].actor if source.turns else DISPATCHER
                source.acting = self._acting
            else:
                self._setting = source.setting
            self._publish()
            if isinstance(source, RecordedLab):
                self._cursor = 0

    def _rota(self) -> list[int]:
        """The actors, beginning after the one who had the last turn of ``run``."""
        actors = [*range(len(self.scheduler.solvers)), DISPATCHER]
        return actors[self._last + 1 :] + actors[: self._last + 1]

    def _publish(self) -> None:
        if self._batches:
            return
        with self.hold_sync():
            self._trace, self._cursor = self.trace(), len(self._source.turns)
            if isinstance(self._source, WatchedScheduler):
                self._controls = self._offered()

    def _offered(self) -> Data:
        without = self.scheduler.setup.without
        rules = [
            {"name": name, "label": label, "otherwise": otherwise, "on": name not in without}
            for name, (label, otherwise) in RULES.items()
        ]
        replaced = 0 if self._replaced is None else len(self._replaced.turns)
        return {"held": sorted(self._held), "rules": rules, "replaced": replaced}

    def _run_once(self) -> None:
        if not self.run(1):
            ended = self.scheduler.is_finished() or not self.scheduler.ready()
            raise IllegalStepError("The run is over." if ended else "Nobody who is free can act.")

    def _provoke(self) -> None:
        if self.provoke_conflict(30) is None:
            raise IllegalStepError(
                "No conflict this time. It takes two solvers that fill the same route: try again, "
                "or use more solvers or more customers."
            )

    def _at(self, turn: int, name: str, *arguments: object) -> None:
        """The reader acts on what is on view, so the turns after it are taken back."""
        with self.hold_sync():
            self.rewind(turn)
            self._requests()[name](*arguments)

    def _requests(self) -> dict[str, Callable[..., object]]:
        turns = (self.advance, self.generate, self.process, self.drain)
        others = (self.hold, self.release, self.reset, self.switch)
        return {each.__name__: each for each in turns + others} | {
            "at": self._at,
            "restore": self._restore,
            "run": self._run_once,
            "provoke": self._provoke,
        }

    def _picture(self) -> str:
        moment = self._source.moments[self._cursor - self._trace["first"]]
        return lab_picture(self._setting["map"], moment)
