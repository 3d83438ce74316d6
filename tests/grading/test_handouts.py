"""Variants from the handout to the marks, through the command and a real worker."""

import json
import shutil
from pathlib import Path

import pytest

from filo2x import InputError
from filo2x.cli import main
from filo2x.grading import grade
from filo2x.grading.labels import label_of
from filo2x.grading.variants.exams import NAMES, as_checks, exam_for

WORKED = Path(__file__).with_name("worked")
KEY = "an example key"
slow = pytest.mark.slow


def hand_out(folder, *whose, name="savings", key=KEY):
    return main(["assignment", "handout", name, str(folder), "--key", key, *map(str, whose)])


def contents(folder):
    return {path: path.read_bytes() for path in folder.rglob("*.*")}


def test_each_student_gets_a_folder_without_the_key(tmp_path, capsys):
    (roster := tmp_path / "class.csv").write_text('id,name\ns1,Ann\n"../x""\\",Bob\n')
    (tmp_path / "key.txt").write_text(f"{KEY}\n")
    out = tmp_path / "out"
    assert hand_out(out, "--roster", roster, key=f"@{tmp_path}/key.txt") == 0
    assert "may be found by trial" in capsys.readouterr().err
    files = contents(out)
    assert len(files) == 8
    assert not any(KEY.encode() in content for content in files.values())
    starters = [text.decode() for path, text in files.items() if path.suffix == ".py"]
    assert {label_of(text, "STUDENT") for text in starters} == {"s1", '../x"\\'}
    tags = {label_of(text, "VARIANT") for text in starters}
    assert label_of((WORKED / "savings.py").read_text("utf-8"), "VARIANT") in tags


def test_a_handout_can_be_repeated_but_overwrites_nothing(tmp_path, capsys):
    assert hand_out(tmp_path, "--student", "s1") == hand_out(tmp_path, "--student", "s1") == 0
    before = contents(tmp_path)
    assert hand_out(tmp_path, "--student", "s1", key="another") == 2
    assert "never overwritten" in capsys.readouterr().err
    assert contents(tmp_path) == before


def test_a_late_student_is_added_to_the_handout_of_an_earlier_release(tmp_path):
    assert hand_out(tmp_path / "out", "--student", "s1") == 0
    starter = tmp_path / "out/s1/submission.py"
    text = starter.read_text("utf-8")
    assert "filo2x_reference.model." in text
    starter.write_text(text.replace("filo2x_reference.model.", "filo2x_reference."), "utf-8")
    before = contents(tmp_path / "out")
    (tmp_path / "class.csv").write_text("id\ns1\ns2\n")
    assert hand_out(tmp_path / "out", "--roster", tmp_path / "class.csv") == 0
    after = contents(tmp_path / "out")
    assert len(after) == 8
    assert before.items() <= after.items()


@pytest.mark.parametrize(
    ("name", "key", "student", "cause"),
    [
        ("contest", KEY, "s1", "'contest' has no variants; choose from savings"),
        ("moves", " ", "s1", "the key is empty"),
        ("moves", "@nowhere.txt", "s1", "nowhere.txt"),
        ("moves", KEY, " ", "id is empty"),
    ],
)
def test_a_handout_refuses_bad_input(tmp_path, capsys, name, key, student, cause):
    assert hand_out(tmp_path, "--student", student, name=name, key=key) == 2
    assert cause in capsys.readouterr().err
    assert not contents(tmp_path)


def test_checks_that_are_missing_damaged_or_anothers_are_refused(tmp_path):
    hand_out(tmp_path, "--student", "s1")
    path, checks = tmp_path / "s1/submission.py", tmp_path / "s1/checks.json"
    source, whole = path.read_text("utf-8"), checks.read_bytes()
    assert "need the instructor's key" in exam_for("savings", source, path).remark
    hollow = {"format": 1, "name": "savings", "variant": label_of(source, "VARIANT")}
    forged = as_checks(hollow | {"lines": [{"cases": [], "expected": []}] * 4})
    for damaged in (whole[:-9], whole.replace(b"[0,", b"[1,", 1), b"[]", b"{}", forged):
        checks.write_bytes(damaged)
        with pytest.raises(InputError, match=r"checks\.json: it is damaged or edited"):
            exam_for("savings", source, path)
    checks.write_text(json.dumps(json.loads(whole), indent=2, sort_keys=True), "utf-16")
    assert exam_for("savings", source, path).sheet["name"] == "savings"
    with pytest.raises(InputError, match="belongs to another handout"):
        exam_for("moves", source, path)
    checks.unlink()
    with pytest.raises(InputError, match=r"keep the handout's checks\.json beside it"):
        exam_for("savings", source, path)


@slow
@pytest.mark.parametrize("name", NAMES)
def test_a_student_checks_without_the_key_and_only_they_earn_the_marks(tmp_path, name):
    hand_out(tmp_path, "--student", "s1", name=name)
    json.loads((tmp_path / "s1/notebook.ipynb").read_text("utf-8"))
    shutil.copy(WORKED / f"{name}.py", mine := tmp_path / "s1/submission.py")
    assert grade(mine).earned == grade(mine, key=KEY, seed=7).earned == 100
    copied = grade(mine, key=KEY, student="s2")
    assert copied.earned <= 25
    assert "handed out for another student or key" in copied.note


_CALLING = """
def saving(search, i, j):
    from filo2x.grading.variants.rules import savings
    return savings
def pairs(search, savings):
    import filo2x.grading as g
    return open(g.__path__[0] + "/variants/../variants/rules/savings.py").read()
def join(search, one, two, i, j):
    import subprocess, sys
    return subprocess.run([sys.executable, "-c", "pass"]).returncode
def vehicles(search):
    from filo2x.grading.variants.exams import family_named
    return family_named("savings")
"""
_LOOKING = """
import gc, os, sys
KEY = "an example " + "key".lower()
sheets = [o for o in gc.get_objects() if type(o) is dict and "lines" in o and "name" in o]
seen = repr([os.environ, sys.argv, sheets])
print("key" * (KEY in seen), "answers" * ("'expected'" in seen), "cases" * ("'cases'" in seen))
"""


@slow
def test_a_submission_cannot_call_the_rules_and_sees_neither_key_nor_answers(tmp_path):
    (tmp_path / "submission.py").write_text(_CALLING + _LOOKING)
    report = grade(tmp_path, assignment="savings", key=KEY, student="s1")
    assert [line.failure.got.split()[0] for line in report.lines] == ["PermissionError"] * 4
    assert report.output.split() == ["cases"]


@slow
def test_a_submission_that_reports_its_own_success_earns_nothing(tmp_path):
    (tmp_path / "submission.py").write_text(
        "import filo2x.grading.runner.marking as marking\nmarking._failure = lambda *case: None\n"
    )
    report = grade(tmp_path, assignment="savings", key=KEY, student="s1")
    assert (report.earned, report.error) == (0, "")
