"""Each component behind one call on plain data: the reference as a backend."""

import math
from dataclasses import replace

from ..assembly.parts import Parts
from ..assembly.recipe import recipe_for
from ..construction.route_estimate import route_estimate
from ..local_search.arcs import Arcs
from ..local_search.descent import descend
from ..local_search.ejection_chain import eject
from ..local_search.vnd import local_search
from ..model.actions import Action
from ..model.changes import Change, Verdict
from ..model.parameters import Parameters
from ..model.problem import Problem, Routes
from ..model.rules import NO_RULES, RuleSet
from ..model.search import Search
from ..model.solution import Solution
from ..model.trace import Tracer, ignore
from ..parallel import Observer, parallel_core_optimization
from ..shaking.recreate import recreate
from ..solver import Solver
from ..support.control import Control
from ..support.randomness import GENERATION, Random
from .snapshots import Edit, SharedState, Summary


class ReferenceSolver:
    def __init__(self, solver: Solver) -> None:
        self.solver = solver

    def generate(self, ticket: int) -> Change:
        return self.solver.generate(ticket)

    def steps(self, ticket: int) -> tuple[Action, ...]:
        state = self.solver.state
        state.propose(ticket)
        actions = tuple(state.solution.do_list)
        state.solution.undo()
        return actions

    def process(self, change: Change) -> Verdict:
        return self.solver.process(change)

    def best_routes(self) -> Routes:
        return self.solver.state.best.solution.routes()

    def state(self) -> SharedState:
        state = self.solver.state
        return SharedState(
            routes=state.solution.routes(),
            cost=state.solution.cost,
            best_routes=self.best_routes(),
            best_cost=state.best.cost,
            gamma=[float(gamma) for gamma in state.gamma.arcs.gamma],
            failures=list(state.gamma.failures),
            omega=list(state.omega),
            temperature=state.annealing.temperature,
            random_state=state.shared_rng.state,
            iterations=state.iterations,
            discarded=self.solver.discarded,
        )

    def summary(self) -> Summary:
        solver = self.solver
        return Summary(
            best_cost=solver.state.best.cost,
            iterations=solver.state.iterations,
            discarded=solver.discarded,
            finished=solver.finished,
            last_verdict=solver.last_verdict,
            history=list(solver.history.points),
            sync_seconds=solver.sync_seconds,
            generation_seconds=solver.generation_seconds,
        )


class ReferenceEngine:
    """``filo2x.backends.Engine`` says what each method does."""

    def __init__(
        self,
        problem: Problem,
        parameters: Parameters,
        control: Control | None = None,
        parts: Parts | None = None,
        trace: Tracer = ignore,
        rules: RuleSet = NO_RULES,
    ) -> None:
        recipe = recipe_for(replace(parameters), parts)  # a copy has today's name: see Search
        self.parts = replace(recipe, rules=rules) if rules.given() else recipe
        self.search = Search(problem, parameters, trace, control, self.parts.lists)

    def neighbors(self, vertex: int) -> list[int]:
        return list(self.search.neighbors[vertex])

    def savings(self) -> Routes:
        return self.parts.construct(self.search)

    def route_estimate(self) -> int:
        return route_estimate(self.search.demands[1:], self.search.capacity)

    def descend(self, routes: Routes, cache: list[int], gamma: float, operator: int) -> Edit:
        solution, arcs = self._solution(routes, cache), Arcs(self.search, gamma)
        descend(self.parts.scan(solution, arcs, self.parts.operators[operator]))
        return _edit(solution)

    def eject(self, routes: Routes, cache: list[int], gamma: float) -> Edit:
        solution = self._solution(routes, cache)
        eject(solution, Arcs(self.search, gamma))
        return _edit(solution)

    def local_search(self, routes: Routes, cache: list[int], gamma: float, ticket: int) -> Edit:
        solution = self._solution(routes, cache)
        local_search(solution, Arcs(self.search, gamma), self.parts, self._stream(ticket))
        return _edit(solution)

    def ruin(self, routes: Routes, seed: int, count: int, ticket: int) -> Edit:
        solution = self._solution(routes, [])
        self.parts.ruin(solution, seed, count, self._stream(ticket))
        return _edit(solution)

    def recreate(self, routes: Routes, customers: list[int], ticket: int) -> Edit:
        solution = self._solution(routes, [])
        recreate(solution, self.parts.order(self.search, customers, self._stream(ticket)))
        return _edit(solution)

    def minimize_routes(self, routes: Routes, estimate: int, seconds: float = math.inf) -> Routes:
        return self.parts.minimize_routes(self.search, routes, estimate, self.parts, seconds)

    def solver(self, routes: Routes, budget: float = math.inf) -> ReferenceSolver:
        return ReferenceSolver(Solver(self.search, routes, self.parts, 0, budget))

    def optimize(
        self,
        routes: Routes,
        solvers: int,
        lag: int | None = None,
        budget: float = math.inf,
        observe: Observer | None = None,
    ) -> list[ReferenceSolver]:
        team = parallel_core_optimization(
            self.search, routes, self.parts, solvers, lag, budget, observe
        )
        return [ReferenceSolver(solver) for solver in team]

    def _solution(self, routes: Routes, cache: list[int]) -> Solution:
        solution = Solution(self.search, routes)
        solution.cache.touch(cache)
        return solution

    def _stream(self, ticket: int) -> Random:
        return Random(self.search.parameters.seed, GENERATION, ticket)


def _edit(solution: Solution) -> Edit:
    actions, routes, cost = tuple(solution.do_list), solution.routes(), solution.cost
    solution.undo()
    return Edit(actions, routes, cost, tuple(solution.cache.customers()), solution.routes())
