"""The notebooks as they are stored. ``pytest --nbval tutorials`` runs them."""

import ast
import builtins
import itertools
import json
import re
from pathlib import Path

import pytest

from drawings import drawings
from filo2x.course.slicing import needed_for_cell, statements_of

FOLDER = Path(__file__).parents[2] / "tutorials"
PATHS = sorted(FOLDER.glob("*.ipynb"))
WIDGET = re.compile(r"\b(stepper|move_explorer|parallel_lab|lab_puzzle|live_run)\(")
NOT_IN_A_PAGE = ("matplotlib", "scipy", "pandas", "numba", "filo2x.plots", "filo2x.bench")
each_notebook = pytest.mark.parametrize("path", PATHS, ids=lambda path: path.stem)


def cells(path, kind):
    found = json.loads(path.read_text("utf-8"))["cells"]
    return [cell for cell in found if cell["cell_type"] == kind]


def prose(path):
    return "\n".join("".join(cell["source"]) for cell in cells(path, "markdown"))


def outputs(path):
    return [output for cell in cells(path, "code") for output in cell["outputs"]]


def test_the_notebooks_are_numbered_from_one_to_thirteen():
    assert [int(path.name[:2]) for path in PATHS] == list(range(1, 14))


@each_notebook
def test_it_is_stored_as_one_clean_run_from_the_top(path):
    code = cells(path, "code")
    assert [cell["execution_count"] for cell in code] == list(range(1, len(code) + 1))
    assert not [o for o in outputs(path) if o["output_type"] == "error" or "stderr" in o.values()]
    assert "".join(code[1]["source"]).startswith("SCALE = 1 ")


@each_notebook
def test_it_is_small_and_names_no_folder_of_the_machine_that_ran_it(path):
    assert path.stat().st_size < 400_000
    texts = [
        re.sub(r'base64,[^"]*', "", "".join(value))
        for output in outputs(path)
        for value in output.get("data", {"text": output.get("text", "")}).values()
    ]
    assert not re.findall(r"/(?:tmp|home|root|Users|var|work)/\w+|[A-Z]:\\\w+", "\n".join(texts))


@each_notebook
def test_a_picture_stands_in_for_each_widget(path):
    assert "widget-view" not in path.read_text("utf-8")
    shown = [cell for cell in cells(path, "code") if WIDGET.search("".join(cell["source"]))]
    assert all(drawings("".join(cell["outputs"][-1]["data"]["text/html"])) for cell in shown)


@each_notebook
def test_it_opens_on_a_widget_and_has_every_part_of_a_lesson(path):
    question, widget, task = json.loads(path.read_text("utf-8"))["cells"][:3]
    assert len("".join(question["source"])) < 500
    assert len(widget["source"]) <= 12
    assert WIDGET.search("".join(widget["source"]))
    assert task["source"][0].startswith("**Try this.**")
    for part in ("## Vocabulary", "**Predict.**", "**Try this.**", "## What to remember"):
        assert part in prose(path)


@each_notebook
def test_it_links_the_source_of_its_parts(path):
    section = prose(path).partition("## Read the source")[2].partition("## ")[0]
    links = re.findall(r"\]\((.*?\.py)\)", section)
    assert len(links) >= 3
    assert all((FOLDER / link).is_file() for link in links)


def names_in(code):
    """All that the code defines, imports or uses."""
    nodes = ast.walk(ast.parse(code))
    return {getattr(node, field, None) for node in nodes for field in ("id", "arg", "name")}


@each_notebook
def test_an_exercise_has_hints_before_its_answer_and_uses_only_names_from_above(path):
    found, names = json.loads(path.read_text("utf-8"))["cells"], set(dir(builtins))
    for above, cell, below in zip(found, found[1:], found[2:], strict=False):
        if cell["cell_type"] == "code":
            names |= names_in("".join(cell["source"]))
        if "exercise" in cell["metadata"].get("tags", []):
            summaries = re.findall("<summary>(.*)</summary>", "".join(below["source"]))
            assert summaries == ["Hint 1", "Hint 2", "One answer"]
            task = re.split(r"\*\*[\d.]+\*\*", "".join(above["source"]))[-1]
            assert set(re.findall(r"`([a-z_]\w*)[.(\[]", task)) <= names


def reason_against(cell):
    return cell["metadata"].get("filo2x", {}).get("not_in_page")


def test_nineteen_in_twenty_cells_run_in_a_page():
    code = [cell for path in PATHS for cell in cells(path, "code")]
    assert 20 * sum(bool(reason_against(cell)) for cell in code) <= len(code)


@each_notebook
def test_a_cell_that_runs_in_a_page_needs_nothing_that_a_page_lacks(path):
    earlier, barred = [], set()
    for cell in cells(path, "code"):
        own = statements_of("".join(cell["source"]))
        if reason_against(cell):
            barred |= set(own)
        else:
            assert [each.text for each in needed_for_cell(earlier, own) if each in barred] == []
            imported = [each.text.split()[1] for each in own if each.is_import]
            assert [name for name in imported if name.startswith(NOT_IN_A_PAGE)] == []
        earlier += own
    assert not any("image/png" in output.get("data", {}) for output in outputs(path))


@each_notebook
def test_what_answers_a_prediction_is_tagged_to_be_hidden(path):
    found = json.loads(path.read_text("utf-8"))["cells"]
    hidden = ["reveal" in cell["metadata"].get("tags", []) for cell in found]
    texts = ["".join(cell["source"]) for cell in found]
    prompts = [n for n, text in enumerate(texts) if "**Predict.**" in text]
    assert all(texts[n].split("\n\n")[-1].startswith("**Predict.**") for n in prompts)
    starts = [n for n in range(1, len(found)) if hidden[n] and not hidden[n - 1]]
    assert starts == [n + 1 for n in prompts]
    assert all(found[n]["outputs"] for n in starts)
    for cell, text in itertools.compress(zip(found, texts, strict=True), hidden):
        assert cell["cell_type"] == "code" or not re.search("^#", text, re.MULTILINE)


@pytest.mark.parametrize("path", [*PATHS[:10], PATHS[11]], ids=lambda path: path.stem)
def test_the_papers_notebooks_run_the_papers_search(path):
    program = ast.parse("\n".join("".join(cell["source"]) for cell in cells(path, "code")))
    calls = [ast.unparse(node) for node in ast.walk(program) if isinstance(node, ast.Call)]
    runs = [call for call in calls if call.startswith(("filo2x.solve(", "live_run("))]
    assert [call for call in runs if "search='paper'" not in call] == []
    assert "shakes" not in ast.unparse(program)


@each_notebook
def test_its_links_lead_to_notebooks_and_the_last_to_the_next(path):
    links = re.findall(r"\]\(([\w-]+\.ipynb)\)", prose(path))
    assert all((FOLDER / link).exists() for link in links)
    assert links[-1:] == [other.name for other in PATHS if other > path][:1]
