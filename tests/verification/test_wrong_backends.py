"""Bugs that people make when they optimise. Each must be caught, and lead to its cause."""

import heapq
import math
import os
import re
import shlex
from dataclasses import replace

import numpy as np
import pytest

import filo2x
from filo2x.backends.reference import ReferenceBackend
from filo2x.conformance import BackendSuite
from filo2x.verification import shrinking, twins
from filo2x.verification.calls import Call
from filo2x.verification.cases import PAPER, make_problem
from filo2x.verification.explaining import explained
from filo2x.verification.functions import FunctionBackend
from filo2x.verification.mismatch import MismatchError
from filo2x.verification.stress_cases import stress_cases
from filo2x_reference.assembly.parts import Parts
from filo2x_reference.backend.engine import ReferenceEngine
from filo2x_reference.construction.savings import near_customers, savings, savings_of
from filo2x_reference.local_search.operators import OPERATORS, TwoOpt
from filo2x_reference.model.parameters import Parameters
from filo2x_reference.model.rules import NO_RULES


def with_costs(rounded):
    class Backend(ReferenceBackend):
        def open(self, problem, *rest):
            engine = super().open(problem, *rest)
            if problem.metric == 0:
                x, y = problem.x, problem.y
                engine.search.costs.between = lambda i, j: rounded(x[i] - x[j], y[i] - y[j])
            return engine

    return Backend()


def with_problem(change):
    class Backend(ReferenceBackend):
        def open(self, problem, *rest):
            return super().open(change(problem), *rest)

    return Backend()


def with_method(name, method):
    class Backend(ReferenceBackend):
        def open(self, *arguments):
            engine = super().open(*arguments)
            right = getattr(engine, name)
            setattr(engine, name, lambda *given: method(engine.search, right(*given), *given))
            return engine

    return Backend()


def with_rows(is_kept):
    def ranking(search, *_):
        rows = [i for i in search.customers if is_kept(i)]
        return heapq.merge(*(savings_of(search, i, near_customers(search, i)) for i in rows))

    return ReferenceBackend(Parts(construct=lambda search: savings(search, ranking)))


def with_two_opt(change):
    class Changed(TwoOpt):
        def move(self, solution, i, j):
            move = super().move(solution, i, j)
            return move and change(move, len(solution.customers(solution.route_of[i])))

    return ReferenceBackend(Parts(operators=(*OPERATORS[:-1], Changed("2-opt"))))


def ties_by_number(search, right, vertex):
    return sorted(right, key=lambda j: (twins.squared(search.problem, vertex, j), j))


def on_axes(change):
    return with_problem(lambda p: replace(p, x=list(map(change, p.x)), y=list(map(change, p.y))))


def cut_to_a_byte(search, edit, *_):
    return replace(edit, cache=tuple(i % 256 for i in edit.cache))


