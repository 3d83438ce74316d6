"""The parallel lab's trace: one frame for each turn, whether of the scheduler or of a recording."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from filo2x.changes.conflict import Conflict
from filo2x.display.breaches import Breach
from filo2x.widgets.assets import TRACE_VERSION, Data, differences
from filo2x.widgets.lab.captions import resource, verdict_name
from filo2x_reference.labs.scheduler import Turn
from filo2x_reference.model.changes import Change
from filo2x_reference.model.problem import Routes

MOST_SOLVERS = 32
MOST_ACTIONS = 60
"""Listed for one change."""


@dataclass(frozen=True)
class SolverView:
    """A solver's map after its latest turn."""

    routes: Routes
    cost: str
    processed: int
    trial: tuple[Routes, Routes] | None = None
    """The solution that the turn's change met, and what the change made of it."""
    caption: str = ""
    ticket: int | None = None
    moved: Sequence[int] = ()
    delta: str = ""
    conflict: Conflict | None = None
    breaches: Mapping[tuple[int, ...], Breach] = field(default_factory=dict)
    """The routes of the trial that break another limit than the capacity."""


@dataclass(frozen=True)
class LabState:
    """Everything in the lab after one turn."""

    turn: Turn | None
    text: str
    views: tuple[SolverView, ...]
    queues: tuple[tuple[int, ...], ...]
    inbox: tuple[int, ...] = ()
    early: tuple[int, ...] = ()
    agree: bool = True
    clock: float | None = None
    settled: bool = False
    """Whether every solver has processed every change."""
    offers: tuple[Data, ...] = ()
    """What each solver could do next."""
    status: tuple[str, str] | None = None
    """In a puzzle: "open", "solved" or "lost", and the same in words."""

    @property
    def split(self) -> bool:
        """Whether the solvers hold different routes, with nothing left to catch up on."""
        return self.settled and any(s.routes != self.views[0].routes for s in self.views)


class _Pool:
    """Solvers mostly hold the same solutions, and solutions the same routes: each is sent once."""

    def __init__(self) -> None:
        self.routes: dict[tuple[int, ...], int] = {}
        self.solutions: dict[tuple[int, ...], int] = {}
        self._seen: dict[int, int] = {}

    def number(self, routes: Routes) -> int:
        if id(routes) not in self._seen:
            parts = tuple(self.routes.setdefault(tuple(r), len(self.routes)) for r in routes)
            self._seen[id(routes)] = self.solutions.setdefault(parts, len(self.solutions))
        return self._seen[id(routes)]


def _conflict(conflict: Conflict) -> Data:
    return {
        "limit": conflict.limit,
        "resource": resource(conflict),
        "route": conflict.route,
        "brought": conflict.brought,
        "culprit": conflict.culprit and conflict.culprit.ticket,
        "taken": conflict.taken,
    }


def _solver(view: SolverView, pool: _Pool) -> Data:
    return {
        "solution": pool.number(view.routes),
        "trial": view.trial and [pool.number(routes) for routes in view.trial],
        "cost": view.cost,
        "processed": view.processed,
        "caption": view.caption,
        "ticket": view.ticket,
        "moved": view.moved,
        "delta": view.delta,
        "conflict": view.conflict and _conflict(view.conflict),
        "breaches": [(route, each.label, each.customer) for route, each in view.breaches.items()],
    }


def _frame(moment: LabState, pool: _Pool) -> Data:
    turn = moment.turn
    frame: Data = {
        "actor": turn and turn.actor,
        "kind": turn and turn.kind,
        "ticket": turn and turn.ticket,
        "verdict": verdict_name(turn.verdict) if turn else None,
        "text": moment.text,
        "inbox": moment.inbox,
        "early": moment.early,
        "agree": moment.agree,
        "settled": moment.settled,
        "split": moment.split,
        "clock": moment.clock,
    }
    if moment.status is not None:
        frame["status"] = moment.status
    for number, (view, queue) in enumerate(zip(moment.views, moment.queues, strict=True)):
        frame[f"queue{number}"] = queue
        frame[f"solver{number}"] = _solver(view, pool)
    return frame | {f"offer{number}": offer for number, offer in enumerate(moment.offers)}


def _actions(change: Change) -> list[str]:
    rest = len(change.actions) - MOST_ACTIONS
    listed = [str(action) for action in change.actions[:MOST_ACTIONS]]
    return [*listed, f"and {rest:,} more"] if rest > 0 else listed


def lab_trace(
    setting: Data, moments: Sequence[LabState], first: int, changes: Mapping[int, Change]
) -> Data:
    """``first`` is the number of the first moment, and ``changes`` has each ticket's change."""
    pool = _Pool()
    frames = differences([_frame(moment, pool) for moment in moments])
    named: set[int | None] = set()
    for moment in moments:
        named.update(moment.inbox, moment.early, *moment.queues)
        for view in moment.views:
            culprit = view.conflict and view.conflict.culprit
            named.update((view.ticket, culprit.ticket if culprit else None))
    tickets = sorted(ticket for ticket in named if ticket is not None)
    return setting | {
        "player": "lab",
        "version": TRACE_VERSION,
        "solvers": len(moments[0].views),
        "first": first,
        "makers": {str(ticket): changes[ticket].solver for ticket in tickets},
        "actions": {str(ticket): _actions(changes[ticket]) for ticket in tickets},
        "routes": list(pool.routes),
        "solutions": list(pool.solutions),
        "frames": frames,
    }
