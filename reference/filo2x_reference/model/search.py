"""The preprocessed problem (section 3.1): all that the components read and none may change."""

from dataclasses import replace

from ..support.control import Control
from .metrics import costs_of
from .neighbors import ListMaker, neighbor_lists
from .parameters import Parameters
from .problem import Problem
from .trace import Tracer, ignore


class Search:
    def __init__(
        self,
        problem: Problem,
        parameters: Parameters | None = None,
        trace: Tracer = ignore,
        control: Control | None = None,
        lists: ListMaker = neighbor_lists,
    ) -> None:
        self.problem = problem
        # A backend written for filo2x 0.2 passes on the search's old name. A copy has the true one.
        self.parameters = replace(parameters or Parameters())
        self.trace = trace
        self.control = control or Control()
        self.size = problem.size
        self.customers = list(range(1, problem.size))
        self.demands = [int(demand) for demand in problem.demands]
        self.capacity = problem.capacity
        self.costs = costs_of(problem)
        self.neighbors = lists(self.costs, self.size, self.parameters, self.control)
