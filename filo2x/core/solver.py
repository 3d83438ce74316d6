"""A solver's two stages: generation (lines 6 to 8) and synchronisation (lines 9 to 17)."""

import math

from filo2x.core.assembly.net_effect import NetEffect, undo_and_summarize
from filo2x.core.assembly.search import Search, Workbench
from filo2x.core.assembly.shortcut import hint_holds, hint_of, hinted_delta, stamp_routes
from filo2x.core.local_search.gamma import reset, widen
from filo2x.core.local_search.vnd import local_search
from filo2x.core.machine.jit import inline, kernel
from filo2x.core.machine.structs import I32, Buffer, Struct
from filo2x.core.model.best import catch_up, commit
from filo2x.core.model.cache import settle, touch_steps
from filo2x.core.model.changes import Header, apply_actions, copy_words
from filo2x.core.model.solution import Solution, remove, room_in, undo
from filo2x.core.shaking.annealing import Annealing, cool, usual_tolerance
from filo2x.core.shaking.omega import adapt
from filo2x.core.shaking.recreate import order_customers, put_back
from filo2x.core.shaking.ruin import ruin
from filo2x.core.shaking.rule_calls import RuleCalls, order_by_rule, ruin_by_rule, tolerance_by_rule
from filo2x.core.shaking.view import View
from filo2x.core.support.customer_set import add, empty
from filo2x.core.support.history import History, note
from filo2x.core.support.randomness import Random, below, start_stream
from filo2x_reference.model.changes import Verdict
from filo2x_reference.model.problem import Routes
from filo2x_reference.shaking.omega import base_omega
from filo2x_reference.support import randomness
from filo2x_reference.support.randomness import GENERATION, SHARED

DISCARDED, REJECTED, ACCEPTED, NEW_BEST, OUT_OF_TIME, INTERRUPTED = map(int, Verdict)


class Solver(Struct):
    number: int
    bench: Workbench
    rules: RuleCalls
    is_equipped: bool
    omega: Buffer[I32]
    annealing: Annealing
    shared_rng: Random
    history: History
    max_iterations: float
    budget: float
    clock: float
    progress: float
    """The share of the run that was done when the last change had been judged."""
    processed: int
    iterations: int
    discarded: int
    last_verdict: int
    finished: bool
    outbox: Buffer[Header]
    words: Buffer[I32]
    """With ``outbox[0]``, the change that it generated last."""
    net: NetEffect
    cost_before: int
    routes_before: int
    """S, while a change is on trial."""
    postponed: bool
    """Whether that change is judged from its hint, with its actions not yet applied."""
    sync_seconds: float
    generation_seconds: float

    def __init__(self, search: Search, routes: Routes, number: int, budget: float) -> None:
        parameters = search.parameters
        self.number, self.budget = number, budget
        self.bench = Workbench(search, routes)
        view = View(self.bench.solution, search.neighbors, self.bench.rng, search.stop)
        self.rules = RuleCalls(view, search.rules)
        self.annealing = Annealing(search.graph, parameters)
        self.history = History(self.bench.solution.cost)
        self.max_iterations = math.inf if parameters.iterations is None else parameters.iterations
        self.finished = parameters.iterations == 0 or not routes
        self.shared_rng = Random()
        state = randomness.Random(parameters.seed, SHARED).state
        self.shared_rng.state = state - (state >> 63 << 64)
        words = 2 * (self.bench.cache.capacity + parameters.max_actions)
        self.allocate(outbox=1, words=words)
        self.net = NetEffect(self.bench.solution)

    def equipped(self, search: Search) -> "Solver":
        """Build ω, γ, the arcs and the descriptors, which only the paper's iteration needs."""
        if not self.is_equipped:
            self.bench.equip(search, search.parameters.gamma_base)
            self.allocate(omega=search.graph.size)
            self.omega.array[:] = base_omega(search.parameters, search.graph.size)
            self.is_equipped = True
        return self


@inline
def draw_seed(solver: Solver, ticket: int) -> int:
    w, graph = solver.bench, solver.bench.solution.graph
    start_stream(w.rng, w.seed, GENERATION, ticket)
    return graph.vertex[1 + below(w.rng, graph.size - 1)]


