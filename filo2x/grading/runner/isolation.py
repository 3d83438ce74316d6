"""One worker process, under limits on time and memory. This guards against accidents only."""

import contextlib
import itertools
import json
import os
import shutil
import subprocess
import sys
import tempfile
import threading
import time
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import IO, Any, NamedTuple

import psutil

from filo2x.errors import InputError, excerpt
from filo2x.grading.runner.marking import KEPT_OUTPUT, Event
from filo2x.grading.runner.settings import Settings, StartError, StoppedError
from filo2x.running.supervisor import away_from_terminal

_WALL_FACTOR = 4
"""The limit is on processor time, so that a busy machine costs no marks. Sleepers get this much."""
_STARTING_SECONDS = 600
"""For importing the grader and compiling the core, which are not the student's time."""
_POLL_SECONDS = 0.03
_POLLS_FOR_CHILDREN = 10
"""Looking for children reads every process on the machine, so it is done less often."""
_ENVIRONMENT = {
    "PYTHONHASHSEED": "0",
    "PYTHONUTF8": "1",
    "PYTHONUNBUFFERED": "1",
    "MPLBACKEND": "agg",
    "OPENBLAS_NUM_THREADS": "1",
}


class Outcome(NamedTuple):
    output: str
    ending: str
    """How the process ended, in words that matter if its work is unfinished."""


class Watch(NamedTuple):
    seconds: float
    """Of the processor, afresh from each event ``begun``."""
    on_clock: Callable[[], float]
    """The seconds that what has just begun may take of the total time."""
    tell: Callable[[Event], None]


def run_worker(
    files: Mapping[str, str], orders: dict[str, Any], settings: Settings, watch: Watch
) -> Outcome:
    """The worker starts in a new folder, which holds only ``files``."""
    with tempfile.TemporaryDirectory(prefix="filo2x-", ignore_cleanup_errors=True) as scratch:
        folder, log_path = Path(scratch, "work"), Path(scratch, "events.jsonl")
        for name, text in files.items():
            (folder / name).parent.mkdir(parents=True, exist_ok=True)
            (folder / name).write_text(text, "utf-8", "replace")
        log_path.write_bytes(b"")
        with log_path.open("rb") as log:
            worker = _start(folder, settings.run_as)
            assert worker.stdin is not None
            output = bytearray()
            reader = threading.Thread(target=_drain, args=(worker.stdout, output), daemon=True)
            family = {psutil.Process(worker.pid)}
            try:
                reader.start()
                with contextlib.suppress(OSError), worker.stdin:
                    ours = {"log": str(log_path), "grader": os.getpid()}
                    worker.stdin.write(json.dumps(orders | ours).encode())
                ending = _follow(worker, family, log, settings, watch)
            finally:
                _end(worker, family)
            for event in _new_events(log):
                watch.tell(event)
        reader.join(1)
    ending = ending or f"the end of the process, with code {worker.returncode}"
    return Outcome(output.decode("utf-8", "replace"), ending)


def _start(folder: Path, user: str | None) -> "subprocess.Popen[bytes]":
    environment, identity = os.environ | _ENVIRONMENT, {}
    if user is not None:
        identity = identity_of(user)
        environment["HOME"] = str(folder)
        for path in folder.parent.rglob("*"):
            shutil.chown(path, identity["user"], identity["group"])
        folder.parent.chmod(0o711)  # it stays ours, so that the log cannot be swapped for a link
    try:
        return subprocess.Popen(
            [sys.executable, "-P", "-m", "filo2x.grading.runner.worker"],
            cwd=folder,
            env=environment,
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            **away_from_terminal(),
            **identity,
        )
    except OSError as error:
        raise StartError(f"the grader did not start: {error}") from None


def identity_of(user: str) -> dict[str, Any]:
    if sys.platform == "win32" or os.geteuid() != 0:
        raise InputError("only root, on Linux or macOS, can run submissions as another user")
    import pwd

    try:
        account = pwd.getpwnam(user)
    except KeyError:
        raise InputError(f"this machine has no user {excerpt(user)}") from None
    return {"user": account.pw_uid, "group": account.pw_gid, "extra_groups": []}


def _follow(
    worker: "subprocess.Popen[bytes]",
    family: set[psutil.Process],
    log: IO[bytes],
    settings: Settings,
    watch: Watch,
) -> str:
    """Pass events on until the worker ends, or until it breaks a limit, which is then named."""
    limit, share = float(_STARTING_SECONDS), watch.on_clock()
    began, used_before, slept = time.monotonic(), 0.0, 0.0
    process, last = next(iter(family)), began
    for poll in itertools.count(1):
        if settings.stop.wait(_POLL_SECONDS):
            raise StoppedError
        if worker.poll() is not None:
            break
        used, resident = _usage(family, poll % _POLLS_FOR_CHILDREN == 0)
        for event in _new_events(log):
            watch.tell(event)
            if "begun" in event:
                limit, share = watch.seconds, watch.on_clock()
                began, used_before, slept = time.monotonic(), used, 0.0
                last = began
        now = time.monotonic()
        slept, last = slept + (now - last) * _may_be_asleep(process), now
        if max(used - used_before, slept / _WALL_FACTOR) > limit:
            return f"no answer within {limit:g} s: is there an endless loop?"
        if now - began > share:
            return (
                f"no answer within {share:.0f} s, its share of the time: is there an endless loop?"
            )
        if resident > settings.memory_limit * 1e6:
            return f"the use of more than {settings.memory_limit:g} MB of memory"
    return ""


def _may_be_asleep(process: psutil.Process) -> bool:
    """Only Linux tells a process that waits for a core from one that sleeps."""
    with contextlib.suppress(psutil.Error):
        return sys.platform != "linux" or process.status() != psutil.STATUS_RUNNING
    return True


def _end(worker: "subprocess.Popen[bytes]", family: set[psutil.Process]) -> None:
    if sys.platform != "win32":
        with contextlib.suppress(OSError):  # its own session's group, with children not yet seen
            os.killpg(worker.pid, 9)
    for process in family:
        with contextlib.suppress(psutil.Error):
            process.kill()
    worker.wait()


def _drain(pipe: IO[bytes], kept: bytearray) -> None:
    with pipe:
        while chunk := os.read(pipe.fileno(), 1 << 16):
            kept += chunk[: max(KEPT_OUTPUT - len(kept), 0)]


def _new_events(log: IO[bytes]) -> list[Event]:
    start = log.tell()
    whole, newline, _ = log.read().rpartition(b"\n")
    log.seek(start + len(whole + newline))
    return [json.loads(line) for line in whole.splitlines()]


def _usage(family: set[psutil.Process], with_new_children: bool) -> tuple[float, int]:
    """Processor seconds and resident bytes. Children join the family, to be ended with it."""
    seconds, resident = 0.0, 0
    for process in list(family):
        with contextlib.suppress(psutil.Error):
            family.update(process.children() if with_new_children else ())
            seconds += sum(process.cpu_times()[:2])
            resident += process.memory_info().rss
    return seconds, resident
