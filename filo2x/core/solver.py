"""A solver's two stages: generation (lines 6 to 8) and synchronisation (lines 9 to 17)."""

import math

from filo2x.core.annealing import Annealing, accepts, cool
from filo2x.core.best import catch_up, commit
from filo2x.core.cache import settle, touch_steps
from filo2x.core.changes import Header, apply_actions, copy_words
from filo2x.core.gamma import reset, widen
from filo2x.core.history import History, note
from filo2x.core.machine.jit import kernel
from filo2x.core.machine.structs import I32, Buffer, Struct
from filo2x.core.net_effect import NetEffect, undo_and_summarize
from filo2x.core.omega import adapt
from filo2x.core.randomness import Random, below, start_stream
from filo2x.core.search import Search, Workbench
from filo2x.core.shakes import Shakes, shake
from filo2x.core.shortcut import hint_holds, hint_of, hinted_delta, stamp_routes
from filo2x.core.solution import Solution, room_in, undo
from filo2x.core.vnd import local_search
from filo2x_reference import randomness
from filo2x_reference.changes import Verdict
from filo2x_reference.omega import base_omega
from filo2x_reference.problem import Routes
from filo2x_reference.randomness import GENERATION, SHARED

DISCARDED, REJECTED, ACCEPTED, NEW_BEST, OUT_OF_TIME, INTERRUPTED = map(int, Verdict)


class Solver(Struct):
    number: int
    bench: Workbench
    shakes: Shakes
    omega: Buffer[I32]
    annealing: Annealing
    shared_rng: Random
    history: History
    max_iterations: float
    budget: float
    clock: float
    processed: int
    iterations: int
    discarded: int
    last_verdict: int
    finished: bool
    outbox: Buffer[Header]
    words: Buffer[I32]
    """With ``outbox[0]``, the change that it generated last."""
    net: NetEffect
    sync_seconds: float
    generation_seconds: float

    def __init__(self, search: Search, routes: Routes, number: int, budget: float) -> None:
        parameters = search.parameters
        self.number, self.budget = number, budget
        self.bench = Workbench(search, routes, parameters.gamma_base)
        self.shakes = Shakes(self.bench.recreate, parameters.shakes)
        self.annealing = Annealing(search.graph, parameters)
        self.history = History(self.bench.solution.cost)
        self.max_iterations = math.inf if parameters.iterations is None else parameters.iterations
        self.finished = parameters.iterations == 0 or not routes
        self.shared_rng = Random()
        state = randomness.Random(parameters.seed, SHARED).state
        self.shared_rng.state = state - (state >> 63 << 64)
        words = 2 * (self.bench.cache.capacity + parameters.max_actions)
        self.allocate(omega=search.graph.size, outbox=1, words=words)
        self.net = NetEffect(self.bench.solution)
        self.omega.array[:] = base_omega(parameters, search.graph.size)


@kernel
def propose(solver: Solver, ticket: int) -> None:
    w, header = solver.bench, solver.outbox[0]
    s, cache = w.solution, w.cache
    start_stream(w.rng, w.seed, GENERATION, ticket)
    seed = s.graph.vertex[1 + below(w.rng, s.graph.size - 1)]
    shake(solver.shakes, seed, min(solver.omega[seed], s.max_actions // 2), w.rng)
    cache.count = 0
    touch_steps(cache, s, 0)
    settle(cache)
    header.ruined = cache.count
    copy_words(cache.customers, 0, solver.words, 0, cache.count)
    local_search(w.vnd, w.rng)
    settle(cache)
    header.searched, header.seed_customer = cache.count, seed
    copy_words(cache.customers, 0, solver.words, header.ruined, cache.count)


@kernel
def generate(solver: Solver, ticket: int) -> None:
    propose(solver, ticket)
    header, s = solver.outbox[0], solver.bench.solution
    cost_after = s.cost
    header.actions = undo_and_summarize(solver.net, solver.words, header.ruined + header.searched)
    header.hint = hint_of(cost_after - s.cost)
    header.ticket, header.base, header.solver = ticket, solver.processed, solver.number


@kernel
def _is_overloaded(s: Solution) -> bool:
    least = 0
    for n in range(s.steps):
        least = min(least, room_in(s, s.route_of[s.log[n].customer]))
    return least < 0


@kernel
def _iterate(solver: Solver, header: Header, words: Buffer[I32], start: int) -> int:
    w = solver.bench
    s, cost_before = w.solution, w.solution.cost
    mean_arc = float(s.cost) / (s.graph.size - 1 + 2 * s.route_count)
    searched = start + header.ruined
    actions = searched + header.searched
    postponed = hint_holds(s, header, words, actions)
    if not postponed:
        apply_actions(s, words, actions, header.actions)
    if _is_overloaded(s):
        undo(s)
        solver.discarded += 1
        return DISCARDED
    solver.iterations += 1
    cost_after = cost_before + hinted_delta(header) if postponed else s.cost
    delta, is_best = float(cost_after - cost_before), cost_after < w.best.cost
    time_used, planned = solver.clock / solver.budget, solver.max_iterations
    if time_used > 0:
        planned = min(planned, solver.iterations / time_used)
    if is_best:
        reset(w.gamma, words, searched, actions)
    else:
        widen(w.gamma, words, searched, actions, solver.iterations, planned)
    rng = solver.shared_rng
    adapt(solver.omega, header.seed_customer, words, start, searched, delta, mean_arc, rng)
    accepted = accepts(solver.annealing, delta, rng)
    if accepted:
        if postponed:
            apply_actions(s, words, actions, header.actions)
        stamp_routes(s)
        commit(w.best)
    else:
        undo(s)
    if is_best:
        catch_up(w.best)
    cool(solver.annealing, max(solver.iterations / solver.max_iterations, time_used))
    note(solver.history, solver.iterations, solver.clock, w.best.cost)
    return NEW_BEST if is_best else ACCEPTED if accepted else REJECTED


@kernel
def process(solver: Solver, header: Header, words: Buffer[I32], start: int) -> None:
    """Synchronise with one change, whose words begin at ``start``."""
    solver.processed = solver.bench.solution.epoch = solver.processed + 1
    solver.clock = max(solver.clock, header.clock)
    if header.interrupt:
        solver.last_verdict, solver.finished = INTERRUPTED, True
    elif solver.clock > solver.budget:
        solver.last_verdict, solver.finished = OUT_OF_TIME, True
    else:
        solver.last_verdict = _iterate(solver, header, words, start)
        solver.finished = solver.iterations >= solver.max_iterations
