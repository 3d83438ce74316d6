"""``solve`` as a page runs it, on the reference. The browser tests do the same for the core."""

import signal
import threading

import pytest

import filo2x
from filo2x.running import supervisor
from filo2x.running.without_threads import stop_button
from filo2x.system import threads

TOWN = filo2x.generate(14, seed=3)


def solve(**options):
    return filo2x.solve(TOWN, backend="reference", routemin_iterations=2, **options)


@pytest.fixture
def forbid_threads(monkeypatch):
    def forbid():
        monkeypatch.setattr(threads, "_HAS_THREADS", False)
        monkeypatch.setattr(supervisor, "_POLL_SECONDS", 0)
        monkeypatch.setattr(threading.Thread, "start", lambda thread: pytest.fail("a thread"))

    yield forbid
    stop_button.clear()


@pytest.mark.parametrize(("lag", "in_effect"), [(None, 2), (0, 0), (5, 5)])
def test_turns_make_the_changes_of_threads_under_the_lag(forbid_threads, tmp_path, lag, in_effect):
    def changes(name):
        return list(filo2x.read_changes(tmp_path / name, TOWN))

    on_threads = solve(solvers=2, lag=in_effect, iterations=12, record=tmp_path / "threads")
    forbid_threads()
    with pytest.warns(filo2x.SolverWarning, match=f"take turns under a lag of {in_effect}"):
        in_turns = solve(solvers=3, lag=lag, iterations=12, record=tmp_path / "turns")
    assert (in_turns.routes, in_turns.lag) == (on_threads.routes, in_effect)
    made = [[(c.ticket, c.base, c.verdict) for c in changes(name)] for name in ("turns", "threads")]
    assert made[0] == made[1]
    assert [change.solver for change in changes("turns")][:4] == [0, 1, 2, 0]


def test_progress_has_the_best_routes_and_can_stop_the_run(forbid_threads):
    def watch(progress):
        if progress.phase == "coreopt":
            seen.append((progress.best_cost, TOWN.cost(progress.best_routes())))
        return progress.iterations >= 10

    forbid_threads()
    seen = []
    result = solve(on_progress=watch, search="paper")
    assert (result.stopped_by, result.iterations, result.solvers) == ("interrupt", 10, 1)
    assert all(told == true for told, true in seen)
    assert seen[0][0] > seen[-1][0] == result.cost


def test_an_interrupt_keeps_the_best_and_no_further_run_starts(forbid_threads):
    forbid_threads()
    result = solve(on_progress=lambda p: p.iterations == 3 and signal.raise_signal(signal.SIGINT))
    assert (result.stopped_by, result.iterations) == ("interrupt", 3)
    with pytest.raises(KeyboardInterrupt):
        solve(iterations=1)
    stop_button.clear()
    assert solve(iterations=1).stopped_by == "iterations"


def test_a_failure_of_the_callback_ends_the_run_and_holds_its_best(forbid_threads):
    forbid_threads()
    with pytest.raises(ZeroDivisionError) as caught:
        solve(on_progress=lambda progress: 1 / (progress.iterations - 3) > 1)
    assert caught.value.result.iterations == 3
