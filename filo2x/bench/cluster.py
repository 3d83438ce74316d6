"""Runs on a Dask cluster. Instances, rules and the FILO2 binary travel with the jobs."""

import contextlib
import logging
import sys
import tempfile
import threading
import warnings
import zlib
from collections import deque
from collections.abc import Iterator
from concurrent.futures import CancelledError
from dataclasses import replace
from pathlib import Path
from queue import Empty, SimpleQueue
from typing import Any

import distributed

from filo2x.bench.jobs import Job, Outcome, execute
from filo2x.errors import InputError, SolverWarning
from filo2x.model.instance import Instance
from filo2x.system.files import named_errors

_dask: Any = distributed  # most of its functions have no annotations
_CONNECT_SECONDS = 10


class Cores:
    """Admits runs in order of arrival, while they fit. A run wider than all the cores runs alone.

    Dask counts a task as one thread, and its resources have to be declared when a worker starts.
    """

    def __init__(self) -> None:
        self._busy = 0
        self._queue: deque[object] = deque()
        self._changed = threading.Condition()

    @contextlib.contextmanager
    def holding(self, width: int, cores: int) -> Iterator[None]:
        turn, width = object(), min(width, cores)
        with self._changed:
            self._queue.append(turn)
            self._changed.wait_for(lambda: self._queue[0] is turn and self._busy + width <= cores)
            self._queue.popleft()
            self._busy += width
            self._changed.notify_all()
        try:
            yield
        finally:
            with self._changed:
                self._busy -= width
                self._changed.notify_all()


_cores = Cores()


class _Withdrawn(threading.Event):
    """Set once the client has given up the task: Dask itself cannot stop a running thread."""

    def __init__(self, worker: Any) -> None:
        super().__init__()
        self._task = worker.state.tasks[worker.get_current_task()]

    def wait(self, timeout: float | None = None) -> bool:
        if self._task.state == "cancelled":
            self.set()
        return super().wait(timeout)


def _run_on_worker(
    fields: dict[str, Any], instance: bytes | Instance, binary: bytes | None
) -> Outcome:
    worker = _dask.get_worker()
    stop, cores = _Withdrawn(worker), worker.state.nthreads
    with (
        tempfile.TemporaryDirectory(prefix="filo2x-", dir=worker.local_directory) as folder,
        _cores.holding(fields["setting"].solvers, cores),
    ):
        path = Path(folder, "instance.vrp")
        if isinstance(instance, bytes):
            path.write_bytes(zlib.decompress(instance))
        job = Job(**fields, instance=path if isinstance(instance, bytes) else instance)
        if binary is not None:
            copy = Path(folder, "filo2.exe" if sys.platform == "win32" else "filo2")
            copy.write_bytes(zlib.decompress(binary))
            copy.chmod(0o700)
            job = replace(job, peer_binary=copy)
        return execute(job, stop)


class ClusterPool:
    def __init__(self, address: str) -> None:
        self._address = address
        try:
            self._client = _dask.Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)
        except (OSError, ValueError) as error:
            raise InputError(f"no Dask scheduler answers at {address}: {error}") from None
        if not self._client.nthreads():
            warnings.warn("the cluster has no workers yet; waiting", SolverWarning, stacklevel=2)
        self._files: dict[Path, Any] = {}
        self._jobs: dict[Any, Job] = {}
        self._ended: SimpleQueue[Any] = SimpleQueue()

    def prepare(self, job: Job) -> None:
        """Nothing: each worker compiles before its first run, whenever it joins."""

    def has_room(self, job: Job) -> bool:
        return True

    def submit(self, job: Job) -> None:
        binary = None if job.peer_binary is None else self._file(job.peer_binary)
        # A path means nothing on a worker, and one from Windows cannot even be unpickled there.
        fields = {k: v for k, v in vars(job).items() if k not in ("instance", "peer_binary")}
        instance = self._file(job.instance) if isinstance(job.instance, Path) else job.instance
        future = self._client.submit(_run_on_worker, fields, instance, binary, pure=False)
        self._jobs[future] = job
        future.add_done_callback(self._ended.put)

    def _file(self, path: Path) -> Any:
        """A task, and not scattered data, so that the scheduler can replace a lost copy."""
        if path not in self._files:
            with named_errors(path, "read"):
                packed = zlib.compress(path.read_bytes())
            self._files[path] = self._client.submit(bytes, packed, pure=False)
        return self._files[path]

    def next_outcome(self) -> Outcome:
        while self._client.status == "running":
            try:
                future = self._ended.get(timeout=0.5)
            except Empty:
                continue
            try:
                outcome: Outcome = future.result()
            except CancelledError:
                break
            except Exception as error:  # such as a run that has killed several workers in turn
                message = f"on the cluster: {type(error).__name__}: {error}"
                outcome = Outcome(self._jobs[future].row(error=message))
            del self._jobs[future]
            return outcome
        raise InputError(f"lost the Dask scheduler at {self._address}; the same command resumes")

    def close(self) -> None:
        # Closing a client that is trying to reconnect logs a traceback, which tells nothing new.
        log = logging.getLogger("distributed.client")
        was_disabled, log.disabled = log.disabled, True
        try:
            self._client.close()
        finally:
            log.disabled = was_disabled
