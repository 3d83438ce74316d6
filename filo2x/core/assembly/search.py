"""What the solvers share, and the private tools with which each one searches."""

import copy
from collections.abc import Callable
from functools import cached_property
from typing import Any

import numpy as np

from filo2x.core.local_search.arcs import Arcs
from filo2x.core.local_search.descriptors import Descriptors
from filo2x.core.local_search.ejection_chain import Chains
from filo2x.core.local_search.gamma import Gamma
from filo2x.core.local_search.vnd import Vnd
from filo2x.core.machine.structs import Buffer, Struct
from filo2x.core.machine.system import System
from filo2x.core.model.best import Best
from filo2x.core.model.cache import Cache
from filo2x.core.model.costs import Graph
from filo2x.core.model.layout import Layout
from filo2x.core.model.neighbors import Neighbors
from filo2x.core.model.solution import Solution
from filo2x.core.model.tours import load_routes
from filo2x.core.shaking.recreate import Recreate
from filo2x.core.support.randomness import Random
from filo2x_reference.model.parameters import Parameters
from filo2x_reference.model.problem import Problem, Routes
from filo2x_reference.support.control import Control

ListMaker = Callable[[Graph, Parameters, int, Control], Neighbors]


class Search:
    """The preprocessed problem (section 3.1). No solver changes it."""

    def __init__(
        self,
        problem: Problem,
        parameters: Parameters,
        threads: int,
        control: Control,
        lists: ListMaker,
    ) -> None:
        self.problem, self.parameters, self.control = problem, parameters, control
        self.threads = threads
        self.stop: Buffer[int] = Buffer(np.frombuffer(control.stop_flag, np.int64))
        self.neighbors = lists(Graph(problem), parameters, threads, control)
        self.graph = self.neighbors.graph
        self.extras: dict[str, Any] = {}
        """For a search's own recipe to read."""
        self.rules: dict[str, int] = {}
        """The address of each of the user's compiled rules."""
        self.slack = min(max(8 * problem.size, 1 << 13), 1 << 18)
        """Scratch entries that a solver may fill before it reuses them. It changes no result."""

    @cached_property
    def arcs(self) -> Arcs:
        return Arcs(self.neighbors, self.problem.size, self.parameters.granular_neighbors)

    def with_parameters(self, parameters: Parameters) -> "Search":
        """The same neighbour lists, for solvers with other settings."""
        other = copy.copy(self)
        other.parameters, other.arcs = parameters, self.arcs
        return other


class Workbench(Struct):
    """One solver's solution. ``equip`` adds what the paper's recreate and local search need."""

    solution: Solution
    best: Best
    cache: Cache
    gamma: Gamma
    layout: Layout
    recreate: Recreate
    vnd: Vnd
    rng: Random
    seed: int
    system: System
    stop: Buffer[int]

    def __init__(self, search: Search, routes: Routes) -> None:
        parameters = search.parameters
        self.solution = Solution(search.graph, parameters.max_actions)
        load_routes(self.solution, routes)
        self.best = Best(self.solution)
        self.cache = Cache(self.solution, parameters.cache_size)
        self.rng, self.seed = Random(), parameters.seed
        self.system, self.stop = System(), search.stop

    def equip(self, search: Search, gamma: float) -> None:
        parameters = search.parameters
        self.gamma = Gamma(search.arcs, self.solution, parameters, gamma)
        self.layout = Layout(self.solution, search.slack)
        self.recreate = Recreate(self.layout, search.neighbors)
        descriptors = Descriptors(self.layout, self.cache, search.arcs, self.gamma)
        self.vnd = Vnd(Chains(descriptors, parameters.chain_nodes, search.slack))
