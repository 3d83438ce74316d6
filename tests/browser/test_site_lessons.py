"""Each lesson from top to bottom in its page, and then its exercises."""

import json
import re

import pytest
from built_site import LONG, NOTEBOOKS
from lesson_page import outputs_of, ran
from playwright.sync_api import expect

pytestmark = pytest.mark.browser


def cells_of(notebook):
    return json.loads(notebook.read_text("utf-8"))["cells"]


def cannot_run(cell):
    return cell["metadata"].get("filo2x", {}).get("not_in_page")


def test_nineteen_of_twenty_cells_can_run_in_a_page():
    cells = [cell for path in NOTEBOOKS for cell in cells_of(path) if cell["cell_type"] == "code"]
    assert sum(not cannot_run(cell) for cell in cells) >= 0.95 * len(cells)


def words(text):
    """Only the page says that its solvers take turns."""
    return re.sub(r"(?m)^Note: .*", "", text).split()


@pytest.mark.parametrize("notebook", NOTEBOOKS, ids=lambda path: path.stem)
def test_a_lesson_runs_from_top_to_bottom_and_gives_its_stored_outputs(visit, notebook):
    page = visit(f"tutorials/{notebook.stem}/", reduced_motion="reduce")
    expect(page.locator(".cell textarea").first).to_be_visible(timeout=LONG)
    expect(page.locator(".player:not(:has(.fx))")).to_have_count(0, timeout=LONG)
    page.locator("details").evaluate_all("all => all.map(e => [e.open, e.hidden] = [1, 0])")
    stored = cells_of(notebook)
    places = [n for n, cell in enumerate(stored) if cell["cell_type"] == "code"]
    for at, cell in zip(places, page.locator(".cell").all(), strict=True):
        tags, source = stored[at]["metadata"].get("tags", ()), "".join(stored[at]["source"])
        if cannot_run(stored[at]):
            expect(cell).to_contain_text(cannot_run(stored[at]))
            continue
        expect(cell.locator("textarea")).to_have_value(source)
        if "exercise" in tags:
            answer = re.search(r"```python\n(.*?)```", "".join(stored[at + 1]["source"]), re.DOTALL)
            number = cell.get_attribute("data-exercise")
            assert ran(cell) == f"○ Exercise {number} is waiting for your answer."
            assert ran(cell, answer[1]) == f"✓ Exercise {number} is right."
        else:
            assert_runs_as_stored(cell, is_repeatable="nbval-ignore-output" not in tags)
    expect(page.locator("[data-stale]")).to_have_count(0)


def assert_runs_as_stored(cell, is_repeatable):
    outputs = outputs_of(cell)
    shown, source = outputs.locator(".output > pre, .live-widget"), cell.locator("textarea")
    is_portrayed = outputs.locator(".caption").count() == 0
    before, pictures = shown.all_text_contents(), outputs.locator(".output img").count()
    said = ran(cell)
    assert said == "" or said.startswith("It ran."), f"{source.input_value()}\n{said}"
    if is_repeatable and is_portrayed:
        expect(outputs.locator(".player:not(:has(.fx))")).to_have_count(0)
        after = shown.all_text_contents()
        assert words("\n".join(after)) == words("\n".join(before)), source.input_value()
        assert outputs.locator(".output img").count() == pictures, source.input_value()
