"""What the groups of shared tests have in common."""

from dataclasses import replace
from typing import Any

import pytest

from filo2x import backends
from filo2x.backends import Backend, Engine
from filo2x.backends.abilities import lacks_extended, lacks_limits, open_engine
from filo2x.verification.cases import EXTENDED, PAPER, Case, make_problem
from filo2x_reference.model.parameters import Parameters
from filo2x_reference.model.problem import Problem

#        3   1   2       Customers 1 and 2 lie 5 and 10 from the depot on one ray, and 4 and 5
#          0             lie 5 and 12 from it on another. Customer 3 lies 5 from the depot,
#          4             6 from customer 1, and 9.85 from customer 2.
#          5
TINY = make_problem([(0, 0), (3, 4), (6, 8), (-3, 4), (0, -5), (0, -12)], [4, 4, 3, 5, 5], 10)
TWO_PAIRS = make_problem([(0, 0), (100, 0), (101, 0), (0, 100), (0, 101)], [1, 1, 1, 1], 2)


every_search = pytest.mark.parametrize("search", [PAPER, EXTENDED], ids=["paper", "extended"])


class SuiteBase:
    backend: str | Backend
    long_run = 3000
    """The iterations of the runs that look for faults in what a solver remembers."""

    def parameters(self, case: Case, **changes: Any) -> Parameters:
        """A backend that lacks the extended search is held to ``shakes``, which stands in."""
        parameters = case.parameters(**changes)
        if parameters.search == "extended" and lacks_extended(self.backend):
            return replace(parameters, search="shakes")
        return parameters

    def open(self, problem: Problem, parameters: Parameters | None = None, **values: Any) -> Engine:
        """Skips the test if the problem has a limit that the backend does not declare."""
        backend = backends.load(self.backend)
        if cause := lacks_limits(backend, problem):
            pytest.skip(cause)
        return open_engine(backend, problem, parameters or Parameters(**values), 2)

    def extended(self, problem: Problem, **values: Any) -> Engine:
        parameters = self.parameters(Case("", problem, EXTENDED), **values)
        if parameters.search != "extended":
            pytest.skip("the backend does not declare the extended search")
        return self.open(problem, parameters)
