"""The extended iteration and its judging, with the reference's arithmetic in its order."""

import numpy as np

from filo2x.core.assembly.search import Search
from filo2x.core.extended.ledger import Ledger, book_steps, faults, settle, undo_to
from filo2x.core.extended.penalties import scaled
from filo2x.core.extended.repair import Repair, begin, repair
from filo2x.core.extended.shaking import Shaking, ruin_and_recreate
from filo2x.core.extended.surroundings import Surroundings, draw_surroundings
from filo2x.core.machine.jit import inline, kernel
from filo2x.core.machine.structs import I32, Buffer, Struct
from filo2x.core.model.best import catch_up, commit
from filo2x.core.model.changes import Header, apply_actions
from filo2x.core.model.solution import Solution
from filo2x.core.shaking.annealing import usual_tolerance
from filo2x.core.shaking.rule_calls import tolerance_by_rule
from filo2x.core.solver import (
    ACCEPTED,
    DISCARDED,
    NEW_BEST,
    REJECTED,
    Solver,
    pace,
    receive,
    summarize,
)
from filo2x.core.support.history import note
from filo2x.core.support.portable_math import exp, log
from filo2x.core.support.randomness import below, start_stream, uniform
from filo2x_reference.extended.scales import Cooling, Edges, Scales, unusual_from
from filo2x_reference.extended.tuning import ATTEMPT_WORK, SEEDS
from filo2x_reference.model.problem import DEPOT
from filo2x_reference.support.randomness import GENERATION


class Repairer(Struct):
    solver: Solver
    around: Surroundings
    shaking: Shaking
    least_first: float
    most_first: float
    warmth: float
    quench: float
    last: float
    """With the four before it, the reference's ``Cooling``."""

    def __init__(self, search: Search, solver: Solver) -> None:
        problem, solution, tuned = search.problem, solver.bench.solution, search.extras["tuning"]
        scales = Scales(problem, _edges(solution, unusual_from(problem)), tuned)
        self.solver, ledger = solver, Ledger(solution, problem)
        self.around = Surroundings(ledger, solver.rules, scales, tuned, unusual_from(problem))
        self.shaking = Shaking(Repair(self.around, search.extras["filters"]))
        cooling = Cooling(search.parameters, scales, problem.size, tuned)
        self.least_first, self.most_first = cooling.least_first, cooling.most_first
        self.warmth, self.last = cooling.warmth, cooling.last
        self.quench = cooling.quench
        solver.annealing.temperature = cooling.temperature(solver.max_iterations, 0.0)


def _edges(solution: Solution, unusual: int) -> tuple[Edges, Edges]:
    nodes = solution.nodes.array[1:]
    inner = nodes["edge_in"][nodes["before"] != DEPOT]
    every = np.concatenate([nodes["edge_in"], nodes["edge_out"][nodes["after"] == DEPOT]])
    inner, every = inner[inner < unusual], every[every < unusual]
    return Edges(int(inner.sum()), len(inner)), Edges(int(every.sum()), len(every))


@inline
def _tolerance(own: Repairer, ticket: int, cost: int) -> float:
    solver, around = own.solver, own.around
    start_stream(around.rng, solver.bench.seed, GENERATION, ticket)
    usual = usual_tolerance(solver.annealing, around.rng)
    return tolerance_by_rule(solver.rules, cost, solver.bench.best.cost, around.progress, usual)


@inline
def _attempt(own: Repairer, seed: int, ceiling: float) -> None:
    around, ledger, r = own.around, own.around.ledger, own.shaking.repair
    steps = ledger.solution.steps
    begin(r)
    around.prices = around.first_prices
    around.work += ATTEMPT_WORK
    at_random = uniform(around.rng) <= around.tuning.random_insertions
    factor = 1 << 2 * below(around.rng, 4) if at_random else 1
    r.may_give_up = not at_random
    ruin_and_recreate(own.shaking, seed, at_random)
    around.prices = scaled(around.prices, factor)
    if r.tail > 0:
        settle(ledger)
    if not (r.tail > 0 and repair(r, ceiling)):
        undo_to(ledger, steps)


@kernel
def propose(own: Repairer, ticket: int) -> None:
    around, ledger, neighbors = own.around, own.around.ledger, own.around.neighbors
    s = ledger.solution
    tolerance = _tolerance(own, ticket, s.cost)
    draw_surroundings(around)
    seed, least_faults, cost = around.seed, faults(ledger), s.cost
    while around.work < around.tuning.work:
        _attempt(own, seed, float(cost) + tolerance)
        if (faults(ledger), s.cost) < (least_faults, cost):
            least_faults, cost = faults(ledger), s.cost
        rank = below(around.rng, min(SEEDS + 1, s.graph.size)) - 1
        seed = DEPOT
        if 0 <= rank < neighbors.width:
            seed = neighbors.table[around.seed * neighbors.width + rank]
        seed = around.seed if seed == DEPOT else seed
    header = own.solver.outbox[0]
    header.seed_customer, header.ruined, header.searched = around.seed, 0, 0


@kernel
def generate(own: Repairer, ticket: int) -> None:
    propose(own, ticket)
    steps = own.around.ledger.solution.steps
    summarize(own.solver, ticket)
    book_steps(own.around.ledger, 0, steps)


@inline
def _cool(own: Repairer) -> None:
    solver = own.solver
    planned, progress = pace(solver)
    own.around.progress = progress
    first = min(max(own.warmth * planned * planned, own.least_first), own.most_first)
    solver.annealing.temperature = 0.0
    if min(first, own.last) > 0:
        solver.annealing.temperature = first * exp(progress * (log(own.last) - log(first)))
    if 1 - progress < own.quench:
        solver.annealing.temperature *= (1 - progress) / own.quench


@inline
def _judge(own: Repairer, header: Header, words: Buffer[I32], start: int) -> int:
    solver, ledger, best = own.solver, own.around.ledger, own.solver.bench.best
    s = ledger.solution
    cost_before, settled = s.cost, faults(ledger)
    apply_actions(s, words, start + header.ruined + header.searched, header.actions)
    settle(ledger)
    now = faults(ledger)
    if now > settled:
        undo_to(ledger, 0)
        solver.discarded += 1
        return DISCARDED
    solver.iterations += 1
    is_best = s.cost < best.cost or now < settled
    delta = float(s.cost - cost_before)
    accepted = s.steps > 0 and delta < _tolerance(own, header.ticket, cost_before)
    if is_best or accepted:
        commit(best)
        ledger.settled = 0
    else:
        undo_to(ledger, 0)
    if is_best:
        catch_up(best)
    _cool(own)
    note(solver.history, solver.iterations, solver.clock, best.cost)
    return NEW_BEST if is_best else ACCEPTED if accepted else REJECTED


@kernel
def process(own: Repairer, header: Header, words: Buffer[I32], start: int) -> None:
    solver = own.solver
    if receive(solver, header):
        solver.last_verdict = _judge(own, header, words, start)
        solver.finished = solver.iterations >= solver.max_iterations
