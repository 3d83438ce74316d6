"""The stepper shows the real reference, in both directions."""

import gc
import inspect
import json
import random
import sys
import threading
from collections import Counter
from itertools import pairwise

import pytest

from filo2x import Instance
from filo2x.stepping import LISTINGS, Stepper
from filo2x.stepping.line_map import MODULES, marked_lines
from filo2x_reference.algorithm import filo2
from filo2x_reference.assembly.parts import Parts
from filo2x_reference.local_search.operators import OPERATORS
from filo2x_reference.model.parameters import Parameters
from filo2x_reference.model.problem import Problem
from filo2x_reference.model.search import Search
from filo2x_reference.model.trace import MoveApplied, RoutesJoined, Ruined

# Customers 1 and 2 lie east of the depot at 10 and 20, and customer 3 north of it at 10.
TINY = Problem([0, 10, 20, 0], [0, 0, 0, 10], [0, 1, 1, 1], 2)
FEW_OPERATORS = Parts(operators=OPERATORS[:2])


def tight_search(**options):
    """Savings needs more routes than the estimate here, so Algorithm 2 runs."""
    rng = random.Random(1)
    x, y = ([rng.randrange(100) for _ in range(13)] for _ in range(2))
    problem = Problem(x, y, [0] + [rng.randrange(2, 9) for _ in range(12)], 10)
    return Search(problem, Parameters(iterations=6, routemin_iterations=8), **options)


def stepper_threads():
    return [thread for thread in threading.enumerate() if thread.name == "filo2x-stepper"]


def edges(routes):
    return Counter(tuple(sorted(pair)) for route in routes for pair in pairwise((0, *route, 0)))


@pytest.fixture(scope="module")
def steps():
    return list(Stepper(tight_search(), FEW_OPERATORS))


@pytest.mark.parametrize("name", LISTINGS)
def test_each_line_with_code_is_marked_once_in_the_source(name):
    marked = sorted(marked_lines(MODULES[name]).values())
    assert marked == [line.number for line in LISTINGS[name].lines if line.runs]


@pytest.mark.parametrize(
    ("name", "number", "in_listing", "in_source"),
    [
        ("filo2", 4, "first-fit", "estimate_routes"),
        ("filo2", 6, "core optimisation", "optimize"),
        ("routemin", 9, "cheapest place", "best_position"),
        ("routemin", 16, "add i to L̄", "left_out.append"),
        ("routemin", 21, "first tier", "first_tier"),
        ("coreopt", 7, "ruin", "shake"),
        ("coreopt", 11, "γ_base", "gamma.reset"),
        ("coreopt", 17, "lower T", "cool"),
        ("savings", 6, "carry", "capacity"),
        ("local_search", 5, "ejection", "eject"),
    ],
)
def test_a_marked_line_does_what_the_listing_says(name, number, in_listing, in_source):
    source = inspect.getsource(MODULES[name]).splitlines()
    [row] = [row for row, line in marked_lines(MODULES[name]).items() if line == number]
    assert in_source in source[row - 1]
    assert in_listing in LISTINGS[name].line(number).text


def test_the_listings_have_the_papers_line_numbers():
    for name, length in [("filo2", 8), ("routemin", 30), ("coreopt", 20)]:
        assert [line.number for line in LISTINGS[name].lines] == list(range(1, length + 1))
    [lit] = [row for row in LISTINGS["coreopt"].render(17).splitlines() if "▶" in row]
    assert lit.split() == ["▶", "17", "lower", "T"]


def test_stepping_gives_the_events_and_the_routes_of_a_plain_run(steps):
    events = []
    routes = filo2(tight_search(trace=events.append), FEW_OPERATORS)
    assert [step.event for step in steps if step.event] == events
    assert [list(route) for route in steps[-1].routes] == routes
    assert {step.algorithm for step in steps} == set(LISTINGS)
    assert [step.index for step in steps if step.is_last] == [len(steps) - 1]


def test_a_line_step_points_at_the_source_that_names_it(steps):
    for step in steps:
        if step.event is None:
            assert f"# line {step.line}" in step.source.text.replace("# step", "# line")
        elif isinstance(step.event, MoveApplied):
            assert step.source.function == "descend"
            assert step.variables["operator"] == step.event.operator


def test_the_first_join_is_the_largest_saving():
    with Stepper(TINY, iterations=0) as stepper:
        before = stepper.run_to("savings", 7)
        after = stepper.forward("move")
    assert (before.routes, before.cost) == (((1,), (2,), (3,)), 20 + 40 + 20)
    assert before.variables == {"i": 1, "j": 2, "saving": 10 + 20 - 10}
    assert after.event == RoutesJoined(1, 2, 20)
    assert (after.routes, after.cost) == (((1, 2), (3,)), 60)
    assert (after.edges_added, after.edges_removed) == (((1, 2),), ((0, 1), (0, 2)))
    assert after.stack == (("filo2", 3), ("savings", 7))


def test_stepping_over_stays_in_algorithm_1_and_into_leaves_it():
    with Stepper(TINY, iterations=1) as stepper:
        assert stepper.forward().stack == (("filo2", 3), ("savings", 2))
        assert stepper.forward("out").stack == (("filo2", 4),)
        assert [stepper.forward("over").line for _ in range(4)] == [5, 6, 7, 7]
        assert [stepper.back("over").line for _ in range(5)] == [6, 5, 4, 3, 3]


