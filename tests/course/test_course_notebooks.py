"""The notebooks as they are stored. ``pytest --nbval tutorials`` runs them."""

import ast
import itertools
import json
import re
from pathlib import Path

import pytest

FOLDER = Path(__file__).parents[2] / "tutorials"
PATHS = sorted(FOLDER.glob("*.ipynb"))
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
    assert "".join(code[0]["source"]).startswith("SCALE = 1 ")


@each_notebook
def test_it_is_small_and_names_no_folder_of_the_machine_that_ran_it(path):
    assert path.stat().st_size < 500_000
    texts = [
        "".join(value)
        for output in outputs(path)
        for kind, value in output.get("data", {"text": output.get("text", "")}).items()
        if kind != "image/png"
    ]
    assert not re.findall(r"/(?:tmp|home|root|Users|var|work)/\w+|[A-Z]:\\\w+", "\n".join(texts))


@each_notebook
def test_a_picture_stands_in_for_each_widget(path):
    assert "widget-view" not in path.read_text("utf-8")
    opens_one = re.compile(r"\b(stepper|move_explorer|parallel_lab|lab_puzzle|live_run)\(")
    shown = [cell for cell in cells(path, "code") if opens_one.search("".join(cell["source"]))]
    assert shown
    assert all("image/png" in cell["outputs"][-1]["data"] for cell in shown)


@each_notebook
def test_it_opens_with_a_picture_and_has_every_part_of_a_lesson(path):
    assert "image/png" in outputs(path)[0]["data"]
    for part in ("## Vocabulary", "**Predict.**", "**Try this.**", "## What to remember"):
        assert part in prose(path)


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
