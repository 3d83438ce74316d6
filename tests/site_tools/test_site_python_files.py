"""How the build gets Pyodide, against a registry on the loopback address, and does without it."""

import dataclasses
import functools
import hashlib
import threading
from http.server import HTTPServer, SimpleHTTPRequestHandler

import pytest

from site_tools import bundle, downloads, live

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


@pytest.mark.parametrize("has_python", [True, False])
def test_only_a_site_with_python_has_code_boxes(has_python):
    brief = live.brief("tutorials/assignments/savings/README.md", has_python)
    for page in (brief, live.playground(has_python)):
        assert ("<pre>" in page.filled(page.markdown, "")) == has_python
