"""The grader's machinery, on the cheapest assignment."""

import csv
import json
import subprocess
import sys
from pathlib import Path

import pytest

import filo2x
from filo2x.grading import grade, grade_source, load
from filo2x.grading.catalog import ASSIGNMENTS

MODEL = (Path(__file__).parents[2] / "instructors/answers/savings.py").read_text("utf-8")
FIRST_LINE = "    cost = search.costs.between\n"


@pytest.fixture
def graded(tmp_path):
    def run(source, **options):
        (tmp_path / "submission.py").write_text(source, "utf-8")
        return grade(tmp_path, **options)

    return run


def test_list_names_one_assignment_a_line(cli):
    lines = cli("assignment", "list").out.splitlines()
    assert [line.split()[0] for line in lines] == list(ASSIGNMENTS)
    assert len(lines) >= 8


def test_new_keeps_an_id_as_text_and_never_overwrites(cli, tmp_path):
    student = 'Zoë "\\1"\nimport os'
    assert cli("assignment", "new", "savings", tmp_path / "a", "--student", student).code == 0
    assert student == load(tmp_path / "a/submission.py").STUDENT
    (tmp_path / "a/submission.py").write_text("my work")
    done = cli("assignment", "new", "moves", tmp_path / "a")
    assert (done.code, (tmp_path / "a/submission.py").read_text()) == (2, "my work")
    assert "choose from savings" in cli("assignment", "new", "nope", tmp_path / "b").err
    assert not (tmp_path / "b").exists()


def test_a_failure_is_shrunk_and_drawn(graded):
    report = graded(MODEL.replace("<= search.capacity", "< search.capacity"))
    failure = report.lines[3].failure
    # Two customers whose demands add up to the capacity are the least that can show it.
    demands, capacity = failure.problem[2:]
    assert (report.earned, len(demands), sum(demands)) == (90, 3, capacity)
    assert failure.maps == {"Expected": [[1, 2]], "Yours": [[1], [2]]}
    assert "expected [[1, 2]], of cost" in str(report)
    assert report._repr_html_().count("data:image/svg+xml") == 2  # expected, and yours


@pytest.mark.slow
@pytest.mark.parametrize(
    ("mishap", "said"),
    [
        ("while True: print('x' * 999)", "no answer within 1 s"),
        ("import sys; sys.exit(0)", "a call of sys.exit on line"),
        ("import os; os._exit(0)", "the end of the process, with code 0"),
        ("import time; hog = b'x' * 400_000_000; time.sleep(60)", "more than 300 MB"),
        ("input()", "EOFError on line"),
    ],
)
def test_a_mishap_costs_only_the_line_in_which_it_happens(graded, mishap, said):
    source = MODEL.replace("-saving(search, i, j)", "-sound(search, i, j)")
    source += f"\nsound = saving\ndef saving(search, i, j):\n    {mishap}\n"
    report = graded(source, time_limit=1, memory_limit=300)
    assert [line.earned for line in report.lines] == [0, 20, 30, 10, 10, 15]
    assert said in report.lines[0].failure.got
    assert len(report.output) <= 2000


@pytest.mark.parametrize(
    "borrowing",
    [
        "from filo2x_reference.construction.savings import savings as construct",
        "def construct(s): return __import__('filo2x_reference.parts').parts.Parts().construct(s)",
    ],
)
def test_calling_the_reference_is_flagged(graded, borrowing):
    report = graded(f"{MODEL}\n{borrowing}\n")
    assert (report.earned, report.passed) == (100, False)
    assert report.borrowed == "filo2x_reference.construction.savings.savings"


