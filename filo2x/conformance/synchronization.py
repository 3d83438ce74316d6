"""Generation, synchronisation and threads: lines 9 to 17 by hand, and their properties."""

from dataclasses import replace
from typing import Any

import pytest

from filo2x.backends import Solver
from filo2x.conformance.base import TINY, TWO_PAIRS, SuiteBase
from filo2x.verification import twins
from filo2x.verification.cases import scattered
from filo2x_reference.model.actions import Action, insertion, removal
from filo2x_reference.model.changes import Change, Verdict

_ROUTES = [[1, 2], [3], [4, 5]]
"""On TINY they cost 54, so the mean arc costs 54 / (5 + 2 · 3) = 4.9."""


def change(*actions: Action, **fields: Any) -> Change:
    return replace(Change(0, 0, 1, (1, 2), (2, 3), actions), **fields)


class SynchronizationTests(SuiteBase):
    def tiny_solver(self, routes: list[list[int]] = _ROUTES, **values: Any) -> Solver:
        return self.open(TINY, **values).solver(routes, 10.0)

    def test_a_change_that_overloads_a_route_is_discarded(self) -> None:
        solver = self.tiny_solver()
        before = solver.state()
        assert solver.process(change(removal(3), insertion(3, 0, 1))) == Verdict.DISCARDED
        assert solver.state() == replace(before, discarded=1)

    def test_a_route_may_be_filled_exactly(self) -> None:
        solver = self.tiny_solver([[1, 2], [3], [4], [5]])
        assert solver.process(change(removal(5), insertion(5, 4, 0))) == Verdict.NEW_BEST
        assert (solver.state().best_routes, solver.state().best_cost) == (_ROUTES, 54)

    def test_a_worse_change_is_accepted_when_hot_and_rejected_when_cold(self) -> None:
        worse = change(removal(2), insertion(2, 0, 0))  # costs 10 more
        hot, cold = (self.tiny_solver(initial_temperature=t) for t in (1e9, 1e-9))
        assert (hot.process(worse), cold.process(worse)) == (Verdict.ACCEPTED, Verdict.REJECTED)
        assert (hot.state().cost, hot.state().best_routes) == (64, _ROUTES)
        assert cold.state().routes == _ROUTES

    def test_omega_grows_after_a_weak_ruin_and_shrinks_after_a_strong_one(self) -> None:
        solver = self.tiny_solver(omega_base=2, initial_temperature=0)
        for _ in range(3):  # Δ = 0: customers 2 and 3 grow, but only to one past the seed
            solver.process(change(ruined=(2, 3)))
        assert solver.state().omega[1:] == [2, 3, 3, 2, 2]
        for _ in range(3):  # Δ = 10 > 0.85 · 4.9: they shrink, but never below 1
            solver.process(change(removal(2), insertion(2, 0, 0)))
        assert solver.state().omega[1:] == [1, 1, 3, 2, 2]

    def test_gamma_doubles_after_enough_failures_and_resets_on_a_new_best(self) -> None:
        # The patience is δ · Δ_CO · (mean cache size) / |V| = 0.5 · 12 · 2 / 6 = 2.
        solver, seen = self.tiny_solver([[1, 2], [3], [4], [5]], iterations=12), []
        for _ in range(6):
            solver.process(change())
            seen.append(solver.state().gamma[2])
        assert seen == [0.25, 0.5, 0.5, 1.0, 1.0, 1.0]
        solver.process(change(removal(5), insertion(5, 4, 0), searched=(2,)))
        assert solver.state().gamma[1:4] == [0.25, 0.25, 1.0]

    def test_cooling_is_geometric_in_the_further_of_iterations_and_time(self) -> None:
        solver = self.tiny_solver(iterations=4, initial_temperature=81, final_temperature=1)
        solver.process(change())
        assert solver.state().temperature == pytest.approx(27, rel=1e-12)
        solver.process(change(clock=7.5))
        assert solver.state().temperature == pytest.approx(3, rel=1e-12)
        solver.process(change(clock=1.0))  # the shared clock never runs backwards
        assert solver.state().temperature == pytest.approx(3, rel=1e-12)

    def test_under_a_time_limit_the_patience_follows_the_pace(self) -> None:
        # An iteration a second for 10 seconds: the patience is 0.5 · 10 · 2 / 6, or two failures.
        solver, seen = self.tiny_solver(iterations=None), []
        for second in (1.0, 2.0, 3.0, 4.0):
            solver.process(change(clock=second))
            seen.append(solver.state().gamma[2])
        assert seen == [0.25, 0.5, 0.5, 1.0]

    @pytest.mark.parametrize(
        ("fields", "verdict"),
        [({"clock": 10.1}, Verdict.OUT_OF_TIME), ({"interrupt": True}, Verdict.INTERRUPTED)],
    )
    def test_a_late_or_interrupting_change_ends_the_run_unapplied(
        self, fields: dict[str, Any], verdict: Verdict
    ) -> None:
        solver = self.tiny_solver([[1, 2], [3], [4], [5]])
        before = solver.state()
        assert solver.process(change(removal(5), insertion(5, 4, 0), **fields)) == verdict
        assert solver.state() == before
        assert solver.summary().finished

    def test_an_iteration_that_ends_where_it_began_sends_no_actions(self) -> None:
        solver, idle = self.open(TWO_PAIRS).solver([[1, 2], [3, 4]]), 0
        for ticket in range(20):
            if twins.applied([[1, 2], [3, 4]], solver.steps(ticket)) == [[1, 2], [3, 4]]:
                assert solver.generate(ticket).actions == ()
                idle += 1
        assert idle > 0

    @pytest.mark.parametrize("seed", range(3))
    def test_a_stale_change_is_feasible_or_discarded_without_a_trace(self, seed: int) -> None:
        problem = scattered(seed, 24, 200, (1, 9), 26)
        engine = self.open(problem, seed=seed, initial_temperature=1e6, omega_base=8)
        solver = engine.solver(engine.savings())
        base = solver.state()
        changes = [solver.generate(ticket) for ticket in range(25)]
        assert solver.state() == base, "generation leaves no trace"
        for made in changes[:8]:
            every_step = twins.applied(base.routes, solver.steps(made.ticket))
            assert twins.applied(base.routes, made.actions) == every_step
        for made in changes:
            before = solver.state()
            neighbor = twins.applied(before.routes, made.actions)
            verdict, after = solver.process(made), solver.state()
            assert (verdict == Verdict.DISCARDED) == (not twins.is_feasible(problem, neighbor))
            if verdict == Verdict.DISCARDED:
                assert after == replace(before, discarded=before.discarded + 1)
            else:
                assert after.routes == (before.routes if verdict == Verdict.REJECTED else neighbor)
                assert after.cost == twins.length(problem, after.routes)
                assert after.best_cost == twins.length(problem, after.best_routes)
        assert 0 < solver.state().discarded < 25

    @pytest.mark.parametrize("solvers", [2, 5])
    def test_after_an_asynchronous_run_all_solvers_hold_the_same_state(self, solvers: int) -> None:
        problem, iterations = scattered(solvers, 30, 500, (1, 9), 30), self.long_run
        engine, own = self.open(problem, iterations=iterations), dict[int, int]()
        seen: list[Change] = []
        team = engine.optimize(engine.savings(), solvers, observe=lambda c, _: seen.append(c))
        first = team[0].state()
        assert [solver.state() for solver in team] == [first] * solvers
        assert first.iterations == iterations == len(seen) - first.discarded
        assert twins.is_feasible(problem, first.best_routes)
        for place, made in enumerate(seen):
            assert own.get(made.solver, -1) < made.base <= place, "it saw its own last change"
            own[made.solver] = place

    @pytest.mark.parametrize("capacity", [12, 30])
    def test_a_run_equals_its_changes_processed_one_at_a_time(self, capacity: int) -> None:
        """With many routes and small changes, a stale change often finds its routes untouched."""
        problem = scattered(capacity, 300, 1000, (1, 9), capacity)
        settings = {"neighbors": 20, "cache_size": 6, "omega_base": 2, "initial_temperature": 1e3}
        engine, seen = self.open(problem, None, iterations=self.long_run, **settings), []
        start = engine.savings()
        team = engine.optimize(start, 1, 9, observe=lambda *pair: seen.append(pair))
        solver = engine.solver(start)
        assert [solver.process(made) for made, _ in seen] == [verdict for _, verdict in seen]
        assert solver.state() == team[0].state()
