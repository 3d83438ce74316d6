"""A backend against the reference, on the cases where fast code breaks."""

from typing import Any

import pytest

from filo2x.conformance.base import SuiteBase, every_search
from filo2x.verification.audit import Auditor, compare_run
from filo2x.verification.cases import Case
from filo2x.verification.components import compare_components
from filo2x.verification.stress_cases import MOST_ITERATIONS, stress_cases


class StressTests(SuiteBase):
    @pytest.mark.parametrize("case", stress_cases(), ids=lambda case: case.name)
    @every_search
    def test_halves_long_routes_and_large_sizes_equal_the_reference(
        self, case: Case, search: dict[str, Any]
    ) -> None:
        iterations = MOST_ITERATIONS[search["search"]]
        parameters = self.parameters(case.under(search), iterations=iterations)
        auditor, engine = Auditor(case.problem, parameters), self.open(case.problem, parameters)
        start = compare_components(auditor.engine, engine, case.problem, 0)
        compare_run(auditor, engine, start, 2, 1)
