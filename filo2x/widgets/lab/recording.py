"""A stretch of a recorded run, as turns of the parallel lab.

A recording has the changes in the dispatcher's order, each with its verdict, its solver, how many
changes that solver had processed, and when it was sent. The queues follow from those.
"""

import contextlib
import itertools
from dataclasses import replace

from filo2x.changes.conflict import Conflict, Explainer, moved
from filo2x.display.breaches import beyond_load
from filo2x.display.change import applied
from filo2x.display.loads import load_of
from filo2x.display.markup import number
from filo2x.errors import InputError
from filo2x.formats.reading import Source
from filo2x.model.instance import Instance, loads_of, part_of
from filo2x.recording.reader import Recording
from filo2x.recording.verdicts import Follower
from filo2x.system.files import FilePath
from filo2x.widgets.assets import Data
from filo2x.widgets.lab import captions
from filo2x.widgets.lab.frames import MOST_SOLVERS, LabState, SolverView
from filo2x.widgets.scene import map_data, restricted, titled
from filo2x_reference.extended.limits import vehicles_to_aim_for
from filo2x_reference.labs.scheduler import DISPATCH, DISPATCHER, GENERATE, PROCESS, Turn
from filo2x_reference.model.actions import Action
from filo2x_reference.model.changes import Change, Verdict
from filo2x_reference.model.problem import Routes

MOST_DRAWN = 3000
"""Customers on a map. Of a larger instance, only the routes that the changes touch are drawn."""
MOST_STOPS = 30_000

_KEPT = (Verdict.ACCEPTED, Verdict.NEW_BEST)


