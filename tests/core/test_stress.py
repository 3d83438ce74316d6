"""Many short runs with too many solvers, a tiny ring and naps where threads can race."""

import random
import threading
import time

import pytest

import filo2x
from filo2x.backends.compiled import NumbaBackend
from filo2x.backends.reference import ReferenceBackend
from filo2x.core.algorithm import PAPER
from filo2x.recording.reader import Recording
from filo2x_reference.model.parameters import Parameters
from filo2x_reference.model.trace import ChangeGenerated

pytestmark = pytest.mark.timeout(180, method="thread")  # a hang in a kernel ignores signals


def run_and_replay(backend, instance, path, **options):
    """Solve, and check that every solver and the replay end in one state."""
    teams, opening = [], backend.open

    def open_and_watch(*arguments):
        engine = opening(*arguments)
        optimize = engine.optimize
        engine.optimize = lambda *arguments: teams.append(optimize(*arguments)) or teams[0]
        return engine

    backend.open = open_and_watch
    result = filo2x.solve(instance, backend=backend, record=path, routemin_iterations=0, **options)
    states = [solver.state() for solver in teams[0]]
    assert states == [states[0]] * options["solvers"]
    assert filo2x.replay(instance, path).routes == result.routes
    return result


@pytest.mark.slow
@pytest.mark.parametrize("batch", range(6))
def test_the_core_never_hangs_or_disagrees(batch, tmp_path):
    rng = random.Random(batch)
    for run in range(50):
        backend = NumbaBackend(slots=rng.choice([1, 2, 3, 8]), jitter=rng.choice([0, 1, 4]))
        instance = filo2x.generate(rng.choice([1, 5, 25, 60]), seed=run, route_length=4)
        options = {"solvers": rng.randint(2, 32), "lag": rng.choice([None, None, 0, 1, 5, 40])}
        if run % 10 == 0:
            options["time_limit"] = 0.03
        else:
            options["iterations"] = rng.randint(1, 60)
        result = run_and_replay(backend, instance, tmp_path / "run.rec", **options)
        assert result.iterations == options.get("iterations", result.iterations)


@pytest.mark.slow
def test_the_reference_never_hangs_or_disagrees(tmp_path):
    rng = random.Random(0)
    for run in range(25):
        backend = ReferenceBackend(trace=lambda event: rng.random() < 0.02 and time.sleep(0.001))
        options = {"solvers": rng.randint(2, 32), "lag": rng.choice([None, 0, 3]), "iterations": 9}
        run_and_replay(backend, filo2x.generate(5, seed=run), tmp_path / "run.rec", **options)


def test_a_slow_reader_of_changes_loses_none(small, tmp_path):
    engine, tickets = NumbaBackend().open(small.problem(), Parameters(iterations=9000)), []

    def observe(change, verdict):
        if not tickets:
            time.sleep(1)  # long enough for the solver to fill both pages
        tickets.append(change.ticket)

    engine.optimize(engine.savings(), 2, 0, observe=observe)
    assert tickets == list(range(9000))


def test_a_recording_is_on_disk_while_the_run_goes_on(small, tmp_path):
    path, seen = tmp_path / "run.rec", []

    def peek(progress):
        seen[:] = Recording(path) if progress.iterations else []
        return bool(seen)

    result = filo2x.solve(small, iterations=10**12, record=path, on_progress=peek)
    assert 0 < len(seen) <= result.iterations + result.discarded


@pytest.mark.parametrize("lag", [None, 0, 2])
@pytest.mark.parametrize("where", ["reference", "core", "observer"])
def test_a_solver_that_raises_stops_the_others_and_the_error_arrives(
    where, lag, small, monkeypatch
):
    def fail_in_solver_1(event):
        if isinstance(event, ChangeGenerated) and event.change.solver == 1:
            raise ArithmeticError("planted")

    def fail_in_worker_1(worker, own, run=PAPER.kind.run_solver):
        if worker.solver.number == 1:
            time.sleep(0.05)  # the others fill the ring, and wait for this one
            raise ArithmeticError("planted")
        run(worker, own)

    def fail(change, verdict):
        raise ArithmeticError("planted")

    backend = ReferenceBackend(trace=fail_in_solver_1) if where == "reference" else NumbaBackend()
    if where == "core":
        monkeypatch.setattr(PAPER.kind, "run_solver", fail_in_worker_1)
    engine = backend.open(small.problem(), Parameters(iterations=10**12))
    with pytest.raises(ArithmeticError, match="planted"):
        engine.optimize(engine.savings(), 4, lag, observe=fail if where == "observer" else None)
    assert not [t for t in threading.enumerate() if t.name.startswith("filo2x")]
