"""One worker process, under limits on time and memory. This guards against accidents only."""

import contextlib
import json
import os
import subprocess
import sys
import threading
import time
from dataclasses import dataclass, field
from pathlib import Path
from typing import IO, Any

import psutil

_KEPT_OUTPUT = 2000
_WALL_FACTOR = 4
"""The limit is on processor time, so that a busy machine costs no marks. Sleepers get this much."""
_STARTING_SECONDS = 600
"""For importing the grader and compiling the core, which are not the student's time."""


@dataclass
class Outcome:
    events: list[dict[str, Any]] = field(default_factory=list)
    output: bytearray = field(default_factory=bytearray)
    ending: str = ""
    """How the process ended, in words that matter if its work is unfinished."""


def _drain(pipe: IO[bytes], kept: bytearray) -> None:
    with pipe:
        while chunk := os.read(pipe.fileno(), 1 << 16):
            kept += chunk[: max(_KEPT_OUTPUT - len(kept), 0)]


def _new_events(log: IO[bytes]) -> list[dict[str, Any]]:
    start = log.tell()
    whole, newline, _ = log.read().rpartition(b"\n")
    log.seek(start + len(whole + newline))
    return [json.loads(line) for line in whole.splitlines()]


def _usage(family: set[psutil.Process]) -> tuple[float, int]:
    """Processor seconds and resident bytes. Children join the family, to be ended with it."""
    seconds, resident = 0.0, 0
    for process in list(family):
        with contextlib.suppress(psutil.Error):
            family.update(process.children())
            seconds += sum(process.cpu_times()[:2])
            resident += process.memory_info().rss
    return seconds, resident


def run_worker(folder: Path, orders: dict[str, Any], seconds: float, megabytes: float) -> Outcome:
    """``seconds`` hold afresh from each event ``begun``."""
    outcome, log_path = Outcome(), folder.parent / "events.jsonl"
    log_path.write_bytes(b"")
    settled = {"PYTHONHASHSEED": "0", "PYTHONUTF8": "1", "MPLBACKEND": "agg"}
    settled |= {"OPENBLAS_NUM_THREADS": "1", "PYTHONUNBUFFERED": "1"}
    worker = subprocess.Popen(
        [sys.executable, "-P", "-m", "filo2x.grading.worker"],
        cwd=folder,
        env=os.environ | settled,
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        start_new_session=True,  # or Ctrl-C would pass for a fault of the submission
    )
    assert worker.stdin is not None
    reader = threading.Thread(target=_drain, args=(worker.stdout, outcome.output), daemon=True)
    family = {psutil.Process(worker.pid)}
    with log_path.open("rb") as log:
        try:
            reader.start()
            with contextlib.suppress(OSError), worker.stdin:
                worker.stdin.write(json.dumps(orders | {"log": str(log_path)}).encode())
            limit, began, used_before = float(_STARTING_SECONDS), time.monotonic(), 0.0
            while worker.poll() is None and not outcome.ending:
                time.sleep(0.03)
                (used, resident), events = _usage(family), _new_events(log)
                outcome.events += events
                if any("begun" in event for event in events):
                    limit, began, used_before = seconds, time.monotonic(), used
                if max(used - used_before, (time.monotonic() - began) / _WALL_FACTOR) > limit:
                    outcome.ending = f"no answer within {limit:g} s: is there an endless loop?"
                elif resident > megabytes * 1e6:
                    outcome.ending = f"the use of more than {megabytes:g} MB of memory"
        finally:
            for process in family:
                with contextlib.suppress(psutil.Error):
                    process.kill()
            worker.wait()
        outcome.events += _new_events(log)
    reader.join(1)
    outcome.ending = outcome.ending or f"the end of the process, with code {worker.returncode}"
    return outcome