class RecordedLab:
    def __init__(self, source: Instance | Source, path: FilePath, first: int, count: int) -> None:
        recording = Recording(path)
        whole, solvers = recording.instance_from(source), recording.setup.solvers
        if solvers > MOST_SOLVERS:
            raise InputError(f"it has {solvers} solvers, and the lab shows {MOST_SOLVERS}", path)
        self._first = first
        routes, self._clock, self._records = _stretch(recording, whole, first, count)
        vertices = self._choose_vertices(whole, routes, path)
        self.instance = part_of(whole, vertices)
        self._solutions = [restricted(routes, vertices)]
        """S after each number of the stretch's changes."""
        self._cost_elsewhere = whole.cost(routes) - self.instance.cost(self._solutions[0])
        self._place = {vertex: index for index, vertex in enumerate(vertices)}
        self._trials: list[Routes] = []
        for change, verdict in self._records:
            self._trials.append(applied(self.instance, self._solutions[-1], self._local(change)))
            self._solutions.append(self._trials[-1] if verdict in _KEPT else self._solutions[-1])
        self._costs = [
            number(self._cost_elsewhere + self.instance.cost(s)) for s in self._solutions
        ]
        self.changes = {change.ticket: change for change, _ in self._records}
        routes_elsewhere = len(routes) - len(self._solutions[0])
        vehicles = vehicles_to_aim_for(whole.problem()) - routes_elsewhere
        self._explainer = Explainer(self.instance, vertices, vehicles)
        self._conflicts = [self._conflict(done) for done in range(len(self._records))]
        self._overloaded = [self._has_overloads(done) for done in range(len(self._records))]
        self.moments: list[LabState] = []
        self._stages: list[Data] = []
        self._views = [self._view(0)] * solvers
        self._relayed = 0
        self._play()
        self.turns = [moment.turn for moment in self.moments if moment.turn]
        notice = f"Changes {first:,} to {first + len(self._records) - 1:,} of a run on threads."
        if len(vertices) <= whole.customers:
            notice += " Only the routes that they touch are drawn."
        self.setting = {
            "title": titled("Parallel lab", whole),
            "notice": notice,
            "map": map_data(self.instance) | {"names": vertices},
            "stages": self._stages,
        }

    def _choose_vertices(self, whole: Instance, routes: Routes, path: FilePath) -> list[int]:
        """Take as many of the changes as the maps have room for, and return the vertices."""
        if whole.customers <= MOST_DRAWN:
            return list(range(whole.customers + 1))
        route_of = {customer: route for route in routes for customer in route}
        drawn = {0}
        for taken, (change, _) in enumerate(self._records):
            named = {v for action in change.actions for v in action[1:]} - drawn
            touched = {route_of[customer][0] for customer in named}
            more = drawn.union(*(route_of[head] for head in touched))
            if len(more) > MOST_STOPS or (len(more) > MOST_DRAWN and taken >= 10):
                if not taken:
                    raise InputError(f"its routes are too long to draw: {len(more):,} stops", path)
                del self._records[taken:]
                break
            drawn = more
        return sorted(drawn)

    def _local(self, change: Change) -> Change:
        """The change in the numbers of the vertices that are drawn."""
        place = self._place
        actions = tuple(Action(kind, place[i], place[anchor]) for kind, i, anchor in change.actions)
        return replace(change, actions=actions)

    def _missed(self, done: int) -> range:
        """The stretch's changes that came between a change's making and its trial."""
        return range(max(self._records[done][0].base - self._first, 0), done)

    def _conflict(self, done: int) -> Conflict | None:
        change, verdict = self._records[done]
        if verdict != Verdict.DISCARDED:
            return None
        kept = (n for n in reversed(self._missed(done)) if self._records[n][1] in _KEPT)
        linked = self._explainer.linked
        since = ((self._local(self._records[n][0]), linked(self._solutions[n])) for n in kept)
        return self._explainer.explain(self._local(change), linked(self._solutions[done]), since)

    def _under(self, view: SolverView, turn: Turn, before: Routes, after: Routes) -> SolverView:
        is_discarded = turn.verdict == Verdict.DISCARDED
        return replace(
            view,
            trial=(before, after),
            caption=captions.caption(turn),
            ticket=turn.ticket,
            moved=moved(self._local(self.changes[turn.ticket])),
            delta=captions.difference(self.instance, before, after),
            conflict=self._conflicts[view.processed - self._first - 1] if is_discarded else None,
            breaches=beyond_load(self.instance, before, after),
        )

    def _has_overloads(self, done: int) -> bool:
        routes = self._solutions[done] + self._trials[done]
        capacity = loads_of(self.instance).capacity
        return any(load_of(self.instance, route) > capacity for route in routes)

    def _view(self, done: int) -> SolverView:
        return SolverView(self._solutions[done], self._costs[done], self._first + done)

    def _play(self) -> None:
        self._note(None, "A real run. The turns are rebuilt from the order of its changes.")
        solvers = range(len(self._views))
        pending = [[r for r in self._records if r[0].solver == solver] for solver in solvers]
        began: dict[int, float] = {}
        for change, verdict in self._records:
            for solver in solvers:
                upcoming = pending[solver][0][0] if pending[solver] else None
                if (
                    upcoming
                    and solver not in began
                    and upcoming.base <= self._first + self._relayed
                ):
                    began[solver] = self._clock
                    self._synchronize(solver, upcoming.base)
                    self._generate(upcoming)
            pending[change.solver].pop(0)
            self._relayed += 1
            self._clock = max(self._clock, change.clock)
            start = min(began.pop(change.solver), change.clock)
            stage: Data = {
                "solver": change.solver,
                "ticket": change.ticket,
                "turn": len(self.moments),
            }
            stage |= {
                "start": start,
                "end": change.clock,
                "verdict": captions.verdict_name(verdict),
            }
            self._stages.append(stage)
            turn = Turn(DISPATCHER, DISPATCH, change.ticket, change)
            self._note(turn, f"Solver {change.solver} sends its change. {captions.relaying(turn)}")
        for solver in solvers:
            self._synchronize(solver, self._first + self._relayed)

    def _generate(self, change: Change) -> None:
        turn, view = (
            Turn(change.solver, GENERATE, change.ticket, change),
            self._views[change.solver],
        )
        if change.base == view.processed:
            after = applied(self.instance, view.routes, self._local(change))
            self._views[change.solver] = self._under(view, turn, view.routes, after)
            self._note(turn, captions.generating(turn))
        else:
            self._note(turn, f"Solver {change.solver} is at work on #{change.ticket} already.")

    def _synchronize(self, solver: int, upto: int) -> None:
        names = list(self._place)
        for position in range(self._views[solver].processed, upto):
            done = position - self._first
            (change, verdict), conflict = self._records[done], self._conflicts[done]
            route = tuple(names[customer] for customer in conflict.route) if conflict else ()
            turn = Turn(solver, PROCESS, change.ticket, change, verdict, route)
            view = self._views[solver] = self._under(
                self._view(done + 1), turn, self._solutions[done], self._trials[done]
            )
            missed = [self._records[n][0].ticket for n in self._missed(done)]
            outcome = (
                captions.discarding(conflict, names)
                if conflict
                else captions.judging(turn, view.delta, has_overloads=self._overloaded[done])
            )
            self._note(turn, f"{captions.trying(turn, missed, position - change.base)} {outcome}")

    def _note(self, turn: Turn | None, text: str) -> None:
        sent = tuple(change.ticket for change, _ in self._records[: self._relayed])
        queues = tuple(sent[view.processed - self._first :] for view in self._views)
        agree = len(set(map(len, queues))) == 1
        moment = LabState(turn, text, tuple(self._views), queues, agree=agree, clock=self._clock)
        self.moments.append(moment)


def _stretch(
    recording: Recording, instance: Instance, first: int, count: int
) -> tuple[Routes, float, list[tuple[Change, Verdict]]]:
    """The solution and the clock after ``first`` changes, and the changes that follow."""
    follower, clock, skipped = Follower(instance, recording.start), 0.0, 0
    with contextlib.closing(recording.__iter__()) as records:  # type: ignore[type-var]
        for change, verdict in itertools.islice(records, first):
            clock, skipped = max(clock, change.clock), skipped + 1
            if verdict in _KEPT:  # as a new best, because only then does it report S
                follower.follow(change, Verdict.NEW_BEST)
        taken = list(itertools.islice(records, count))
    if not taken:
        raise InputError(f"it has {skipped:,} changes, so none is number {first:,}", recording.path)
    if not all(0 <= change.solver < recording.setup.solvers for change, _ in taken):
        raise recording.damaged("a change names a solver that the run did not have")
    return follower.best_routes(), clock, taken
