"""The experiment of section 6.3."""

import random

import pytest

from filo2x_reference.assembly.parts import Parts
from filo2x_reference.construction.route_estimate import route_estimate
from filo2x_reference.construction.savings import savings
from filo2x_reference.labs.parallel_routemin import (
    Rebuild,
    RouteminSolver,
    parallel_minimize_routes,
)
from filo2x_reference.local_search.operators import OPERATORS
from filo2x_reference.model.actions import INSERT_AFTER, INSERT_BEFORE, OPEN_ROUTE, Action, removal
from filo2x_reference.model.parameters import Parameters
from filo2x_reference.model.problem import Problem
from filo2x_reference.model.search import Search
from filo2x_reference.model.trace import RoutesRebuilt
from filo2x_reference.routemin import minimize_routes

PARTS = Parts(operators=OPERATORS[:2])


def make_case(seed, events=None):
    rng = random.Random(seed)
    x, y = ([rng.randrange(100) for _ in range(21)] for _ in range(2))
    problem = Problem(x, y, [0] + [rng.randrange(2, 9) for _ in range(20)], 12)
    parameters = Parameters(routemin_iterations=20, granular_neighbors=6, seed=seed)
    search = Search(problem, parameters, ([] if events is None else events).append)
    return search, savings(search), route_estimate(search.demands[1:], search.capacity)


def solver_on_a_line():
    """Customers 1 to 4 lie at 10 to 40, two fit a vehicle, and the routes cost 20 + 40 + 80."""
    search = Search(Problem([0, 10, 20, 30, 40], [0] * 5, [0, 1, 1, 1, 1], 2))
    return RouteminSolver(search, [[1], [2], [3, 4]], 2, PARTS)


def state_of(solver):
    solution = solver.solution
    return solution.routes(), solution.cost, list(solver.unserved), list(solver.trajectory)


def test_one_solver_takes_the_steps_of_the_sequential_procedure():
    left_out = 0
    for seed in range(6):
        sequential, parallel = [], []
        routes = minimize_routes(*make_case(seed, sequential), PARTS)
        outcome = parallel_minimize_routes(*make_case(seed, parallel), 1, PARTS)
        assert (outcome.routes, outcome.discard_rate) == (routes, 0)
        assert parallel == sequential
        left_out += sum(len(e.unserved) for e in sequential if isinstance(e, RoutesRebuilt))
    assert left_out > 0, "partial solutions must be among the cases"


@pytest.mark.parametrize("solvers", [2, 6])
def test_several_solvers_repeat_and_end_on_a_feasible_solution(solvers):
    search, routes, estimate = make_case(1)
    outcome = parallel_minimize_routes(search, routes, estimate, solvers, PARTS, False)
    assert outcome == parallel_minimize_routes(search, routes, estimate, solvers, PARTS, False)
    assert sorted(customer for route in outcome.routes for customer in route) == search.customers
    assert all(sum(search.demands[i] for i in route) <= 12 for route in outcome.routes)
    assert outcome.cost == search.costs.of_routes(outcome.routes) <= search.costs.of_routes(routes)
    assert outcome.iterations == len(outcome.trajectory) == 20
    assert outcome.trajectory == sorted(outcome.trajectory, reverse=True)
    discarded = outcome.inapplicable + outcome.overloaded
    assert outcome.discard_rate == discarded / (20 + discarded) > 0


def test_solvers_that_attempt_one_iteration_draw_from_different_streams():
    solver = RouteminSolver(*make_case(1), PARTS)
    changes = [solver.generate(ticket) for ticket in range(8)]
    assert len(set(changes)) > 1
    assert changes == [solver.generate(ticket) for ticket in range(8)]


@pytest.mark.parametrize(
    "actions",
    [
        (removal(2), removal(1)),
        (removal(2), Action(INSERT_BEFORE, 2, 1)),
        (removal(2), Action(INSERT_AFTER, 2, 1)),
        (Action(OPEN_ROUTE, 1, 0), Action(OPEN_ROUTE, 2, 0)),
        (removal(2), removal(3), removal(4)),
    ],
    ids=["remove unserved", "before unserved", "after unserved", "serve twice", "nobody left"],
)
def test_an_inapplicable_change_is_discarded_without_a_trace(actions):
    solver = solver_on_a_line()
    assert solver.process(Rebuild((removal(1),), (1,)))
    assert not solver.process(Rebuild(actions, ()))
    assert state_of(solver) == ([[2], [3, 4]], 120, [1], [(140, 3)])
    assert (solver.inapplicable, solver.overloaded) == (1, 0)


def test_an_overloading_change_is_discarded_without_a_trace():
    solver = solver_on_a_line()
    assert not solver.process(Rebuild((removal(2), Action(INSERT_BEFORE, 2, 3)), ()))
    assert state_of(solver) == ([[1], [2], [3, 4]], 140, [], [])
    assert (solver.inapplicable, solver.overloaded) == (0, 1)


def test_a_solution_is_not_best_while_another_change_has_left_someone_out():
    solver = solver_on_a_line()
    solver.process(Rebuild((removal(4),), (4,)))
    solver.process(Rebuild((removal(1), Action(INSERT_BEFORE, 1, 2)), ()))
    assert (solver.unserved, solver.best.cost) == ([4], 140)
    solver.process(Rebuild((Action(INSERT_AFTER, 4, 3),), ()))
    assert (solver.unserved, solver.best.cost, solver.reached_estimate) == ([], 40 + 80, True)


def test_a_costlier_solution_goes_back_to_the_best_and_nobody_waits():
    solver = solver_on_a_line()
    solver.process(Rebuild((removal(1),), (1,)))
    solver.process(Rebuild((removal(3), Action(OPEN_ROUTE, 3, 0)), ()))  # 40 + 60 + 80 > 140
    assert state_of(solver) == ([[1], [2], [3, 4]], 140, [], [(140, 3)] * 2)


def test_bad_input_is_named():
    search, routes, estimate = make_case(0)
    with pytest.raises(ValueError, match="solvers must be"):
        parallel_minimize_routes(search, routes, estimate, 0)
    with pytest.raises(ValueError, match="must visit each"):
        parallel_minimize_routes(search, routes[1:], estimate, 2)
