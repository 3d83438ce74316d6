"""Kills, interrupts, full disks and damaged caches cost a run as little as they can."""

import _thread
import shutil
import signal
import subprocess
import sys
import tempfile
import threading
from pathlib import Path

import numpy as np
import pytest

import filo2x
from filo2x.backends.reference import ReferenceBackend
from filo2x.formats.solutions.forms import read_routes
from filo2x.formats.solutions.sol import read_solution
from filo2x.recording.reader import Recording
from filo2x.recording.verdicts import Follower
from filo2x.running import saving

ENDLESS = {"iterations": 10**12, "routemin_iterations": 2}
posix = pytest.mark.skipif(sys.platform == "win32", reason="needs POSIX signals or modes")


@pytest.fixture
def ctrl_c():
    """A test that runs in the background inherits an ignored SIGINT."""
    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    yield _thread.interrupt_main
    signal.signal(signal.SIGINT, before)


@pytest.fixture
def eager(monkeypatch):
    monkeypatch.setattr(saving, "_LEAST_SECONDS", 0)
    monkeypatch.setattr(saving, "_MOST_SECONDS", 0)


@pytest.mark.parametrize(("backend", "name"), [("numba", "a.csv"), ("reference", "a.sol")])
def test_a_run_saves_as_it_goes_and_another_goes_on_from_there(backend, name, eager, tmp_path):
    instance, path, costs = filo2x.generate(60), tmp_path / name, set()

    def look(progress):
        if path.exists():
            shutil.copy(path, tmp_path / f"killed-{name}")
            costs.add(instance.cost(read_routes(path, instance).routes))
        return len(costs) > 1

    poor = [[customer] for customer in range(1, 61)]
    path.write_text("\n".join(f"Route #{n}: {n}" for (n,) in poor))
    filo2x.solve(instance, backend=backend, initial=path, output=path, on_progress=look, **ENDLESS)
    resumed = filo2x.solve(instance, initial=tmp_path / f"killed-{name}", iterations=0)
    assert resumed.cost == min(costs) < instance.cost(poor)


def test_a_folder_that_vanishes_costs_neither_the_run_nor_its_solution(
    small, eager, tmp_path, monkeypatch
):
    (folder := tmp_path / "out").mkdir()
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path))
    searched = []

    def remove(progress):
        shutil.rmtree(folder, ignore_errors=True)
        searched.append(progress.iterations > 0)
        return sum(searched) > 1

    with (
        pytest.warns(filo2x.SolverWarning, match="the run goes on"),
        pytest.raises(filo2x.InputError, match="the result is in") as caught,
    ):
        filo2x.solve(small, output=folder / "a.sol", on_progress=remove, **ENDLESS)
    (spare,) = tmp_path.glob("filo2x-*/a.sol")
    assert str(spare) in str(caught.value)
    assert filo2x.check(small, read_solution(spare).routes) == []


@posix
def test_a_failed_write_leaves_the_old_file_and_a_good_one_keeps_its_mode(
    small, tmp_path, monkeypatch
):
    (path := tmp_path / "a.sol").write_text("old")
    path.chmod(0o600)
    result = filo2x.solve(small, iterations=0)
    with monkeypatch.context() as patch:
        patch.setattr(Path, "replace", lambda *_: (tmp_path / "no/such").touch())
        with pytest.raises(filo2x.InputError, match="cannot write"):
            result.write(path)
    assert (list(tmp_path.iterdir()), path.read_text()) == ([path], "old")
    result.write(path)
    assert (path.stat().st_mode & 0o777, read_solution(path).routes) == (0o600, result.routes)


@pytest.mark.parametrize("backend", ["numba", "reference"])
def test_interrupts_return_the_best_result_and_leave_no_thread(backend, small, ctrl_c):
    def impatiently(progress):
        for _ in range(3 * (progress.iterations > 0)):
            ctrl_c()

    before = set(threading.enumerate())
    result = filo2x.solve(small, backend=backend, on_progress=impatiently, **ENDLESS)
    assert (result.stopped_by, set(threading.enumerate())) == ("interrupt", before)
    assert signal.getsignal(signal.SIGINT) is signal.default_int_handler


def test_an_interrupt_ends_a_compilation(small, ctrl_c):
    import numba

    class NeverReady(ReferenceBackend):
        def needs_compiling(self):
            return True

        def prepare(self):
            ctrl_c()
            while True:
                numba.njit(lambda: 1)()

    before = set(threading.enumerate())
    with pytest.raises(KeyboardInterrupt):
        filo2x.solve(small, backend=NeverReady())
    assert (set(threading.enumerate()), numba.njit(lambda: 2)()) == (before, 2)


def test_an_interrupt_before_the_search_returns_the_initial_solution(small):
    class Interrupted(ReferenceBackend):
        def open(self, problem, parameters, threads, control):
            control.stop()
            control.raise_if_stopped()

    routes = [[customer] for customer in range(1, 31)]
    result = filo2x.solve(small, backend=Interrupted(), initial=routes)
    assert (result.routes, result.stopped_by) == (routes, "interrupt")
    with pytest.raises(KeyboardInterrupt):
        filo2x.solve(small, backend=Interrupted())


