"""What a rule sees, and what its answers lead to, on a problem that can be checked by hand."""

import math

import pytest

from filo2x import PluginError, View
from filo2x.conformance.base import TINY
from filo2x_reference.assembly.bookkeeping import Area
from filo2x_reference.assembly.parts import Parts
from filo2x_reference.coreopt import first_state
from filo2x_reference.model.changes import Verdict
from filo2x_reference.model.parameters import Parameters
from filo2x_reference.model.rules import RuleSet
from filo2x_reference.model.search import Search
from filo2x_reference.model.solution import Solution
from filo2x_reference.model.trace import Recreated, Ruined
from filo2x_reference.shaking.rule_calls import order_by, ruin_by, tolerance_by
from filo2x_reference.support.randomness import Random

ROUTES = [[1, 2], [3], [5, 4]]
every_search = pytest.mark.parametrize("search", ["paper", "extended"])


def solution(**parameters):
    return Solution(Search(TINY, Parameters(**parameters)), ROUTES)


def test_the_view_shows_the_problem_and_the_routes_as_they_were():
    view = View(solution(), Random(0), {}, True)
    for customer in (5, 3, 5):
        view.remove(customer)
    assert (view.customers, view.capacity, view.routes, view.removed) == (5, 10, 3, 2)
    assert (view.cost(0, 2), view.cost(1, 3), view.demand(3), view.demand(0)) == (10, 6, 3, 0)
    assert (view.before(4), view.after(4), view.first(4), view.last(5)) == (5, 0, 5, 4)
    assert (view.load(4), view.stops(4), view.load(3)) == (10, 2, 3)
    assert [i for i in range(6) if view.is_removed(i)] == [3, 5]


def test_neighbours_leave_out_the_depot_and_end_with_0():
    view = View(solution(), Random(0), {}, True)
    assert [view.neighbor(4, k) for k in range(6)] == [5, 3, 1, 2, 0, 0]
    assert [view.neighbor(5, k) for k in (0, 3, 4, 10**30)] == [4, 2, 0, 0]


def test_equal_keys_keep_the_order_of_removal():
    order = order_by(lambda view, i: view.demand(i), solution(), [5, 2, 4, 1, 3], Random(0))
    assert order == [3, 2, 1, 5, 4]


@pytest.mark.parametrize(
    ("rule", "cause"),
    [
        (lambda view, seed, count: view.remove(0), "0 is the depot, which cannot be removed"),
        (lambda view, seed, count: view.remove(6), "no vertex 6: the customers are 1 to 5"),
        (lambda view, seed, count: view.demand(-1), "no vertex -1"),
        (lambda view, seed, count: view.after(0), "0 is the depot, which has no route"),
        (lambda view, seed, count: view.neighbor(1, -1), "no neighbour number -1"),
        (lambda view, seed, count: view.below(0), "needs a number from 1 to"),
        (lambda view, seed, count: view.remove(2.0), "whole numbers, not 2.0"),
        (lambda view, seed, count: [seed], "must call view.remove and return nothing"),
        (lambda view, seed, count: 1 // 0, "ZeroDivisionError"),
        (lambda view, seed, count: exit(), "SystemExit"),
        (lambda view, seed, count: setattr(view, "memo", 1), "AttributeError"),
        (lambda view, seed, count: [view.remove(i) for i in (1, 2, 3)], "at most 2 customers"),
    ],
)
def test_a_bad_ruin_is_named_with_its_line(rule, cause):
    line = rule.__code__.co_firstlineno
    with pytest.raises(PluginError, match=f"test_view.py, line {line}: the ruin rule .*{cause}"):
        ruin_by(rule, solution(max_actions=4), 1, 2, Random(0))


@pytest.mark.parametrize("answer", [math.nan, None, "3", (1, 2), 10**400])
def test_an_order_or_a_tolerance_must_be_a_number(answer):
    with pytest.raises(PluginError, match=r"order rule .* must return a number"):
        order_by(lambda view, i: answer, solution(), [1], Random(0))
    with pytest.raises(PluginError, match=r"tolerance rule .* must return a number"):
        tolerance_by(lambda *_: answer, 9, 9, 0.0, 1.0)


def test_a_tolerance_is_an_amount_and_not_a_yes_or_no():
    with pytest.raises(PluginError, match="how much dearer a neighbour may be, not True"):
        tolerance_by(lambda cost, best, *_: cost <= best, 9, 9, 0.0, 1.0)


def test_an_order_may_not_remove():
    with pytest.raises(PluginError, match="only the rule ruin may remove"):
        order_by(lambda view, i: view.remove(2), solution(), [1], Random(0))


def state_with(search, events=None, **rules):
    parameters = Parameters(search=search, iterations=4)
    trace = [].append if events is None else events.append
    return first_state(Search(TINY, parameters, trace), ROUTES, Parts(rules=RuleSet(**rules)))


@every_search
def test_the_search_removes_and_orders_as_the_rules_say(search):
    def ruin(view, seed, count):
        for customer in (2, 4, 5, 1, 3):
            view.remove(customer)

    events = []
    state_with(search, events, ruin=ruin, order=lambda view, i: view.load(i)).propose(0)
    assert next(e for e in events if isinstance(e, Ruined)).removed == (2, 4, 5, 1, 3)
    assert next(e for e in events if isinstance(e, Recreated)).order == (3, 2, 1, 4, 5)


@every_search
@pytest.mark.parametrize(("allowed", "verdict"), [(10, Verdict.REJECTED), (11, Verdict.ACCEPTED)])
def test_a_neighbour_must_be_dearer_by_less_than_the_tolerance(search, allowed, verdict):
    seen = []
    state = state_with(search, tolerance=lambda *given: seen.append(given[:3]) or allowed)
    for _ in range(2):
        state.judge(Area(1, (), ()))
    state.solution.remove(1)
    state.solution.insert(1, 0, 0)  # a route of its own, which costs 10 more
    assert state.judge(Area(1, (), ())) == verdict
    assert seen[-1] == (54, 54, 0.5)
