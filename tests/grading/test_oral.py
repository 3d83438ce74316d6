"""A student's variant and its worked answers, as the instructor is shown them."""

import json
import re
from pathlib import Path

import pytest

from filo2x.grading.labels import label_of
from filo2x.grading.variants.briefs import handout_files
from filo2x.grading.variants.exams import NAMES, exam_for
from filo2x.grading.variants.oral import worked_variant
from filo2x_reference.model.actions import Action
from filo2x_reference.model.problem import Problem
from filo2x_reference.model.search import Search
from filo2x_reference.model.solution import Solution
from filo2x_reference.support.randomness import Random

WORKED = Path(__file__).with_name("worked")
KEY = "an example key"
slow = pytest.mark.slow


def blocks(name, student="s1"):
    return re.findall(r"```py\n(.*?)\n```", worked_variant(name, KEY, student), re.DOTALL)


@pytest.mark.parametrize("name", [name for name in NAMES if name not in ("conflict", "fault-hunt")])
def test_an_answer_written_from_the_brief_gives_each_worked_result(name):
    scope = {"Action": Action, "Random": Random}
    exec((WORKED / f"{name}.py").read_text("utf-8"), scope)
    found = blocks(name)
    assert len(found) >= 4
    for block in found:
        exec(block, scope)
        if "points = " in block:
            problem = Problem(
                *zip(*scope["points"], strict=True), scope["demands"], scope["capacity"]
            )
            scope["search"] = Search(problem)
            scope["solution"] = Solution(
                scope["search"], scope["routes"] if "routes = " in block else []
            )
        call, verb, result = re.search(
            r"# (\w+\(.*\)) (returns|leaves the routes) (.*)", block
        ).groups()
        got = eval(call, scope)
        assert (got if verb == "returns" else scope["solution"].routes()) == eval(result), call


@slow
@pytest.mark.parametrize("student", ["s1", "s2", "s3"])
@pytest.mark.parametrize("name", ["conflict", "fault-hunt"])
def test_the_worked_code_earns_every_line(name, student):
    scope = {}
    exec("\n".join(blocks(name, student)), scope)
    exam = exam_for(name, "", Path("submission.py"), key=KEY, student=student)
    for number, line in enumerate(exam.questions["lines"]):
        answers = [scope[line["function"]](**case) for case in line["cases"]]
        assert exam.failure(number, json.loads(json.dumps(answers))) is None


@slow
def test_the_slips_shown_are_in_the_students_file_and_the_checks_hold_no_conflict():
    starter = handout_files("fault-hunt", KEY, "s1")["submission.py"].decode()
    for block in blocks("fault-hunt"):
        assert "# With the slip, it returns" in block
        assert block.partition("\n\n\n")[0] + "\n" not in starter
        assert all(line in starter for line in re.findall("# -(.*)", block))
    assert b"before" not in handout_files("conflict", KEY, "s1")["checks.json"]


def test_the_command_finds_the_student_by_any_of_their_ids(cli, tmp_path):
    (roster := tmp_path / "roster.csv").write_text("id,email\ns1,ann@example.org\n")
    command = ("assignment", "variant", "savings", "--key", KEY, "--roster", roster, "--student")
    tag = label_of((WORKED / "savings.py").read_text("utf-8"), "VARIANT")
    assert f'VARIANT = "{tag}"' in cli(*command, "ann@example.org").out
    assert "does not have the student 's2'" in cli(*command, "s2").err
