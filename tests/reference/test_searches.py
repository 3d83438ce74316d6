"""Which search the parameters choose, and that the reference's own functions then run it."""

import pickle
from dataclasses import asdict, replace

import pytest

from filo2x.verification.cases import scattered
from filo2x_reference import algorithm, coreopt, solver
from filo2x_reference.assembly import bookkeeping
from filo2x_reference.assembly.parts import Parts
from filo2x_reference.assembly.recipe import recipe_for
from filo2x_reference.construction.savings import savings
from filo2x_reference.extended.iteration import RepairingState
from filo2x_reference.local_search.operators import OPERATORS
from filo2x_reference.model.changes import Verdict
from filo2x_reference.model.neighbors import nearest_lists
from filo2x_reference.model.parameters import SEARCHES, Parameters
from filo2x_reference.model.search import Search
from filo2x_reference.seams import seam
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


def test_a_recipe_that_is_passed_in_brings_its_own_start_state_and_feasibility():
    class Stubborn(coreopt.State):
        def judge(self, area, time_used=0.0):
            self.open_trial(time_used)
            self.keep_if(False)
            return Verdict.REJECTED

    singles = [[customer] for customer in range(1, PROBLEM.size)]
    search = Search(PROBLEM, Parameters(iterations=3, routemin_iterations=0))
    usual = replace(recipe_for(search.parameters, PARTS), construct=lambda search: singles)
    own = replace(usual, state=Stubborn)
    assert algorithm.filo2(search, own) == algorithm.filo2x(search, 1, 0, own) == singles
    assert algorithm.filo2(search, usual) != singles
    strict = solver.Solver(search, singles, replace(own, infeasible_route=lambda solution: (1,)))
    assert strict.process(strict.generate(0)) == Verdict.DISCARDED


@pytest.mark.parametrize("search", SEARCHES)
def test_parts_that_are_swapped_leave_the_rest_of_the_recipe_as_it_is(search):
    whole = recipe_for(Parameters(search=search))
    assert recipe_for(Parameters(search=search), Parts()) == whole
    swapped = recipe_for(Parameters(search=search), PARTS)
    assert swapped == replace(whole, operators=OPERATORS[:1]) != whole


def test_seam_still_gives_what_a_search_has_in_place_of_the_papers_part():
    paper, shakes, extended = (Parameters(search=search) for search in SEARCHES)
    assert seam(paper, coreopt.State) is seam(shakes, coreopt.State) is coreopt.State
    assert seam(extended, coreopt.State) is RepairingState
    assert seam(paper, nearest_lists) is nearest_lists is not seam(shakes, nearest_lists)
    assert seam(extended, random_walk) is random_walk


def test_the_extended_search_builds_gamma_only_when_it_is_asked_for(monkeypatch):
    built = []
    monkeypatch.setattr(bookkeeping, "Gamma", lambda search: built.append(search) or "γ")
    search = Search(PROBLEM, Parameters(search="extended"))
    one = solver.Solver(search, savings(search), Parts())
    one.process(one.generate(0))
    assert built == []
    assert (one.state.gamma, built) == ("γ", [search])
