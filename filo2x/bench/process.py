"""One measured process."""

import json
import math
import subprocess
import sys
import threading
import time
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from filo2x.running.supervisor import away_from_terminal

_LAUNCHER = Path(__file__).with_name("launcher.py")


class RunError(Exception):
    """A run failed. That makes a row, and the campaign goes on."""


@dataclass(frozen=True)
class Measured:
    seconds: float
    peak_bytes: int | None
    output: str


def measure(
    command: Sequence[object], folder: Path, timeout: float | None, stop: threading.Event
) -> Measured:
    """Run a command to its end, with its output kept in ``folder``."""
    output, errors = folder / "stdout", folder / "stderr"
    words = [sys.executable, "-I", "-S", _LAUNCHER, output, errors, *command]
    deadline = time.monotonic() + (timeout or math.inf)
    with subprocess.Popen(
        list(map(str, words)), stdin=subprocess.PIPE, stdout=subprocess.PIPE, **away_from_terminal()
    ) as launcher:
        assert launcher.stdin is not None
        assert launcher.stdout is not None
        while launcher.poll() is None:
            if stop.wait(0.05) or time.monotonic() > deadline:
                launcher.stdin.close()
                launcher.wait()
                raise RunError("stopped" if stop.is_set() else f"no end within {timeout:g} s")
        report = json.loads(launcher.stdout.read() or "{}")
    code = report.get("code", launcher.returncode)
    if code != 0:
        said = errors.read_text("utf-8", "replace").strip().rpartition("\n")[2][-300:]
        ending = f"ended by signal {-code}" if code < 0 else f"exit code {code}"
        raise RunError(f"{ending}: {said}" if said else ending)
    return Measured(report["seconds"], report["peak_bytes"], output.read_text("utf-8", "replace"))
