"""A campaign keeps its finished runs, and has its results file to itself."""

import shutil
import subprocess
import sys
import tempfile
from dataclasses import replace
from pathlib import Path

import pytest

import filo2x
from filo2x.bench.campaign import Campaign, Plan
from filo2x.bench.instances import gather
from filo2x.bench.jobs import Outcome
from filo2x.bench.rows import Setting, append_row, locked, read_rows


class Instant:
    """A pool whose runs take no time. ``mishap`` strikes during the second."""

    def __init__(self, mishap):
        self.jobs, self.mishap = [], mishap
        self.submit = self.jobs.append

    def has_room(self, job):
        return not self.jobs

    def next_outcome(self):
        if (job := self.jobs.pop()).seed == 1:
            self.mishap()
        return Outcome(job.row(cost=7, wall_seconds=1, solution=f"{job.seed}.sol"), [[1, 2]])


@pytest.fixture
def campaign(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path))
    Path("out").mkdir()
    plan = Plan(
        sources=gather([], [2], 1, None, tmp_path),
        seeds=[0, 1, 2],
        settings=[Setting(program="filo2x")],
        solutions=Path("kept"),
    )
    return Campaign(plan, Path("out/bench.jsonl"))


def test_a_folder_of_solutions_that_is_removed_is_made_again(campaign):
    list(campaign.run(Instant(lambda: shutil.rmtree("kept"))))
    assert [row.seed for row in read_rows("out/bench.jsonl")] == [0, 1, 2]
    assert sorted(path.name for path in Path("kept").iterdir()) == ["1.sol", "2.sol"]


def test_a_solution_that_cannot_be_written_keeps_its_row(campaign):
    with pytest.warns(filo2x.SolverWarning, match="the result is in .* row is kept"):
        list(campaign.run(Instant(Path("kept/1.sol").mkdir)))
    assert [row.solution for row in read_rows("out/bench.jsonl")] == ["0.sol", None, "2.sol"]
    assert [path.read_text() for path in Path().glob("filo2x-*/*")] == ["Route #1: 1 2\nCost 7\n"]


def test_rows_that_cannot_be_written_go_to_a_spare_file(campaign):
    with pytest.raises(filo2x.InputError, match="the result is in"):
        list(campaign.run(Instant(lambda: shutil.rmtree("out"))))
    (spare,) = Path().glob("filo2x-*/bench.jsonl")
    assert [row.seed for row in read_rows(spare)] == [0, 1]


def test_two_instances_under_one_name_are_pointed_out(campaign):
    row = campaign.jobs[0].row(cost=7, wall_seconds=1)
    for one in (row, replace(row, seed=1, instance=replace(row.instance, sha256="other"))):
        append_row(Path("mixed.jsonl"), one)
    with pytest.warns(filo2x.SolverWarning, match="different instances have the name"):
        assert len(read_rows("mixed.jsonl")) == 2


def test_a_second_campaign_is_refused(cli, tmp_path):
    with locked(results := tmp_path / "bench.jsonl"):
        done = cli("bench", "--generate", 2, "--backend", "reference", "--results", results)
    assert (done.code, "another campaign is writing to it" in done.err) == (2, True)


@pytest.mark.slow
def test_a_killed_campaign_leaves_its_file_free(tmp_path):
    script = """if True:
        import pathlib, sys
        from filo2x.bench.rows import locked
        with locked(pathlib.Path(sys.argv[1])):
            print(flush=True)
            input()
    """
    command = [sys.executable, "-c", script, results := tmp_path / "bench.jsonl"]
    with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE) as first:
        first.stdout.readline()
        with pytest.raises(filo2x.InputError, match="another campaign"), locked(results):
            pass
        first.kill()
    with locked(results):
        pass
