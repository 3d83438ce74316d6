"""Each assignment with its model answer, its starter, and plausible wrong answers."""

# ruff: noqa: E501

import json
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from filo2x.grading import grade
from filo2x.grading.catalog import ASSIGNMENTS
from filo2x.grading.handout import hand_out, originals
from filo2x.grading.rubrics.faulty_backends import FAULTS, FaultyBackend, fault_of
from filo2x.grading.submission import load

ANSWERS = Path(__file__).parents[2] / "instructors/answers"
every_assignment = pytest.mark.parametrize("name", ASSIGNMENTS)
slow = pytest.mark.slow

# A slip in the model answer, and the lines of the rubric that it must cost, counting from 1.
# fmt: off
WRONG = [
    ("savings", "<= search.capacity", "< search.capacity", [4]),
    ("savings", "negated > 0", "negated >= 0", [5]),
    ("savings", "[: search.parameters.savings_neighbors]", "", [6]),
    ("savings", "in sorted(pairs)", "in pairs", [3, 4, 5, 6]),
    ("moves", "one is two or solution.search", "solution.search", [2]),
    ("moves", "-solution.room(one) <= shift <=", "shift <=", [4]),
    ("moves", " + cost(gap, right)", "", [5, 7]),
    ("moves", "return added -", "return added + 0 * solution.search.costs.of_routes(solution.routes()) -", [7]),
    ("swap-star", "range(len(route) + 1)", "range(max(len(route), 1))", [3, 4]),
    ("swap-star", "if not -solution.room(one) <= shift <= solution.room(two):", "if False:", [2]),
    ("swap-star", "solution.detour(stops[n], customer, stops[n + 1])", "solution.search.costs.of_routes([[*route[:n], customer, *route[n:]]])", [4]),
    ("cache-and-undo", "if vertex != 0:", "if vertex != 0 and vertex not in self.recent:", [3]),
    ("cache-and-undo", "[-self.capacity :]", "[: self.capacity]", [2, 3]),
    ("cache-and-undo", "self.inverses[::-1], []", "self.inverses, []", [7, 8]),
    ("cache-and-undo", "self.inverses[::-1], []", "self.inverses[::-1], self.inverses", [8]),
    ("ruin-recreate", "route.first != 0 and rng.coin()", "rng.coin() and route.first != 0", [2]),
    ("ruin-recreate", "<= solution.room(route)", "< solution.room(route)", [4]),
    ("ruin-recreate", "< best[0]", "<= best[0]", [6]),
    ("synchronization", "            apply(neighbor, action)\n", "            apply(neighbor, action)\n            if neighbor and self.overloads(neighbor):\n                return Verdict.DISCARDED\n", [4]),
    ("synchronization", "if not accepts(", "if not is_best and not accepts(", [6]),
    ("synchronization", "neighbor = [list(route) for route in self.routes]", "neighbor = self.routes", [2, 3, 5, 6]),
    ("conflict", '        steps += [("process", solver)] * solver\n', "", [1]),
    ("conflict", "return draws + ", "return ", [2]),
    ("conflict", "one_round * missed", "one_round * (missed - 1)", [3]),
    ("conflict", "itertools.permutations(range(3))", "[(0, 1, 2)]", [4, 5]),
    ("fault-hunt", "CAUSE = cause(suspect(STUDENT), COMPONENT)", 'CAUSE = "gives up"', [2]),
    ("fault-hunt", "if differs(suspect(STUDENT), COMPONENT, *t)", "if not differs(suspect(STUDENT), COMPONENT, *t)", [3, 4]),
    ("fault-hunt", "\n\nCOMPONENT = diagnose(suspect(STUDENT))", "\n\nCOMPONENT = diagnose(suspect(STUDENT))\ndiagnose = lambda backend: COMPONENT", [5, 6]),
    ("numba-port", "int(np.sqrt(dx * dx + dy * dy) + 0.5)", "round(np.sqrt(dx * dx + dy * dy))", [1]),
    ("numba-port", "@numba.njit\ndef walk", "def walk", [4, 5]),
    ("numba-port", "        if done == count:\n", "        if done == count:\n            below(state, 2)\n", [5]),
    ("contest", "    return {", '    return {"initial_temperature": 1e5, "final_temperature": 1e5} or {', [1, 2, 3, 4]),
    ("contest", "    return {", '    return {"iterations": 10**5} or {', [1, 2, 3, 4]),
    ("contest", "    return {", '    return {"omega_base": 9} or {', [2, 3, 4]),
    ("rules-contest", "def order(", "from filo2x.gallery.worst_removal import ruin\ndef order(", [3]),
]
# fmt: on