WRONG = {
    "halves go to even": (
        "savings",
        with_costs(lambda x, y: int(np.rint(math.sqrt(x * x + y * y)))),
    ),
    "a row in 1,024 is lost": ("savings", with_rows(lambda i: i % 1024 != 1023)),
    "2-opt gives up above 32 stops": ("2-opt", with_two_opt(lambda m, n: m if n <= 32 else None)),
    "2-opt has room for 256 stops": ("2-opt", with_two_opt(lambda m, n: m if n <= 256 else None)),
    "only the first block of rows": ("savings", with_rows(lambda i: i < 4096)),
    "single precision": ("neighbors", on_axes(lambda x: float(np.float32(x)) if x < 1e10 else x)),
    "whole coordinates": ("neighbors", on_axes(lambda x: x // 1 if abs(x) < 100 else x)),
    "ties by number": ("neighbors", with_method("neighbors", ties_by_number)),
    "lists of 255": ("neighbors", with_method("neighbors", lambda s, right, i: right[:255])),
    "customers in a byte": ("recreate", with_method("recreate", cut_to_a_byte)),
    "routes counted in a byte": (
        "route_estimate",
        with_method("route_estimate", lambda s, k: k % 256),
    ),
    "costs in 32 bits": (
        "ruin",
        with_method("ruin", lambda s, e, *_: replace(e, cost=e.cost % 2**32)),
    ),
}


@pytest.mark.slow
@pytest.mark.parametrize("bug", WRONG)
def test_a_wrong_backend_is_caught(bug, monkeypatch):
    monkeypatch.setattr(shrinking, "SECONDS", 0)
    component, backend = WRONG[bug]
    report = filo2x.verify(backend=backend, component=component, search="paper")
    assert not report
    assert report.mismatch.__cause__ is None


@pytest.mark.slow
@pytest.mark.parametrize(("bug", "case"), [("halves go to even", 0), ("a row in 1,024 is lost", 7)])
def test_the_suite_for_backends_catches_it_too(bug, case):
    suite = BackendSuite()
    suite.backend = WRONG[bug][1]
    with pytest.raises(AssertionError):
        suite.test_halves_long_routes_and_large_sizes_equal_the_reference(
            stress_cases()[case], PAPER
        )


@pytest.mark.slow
def test_the_savings_of_a_large_instance_are_checked_on_all_of_it(monkeypatch):
    monkeypatch.setattr(shrinking, "SECONDS", 0)
    monkeypatch.setattr("filo2x.verification.trials.MOST_CUSTOMERS", 50)
    backend = with_rows(lambda i: i <= 50)
    report = filo2x.verify(
        filo2x.generate(150), backend=backend, component="savings", search="paper"
    )
    assert len(report.covered) == 1
    assert report.mismatch.component == "savings"


def test_a_wrong_move_is_shrunk_and_shown_with_its_arc(small):
    backend = with_two_opt(lambda move, stops: move if stops <= 3 else None)
    report = filo2x.verify(small, backend=backend, component="2-opt", search="paper")
    case, details = report.case, report.mismatch.details
    assert case.instance.customers == 4
    (route,) = case.arguments["routes"]
    i, j, delta = map(int, re.findall(r"-?\d+", details["its move"]))
    assert delta == case.instance.cost(twins.moved("2-opt", [route], i, j)) - case.instance.cost(
        [route]
    )
    assert (details["routes"], details["your move"]) == (str([route]), "none")
    again = eval(report.command, {"filo2x": filo2x, "instance": small, "backend": backend})
    assert str(again) == str(report)


def test_a_move_that_the_reference_does_not_make_is_given_its_true_delta():
    def reverses_a_good_route(problem, parameters, routes, cache, gamma):
        right = ReferenceEngine(problem, parameters).descend(routes, cache, gamma, 21).routes
        if right != routes or len(routes[0]) < 4:
            return right
        return twins.moved("2-opt", routes, routes[0][0], routes[0][2])

    square = [(0, 0), (0, 10), (10, 20), (20, 10), (10, 0)]
    problem = make_problem(square, [1] * 4, 4)
    call = Call("descend", {"routes": [[1, 2, 3, 4]], "cache": [1], "gamma": 1, "operator": 21})
    backend = FunctionBackend(reverses_a_good_route, "2-opt")
    with pytest.raises(MismatchError) as caught:
        call.compare(ReferenceEngine(problem, Parameters()), backend.open(problem, Parameters()))
    details = explained(caught.value, problem, Parameters(), backend, NO_RULES).details
    assert details["its move"] == "the reference finds no improving move"
    assert details["your move"] == "arc (1, 3), whose true delta is 12"  # 20 + 20 - 14 - 14


def test_a_function_may_give_arrays_and_routes_in_any_order(small):
    def savings(problem, parameters):
        return [np.array(route) for route in reversed(twins.savings(problem, 100))]

    def neighbors(problem, parameters, vertex):
        return np.array(twins.nearest(problem, vertex, range(problem.size), problem.size))

    assert filo2x.verify_component(neighbors, instance=small)
    report = filo2x.verify_component(savings, instance=small)
    assert report
    assert "sizes: up to 30 customers" in str(report)


def test_an_exception_names_its_line_and_its_case(small):
    def route_estimate(problem, parameters):
        return [ReferenceEngine(problem, Parameters()).route_estimate()][problem.size // 4]

    report = filo2x.verify_component(route_estimate, instance=small)
    assert report.mismatch.what == "an exception (generated-n31-s1, the paper's search)"
    assert re.match(r"test_wrong_backends.py, line \d+: IndexError", report.mismatch.got)
    assert isinstance(report.mismatch.__cause__, IndexError)
    assert report.case.problem.size == 4


FILE = """
import numpy as np
from filo2x.backends.reference import ReferenceBackend

class Mine(ReferenceBackend):
    def open(self, *arguments):
        engine = super().open(*arguments)
        routes = engine.savings()
        engine.savings = lambda: [np.array(route)[::STEP] for route in routes[::-1]]
        return engine
"""


def test_a_file_is_a_backend_and_its_mismatch_can_be_reproduced(cli, small_file, tmp_path):
    path = tmp_path / "mine.py"
    path.write_text(FILE.replace("STEP", "1"))
    brief = ("--search=paper", "--iterations=1", "--lag=0", "--routemin-iterations=1", "--json")
    mine, theirs = (cli("solve", small_file, "--backend", b, *brief) for b in (path, "reference"))
    assert (mine.json()["backend"], mine.json()["routes"]) == ("mine.py", theirs.json()["routes"])
    arguments = ("verify", small_file, "--backend", path, "--component=savings")
    assert cli(*arguments).code == 0
    path.write_text(FILE.replace("STEP", "-1"))
    done = cli(*arguments)
    again = cli(*shlex.split(done.out.splitlines()[-1], posix=os.name == "posix")[3:])
    assert (done.code, again.code, again.out) == (1, 1, done.out)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("def savings(): ...", "must define one backend.* has none"),
        ("class A:\n open = 1\nclass B:\n open = 1", "has A and B"),
        ("class A:\n open = 1", "has no method needs_compiling"),
        ("\n1 / 0", "line 2.*ZeroDivisionError"),
    ],
)
def test_a_file_without_one_backend_is_refused(text, cause, tmp_path):
    (tmp_path / "mine.py").write_text(text)
    with pytest.raises(filo2x.InputError, match=cause):
        filo2x.verify(backend=str(tmp_path / "mine.py"))


def test_an_unknown_component_is_refused():
    with pytest.raises(filo2x.InputError, match=r"no component .*saving.*; choose from"):
        filo2x.verify(backend="reference", component="saving")