def test_a_folder_gives_a_row_for_every_student_and_names_stay_text(cli, tmp_path):
    work = tmp_path / "class"
    for folder in ("=cmd()/upload", "empty", ".hidden"):
        (work / folder).mkdir(parents=True)
    named = MODEL.replace('"your id"', '"+1<script>"') + "\nprint('<b>\\x1b[2J')\n"
    (work / "=cmd()/upload/mine.py").write_text(named, "utf-16")
    (work / "=cmd()/upload/scratch.py").write_text("x = 1")
    (work / "syntax.py").write_text(MODEL.replace(FIRST_LINE, "    cost = = 1\n"), "utf-8")
    (work / "spins.py").write_text(MODEL + "\nwhile True: pass\n", "utf-8")
    (work / "unlabelled.py").write_text("x = 1")
    (work / "zipped.zip").write_bytes(b"PK")
    options = ["--seed", 77, "--time-limit", 1, "--feedback", work / "feedback"]
    done = cli("assignment", "grade", work, "--csv", work / "marks.csv", *options)
    with (work / "marks.csv").open(encoding="utf-8-sig", newline="") as file:
        rows = list(csv.DictReader(file))
    assert done.code == 1
    assert [(row["name"], row["marks"]) for row in rows] == [
        ("'=cmd()", "100"),
        *((name, "0") for name in ("empty", "spins", "syntax")),
        ("unlabelled", ""),  # it may be right, for an assignment that it does not name
        ("zipped", "0"),
    ]
    assert (rows[0]["student"], rows[0]["savings: The saving of a pair"]) == ("'+1<script>", "15")
    causes = ["no Python file", "endless loop", "syntax error on line", "ASSIGNMENT", "archive"]
    assert all(cause in row["error"] for cause, row in zip(causes, rows[1:], strict=True))
    page = (work / "feedback/001-_cmd_.html").read_text("utf-8")
    assert "&lt;b&gt;" in page
    assert "\x1b" not in done.out


def test_gradescope_gets_the_marks_of_each_line(cli, tmp_path):
    upload, results = tmp_path / "upload", tmp_path / "results.json"
    upload.mkdir()
    command = ["assignment", "grade", upload, "--assignment", "savings", "--gradescope", results]
    assert (cli(*command).code, json.loads(results.read_text())["score"]) == (2, 0)
    (upload / "notebook.ipynb").write_text("{}")
    (upload / "mine.py").write_text(MODEL.replace("negated > 0", "negated >= 0"), "utf-8")
    assert cli(*command).code == 1
    written = json.loads(results.read_text())
    assert written["score"] == sum(test["score"] for test in written["tests"]) == 90
    assert [test["status"] for test in written["tests"]].index("failed") == 4


def test_the_seed_selects_the_cases():
    first, second = (list(ASSIGNMENTS["savings"].lines[2].cases(seed)) for seed in (1, 2))
    assert first == list(ASSIGNMENTS["savings"].lines[2].cases(1))
    assert not any(case in second for case in first)


def test_bad_usage_is_refused_before_any_grading(cli, tmp_path):
    (tmp_path / "submission.py").write_text(MODEL, "utf-8")
    for options in (["--csv", tmp_path / "submission.py"], ["--seed", -1], [tmp_path / "missing"]):
        done = cli("assignment", "grade", tmp_path, *options)
        assert (done.code, done.out) == (2, "")
    (tmp_path / "submission.py").write_text('ASSIGNMENT = "other"')
    with pytest.raises(filo2x.InputError, match=r"submission\.py: there is no assignment 'other'"):
        grade(tmp_path)


def test_a_text_gets_the_same_marks_in_this_process(graded):
    source = MODEL.replace("<= search.capacity", "< search.capacity") + "\nprint('x' * 9999)\n"
    begun = []
    report = grade_source(source, on_line=lambda line, so_far: begun.append((line, so_far.earned)))
    assert begun == [(0, 0), (1, 15), (2, 35), (3, 65), (4, 65), (5, 75)]
    assert (report.lines, report.output) == (graded(source).lines, "x" * 2000)
    assert "syntax error on line 1" in grade_source("def", assignment="savings").error


def test_grading_a_text_needs_nothing_that_a_browser_lacks():
    script = """
import sys, threading, subprocess
sys.modules.update(psutil=None, matplotlib=None, numba=None, scipy=None)
threading.Thread.start = subprocess.Popen.__init__ = None
from filo2x.grading import grade_source
report = grade_source(sys.stdin.read())
print(report.earned, "<img" in report._repr_html_())
"""
    source = MODEL.replace("<= search.capacity", "< search.capacity").encode()
    done = subprocess.run([sys.executable, "-c", script], input=source, capture_output=True)
    assert done.stdout.split() == [b"90", b"True"], done.stderr
