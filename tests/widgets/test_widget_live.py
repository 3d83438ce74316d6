"""The live run is ``solve`` on a thread, and what it sends has a bound."""

import threading

import numpy as np
import pytest

import filo2x
from filo2x.running.run import Progress
from filo2x.widgets import live_run
from filo2x.widgets.live import packed_routes

QUICK = {"backend": "reference", "solvers": 1, "routemin_iterations": 0}


def test_it_gives_the_result_of_solve_and_draws_its_routes(small):
    run = live_run(small, iterations=4, seed=3, **QUICK)
    result = run.wait()
    assert result.routes == filo2x.solve(small, iterations=4, seed=3, **QUICK).routes
    assert np.frombuffer(run._map["lengths"], "<u4").tolist() == list(map(len, result.routes))
    assert (run._figures["cost"], run._figures["phase"]) == (f"{result.cost:,}", "finished")
    assert not run.running


def test_stop_ends_a_run_that_would_go_on(small):
    searching = threading.Event()

    def listen(progress):
        if progress.iterations:
            searching.set()

    run = live_run(small, time_limit=1e6, on_progress=listen, **QUICK)
    assert searching.wait(100)
    with pytest.raises(TimeoutError):
        run.wait(0)
    assert (run.running, run.result) == (True, None)
    run.stop()
    assert run.wait().stopped_by == "interrupt"


def test_a_bad_option_is_raised(small):
    with pytest.raises(filo2x.InputError, match="solvers must be between"):
        live_run(small, solvers=0).wait()


def test_the_curves_keep_their_ends_and_a_bounded_number_of_points(small):
    run = live_run(small, iterations=0, **QUICK)
    run.wait()
    run._series.clear()
    for tick in range(5000):
        run._note(Progress("coreopt", tick, 9000 - tick, tick / 5, 0))
        assert run._series[-1][3] == tick
    seconds = [point[0] for point in run._series]
    assert seconds[0] == 0
    assert 100 < len(seconds) <= 240
    assert max(np.diff(seconds)) < 1000 / 40


@pytest.mark.parametrize("length", [1, 3, 50, 1000])
def test_a_map_has_a_bounded_number_of_stops(length, monkeypatch):
    monkeypatch.setattr(packed_routes, "MOST_STOPS", 100)
    drawer = packed_routes.LiveMap(filo2x.generate(1000))
    routes = [list(range(1, 1001))[at : at + length] for at in range(0, 1000, length)]
    data = drawer.of_routes(routes)
    assert 0 < len(data["stops"]) / 4 == np.frombuffer(data["lengths"], "<u4").sum() <= 100
    assert len(drawer.of_customers()["stops"]) / 4 <= 100
