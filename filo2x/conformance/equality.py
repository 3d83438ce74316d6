"""A backend against the reference, action by action."""

from collections import Counter
from dataclasses import replace
from typing import Any

import pytest

from filo2x.conformance.base import SuiteBase, every_search
from filo2x.conformance.components import every_case
from filo2x.verification.audit import DISCARD, Auditor, compare_run
from filo2x.verification.cases import EXTENDED, PAPER, SHAKES, Case, hard_cases, scattered
from filo2x.verification.components import compare_components
from filo2x.verification.verifying import EVENTS, EXTENDED_EVENTS
from filo2x_reference.model.changes import Change, Verdict

WHOLE_RUNS = {"shakes": (0, SHAKES), "paper": (1, PAPER), "extended": (3, EXTENDED)}
"""The lag and the settings with which each search runs on the hard cases."""


class EqualityTests(SuiteBase):
    @every_case
    @every_search
    def test_every_component_equals_the_reference(self, case: Case, search: dict[str, Any]) -> None:
        parameters = self.parameters(case.under(search))
        reference = Auditor(case.problem, parameters).engine
        compare_components(reference, self.open(case.problem, parameters), case.problem, 0)

    @pytest.mark.parametrize(("lag", "search"), WHOLE_RUNS.values(), ids=list(WHOLE_RUNS))
    def test_whole_runs_equal_the_reference_and_reach_every_part(
        self, lag: int, search: dict[str, Any]
    ) -> None:
        occurred: Counter[str] = Counter()
        for case in hard_cases(lag):
            parameters = self.parameters(case.under(search), seed=lag)
            parameters = replace(
                parameters, iterations=6 if parameters.search == "extended" else 45
            )
            auditor, engine = Auditor(case.problem, parameters), self.open(case.problem, parameters)
            starts = [
                e.minimize_routes(e.savings(), e.route_estimate()) for e in (auditor.engine, engine)
            ]
            assert starts[0] == starts[1], case.name
            compare_run(auditor, engine, starts[0], 2, lag)
            occurred += auditor.occurred
        events = EXTENDED_EVENTS if parameters.search == "extended" else EVENTS
        assert [event for event in events if not occurred[event]] == ([] if lag else [DISCARD])

    @pytest.mark.parametrize(
        ("customers", "capacity", "settings"),
        [
            (150, 23, EXTENDED),
            (200, 200, PAPER | {"gamma_delta": 0.02}),
            (90, 50, SHAKES | {"cache_size": 8}),
        ],
    )
    def test_a_long_run_is_the_same_on_1_2_and_8_solvers(
        self, customers: int, capacity: int, settings: dict[str, Any]
    ) -> None:
        """Solvers remember different things, so a stale memory shows as a difference."""
        problem = scattered(customers, customers, 400, (1, 9), capacity)
        parameters = self.parameters(Case("", problem, settings), iterations=self.long_run)
        engine = self.open(problem, parameters)
        start, runs = engine.savings(), []
        for solvers in (1, 2, 8):
            seen: list[tuple[Change, Verdict]] = []
            team = engine.optimize(start, solvers, 3, observe=lambda *pair: seen.append(pair))  # noqa: B023
            runs.append((seen, team[-1].state()))
        assert runs[0] == runs[1] == runs[2]
        step = self.long_run // 8
        audited = Auditor(problem, parameters).audit(start, seen, lambda n: n % step == step - 1)
        assert audited.state() == runs[0][1]
        history = [[(n, c) for n, _, c in s.summary().history] for s in (audited, team[0])]
        assert history[0] == history[1]
