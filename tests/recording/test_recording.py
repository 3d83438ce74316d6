import contextlib
import json
import sys
import warnings
import zlib
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import filo2x
from filo2x.formats import reading
from filo2x.recording import held_instance, layout, reader
from filo2x.recording.reader import Recording
from filo2x.recording.writer import Recorder
from filo2x_reference.model.changes import Verdict

SAMPLES = Path(__file__).parents[1] / "samples"


def outcome(result):
    return result.routes, result.cost, result.iterations, result.discarded, result.stopped_by


def rewrite(path, edit_change=lambda index, pair: pair, **setup):
    """Write a recording again, with valid checksums."""
    recorded = Recording(path)
    changes = list(recorded)
    recorder = Recorder(path, [])
    with recorder:
        recorder.start(replace(recorded.setup, **setup), recorded.start)
        for index, pair in enumerate(changes):
            recorder(*edit_change(index, pair))


@pytest.fixture
def run(small, tmp_path):
    path = tmp_path / "run.rec"
    return filo2x.solve(small, solvers=3, lag=2, iterations=300, record=path), path


@pytest.mark.parametrize("backend", ["numba", "reference"])
@pytest.mark.parametrize(
    "options",
    [
        {"iterations": 5000},
        {"time_limit": 0.2},
        {"iterations": 0},
        {"iterations": 15, "backend": "reference"},
        {"iterations": 10**12, "on_progress": lambda progress: progress.iterations > 0},
    ],
    ids=["asynchronous", "time limit", "no iterations", "by the reference", "interrupted"],
)
@pytest.mark.slow
def test_a_run_replays_to_the_same_routes_on_any_backend(backend, options, small, tmp_path):
    path = tmp_path / "run.rec"
    result = filo2x.solve(small, solvers=3, routemin_iterations=3, record=path, **options)
    assert outcome(filo2x.replay(small, path, backend=backend)) == outcome(result)


def test_replay_takes_the_rounding_from_the_recording(cli, small_file, tmp_path):
    path = tmp_path / "run.rec"
    options = ["--rounding", "exact", "--iterations", 99, "--json"]
    solved = cli("solve", small_file, "--record", path, *options).json()
    again = cli("replay", small_file, path, "--json", "--output", tmp_path / "a.sol").json()
    assert (again["routes"], again["cost"]) == (solved["routes"], solved["cost"])
    assert cli("check", small_file, tmp_path / "a.sol", "--rounding", "exact").code == 0


def test_customers_beyond_16_bits_survive(tmp_path):
    large, path = filo2x.generate(17_000), tmp_path / "run.rec"
    result = filo2x.solve(large, iterations=200, routemin_iterations=0, record=path)
    assert outcome(filo2x.replay(large, path)) == outcome(result)


def test_a_file_cut_short_replays_its_whole_changes_and_says_so(run, small):
    path = run[1]  # a frame begins with all its headers, and the paper's changes outweigh them
    result = filo2x.solve(small, search="paper", iterations=300, lag=2, record=path)
    content, changes, counts = path.read_bytes(), list(Recording(path)), []
    for share in (0.5, 0.7, 0.9, 0.9999):
        path.write_bytes(content[: int(share * len(content))])
        kept = list(Recording(path))
        assert kept == changes[: len(kept)]
        with pytest.warns(filo2x.SolverWarning, match=f"cut short; replayed its {len(kept)} whole"):
            partial = filo2x.replay(small, path)
        assert partial.iterations + partial.discarded == len(kept)
        counts.append(len(kept))
    assert 0 < counts[0] < counts[1] < counts[2] < counts[3] == len(changes)
    assert partial.routes == result.routes


def test_a_flipped_bit_anywhere_is_refused(run):
    _, path = run
    content = path.read_bytes()
    for at in [*range(60), *range(60, len(content), 97), *range(len(content) - 45, len(content))]:
        path.write_bytes(content[:at] + bytes([content[at] ^ 4]) + content[at + 1 :])
        with pytest.raises(filo2x.InputError, match=r"damaged|not a filo2x recording"):
            list(Recording(path))