def test_an_iteration_that_finds_nothing_better_takes_the_else_branch():
    with Stepper(TINY, iterations=2, initial_temperature=100.0) as stepper:
        assert stepper.run_to("coreopt", 5).variables["temperature"] == 100
        assert [stepper.forward("over").line for _ in range(9)] == [6, 7, 8, 9, 13, 15, 16, 17, 5]
        step = stepper.current
    assert (step.iteration, step.variables["best_cost"]) == (1, 60)
    assert step.variables["temperature"] == pytest.approx(10)  # halfway from 100 to 1


def test_a_ruin_shows_its_customers_as_removed_and_unserved(steps):
    ruins = [step for step in steps if isinstance(step.event, Ruined)]
    assert [step.iteration for step in ruins] == list(range(6))
    for step in ruins:
        assert step.removed == step.event.removed
        assert step.unserved == tuple(sorted(step.removed))
        assert set(step.removed) <= set(step.cache)
        judged = next(s for s in steps[step.index :] if s.stack[-1] == ("coreopt", 9))
        assert (judged.removed, judged.unserved) == (step.removed, ())
        assert judged.variables["seed"] == step.variables["seed"] == step.removed[0]
        assert judged.variables["delta"] == judged.cost - judged.variables["reference_cost"]


def test_route_minimisation_shows_whom_it_leaves_out(steps):
    searches = [step for step in steps if step.stack[-1] == ("routemin", 21) and not step.event]
    assert any(step.unserved for step in searches)
    for step in searches:
        assert step.unserved == tuple(sorted(step.variables["left_out"]))
        assert step.variables["probability"] == pytest.approx(0.01 ** (step.iteration / 8))
        assert step.removed
        assert set(step.removed) <= set(step.variables["waiting"])


def test_the_edges_that_enter_and_leave_lead_from_each_step_to_the_next(steps):
    for before, after in pairwise(steps):
        entered = edges(before.routes) + Counter(after.edges_added)
        assert entered == edges(after.routes) + Counter(after.edges_removed)
        if isinstance(after.event, MoveApplied):
            assert after.cost - before.cost == after.event.delta


def test_variables_are_plain_data(steps):
    for step in steps:
        assert json.loads(json.dumps(step.variables)).keys() == step.variables.keys()
        assert not any(isinstance(value, list | dict) for value in step.variables.values())


@pytest.mark.parametrize("by", ["step", "line", "move", "iteration"])
def test_going_back_retraces_the_way_forwards(by):
    with Stepper(tight_search(), FEW_OPERATORS) as stepper:
        way = [stepper.forward(by) for _ in range(5)]
        assert len({step.index for step in way}) == 5
        assert [stepper.back(by) for _ in range(4)] == way[-2::-1]
        assert stepper.forward(by, 4) == way[-1]


def test_steps_older_than_the_history_are_made_again_and_traced_once(steps):
    events = []
    with Stepper(tight_search(trace=events.append), FEW_OPERATORS, history=10) as stepper:
        assert stepper.seek(10**9) == steps[-1]
        assert len(stepper._kept) == 10
        assert stepper.seek(400) == steps[400]
        assert stepper.back("step", 25) == steps[375]
        stepper.close()
        assert stepper.forward("step", 40) == steps[415]
    assert events == [step.event for step in steps if step.event]


def test_no_thread_outlives_closing_dropping_or_finishing_a_stepper():
    closed, dropped, finished = (Stepper(TINY, iterations=1) for _ in range(3))
    dropped.forward("move")
    assert len(stepper_threads()) == 3
    closed.close()
    finished.seek(10**9)
    del dropped
    gc.collect()
    assert stepper_threads() == []


def test_the_callers_trace_function_stays_in_place():
    def tracer(frame, kind, argument):
        return None

    earlier = sys.gettrace()
    sys.settrace(tracer)
    try:
        with Stepper(TINY, iterations=1) as stepper:
            stepper.forward("iteration")
            during = sys.gettrace()
        after = sys.gettrace()
    finally:
        sys.settrace(earlier)
    assert during is after is tracer


def test_an_error_in_a_part_reaches_the_caller_and_leaves_the_history():
    def broken(delta, temperature, rng):
        raise KeyError("my rule")

    stepper = Stepper(TINY, Parts(accept=broken), iterations=1)
    stepper.run_to("coreopt", 16)
    with pytest.raises(KeyError, match="my rule"):
        stepper.forward()
    assert stepper_threads() == []
    assert stepper.back().line == 15


def test_an_instance_takes_parameter_keywords():
    points = list(zip(TINY.x, TINY.y, strict=True))
    instance = Instance(coordinates=points, demands=TINY.demands, capacity=2, rounding="round")
    steps = list(Stepper(instance, iterations=3))
    assert sum(isinstance(step.event, Ruined) for step in steps) == 3
    assert steps[-1].cost == 40 + 20


def test_bad_input_is_named():
    with pytest.raises(TypeError, match="not str"):
        Stepper("instance.vrp")
    with pytest.raises(TypeError, match="drop seed"):
        Stepper(Search(TINY), seed=1)
    with pytest.raises(ValueError, match="history must be"):
        Stepper(TINY, history=0)
    with Stepper(TINY) as stepper:
        with pytest.raises(ValueError, match="by must be one of"):
            stepper.forward("leap")
        with pytest.raises(ValueError, match="index must be"):
            stepper.seek(-1)
        with pytest.raises(ValueError, match="no code"):
            stepper.run_to("coreopt", 12)
        with pytest.raises(ValueError, match="lines 1 to 20"):
            stepper.run_to("coreopt", 21)
        with pytest.raises(ValueError, match="algorithm must be"):
            stepper.run_to("tabu")
