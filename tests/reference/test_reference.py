"""What holds within the reference, beyond the shared tests."""

import ast
import math
import sys
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st

import filo2x
import filo2x_reference
from filo2x.verification import twins
from filo2x.verification.cases import hard_cases, random_routes, scattered
from filo2x_reference.algorithm import filo2
from filo2x_reference.algorithm import filo2x as parallel_filo2
from filo2x_reference.assembly.parts import Parts
from filo2x_reference.backend.engine import ReferenceEngine
from filo2x_reference.local_search.descent import PlainScan
from filo2x_reference.local_search.operators import OPERATORS
from filo2x_reference.model import trace
from filo2x_reference.model.parameters import Parameters
from filo2x_reference.model.search import Search
from filo2x_reference.model.solution import Solution
from filo2x_reference.support import portable_math
from filo2x_reference.support.history import History
from filo2x_reference.support.randomness import Random


def test_it_imports_only_the_standard_library():
    for source in Path(filo2x_reference.__file__).parent.rglob("*.py"):
        for node in ast.walk(ast.parse(source.read_text("utf-8"))):
            if isinstance(node, ast.Import):
                assert {alias.name for alias in node.names} <= sys.stdlib_module_names
            elif isinstance(node, ast.ImportFrom) and node.level == 0:
                assert node.module.split(".")[0] in sys.stdlib_module_names


def test_the_generator_gives_the_published_outputs_of_splitmix64():
    rng = Random(0)
    rng.state = 0
    assert [rng.bits(), rng.bits()] == [0xE220A8397B1DCDAF, 0x6E789E6AA1B965F4]


@given(st.floats(1e-300, 1e300))
def test_log_agrees_with_the_c_library(x):
    assert portable_math.log(x) == pytest.approx(math.log(x), rel=1e-14, abs=1e-15)


@given(st.floats(-50, 50))
def test_exp_agrees_with_the_c_library(x):
    assert portable_math.exp(x) == pytest.approx(math.exp(x), rel=1e-13)


def test_gamma_selects_6_then_13_then_25_neighbours():
    assert [Parameters().active_count(gamma) for gamma in (0.25, 0.5, 1)] == [6, 13, 25]


def test_there_are_22_operators():
    assert len({operator.name for operator in OPERATORS}) == 22


@pytest.mark.parametrize("operator", OPERATORS, ids=lambda operator: operator.name)
def test_every_move_has_the_recomputed_delta_and_can_be_undone(operator):
    problem = scattered(2, 16, 100, (1, 3), 15)
    routes, moves = random_routes(problem, Random(4)), 0
    solution = Solution(Search(problem), routes)
    for i in range(1, problem.size):
        for j in set(range(problem.size)) - {i}:
            move, expected = operator.move(solution, i, j), twins.moved(operator.name, routes, i, j)
            assert (move is None) == (expected is None)
            if move is not None:
                assert move.delta == twins.length(problem, expected) - solution.cost
                assert move.fits(solution) == twins.fits(problem, expected)
                move.apply(solution)
                assert solution.routes() == expected
                solution.undo()
                assert solution.routes() == routes
                moves += 1
    assert moves > 0


@pytest.mark.parametrize("case", hard_cases()[:7], ids=lambda case: case.name)
def test_move_descriptors_find_the_moves_of_the_plain_scan(case):
    plain, clever = (
        ReferenceEngine(case.problem, case.parameters(), parts=parts)
        for parts in (Parts(scan=PlainScan), Parts())
    )
    routes = random_routes(case.problem, Random(0))
    assert plain.local_search(routes, [1, 2], 0.25, 0) == clever.local_search(
        routes, [1, 2], 0.25, 0
    )


def test_sequential_filo2_equals_one_solver_lag_0_and_the_product(small):
    search = Search(small.problem(), Parameters(iterations=30, routemin_iterations=4))
    routes = filo2(search)
    assert parallel_filo2(search, 1) == parallel_filo2(search, 3, lag=0) == routes
    options = {"solvers": 1, "iterations": 30, "routemin_iterations": 4}
    assert filo2x.solve(small, search="paper", **options).routes == routes


def test_trace_events_account_for_the_savings_and_every_iteration(small):
    events = []
    search = Search(small.problem(), Parameters(iterations=7, routemin_iterations=0), events.append)
    filo2(search)
    saved = sum(event.saving for event in events if isinstance(event, trace.RoutesJoined))
    singles = [[customer] for customer in search.customers]
    built = twins.savings(small.problem(), 100)
    assert saved == small.cost(singles) - small.cost(built)
    assert sum(isinstance(event, trace.Ruined) for event in events) == 7


def test_history_stays_bounded_and_evenly_spaced():
    history = History(9)
    for iteration in range(1, 1001):
        history.note(iteration, 0.0, 9)
    assert [point[0] for point in history.points] == list(range(0, 1001, 4))
