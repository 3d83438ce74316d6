"""The autograder's zip file, and a grader that keeps within a container's limits."""

import json
import os
import subprocess
import sys
import zipfile

import pytest
from handed_in import MODEL, ROOT, written

from filo2x import InputError
from filo2x.cli import build_parser
from filo2x.cli.grade_options import settings_of
from filo2x.grading.classroom.gradescope.autograder import submitters
from filo2x.grading.classroom.roster import read_roster
from filo2x.grading.runner.worker import prepare_core

WORKED = (ROOT / "tests/grading/worked/savings.py").read_text("utf-8")
ROSTER = "name,sid,email\nAnn Ash,s1,ann@example.org\nBob Birch,s2,bob@example.org\n"


@pytest.fixture
def autograder(cli, tmp_path):
    roster = written(tmp_path, {"class.csv": ROSTER}) / "class.csv"
    secrets = ["--key", "an example key", "--roster", roster]
    assert cli("assignment", "gradescope", "savings", tmp_path / "a.zip", *secrets).code == 0
    with zipfile.ZipFile(tmp_path / "a.zip") as archive:
        yield archive


def test_the_zip_file_has_the_scripts_at_its_root_and_the_key_in_one_file(autograder, tmp_path):
    for name in ("setup.sh", "run_autograder"):
        assert autograder.read(name).startswith(b"#!/usr/bin/env bash\n")
        assert autograder.getinfo(name).external_attr >> 16 & 0o111 == 0o111
    names = autograder.namelist()
    assert [name for name in names if b"an example key" in autograder.read(name)] == ["key.txt"]
    assert {
        "code/filo2x/grading/runner/worker.py",
        "code/filo2x_reference/construction/savings.py",
    } < set(names)
    assert b"numba" in autograder.read("requirements.txt")
    assert b"Ann Ash" not in autograder.read("roster.csv")
    assert json.loads(autograder.read("fallback.json"))["score"] == 0

    roster = read_roster(autograder.extract("roster.csv", tmp_path))
    for users, expected in (
        ([{"email": "BOB@example.org", "id": 1}], "s2"),
        ([{"email": "cy@example.org"}, {"email": "other@example.org", "sid": "s1"}], "s1"),
    ):
        written(tmp_path, {"m.json": json.dumps({"users": users})})
        assert submitters(tmp_path / "m.json", roster)[0].id == expected
    written(tmp_path, {"m.json": '{"users": [{"email": "cy@example.org"}]}'})
    with pytest.raises(InputError, match=r"roster has no 'cy@example\.org'"):
        submitters(tmp_path / "m.json", roster)


def test_setup_compiles_just_what_a_worker_will_ask_for(cli, tmp_path):
    """The user who runs submissions cannot store compiled code, and would compile it each time."""
    cli("assignment", "gradescope", "contest", tmp_path / "a.zip")
    script = zipfile.ZipFile(tmp_path / "a.zip").read("setup.sh").decode()
    step = script.partition("if true; then")[2].partition("\nfi")[0]
    assert f"from {prepare_core.__module__} import prepare_core; prepare_core()" in step


def test_the_default_limits_fit_gradescopes():
    options = build_parser().parse_args(["assignment", "grade", "x"])
    there, here = (
        settings_of(options, for_gradescope=True),
        settings_of(options, for_gradescope=False),
    )
    assert (there.memory_limit <= 768 - 200, there.total_time <= 600 - 60) == (True, True)
    assert (here.memory_limit, here.total_time) == (2000, None)


def test_a_key_needs_a_roster_and_an_assignment_with_variants(cli, tmp_path):
    command = ["assignment", "gradescope"]
    assert "go together" in cli(*command, "savings", tmp_path / "a.zip", "--key", "k").err
    assert "no variants" in cli(*command, "contest", tmp_path / "a.zip", "--key", "k").err
    assert not list(tmp_path.iterdir())


def test_a_students_own_checks_earn_nothing_on_gradescope(cli, tmp_path):
    cli("assignment", "handout", "savings", tmp_path, "--student", "s1", "--key", "an example key")
    upload = written(tmp_path / "s1", {"submission.py": WORKED})
    cli("assignment", "grade", upload, "--gradescope", tmp_path / "r.json")
    results = json.loads((tmp_path / "r.json").read_text())
    assert (results["score"], "this grader has no key" in results["output"]) == (0, True)


@pytest.mark.slow
def test_endless_loops_leave_the_later_lines_their_share_of_the_time(cli, tmp_path):
    source = MODEL.replace("-saving(search, i, j)", "-sound(search, i, j)")
    source += "\nsound = saving\ndef saving(search, i, j):\n    __import__('time').sleep(999)\n"
    upload = written(tmp_path / "upload", {"submission.py": source})
    cli("assignment", "grade", upload, "--gradescope", tmp_path / "r.json", "--total-time", 60)
    results = json.loads((tmp_path / "r.json").read_text())
    assert results["score"] == 85
    assert "its share of the time" in results["tests"][0]["output"]


@pytest.mark.slow
def test_a_grader_that_is_killed_leaves_the_marks_so_far(tmp_path):
    """The submission waits in the second line, for the results that the first has earned."""
    source = MODEL + "\ndef construct(search):\n    __import__('time').sleep(5)\n    exit()\n"
    written(tmp_path, {"submission.py": source, "r.json": '{"score": 0}'})
    command = [sys.executable, "-m", "filo2x", "assignment", "grade", "."]
    with subprocess.Popen([*command, "--gradescope", "r.json"], cwd=tmp_path) as run:
        while not json.loads((tmp_path / "r.json").read_text())["score"]:
            with pytest.raises(subprocess.TimeoutExpired):
                run.wait(0.1)
        run.kill()
    results = json.loads((tmp_path / "r.json").read_text())
    assert (results["score"], "stopped before the end" in results["output"]) == (15, True)


@pytest.mark.slow
@pytest.mark.skipif(sys.platform != "linux", reason="Gradescope's scripts are for Linux")
def test_run_autograder_grades_with_the_code_in_the_zip_file(autograder, tmp_path):
    """As this user, and with this Python in place of the one that setup.sh installs."""
    root = tmp_path / "autograder"
    autograder.extractall(root / "source")
    python = f'#!/bin/sh\nPYTHONPATH="{root}/source/code" exec "{sys.executable}" "$@"\n'
    script = autograder.read("run_autograder").decode().replace("--run-as nobody", "")
    written(root, {"filo2x/env/bin/python": python, "run": script, "submission/a.py": WORKED})
    (root / "filo2x/env/bin/python").chmod(0o755)

    def results_for(email):
        written(root, {"submission_metadata.json": json.dumps({"users": [{"email": email}]})})
        subprocess.run(
            ["bash", root / "run"], env=os.environ | {"AUTOGRADER": str(root)}, check=True
        )
        return json.loads((root / "results/results.json").read_text())

    results = results_for("ann@example.org")
    assert (results["score"], "100" in results["output"]) == (100, False)
    assert {test["visibility"] for test in results["tests"]} == {"after_published"}
    assert results_for("bob@example.org")["score"] <= 25
    (root / "filo2x/env/bin/python").unlink()
    assert "not your fault" in results_for("ann@example.org")["output"]
