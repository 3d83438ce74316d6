"""The other costs: rounded up, on a sphere, and from a matrix."""

import math
from dataclasses import replace
from typing import Any

import pytest

from filo2x.conformance.base import TINY, SuiteBase, every_search
from filo2x.conformance.components import assert_consistent
from filo2x.model.sphere import on_sphere
from filo2x.verification import twins
from filo2x.verification.audit import Auditor, compare_run
from filo2x.verification.cases import Case, random_routes
from filo2x.verification.components import compare_components
from filo2x.verification.metric_cases import metric_cases
from filo2x_reference.model.problem import Metric, Problem
from filo2x_reference.support.randomness import Random


def every_metric(customers: int) -> pytest.MarkDecorator:
    return pytest.mark.parametrize("case", metric_cases(0, customers), ids=lambda case: case.name)


class MetricTests(SuiteBase):
    def cost_of(self, problem: Problem, routes: list[list[int]]) -> int:
        return self.open(problem).solver(routes).state().cost

    def test_rounding_up_by_hand(self) -> None:
        # The edges are 5, 5, 9.85, 5, and 5, 7, 12. Over √10: 2, 2, 4, 2, and 2, 3, 4.
        routes, roomy = [[1, 2, 3], [4, 5]], replace(TINY, capacity=11)
        assert self.cost_of(replace(roomy, metric=Metric.CEILING), routes) == 49
        assert self.cost_of(replace(roomy, metric=Metric.ATT), routes) == 19

    def test_rounding_down_by_hand(self) -> None:
        # 8.2 - 3.2 is a little below 5 in floating point. The other edges are 0.9 and 5.08.
        corner = Problem([3.2, 8.2, 8.2], [0, 0, 0.9], [0, 1, 1], 2, Metric.FLOOR)
        assert self.cost_of(corner, [[1, 2]]) == 10

    @pytest.mark.parametrize(("metric", "quarter"), [(Metric.SPHERE, 157), (Metric.GEO, 158)])
    def test_a_great_circle_by_hand(self, metric: Metric, quarter: int) -> None:
        x, y, z = on_sphere([0, 0, math.pi / 2], [0, math.pi / 2, 0], 100)
        octant = Problem(x.tolist(), y.tolist(), [0, 1, 1], 2, metric, z.tolist(), 100.0)
        assert self.cost_of(octant, [[1, 2]]) == 3 * quarter

    @every_metric(150)
    def test_neighbours_under_each_metric(self, case: Case) -> None:
        problem, engine = case.problem, self.open(case.problem, neighbors=9, far_neighbors=3)
        for vertex in range(problem.size):
            expected = twins.nearest(problem, vertex, range(problem.size), 9)
            sampled = twins.nearest(problem, vertex, range(16, problem.size, 16), 3)
            assert engine.neighbors(vertex) == expected + [j for j in sampled if j not in expected]

    @every_metric(24)
    def test_deltas_add_up_under_each_metric(self, case: Case) -> None:
        routes = random_routes(case.problem, Random(1))
        edit = self.open(case.problem).local_search(routes, list(range(1, 25)), 0.25, 0)
        assert edit.actions
        assert_consistent(case.problem, routes, edit)

    @every_metric(24)
    @every_search
    def test_each_metric_equals_the_reference(self, case: Case, search: dict[str, Any]) -> None:
        parameters = self.parameters(case.under(search))
        parameters = replace(parameters, iterations=3 if parameters.search == "extended" else 10)
        auditor, engine = Auditor(case.problem, parameters), self.open(case.problem, parameters)
        compare_components(auditor.engine, engine, case.problem, 0)
        compare_run(auditor, engine, engine.savings(), 2, 1)
