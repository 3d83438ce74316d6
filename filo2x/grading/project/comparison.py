"""Whether a student's solver takes the reference's steps: the same events in the same runs."""

import functools
from collections.abc import Iterator
from dataclasses import replace

from filo2x.grading.project.assembly import AssembledSolver, Work, parts_of
from filo2x.grading.project.written import PartError
from filo2x.grading.project.written_parts import OWN_PARTS
from filo2x.verification.cases import scattered
from filo2x_reference.assembly.parts import Parts
from filo2x_reference.labs.scheduler import Scheduler
from filo2x_reference.model import trace
from filo2x_reference.model.parameters import Parameters
from filo2x_reference.model.problem import Problem
from filo2x_reference.model.search import Search
from filo2x_reference.solver import Solver

SOLVERS = 3
_PARAMETERS = Parameters(iterations=14, cache_size=9, savings_neighbors=4, max_actions=200)
_RUNS = ((scattered(3, 18, 100, (1, 5), 12), 1), (scattered(8, 22, 40, (1, 4), 15), 2))
"""Small, with full vehicles and a small cache, so that discards, ties and evictions occur."""


def _told(event: trace.Event) -> str | None:
    match event:
        case trace.Ruined(removed):
            return f"ruin removes {list(removed)}"
        case trace.MoveApplied(operator, i, j, delta):
            return f"{operator} on ({i}, {j}) with Δ = {delta}"
        case trace.ChainApplied(relocations, delta):
            return f"an ejection chain {list(relocations)} with Δ = {delta}"
        case trace.ChangeGenerated(change):
            actions = ", ".join(map(str, change.actions))
            caches = f"{list(change.ruined)} and {list(change.searched)}"
            return f"ticket {change.ticket} is <{actions}>, with the caches {caches}"
        case trace.ChangeProcessed(solver, change, verdict):
            return f"solver {solver} finds ticket {change.ticket} {verdict.name}"
    return None


def _run(work: Work | None, problem: Problem, seed: int) -> Iterator[str]:
    told: list[str | None] = []

    def listen(event: trace.Event) -> None:
        if isinstance(event, trace.Recreated):
            routes = scheduler.solvers[actor].state.solution.routes()
            told.append(f"recreating {list(event.order)} gives {routes}")
        told.append(_told(event))

    parts = Parts() if work is None else parts_of(work)
    solver = Solver if work is None else functools.partial(AssembledSolver, work)
    search = Search(problem, replace(_PARAMETERS, seed=seed), listen)
    start = parts.construct(search)
    yield f"savings gives {start}"
    scheduler = Scheduler(search, start, SOLVERS, parts=parts, solver=solver)
    while not scheduler.is_finished():
        for actor in scheduler.ready():
            told.clear()
            scheduler.step(actor)
            yield from filter(None, told)
            if told:
                state = scheduler.solvers[actor].state
                yield f"solver {actor} holds S = {state.solution.routes()}"
                yield f"solver {actor} holds S* = {state.best.solution.routes()}"


def steps_of(work: Work | None) -> Iterator[str]:
    """In words, a turn at a time. With no work at all, those of the unchanged reference."""
    for problem, seed in _RUNS:
        yield from _run(work, problem, seed)


@functools.cache
def reference_steps() -> list[str]:
    return list(steps_of(None))


def difference(work: Work) -> str:
    """The first step that is not the reference's, or "" if there is none.

    A variant's parts have no twin in the reference, so they take part on both sides.
    """
    own = {part: written for part, written in work.items() if part in OWN_PARTS}
    try:
        right = list(steps_of(own)) if own else reference_steps()
        pairs = zip(right, right if own == work else steps_of(work), strict=False)
        for number, (expected, got) in enumerate(pairs, 1):
            if expected != got:
                return f"step {number} differs\n  reference: {expected}\n  yours:     {got}"
    except PartError as error:
        return f"it stops: {error.cause}"
    except (ValueError, LookupError, TypeError) as error:
        return f"it leaves the solver in a state that leads to {type(error).__name__}: {error}"
    return ""
