"""The question on the parallel schema: three solvers, four changes, and their verdicts."""

import functools
from collections.abc import Sequence
from dataclasses import replace

from filo2x.grading.paper_exam.question import (
    LIMIT,
    Question,
    draw_routes,
    load_of,
    signed,
    written,
)
from filo2x_reference.assembly.parts import Parts
from filo2x_reference.labs.scheduler import Scheduler, Turn
from filo2x_reference.model.actions import INSERT_AFTER, INSERT_BEFORE, Action, removal
from filo2x_reference.model.changes import Change, Verdict
from filo2x_reference.model.problem import Routes
from filo2x_reference.model.search import Search
from filo2x_reference.model.solution import Solution
from filo2x_reference.solver import Solver, overloaded_route
from filo2x_reference.support.randomness import Random

_SOLVERS = 3
_NAMES = "ABCD"
"""Of the changes, by ticket."""
_MARGIN = 2
"""Between a delta and its limit."""


def _tried(solution: Solution, actions: Sequence[Action]) -> tuple[int, tuple[int, ...], Routes]:
    """The delta, the route that is overloaded if one is, and the routes. All is then undone."""
    cost = solution.cost
    for action in actions:
        solution.apply(action)
    outcome = solution.cost - cost, overloaded_route(solution), solution.routes()
    solution.undo()
    return outcome


def _solver(limits: list[int], search: Search, routes: Routes, parts: Parts, number: int) -> Solver:
    """Its annealing takes the limits of the sheet in turn."""
    stream = iter(limits)
    return Solver(search, routes, replace(parts, accept=lambda d, t, rng: d < next(stream)), number)


class _ByHand(Scheduler):
    """A change moves one customer to another route, and fits the S of the solver that makes it."""

    def __init__(self, search: Search, routes: Routes, limits: list[int], rng: Random) -> None:
        super().__init__(search, routes, _SOLVERS, solver=functools.partial(_solver, limits))
        self._rng, self._movers = rng, rng.shuffled(list(search.customers))

    def _make(self, solver: Solver, ticket: int) -> Change:
        solution, i = solver.state.solution, self._movers[ticket]
        for anchor in self._rng.shuffled(list(self.search.customers)):
            side = INSERT_BEFORE if self._rng.coin() else INSERT_AFTER
            actions = (removal(i), Action(side, i, anchor))
            is_elsewhere = solution.route_of[anchor] is not solution.route_of[i]
            if is_elsewhere and not _tried(solution, actions)[1]:
                return Change(ticket, solver.processed, i, (i,), (i,), actions, solver.number)
        raise _NoRoomError


class _NoRoomError(Exception):
    """The customer fits no other route."""


def _play(scheduler: Scheduler, rng: Random) -> tuple[list[str], int]:
    """The steps in words, and the solver that has then processed two changes."""

    def generate(solver: int) -> str:
        change = scheduler.generate(solver).change
        assert change is not None
        actions = ", ".join(map(str, change.actions))
        return f"Solver {solver} sends change {_NAMES[change.ticket]}: {actions}."

    order = rng.shuffled(list(range(_SOLVERS)))
    steps = [generate(solver) for solver in order]
    for _ in order:
        scheduler.dispatch()
    steps.append("The dispatcher relays all that it has, oldest first.")
    ahead, behind = order[rng.below(2)], order[2]
    own = order.index(ahead)
    for _ in range(own + 1):
        scheduler.process(ahead)
    steps.append(f"Solver {ahead} processes its queue, up to and including its own change.")
    steps.append(generate(ahead))
    scheduler.dispatch()
    steps.append("The dispatcher relays it.")
    for _ in range(2):
        scheduler.process(behind)
    steps.append(f"Solver {behind} processes two changes.")
    return steps, behind


def schedule(search: Search, rng: Random) -> Question | None:
    """One change is discarded, and the verdict after it depends on its having used no limit."""
    if (routes := draw_routes(search, rng)) is None:
        return None
    limits = rng.shuffled(list(range(3, 30, 3)))[: len(_NAMES)]
    scheduler = _ByHand(search, routes, limits, rng)
    try:
        steps, behind = _play(scheduler, rng)
    except _NoRoomError:
        return None
    midway = scheduler.routes(behind)
    witness = next(solver for solver in scheduler.solvers if solver.processed == 0)
    rows, verdicts, state = [], list[Verdict | None](), witness.state
    is_telling = False
    for at, change in enumerate(scheduler.queue(witness.number)):
        delta, _, neighbor = _tried(state.solution, change.actions)
        limit, best, cost = limits[state.iterations], state.best.cost, state.solution.cost
        turn = scheduler.process(witness.number)
        if not turn.overloaded:
            if delta == 0 or cost + delta == best or abs(delta - limit) < _MARGIN:
                return None
            is_telling |= (delta < limit) != (delta < limits[at])
        verdicts.append(turn.verdict)
        sums = ("none", "none") if turn.overloaded else (signed(delta), limit)
        name, missed = _NAMES[change.ticket], at - change.base
        rows.append((name, missed, written(neighbor), *sums, _in_words(search, turn)))
    if not is_telling or verdicts.count(Verdict.DISCARDED) != 1 or len(set(verdicts)) < 3:
        return None
    end = state.solution
    return Question(
        "Three solvers",
        [
            f"Solvers 0, 1 and 2 hold S = S* = {written(routes)}, of cost "
            f"{search.costs.of_routes(routes)}. All queues are empty. The values of −T ln U in "
            f"their next iterations are {', '.join(map(str, limits))}, in this order. "
            "Then this happens:",
            [("Step", "What happens"), *enumerate([*steps, "All solvers empty their queues."], 1)],
        ],
        "A change misses the earlier changes that its solver had not processed when it made it. "
        "S′ is S after the change, as a solver processes it. Give each verdict as discarded, "
        "rejected, accepted or new best. A discard needs no Δ and no −T ln U.",
        [("Change", "Number missed", "S′", "Δ", LIMIT, "Verdict"), *rows],
        1,
        [
            (f"What is the S of solver {behind} after step {len(steps)}?", written(midway)),
            ("What is S at the end, and its cost?", f"{written(end.routes())}, of cost {end.cost}"),
        ],
    )


def _in_words(search: Search, turn: Turn) -> str:
    assert turn.verdict is not None
    if turn.overloaded:
        return f"discarded: a load of {load_of(search, turn.overloaded)}"
    return turn.verdict.name.lower().replace("_", " ")
