"""filo2x 0.2 made these, on two solvers with no lag, and wrote each solution beside its recording.

They are never recorded again. An audit fails if a frozen search takes another step.
"""

import json
from pathlib import Path

import pytest

import filo2x
from released import changed_readings

SAMPLES = Path(__file__).parents[1] / "samples"
FOLDER = SAMPLES / "recordings-0.2"
PLAIN = SAMPLES / "recording-v1.vrp"
RECORDINGS = {
    "paper": (PLAIN, {}),
    "shakes": (PLAIN, {}),
    "extended": (PLAIN, {}),
    "roads": (FOLDER / "roads.vrp", {}),
    "open-routes": (PLAIN, {"open_routes": True, "max_length": 900, "vehicles": 8}),
}
FROZEN = ("paper", "shakes")
ITERATIONS = 60


@pytest.mark.parametrize("name", RECORDINGS)
@pytest.mark.filterwarnings("ignore:.*replayed from its verdicts")
def test_a_recording_replays_to_its_solution(name, tmp_path):
    instance, options = RECORDINGS[name]
    result = filo2x.replay(instance, FOLDER / f"{name}.rec", output=tmp_path / "a.sol", **options)
    assert result.search == (name if name in FROZEN else "extended")
    assert (tmp_path / "a.sol").read_text() == (FOLDER / f"{name}.sol").read_text()


@pytest.mark.parametrize("sample", [2, pytest.param(ITERATIONS, marks=pytest.mark.slow)])
@pytest.mark.parametrize("name", FROZEN)
def test_a_recording_passes_its_audit(name, sample):
    instance, options = RECORDINGS[name]
    report = filo2x.verify(instance, recording=FOLDER / f"{name}.rec", sample=sample, **options)
    assert report, report


@pytest.mark.parametrize("name", sorted(RECORDINGS.keys() - FROZEN))
def test_a_recording_of_the_earlier_extended_search_opens_as_a_table_and_refuses_an_audit(name):
    (instance, options), path = RECORDINGS[name], FOLDER / f"{name}.rec"
    changes = list(filo2x.read_changes(path, instance, **options))
    assert len(changes) >= ITERATIONS
    with pytest.raises(filo2x.InputError, match="not audited, as it has search revision 4"):
        filo2x.verify(instance, recording=path, **options)


@pytest.mark.parametrize("name", changed_readings.CASES)
@pytest.mark.filterwarnings("ignore::filo2x.SolverWarning")
def test_a_recording_replays_on_the_reading_that_it_was_made_with(name, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    source, options = changed_readings.CASES[name]()
    path, matrix = changed_readings.FOLDER / f"{name}.rec", options.get("matrix")
    result = filo2x.replay(source, path, backend="reference", matrix=matrix)
    assert [result.cost, result.routes] == json.loads(path.with_name("results.json").read_text())[
        name
    ]
