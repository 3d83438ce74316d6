"""A solver's thread: the loop of section 4.3, from the first change to the last, without Python.

Why no one waits for ever. A solver waits only for an earlier place to be published, or for room
in the ring. The owner of the earliest unpublished place needs only room. Every other solver reads
up to that place, or under a lag L up to L before it, and the ring has more than L slots. A solver
that has finished holds no one back, and a failure ends every wait.
"""

from collections.abc import Callable

from filo2x.core.assembly.journal import Journal, append, has_page
from filo2x.core.assembly.snapshot import Snapshot, take_if_wanted
from filo2x.core.dispatcher import (
    ASYNCHRONOUS,
    FAILED,
    GONE,
    LINE,
    PLACES,
    TICKETS,
    Ring,
    first_blocked,
    is_published,
    publish,
    slot_of,
)
from filo2x.core.machine.atomics import acquire, draw, release
from filo2x.core.machine.jit import entry, kernel, of_struct
from filo2x.core.machine.scalars import prefetch
from filo2x.core.machine.structs import Struct
from filo2x.core.machine.system import System, now, wait
from filo2x.core.machine.target import FOR_A_PAGE
from filo2x.core.solver import Solver
from filo2x.core.stages import Own, Stages
from filo2x.core.support.randomness import Random, below

_SLEEP = 1 << 30


class Worker(Struct):
    solver: Solver
    ring: Ring
    journal: Journal
    snapshot: Snapshot
    free_until: int
    """The ring is known to have room for the places before this one."""
    jitter: int
    """For stress tests: the most naps that it takes at each point where threads can race."""
    jitter_rng: Random
    turn: int
    """In a page: ``run_solver`` returns after so many tickets, and goes on when called again."""

    def __init__(self, solver: Solver, ring: Ring, journal: Journal, jitter: int) -> None:
        self.solver, self.ring, self.journal = solver, ring, journal
        self.snapshot = Snapshot(solver.bench.solution.graph)
        self.jitter, self.jitter_rng = jitter, Random()
        self.jitter_rng.state = solver.number


@kernel
def _dawdle(worker: Worker) -> None:
    if worker.jitter > 0 and below(worker.jitter_rng, 4) == 0:
        for _ in range(1 + below(worker.jitter_rng, worker.jitter)):
            wait(worker.solver.bench.system, _SLEEP)


@kernel
def _may_go_on(worker: Worker) -> bool:
    return not worker.solver.finished and not acquire(worker.ring.counters, FAILED)


def solver_loop(stages: Stages[Own]) -> Callable[[Worker, Own], None]:
    """The entry that runs one kind of solver."""
    generate, process = stages.generate, stages.process

    @kernel
    @of_struct(stages.struct, stages.variant)
    def _synchronize(worker: Worker, own: Own, needed: int, available: int) -> None:
        """Process the places before ``needed``, waiting if need be, and before ``available``."""
        solver, ring, journal, attempts = worker.solver, worker.ring, worker.journal, 0
        system = solver.bench.system
        began = now(system)
        while solver.processed < max(needed, available) and _may_go_on(worker):
            if is_published(ring, solver.processed) and (not journal.enabled or has_page(journal)):
                slot, attempts = slot_of(ring, solver.processed), 0
                prefetch(ring.words, slot * ring.stride)
                _dawdle(worker)
                process(own, ring.headers[slot], ring.words, slot * ring.stride)
                if journal.enabled:
                    header = ring.headers[slot]
                    append(journal, header, ring.words, slot * ring.stride, solver.last_verdict)
                release(ring.cursors, solver.number * LINE, solver.processed)
            elif solver.processed < needed:
                solver.sync_seconds += now(system) - began
                wait(system, attempts)
                began, attempts = now(system), attempts + 1
            else:
                break
        solver.sync_seconds += now(system) - began

    @kernel
    @of_struct(stages.struct, stages.variant)
    def _send(worker: Worker, own: Own, place: int) -> None:
        solver, ring, attempts = worker.solver, worker.ring, 0
        _dawdle(worker)
        while place >= worker.free_until:
            worker.free_until = first_blocked(ring)
            if place >= worker.free_until:
                if ring.lag == ASYNCHRONOUS:
                    _synchronize(worker, own, 0, place)
                if not _may_go_on(worker):
                    return
                wait(solver.bench.system, attempts)
                attempts += 1
        publish(ring, place, solver.outbox[0], solver.words)

    @entry
    @of_struct(stages.struct, stages.variant)
    def run_solver(worker: Worker, own: Own) -> None:
        solver, ring, place = worker.solver, worker.ring, -1
        system, header = solver.bench.system, solver.outbox[0]
        while True:
            if ring.lag == ASYNCHRONOUS:
                _synchronize(worker, own, place + 1, acquire(ring.counters, PLACES))
            ticket = draw(ring.counters, TICKETS)
            if ring.lag != ASYNCHRONOUS:
                _synchronize(worker, own, ticket - ring.lag, 0)
            if not _may_go_on(worker):
                break
            take_if_wanted(worker.snapshot, solver.bench.best)
            began = now(system)
            generate(own, ticket)
            ended = now(system)
            solver.generation_seconds += ended - began
            header.clock, header.interrupt = ended - ring.started, acquire(solver.bench.stop, 0)
            place = draw(ring.counters, PLACES) if ring.lag == ASYNCHRONOUS else ticket
            _send(worker, own, place)
            if FOR_A_PAGE and (ticket + 1) % worker.turn == 0 and _may_go_on(worker):
                return
        release(ring.cursors, solver.number * LINE, GONE)

    return run_solver


@entry
def read_clock(system: System) -> float:
    return now(system)
