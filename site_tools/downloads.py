"""Pyodide and its numpy, pinned by hash, from the registries that npm and pip are set to use."""

import hashlib
import os
import shutil
import subprocess
import sys
import tempfile
import urllib.request
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

from filo2x.core.machine.cache_folder import cache_root
from filo2x.system.files import write_bytes

_PYODIDE_VERSION, _NUMPY_VERSION = "314.0.8", "2.6.0rc1"
_PYTHON, _PLATFORM = "314", "pyemscripten_2026_0_wasm32"
"""What that Pyodide is. numpy's wheel must be built for the same."""
_SECONDS = 300


class UnavailableError(Exception):
    """A download failed, or the core could not be compiled."""


class WrongHashError(Exception):
    """A download is not the file that is pinned."""


@dataclass(frozen=True)
class Pinned:
    name: str
    sha256: str
    download: Callable[[Path], None]
    """Leaves a file of that name in the folder given."""

    def content(self) -> bytes:
        kept = cache_root() / "site" / self.name
        if kept.is_file() and _digest(content := kept.read_bytes()) == self.sha256:
            return content
        with tempfile.TemporaryDirectory() as folder:
            try:
                self.download(Path(folder))
                content = Path(folder, self.name).read_bytes()
            except (OSError, subprocess.SubprocessError) as error:
                said = (getattr(error, "stderr", None) or str(error)).strip()
                raise UnavailableError(f"{self.name} could not be fetched: {said}") from error
        if (found := _digest(content)) != self.sha256:
            raise WrongHashError(f"{self.name} has the SHA-256 {found}, and not {self.sha256}")
        kept.parent.mkdir(parents=True, exist_ok=True)
        write_bytes(kept, content)
        return content


def _digest(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()


def _run(folder: Path, *command: str) -> None:
    subprocess.run(
        command, cwd=folder, check=True, capture_output=True, errors="replace", timeout=_SECONDS
    )


def _from_npm(folder: Path) -> None:
    if npm := shutil.which("npm"):
        _run(folder, npm, "pack", "--fetch-retries=0", f"pyodide@{_PYODIDE_VERSION}")
        return
    settings = {name.lower(): value for name, value in os.environ.items()}
    registry = settings.get("npm_config_registry", "https://registry.npmjs.org").rstrip("/")
    with urllib.request.urlopen(f"{registry}/pyodide/-/{PYODIDE.name}", timeout=_SECONDS) as reply:
        (folder / PYODIDE.name).write_bytes(reply.read())


def _from_pypi(folder: Path) -> None:
    wheel = (f"--platform={_PLATFORM}", f"--python-version={_PYTHON}", f"numpy=={_NUMPY_VERSION}")
    _run(folder, sys.executable, "-m", "pip", "download", "--no-deps", "--retries=1", *wheel)


PYODIDE = Pinned(
    f"pyodide-{_PYODIDE_VERSION}.tgz",
    "9a52704e0ae5b07aaacb8e4fed9f1658e8024694a078695ea45ac79dee4cefcb",
    _from_npm,
)
NUMPY = Pinned(
    f"numpy-{_NUMPY_VERSION}-cp{_PYTHON}-cp{_PYTHON}-{_PLATFORM}.whl",
    "e716de8a724cf127b8a0accf200d13cc1f985021dfa99894085ea60c16755da8",
    _from_pypi,
)
