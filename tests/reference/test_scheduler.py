"""The caller picks who acts next, and the schema's guarantees hold whatever the order."""

import random

import pytest

from filo2x_reference.assembly.parts import Parts
from filo2x_reference.coreopt import core_optimization
from filo2x_reference.labs.scheduler import DISPATCHER, IllegalStepError, Scheduler
from filo2x_reference.local_search.operators import OPERATORS
from filo2x_reference.model.actions import INSERT_BEFORE, Action, removal
from filo2x_reference.model.changes import Change, Verdict
from filo2x_reference.model.parameters import Parameters
from filo2x_reference.model.problem import Problem
from filo2x_reference.model.search import Search
from filo2x_reference.model.trace import ChangeProcessed
from filo2x_reference.parallel import parallel_core_optimization

PARTS = Parts(operators=OPERATORS[:2])
START = [[customer] for customer in range(1, 21)]


def make_search(events=None, iterations=12, **parameters):
    rng = random.Random(1)
    x, y = ([rng.randrange(100) for _ in range(21)] for _ in range(2))
    problem = Problem(x, y, [0] + [rng.randrange(1, 9) for _ in range(20)], 20)
    trace = ([] if events is None else events).append
    return Search(problem, Parameters(iterations=iterations, **parameters), trace)


def make_scheduler(solvers, lag=None, events=None):
    return Scheduler(make_search(events), START, solvers, lag, PARTS)


def verdicts(events):
    processed = [event for event in events if isinstance(event, ChangeProcessed)]
    return [(event.change, event.verdict) for event in processed if event.solver == 0]


def play(scheduler, seed, turns=10**6):
    rng = random.Random(seed)
    while turns and not scheduler.is_finished():
        scheduler.step(rng.choice(scheduler.ready()))
        turns -= 1


def test_a_change_passes_through_every_queue_in_order_of_arrival():
    scheduler = make_scheduler(2)
    scheduler.draw(0)
    first, second = scheduler.generate(1).change, scheduler.generate(0).change
    assert (first.ticket, second.ticket) == (1, 0)
    assert scheduler.inbox() == scheduler.inbox() == [first, second]
    scheduler.dispatch()
    assert (scheduler.inbox(), scheduler.queue(0), scheduler.queue(1)) == (
        [second],
        [first],
        [first],
    )
    assert scheduler.process(1).verdict == Verdict.NEW_BEST
    assert (scheduler.queue(0), scheduler.queue(1)) == ([first], [])
    assert scheduler.routes(0) == START != scheduler.routes(1)
    assert not scheduler.agree()


def test_under_a_lag_the_dispatcher_holds_a_change_that_is_early():
    scheduler = make_scheduler(2, lag=1)
    scheduler.draw(0)
    late = scheduler.generate(1).change
    scheduler.dispatch()
    assert (scheduler.held(), scheduler.queue(0)) == ([late], [])
    early = scheduler.generate(0).change
    scheduler.dispatch()
    assert (scheduler.held(), scheduler.queue(0)) == ([], [early, late])


def test_a_solver_synchronises_only_with_what_was_waiting_when_it_met_its_own_change():
    scheduler = make_scheduler(3)
    for solver in range(3):
        scheduler.generate(solver)
    scheduler.dispatch()
    scheduler.dispatch()
    assert scheduler.step(0).ticket == 0
    scheduler.dispatch()
    assert [scheduler.step(0).kind for _ in range(3)] == ["process", "draw", "generate"]
    assert [change.ticket for change in scheduler.queue(0)] == [2]


def test_one_solver_is_the_sequential_algorithm():
    assert make_scheduler(1).run() == core_optimization(make_search(), START, PARTS)


@pytest.mark.parametrize("solvers", [1, 2, 5])
def test_under_a_lag_any_schedule_repeats_the_run_on_threads(solvers):
    threaded, scheduled = [], []
    parallel_core_optimization(make_search(threaded), START, PARTS, 2, lag=2)
    play(make_scheduler(solvers, 2, scheduled), seed=solvers)
    assert verdicts(scheduled) == verdicts(threaded)
    assert len(verdicts(threaded)) >= 12