def test_a_recording_of_another_instance_is_refused(run, small):
    other = small.replace(capacity=small.capacity + 1)
    with pytest.raises(filo2x.InputError, match="another instance"):
        filo2x.replay(other, run[1])


@pytest.mark.parametrize(
    "arguments",
    [
        {"coordinates": [(0, 0), (3, 4), (6, 9)], "metric": "att", "rounding": "round"},
        {"latitudes": [50, 51, 52], "longitudes": [8, 9, 8], "ids": np.array([7, 5, 9])},
        {"distances": [[0, 1, None], [2, 0, 3], [4, 5.5, 0]], "names": "DÄ=", "ids": [(0,), 2, 3]},
        {"distances": np.ones((3, 3)), "max_length": 9, "service_time": 2, "open_routes": True},
    ],
)
def test_a_recording_holds_its_instance(arguments, tmp_path, monkeypatch):
    monkeypatch.setattr(held_instance, "_PIECE", 16)
    demands, path = np.float32([0, 0.1, 0.2]), tmp_path / "run.rec"
    instance = filo2x.Instance(demands=demands, capacity=0.3, vehicles=1, **arguments)
    options = {"backend": "reference", "output": tmp_path / "a.csv"}
    result = filo2x.solve(instance, iterations=2, solvers=1, record=path, **options)
    written = options["output"].read_bytes()
    assert outcome(filo2x.replay(path, path, **options)) == outcome(result)
    assert options["output"].read_bytes() == written


@pytest.mark.parametrize("is_refused", [False, True])
def test_a_later_reader_need_not_read_the_same_file_alike(is_refused, tmp_path, monkeypatch):
    table, path = tmp_path / "a.csv", tmp_path / "run.rec"
    table.write_text("x,y,demand\n0,0,0\n3,4,1\n6,8,1\n")
    filo2x.solve(table, capacity=2, backend="reference", iterations=2, solvers=1, record=path)
    original = reading._read_file

    def later(*arguments):
        if is_refused:
            raise filo2x.InputError("it is ambiguous")
        return original(*arguments).replace(coordinates=[(0, 0), (1, 1), (2, 2)])

    monkeypatch.setattr(reading, "_read_file", later)
    monkeypatch.setattr(reader, "__version__", "99")
    with pytest.warns(filo2x.SolverWarning, match="read the input otherwise"):
        assert filo2x.replay(table, path, backend="reference").cost == 20
    table.write_text("x,y,demand\n0,0,0\n3,4,1\n9,8,1\n")
    with pytest.raises(filo2x.InputError, match="give the recording for both"):
        filo2x.replay(table, path, backend="reference")


def test_a_wrong_verdict_fails_the_replay_and_the_audit(run, cli, small_file):
    _, path = run
    rewrite(path, lambda index, pair: (pair[0], Verdict.DISCARDED) if index == 0 else pair)
    done = cli("replay", small_file, path)
    assert (done.code, "change 0 is recorded as DISCARDED" in done.err) == (1, True)
    done = cli("verify", small_file, "--recording", path, "--sample", 0)
    assert (done.code, "change 0, synchronisation, verdict" in done.out) == (1, True)


def test_an_audit_regenerates_changes_and_finds_a_forged_one(small, tmp_path):
    path = tmp_path / "run.rec"
    filo2x.solve(small, solvers=3, iterations=25, record=path)
    assert filo2x.verify(small, recording=path, sample="all")
    forged = next(n for n, (change, _) in enumerate(Recording(path)) if change.actions)
    rewrite(path, lambda n, pair: (replace(pair[0], actions=()), pair[1]) if n == forged else pair)
    report = filo2x.verify(small, recording=path, sample="all")
    assert (report.mismatch.change, report.mismatch.got) == (forged, "nothing")
    assert report.mismatch.expected.startswith("remove ")


