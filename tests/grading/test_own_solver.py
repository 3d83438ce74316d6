"""Build your own FILO2^x, from the model answers and slips in them."""

import functools
import itertools
import json
import shutil
from pathlib import Path

import pytest

import filo2x
from filo2x.cli import main
from filo2x.grading import own_solver
from filo2x.grading.handout import hand_out, start_project
from filo2x.grading.project import comparison, own_rules
from filo2x.grading.project.written_parts import ASSIGNMENTS, OWN_PARTS, PARTS, written_parts
from filo2x.grading.rubrics.scenes import Scene
from filo2x.grading.variants.briefs import handout_files
from filo2x.grading.variants.exams import NAMES
from filo2x.verification.cases import scattered

WORKED = Path(__file__).with_name("worked")
ANSWERS = Path(__file__).parents[2] / "instructors/answers"


@pytest.fixture
def answered(tmp_path):
    for name in ASSIGNMENTS:
        shutil.copy(ANSWERS / f"{name}.py", tmp_path)
    return tmp_path


def edit(path, old, new):
    source = path.read_text("utf-8")
    assert source.count(old) == 1
    path.write_text(source.replace(old, new), "utf-8")


@pytest.mark.slow
def test_a_new_project_is_the_reference_and_keeps_the_answers_that_are_there(tmp_path, capsys):
    shutil.copy(ANSWERS / "savings.py", tmp_path / "week1.py")
    for _ in range(2):
        assert main(["assignment", "project", str(tmp_path), "--new"]) == 0
    said = capsys.readouterr().out
    assert "savings          yours      week1.py: agrees" in said
    assert "ruin             reference  ruin is not written yet" in said
    assert "1 of 9 parts are yours. With 3 solvers, yours takes all" in said
    names = {path.name for path in tmp_path.iterdir()}
    assert names == {"week1.py", "PROJECT.md", "project.ipynb", *ASSIGNMENTS} - {"savings"}


@pytest.mark.slow
def test_all_the_model_answers_together_take_the_references_steps(answered):
    mine = own_solver(answered)
    assert (mine.yours, mine.differences, mine.in_step) == (list(PARTS), {}, True)
    for word in ("DISCARDED", "REJECTED", "NEW_BEST", "exchange 1,0", "exchange 1,1", "tails"):
        assert any(word in step for step in comparison.reference_steps()), word


@pytest.mark.slow
@pytest.mark.parametrize(
    ("name", "old", "new", "part"),
    [
        ("savings", "<= search.capacity", "< search.capacity", "savings"),
        ("savings", "if route[0] == i]", "if route[0] == i][1:]", "savings"),
        ("moves", "return added -", "return added + 1 -", "relocate"),
        ("moves", "-solution.room(one) <= shift <=", "shift <=", "swap"),
        ("moves", " + cost(gap, right)", "", "tails"),
        ("cache-and-undo", "[-self.capacity :]", "[: self.capacity]", "cache"),
        ("cache-and-undo", "self.inverses[::-1], []", "self.inverses, []", "undo-list"),
        ("ruin-recreate", "route.first != 0 and rng.coin()", "route.first != 0", "ruin"),
        ("ruin-recreate", "<= solution.room(route)", "< solution.room(route)", "recreate"),
        ("ruin-recreate", "in customers:", "in customers[1:]:", "recreate"),
        ("synchronization", "if self.overloads(neighbor):", "if False:", "synchronization"),
        ("synchronization", "not accepts(", "not is_best and not accepts(", "synchronization"),
        ("synchronization", "        if is_best:\n", "        if True:\n", "synchronization"),
    ],
)  # fmt: skip
def test_a_slip_is_put_down_to_its_part(answered, name, old, new, part):
    for other in set(ASSIGNMENTS) - {name}:
        (answered / f"{other}.py").unlink()
    edit(answered / f"{name}.py", old, new)
    mine = own_solver(answered)
    assert (list(mine.differences), mine.in_step) == ([part], False)
    assert "does not take the reference's steps" in repr(mine)


def test_the_reference_stands_in_for_half_a_file_and_for_a_broken_one(answered):
    edit(answered / "moves.py", "    one, two, demands =", "    raise NotImplementedError\n    _ =")
    edit(answered / "savings.py", "def construct(", "def construct((")
    mine = own_solver(answered)
    assert set(PARTS) - set(mine.yours) == {"swap", "savings"}
    assert "swap_fits is not written yet" in mine._absent["swap"]
    assert "does not load: a syntax error on line" in mine._absent["savings"]


def test_two_answers_to_one_assignment_are_refused_and_a_variant_is_passed_over(answered):
    shutil.copy(WORKED / "moves.py", answered / "credit.py")
    assert len(own_solver(answered).yours) == 9
    shutil.copy(answered / "moves.py", answered / "old.py")
    with pytest.raises(filo2x.InputError, match=r"old\.py: it answers moves, as .*moves\.py does"):
        own_solver(answered)


