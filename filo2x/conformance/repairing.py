"""The extended search: overload and repair, and the limits that only it knows."""

from dataclasses import replace
from typing import Any

import pytest

from filo2x.conformance.base import TINY, SuiteBase
from filo2x.conformance.synchronization import change
from filo2x.verification import twins
from filo2x.verification.audit import Auditor, compare_run
from filo2x.verification.cases import EXTENDED, Case, make_problem, scattered
from filo2x.verification.limit_cases import MISSING, limit_cases, one_way, with_windows
from filo2x_reference.extended.fleet import may_remove_routes
from filo2x_reference.model.actions import insertion, removal
from filo2x_reference.model.changes import Verdict
from filo2x_reference.model.problem import Problem, Routes

every_limit = pytest.mark.parametrize("case", limit_cases(), ids=lambda case: case.name)
_ROUTES = [[1, 2], [3], [4, 5]]
"""On TINY they cost 20, 10 and 24."""


def _windows(
    day: int = 99, opens_2: int = 0, closes_2: int = 99, opens_3: int = 0, closes_3: int = 99
) -> list[tuple[int, int]]:
    return [(0, day), (0, 99), (opens_2, closes_2), (opens_3, closes_3), (0, 99), (0, 99)]


class RepairingTests(SuiteBase):
    def _compare(self, problem: Problem, iterations: int, start: Routes | None = None) -> None:
        engine = self.extended(problem, iterations=iterations)
        auditor = Auditor(problem, Case("", problem, EXTENDED).parameters(iterations=iterations))
        compare_run(auditor, engine, start or engine.savings(), 2, 1)

    def test_full_routes_trade_two_customers_for_one(self) -> None:
        # Both routes are full and cross the map. The cure gives 3 and 4 for 5, and costs 444.
        points = [(0, 0), (100, 0), (-100, 0), (-110, 0), (-120, 0), (102, 0)]
        problem = replace(make_problem([*points], [5, 5, 2, 3, 5], 10), vehicles=2)
        engine = self.extended(problem, iterations=2)
        best = engine.optimize([[1, 3, 4], [2, 5]], 1, 0)[0].best_routes()
        assert sorted(map(sorted, best)) == [[1, 5], [2, 3, 4]]

    @pytest.mark.parametrize(
        ("limits", "verdict"),
        [
            ({"max_length": 26}, Verdict.NEW_BEST),
            ({"max_length": 25}, Verdict.DISCARDED),
            ({"max_length": 26, "service_times": [0, 0, 0, 1, 0, 0]}, Verdict.DISCARDED),
            ({"max_length": 14, "open_routes": True}, Verdict.DISCARDED),
            ({"max_stops": 3}, Verdict.NEW_BEST),
            ({"max_stops": 2}, Verdict.DISCARDED),
            ({"windows": _windows(closes_2=16)}, Verdict.NEW_BEST),
            ({"windows": _windows(closes_2=15)}, Verdict.DISCARDED),
            ({"windows": _windows(closes_2=17, opens_3=7)}, Verdict.DISCARDED),
            ({"windows": _windows(day=25)}, Verdict.DISCARDED),
            ({"windows": _windows(opens_2=40), "max_length": 26}, Verdict.NEW_BEST),
            ({"windows": _windows(closes_3=9, opens_2=21), "max_length": 27}, Verdict.NEW_BEST),
            ({"windows": _windows(closes_3=9, opens_2=22), "max_length": 27}, Verdict.DISCARDED),
        ],
    )
    def test_a_change_that_makes_a_route_too_long_is_discarded(
        self, limits: dict[str, Any], verdict: Verdict
    ) -> None:
        # 0, 3, 1, 2, 0 costs 5 + 6 + 5 + 10.
        solver = self.extended(replace(TINY, capacity=11, **limits)).solver(_ROUTES)
        assert solver.process(change(removal(3), insertion(3, 0, 1))) == verdict

    @pytest.mark.parametrize(
        ("vehicles", "verdict"), [(3, Verdict.DISCARDED), (4, Verdict.ACCEPTED)]
    )
    def test_a_change_that_needs_a_vehicle_too_many_is_discarded(
        self, vehicles: int, verdict: Verdict
    ) -> None:
        engine = self.extended(replace(TINY, vehicles=vehicles), initial_temperature=1e9)
        assert engine.solver(_ROUTES).process(change(removal(2), insertion(2, 0, 0))) == verdict

    def test_a_route_less_towards_the_fleet_is_a_new_best_at_any_cost(self) -> None:
        # Customer 3 between 4 and 5 adds 9 + 16 - 7, and saves its own trip of 10.
        problem = replace(TINY, capacity=13, vehicles=2)
        solver = self.extended(problem, initial_temperature=0).solver(_ROUTES)
        assert solver.process(change(removal(3), insertion(3, 4, 5))) == Verdict.NEW_BEST
        assert (solver.state().best_routes, solver.state().best_cost) == ([[1, 2], [4, 3, 5]], 62)

    def test_savings_cuts_a_route_that_is_too_long(self) -> None:
        line = make_problem([(0, 0), (10, 0), (11, 0), (12, 0)], [1, 1, 1], 9)
        timed = replace(line, service_times=[0, 2, 2, 2])
        counts = [len(self.extended(replace(timed, max_length=n)).savings()) for n in (30, 29)]
        assert counts == [1, 2]

    def test_savings_cuts_a_route_that_has_too_many_stops(self) -> None:
        line = make_problem([(n, 0) for n in (0, 10, 11, 12, 13, 14)], [1] * 5, 9)
        routes = self.extended(replace(line, max_stops=2)).savings()
        assert sorted(map(len, routes)) == [1, 2, 2]

    def test_savings_cuts_no_route_where_the_way_home_is_missing(self) -> None:
        # The one road leads round through 1, 2 and 3.
        ring = [0 if i == j else 1 if j == (i + 1) % 4 else 99 for i in range(4) for j in range(4)]
        roads = one_way(make_problem([(0, 0)] * 4, [1] * 3, 9), 0)
        problem = replace(roads, matrix=ring, missing_cost=99, max_length=10)
        assert self.extended(problem).savings() == [[1, 2, 3]]

    def test_a_route_of_two_stops_is_turned_round(self) -> None:
        roads = one_way(make_problem([(0, 0)] * 3, [1, 1], 9), 0)
        problem = replace(roads, matrix=[0, 1, 10, 10, 0, 1, 1, 10, 0], vehicles=1)
        solver = self.extended(problem, iterations=2).optimize([[2, 1]], 1, 0)[0]
        assert solver.best_routes() == [[1, 2]]

    @pytest.mark.parametrize("limits", [{}, {"max_length": 250}])
    def test_a_long_route_above_the_fleet_joins_another_whole(self, limits: dict[str, Any]) -> None:
        line = make_problem([(n, 0) for n in range(81)], [1] * 80, 80)
        problem = replace(line, vehicles=1, open_routes=True, **limits)
        backwards, onwards = [*range(40, 0, -1)], [*range(41, 81)]
        routes = self.extended(problem, iterations=1).minimize_routes([backwards, onwards], 1)
        assert routes == [backwards + onwards]

    def test_a_customer_that_stays_absent_goes_to_a_far_route(self) -> None:
        # The only room is beside customer 4, who is in no list of 1, 2 or 3.
        # The limit on stops rules out a bin packing.
        points = [(0, 0), (100, 0), (101, 0), (102, 0), (-100, 0)]
        problem = replace(make_problem([*points], [5, 5, 4, 5], 10), vehicles=2, max_stops=3)
        engine = self.extended(problem, iterations=1000, neighbors=2, far_neighbors=0)
        assert sorted(map(len, engine.minimize_routes([[1, 2], [3], [4]], 2))) == [2, 2]

    def test_routes_with_missing_arcs_are_not_overfilled_to_mend_them(self) -> None:
        roads = one_way(scattered(0, 12, 100, (1, 1), 3), 0)
        away = [MISSING if 0 < n < 13 else cost for n, cost in enumerate(roads.matrix)]
        problem, singles = replace(roads, matrix=away, missing_cost=MISSING), range(1, 13)
        self._compare(problem, 2, [[i] for i in singles])
        solver = self.extended(problem, iterations=12).optimize([[i] for i in singles], 1, 0)[0]
        assert len(solver.best_routes()) == 4

    def test_savings_joins_only_in_the_order_of_the_windows(self) -> None:
        line = make_problem([(n, 0) for n in (0, 10, 11, 12)], [1] * 3, 9)
        windows = [(0, 99), (30, 35), (10, 12), (20, 25)]
        assert self.extended(replace(line, windows=windows)).savings() == [[2, 3, 1]]

    def test_a_neighbour_at_another_time_counts_as_far(self) -> None:
        # From 1, customer 2 costs 1 and a fifth of a wait of 49, and customer 3 costs 5.
        line = make_problem([(n, 0) for n in (0, 20, 21, 25)], [1] * 3, 9)
        windows = [(0, 200), (20, 30), (80, 90), (20, 40)]
        assert self.extended(replace(line, windows=windows)).neighbors(1) == [3, 2, 0]

    @pytest.mark.parametrize("limits", [{"vehicles": 2}, {"fewest_vehicles": True}])
    def test_routes_are_removed_until_the_fleet_is_met(self, limits: dict[str, Any]) -> None:
        # Only 1 with 4 and 2 with 3 fit into two vehicles, and 4 and 3 must come first.
        points = [(0, 0), (10, 0), (11, 0), (-10, 0), (-11, 0)]
        windows = [(0, 99), (30, 40), (30, 40), (0, 15), (0, 15)]
        problem = replace(make_problem([*points], [3, 4, 6, 7], 10), windows=windows, **limits)
        engine = self.extended(problem, iterations=20)
        assert engine.minimize_routes([[1, 2], [3], [4]], 2) == [[3, 2], [4, 1]]

    def test_a_late_start_is_mended_as_in_the_reference(self) -> None:
        problem = with_windows(scattered(0, 16, 100, (1, 1), 8), 0, 700, 120)
        start = [[*range(1, 9)], [*range(9, 17)]]
        self._compare(replace(problem, vehicles=3), 3, start)
        solver = self.extended(problem, iterations=20).optimize(start, 1, 0)[0]
        assert twins.faults(problem, solver.best_routes()) == (0, 0, 0, 0)
        assert twins.faults(problem, start) > (0, 0, 0, 0)

    def test_a_start_with_too_many_stops_is_mended_as_in_the_reference(self) -> None:
        problem = replace(scattered(0, 12, 100, (1, 1), 12), max_stops=4)
        self._compare(problem, 3, [[*range(1, 13)]])
        solver = self.extended(problem, iterations=20).optimize([[*range(1, 13)]], 1, 0)[0]
        assert max(map(len, solver.best_routes())) <= 4

    def test_long_routes_start_as_strips_if_the_run_is_long_enough(self) -> None:
        """The name is from 0.2, and subclasses may use it. Any run starts from plain savings."""
        problem = scattered(1, 600, 1000, (1, 1), 20)
        assert self.extended(problem, iterations=601).savings() == twins.savings(problem, 100)

    @pytest.mark.parametrize(("vehicles", "routes"), [(None, 2), (1, 1)])
    def test_one_long_route_too_many_is_left_to_the_search_if_the_fleet_allows(
        self, vehicles: int | None, routes: int
    ) -> None:
        line = make_problem([(n, 0) for n in range(41)], [1] * 40, 40)
        engine = self.extended(replace(line, vehicles=vehicles), routemin_iterations=2)
        assert len(engine.minimize_routes([[*range(1, 21)], [*range(21, 41)]], 1)) == routes

    @every_limit
    def test_each_limit_equals_the_reference(self, case: Case) -> None:
        engine = self.extended(case.problem, iterations=4)
        auditor = Auditor(case.problem, case.parameters(iterations=4))
        assert engine.savings() == auditor.engine.savings()
        compare_run(auditor, engine, engine.savings(), 2, 1)
        if may_remove_routes(case.problem):
            singles = [[i] for i in range(1, case.problem.size)]
            assert engine.minimize_routes(singles, 1) == auditor.engine.minimize_routes(singles, 1)

    def test_repairs_far_from_the_depot_give_up_as_in_the_reference(self) -> None:
        """There an overload saves a long trip, so many repairs fail."""
        town = scattered(0, 60, 100, (1, 1), 6)
        self._compare(replace(town, x=[-300, *town.x[1:]]), 4)

    def test_a_tangle_that_is_too_long_is_mended_as_in_the_reference(self) -> None:
        """It takes more than ``most_moves``, so the last moves are reliefs within the route."""
        problem = replace(scattered(0, 120, 1000, (1, 1), 120), max_length=3000, vehicles=1)
        self._compare(problem, 1, [[*range(1, 121)]])

    def test_full_routes_swap_service_times_as_in_the_reference(self) -> None:
        times = [0] + [20 + n * 37 % 100 for n in range(24)]
        full = scattered(0, 24, 100, (1, 1), 6)
        self._compare(replace(full, service_times=times, max_length=600, vehicles=4), 4)

    @every_limit
    def test_a_change_is_feasible_on_its_base_and_leaves_no_trace(self, case: Case) -> None:
        problem, engine = case.problem, self.extended(case.problem)
        solver = engine.solver(engine.savings())
        for ticket in range(self.long_run // 10):
            before, made = solver.state(), solver.generate(ticket)
            assert solver.state() == before
            verdict, after = solver.process(made), solver.state()
            assert verdict in (
                (Verdict.ACCEPTED, Verdict.NEW_BEST) if made.actions else (Verdict.REJECTED,)
            )
            assert after.routes == twins.applied(before.routes, made.actions)
            assert twins.is_feasible(problem, after.routes)
            assert twins.faults(problem, after.routes) <= twins.faults(problem, before.routes)
            assert after.cost == twins.length(problem, after.routes)