@inline
def ruin_size(solver: Solver, seed: int) -> int:
    return min(solver.omega[seed], solver.bench.solution.max_actions // 2)


@kernel
def search_shaken(solver: Solver, seed: int) -> None:
    """Line 8, with the cache before it and after it written into the outbox."""
    w, header = solver.bench, solver.outbox[0]
    s, cache = w.solution, w.cache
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
def _remove_chosen(solver: Solver) -> None:
    """Take out those whom the rules have seen as removed. Without rules, there are none."""
    chosen = solver.rules.user_view.chosen
    for n in range(chosen.count):
        remove(solver.bench.solution, chosen.members[n])
    empty(chosen)


@kernel
def propose(solver: Solver, ticket: int) -> None:
    w, r, seed = solver.bench, solver.bench.recreate, draw_seed(solver, ticket)
    s, rules, count = w.solution, solver.rules, ruin_size(solver, seed)
    chosen = rules.user_view.chosen
    if rules.ruin:
        ruin_by_rule(rules, seed, count)
        count = chosen.count
        copy_words(chosen.members, 0, r.customers, 0, count)
    else:
        count = ruin(s, r.neighbors, seed, count, w.rng, r.customers)
    if rules.order:
        undo(s)  # the rule sees the routes as they were
        for n in range(count):
            add(chosen, r.customers[n])
        order_by_rule(rules, r.customers, r.keyed)
    else:
        order_customers(s.graph, r.customers, r.keyed, count, below(w.rng, 4), w.rng)
    _remove_chosen(solver)
    put_back(r, count)
    search_shaken(solver, seed)


@kernel
def summarize(solver: Solver, ticket: int) -> None:
    """Take a proposal back, and leave it in the outbox as a change."""
    header, s = solver.outbox[0], solver.bench.solution
    cost_after = s.cost
    header.actions = undo_and_summarize(solver.net, solver.words, header.ruined + header.searched)
    header.hint = hint_of(cost_after - s.cost)
    header.ticket, header.base, header.solver = ticket, solver.processed, solver.number


@kernel
def generate(solver: Solver, ticket: int) -> None:
    propose(solver, ticket)
    summarize(solver, ticket)


@kernel
def receive(solver: Solver, header: Header) -> bool:
    """Count a change, and say whether the run goes on."""
    solver.processed = solver.bench.solution.epoch = solver.processed + 1
    solver.clock = max(solver.clock, header.clock)
    if header.interrupt or solver.clock > solver.budget:
        solver.last_verdict = INTERRUPTED if header.interrupt else OUT_OF_TIME
        solver.finished = True
        return False
    return True


@kernel
def try_out(solver: Solver, header: Header, words: Buffer[I32], start: int) -> None:
    s, actions = solver.bench.solution, start + header.ruined + header.searched
    solver.cost_before, solver.routes_before = s.cost, s.route_count
    solver.postponed = hint_holds(s, header, words, actions)
    if not solver.postponed:
        apply_actions(s, words, actions, header.actions)


@kernel
def is_overloaded(s: Solution) -> bool:
    least = 0
    for n in range(s.steps):
        least = min(least, room_in(s, s.route_of[s.log[n].customer]))
    return least < 0


@kernel
def discard(solver: Solver) -> None:
    undo(solver.bench.solution)
    solver.discarded += 1
    solver.last_verdict = DISCARDED


@inline
def pace(solver: Solver) -> tuple[float, float]:
    """How many iterations the run is likely to have, and the share of it that is done."""
    time_used, planned = solver.clock / solver.budget, solver.max_iterations
    if time_used > 0:
        planned = min(planned, solver.iterations / time_used)
    return planned, max(solver.iterations / solver.max_iterations, time_used)


@kernel
def judge(solver: Solver, header: Header, words: Buffer[I32], start: int) -> int:
    """Lines 9 to 17, after ``try_out``. Returns the verdict."""
    w = solver.bench
    s, cost_before, postponed = w.solution, solver.cost_before, solver.postponed
    mean_arc = float(cost_before) / (s.graph.size - 1 + 2 * solver.routes_before)
    searched = start + header.ruined
    actions = searched + header.searched
    solver.iterations += 1
    cost_after = cost_before + hinted_delta(header) if postponed else s.cost
    delta, is_best = float(cost_after - cost_before), cost_after < w.best.cost
    planned, progress = pace(solver)
    if is_best:
        reset(w.gamma, words, searched, actions)
    else:
        widen(w.gamma, words, searched, actions, solver.iterations, planned)
    rng = solver.shared_rng
    adapt(solver.omega, header.seed_customer, words, start, searched, delta, mean_arc, rng)
    usual, best = usual_tolerance(solver.annealing, rng), min(w.best.cost, cost_after)
    accepted = delta < tolerance_by_rule(solver.rules, cost_before, best, solver.progress, usual)
    if accepted or is_best:
        if postponed:
            apply_actions(s, words, actions, header.actions)
        stamp_routes(s)
        commit(w.best)
    else:
        undo(s)
    if is_best:
        catch_up(w.best)
    solver.progress = progress
    cool(solver.annealing, progress)
    note(solver.history, solver.iterations, solver.clock, w.best.cost)
    return NEW_BEST if is_best else ACCEPTED if accepted else REJECTED


@kernel
def process(solver: Solver, header: Header, words: Buffer[I32], start: int) -> None:
    """Synchronise with one change, whose words begin at ``start``."""
    if receive(solver, header):
        try_out(solver, header, words, start)
        if is_overloaded(solver.bench.solution):
            discard(solver)
        else:
            solver.last_verdict = judge(solver, header, words, start)
        solver.finished = solver.iterations >= solver.max_iterations
