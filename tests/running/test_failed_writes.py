"""A result outlives a failed write or a failed run, and a shortage is named."""

import errno
import gc
import sys
import tempfile
import threading
import warnings
from pathlib import Path

import pytest

import filo2x
from filo2x.formats.solutions import route_workbook
from filo2x.formats.solutions.sol import read_solution
from filo2x.recording.reader import Recording
from filo2x.running import saving
from filo2x.running.run import Progress
from filo2x.system import memory
from filo2x.system.hushing import hushed
from filo2x_reference.model.parameters import Parameters

PLAIN = {"backend": "reference", "solvers": 1, "routemin_iterations": 0}
ALONE = [[customer] for customer in range(1, 31)]
posix = pytest.mark.skipif(sys.platform == "win32", reason="needs /dev/fd")


@pytest.fixture
def temporary(tmp_path, monkeypatch):
    (folder := tmp_path / "temporary").mkdir()
    monkeypatch.setattr(tempfile, "tempdir", str(folder))
    monkeypatch.setattr(saving, "_LEAST_SECONDS", 0)
    return folder


@pytest.mark.filterwarnings("error::pytest.PytestUnraisableExceptionWarning")
def test_a_workbook_that_fits_nowhere_costs_neither_the_run_nor_its_routes(
    small, temporary, tmp_path, monkeypatch
):
    def full(*_):
        failures.append(True)
        raise OSError(errno.ENOSPC, "No space left on device")

    failures = []
    monkeypatch.setattr("openpyxl.worksheet._writer.WorksheetWriter.write_row", full)
    options = PLAIN | {"iterations": 10**9, "on_progress": lambda _: bool(failures)}
    with (
        pytest.warns(filo2x.SolverWarning, match="no space left on device; the run goes on"),
        pytest.raises(filo2x.InputError, match=r"the result is in .*b-2\.sol") as caught,
    ):
        filo2x.solve(small, output=tmp_path / "b.xlsx", **options)
    gc.collect(1)
    assert read_solution(tmp_path / "b-2.sol").routes == caught.value.result.routes
    assert list(temporary.iterdir()) == []


def test_an_autosave_gives_way_when_the_search_ends(small, temporary, tmp_path, monkeypatch):
    def rows(*arguments):
        for row in stop_rows(*arguments):
            built.append(row)
            yield row

    built, stop_rows = [], route_workbook.stop_rows
    monkeypatch.setattr(route_workbook, "stop_rows", rows)
    autosave = saving.Autosave(small, tmp_path / "a.xlsx", None, is_over=lambda: len(built) >= 5)
    autosave(Progress("coreopt", 1, 1, 0.0, 0.0, _routes=lambda: ALONE))
    assert len(built) == 5
    assert list(tmp_path.rglob("*")) == [temporary]


def test_the_seconds_count_the_last_write(small, tmp_path):
    seconds = filo2x.solve(small, output=tmp_path / "a.xlsx", iterations=0, **PLAIN).seconds
    assert seconds["write"] > 0
    assert seconds.pop("total") >= sum(seconds.values())


@posix
@pytest.mark.parametrize("mode", ["a", "w"])
def test_an_open_stream_is_written_where_it_stands(small, tmp_path, mode):
    with (tmp_path / "log.txt").open(mode) as log:
        print("before", file=log, flush=True)
        (tmp_path / "stdout").symlink_to(f"/dev/fd/{log.fileno()}")
        result = filo2x.solve(small, output=tmp_path / "stdout", iterations=0, **PLAIN)
        print("after", file=log)
    lines = (tmp_path / "log.txt").read_text().splitlines()
    assert (lines[0], *lines[-2:]) == ("before", f"Cost {result.cost}", "after")
    assert read_solution(tmp_path / "log.txt").routes == result.routes


def failed_run(instance, output, **options):
    def fail(progress):
        if progress.iterations:
            raise ZeroDivisionError

    with pytest.raises(ZeroDivisionError) as caught:
        filo2x.solve(instance, output=output, on_progress=fail, iterations=10**9, **PLAIN | options)
    return caught.value


def test_an_exception_in_on_progress_carries_and_writes_the_best_solution(small, tmp_path):
    (path := tmp_path / "a.sol").write_text("".join(f"Route #{n}: {n}\n" for (n,) in ALONE))
    error = failed_run(small, path)
    assert read_solution(path).routes == error.result.routes != ALONE
    assert error.__notes__ == [f"The best solution so far is in {path}."]