@slow
@every_assignment
def test_the_model_answer_gets_full_marks(name):
    report = grade(ANSWERS / f"{name}.py", seed=2026)
    assert (report.earned, report.possible, report.passed) == (100, 100, True), report


@slow
@every_assignment
def test_the_starter_gets_nothing(name, tmp_path):
    hand_out(name, tmp_path, "s1")
    report = grade(tmp_path)
    assert (report.earned, report.error, report.borrowed) == (0, "", ""), report


@slow
@pytest.mark.parametrize(
    ("name", "old", "new", "lost"), WRONG, ids=[f"{w[0]}-{n}" for n, w in enumerate(WRONG)]
)
def test_a_wrong_answer_loses_the_right_marks(name, old, new, lost, tmp_path):
    model = (ANSWERS / f"{name}.py").read_text("utf-8")
    assert model.count(old) == 1
    (tmp_path / "submission.py").write_text(model.replace(old, new), "utf-8")
    report = grade(tmp_path)
    assert [n for n, line in enumerate(report.lines, 1) if not line.earned] == lost, report
    assert all(line.failure for line in report.lines if not line.earned)


@slow
@every_assignment
def test_the_notebook_runs_with_the_starter_and_with_the_model_answer(name, tmp_path):
    """Without its first cell, which only calls the grader."""
    hand_out(name, tmp_path, "s1")
    cells = json.loads((tmp_path / "notebook.ipynb").read_text("utf-8"))["cells"]
    first, *code = ("".join(cell["source"]) for cell in cells if cell["cell_type"] == "code")
    assert first.endswith("\ngrade()")
    copy = f"print('-----'); __import__('shutil').copy({str(ANSWERS / f'{name}.py')!r}, 'submission.py')"
    script = "\n".join(["import matplotlib; matplotlib.use('agg')", first[:-7], *code, copy, *code])
    (tmp_path / "cells.py").write_text(script, "utf-8")
    command = [sys.executable, "-X", "utf8", "cells.py"]
    done = subprocess.run(command, cwd=tmp_path, capture_output=True, encoding="utf-8")
    assert done.returncode == 0, done.stderr
    with_starter, with_answer = done.stdout.split("-----")
    assert ("in submission.py, save it" in with_starter) == ("contest" not in name)
    assert not re.search("save it|False|differs", with_answer), with_answer
    assert ("FILO2's: True" in with_answer) == ("FILO2's:" in script)


@slow
def test_every_planted_fault_can_be_shown_on_nine_customers(tmp_path):
    model = load(shutil.copy(ANSWERS / "fault-hunt.py", tmp_path))
    for fault in FAULTS:
        backend = FaultyBackend(fault)
        assert any(model.differs(backend, fault.component, *t) for t in model.trials(500)), fault


def test_student_ids_spread_over_the_faults_and_keep_their_own():
    assert len({fault_of(f"s{number}") for number in range(500)}) == len(FAULTS) == 70
    assert fault_of(" S123 ") == fault_of("s123") == FAULTS[47]  # its SHA-256, modulo 70


@every_assignment
def test_the_brief_states_the_graders_rubric_and_time(name, tmp_path):
    hand_out(name, tmp_path)
    brief, task = (tmp_path / "README.md").read_text("utf-8").replace("\\*", "*"), ASSIGNMENTS[name]
    rubric = re.findall(r"^\| (.*) \| (\d+) \|$", brief.partition("## Rubric")[2], re.MULTILINE)
    assert rubric == [(line.title, str(line.marks)) for line in task.lines]
    assert task.marks == 100
    assert f"Time: about {task.hours:g} hours." in brief


def linked_by(brief):
    links = re.findall(r"\]\((.*?)\)", brief.read_text("utf-8"))
    return {(brief.parent / link).resolve() for link in links}


@every_assignment
def test_a_brief_links_its_lesson_and_its_notebook_and_a_handout_has_no_dead_link(name, tmp_path):
    hand_out(name, tmp_path)
    original, handed_out = (
        linked_by(folder / "README.md") for folder in (originals(name), tmp_path)
    )
    assert all(path.is_file() for path in original | handed_out)
    assert {path.parent.name for path in original if path.suffix == ".ipynb"} == {name, "tutorials"}
    assert (tmp_path / "notebook.ipynb").resolve() in handed_out
