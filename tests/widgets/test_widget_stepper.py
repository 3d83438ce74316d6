"""The stepper widget's trace holds the steps of the real stepper."""

import json

import pytest

import filo2x
from filo2x.stepping import LISTINGS, Stepper
from filo2x.widgets import stepper
from filo2x_reference.assembly.parts import Parts
from filo2x_reference.construction.savings import savings
from filo2x_reference.model.parameters import Parameters
from filo2x_reference.model.search import Search
from open_widgets import _closing_widgets  # noqa: F401

TINY = filo2x.generate(6, seed=2, route_length=2.5)
SHORT = {"iterations": 3, "routemin_iterations": 2}


def expanded(trace):
    frame = {}
    return [frame := frame | stored for stored in json.loads(json.dumps(trace))["frames"]]


@pytest.mark.parametrize("algorithm", LISTINGS)
def test_the_trace_has_each_step_from_the_first_line_of_an_algorithm_to_its_end(algorithm):
    trace = stepper(TINY, algorithm, **SHORT).trace(10_000)
    steps = list(Stepper(TINY, algorithm=algorithm, **SHORT))
    assert steps[0].stack[0][0] == steps[-1].algorithm == algorithm
    assert filo2x.check(TINY, steps[-1].routes) == []
    for frame, step in zip(expanded(trace), steps, strict=True):
        assert frame["stack"] == [list(call) for call in step.stack]
        assert frame["routes"] == [list(route) for route in step.routes]
        assert (frame["cache"], frame["last"]) == (list(step.cache), step is steps[-1])
        assert bool(frame["event"]) == bool(step.event)
        tokens = trace["sources"][frame["file"]][frame["row"] - 1]
        assert "".join(text for _, text in tokens).strip() == step.source.text


def test_savings_shows_the_routes_and_loads_that_it_asks_about():
    """On a line from the depot, 2 is joined to 3 first. Then (1, 2) is asked about."""
    line = filo2x.Instance(
        coordinates=[(0, 0), (10, 0), (20, 0), (30, 0)], demands=[0, 4, 2, 3], capacity=8
    )
    shown = [dict(frame["variables"]) for frame in expanded(stepper(line, "savings").trace())]
    asked = next(each for each in shown if (each.get("i"), each.get("j")) == ("1", "2"))
    assert (asked["i's route"], asked["j's route"]) == ("1, load 4", "2 → 3, load 5")
    assert asked["capacity"] == "8"


def test_algorithm_3_alone_returns_the_best_solution_and_not_the_latest():
    def spoil(solution, seed, count, rng):
        for customer in range(1, 7):
            solution.remove(customer)
            solution.insert(customer, 0, 0)
        return []

    parts = Parts(operators=(), ruin=spoil, accept=lambda *_: True)
    search = Search(TINY.problem(), Parameters(iterations=1, gamma_base=0))
    steps = Stepper(search, parts, algorithm=3)
    assert len(steps.run_to(3, 17).routes) == 6
    assert list(map(list, steps.seek(10**6).routes)) == savings(search)


def test_savings_alone_ends_on_the_references_routes():
    last = stepper(TINY, "savings").seek(10**6)
    assert list(map(list, last.routes)) == savings(Search(TINY.problem()))


def test_python_goes_on_from_where_the_reader_stands():
    widget, twin = stepper(TINY, **SHORT), Stepper(TINY, algorithm=3, **SHORT)
    widget.set_state({"_cursor": {"index": 30, "before": None}})
    assert widget.current == twin.seek(30)
    assert widget.forward("iteration") == twin.forward("iteration")
    assert widget.back("over") == twin.back("over")
    assert widget.trace(5)["first"] == twin.current.index == widget.current.index


def test_costs_are_shown_in_the_instances_own_units():
    instance = filo2x.Instance(coordinates=[(0, 0), (0.3, 0.4)], demands=[0, 1], capacity=1)
    widget = stepper(instance, iterations=1, initial_temperature=0.25)
    widget.forward("iteration")
    variables = dict(widget.trace(1)["frames"][0]["variables"])
    assert (variables["cost"], variables["T"]) == ("1", "0.25")


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"algorithm": 4}, "algorithm must be one of"),
        ({"algorithm": "savings", "routes": [[1], [2], [3], [4], [5], [6]]}, "takes none"),
        ({"routes": [[1, 2]]}, "customer 3 is missing"),
        ({"routes": [1, 2]}, "list of lists"),
        ({"cache_size": 0}, "cache_size must be between"),
    ],
)
def test_bad_arguments_are_named(options, cause):
    with pytest.raises(ValueError, match=cause):
        stepper(TINY, **options)
