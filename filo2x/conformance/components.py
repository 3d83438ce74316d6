"""Each component against a hand calculation or a naive twin."""

import pytest

from filo2x.conformance.base import TINY, TWO_PAIRS, SuiteBase
from filo2x.verification import twins
from filo2x.verification.cases import Case, hard_cases, make_problem, random_routes, scattered
from filo2x_reference.backend.snapshots import Edit
from filo2x_reference.local_search.operators import OPERATORS
from filo2x_reference.model.actions import REMOVE
from filo2x_reference.model.problem import Problem, Routes
from filo2x_reference.support.randomness import Random

every_case = pytest.mark.parametrize("case", hard_cases(), ids=lambda case: case.name)


def assert_consistent(problem: Problem, before: Routes, edit: Edit) -> None:
    assert twins.applied(before, edit.actions) == edit.routes, "the actions give the routes"
    assert edit.cost == twins.length(problem, edit.routes), "the deltas add up to the cost"
    assert twins.fits(problem, edit.routes)
    assert edit.undone == before, "undo restores the routes"


class ComponentTests(SuiteBase):
    def test_neighbours_by_hand(self) -> None:
        engine = self.open(TINY)
        assert engine.neighbors(0) == [1, 3, 4, 2, 5]
        assert engine.neighbors(1) == [0, 2, 3, 4, 5]

    @pytest.mark.parametrize("side", [1, 6, 1000])
    @pytest.mark.parametrize(("near", "far"), [(1, 0), (9, 5), (100, 96)])
    def test_neighbours_are_the_nearest_and_then_the_nearest_of_the_sample(
        self, side: int, near: int, far: int
    ) -> None:
        problem = scattered(side, 400, side, (1, 1), 9)
        engine = self.open(problem, neighbors=near, far_neighbors=far)
        for vertex in range(problem.size):
            expected = twins.nearest(problem, vertex, range(problem.size), near)
            sampled = twins.nearest(problem, vertex, range(16, problem.size, 16), far)
            assert engine.neighbors(vertex) == expected + [j for j in sampled if j not in expected]

    def test_the_papers_lists_are_the_nearest_alone(self) -> None:
        problem = scattered(6, 100, 6, (1, 1), 9)
        engine = self.open(problem, search="paper", neighbors=9)
        for vertex in range(problem.size):
            assert engine.neighbors(vertex) == twins.nearest(problem, vertex, range(101), 9)

    def test_savings_fills_the_vehicles_where_a_crowd_shares_one_address(self) -> None:
        crowd = make_problem([(0, 0), *[(30, 40)] * 300], [1] * 300, 10)
        engine = self.open(crowd, neighbors=20, far_neighbors=0)
        assert engine.neighbors(150)[:4] == [149, 151, 148, 152]
        assert len(engine.savings()) <= 33  # 30 at best

    def test_savings_reaches_another_town_in_its_second_round(self) -> None:
        # Each town's customers have only one another as near neighbours.
        towns = [(1000.0 + n, 0.0) for n in range(15)] + [(2000.0 + n, 0.0) for n in range(15)]
        problem = make_problem([(0, 0), *towns], [1] * 30, 30)
        routes = [self.open(problem, neighbors=2, far_neighbors=far).savings() for far in (0, 30)]
        assert not any(min(route) < 16 <= max(route) for route in routes[0])
        assert len(routes[1]) == 1

    def test_savings_by_hand(self) -> None:
        # Both pairs on a ray save 10. Joining 2 to 3 would save 5, but needs a load of 11.
        assert self.open(TINY).savings() == [[1, 2], [3], [4, 5]]

    @every_case
    @pytest.mark.parametrize("considered", [2, 100])
    def test_savings_equal_a_full_sort(self, case: Case, considered: int) -> None:
        engine = self.open(case.problem, savings_neighbors=considered)
        assert engine.savings() == twins.savings(case.problem, considered)

    @every_case
    @pytest.mark.parametrize("far", [1, 4])
    def test_the_second_round_of_savings_equals_a_full_sort(self, case: Case, far: int) -> None:
        engine = self.open(case.problem, neighbors=2, savings_neighbors=1, far_neighbors=far)
        sparse = case.problem.size > 3
        assert engine.savings() == twins.savings(case.problem, 1, far if sparse else 0)

    @every_case
    def test_the_route_estimate_is_first_fit_decreasing(self, case: Case) -> None:
        assert self.open(case.problem).route_estimate() == twins.first_fit_decreasing(case.problem)

    @pytest.mark.parametrize("operator", range(len(OPERATORS)), ids=lambda n: OPERATORS[n].name)
    def test_a_descent_makes_the_best_moves_by_recomputed_cost(self, operator: int) -> None:
        moves = 0
        for seed, side in enumerate([5, 40, 1000, 10**12]):
            problem = scattered(seed + operator, 14, side, (1, 3), 15)
            routes, everyone = random_routes(problem, Random(seed)), list(range(1, problem.size))
            edit = self.open(problem).descend(routes, everyone, 1.0, operator)
            assert edit.routes == twins.descent(problem, OPERATORS[operator].name, routes)
            assert_consistent(problem, routes, edit)
            moves += len(edit.actions)
        assert moves > 0

    @pytest.mark.parametrize("distance", [1e6, 1e8])
    def test_no_move_is_lost_to_single_precision(self, distance: float) -> None:
        """A village so far from the depot that 24 bits cannot place its houses."""
        for seed in range(12):
            near = scattered(seed, 14, 9000, (1, 1), 14)
            x, y = ([0.0, *(distance + at / 1000 for at in axis[1:])] for axis in (near.x, near.y))
            problem = Problem(x, y, near.demands, near.capacity)
            routes, everyone = random_routes(problem, Random(seed)), list(range(1, 15))
            edit = self.open(problem).descend(routes, everyone, 1.0, 0)
            assert edit.routes == twins.descent(problem, OPERATORS[0].name, routes)

    def test_a_descent_starts_only_from_the_cache(self) -> None:
        engine, routes = self.open(TWO_PAIRS, granular_neighbors=1), [[1], [2], [3], [4]]
        assert engine.descend(routes, [3], 1.0, 0).routes == [[1], [2], [3, 4]]
        assert engine.descend(routes, [], 1.0, 0).routes == routes

    def test_an_ejection_chain_by_hand(self) -> None:
        # 1 before 2 saves 200 and overloads their route. 3 before 4 relieves it and saves 141.
        edit = self.open(TWO_PAIRS).eject([[1], [2, 3], [4]], [1], 1.0)
        steps = ["remove 1", "insert 1 before 2", "remove 3", "insert 3 before 4"]
        assert [str(action) for action in edit.actions] == steps
        assert edit.cost == 745 - 200 - 141

    def test_a_tree_of_one_node_allows_only_plain_relocations(self) -> None:
        edit = self.open(TWO_PAIRS, chain_nodes=1).eject([[1], [2, 3], [4]], [1], 1.0)
        assert str(edit.actions[1]) == "insert 2 before 1"

    @every_case
    def test_local_search_improves_and_can_be_undone(self, case: Case) -> None:
        problem, engine = case.problem, self.open(case.problem, case.parameters())
        routes = random_routes(problem, Random(1))
        cache = list(range(1, problem.size, 9))
        for edit in (
            engine.eject(routes, cache, 0.25),
            engine.local_search(routes, cache, 0.25, 0),
        ):
            assert_consistent(problem, routes, edit)
            assert (edit.cost < twins.length(problem, routes)) == bool(edit.actions)
            assert len(edit.actions) <= case.parameters().max_actions

    @pytest.mark.parametrize("ticket", range(6))
    def test_ruin_removes_from_the_seed_on_and_fills_the_cache(self, ticket: int) -> None:
        problem = scattered(ticket, 30, 100, (1, 1), 6)
        routes = random_routes(problem, Random(ticket))
        edit = self.open(problem, cache_size=7).ruin(routes, 5, 9, ticket)
        assert_consistent(problem, routes, edit)
        assert [action.kind for action in edit.actions] == [REMOVE] * 9
        assert edit.actions[0].customer == 5
        touched: list[int] = []
        for n, action in enumerate(edit.actions):
            now = twins.applied(routes, edit.actions[:n])
            stops = [0, *next(route for route in now if action.customer in route), 0]
            touched += stops[stops.index(action.customer) - 1 :][:3]
        newest_first = [vertex for vertex in dict.fromkeys(reversed(touched)) if vertex != 0]
        assert list(edit.cache) == newest_first[:7][::-1]

    def test_ruin_stops_when_no_one_is_left(self) -> None:
        assert self.open(TINY).ruin([[1, 2], [3], [4, 5]], 3, 99, 0).routes == []

    @every_case
    def test_recreate_inserts_each_customer_where_it_costs_least(self, case: Case) -> None:
        problem, engine = case.problem, self.open(case.problem)
        for ticket in range(5):
            ruined = engine.ruin(random_routes(problem, Random(ticket)), 1, 6, ticket)
            removed = [action.customer for action in ruined.actions]
            edit, expected = engine.recreate(ruined.routes, removed, ticket), ruined.routes
            for action in edit.actions:
                expected = twins.cheapest_insertion(problem, expected, action.customer)
            assert edit.routes == expected
            assert twins.is_feasible(problem, edit.routes)
            assert_consistent(problem, ruined.routes, edit)

    def test_recreate_opens_a_route_only_if_that_is_cheaper(self) -> None:
        # Rounded, customer 1 is 0 from the depot and 2 from customer 2, which is 1 from the depot.
        cheaper = make_problem([(0, 0), (-0.4, 0), (1.4, 0)], [1, 1], 2)
        assert self.open(cheaper).recreate([[2]], [1], 0).routes == [[1], [2]]
        equal = make_problem([(0, 0), (-5, 0), (5, 0)], [1, 1], 2)
        assert self.open(equal).recreate([[2]], [1], 0).routes == [[1, 2]]

    def test_the_cheapest_shake_that_changes_the_cost_is_kept(self) -> None:
        """With one shake more, an iteration tries the same shakes and then another."""
        problem = scattered(3, 30, 12, (1, 4), 12)
        routes = self.open(problem).savings()
        before, outcomes = twins.length(problem, routes), set()
        solvers = [self.open(problem, omega_base=4, shakes=n).solver(routes) for n in range(1, 6)]
        for ticket in range(40):
            shakes = [solver.steps(ticket)[:8] for solver in solvers]
            costs = [twins.length(problem, twins.applied(routes, shake)) for shake in shakes]
            for n in range(4):
                if shakes[n + 1] == shakes[n]:
                    outcomes.add("the same")
                else:
                    assert costs[n + 1] != before
                    assert costs[n + 1] < costs[n] or costs[n] == before
                    outcomes.add("cheaper" if costs[n + 1] < costs[n] else "dearer than no change")
        assert outcomes == {"the same", "cheaper", "dearer than no change"}

    @pytest.mark.parametrize(
        ("omega", "shakes", "same"), [(16, (1, 2), False), (17, (1, 2), True), (24, (2, 3), False)]
    )
    def test_a_large_ruin_is_tried_fewer_times(
        self, omega: int, shakes: tuple[int, int], same: bool
    ) -> None:
        problem = scattered(3, 40, 30, (1, 4), 12)
        routes = self.open(problem).savings()
        few, more = (self.open(problem, omega_base=omega, shakes=n).solver(routes) for n in shakes)
        assert all(few.steps(ticket) == more.steps(ticket) for ticket in range(6)) == same

    def test_route_minimisation_pairs_up_four_single_routes(self) -> None:
        routes = self.open(TWO_PAIRS).minimize_routes([[1], [2], [3], [4]], 2)
        assert sorted(map(sorted, routes)) == [[1, 2], [3, 4]]

    @every_case
    def test_route_minimisation_never_returns_a_worse_solution(self, case: Case) -> None:
        engine = self.open(case.problem, case.parameters())
        start = engine.savings()
        routes = engine.minimize_routes(start, 1)
        assert twins.is_feasible(case.problem, routes)
        assert twins.length(case.problem, routes) <= twins.length(case.problem, start)
