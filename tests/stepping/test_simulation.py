"""The simulated clock, against timelines worked out by hand."""

import random
import statistics

import pytest

from filo2x.stepping import Scheduler, StageTimes, predict, simulate
from filo2x_reference.assembly.parts import Parts
from filo2x_reference.local_search.operators import OPERATORS
from filo2x_reference.model.parameters import Parameters
from filo2x_reference.model.problem import Problem
from filo2x_reference.model.search import Search
from filo2x_reference.model.trace import ChangeProcessed, ignore

TIMES = StageTimes(generation=10, synchronization=1)


def make_scheduler(solvers, lag=None, iterations=20, trace=ignore, seed=0):
    rng = random.Random(1)
    x, y = ([rng.randrange(100) for _ in range(21)] for _ in range(2))
    problem = Problem(x, y, [0] + [rng.randrange(1, 9) for _ in range(20)], 20)
    search = Search(problem, Parameters(iterations=iterations, seed=seed), trace)
    routes = [[customer] for customer in search.customers]
    return Scheduler(search, routes, solvers, lag, Parts(operators=OPERATORS[:2]))


def test_two_solvers_take_two_rounds_of_twelve_seconds_for_four_iterations():
    prediction = predict(2, TIMES, iterations=4, timeline=True)
    assert [(s.kind, s.start, s.end) for s in prediction.timeline if s.solver == 0] == [
        ("generate", 0, 10),
        ("process", 10, 11),
        ("process", 11, 12),
        ("generate", 12, 22),
        ("process", 22, 23),
        ("process", 23, 24),
    ]
    assert (prediction.seconds, prediction.waiting_share) == (24, 0)
    assert prediction.speedup == pytest.approx(4 * 11 / 24)
    assert prediction.synchronization_share == pytest.approx(4 / 24)


def test_a_discard_costs_a_change_and_is_no_iteration():
    # Changes 4 and 8 are discarded, so iteration 7 is change 9: two rounds of 14 s, then 10 + 1.
    prediction = predict(4, TIMES, 0.25, iterations=7)
    assert (prediction.iterations, prediction.discarded, prediction.seconds) == (7, 2, 39)
    assert prediction.discard_rate == pytest.approx(2 / 9)


def test_with_no_lag_allowed_a_second_solver_only_waits():
    prediction = predict(2, TIMES, iterations=4, lag=0)
    assert (prediction.seconds, prediction.speedup) == (44, 1)
    # Of 2 · 44 s, 4 · 10 go to generation and 2 · 4 to synchronisation.
    assert prediction.waiting_share == pytest.approx(40 / 88)


def test_free_synchronisation_gives_a_linear_speedup():
    assert predict(15, StageTimes(1, 0), iterations=150).speedup == 15


def test_the_formula_gives_the_hand_calculation():
    assert TIMES.speedup(10, discard_rate=0.2) == pytest.approx(10 * 0.8 * 11 / 20)


@pytest.mark.parametrize(("solvers", "spread"), [(2, 0), (15, 0), (8, 0.5)])
def test_a_long_run_approaches_the_formula(solvers, spread):
    prediction = predict(solvers, StageTimes(10, 1, spread), 0.2)
    assert prediction.speedup == pytest.approx(solvers * 0.8 * 11 / (10 + solvers), rel=0.03)
    assert prediction.synchronization_share == pytest.approx(solvers / (10 + solvers), rel=0.03)


def test_a_spread_has_the_given_mean_and_deviation_and_follows_its_seed():
    first, again, other = (
        predict(1, StageTimes(10, 1, 0.5, seed), timeline=True) for seed in (1, 1, 2)
    )
    durations = [stage.end - stage.start for stage in first.timeline if stage.kind == "generate"]
    assert statistics.mean(durations) == pytest.approx(10, rel=0.05)
    assert statistics.stdev(durations) == pytest.approx(5, rel=0.1)
    assert first.speedup == pytest.approx(1)
    assert first == again != other


def test_a_spread_makes_solvers_wait_under_a_lag_but_not_without():
    times = StageTimes(10, 0, spread=1)
    assert predict(4, times, iterations=400).waiting_share == pytest.approx(0, abs=1e-9)
    assert predict(4, times, iterations=400, lag=3).waiting_share > 0.2


def test_real_discards_lengthen_the_run_by_whole_changes():
    for seed in range(20):  # not every run has a conflict
        events = []
        scheduler = make_scheduler(4, trace=events.append, seed=seed)
        prediction = simulate(scheduler, TIMES)
        if prediction.discarded:
            break
    seen = [event for event in events if isinstance(event, ChangeProcessed) and event.solver == 0]
    assert prediction.discarded == sum(bool(event.overloaded) for event in seen) > 0
    assert [event.change.base for event in seen] == [n - n % 4 for n in range(len(seen))]
    rounds = -(-len(seen) // 4)
    assert prediction.seconds == 10 * rounds + len(seen)
    assert scheduler.agree()


def test_one_real_solver_discards_nothing():
    prediction = simulate(make_scheduler(1), TIMES)
    assert (prediction.discarded, prediction.seconds, prediction.speedup) == (0, 20 * 11, 1)


def test_under_a_lag_the_stage_times_change_the_clock_and_not_the_search():
    scheduler = make_scheduler(3, lag=2)
    simulate(scheduler, StageTimes(10, 1, spread=1))
    assert scheduler.solvers[0].state.best.solution.routes() == make_scheduler(1, lag=2).run()


def test_bad_input_is_named():
    with pytest.raises(ValueError, match="generation must take"):
        StageTimes(0, 1)
    with pytest.raises(ValueError, match="synchronization must be"):
        StageTimes(1, float("nan"))
    with pytest.raises(ValueError, match="discard_rate must be"):
        predict(2, TIMES, 1.0)
    with pytest.raises(ValueError, match="solvers must be"):
        predict(0, TIMES)
    with pytest.raises(ValueError, match="a limit of at least one iteration"):
        simulate(make_scheduler(2, iterations=None), TIMES)
    used = make_scheduler(2)
    used.draw(0)
    with pytest.raises(ValueError, match="nobody has acted"):
        simulate(used, TIMES)
