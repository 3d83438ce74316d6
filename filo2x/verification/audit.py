"""A run's changes, redone by the reference."""

import math
from collections import Counter
from collections.abc import Callable, Iterable
from dataclasses import replace

from filo2x.backends import Engine, Solver
from filo2x.verification.mismatch import (
    MismatchError,
    first_difference,
    require_equal,
    require_same_fields,
)
from filo2x_reference.backend.engine import ReferenceEngine
from filo2x_reference.extended.events import Attempted, MoveScored
from filo2x_reference.model import trace
from filo2x_reference.model.actions import Action
from filo2x_reference.model.changes import Change, Verdict
from filo2x_reference.model.parameters import Parameters
from filo2x_reference.model.problem import Problem, Routes
from filo2x_reference.model.rules import NO_RULES, RuleSet

Changes = Iterable[tuple[Change, Verdict]]
DISCARD, WIDENING, CHAIN, ROUTEMIN = (
    "a discard",
    "a widened γ",
    "ejection chain",
    "route minimisation",
)

REPAIR = "a repair"


class Auditor:
    """The reference on one problem. It notes what occurs, and which component took each action."""

    def __init__(
        self, problem: Problem, parameters: Parameters, rules: RuleSet | None = None
    ) -> None:
        self.occurred: Counter[str] = Counter()
        self._authors: list[str] = []
        self._standing = 0
        """How many of those belong to attempts of the extended search that were kept."""
        self.engine = ReferenceEngine(
            problem, parameters, trace=self._note, rules=rules or NO_RULES
        )

    def _note(self, event: trace.Event) -> None:
        match event:
            case trace.Ruined():
                self._authors[self._standing :] = ["ruin"] * len(event.removed)
            case trace.Recreated():
                self._authors += ["recreate"] * len(event.order)
            case trace.MoveApplied() | trace.ChainApplied():
                author = event.operator if isinstance(event, trace.MoveApplied) else CHAIN
                self._authors += [author] * len(event.actions)
                self.occurred[author] += 1
            case MoveScored() if self._authors[-1:] == ["ruin"]:
                self._authors += ["the exchange of tails"] * event.actions
            case MoveScored():
                self._authors += ["repair"] * event.actions
            case Attempted():
                self._standing = event.actions
                self.occurred[REPAIR] += event.is_kept and event.was_repaired
            case trace.ChangeGenerated():
                self._standing = 0
            case trace.RoutesRebuilt():
                self.occurred[ROUTEMIN] += 1
            case trace.GammaWidened():
                self.occurred[WIDENING] += 1
            case trace.ChangeProcessed(verdict=Verdict.DISCARDED):
                self.occurred[DISCARD] += 1

    def audit(
        self,
        start: Routes,
        changes: Changes,
        is_sampled: Callable[[int], bool] = lambda index: True,
        budget: float = math.inf,
        suspect: Engine | None = None,
    ) -> Solver:
        """Redo every synchronisation, and regenerate the sampled changes on their own bases.

        ``changes`` is read twice. ``suspect`` is the engine that made them, if it is at hand.
        """
        due: dict[int, list[tuple[int, int]]] = {}
        for index, (change, _) in enumerate(changes):
            if is_sampled(index) and not change.interrupt:
                due.setdefault(change.base, []).append((index, change.ticket))
        solver, regenerated, finished = self.engine.solver(start, budget), {}, False
        for index, (change, verdict) in enumerate(changes):
            for later, ticket in due.pop(index, []):
                regenerated[later] = solver.generate(ticket)
            if index in regenerated and (expected := regenerated.pop(index)) != change:
                self._explain(index, expected, change, start, changes, budget, suspect)
            if finished:
                raise MismatchError("synchronisation", "end of the run", "ended", "goes on", index)
            require_equal("synchronisation", "verdict", solver.process(change), verdict, index)
            finished = solver.solver.finished
        return solver

    def _explain(
        self,
        index: int,
        expected: Change,
        got: Change,
        start: Routes,
        changes: Changes,
        budget: float,
        suspect: Engine | None,
    ) -> None:
        """A change holds only a net effect, so go back to its base for the single steps."""
        require_equal("ruin", "seed customer", expected.seed_customer, got.seed_customer, index)
        solvers = [engine.solver(start, budget) for engine in (self.engine, suspect) if engine]
        for _, (change, _) in zip(range(got.base), changes, strict=False):
            for solver in solvers:
                solver.process(change)
        steps = solvers[0].steps(got.ticket)
        authors = [*self._authors, "local search"]
        if suspect is not None:
            require_same_fields("synchronisation", solvers[0].state(), solvers[1].state(), index)
            if difference := first_difference(steps, solvers[1].steps(got.ticket)):
                n, ours, theirs = difference
                raise MismatchError(authors[n], f"action {n}", ours, theirs, index)
        require_equal("ruin or recreate", "cache", expected.ruined, got.ruined, index)
        if difference := first_difference(expected.actions, got.actions):
            n, ours, theirs = difference
            moved = {action.customer for action in (ours, theirs) if isinstance(action, Action)}
            last = max((k for k, step in enumerate(steps) if step.customer in moved), default=-1)
            raise MismatchError(authors[last], f"action {n} of the change", ours, theirs, index)
        require_same_fields("local search", expected, replace(got, actions=expected.actions), index)


def compare_run(
    auditor: Auditor, engine: Engine, start: Routes, solvers: int, lag: int | None
) -> int:
    """Run a backend on threads and audit all that it did. Returns the number of changes."""
    changes: list[tuple[Change, Verdict]] = []
    team = engine.optimize(start, solvers, lag, observe=lambda *seen: changes.append(seen))
    for index, (change, _) in enumerate(changes if lag is not None else []):
        order = (index, max(0, index - (lag or 0)))
        require_equal("dispatcher", "(ticket, base)", order, (change.ticket, change.base), index)
    reference = auditor.audit(start, changes, suspect=engine)
    require_equal("synchronisation", "finished", True, reference.summary().finished)
    for solver in team:
        require_same_fields("final state", reference.state(), solver.state())
    histories = [[(n, cost) for n, _, cost in s.summary().history] for s in (reference, team[0])]
    require_equal("final state", "history", histories[0], histories[1])
    return len(changes)
