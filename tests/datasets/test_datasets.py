"""Data sets by name. Every source here is a folder or a loopback server of the test's own."""

import csv
import functools
import hashlib
import http.server
import os
import socket
import sys
import threading
import time
from pathlib import Path
from types import SimpleNamespace

import pytest

import filo2x
from filo2x import InputError, datasets
from filo2x.bench.instances import gather
from filo2x.datasets import registry
from filo2x.errors import SolverWarning
from filo2x.formats.tsplib.writer import write_instance

SHARED = Path(__file__).parents[3] / "shared" / "data"


@pytest.fixture(autouse=True)
def isolated(tmp_path, monkeypatch):
    monkeypatch.setenv("FILO2X_DATA", str(tmp_path))
    monkeypatch.setenv("FILO2X_CACHE", str(tmp_path / "cache"))
    monkeypatch.setenv("no_proxy", "127.0.0.1")


@pytest.fixture
def mirror(tmp_path, monkeypatch):
    """A folder laid out as the repository is, and a registry of its two made-up instances."""
    entries = {}
    for name, group, inner in [("small", "X", "CVRP"), ("large", "B", "CVRP/XXL")]:
        path = tmp_path / "mirror" / inner / f"{name}.vrp"
        path.parent.mkdir(parents=True)
        write_instance(filo2x.generate(3 if group == "X" else 4), path)
        path.with_suffix(".sol").write_text("Cost 77\n")
        files = path.parent.glob(f"{name}.*")
        sums = {file.suffix: hashlib.sha256(file.read_bytes()).hexdigest() for file in files}
        entries[name] = registry.Entry(group, 70, sums)
    monkeypatch.setattr(registry, "_entries", lambda: entries)
    return tmp_path / "mirror"


@pytest.fixture
def refusals():
    """The server's next answers, as pairs of a status and a Retry-After."""
    return []


@pytest.fixture
def waits(monkeypatch):
    """The pauses between tries, which take no time."""
    seconds = []
    clock = SimpleNamespace(sleep=seconds.append, time=time.time)
    monkeypatch.setattr("urllib3.util.retry.time", clock)
    return seconds


@pytest.fixture
def asked(mirror, refusals, monkeypatch):
    """Serves the mirror, and lists the paths that were asked for."""
    paths = []

    class Handler(http.server.SimpleHTTPRequestHandler):
        def do_GET(self):
            if not refusals:
                super().do_GET()
                return
            status, retry_after = refusals.pop(0)
            self.send_response(status)
            if retry_after:
                self.send_header("Retry-After", retry_after)
            self.end_headers()

        def log_request(self, code="-", size="-"):
            paths.append(self.path)

    handler = functools.partial(Handler, directory=mirror)
    with http.server.HTTPServer(("127.0.0.1", 0), handler) as server:
        threading.Thread(target=server.serve_forever, args=(0.01,)).start()
        monkeypatch.setenv("FILO2X_DATA", f"http://127.0.0.1:{server.server_port}/")
        yield paths
        server.shutdown()


def test_a_file_is_downloaded_once(asked):
    assert [datasets.load(name).customers for name in ("small", "large", "small")] == [3, 4, 3]
    assert datasets.fetch_solution("large").read_text() == "Cost 77\n"
    assert asked == ["/CVRP/small.vrp", "/CVRP/XXL/large.vrp", "/CVRP/XXL/large.sol"]


def test_a_busy_server_is_asked_again_when_it_says(asked, refusals, waits):
    refusals += [(429, "7"), (503, "60"), (502, None), (429, "soon")]
    with pytest.warns(SolverWarning, match="busy; trying again in") as told:
        assert datasets.load("small").customers == 3
    assert waits == [7, 60, 8, 16]  # without a time from the server, 2 s doubles with each try
    assert "in 7 s" in str(told[0].message)


@pytest.mark.filterwarnings("ignore:the server of the instances is busy")
@pytest.mark.parametrize(
    ("retry_after", "tries", "advice"),
    [("1", 6, "answers 429. Try again later"), ("3600", 1, "busy. Try again in 60 minutes")],
)
def test_a_server_that_stays_busy_is_given_up(asked, refusals, waits, retry_after, tries, advice):
    refusals += [(429, retry_after)] * 10
    with pytest.raises(InputError, match=advice):
        datasets.fetch("small")
    assert (len(asked), waits) == (tries, [1] * (tries - 1))


