"""One visit to a lesson in Firefox: a cell solves on the core, and Stop ends a live run.

Playwright drives only its own build of Firefox. So a script in the page acts as the reader.
"""

import contextlib
import functools
import inspect
import json
import os
import queue
import shutil
import subprocess
import threading
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path

import core_cases
import psutil
import pytest
from built_site import LONG, ONLY_THIS_HOST

pytestmark = pytest.mark.browser

LESSON = "/tutorials/03-moves/"
CASES = ("paper", "fewest vehicles")
CELL = f"""{inspect.getsource(core_cases)}
from filo2x.widgets import live_run
for name in {CASES}:
    print(outcome(name))
result = live_run(CITY, iterations=10**9).wait()
print("ended by", result.stopped_by, "with", len(sum(result.routes, [])), "customers")
"""


def only_loopback(port):
    """Preferences that send any other request to the test's own server, which refuses it."""
    proxies = {"http": "127.0.0.1", "http_port": port, "ssl": "127.0.0.1", "ssl_port": port}
    return {
        **{f"network.proxy.{name}": value for name, value in proxies.items()},
        "network.proxy.type": 1,
        "network.proxy.allow_bypass": False,
        "network.proxy.failover_direct": False,
        "network.dns.disabled": True,
        "network.trr.mode": 5,
        "network.captive-portal-service.enabled": False,
        "network.connectivity-service.enabled": False,
        "datareporting.policy.dataSubmissionEnabled": False,
        "datareporting.healthreport.uploadEnabled": False,
        "toolkit.telemetry.shutdownPingSender.enabled": False,
    }


@pytest.fixture
def server(site):
    """Its port, and the queue of the page's reports."""
    reports = queue.SimpleQueue()
    lesson = (site / LESSON.strip("/") / "index.html").read_text("utf-8")
    reader = Path(__file__).with_name("firefox_reader.js").read_text("utf-8")
    own = {LESSON: f'{lesson}<script type="module">{reader}</script>', "/cell.py": CELL}

    class Handler(SimpleHTTPRequestHandler):
        def do_GET(self):
            if self.path not in own:
                return super().do_GET() if self.path.startswith("/") else self.send_error(403)
            self.send_response(200)
            self.send_header("Content-Type", "text/html; charset=utf-8")
            self.end_headers()
            return self.wfile.write(own[self.path].encode())

        def do_POST(self):
            if self.path == "/report":
                reports.put(json.loads(self.rfile.read(int(self.headers["Content-Length"]))))
            self.send_error(403)

        def end_headers(self):
            self.send_header("Content-Security-Policy", ONLY_THIS_HOST)
            super().end_headers()

        def log_message(self, *details):
            pass

    with ThreadingHTTPServer(("127.0.0.1", 0), functools.partial(Handler, directory=site)) as host:
        threading.Thread(target=host.serve_forever, daemon=True).start()
        yield host.server_port, reports
        host.shutdown()


@contextlib.contextmanager
def firefox_at(port, path, profile):
    program = shutil.which("firefox-esr") or shutil.which("firefox")
    if program is None:
        pytest.skip("Firefox is not installed")
    preferences = only_loopback(port).items()
    lines = [f"user_pref({json.dumps(name)}, {json.dumps(value)});" for name, value in preferences]
    (profile / "user.js").write_text("\n".join(lines))
    # With the first, Firefox would rather crash than connect to another host.
    guards = {"MOZ_DISABLE_NONLOCAL_CONNECTIONS": "1", "MOZ_CRASHREPORTER_DISABLE": "1"}
    address = f"http://127.0.0.1:{port}{path}"
    process = psutil.Popen(
        [program, "--headless", "--no-remote", "--profile", str(profile), address],
        env=os.environ | guards | {"HOME": str(profile)},
        stderr=subprocess.STDOUT,
    )
    try:
        yield
    finally:
        for each in [process, *process.children(recursive=True)]:
            with contextlib.suppress(psutil.NoSuchProcess):
                each.kill()
        process.wait()


def test_a_cell_gets_the_native_routes_and_stop_keeps_a_live_runs_best(server, tmp_path):
    port, reports = server
    with firefox_at(port, LESSON, tmp_path):
        report = reports.get(timeout=LONG / 1000)
    assert report["error"].startswith("Stopped."), report
    for name in CASES:
        assert core_cases.outcome(name) in report["shown"]
    assert report["phase"] == "Stopped"
    assert "ended by interrupt with 120 customers" in report["shown"]
