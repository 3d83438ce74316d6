"""The rules contest, on a few small instances. ``test_assignments.py`` runs the whole of it."""

from pathlib import Path

import pytest

import filo2x
from filo2x.grading import grade_source, load
from filo2x.grading.handout import originals
from filo2x.grading.rubrics import rules_contest
from filo2x.stepping import Stepper
from filo2x_reference.model.trace import ChainApplied, MoveApplied, Ruined

ANSWER = Path(__file__).parents[2] / "instructors/answers/rules-contest.py"
slow = pytest.mark.slow


@pytest.fixture
def graded(monkeypatch):
    monkeypatch.setattr(rules_contest, "_CUSTOMERS", 300)
    monkeypatch.setattr(rules_contest, "_ROUTE_LENGTHS", (20, 40))
    return lambda source, seed=0: grade_source(source, assignment="rules-contest", seed=seed)


@pytest.mark.parametrize("path", [originals("rules-contest") / "submission.py", ANSWER])
def test_students_experiment_with_the_graders_options(path):
    assert load(path).OPTIONS == rules_contest.OPTIONS


def test_the_options_leave_no_local_search_and_no_ruin_above_15():
    options = {k: v for k, v in rules_contest.OPTIONS.items() if k not in ("solvers", "lag")}
    instance, events = filo2x.generate(40, route_length=8), []
    with Stepper(instance, algorithm="coreopt", **options | {"iterations": 3}) as steps:
        while not steps.current.is_last:
            events.append(steps.forward("move").event)
    assert max(len(event.removed) for event in events if isinstance(event, Ruined)) == 15
    assert not [event for event in events if isinstance(event, MoveApplied | ChainApplied)]


def test_a_file_without_rules_is_told_their_names(graded):
    report = graded("def Ruin(view, seed, count):\n    view.remove(seed)\n")
    assert (report.earned, report.score) == (0, None)
    assert "to use it as a rule, name it ruin" in str(report)


@slow
def test_a_copy_of_the_built_in_rules_has_no_gap_and_no_marks(graded):
    copy = "from filo2x.gallery.random_walk import ruin\ntolerance = lambda a, b, c, usual: usual\n"
    report = graded(copy)
    assert (report.earned, report.score) == (0, 0)


@slow
def test_the_score_repeats_and_depends_on_the_seed(graded):
    first, again, other = (graded(ANSWER.read_text("utf-8"), seed).score for seed in (1, 1, 2))
    assert first == again != other


@slow
@pytest.mark.parametrize(
    ("body", "told"),
    [
        ("for k in range(16): view.remove(view.neighbor(seed, k))", "at most 15 customers"),
        ("view.remove(0)", "0 is the depot"),
        ("view.remove(open('notes.txt'))", "cannot be compiled"),
    ],
)
def test_a_rule_that_fails_gets_its_line_and_cause_and_no_place_on_the_board(graded, body, told):
    report = graded(f"def ruin(view, seed, count):\n    {body}\n")
    assert (report.earned, report.score) == (0, None)
    assert all("submission.py, line 2" in line.failure.got for line in report.lines)
    assert told in str(report)
