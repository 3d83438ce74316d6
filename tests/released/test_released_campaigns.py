"""A campaign that filo2x 0.1 began, with seed 1, and 0.2 went on with. It is never run again."""

import shutil
from pathlib import Path

import pytest

from filo2x.bench import read_rows
from filo2x.bench.jobs import Job
from filo2x.bench.study import Study

SAMPLE = Path(__file__).parents[1] / "samples" / "bench-format-2.jsonl"
COMMAND = "bench --generate 12 --backend reference --solvers 1 --iterations 2"


def test_each_row_has_its_true_name_and_keeps_the_name_of_its_solution():
    rows = read_rows(SAMPLE)
    study = Study(rows)
    names = [study.name(row.setting, width=False) for row in rows]
    assert [name.replace(" routemin_iterations=0", "") for name in names] == [
        "filo2x reference shakes",
        "filo2x reference paper",
        "filo2x reference extended",
        "filo2x reference shakes",
        "filo2x reference shakes shakes=2",
        "filo2x reference shakes cache_size=51",
        "filo2x reference extended cache_size=50",
        "filo2x reference shakes far_neighbors=7",
    ]
    for row in rows:
        assert Job(row.instance, row.setting, row.seed, Path()).solution_name() == row.solution


@pytest.mark.parametrize(
    ("flags", "runs", "warnings"),
    [
        ("--seeds 0 1 --shakes 4", 2, 0),
        ("--search paper shakes extended", 3, 0),
        ("--search extended --cache-size 50 51", 2, 1),
        ("--far-neighbors 7", 1, 1),
    ],
)
def test_it_resumes_without_running_anything(flags, runs, warnings, cli, tmp_path, monkeypatch):
    monkeypatch.setattr("filo2x.bench.write_report", lambda rows, folder, baseline: "")
    results = Path(shutil.copy(SAMPLE, tmp_path))
    done = cli(*COMMAND.split(), "--routemin-iterations=0", "--results", results, *flags.split())
    assert f": {runs} in {results}, 0 to go" in done.err
    assert done.err.count("this runs the shakes search") == warnings
    assert f"the code of the search has changed since {runs} run" in done.err
    assert results.read_bytes() == SAMPLE.read_bytes()
