"""The variants' rules and marks, in this process. ``worked/`` has answers for one student."""

import ast
import contextlib
import functools
import itertools
import json
import math
import re
from pathlib import Path

import pytest

from filo2x.grading.rubric import WrongAnswerError
from filo2x.grading.submission import Submission
from filo2x.grading.variants.briefs import close_pairs, handout_files
from filo2x.grading.variants.exams import NAMES, exam_for, family_named, fingerprint, sheet_of
from filo2x.grading.variants.keys import Lot
from filo2x.grading.variants.questions import lines_of
from filo2x.grading.variants.rules import moves, town
from filo2x.grading.variants.rules.task import Rule
from filo2x_reference.support.randomness import Random

ROOT = Path(__file__).parents[2]
KEY = "an example key"
every_family = pytest.mark.parametrize("name", NAMES)
slow = pytest.mark.slow


def worked(name):
    return (ROOT / f"tests/grading/worked/{name}.py").read_text("utf-8")


@functools.cache
def exam(name, student="s1", key=KEY, seed=0):
    return exam_for(name, "", Path("submission.py"), key=key, student=student, seed=seed)


def answers_of(source, exam):
    """For each line, as the worker would send them. None where the code fails."""
    work, answers = Submission((), print), []
    work.load(source)
    for line in lines_of(exam.questions):
        with contextlib.suppress(WrongAnswerError):
            for case in line.cases(0):
                line.check(work, case)
        answers.append(work.memo.pop("answers", None))
    return answers


def lost(source, exam):
    lines = zip(exam.assignment.lines, answers_of(source, exam), strict=True)
    return [line.title for n, (line, answers) in enumerate(lines) if exam.failure(n, answers)]


def earned(source, exam):
    missed = lost(source, exam)
    return sum(line.marks for line in exam.assignment.lines if line.title not in missed)


@every_family
def test_an_answer_written_from_the_brief_gets_full_marks(name):
    assert earned(worked(name), exam(name)) == 100


@every_family
def test_the_starter_and_the_practice_answer_get_nothing(name):
    starter = handout_files(name, KEY, "s1")["submission.py"].decode()
    assert earned(starter, exam(name)) == 0
    if name != "fault-hunt":  # which takes seconds to load, and is among the repository's files
        assert earned((ROOT / f"instructors/answers/{name}.py").read_text("utf-8"), exam(name)) == 0


@slow
@pytest.mark.parametrize(
    ("name", "old", "new", "line"),
    [
        ("savings", "+ 2 * abs", "- 2 * abs", "saving"),
        ("savings", "savings[i][j] >= 4", "savings[i][j] > 4", "pairs"),
        ("savings", "last > first", "last >= first", "join"),
        ("savings", "loads[n] > loads[best]", "loads[n] >= loads[best]", "vehicles"),
        ("moves", "[(h, d), (j, c),", "[(h, d), (j, b),", "trade_delta"),
        ("moves", "[(h, b), (i, e),", "[(h, b), (h, h), (i, e),", "shuffle_delta"),
        ("moves", "shift <= solution", "shift < solution", "trade_fits"),
        ("moves", "(c, n, j))", "(c, j, solution.after[j]))", "shuffle_apply"),
        ("moves", "*h, d, e, f, i, *g]", "*h, d, e, f, i, *u]", "fold_fits"),
        ("ruin-recreate", "rng.below(7) < 3 and route.first != 0", "route.first and rng.below(7) < 3", "walk"),  # noqa: E501
        ("ruin-recreate", "    q, found,", "    solution.remove(seed)\n    q, found,", "strings"),
        ("ruin-recreate", "delta < 0.2", "delta <= 0.2", "adapt"),
        ("synchronization", "missed > 9", "missed >= 9", "discard"),
        ("synchronization", "cost + delta < best", "cost + delta <= best", "verdicts"),
        ("synchronization", "reversed(routes)", "routes", "apply"),
        ("conflict", '[("draw", 1), ("draw", 0),', '[("draw", 0), ("draw", 1),', "schedule"),
        ("conflict", '(11, "before", 2)', '(11, "before", 5)', "one_way"),
        ("conflict", '(14, "before", 8)', '(14, "before", 7)', "rescue"),
        ("conflict", '(4, "after", 2)', '(4, "after", 99)', "clash"),
        ("fault-hunt", "len(vertices) >= 6", "len(vertices) > 6", "cached"),
    ],
)  # fmt: skip
def test_one_slip_costs_its_own_line_only(name, old, new, line):
    assert worked(name).count(old) == 1
    assert lost(worked(name).replace(old, new), exam(name)) == [line]


