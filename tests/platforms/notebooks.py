"""Runs the course's notebooks, one at a time, in a real kernel of this Python.

    python tests/platforms/notebooks.py [NOTEBOOK ...]

A cell fails only by raising an error. Outputs are not compared, since other versions of the
libraries print in other ways. Cells that nbval skips are skipped.
"""

import sys
import tempfile
import time
from pathlib import Path

import nbformat
from jupyter_client import AsyncKernelManager
from jupyter_client.kernelspec import KernelSpecManager
from nbclient import NotebookClient
from nbclient.exceptions import CellExecutionError, CellTimeoutError, DeadKernelError

TUTORIALS = Path(__file__).resolve().parents[2] / "tutorials"
CELL_SECONDS = 600


def run(path):
    # With no folders to search, a kernel that the user has installed cannot stand in for this one.
    manager = AsyncKernelManager(kernel_spec_manager=KernelSpecManager(kernel_dirs=[]))
    client = NotebookClient(
        nbformat.read(path, as_version=4),
        manager,
        timeout=CELL_SECONDS,
        skip_cells_with_tag="nbval-skip",
    )
    with tempfile.TemporaryDirectory() as folder:
        client.execute(cwd=folder, cleanup_kc=True)


def main():
    failures = 0
    for path in list(map(Path, sys.argv[1:])) or sorted(TUTORIALS.glob("*.ipynb")):
        began, outcome = time.monotonic(), "passed"
        try:
            run(path)
        except (CellExecutionError, CellTimeoutError, DeadKernelError) as error:
            print(error)
            failures, outcome = failures + 1, "FAILED"
        print(f"{path.name}: {outcome} in {time.monotonic() - began:.0f} s", flush=True)
    return int(failures > 0)


if __name__ == "__main__":
    sys.exit(main())