@posix
def test_sigterm_ends_a_script_once_its_solution_is_written(small, small_file, tmp_path):
    script = """if True:
        import filo2x, signal, sys
        end = lambda progress: progress.best_cost and signal.raise_signal(signal.SIGTERM)
        filo2x.solve(sys.argv[1], output=sys.argv[2], backend="reference", on_progress=end)
    """
    done = subprocess.run([sys.executable, "-c", script, small_file, tmp_path / "a.sol"])
    assert done.returncode == -signal.SIGTERM
    assert filo2x.check(small, read_solution(tmp_path / "a.sol").routes) == []


def test_the_faults_of_an_initial_solution_are_named(cli, small_file, tmp_path):
    (path := tmp_path / "a.sol").write_text(f"Route #1: 31 2 {' '.join(map(str, range(2, 31)))}")
    done = cli("solve", small_file, "--initial", path)
    assert done.code == 2
    for fault in ("a.sol: ", "visits 31", "2 is repeated", "1 is missing", "above the capacity"):
        assert fault in done.err


def test_an_initial_solution_is_kept_when_only_the_mean_costs_improve(tmp_path):
    """The tour 1, 2, 3 costs 4 one way and 400 the other. All the rest cost more than 4."""
    matrix = np.full((4, 4), 10)
    for vertex in range(4):
        matrix[vertex - 1, vertex], matrix[vertex, vertex - 1] = 1, 100
    instance = filo2x.Instance(distances=matrix, symmetrize=True, demands=[0, 1, 1, 1], capacity=3)
    assert filo2x.solve(instance, iterations=50).cost > 4
    result = filo2x.solve(instance, iterations=50, initial=[[3, 2, 1]], record=tmp_path / "a.rec")
    for run in (result, filo2x.replay(instance, tmp_path / "a.rec")):
        assert (run.routes, run.cost) == ([[1, 2, 3]], 4)


def test_a_short_run_polishes_a_good_solution_where_the_usual_heat_melts_it(tmp_path):
    instance, options = filo2x.generate(600, seed=3), {"lag": 0, "routemin_iterations": 0}
    good = filo2x.solve(instance, iterations=500, **options)
    options |= {"iterations": 500, "initial": good, "record": tmp_path / "a.rec"}

    def gain_and_melting(seed, **heat):
        gain = good.cost - filo2x.solve(instance, seed=seed, **options, **heat).cost
        follower, costs = Follower(instance, good.routes), [good.cost]
        for change, verdict in Recording(tmp_path / "a.rec"):
            follower.follow(change, verdict)
            costs.append(follower._solution.cost)
        return gain, np.maximum(np.diff(costs), 0).sum()

    gentle = np.array([gain_and_melting(seed) for seed in (1, 2, 3)])
    # The usual T_0 is a tenth of the mean distance.
    usual = np.array([gain_and_melting(seed, initial_temperature=50) for seed in (1, 2, 3)])
    assert all(gentle[:, 0] > 0)
    assert sum(gentle[:, 1]) < sum(usual[:, 1]) / 4


KERNELS = """
from filo2x.core.machine.jit import entry

@entry
def double(n: int) -> int:
    return 2 * n

@entry
def square(n: int) -> int:
    return n * n

print(double(5), square(5))
"""


@pytest.mark.slow
def test_two_first_runs_share_a_cache_and_a_mixed_up_one_is_rebuilt(tmp_path, monkeypatch):
    def run(count):
        command = [sys.executable, "-B", tmp_path / "kernels.py"]
        processes = [subprocess.Popen(command, stdout=subprocess.PIPE) for _ in range(count)]
        return [process.communicate()[0].split() for process in processes]

    monkeypatch.setenv("FILO2X_CACHE", str(tmp_path / "cache"))
    (tmp_path / "kernels.py").write_text(KERNELS)
    assert run(2) == [[b"10", b"25"]] * 2
    double, square = sorted(tmp_path.glob("cache/*/*"))
    shutil.copy(double, square)
    double.unlink()
    double.mkdir()
    assert run(1) == [[b"10", b"25"]]
    assert sorted(tmp_path.glob("cache/*/*")) == [double, square]


@posix
@pytest.mark.parametrize("number", ["SIGINT", "SIGTERM", "SIGHUP"])
def test_a_signal_during_the_last_write_finishes_it_and_exits_130(
    number, cli, small, small_file, tmp_path, monkeypatch, ctrl_c
):
    write, plan, recording = filo2x.Result.write, tmp_path / "a.sol", tmp_path / "a.rec"

    def interrupted(result, path):
        signal.raise_signal(getattr(signal, number))
        write(result, path)

    monkeypatch.setattr(filo2x.Result, "write", interrupted)
    brief = ("--iterations", 1, "--routemin-iterations", 0, "--record", recording)
    for command in (("solve", small_file, *brief), ("replay", small_file, recording)):
        assert cli(*command, "--backend", "reference", "--output", plan).code == 130
        assert filo2x.check(small, read_solution(plan).routes) == []
        plan.unlink()


def test_a_recording_that_was_cut_short_is_mentioned_though_the_output_fails_too(
    small, tmp_path, monkeypatch
):
    (folder := tmp_path / "stick").mkdir()
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path))
    monkeypatch.setattr(filo2x.running.solving, "require_solvable", lambda _: folder.rmdir())
    files = {"output": folder / "a.sol", "record": folder / "a.rec"}
    with (
        pytest.warns(filo2x.SolverWarning, match="the recording is incomplete"),
        pytest.raises(filo2x.InputError, match="the result is in"),
    ):
        filo2x.solve(small, backend="reference", iterations=1, routemin_iterations=0, **files)