@every_family
def test_the_worker_is_sent_no_answers(name):
    for line in exam(name).questions["lines"]:
        assert set(line) == {"function", "parameters", "marks", "solution", "lookups", "cases"}


@every_family
def test_a_key_and_an_id_keep_their_variant(name):
    """Stored work is marked on these draws, so they must never change."""
    pinned = json.loads((ROOT / "tests/samples/variants.json").read_text("utf-8"))
    assert fingerprint(exam(name).sheet) == pinned[name]
    assert Lot.of(KEY, name, " S1 ") == Lot.of(KEY, name, "s1") != Lot.of("other", name, "s1")


def test_remembering_the_checks_earns_nothing():
    checks = json.loads(handout_files("moves", KEY, "s1")["checks.json"])
    for seen, hidden in zip(checks["lines"], exam("moves").sheet["lines"], strict=True):
        assert not [case for case in hidden["cases"] if case in seen["cases"]]
    assert exam("moves").sheet != exam("moves", seed=1).sheet


def test_the_checks_of_a_fault_hunt_hold_no_results():
    checks = json.loads(handout_files("fault-hunt", KEY, "s1")["checks.json"])
    assert all(set(line) == {"cases", "seal"} for line in checks["lines"])
    assert not exam("fault-hunt").failure(0, [0] * len(checks["lines"][0]["cases"])).given


@every_family
def test_no_answers_of_any_shape_upset_the_marking(name):
    for number, line in enumerate(exam(name).sheet["lines"]):
        for answer in (None, "x", {}, [[]], [[[1, "before", [2]]]] * 2, [[["draw"], 1]], [[{}, 1]]):
            assert exam(name).failure(number, [answer] * len(line["cases"]))
            assert exam(name).failure(number, answer)


def test_every_task_has_thousands_of_rules():
    for task in (task for name in NAMES for task in family_named(name).tasks if task.choices):
        assert math.prod(len(list(options)) for options in task.choices.values()) > 2000


@pytest.mark.parametrize("move", ["shuffle", "trade", "cross", "fold"])
def test_every_shape_changes_six_edges(move):
    def edges(routes):
        return {frozenset(e) for route in routes for e in itertools.pairwise([-1, *route, -1])}

    shapes = [moves._shape(move, Random(seed)) for seed in range(30)]
    assert len(set(map(repr, shapes))) == 30
    for shape in shapes:
        scenes = (moves._scene(shape, Random(seed), 7) for seed in range(12))
        assert max(len(edges(moves._moved(shape, s)) - edges(s["routes"])) for s in scenes) == 6


@slow
@every_family
def test_no_classmates_answer_earns_more_than_a_quarter(name):
    """A real answer on 10 other variants, and the rules of 6 students on each other's cases."""
    family, students = family_named(name), [f"c{number}" for number in range(10)]
    assert max(earned(worked(name), exam(name, student)) for student in students) <= 25
    rules = {student: family.rules(Lot.of(KEY, name, student)) for student in students[:6]}
    if name == "conflict":  # it has goals in place of rules, and no two students share one
        for goals in zip(*rules.values(), strict=True):
            assert len(set(map(repr, goals))) == len(rules)
        return
    for author, copier in itertools.permutations(rules, 2):
        marks, theirs = 0, exam(name, copier)
        for n, (task, line) in enumerate(zip(family.tasks, theirs.sheet["lines"], strict=True)):
            with contextlib.suppress(LookupError, ValueError):
                answers = [*map(task.answering(rules[author][n]), line["cases"])]
                marks += task.marks * (not theirs.failure(n, json.loads(json.dumps(answers))))
        assert marks <= 25


