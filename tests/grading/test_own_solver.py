"""Build your own FILO2^x, from the model answers and slips in them."""

import json
import shutil
from pathlib import Path

import pytest

import filo2x
from filo2x.cli import main
from filo2x.grading import own_solver
from filo2x.grading.project import comparison
from filo2x.grading.project.written_parts import ASSIGNMENTS, PARTS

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
    shutil.copy(Path(__file__).with_name("worked") / "moves.py", answered / "credit.py")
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
