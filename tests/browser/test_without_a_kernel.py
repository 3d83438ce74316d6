"""Exported pages play by themselves, and saved notebooks show pictures."""

import json

import nbformat
import pytest
from nbconvert import HTMLExporter
from playwright.sync_api import expect

import filo2x
from filo2x.widgets import parallel_lab, stepper

pytestmark = pytest.mark.browser

NASTY = "</script><img src=x onerror=alert(1)> $a$"
INSTANCE = filo2x.generate(30, seed=1, route_length=5).replace(name=NASTY)
OVERFLOWS = "document.documentElement.scrollWidth > innerWidth"


def test_an_exported_stepper_plays_from_where_it_stood_to_the_end_of_its_trace(
    static_page, tmp_path
):
    widget = stepper(INSTANCE)
    start = widget.forward("iteration")
    widget.save(tmp_path / "stepper.html", steps=60)
    watched = static_page(tmp_path / "stepper.html", viewport={"width": 390, "height": 800})
    page = watched.page
    assert page.title() == f"Stepper: {NASTY}"
    expect(page.locator(".fx-counter")).to_have_text(f"step {start.index}")
    page.get_by_role("button", name="Next move").click()
    expect(page.locator(".fx-unserved")).to_have_count(len(widget.forward("move").removed))
    watched.photograph(page.locator(".fx"), "stepper-phone")
    page.keyboard.press("End")
    expect(page.locator(".fx-narration")).to_have_text("This trace ends here.")
    expect(page.locator(".fx-counter")).to_have_text(f"step {start.index + 59}")
    assert not page.evaluate(OVERFLOWS)


def test_an_exported_lab_plays_on_a_dark_phone(static_page, tmp_path):
    lab = parallel_lab(INSTANCE, 2)
    lab.run(5)
    lab.save(tmp_path / "lab.html")
    phone = {"viewport": {"width": 390, "height": 800}, "color_scheme": "dark"}
    watched = static_page(tmp_path / "lab.html", **phone)
    page = watched.page
    page.get_by_label("Speed").select_option("fast")
    page.get_by_role("button", name="Play").click()
    expect(page.locator(".fx-counter")).to_have_text("turn 5")
    expect(page.get_by_role("button", name="Play")).to_be_visible()
    watched.photograph(page.locator(".fx"), "lab-phone")
    assert not page.evaluate(OVERFLOWS)


def test_the_modules_play_a_json_trace_as_they_are_with_no_linking(notebook, tmp_path):
    """As a static site would use them. JupyterLab serves here only as a file server."""
    notebook.run(
        "import pathlib, shutil\n"
        "shutil.copytree(pathlib.Path(filo2x.__file__).parent / 'widgets' / 'js', 'js')\n"
        "lab = parallel_lab(filo2x.generate(9)); lab.run(4); lab.save('lab.json')"
    )
    drawn = notebook.page.evaluate("""async () => {
      const { play } = await import("/files/js/player.js");
      const element = document.createElement("div");
      play(element, await (await fetch("/files/lab.json")).json()).destroy();
      return element.querySelectorAll(".fx-stage").length;
    }""")
    assert drawn == 4


def test_a_saved_notebook_shows_a_picture_for_each_widget_and_display(
    notebook, static_page, tmp_path
):
    notebook.run(f"instance = filo2x.generate(20, route_length=5).replace(name={NASTY!r})")
    sources = [
        "w = stepper(instance); w.forward('move'); w",
        "move_explorer(instance, operator='tails')",
        "lab = parallel_lab(instance); lab.run(9); lab",
        "run = live_run(instance, backend='reference', solvers=1, time_limit=1); run.wait(); run",
        "filo2x.display.result_html(run.result)",
        "filo2x.display.change_html(lab.turns[0], instance, lab.scheduler.routes(0))",
        "filo2x.display.source_html('coreopt')",
    ]
    saved = nbformat.v4.new_notebook()
    for source in sources:
        outputs = nbformat.from_dict(json.loads(json.dumps(notebook.run(source))))
        saved.cells.append(nbformat.v4.new_code_cell(source, outputs=outputs))
    expect(notebook.page.get_by_text(f"Result for {NASTY}")).to_have_count(1)
    body, _ = HTMLExporter(template_name="basic").from_notebook_node(saved)
    (tmp_path / "saved.html").write_text(f'<!doctype html><meta charset="utf-8">{body}', "utf-8")
    watched = static_page(tmp_path / "saved.html")
    widths = watched.page.locator("img").evaluate_all("(all) => all.map(i => i.naturalWidth)")
    watched.photograph(watched.page.locator("body"), "saved")
    assert widths[:4] == [800] * 4
    assert len(widths) > 4
    assert all(widths)
