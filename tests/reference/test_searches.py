"""Which search the parameters choose, and that the reference's own functions then run it."""

import pickle
from dataclasses import asdict, replace

import pytest

from filo2x.verification.cases import scattered
from filo2x_reference import algorithm, coreopt, solver
from filo2x_reference.assembly.parts import Parts
from filo2x_reference.construction.savings import savings
from filo2x_reference.extended import replacements
from filo2x_reference.local_search.operators import OPERATORS
from filo2x_reference.model.changes import Verdict
from filo2x_reference.model.parameters import SEARCHES, Parameters
from filo2x_reference.model.search import Search
from filo2x_reference.shaking.ruin import random_walk

PROBLEM = scattered(1, 20, 100, (1, 5), 15)
PARTS = Parts(operators=OPERATORS[:1])


def chosen(parameters):
    return parameters.search, parameters.shakes, parameters.far_neighbors, parameters.is_strongest


@pytest.mark.parametrize(
    ("said", "expected"),
    [
        ({}, ("paper", 1, 0, False)),
        ({"neighbors": 5}, ("paper", 1, 0, False)),
        ({"search": "paper", "shakes": 1, "far_neighbors": 0}, ("paper", 1, 0, False)),
        ({"search": "extended"}, ("extended", None, 96, True)),
        ({"search": "extended", "far_neighbors": 3}, ("extended", None, 3, True)),
        ({"search": "extended", "shakes": 2}, ("shakes", 2, 96, False)),
        ({"search": "shakes"}, ("shakes", 4, 96, False)),
        ({"shakes": 4}, ("shakes", 4, 96, False)),
        ({"shakes": 1}, ("shakes", 1, 96, False)),
        ({"far_neighbors": 0}, ("shakes", 4, 0, False)),
        ({"shakes": 2, "far_neighbors": 0}, ("shakes", 2, 0, False)),
        ({"search": "extended", "far_neighbors": 0}, ("extended", None, 0, True)),
    ],
)
def test_what_is_said_chooses_the_search(said, expected):
    parameters = Parameters(**said)
    assert chosen(parameters) == expected
    assert chosen(replace(Parameters(), **said)) == expected
    assert chosen(replace(pickle.loads(pickle.dumps(Parameters())), **said)) == expected
    assert chosen(replace(parameters, seed=1)) == expected
    assert Parameters(**asdict(parameters)) == parameters


@pytest.mark.parametrize("first", SEARCHES)
@pytest.mark.parametrize("second", SEARCHES)
def test_the_defaults_of_one_search_do_not_follow_into_another(first, second):
    assert replace(Parameters(search=first), search=second) == Parameters(search=second)


def test_the_fields_are_plain_values_and_what_was_filled_in_is_not_among_them():
    for search in SEARCHES:
        values = asdict(Parameters(search=search))
        assert {type(value) for value in values.values()} == {str, int, float, type(None)}
        assert [name for name in values if name.startswith("_")] == []


@pytest.mark.parametrize(
    ("said", "message"),
    [
        ({"search": "paper", "shakes": 2}, "shakes must be 1 in the paper's search, not 2"),
        ({"search": "paper", "far_neighbors": 1}, "far_neighbors must be 0 in the paper's"),
        ({"search": "best"}, "search must be paper, shakes or extended, not 'best'"),
    ],
)
def test_a_search_refuses_what_it_does_not_have(said, message):
    with pytest.raises(ValueError, match=message):
        Parameters(**said)
    with pytest.raises(ValueError, match=message):
        replace(Parameters(), **said)


def test_the_paper_keeps_1500_neighbours_on_any_problem():
    assert [Parameters().near_count(size) for size in (9, 1501, 10**6)] == [8, 1500, 1500]
    assert Parameters(search="extended").near_count(10**6) == 100


@pytest.mark.parametrize(("said", "ruins"), [({}, 1), ({"shakes": 3}, 3 + 1)])
def test_a_state_made_by_hand_shakes_as_its_parameters_say(said, ruins):
    calls = []
    parts = replace(PARTS, ruin=lambda *given: calls.append(given) or random_walk(*given))
    search = Search(PROBLEM, Parameters(**said))
    coreopt.State(search, savings(search), parts).propose(0)
    assert len(calls) == ruins


def test_the_strongest_search_can_bring_its_own_start_state_and_feasibility(monkeypatch):
    class Stubborn(coreopt.State):
        def judge(self, area, time_used=0.0):
            self.open_trial(time_used)
            self.keep_if(False)
            return Verdict.REJECTED

    singles = [[customer] for customer in range(1, PROBLEM.size)]
    own = [(algorithm.starting_solution, lambda search, parts: singles), (coreopt.State, Stubborn)]
    monkeypatch.setattr(replacements, "STRONGEST", own)
    search = Search(PROBLEM, Parameters(search="extended", iterations=3))
    assert algorithm.filo2(search, PARTS) == algorithm.filo2x(search, 1, 0, PARTS) == singles
    assert algorithm.filo2(Search(PROBLEM, Parameters(shakes=4, iterations=3)), PARTS) != singles
    own.append((solver.overloaded_route, lambda solution: (1,)))
    strict = solver.Solver(search, singles, PARTS)
    assert strict.process(strict.generate(0)) == Verdict.DISCARDED