@slow
@every_family
def test_each_brief_states_its_own_rules_and_rubric(name):
    family, briefs = family_named(name), set()
    for student in "abc":
        files, lot = handout_files(name, KEY, student), Lot.of(KEY, name, student)
        brief = files["README.md"].decode()
        rubric = re.findall(r"^\| (\w+) \| (\d+) \|$", brief.partition("## Rubric")[2], re.M)
        assert rubric == [(line.title, str(line.marks)) for line in exam(name).assignment.lines]
        assert earned(files["submission.py"].decode(), exam(name, student)) == 0
        for task, rule in zip(family.tasks, family.rules(lot), strict=True):
            assert task.stated(rule) in brief
            for choice, options in task.choices.items():
                others = (Rule(**vars(rule) | {choice: option}) for option in options)
                assert len(set(map(task.stated, others))) == len(list(options))
        given, hidden = sheet_of(name, lot, None), exam(name, student).sheet
        # A conflict's answer is data, so its checks hold the very goals that earn the marks.
        assert (given == hidden) == (name == "conflict")
        assert hidden["lines"] != exam(name, "s1").sheet["lines"]
        briefs.add(brief.partition("Time:")[2])
    assert len(briefs) == 3


def _pieces_of(path):
    """A file as a student would hand it in: as it is, or a notebook's code."""
    text = path.read_text("utf-8")
    if path.suffix == ".ipynb":
        cells = (cell for cell in json.loads(text)["cells"] if cell["cell_type"] == "code")
        return ["".join(cell["source"]) for cell in cells]
    return [text] if path.suffix == ".py" else re.findall(r"```py\w*\n(.*?)```", text, re.DOTALL)


@slow
def test_no_file_of_the_repository_or_the_wheel_earns_more_than_a_quarter():
    """The wheel is filo2x, reference and tutorials. A file needs two of the names to pass 25."""
    folders = ("filo2x", "reference", "tutorials", "instructors", "tests", "docs", "site_tools")
    files = [f for folder in folders for f in (ROOT / folder).rglob("*.*")]
    tried = set()
    for path in (f for f in files if f.suffix in (".py", ".ipynb", ".md")):
        source = "\n".join(_pieces_of(path))
        words = set(re.findall(r"\w+", source))
        for name in NAMES:
            asked = {task.function for task in family_named(name).tasks}
            if len(asked & words) > 1 and len(asked & _bound(source)) > 1:
                tried.add(path.name)
                package = re.sub(r"^from \.", "from filo2x_reference.", source, flags=re.MULTILINE)
                assert earned(package, exam(name, "s1", "a private key")) <= 25, path
    assert {f"{name}.py" for name in NAMES} <= tried


_FUNCTIONS = ast.Lambda | ast.Name | ast.Attribute


def _bound(source):
    """The functions that a file defines, imports or renames at its top level."""
    try:
        body = ast.parse(source).body
    except SyntaxError:
        return set()
    names = {node.name for node in body if isinstance(node, ast.FunctionDef | ast.ClassDef)}
    for node in (n for top in body if not hasattr(top, "name") for n in ast.walk(top)):
        if isinstance(node, ast.alias):
            names.add(node.asname or node.name)
        elif isinstance(node, ast.Assign) and isinstance(node.value, _FUNCTIONS):
            names.update(map(ast.unparse, node.targets))
    return names


def test_students_who_drew_alike_are_found():
    assert close_pairs("savings", KEY, ["s1", "s2", "S1", "s3"]) == [("s1", "S1")]


@slow
def test_shapes_are_found_alike_just_when_their_answers_are():
    for task in family_named("moves").tasks[2:4]:
        shapes, alike = [moves._shape("trade", Random(seed)) for seed in range(60)], 0
        shapes.append(Rule(before=shapes[0].before, after=shapes[0].after))
        routes = [list(range(1, 12)), list(range(12, 23))]
        scenes = [town.scatter(Random(n), 22, 0, 9, 1000) for n in range(80)]
        scenes = [s | {"routes": routes, "i": 6, "j": 17, "capacity": 62} for s in scenes]
        answers = [[task.model(shape, scene) for scene in scenes] for shape in shapes]
        for one, two in itertools.combinations(range(len(shapes)), 2):
            same = task.essence(shapes[one]) == task.essence(shapes[two])
            assert same == (answers[one] == answers[two])
            alike += same
        assert alike
