"""Exported pages play by themselves, and saved notebooks show pictures."""

import functools
import json
import re
import shutil
import threading
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path

import nbformat
import pytest
from nbconvert import HTMLExporter
from playwright.sync_api import expect

import filo2x
from filo2x.widgets import parallel_lab, stepper

pytestmark = pytest.mark.browser

NASTY = "</script><img src=x onerror=alert(1)> $a$"
INSTANCE = filo2x.generate(30, seed=1, route_length=5).replace(name=NASTY)
OPEN = """async (content) => {
  await jupyterapp.serviceManager.contents.save("saved.ipynb", { type: "notebook", content });
  await jupyterapp.commands.execute("docmanager:open", { path: "saved.ipynb" });
}"""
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


def test_the_manuals_page_plays_a_json_trace_with_the_modules_as_they_are(static_page, tmp_path):
    manual = (Path(__file__).parents[2] / "docs" / "widgets.md").read_text("utf-8")
    example = re.search(r"```html\n(.*?)```", manual, re.DOTALL)[1]
    (tmp_path / "index.html").write_text(f'<link rel="icon" href="data:,">{example}')
    shutil.copytree(Path(filo2x.__file__).parent / "widgets" / "js", tmp_path / "js")
    lab = parallel_lab(INSTANCE)
    lab.run(2)
    lab.save(tmp_path / "lab.json")
    handler = functools.partial(SimpleHTTPRequestHandler, directory=tmp_path)
    with ThreadingHTTPServer(("127.0.0.1", 0), handler) as server:
        threading.Thread(target=server.serve_forever, daemon=True).start()
        page = static_page(f"http://127.0.0.1:{server.server_port}/").page
        expect(page.locator(".fx-counter")).to_have_text("turn 2")
        server.shutdown()


def test_a_saved_notebook_shows_a_picture_for_each_widget_and_display(
    notebook, static_page, tmp_path
):
    notebook.run(f"instance = filo2x.generate(20, route_length=5).replace(name={NASTY!r})")
    sources = [
        "w = stepper(instance); w.forward('move'); w",
        "move_explorer(instance, operator='tails')",
        "lab = parallel_lab(instance, routes=[[i] for i in range(1, 21)]); lab.run(3); lab",
        "run = live_run(instance, backend='reference', solvers=1, time_limit=1); run.wait(); run",
        "filo2x.display.result_html(run.result)",
        "filo2x.display.change_html(lab.turns[0], instance, lab.scheduler.routes(0))",
        "filo2x.display.source_html('coreopt')",
        "from filo2x.course import draw, panels\nfor ax in panels(3): draw(instance, ax=ax)",
    ]
    kernel = {"name": "python3", "display_name": "Python 3"}
    saved = nbformat.v4.new_notebook(metadata={"kernelspec": kernel})
    for source in sources:
        outputs = nbformat.from_dict(json.loads(json.dumps(notebook.run(source))))
        saved.cells.append(nbformat.v4.new_code_cell(source, outputs=outputs))
    expect(notebook.page.get_by_text(f"Result for {NASTY}")).to_have_count(1)
    body, _ = HTMLExporter(template_name="basic").from_notebook_node(saved)
    (tmp_path / "saved.html").write_text(f'<!doctype html><meta charset="utf-8">{body}', "utf-8")
    watched = static_page(tmp_path / "saved.html")
    widths = watched.page.locator("img").evaluate_all("(all) => all.map(i => i.naturalWidth)")
    watched.photograph(watched.page.locator("body"), "saved")
    assert len(widths) > 10
    assert all(widths)

    # A notebook from elsewhere is not trusted, so JupyterLab strips its HTML and runs no widget.
    notebook.page.evaluate(OPEN, saved)
    reopened = notebook.page.get_by_role("tabpanel", name="saved.ipynb").locator(".jp-OutputArea")
    expect(reopened.nth(0).locator("img")).to_be_visible()
    for cell in range(len(sources)):
        reopened.nth(cell).evaluate("(output) => output.scrollIntoView()")
        if "source_html" not in sources[cell]:
            picture = reopened.nth(cell).locator("img").first
            expect(picture).to_have_attribute("src", re.compile("^data:"))
        notebook.photograph(reopened.nth(cell), f"untrusted-{cell}")
    notebook.page.evaluate("jupyterapp.shell.currentWidget.dispose()")
