"""Whole runs with an elastic capacity, as users meet them."""

import pytest

import filo2x
from filo2x.recording.reader import Recording
from filo2x.recording.verdicts import Follower
from filo2x.widgets.lab.recording import RecordedLab
from filo2x_reference.model.changes import Verdict

LONG = filo2x.generate(200, seed=1, route_length=40)


def overloads_in(recording):
    """How many of the kept changes leave an overloaded solution."""
    follower, count = Follower(LONG, Recording(recording).start), 0
    for change, verdict in Recording(recording):
        if verdict in (Verdict.ACCEPTED, Verdict.NEW_BEST):
            follower.follow(change, Verdict.NEW_BEST)
            count += bool(filo2x.check(LONG, follower.best_routes()))
    return count


@pytest.fixture(scope="module")
def run(tmp_path_factory):
    recording = tmp_path_factory.mktemp("long") / "run.rec"
    return filo2x.solve(LONG, iterations=300, solvers=2, lag=2, record=recording), recording


def test_overloads_stay_during_the_run_but_never_in_a_best_solution(run):
    result, recording = run
    assert overloads_in(recording) > 0
    bests = [row for row in filo2x.read_changes(recording) if row.verdict == "new best"]
    assert (result.faults, bests[-1].cost) == ([], result.cost)


def test_it_replays_and_every_discard_has_a_reason(run):
    result, recording = run
    assert filo2x.replay(LONG, recording).routes == result.routes
    discards = [row for row in filo2x.read_changes(recording) if row.verdict == "discarded"]
    assert {row.limit for row in discards} == {"load"}


def test_the_lab_does_not_say_that_an_overload_fits(run):
    texts = [moment.text for moment in RecordedLab(LONG, run[1], 30, 10).moments]
    assert any("The capacity is elastic here" in text for text in texts)


def usual_tolerance(cost, best, progress, usual):
    return usual


@pytest.mark.slow
def test_a_tolerance_rule_keeps_the_capacity_firm(tmp_path):
    rules, recording = filo2x.Rules(tolerance=usual_tolerance), tmp_path / "run.rec"
    filo2x.solve(LONG, iterations=300, lag=0, rules=rules, record=recording)
    assert overloads_in(recording) == 0


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(3))
def test_many_routes_are_all_mended_in_a_short_run(seed):
    """If one stayed overloaded, the result would be that of the first round."""
    instance = filo2x.generate(8000, seed=seed, route_length=40, depot="corner")
    result = filo2x.solve(instance, iterations=2000, lag=0, solvers=1)
    assert min(cost for done, _, cost in result.history if done < 1760) > result.cost
