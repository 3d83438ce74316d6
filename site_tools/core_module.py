"""The core's WebAssembly module, built from this clone's sources and kept under their digest."""

import logging
import os
import shutil
import subprocess
import sys
from importlib import metadata
from pathlib import Path

from filelock import FileLock

from filo2x.core.machine.cache_folder import cache_root, source_digest
from filo2x.system.files import write_bytes

from . import ROOT
from .downloads import UnavailableError

_LINKER = "wasm-ld"
_SOURCES = ROOT / "filo2x/core", ROOT / "reference/filo2x_reference"
"""Kernels take constants and named tuples from the reference."""

log = logging.getLogger("mkdocs.hooks")


def content() -> bytes:
    versions = [metadata.version(name) for name in ("numba", "llvmlite")]
    kept = cache_root() / "site" / f"core-{source_digest(versions, *_SOURCES)}.wasm"
    if not kept.is_file():
        if (linker := shutil.which(_LINKER)) is None:
            raise UnavailableError(f"The linker {_LINKER} is missing: install the package lld.")
        kept.parent.mkdir(parents=True, exist_ok=True)
        with FileLock(kept.with_suffix(".lock")):
            if not kept.is_file():  # another build may have made it meanwhile
                _build(linker, kept)
    return kept.read_bytes()


def _build(linker: str, path: Path) -> None:
    """In a process of its own, since the target is chosen when the core is imported."""
    from filo2x.core.machine.webassembly.building import ENVIRONMENT

    log.info("Compiling the core to WebAssembly. That takes a minute or two, once.")
    this_clone = {"PYTHONPATH": os.pathsep.join([str(ROOT), str(ROOT / "reference")])}
    done = subprocess.run(
        [sys.executable, "-m", __name__, linker, path.resolve()],
        cwd=ROOT,
        env=os.environ | ENVIRONMENT | this_clone,
        capture_output=True,
        errors="replace",
    )
    if done.returncode != 0:
        raise UnavailableError(f"Compiling it failed:\n{done.stderr.strip()}")


if __name__ == "__main__":
    import filo2x.backends.compiled  # noqa: F401 (it imports every entry)
    from filo2x.core.machine.webassembly.building import build

    write_bytes(Path(sys.argv[2]), build(sys.argv[1]))
