"""A search, as a list of its parts, like the reference's ``Recipe``."""

import copy
import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from filo2x.core.assembly.search import ListMaker, Search
from filo2x.core.backend.probes import component_probe, process_probe
from filo2x.core.parallel import solver_loop
from filo2x.core.solver import Solver
from filo2x.core.stages import Stages
from filo2x_reference.model.problem import Routes

Member = tuple[Solver, Any]
"""A solver, and the struct of its kind around it."""


class Kind:
    """The entries of one kind of solver. Each is compiled when it is first needed."""

    def __init__(self, stages: Stages[Any]) -> None:
        self._around = stages.around
        self.run_solver = solver_loop(stages)
        self.run_component = component_probe(stages)
        self.process_outbox = process_probe(stages)

    def running(self, stages: Stages[Any]) -> "Kind":
        """The same with other kernels for whole runs, which must take the same steps."""
        other = copy.copy(self)
        other.run_solver = solver_loop(stages)
        return other

    def member(
        self, search: Search, routes: Routes, number: int = 0, budget: float = math.inf
    ) -> Member:
        solver = Solver(search, routes, number, budget)
        return solver, self._around(search, solver)


@dataclass(frozen=True, kw_only=True)
class Recipe:
    lists: ListMaker
    construct: Callable[[Search], Routes]
    routemin: Callable[[Search, Routes, int, float], Routes]
    kind: Kind
    entries: tuple[object, ...]
    """All that a solve calls, but for ``kind.run_solver``."""
    preprocess: Callable[[Search], object] = lambda search: search.arcs
    """What it needs beside the neighbour lists."""