def test_a_run_of_another_search_replays_from_its_verdicts(run, small):
    result, path = run
    rewrite(path, search_revision=99, parameters={"seed": 0, "a_later_parameter": 1})
    with pytest.warns(filo2x.SolverWarning, match="from its verdicts"):
        again = filo2x.replay(small, path)
    assert outcome(again) == outcome(result)
    assert [point[::2] for point in again.history] == [point[::2] for point in result.history]
    with pytest.raises(filo2x.InputError, match="not audited"):
        filo2x.verify(small, recording=path)


def test_a_run_of_an_earlier_strongest_search_is_not_taken_for_a_forgery(run, small):
    result, path = run
    rewrite(path, search_revision=3)  # the other searches still have this one
    with pytest.warns(filo2x.SolverWarning, match="from its verdicts, as it has search revision 3"):
        assert outcome(filo2x.replay(small, path)) == outcome(result)
    with pytest.raises(filo2x.InputError, match="not audited"):
        filo2x.verify(small, recording=path)


@pytest.mark.parametrize("version", range(1, layout.VERSION + 1))
@pytest.mark.filterwarnings("ignore:.*from its verdicts")
def test_the_sample_of_each_version_replays_to_its_solution(version, tmp_path):
    stem = SAMPLES / f"recording-v{version}"
    filo2x.replay(stem.with_suffix(".vrp"), stem.with_suffix(".rec"), output=tmp_path / "a.sol")
    assert (tmp_path / "a.sol").read_text() == stem.with_suffix(".sol").read_text()


@pytest.mark.parametrize(
    ("name", "search"), [("search", "shakes"), ("sparse", "shakes"), ("paper", "paper")]
)
def test_the_papers_search_and_that_of_0_1_never_change_their_steps(name, search):
    """The first two were recorded by filo2x 0.1, and name no search."""
    instance, path = SAMPLES / "recording-v1.vrp", SAMPLES / f"{name}.rec"
    assert Recording(path).parameters().search == search
    assert filo2x.verify(instance, recording=path, sample=12)
    assert filo2x.replay(instance, path).search == search


def test_a_recording_that_names_no_number_of_shakes_had_one():
    path = SAMPLES / "one-shake.rec"
    assert "shakes" not in Recording(path).setup.parameters
    assert filo2x.verify(SAMPLES / "recording-v1.vrp", recording=path, sample=40)


@given(st.integers(0, 3), st.floats(0, 1), st.binary(min_size=1, max_size=4), st.booleans())
def test_nonsense_under_valid_checksums_never_crashes(tmp_path_factory, which, share, junk, later):
    frames = [(kind, text) for kind, text, _ in Recording(SAMPLES / "search.rec")._frames()]
    if later:
        frames[0] = (b"H", json.dumps(json.loads(frames[0][1]) | {"search_revision": 99}).encode())
    kind, text = frames[which]
    at = int(share * len(text))
    frames[which] = (kind, text[:at] + junk + text[at + len(junk) :])
    path = tmp_path_factory.getbasetemp() / "nonsense.rec"
    body = b"".join(layout.frame(kind, n, text) for n, (kind, text) in enumerate(frames))
    path.write_bytes(layout.MAGIC + layout.WORD.pack(layout.VERSION) + body)
    with contextlib.suppress(filo2x.InputError), warnings.catch_warnings(action="ignore"):
        result = filo2x.replay(SAMPLES / "recording-v1.vrp", path)
        assert filo2x.check(result.instance, result.routes) == []


@pytest.mark.skipif(sys.platform != "linux", reason="needs a full disk")
def test_a_full_disk_costs_the_recording_but_not_the_run(small):
    with pytest.warns(filo2x.SolverWarning, match="recording is incomplete"):
        assert filo2x.solve(small, iterations=50, record="/dev/full").iterations == 50


def test_the_format_is_as_documented():
    content = (SAMPLES / "recording-v1.rec").read_bytes()
    assert content[:20] == b"\x89filo2x\r\n\x1a\n" + b"\1\0\0\0" + b"H\0\0\0\0"
    length = int.from_bytes(content[20:24], "little")
    assert json.loads(zlib.decompress(content[32 : 32 + length]))["instance"]["customers"] == 40