def test_a_failed_run_leaves_a_file_that_is_as_good(tmp_path):
    instance, path = filo2x.generate(2), tmp_path / "a.sol"
    filo2x.solve(instance, output=path, iterations=5, **PLAIN)
    path.write_text(earlier := f"Found yesterday\n{path.read_text()}")
    assert "is left as it was" in failed_run(instance, path).__notes__[0]
    assert path.read_text() == earlier


def test_a_run_that_fails_at_once_writes_only_where_there_is_no_file(small, tmp_path):
    (earlier := tmp_path / "a.sol").write_text("Route #1: 1 2 3\n")
    rules = filo2x.Rules(order=lambda view, customer: None)
    for path in (earlier, tmp_path / "b.sol"):
        with pytest.raises(filo2x.PluginError) as caught:
            filo2x.solve(small, output=path, rules=rules, iterations=5, **PLAIN)
    assert earlier.read_text() == "Route #1: 1 2 3\n"
    assert read_solution(tmp_path / "b.sol").routes == caught.value.result.routes


def test_a_recording_that_ends_in_zeros_is_read_as_one_cut_there(small, tmp_path):
    path = tmp_path / "a.rec"
    filo2x.solve(small, record=path, iterations=4, search="shakes", **PLAIN)
    whole = path.read_bytes()

    def verdicts(content):
        path.write_bytes(content)
        return [(change.ticket, verdict) for change, verdict in Recording(path)]

    for lost in range(0, 120, 17):
        kept = whole[: len(whole) - lost]
        for zeros in (lost // 2, lost, 70_000):
            assert verdicts(kept + bytes(zeros)) == verdicts(kept)
    path.write_bytes(whole[:-20] + bytes(4096))
    with pytest.warns(filo2x.SolverWarning, match="ends in zeros.* its 4 whole changes"):
        assert filo2x.replay(small, path, backend="reference").stopped_by == "interrupt"
    with pytest.raises(filo2x.InputError, match="fails its checksum"):
        verdicts(whole[:-90] + bytes(30) + whole[-60:] + bytes(4096))


def test_threads_that_overlap_hush_only_their_own_warnings():
    inside, leave = threading.Event(), threading.Event()

    def other():
        with hushed():
            inside.set()
            leave.wait()
            warnings.warn("hidden", stacklevel=1)

    with pytest.warns(UserWarning, match="meanwhile|afterwards") as seen:  # noqa: PT031
        with hushed():
            (thread := threading.Thread(target=other)).start()
            inside.wait()
            warnings.warn("hidden", stacklevel=1)
        warnings.warn("meanwhile", stacklevel=1)
        leave.set()
        thread.join()
        warnings.warn("afterwards", stacklevel=1)
    assert [str(warning.message) for warning in seen] == ["meanwhile", "afterwards"]


def test_only_the_command_swaps_the_warning_filters():
    root = Path(filo2x.__file__).parent
    users = [path for path in root.rglob("*.py") if b"catch_warnings(" in path.read_bytes()]
    assert users == [root / "cli" / "__init__.py"]


def test_a_limit_on_addresses_refuses_a_run_at_once_with_figures(monkeypatch):
    monkeypatch.delenv("MALLOC_ARENA_MAX", raising=False)
    monkeypatch.setattr(memory, "_address_limit", lambda: 1.024e9)
    monkeypatch.setattr(memory, "_address_room", lambda: 0.65e9)
    memory.require_room_for_run(100_001, False, Parameters(search="extended"), 2)
    with pytest.raises(filo2x.InputError, match=r"about 1\.\d\d GB of address.* allows 1\.02 GB"):
        memory.require_room_for_run(100_001, False, Parameters(search="extended"), 4)


def test_a_thread_that_cannot_start_is_named(cli, small_file, monkeypatch):
    def refuse(_):
        raise RuntimeError("can't start new thread")

    monkeypatch.setattr(threading.Thread, "start", refuse)
    done = cli("solve", small_file, "--backend", "reference", "--quiet")
    assert (done.code, "no room for another thread" in done.err) == (2, True)


def test_numba_without_its_compiler_is_refused_by_name(small, monkeypatch):
    filo2x.backends.load("numba")
    monkeypatch.setattr("numba.config.DISABLE_JIT", 1)
    with pytest.raises(filo2x.InputError, match=r"NUMBA_DISABLE_JIT.*--backend reference"):
        filo2x.solve(small, iterations=1)
