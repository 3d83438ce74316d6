"""Single components of the core, for the shared tests, ``verify`` and replay.

A solve compiles none of this. The searching components share one entry, because each entry gets
its own copy of all the code that it calls.
"""

from collections.abc import Callable

from filo2x.core.local_search.descent import descend
from filo2x.core.local_search.ejection_chain import eject
from filo2x.core.local_search.refresh import start_search
from filo2x.core.local_search.vnd import local_search
from filo2x.core.machine.jit import entry, kernel, of_struct
from filo2x.core.model.cache import settle, touch_steps
from filo2x.core.model.changes import insertion_code, translate
from filo2x.core.model.solution import mark_edited, undo
from filo2x.core.shaking.recreate import recreate
from filo2x.core.shaking.ruin import ruin
from filo2x.core.solver import Solver
from filo2x.core.stages import Own, Stages
from filo2x.core.support.randomness import start_stream
from filo2x_reference.model.actions import REMOVE
from filo2x_reference.support.randomness import GENERATION

DESCEND, EJECT, LOCAL_SEARCH, RUIN, RECREATE, PROPOSE, GENERATE, UNDO = range(8)


@kernel
def _run_part(solver: Solver, component: int, ticket: int, first: int, second: int) -> None:
    w = solver.bench
    s, vnd = w.solution, w.vnd
    start_stream(w.rng, w.seed, GENERATION, ticket)
    if component == DESCEND:
        start_search(vnd.descriptors)
        descend(vnd.descriptors, vnd.move, first)
    elif component == EJECT:
        start_search(vnd.descriptors)
        eject(vnd.chains)
    elif component == LOCAL_SEARCH:
        local_search(vnd, w.rng)
    elif component == RUIN:
        ruin(s, w.recreate.neighbors, s.graph.vertex[first], second, w.rng, w.recreate.customers)
        touch_steps(w.cache, s, 0)
    elif component == RECREATE:
        recreate(w.recreate, first, w.rng)
        touch_steps(w.cache, s, 0)
    else:
        mark_edited(s, 0)
        undo(s)


@kernel
def _write_actions(solver: Solver) -> None:
    w = solver.bench
    s, label = w.solution, w.solution.graph.label
    settle(w.cache)
    for n in range(s.steps):
        step = s.log[n]
        solver.words[2 * n] = label[step.customer]
        solver.words[2 * n + 1] = (
            insertion_code(label[step.left], label[step.right]) if step.inserted else REMOVE
        )


def component_probe(stages: Stages[Own]) -> Callable[[Solver, Own, int, int, int, int], None]:
    propose, generate = stages.propose, stages.generate

    @entry
    @of_struct(stages.struct)
    def run_component(
        solver: Solver, own: Own, component: int, ticket: int, first: int, second: int
    ) -> None:
        """Leave the actions in ``solver.words``, and the solution as the component left it."""
        if component == GENERATE:
            generate(own, ticket)
            translate(solver.outbox[0], solver.words, 0, solver.bench.solution.graph.label)
            return
        if component == PROPOSE:
            propose(own, ticket)
        else:
            _run_part(solver, component, ticket, first, second)
        _write_actions(solver)

    return run_component


def process_probe(stages: Stages[Own]) -> Callable[[Solver, Own], None]:
    process = stages.process

    @entry
    @of_struct(stages.struct)
    def process_outbox(solver: Solver, own: Own) -> None:
        translate(solver.outbox[0], solver.words, 0, solver.bench.solution.graph.vertex)
        process(own, solver.outbox[0], solver.words, 0)

    return process_outbox
