"""Ending a live run from its notebook: when its cell is run again, or while a cell is busy."""

import contextlib
import sys
import weakref
from typing import Any, Protocol

PARTING_SECONDS = 10


class Run(Protocol):
    def stop(self) -> None: ...
    def wait(self, timeout: float | None = None) -> object: ...


_RUNS: weakref.WeakValueDictionary[str, Run] = weakref.WeakValueDictionary()
_STARTED: dict[str, tuple[str, list[str]]] = {}
"""For a cell, its latest request to be run, and the ids of the runs that it started then."""


def _shell() -> object:
    return sys.modules["IPython"].get_ipython() if "IPython" in sys.modules else None


def _message() -> dict[str, Any]:
    """What the kernel is working on. It is empty outside a notebook."""
    return getattr(_shell(), "parent_header", None) or {}


def _cell() -> str | None:
    """None under a front end that does not name its cells."""
    metadata = _message().get("metadata") or {}
    cell: str | None = metadata.get("cellId") or metadata.get("colab", {}).get("cell_id")
    return cell


def stop_earlier_runs() -> None:
    """End what this cell started when it was last run, so that its files are written first."""
    if (cell := _cell()) is None:
        return
    request = _message()["header"]["msg_id"]
    then, ids = _STARTED.get(cell, ("", []))
    if then != request:
        _STARTED[cell] = request, []
        for run in filter(None, map(_RUNS.get, ids)):
            run.stop()
            with contextlib.suppress(Exception):  # the failure is the old run's, or a timeout
                run.wait(PARTING_SECONDS)


def enrol(run: Run, id_: str) -> None:
    """Note the run's cell, and let ``js/busy-kernel.js`` stop it."""
    _RUNS[id_] = run
    if (cell := _cell()) in _STARTED:
        _STARTED[cell][1].append(id_)
    # The kernel's own manager: ipykernel 6.17, which Colab has, does not use the package `comm`.
    kernel = getattr(_shell(), "kernel", None)
    if manager := getattr(kernel, "comm_manager", None):
        manager.register_target("filo2x.stop", _on_knock)


def _on_knock(comm: object, message: dict[str, Any]) -> None:
    if run := _RUNS.get(message["content"]["data"]["id"]):
        run.stop()
