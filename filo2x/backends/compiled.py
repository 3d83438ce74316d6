"""The numba core as a backend. Importing this module imports numba, except in a page."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

from numpy.typing import NDArray

from filo2x.backends.abilities import TakesRules
from filo2x.backends.packing import Batch, BatchObserver, unpack_actions
from filo2x.backends.protocol import Engine
from filo2x.backends.rehearsal import explain, rehearse
from filo2x.core import algorithm
from filo2x.core.assembly.search import Search
from filo2x.core.backend import probes
from filo2x.core.construction.route_estimate import Packing, estimate_routes
from filo2x.core.extended.recipe import EXTENDED, extended_for
from filo2x.core.legacy.recipe import SHAKES
from filo2x.core.machine.jit import compile_now, is_disabled, is_ready
from filo2x.core.machine.target import IN_A_PAGE
from filo2x.core.model.tours import routes_of, vertices_of
from filo2x.core.recipe import Kind, Member, Recipe
from filo2x.errors import InputError
from filo2x_reference.backend.snapshots import Edit, SharedState, Summary
from filo2x_reference.extended.tuning import Tuning, tuning_for
from filo2x_reference.model.actions import Action
from filo2x_reference.model.changes import Change, Verdict
from filo2x_reference.model.parameters import SEARCHES, Parameters
from filo2x_reference.model.problem import LIMITS, Problem, Routes
from filo2x_reference.model.rules import RuleSet
from filo2x_reference.parallel import Observer
from filo2x_reference.support.control import Control

RECIPES = {"paper": algorithm.PAPER, "shakes": SHAKES, "extended": EXTENDED}


class CoreSolver:
    def __init__(self, search: Search, kind: Kind, member: Member, rules: RuleSet) -> None:
        self._search, self._rules = search, rules
        self._kind, self._member, self._solver = kind, member, member[0]

    def generate(self, ticket: int) -> Change:
        self._kind.run_component(*self._member, probes.GENERATE, ticket, 0, 0)
        self.raise_if_a_rule_failed()
        change, _ = next(iter(Batch(self._solver.outbox.array, self._solver.words.array)))
        return change

    def steps(self, ticket: int) -> tuple[Action, ...]:
        actions = _edit(self._kind, self._member, probes.PROPOSE, ticket).actions
        self.raise_if_a_rule_failed()
        return actions

    def process(self, change: Change) -> Verdict:
        change.check(self._solver.bench.solution.graph.size)  # kernels check no bounds
        if len(change.actions) > self._solver.bench.solution.max_actions:
            raise ValueError("it has more than max_actions actions")
        batch = Batch.of([(change, Verdict.DISCARDED)])
        self._solver.outbox.array[:] = batch.headers
        self._solver.words.array[: len(batch.words)] = batch.words
        self._kind.process_outbox(*self._member)
        self.raise_if_a_rule_failed()
        return Verdict(self._solver.last_verdict)

    def raise_if_a_rule_failed(self) -> None:
        if (call := self._solver.rules.failed).rule:
            self._search.control.deliver(self.best_routes())
            raise explain(self._rules, self._search, call)

    def best_routes(self) -> Routes:
        return self._solver.bench.best.routes()

    def state(self) -> SharedState:
        solver, bench = self._solver.equipped(self._search), self._solver.bench
        by_label = bench.solution.graph.vertex.array
        return SharedState(
            routes=routes_of(bench.solution),
            cost=bench.solution.cost,
            best_routes=self.best_routes(),
            best_cost=bench.best.cost,
            gamma=bench.gamma.values.array[by_label].tolist(),
            failures=bench.gamma.failures.array[by_label].tolist(),
            omega=solver.omega.array[by_label].tolist(),
            temperature=solver.annealing.temperature,
            random_state=solver.shared_rng.state % 2**64,
            iterations=solver.iterations,
            discarded=solver.discarded,
        )

    def summary(self) -> Summary:
        solver = self._solver
        return Summary(
            best_cost=solver.bench.best.cost,
            iterations=solver.iterations,
            discarded=solver.discarded,
            finished=solver.finished,
            last_verdict=Verdict(solver.last_verdict) if solver.processed else None,
            history=solver.history.samples.array[: solver.history.count].tolist(),
            sync_seconds=solver.sync_seconds,
            generation_seconds=solver.generation_seconds,
        )


class CoreEngine:
    def __init__(self, search: Search, recipe: Recipe, backend: "NumbaBackend") -> None:
        self._search, self._recipe, self._backend = search, recipe, backend
        self._kind = recipe.kind

    def neighbors(self, vertex: int) -> list[int]:
        return self._search.neighbors.of(vertex)

    def savings(self) -> Routes:
        return self._recipe.construct(self._search)

    def route_estimate(self) -> int:
        return estimate_routes(Packing(self._search.graph))

    def descend(self, routes: Routes, cache: list[int], gamma: float, operator: int) -> Edit:
        return _edit(self._kind, self._solver(routes, cache, gamma), probes.DESCEND, 0, operator)

    def eject(self, routes: Routes, cache: list[int], gamma: float) -> Edit:
        return _edit(self._kind, self._solver(routes, cache, gamma), probes.EJECT, 0)

    def local_search(self, routes: Routes, cache: list[int], gamma: float, ticket: int) -> Edit:
        return _edit(self._kind, self._solver(routes, cache, gamma), probes.LOCAL_SEARCH, ticket)

    def ruin(self, routes: Routes, seed: int, count: int, ticket: int) -> Edit:
        return _edit(self._kind, self._solver(routes, [], 1.0), probes.RUIN, ticket, seed, count)

    def recreate(self, routes: Routes, customers: list[int], ticket: int) -> Edit:
        member = self._solver(routes, [], 1.0)
        vertices = vertices_of(self._search.graph, customers)
        member[0].bench.recreate.customers.array[: len(customers)] = vertices
        return _edit(self._kind, member, probes.RECREATE, ticket, len(customers))

    def minimize_routes(self, routes: Routes, estimate: int, seconds: float = math.inf) -> Routes:
        return self._recipe.routemin(self._search, routes, estimate, seconds)

    def solver(self, routes: Routes, budget: float = math.inf) -> CoreSolver:
        member = self._kind.member(self._search, routes, 0, budget)
        return CoreSolver(self._search, self._kind, member, self._backend.rules)

    def rehearse(self, routes: Routes) -> None:
        """Raise ``PluginError`` if the compiled rules do not do what they do in Python."""
        rehearse(self._backend.rules, self._search, routes)

    def optimize(
        self,
        routes: Routes,
        solvers: int,
        lag: int | None = None,
        budget: float = math.inf,
        observe: Observer | None = None,
    ) -> Sequence[CoreSolver]:
        def read(headers: NDArray[Any], words: NDArray[Any]) -> None:
            if isinstance(observe, BatchObserver):
                observe.add_batch(Batch(headers, words))
            elif observe is not None:
                for change, verdict in Batch(headers, words):
                    observe(change, verdict)

        slots, jitter, reader = self._backend.slots, self._backend.jitter, read if observe else None
        team = algorithm.coreopt(
            self._kind, self._search, routes, solvers, lag, budget, reader, slots, jitter
        )
        rules = self._backend.rules
        finished = [CoreSolver(self._search, self._kind, member, rules) for member in team]
        for solver in finished:
            solver.raise_if_a_rule_failed()
        return finished

    def _solver(self, routes: Routes, cache: list[int], gamma: float) -> Member:
        search = self._search.with_parameters(replace(self._search.parameters, gamma_base=gamma))
        solver, own = self._kind.member(search, routes)
        solver.bench.cache.customers.array[: len(cache)] = vertices_of(search.graph, cache)
        solver.bench.cache.count = len(cache)
        return solver.equipped(search), own


def _edit(
    kind: Kind, member: Member, component: int, ticket: int, first: int = 0, second: int = 0
) -> Edit:
    solver = member[0]
    solution, cache = solver.bench.solution, solver.bench.cache
    kind.run_component(*member, component, ticket, first, second)
    actions = unpack_actions(solver.words.array[: 2 * solution.steps].tolist())
    routes, cost = routes_of(solution), solution.cost
    cached = tuple(solution.graph.label.array[cache.customers.array[: cache.count]].tolist())
    kind.run_component(*member, probes.UNDO, 0, 0, 0)
    return Edit(actions, routes, cost, cached, routes_of(solution))


def recipe_for(parameters: Parameters, problem: Problem | None = None) -> Recipe:
    # A backend written for filo2x 0.2 passes on the search's old name. A copy has the true one.
    recipe = RECIPES[replace(parameters).search]
    return extended_for(problem) if recipe is EXTENDED and problem is not None else recipe


def _entries(parameters: Parameters | None, problem: Problem | None) -> list[object]:
    recipes = RECIPES.values() if parameters is None else [recipe_for(parameters, problem)]
    return [entry for recipe in recipes for entry in (*recipe.entries, recipe.kind.run_solver)]


@dataclass
class NumbaBackend(TakesRules):
    """The fields change no result. Tests set them to reach the rare paths."""

    name: str = "numba"
    slots: int = 256
    """The size of the ring."""
    jitter: int = 0
    """The most naps that a solver takes where threads can race."""
    slack: int | None = None
    """Scratch entries that a solver may fill before it reuses them."""
    filters: bool = True
    """Without them, the extended search gives every move its exact score."""
    tuning: Tuning | None = None
    """For ablations of the extended search. This field alone does change the result."""
    searches = SEARCHES
    limits = LIMITS

    def __post_init__(self) -> None:
        if is_disabled():
            raise InputError(
                "NUMBA_DISABLE_JIT is set, but the numba backend runs only when compiled. Unset "
                "it, or use --backend reference, which takes the same steps in plain Python"
            )

    def needs_compiling(
        self, parameters: Parameters | None = None, problem: Problem | None = None
    ) -> bool:
        return not all(map(is_ready, _entries(parameters, problem)))

    def prepare(self, parameters: Parameters | None = None, problem: Problem | None = None) -> None:
        """Compile what this run needs, or else every search for the plain problem."""
        for function in _entries(parameters, problem):
            compile_now(function)

    def compile_rules(self) -> dict[str, int]:
        if not self.rules.given():
            return {}
        if IN_A_PAGE:
            raise InputError('a page cannot compile rules: give backend="reference"')
        from filo2x.backends.compiled_rules import addresses_of  # a plain run needs none of that

        return addresses_of(self.rules)

    def open(
        self,
        problem: Problem,
        parameters: Parameters,
        threads: int = 1,
        control: Control | None = None,
    ) -> Engine:
        recipe = recipe_for(parameters, problem)
        if self.rules.given() and recipe is SHAKES:
            raise ValueError("rules need the search paper or extended")
        search = Search(problem, parameters, threads, control or Control(), recipe.lists)
        search.rules = self.compile_rules()
        if self.slack is not None:
            search.slack = self.slack
        search.extras = {"filters": self.filters, "tuning": self.tuning or tuning_for(problem)}
        recipe.preprocess(search)
        return CoreEngine(search, recipe, self)
