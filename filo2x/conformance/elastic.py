"""The extended search on long routes, where the capacity is elastic for most of a run."""

from dataclasses import replace

import pytest

from filo2x.backends import Engine, Solver
from filo2x.conformance.base import SuiteBase
from filo2x.conformance.synchronization import change
from filo2x.verification import twins
from filo2x.verification.audit import Auditor
from filo2x.verification.cases import EXTENDED, Case, make_problem, scattered
from filo2x.verification.limit_cases import one_way
from filo2x_reference.model.actions import insertion, removal
from filo2x_reference.model.changes import Verdict
from filo2x_reference.model.problem import Problem, Routes

_LONG = scattered(0, 100, 1000, (1, 9), 180)
_LINE = make_problem([(n, 0) for n in range(71)], [1] * 70, 36)
_HALVES = [[*range(1, 37)], [*range(37, 71)]]
"""On the line, the first is full."""
_HOT = {"initial_temperature": 1e9, "final_temperature": 1e9}


def _after(engine: Engine, routes: Routes, iterations: int) -> Solver:
    solver = engine.solver(routes)
    for _ in range(iterations):
        solver.process(change())
    return solver


class ElasticTests(SuiteBase):
    @pytest.mark.parametrize(
        "problem",
        [_LONG, replace(one_way(_LONG, 0), vehicles=3)],
        ids=["in the plane", "a fleet on one-way roads"],
    )
    def test_an_elastic_run_equals_the_reference(self, problem: Problem) -> None:
        """Most of its changes are empty, to save time. The multipliers move all the same."""
        engine = self.extended(problem, iterations=60)
        auditor = Auditor(problem, Case("", problem, EXTENDED).parameters(iterations=60))
        start, overloaded = engine.savings(), 0
        solver, reference = engine.solver(start), auditor.engine.solver(start)
        for ticket in range(60):
            made = change()
            if ticket in (0, 3, 12, 30, 45, 54):
                made = reference.generate(ticket)
                assert solver.generate(ticket) == made
            assert solver.process(made) == reference.process(made)
            state = solver.state()
            assert state == reference.state()
            assert twins.is_feasible(problem, state.best_routes)
            overloaded += not twins.is_feasible(problem, state.routes)
        assert overloaded > 0

    @pytest.mark.parametrize(
        ("limits", "planned", "done", "verdict"),
        [
            ({}, 100, 2, Verdict.DISCARDED),
            ({}, 100, 3, Verdict.ACCEPTED),
            ({}, 100, 60, Verdict.DISCARDED),
            ({}, 100, 61, Verdict.ACCEPTED),
            ({}, 100, 90, Verdict.DISCARDED),
            ({}, 33, 16, Verdict.DISCARDED),
            ({"vehicles": 2}, 100, 50, Verdict.ACCEPTED),
            ({"max_stops": 50}, 100, 50, Verdict.DISCARDED),
            ({"open_routes": True}, 100, 50, Verdict.DISCARDED),
        ],
    )
    def test_an_overload_may_stay_only_in_the_middle_of_a_long_run(
        self, limits: dict[str, int], planned: int, done: int, verdict: Verdict
    ) -> None:
        problem = replace(_LINE, **limits)  # type: ignore[arg-type]
        solver = _after(self.extended(problem, iterations=planned, **_HOT), _HALVES, done)
        assert solver.process(change(removal(37), insertion(37, 36, 0))) == verdict

    @pytest.mark.parametrize(("gap", "verdict"), [(52, Verdict.ACCEPTED), (53, Verdict.DISCARDED)])
    def test_an_overload_may_not_stay_if_routes_cross_wide_gaps(
        self, gap: int, verdict: Verdict
    ) -> None:
        """The other 67 edges between customers cost 1, so 30 times the mean is just below 53."""
        problem = make_problem([(n + (gap - 1) * (n > 60), 0) for n in range(71)], [1] * 70, 36)
        solver = _after(self.extended(problem, iterations=100, **_HOT), _HALVES, 50)
        assert solver.process(change(removal(37), insertion(37, 36, 0))) == verdict

    def test_a_cheaper_solution_that_is_overloaded_is_no_best(self) -> None:
        near, far = [*range(1, 35)], [*range(35, 71)]
        solver = _after(self.extended(_LINE, iterations=100, **_HOT), [near, far], 50)
        assert solver.process(change(removal(34), insertion(34, 0, 35))) == Verdict.ACCEPTED
        assert (solver.state().cost, solver.state().best_cost) == (206, 208)

    def test_no_route_is_opened_while_the_capacity_is_elastic(self) -> None:
        solver = _after(self.extended(_LINE, iterations=100, **_HOT), _HALVES, 50)
        assert solver.process(change(removal(1), insertion(1, 0, 0))) == Verdict.REJECTED

    @pytest.mark.parametrize(
        ("apart", "verdict"), [(0, Verdict.ACCEPTED), (1000, Verdict.REJECTED)]
    )
    def test_a_route_goes_at_any_cost_unless_its_region_needs_it(
        self, apart: int, verdict: Verdict
    ) -> None:
        """Each half of the line fills 1.1 vehicles."""
        points = [(n + apart * (n > 40), 0) for n in range(81)]
        problem = make_problem([*points], [1] * 80, 36)
        routes = [[*range(1, 37)], [37, 38, 39, 40], [*range(41, 77)], [77, 78, 79, 80]]
        solver = _after(self.extended(problem, iterations=100, initial_temperature=0), routes, 50)
        joining = [step for i in routes[1] for step in (removal(i), insertion(i, 1, 0))]
        assert solver.process(change(*joining)) == verdict
