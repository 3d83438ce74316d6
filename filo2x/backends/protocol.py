"""What a backend is. The solver, the shared tests and ``verify`` know backends only by this.

Costs are integers. A component may return numpy's arrays for lists, and routes in any order.
A solver's routes are lists, ordered by their first customers.
"""

import math
from collections.abc import Sequence
from typing import Protocol

from filo2x_reference.backend.snapshots import Edit, SharedState, Summary
from filo2x_reference.model.actions import Action
from filo2x_reference.model.changes import Change, Verdict
from filo2x_reference.model.parameters import Parameters
from filo2x_reference.model.problem import Problem, Routes
from filo2x_reference.parallel import Observer
from filo2x_reference.support.control import Control

MOST_SOLVERS = 256
MOST_LAG = 4096


class Solver(Protocol):
    """One solver of section 4.3, driven one stage at a time."""

    def generate(self, ticket: int) -> Change:
        """Make a change on the current solution, and leave the state as it was."""

    def steps(self, ticket: int) -> tuple[Action, ...]:
        """Every action that ``generate`` takes on the way, of which a change is the net effect."""

    def process(self, change: Change) -> Verdict:
        """Synchronise with one change."""

    def best_routes(self) -> Routes:
        """The best solution so far, S*."""

    def state(self) -> SharedState:
        """A copy of all that solvers must agree on after the same changes."""

    def summary(self) -> Summary:
        """The solver's counts, times and history of best costs, with no routes."""


class Engine(Protocol):
    """The components, on one preprocessed problem.

    ``cache`` lists the customers touched beforehand, oldest first. ``gamma`` holds for every
    vertex, and ``ticket`` selects the random stream.

    ``solve`` calls only ``savings``, ``route_estimate``, ``minimize_routes`` and ``optimize``, and
    ``replay`` calls ``solver``. The other methods let ``verify`` see the parts that those use.
    """

    def neighbors(self, vertex: int) -> list[int]:
        """The ``parameters.near_count(problem.size)`` nearest other vertices, the nearest first.

        The depot can be among them. Distances are not rounded for this. Of two that are equally
        near, the one whose number is closer to ``vertex`` is first, and then the lower. Searches
        other than the paper's add far neighbours.
        """

    def savings(self) -> Routes:
        """Clarke and Wright's routes, as in ``filo2x_reference.construction.savings``.

        Each customer i is paired with the first ``parameters.savings_neighbors`` customers j of
        its list. In the order of (-saving, i, j), a route that ends at i is joined to another that
        starts at j, if the load fits and the saving is not negative. No route is turned round.
        Searches other than the paper's add a second round.
        """

    def route_estimate(self) -> int:
        """The number of vehicles that first-fit decreasing packs the demands into."""

    def descend(self, routes: Routes, cache: list[int], gamma: float, operator: int) -> Edit:
        """The descent of ``filo2x_reference.local_search.operators.OPERATORS[operator]``.

        It makes the feasible move with the least (delta, i, j) until no delta is negative. The
        arc (i, j) must be active, and have an end that is in the cache or that a move has touched.
        """

    def eject(self, routes: Routes, cache: list[int], gamma: float) -> Edit:
        """Search one tree of relocations from the cache, and apply a chain that improves."""

    def local_search(self, routes: Routes, cache: list[int], gamma: float, ticket: int) -> Edit:
        """The operators' descents and the ejection chain: ``filo2x_reference.local_search.vnd``."""

    def ruin(self, routes: Routes, seed: int, count: int, ticket: int) -> Edit:
        """Remove up to ``count`` customers, on a random walk from the customer ``seed``."""

    def recreate(self, routes: Routes, customers: list[int], ticket: int) -> Edit:
        """Insert the customers, which the routes lack, each where it costs least."""

    def minimize_routes(self, routes: Routes, estimate: int, seconds: float = math.inf) -> Routes:
        """Algorithm 2. When stopped or out of time, it returns its best so far."""

    def solver(self, routes: Routes, budget: float = math.inf) -> Solver:
        """A solver that starts from these routes, with so many seconds for its run."""

    def optimize(
        self,
        routes: Routes,
        solvers: int,
        lag: int | None = None,
        budget: float = math.inf,
        observe: Observer | None = None,
    ) -> Sequence[Solver]:
        """Run parallel core optimisation to its end, and return the solvers.

        ``observe`` is called with each processed change and its verdict, in order.
        """


class Backend(Protocol):
    """It is given the searches ``paper`` and ``shakes`` on the plain problem, and what it declares.

    ``searches = ("paper", "shakes", "extended")`` declares the extended search too. Unless
    ``searches`` has ``shakes``, that search comes as in filo2x 0.2: ``parameters.search`` is
    ``extended``, and ``parameters.shakes`` is a number.

    ``limits`` names the fields of ``Problem`` that its extended search knows, from ``vehicles``
    on. Without it, those are ``vehicles``, ``max_length``, ``service_times``, ``open_routes``,
    ``directed`` and ``missing_cost``.

    ``needs_compiling`` and ``prepare`` may take an optional ``parameters`` and ``problem``, so as
    to compile only what that run needs.

    A backend that runs users' rules has ``with_rules(rules)``, which gives a backend that does.
    """

    name: str

    def needs_compiling(self) -> bool:
        """Whether ``prepare`` will take long enough to tell the user."""

    def prepare(self) -> None:
        """Compile or load whatever a run needs."""

    def open(
        self,
        problem: Problem,
        parameters: Parameters,
        threads: int = 1,
        control: Control | None = None,
    ) -> Engine:
        """Preprocess a problem. The engine reports to ``control`` and stops when it says so."""
