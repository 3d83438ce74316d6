"""A real JupyterLab on the loopback address, and headless Chromium that can reach nothing else.

Set FILO2X_SCREENSHOTS to a folder to keep a picture of each widget in both themes.
"""

import json
import os
import secrets
import shutil
import subprocess
import sys
import time
from importlib.util import find_spec
from pathlib import Path

import pytest
from built_site import serve_site, site, visit  # noqa: F401 (fixtures)

# The quick tests must be collectable without the extras that these need.
collect_ignore_glob = [] if find_spec("playwright") and find_spec("jupyterlab") else ["test_*"]

LAPTOP = {"width": 1366, "height": 900}
THEMES = {"light": "JupyterLab Light", "dark": "JupyterLab Dark"}
PRELUDE = """
import filo2x
from filo2x.widgets import lab_puzzle, live_run, move_explorer, parallel_lab, stepper
"""

# These go through JupyterLab's own commands, as the keys and the menus do.
RUN_IN_NEW_CELL = """async (source) => {
  const app = window.jupyterapp, notebook = app.shell.currentWidget.content;
  const cells = notebook.model.sharedModel;
  cells.addCell({ cell_type: "code", source, metadata: { trusted: true } });
  notebook.activeCellIndex = cells.cells.length - 1;
  await app.commands.execute("notebook:run-cell");
  return cells.cells.at(-1).getOutputs();
}"""
EVALUATE = """async (expression) => {
  const { kernel } = window.jupyterapp.shell.currentWidget.sessionContext.session;
  const request = { code: "", silent: true, user_expressions: { value: expression } };
  return (await kernel.requestExecute(request).done).content.user_expressions.value;
}"""
DELETE_CELLS = """() => {
  const cells = window.jupyterapp.shell.currentWidget.content.model.sharedModel;
  cells.deleteCellRange(0, cells.cells.length);
}"""


class Watched:
    """A page, and all that went wrong on it."""

    def __init__(self, page, home):
        self.page, self.faults = page, []
        local = (home, home.replace("http", "ws"), "blob:", "data:")
        page.on("pageerror", lambda error: self.faults.append(str(error)))
        page.on("console", lambda m: m.type == "error" and self.faults.append(m.text))
        for event in ("request", "websocket"):
            page.on(event, lambda r: r.url.startswith(local) or self.faults.append(r.url))

    def assert_clean(self):
        faults, self.faults = self.faults, []
        assert faults == []

    def photograph(self, locator, name):
        if folder := os.environ.get("FILO2X_SCREENSHOTS"):
            locator.screenshot(path=Path(folder) / f"{name}.png")


class Notebook(Watched):
    def open(self):
        self.page.wait_for_function(
            "window.jupyterapp?.shell.currentWidget?.sessionContext?.session?.kernel?.status"
            " === 'idle'",
            timeout=90_000,
        )
        self.page.locator("#jupyterlab-splash").wait_for(state="detached")

    def run(self, source):
        """Run a new cell, and return its outputs as they would be saved."""
        outputs = self.page.evaluate(RUN_IN_NEW_CELL, source)
        assert [output for output in outputs if output["output_type"] == "error"] == []
        return outputs

    def show(self, source):
        """Run a cell that ends in a widget, and return the widget."""
        count = self.page.locator(".fx").count()
        self.run(source)
        widget = self.page.locator(".fx").nth(count)
        widget.scroll_into_view_if_needed()
        return widget

    def value(self, expression):
        """What the kernel makes of an expression, by way of JSON."""
        reply = self.page.evaluate(
            EVALUATE, f"__import__('json').dumps({expression}).encode().hex()"
        )
        assert reply["status"] == "ok", reply
        return json.loads(bytes.fromhex(reply["data"]["text/plain"].strip("'")))

    def eventually(self, expression):
        deadline = time.monotonic() + 30
        while not self.value(expression):
            assert time.monotonic() < deadline, expression
            self.page.wait_for_timeout(50)

    def set_theme(self, theme):
        if self.page.get_attribute("body", "data-jp-theme-name") != THEMES[theme]:
            command = "(theme) => jupyterapp.commands.execute('apputils:change-theme', { theme })"
            self.page.evaluate(command, THEMES[theme])
            self.page.locator(f"body[data-jp-theme-name='{THEMES[theme]}']").wait_for(
                state="attached"
            )
            self.page.locator("#jupyterlab-splash").wait_for(state="detached")


