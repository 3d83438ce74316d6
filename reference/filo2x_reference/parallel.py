"""Parallel core optimisation: x solvers and the dispatcher, each on a thread (section 4.3)."""

import math
from collections.abc import Callable
from concurrent.futures import FIRST_EXCEPTION, ThreadPoolExecutor, wait

from .assembly.parts import Parts
from .dispatcher import Dispatcher
from .model.changes import Change, Verdict
from .model.problem import Routes
from .model.search import Search
from .solver import Solver

Observer = Callable[[Change, Verdict], None]
"""Is told of every change that solver 0 processes."""


def report(solver: Solver) -> None:
    state, control = solver.state, solver.search.control
    control.report(state.iterations, state.best.cost, solver.discarded, state.annealing.temperature)
    if control.wants_routes:
        control.deliver(state.best.solution.routes())


def process_next(solver: Solver, dispatcher: Dispatcher, observe: Observer | None) -> Change | None:
    """Process the next change in the solver's queue, waiting for one if need be."""
    change = dispatcher.queues[solver.number].get()
    if change is None:  # another thread has failed
        solver.finished = True
        return None
    verdict = solver.process(change)
    if solver.number == 0:
        report(solver)
        if observe is not None:
            observe(change, verdict)
    return change


def run_asynchronously(solver: Solver, dispatcher: Dispatcher, observe: Observer | None) -> None:
    while not solver.finished:
        own = solver.generate(dispatcher.draw_ticket())
        dispatcher.inbox.put(own)
        # Synchronise up to its own change, and then with those that are already waiting.
        while not solver.finished and process_next(solver, dispatcher, observe) is not own:
            pass
        for _ in range(dispatcher.queues[solver.number].qsize()):
            if not solver.finished:
                process_next(solver, dispatcher, observe)


def run_with_lag(solver: Solver, dispatcher: Dispatcher, observe: Observer | None) -> None:
    """Ticket t starts from exactly the first t - L changes, whichever solver draws it."""
    while not solver.finished:
        ticket = dispatcher.draw_ticket()
        while not solver.finished and solver.processed < ticket - (dispatcher.lag or 0):
            process_next(solver, dispatcher, observe)
        if not solver.finished:
            dispatcher.inbox.put(solver.generate(ticket))


def parallel_core_optimization(
    search: Search,
    routes: Routes,
    parts: Parts,
    count: int,
    lag: int | None = None,
    budget: float = math.inf,
    observe: Observer | None = None,
    make: Callable[[Search, Routes, Parts, int, float], Solver] = Solver,
) -> list[Solver]:
    """Run ``count`` solvers to the end, where they all hold the same state."""
    solvers = [make(search, routes, parts, number, budget) for number in range(count)]
    for solver in solvers:
        solver.started = solvers[0].started
    dispatcher = Dispatcher(count, lag)
    run = run_asynchronously if lag is None else run_with_lag
    with ThreadPoolExecutor(count + 1, "filo2x-solver") as pool:
        try:
            pool.submit(dispatcher.run)
            futures = [pool.submit(run, solver, dispatcher, observe) for solver in solvers]
            wait(futures, return_when=FIRST_EXCEPTION)
        finally:
            dispatcher.inbox.put(None)
    for future in futures:
        if error := future.exception():
            search.control.deliver(solvers[0].state.best.solution.routes())
            raise error
    return solvers
