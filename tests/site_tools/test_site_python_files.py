"""How the build gets Pyodide, against a registry on the loopback address, and does without it."""

import dataclasses
import functools
import gzip
import hashlib
import json
import sys
import threading
from http.server import HTTPServer, SimpleHTTPRequestHandler

import pytest

from site_tools import bundle, core_module, downloads, live

CONTENT = b"an archive"


@pytest.fixture
def served(tmp_path, monkeypatch):
    """The file that the registry would serve as Pyodide, on a computer with no npm."""
    path = tmp_path / "pyodide/-" / downloads.PYODIDE.name
    path.parent.mkdir(parents=True)
    pinned = dataclasses.replace(downloads.PYODIDE, sha256=hashlib.sha256(CONTENT).hexdigest())
    monkeypatch.setattr(downloads, "PYODIDE", pinned)
    monkeypatch.setattr(bundle, "_theirs", bundle._theirs.__wrapped__)
    monkeypatch.delenv("NPM_CONFIG_REGISTRY", raising=False)
    handler = functools.partial(SimpleHTTPRequestHandler, directory=tmp_path)
    with HTTPServer(("127.0.0.1", 0), handler) as registry:
        threading.Thread(target=registry.serve_forever, args=[0.01], daemon=True).start()
        monkeypatch.setenv("npm_config_registry", f"http://127.0.0.1:{registry.server_port}/")
        for name, value in (("PATH", ""), ("no_proxy", "*"), ("FILO2X_SITE_PYTHON", "auto")):
            monkeypatch.setenv(name, value)
        monkeypatch.setenv("FILO2X_CACHE", str(tmp_path / "cache"))
        yield path
        registry.shutdown()


def test_a_download_is_kept_and_a_damaged_copy_is_fetched_again(served, tmp_path):
    served.write_bytes(CONTENT)
    assert downloads.PYODIDE.content() == CONTENT
    (tmp_path / "cache/site" / served.name).write_bytes(CONTENT[:3])
    assert downloads.PYODIDE.content() == CONTENT
    served.unlink()
    assert downloads.PYODIDE.content() == CONTENT


def test_a_file_with_another_hash_ends_the_build_and_is_not_kept(served, tmp_path):
    served.write_bytes(b"something else")
    with pytest.raises(downloads.WrongHashError, match=downloads.PYODIDE.sha256):
        bundle.site_files()
    assert not (tmp_path / "cache").exists()


def test_without_the_download_the_site_has_no_python_unless_that_is_required(served, monkeypatch):
    assert bundle.site_files() == {}
    monkeypatch.setenv("FILO2X_SITE_PYTHON", "required")
    with pytest.raises(downloads.UnavailableError, match="404"):
        bundle.site_files()
    monkeypatch.setenv("FILO2X_SITE_PYTHON", "yes")
    with pytest.raises(ValueError, match="auto, required, reference or off"):
        bundle.site_files()


@pytest.fixture
def bundled(tmp_path, monkeypatch):
    """Gives the names in the site's copy of the package, on a computer with no linker."""

    def names():
        files = bundle.site_files()
        (packed,) = json.loads(files["assets/python/manifest.json"])["packed"]
        return bundle._unzipped(gzip.decompress(files[f"assets/python/{packed['file']}"]))

    monkeypatch.setattr(bundle, "_theirs", lambda: ({}, {}, {}))
    monkeypatch.setattr(bundle, "ours", lambda: {"filo2x/__init__.py": b""})
    for name, value in (("PATH", ""), ("FILO2X_SITE_PYTHON", "auto"), ("FILO2X_CACHE", tmp_path)):
        monkeypatch.setenv(name, str(value))
    return names


def test_without_the_linker_the_site_says_so_and_has_no_core(bundled, monkeypatch, caplog):
    with caplog.at_level("INFO", "mkdocs.hooks"):
        assert list(bundled()) == ["filo2x/__init__.py"]
    assert "solve on the reference. The linker wasm-ld is missing" in caplog.text
    monkeypatch.setenv("FILO2X_SITE_PYTHON", "required")
    with pytest.raises(downloads.UnavailableError, match="install the package lld"):
        bundled()


def test_the_core_is_compiled_again_only_after_an_edit(bundled, monkeypatch, tmp_path):
    def build(linker, path):
        builds.append(source.read_bytes())
        path.write_bytes(builds[-1])

    builds, source = [], tmp_path / "kernel.py"
    monkeypatch.setattr(core_module, "_SOURCES", [tmp_path])
    monkeypatch.setattr(core_module, "_LINKER", sys.executable)
    monkeypatch.setattr(core_module, "_build", build)
    for text in (b"first", b"first", b"second"):
        source.write_bytes(text)
        assert bundled()["filo2x/core/machine/webassembly/core.wasm"] == text
    assert builds == [b"first", b"second"]
    monkeypatch.setenv("FILO2X_SITE_PYTHON", "reference")
    assert list(bundled()) == ["filo2x/__init__.py"]


@pytest.mark.parametrize("has_python", [True, False])
def test_only_a_site_with_python_has_code_boxes(has_python):
    brief = live.brief("tutorials/assignments/savings/README.md", has_python)
    for page in (brief, live.playground(has_python)):
        assert ("<pre>" in page.filled(page.markdown, "")) == has_python
