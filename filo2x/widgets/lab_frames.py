"""The parallel lab's trace: one frame for each turn, whether of the scheduler or of a recording."""

from collections.abc import Sequence
from dataclasses import dataclass

from filo2x.display.markup import counted
from filo2x_reference.changes import Verdict
from filo2x_reference.problem import Routes
from filo2x_reference.scheduler import DISPATCH, DRAW, GENERATE, Turn

from .assets import TRACE_VERSION, Data, differences

MOST_SOLVERS = 32

_OUTCOMES = {
    Verdict.REJECTED: "It fits, but annealing rejects it, so it is undone.",
    Verdict.ACCEPTED: "It fits, and annealing accepts it.",
    Verdict.NEW_BEST: "It fits, and gives a new best solution.",
    Verdict.OUT_OF_TIME: "It was sent after the time limit, and ends the run.",
    Verdict.INTERRUPTED: "It carries a request to stop, and ends the run.",
}


@dataclass(frozen=True)
class Sight:
    """A solver's map after its latest turn."""

    routes: Routes
    cost: str
    processed: int
    trial: tuple[Routes, Routes] | None = None
    """The solution that the turn's change met, and what the change made of it."""
    caption: str = ""


@dataclass(frozen=True)
class Moment:
    """Everything in the lab after one turn."""

    turn: Turn | None
    text: str
    sights: tuple[Sight, ...]
    queues: tuple[tuple[int, ...], ...]
    inbox: tuple[int, ...] = ()
    early: tuple[int, ...] = ()
    agree: bool = True
    clock: float | None = None


def verdict_name(verdict: Verdict | None) -> str | None:
    return None if verdict is None else verdict.name.lower().replace("_", " ")


def caption(turn: Turn) -> str:
    return f"#{turn.ticket} {verdict_name(turn.verdict) or 'proposed'}"


def narration(turn: Turn, position: int, overload: str = "", waits: bool = False) -> str:
    """``position`` counts the changes that the actor had processed before this turn."""
    who, change = f"Solver {turn.actor}", turn.change
    if turn.kind == DRAW or change is None:
        return f"{who} draws ticket #{turn.ticket}, which fixes the state that it must start from."
    if turn.kind == GENERATE:
        if not change.actions:
            return f"{who} generates #{turn.ticket}, which is empty: it rebuilt what it had ruined."
        actions = counted(len(change.actions), "action")
        return f"{who} generates #{turn.ticket}, with {actions}. Its own solution stays as it was."
    if turn.kind == DISPATCH:
        if waits:
            return f"The dispatcher keeps #{turn.ticket} until the earlier tickets have come."
        return f"The dispatcher puts #{turn.ticket} at the end of every solver's queue."
    missed = position - change.base
    maker = "its own" if change.solver == turn.actor else f"solver {change.solver}'s"
    latest = "the last change" if missed == 1 else f"the last {missed:,} changes"
    stale = f", which was made without seeing {latest}" * (missed > 0)
    discarded = f"Conflict: a route would carry {overload}. The change is discarded."
    outcome = _OUTCOMES[turn.verdict] if turn.verdict else discarded
    if turn.verdict == Verdict.ACCEPTED and not change.actions:
        outcome = "It is empty, so the routes stay as they are."
    return f"{who} tries {maker} #{turn.ticket}{stale}. {outcome}"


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


def _frame(moment: Moment, pool: _Pool) -> Data:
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
        "clock": moment.clock,
    }
    for number, (sight, queue) in enumerate(zip(moment.sights, moment.queues, strict=True)):
        frame[f"queue{number}"] = queue
        frame[f"solver{number}"] = {
            "solution": pool.number(sight.routes),
            "trial": sight.trial and [pool.number(routes) for routes in sight.trial],
            "cost": sight.cost,
            "processed": sight.processed,
            "caption": sight.caption,
        }
    return frame


def lab_trace(setting: Data, moments: Sequence[Moment], first: int, makers: dict[int, int]) -> Data:
    """``first`` is the number of the first moment, and ``makers`` has each ticket's solver."""
    pool = _Pool()
    frames = differences([_frame(moment, pool) for moment in moments])
    queued = {
        ticket for m in moments for queue in (m.inbox, m.early, *m.queues) for ticket in queue
    }
    return setting | {
        "player": "lab",
        "version": TRACE_VERSION,
        "solvers": len(moments[0].sights),
        "first": first,
        "makers": {str(ticket): makers[ticket] for ticket in sorted(queued)},
        "routes": list(pool.routes),
        "solutions": list(pool.solutions),
        "frames": frames,
    }