@pytest.mark.parametrize(("published", "cloned"), [(b"\n", b"\r\n"), (b"\r\n", b"\n")])
def test_line_ends_do_not_count_in_a_checksum(asked, mirror, published, cloned):
    path = mirror / "CVRP" / "small.vrp"
    lines = path.read_bytes().splitlines()
    registry.entry("small").sha256[".vrp"] = hashlib.sha256(published.join(lines)).hexdigest()
    path.write_bytes(cloned.join(lines))
    assert datasets.fetch("small", source=mirror) == path
    assert [datasets.load("small").customers for _ in range(2)] == [3, 3]
    assert len(asked) == 1


@pytest.mark.skipif(sys.platform == "win32", reason="Windows has no modes")
@pytest.mark.parametrize(("umask", "mode"), [(0o022, 0o644), (0o007, 0o660)])
def test_a_class_can_share_the_downloads(asked, umask, mode):
    before = os.umask(umask)
    try:
        path = datasets.fetch("small")
    finally:
        os.umask(before)
    assert path.stat().st_mode & 0o777 == mode
    assert datasets.fetch("small", source=path.parent) == path


def test_a_damaged_copy_in_the_cache_is_replaced(asked):
    datasets.fetch("small").write_text("damaged")
    assert datasets.load("small").customers == 3
    assert len(asked) == 2


def test_a_download_with_the_wrong_checksum_is_not_kept(asked, mirror, tmp_path):
    (mirror / "CVRP" / "small.vrp").write_text("<html>Please log in</html>")
    with pytest.raises(InputError, match="wrong checksum"):
        datasets.fetch("small")
    assert list((tmp_path / "cache" / "datasets").iterdir()) == []


def test_a_file_that_the_mirror_lacks_is_named_with_the_servers_answer(asked, mirror):
    (mirror / "CVRP" / "small.vrp").unlink()
    with pytest.raises(InputError, match=r"CVRP/small\.vrp: the server answers 404"):
        datasets.fetch("small")


def test_offline_the_cache_still_serves_and_the_rest_says_what_to_do(asked):
    cached = datasets.fetch("small")
    with socket.socket() as closed:
        closed.bind(("127.0.0.1", 0))
        source = f"http://127.0.0.1:{closed.getsockname()[1]}"
        assert datasets.fetch("small", source=source) == cached
        with pytest.raises(InputError, match=r"cannot be reached.*large\.vrp into.*FILO2X_DATA"):
            datasets.fetch("large", source=source)


def test_a_local_folder_is_read_in_place_and_checked(mirror):
    path = mirror / "CVRP" / "XXL" / "large.vrp"
    assert datasets.fetch("large", source=mirror) == path
    assert datasets.fetch("large", source=path.parent) == path
    path.write_text("edited")
    with pytest.raises(InputError, match="checksum is not the published"):
        datasets.fetch("large", source=mirror)
    with pytest.raises(InputError, match="must be a folder"):
        datasets.fetch("large", source=mirror / "absent")


def test_bench_takes_a_set_or_an_instance_by_name(asked, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    cases = [source.case for source in gather(["B", "small"], [], 1, None, tmp_path / "scratch")]
    assert [(c.name, c.set, c.best_known) for c in cases] == [
        ("large", "B", 70),
        ("small", "X", 70),
    ]


def test_the_registry_knows_both_sets_and_suggests_a_name():
    assert [len(datasets.names(group)) for group in ("X", "B", None)] == [100, 10, 110]
    assert datasets.best_known("X-n101-k25") == 27591
    with pytest.raises(InputError, match="did you mean 'Leuven1'"):
        datasets.fetch("leuven1")
    with pytest.raises(InputError, match="no data set 'Y'"):
        datasets.names("Y")


@pytest.mark.skipif(not SHARED.is_dir(), reason="needs the published files")
def test_the_registry_agrees_with_the_published_files():
    table = csv.DictReader((SHARED / "published.csv").read_text().splitlines())
    published = {line["instance"]: line for line in table}
    for name in datasets.names():
        folder = SHARED / published[name]["set"]
        assert datasets.fetch(name, source=SHARED) == folder / f"{name}.vrp"
        assert datasets.fetch_solution(name, source=SHARED) == folder / f"{name}.sol"
    ratios = [
        datasets.best_known(name) / int(published[name]["best_known"])
        for name in published
        if name in datasets.names()
    ]
    assert (sum(0.998 < ratio < 1 for ratio in ratios), ratios.count(1)) == (14, 96)
