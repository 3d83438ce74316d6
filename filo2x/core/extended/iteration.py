"""The extended iteration and its judging, with the reference's arithmetic in its order."""

from filo2x.core.assembly.search import Search
from filo2x.core.extended.elastic import Elastic, advance, round_of
from filo2x.core.extended.ledger import (
    Ledger,
    book_steps,
    energy,
    faults,
    is_elastic,
    settle,
    undo_to,
)
from filo2x.core.extended.penalties import scaled
from filo2x.core.extended.regions import elastic_routes
from filo2x.core.extended.repair import Repair, begin, repair
from filo2x.core.extended.scales import Cooling, edges_of, temperature
from filo2x.core.extended.shaking import Shaking, ruin_and_recreate
from filo2x.core.extended.surroundings import Surroundings, draw_surroundings
from filo2x.core.machine.jit import inline, kernel
from filo2x.core.machine.structs import I32, Buffer, Struct
from filo2x.core.model.best import catch_up, commit
from filo2x.core.model.changes import Header, apply_actions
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
from filo2x.core.support.randomness import below, start_stream, uniform
from filo2x_reference.extended import scales as reference
from filo2x_reference.extended.elastic import plan_for
from filo2x_reference.extended.limits import Faults
from filo2x_reference.extended.scales import unusual_from
from filo2x_reference.extended.tuning import ATTEMPT_WORK, SEEDS
from filo2x_reference.model.problem import DEPOT
from filo2x_reference.support.randomness import GENERATION


class Repairer(Struct):
    solver: Solver
    around: Surroundings
    shaking: Shaking
    elastic: Elastic
    best_faults: Faults
    cooling: Cooling

    def __init__(self, search: Search, solver: Solver) -> None:
        problem, solution, tuned = search.problem, solver.bench.solution, search.extras["tuning"]
        scales = reference.Scales(problem, edges_of(solution, unusual_from(problem)), tuned)
        self.solver, ledger = solver, Ledger(solution, problem)
        self.around = Surroundings(ledger, solver.rules, scales, tuned, unusual_from(problem))
        self.shaking = Shaking(Repair(self.around, search.extras["filters"]))
        needed = elastic_routes(solution, search, tuned, solver.rules.tolerance != 0)
        self.elastic = Elastic(ledger, plan_for(problem, scales, tuned, needed))
        self.best_faults = Faults(ledger.excess, max(solution.route_count - ledger.most_routes, 0))
        cooling = reference.Cooling(search.parameters, scales, problem.size, tuned)
        self.cooling = Cooling(cooling)
        solver.annealing.temperature = cooling.temperature(solver.max_iterations, 0.0)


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
    seed, least_faults, least = around.seed, faults(ledger), energy(ledger)
    while around.work < around.tuning.work:
        _attempt(own, seed, least + tolerance)
        if (faults(ledger), energy(ledger)) < (least_faults, least):
            least_faults, least = faults(ledger), energy(ledger)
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
    planned, own.around.progress = pace(solver)
    advance(own.elastic, solver.iterations, planned, own.around.progress)
    length, done = round_of(own.elastic, planned, own.around.progress)
    solver.annealing.temperature = temperature(own.cooling, length, done)


@inline
def _judge(own: Repairer, header: Header, words: Buffer[I32], start: int) -> int:
    solver, ledger, best = own.solver, own.around.ledger, own.solver.bench.best
    s = ledger.solution
    cost_before, energy_before, settled = s.cost, energy(ledger), faults(ledger)
    apply_actions(s, words, start + header.ruined + header.searched, header.actions)
    settle(ledger)
    now = faults(ledger)
    if now > settled and not is_elastic(ledger):
        undo_to(ledger, 0)
        solver.discarded += 1
        return DISCARDED
    solver.iterations += 1
    is_best = not is_elastic(ledger) and (now, s.cost) < (own.best_faults, best.cost)
    delta = energy(ledger) - energy_before
    is_tolerated = s.steps > 0 and delta < _tolerance(own, header.ticket, cost_before)
    accepted = is_tolerated if now == settled else now < settled
    if is_best or accepted:
        commit(best)
        ledger.settled = 0
    else:
        undo_to(ledger, 0)
    if is_best:
        catch_up(best)
        own.best_faults = now
    _cool(own)
    note(solver.history, solver.iterations, solver.clock, best.cost)
    return NEW_BEST if is_best else ACCEPTED if accepted else REJECTED


@kernel
def process(own: Repairer, header: Header, words: Buffer[I32], start: int) -> None:
    solver = own.solver
    if receive(solver, header):
        solver.last_verdict = _judge(own, header, words, start)
        solver.finished = solver.iterations >= solver.max_iterations