@pytest.fixture(scope="session")
def browser():
    from playwright.sync_api import expect, sync_playwright

    names = ("chromium", "chromium-browser", "google-chrome")
    found = next(filter(None, map(shutil.which, names)), None)  # or else playwright's own
    expect.set_options(timeout=20_000)
    with sync_playwright() as playwright:
        only_loopback = "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1"
        chromium = playwright.chromium.launch(executable_path=found, args=[only_loopback])
        yield chromium
        chromium.close()


@pytest.fixture(scope="session")
def server(tmp_path_factory):
    """The address and token of a JupyterLab that shares no settings with the user's."""
    home = tmp_path_factory.mktemp("jupyter")
    folders = ("JUPYTER_CONFIG_DIR", "JUPYTER_DATA_DIR", "JUPYTER_RUNTIME_DIR", "IPYTHONDIR")
    token = secrets.token_hex()
    environment = os.environ | {name: str(home / name) for name in folders}
    notebook = {"cells": [], "nbformat": 4, "nbformat_minor": 5}
    notebook["metadata"] = {"kernelspec": {"name": "python3", "display_name": "Python 3"}}
    (home / "work").mkdir()
    (home / "work" / "test.ipynb").write_text(json.dumps(notebook))
    # The debugger logs an error if a notebook is closed while it is still asking the kernel.
    settings = home / "JUPYTER_CONFIG_DIR" / "labconfig"
    settings.mkdir(parents=True)
    disabled = {"disabledExtensions": {"@jupyterlab/debugger-extension": True}}
    (settings / "page_config.json").write_text(json.dumps(disabled))
    options = [
        "--no-browser",
        "--allow-root",
        "--ip=127.0.0.1",
        "--port=0",
        f"--IdentityProvider.token={token}",
        "--LabApp.expose_app_in_browser=True",
        "--LabApp.extension_manager=readonly",
        "--LabApp.news_url=None",
        "--LabApp.check_for_updates_class=jupyterlab.NeverCheckForUpdate",
    ]
    with (home / "log").open("w") as log:
        command = [sys.executable, "-m", "jupyterlab", *options]
        process = subprocess.Popen(
            command, cwd=home / "work", env=environment, stdout=log, stderr=log
        )
    try:
        yield f"http://127.0.0.1:{_port(process, home)}/", token
    finally:
        process.terminate()
        process.wait(60)


def _port(process, home):
    deadline = time.monotonic() + 90
    while process.poll() is None and time.monotonic() < deadline:
        for path in home.glob("JUPYTER_RUNTIME_DIR/jpserver-*.json"):
            if (text := path.read_text()).endswith("}"):
                return json.loads(text)["port"]
        time.sleep(0.1)
    pytest.fail(f"JupyterLab did not start:\n{(home / 'log').read_text()}")


@pytest.fixture(scope="session")
def opened(browser, server):
    home, token = server
    notebook = Notebook(browser.new_page(viewport=LAPTOP), home)
    notebook.page.goto(f"{home}lab/tree/test.ipynb?token={token}")
    notebook.open()
    notebook.page.add_style_tag(content=".Toastify { display: none }")  # it asks about news
    notebook.run(PRELUDE)
    yield notebook
    notebook.page.close()


@pytest.fixture
def notebook(opened):
    """The one notebook, emptied. Any console error or request to another host fails the test."""
    opened.page.locator(".jp-NotebookPanel").first.click(position={"x": 2, "y": 60})
    opened.page.evaluate(DELETE_CELLS)
    yield opened
    opened.assert_clean()


@pytest.fixture
def static_page(browser):
    """Opens a file or an address, with no kernel."""
    pages = []

    def open_(path, **options):
        address = path if isinstance(path, str) else path.as_uri()
        pages.append(Watched(browser.new_page(**{"viewport": LAPTOP} | options), address))
        pages[-1].page.goto(address)
        return pages[-1]

    yield open_
    for watched in pages:
        watched.page.close()
        watched.assert_clean()
