"""The built site, from a loopback server, in a Chromium that can reach nothing else.

It is built here, unless FILO2X_SITE names the folder of a build.
"""

import contextlib
import functools
import io
import json
import os
import subprocess
import sys
import threading
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[2]
NOTEBOOKS = sorted(ROOT.glob("tutorials/*.ipynb"))
SCREENS = {"laptop": {"width": 1366, "height": 768}, "phone": {"width": 375, "height": 740}}
LONG = 500_000
"""Milliseconds to wait for Python, on a machine that may be busy."""
ONLY_THIS_HOST = "default-src 'self' 'unsafe-inline' 'wasm-unsafe-eval' data: blob:"
"""A content security policy, which binds the worker too."""


@pytest.fixture(scope="session")
def site(tmp_path_factory):
    if "FILO2X_SITE" in os.environ:
        return Path(os.environ["FILO2X_SITE"]).resolve()
    folder = tmp_path_factory.mktemp("site")
    command = [sys.executable, "-m", "mkdocs", "build", "--strict", "--site-dir", folder]
    environment = os.environ | {"FILO2X_SITE_PYTHON": "required"}
    subprocess.run(command, cwd=ROOT, env=environment, check=True)
    return folder


@pytest.fixture(scope="session", name="home")
def serve_site(site):
    """The site lies in a folder of the server, so that no address can lean on being at the top."""

    class Handler(SimpleHTTPRequestHandler):
        def translate_path(self, path):
            is_inside = path.startswith("/manual/")
            return super().translate_path(path.removeprefix("/manual") if is_inside else "/none")

        def send_head(self):
            """Each page spends seconds on the search's index, so it is empty unless asked for."""
            if not self.path.endswith("search_index.json") or self.headers["Cookie"]:
                return super().send_head()
            self.send_response(200)
            self.end_headers()
            index = json.loads((site / "search/search_index.json").read_bytes())
            return io.BytesIO(json.dumps(index | {"docs": []}).encode())

        def end_headers(self):
            self.send_header("Content-Security-Policy", ONLY_THIS_HOST)
            super().end_headers()

        def log_message(self, *details):
            pass

    with ThreadingHTTPServer(("127.0.0.1", 0), functools.partial(Handler, directory=site)) as host:
        threading.Thread(target=host.serve_forever, daemon=True).start()
        yield f"http://127.0.0.1:{host.server_port}/manual/"
        host.shutdown()


def is_a_fault(message):
    """The worker learns of Stop from a blob: address that is gone."""
    return message.type == "error" and not message.location["url"].startswith("blob:")


@contextlib.contextmanager
def visiting(browser, home):
    """Opens pages. Any error, missing file or request to another host is a failure."""
    contexts, faults = [], []
    local = (home, "data:", "blob:")

    def open_(path, screen="laptop", searches=False, **options):
        contexts.append(context := browser.new_context(viewport=SCREENS[screen], **options))
        context.on("weberror", lambda error: faults.append(str(error.error)))
        context.on("console", lambda m: is_a_fault(m) and faults.append((m.text, m.location)))
        context.on("request", lambda r: r.url.startswith(local) or faults.append(r.url))
        context.set_default_timeout(120_000)
        context.add_cookies(
            [{"name": "searches", "value": "yes", "url": home + "search/"}] * searches
        )
        page = context.new_page()
        page.goto(home + path)
        return page

    yield open_
    for context in contexts:
        context.close()
    assert faults == [], faults


@pytest.fixture
def visit(browser, home):
    with visiting(browser, home) as open_:
        yield open_


def drop(target, name, text):
    """Drop a file on an element."""
    script = """(element, [name, text]) => {
      const dataTransfer = new DataTransfer();
      dataTransfer.items.add(new File([text], name));
      const options = { dataTransfer, bubbles: true, cancelable: true };
      element.dispatchEvent(new DragEvent("drop", options));
    }"""
    target.evaluate(script, [name, text])


def photograph(what, name):
    if folder := os.environ.get("FILO2X_SCREENSHOTS"):
        what.screenshot(path=Path(folder) / f"{name}.png")