@pytest.mark.slow
def test_the_notebook_runs_the_solver_on_threads_and_in_the_lab(answered, monkeypatch, capsys):
    main(["assignment", "project", str(answered), "--new"])
    monkeypatch.chdir(answered)
    cells, scope = json.loads(Path("project.ipynb").read_text("utf-8"))["cells"], {}
    for cell in cells:
        exec("".join(cell["source"]) if cell["cell_type"] == "code" else "", scope)
    assert "The same routes as FILO2's: True" in capsys.readouterr().out


@pytest.mark.slow
@pytest.mark.parametrize("without", ["undo", "check", "stream"])
def test_a_rule_that_the_lab_switches_off_is_not_blamed_on_the_student(answered, without):
    scheduler = own_solver(answered).lab(without=without).scheduler
    for _ in range(3):
        for solver in range(3):
            scheduler.generate(solver)
        scheduler.drain()
    assert [solver.processed for solver in scheduler.solvers] == [9, 9, 9]


@pytest.fixture
def variants(tmp_path):
    """The solved variants of one student, each beside its brief."""
    for name in set(ASSIGNMENTS) & set(NAMES):
        (tmp_path / name).mkdir()
        shutil.copy(WORKED / f"{name}.py", tmp_path / name / "submission.py")
    (tmp_path / "moves/README.md").write_bytes(moves_brief())
    return tmp_path


@functools.cache
def moves_brief():
    return handout_files("moves", "an example key", "s1")["README.md"]


def test_solved_variants_stand_in_the_project_and_get_no_starter(variants):
    start_project(variants)
    assert own_solver(variants).yours == list(OWN_PARTS)
    assert "ASSIGNMENT" in (variants / "cache-and-undo/submission.py").read_text("utf-8")
    assert b"filo2x assignment project" in moves_brief()


def test_a_variant_stands_until_the_open_assignment_is_begun(variants):
    hand_out("savings", variants / "open")
    assert "joins" in own_solver(variants).yours
    shutil.copy(ANSWERS / "savings.py", variants / "open/submission.py")
    assert {"joins", "savings"} & set(own_solver(variants).yours) == {"savings"}


@pytest.mark.parametrize("move", own_rules.MOVES)
def test_a_move_of_the_brief_is_the_one_that_was_marked(variants, move):
    """The operator raises an error wherever the worked answer's delta or fit is not its own."""
    operator = own_rules.operator_of(written_parts(variants)[move])
    routes = [list(range(1, 13)), list(range(13, 21))]
    solution = Scene(scattered(5, 20, 100, (1, 2), 19), routes).solution()
    costs, pairs = solution.search.costs, itertools.permutations(range(1, 21), 2)
    made = [new for i, j in pairs if (new := operator(solution, i, j))]
    assert made
    for new in made:
        old = routes[: len(new)]
        assert sorted(itertools.chain(*new)) == sorted(itertools.chain(*old))
        assert costs.of_routes(new) < costs.of_routes(old)


@pytest.mark.slow
def test_variants_run_together_with_open_answers_on_threads_and_in_the_lab(variants):
    shutil.copy(ANSWERS / "cache-and-undo.py", variants)
    mine = own_solver(variants)
    assert (len(mine.yours), mine.differences) == (10, {})
    assert "Your other parts agree with the reference." in repr(mine)
    instance = filo2x.generate(30, seed=1)
    assert filo2x.check(instance, mine.solve(instance, lag=2, iterations=10)) == []
    steps = list(comparison.steps_of(mine._work))
    for part in ("joins", "walk", "order"):
        without = {name: work for name, work in mine._work.items() if name != part}
        assert any(map(str.__ne__, comparison.steps_of(without), steps)), part
    scheduler = mine.lab().scheduler
    for solver in range(3):
        scheduler.generate(solver)
    scheduler.drain()
    assert scheduler.agree()


@pytest.mark.slow
@pytest.mark.parametrize(
    ("name", "old", "new", "part", "cause"),
    [
        ("savings", "route = one + two", "route = one + two + one", "joins", "repeated vertex"),
        ("moves", "(e, i), (i, f)]", "(e, i)]", "trade", "trade_delta gives"),
        ("ruin-recreate", "for i in customers if q[i] < 7", "for i in []", "order", "lost"),
        ("synchronization", "if missed > 9:", "if missed > -1:", "discard", "in a row"),
    ],
)
def test_a_slip_in_a_variant_is_put_down_to_its_part(variants, name, old, new, part, cause):
    for other in variants.iterdir():
        if other.name != name:
            shutil.rmtree(other)
    edit(variants / name / "submission.py", old, new)
    differences = own_solver(variants).differences
    assert list(differences) == [part]
    assert cause in differences[part]


def test_moves_without_their_brief_say_what_is_lacking(variants):
    (variants / "moves/README.md").unlink()
    with pytest.raises(ValueError, match=r"keep your handout's README\.md beside it"):
        own_rules.operator_of(written_parts(variants)["fold"])