@pytest.mark.parametrize("lag", [None, 0, 2])
@pytest.mark.parametrize("turns", [7, 25, 60])
def test_draining_at_any_point_makes_all_solvers_agree_and_the_run_can_go_on(lag, turns):
    scheduler = make_scheduler(3, lag)
    play(scheduler, turns, turns)
    for _ in range(2):
        scheduler.drain()
        assert scheduler.agree()
        assert scheduler.routes(0) == scheduler.routes(1) == scheduler.routes(2)
        assert scheduler.inbox() == scheduler.held() == []
        assert [scheduler.queue(solver) for solver in range(3)] == [[], [], []]
        play(scheduler, 0)
    assert [solver.state.iterations for solver in scheduler.solvers] == [12] * 3
    with pytest.raises(IllegalStepError, match="solver 1 has finished"):
        scheduler.step(1)


def test_two_changes_that_each_fit_can_overflow_a_route_together():
    search = Search(Problem([0, 10, 20, 30], [0] * 4, [0, 1, 1, 1], 2))
    scheduler = Scheduler(search, [[1], [2], [3]], 2)
    for ticket, customer in enumerate([1, 2]):
        actions = (removal(customer), Action(INSERT_BEFORE, customer, 3))
        scheduler.dispatcher.inbox.put(Change(ticket, 0, customer, (), (), actions))
        scheduler.dispatch()
    kept, discarded = scheduler.synchronize(0)
    assert (kept.verdict, kept.overloaded) == (Verdict.NEW_BEST, ())
    assert (discarded.verdict, discarded.overloaded) == (Verdict.DISCARDED, (1, 2, 3))
    assert scheduler.routes(0) == [[1, 3], [2]]


@pytest.mark.parametrize("lag", [None, 1])
def test_a_provoked_conflict_names_a_route_over_capacity(lag):
    scheduler = Scheduler(
        make_search(iterations=200, initial_temperature=1e6), START, 3, lag, PARTS
    )
    turn = scheduler.provoke_conflict()
    assert turn.verdict == Verdict.DISCARDED
    assert sum(scheduler.search.demands[customer] for customer in turn.overloaded) > 20
    assert scheduler.agree()


def test_one_solver_cannot_conflict_with_itself():
    assert make_scheduler(1).provoke_conflict() is None


def test_illegal_asynchronous_steps_are_refused_and_change_nothing():
    scheduler = make_scheduler(2)
    with pytest.raises(IllegalStepError, match="dispatcher's queue is empty"):
        scheduler.step(DISPATCHER)
    scheduler.generate(0)
    with pytest.raises(IllegalStepError, match="first process its own change, ticket 0"):
        scheduler.generate(0)
    with pytest.raises(IllegalStepError, match="solver 0's queue is empty"):
        scheduler.step(0)
    assert scheduler.ready() == [1, DISPATCHER]
    assert scheduler.draw(1).ticket == 1
    with pytest.raises(IllegalStepError, match="already holds ticket 1"):
        scheduler.draw(1)


def test_a_lag_refuses_a_state_that_is_too_old_or_too_new():
    scheduler = make_scheduler(2, lag=1)
    for _ in range(2):
        scheduler.generate(0)
        scheduler.dispatch()
    with pytest.raises(IllegalStepError, match="ticket 2 from exactly the first 1 changes"):
        scheduler.generate(1)
    scheduler.process(1)
    with pytest.raises(IllegalStepError, match="may process no more"):
        scheduler.process(1)
    change = scheduler.generate(1).change
    assert (change.ticket, change.base) == (2, 1)


def test_bad_input_is_named():
    search = make_search()
    with pytest.raises(ValueError, match="solvers must be"):
        Scheduler(search, START, 0)
    with pytest.raises(ValueError, match="lag must be"):
        Scheduler(search, START, 2, -1)
    with pytest.raises(ValueError, match="each of customers 1 to 20 once"):
        Scheduler(search, START[1:], 2)
    with pytest.raises(ValueError, match="over the capacity 20"):
        Scheduler(search, [search.customers], 2)
    with pytest.raises(ValueError, match="no solver 2"):
        make_scheduler(2).generate(2)
