"""Runs on a Dask cluster. Instances, rules and the FILO2 binary travel with the jobs."""

import contextlib
import logging
import sys
import tempfile
import threading
import warnings
import zlib
from collections import defaultdict, deque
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

    A campaign sends a worker only what fits. But another campaign may use the same worker, and
    Dask itself moves the runs of a worker that has died.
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


_cores: defaultdict[str, Cores] = defaultdict(Cores)
"""By the worker's address, since workers can share a process."""
_finding_cores = threading.Lock()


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
    with _finding_cores:
        gate = _cores[worker.address]
    with (
        tempfile.TemporaryDirectory(prefix="filo2x-", dir=worker.local_directory) as folder,
        gate.holding(fields["setting"].solvers, cores),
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


def place(widths: list[int], cores: dict[str, int], busy: dict[str, int]) -> dict[int, str]:
    """The workers for those waiting runs that can start now, by the runs' places in ``widths``.

    Each run in turn takes the fullest worker that holds it, which keeps room for wide runs. A run
    that is wider than every worker runs alone on one of the largest.
    """
    free = {worker: count - busy.get(worker, 0) for worker, count in cores.items()}
    largest, most_free = max(cores.values(), default=1), max(free.values(), default=0)
    chosen = {}
    for index, width in enumerate(widths):
        if (needed := min(width, largest)) <= most_free:
            _, worker = min((count, worker) for worker, count in free.items() if count >= needed)
            chosen[index] = worker
            free[worker] -= needed
            most_free = max(free.values())
    return chosen


class ClusterPool:
    """Chooses each run's worker. Dask would count a run as one thread, and put it by its data."""

    def __init__(self, address: str) -> None:
        self._address = address
        try:
            self._client = _dask.Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)
        except (OSError, ValueError) as error:
            raise InputError(f"no Dask scheduler answers at {address}: {error}") from None
        if not self._client.nthreads():
            warnings.warn("the cluster has no workers yet; waiting", SolverWarning, stacklevel=2)
        self._files: dict[Path, Any] = {}
        self._waiting: list[tuple[Job, tuple[Any, ...]]] = []
        """Each job that has no worker yet, with the arguments of its task."""
        self._jobs: dict[Any, Job] = {}
        self._workers: dict[Any, str] = {}
        self._ended: SimpleQueue[Any] = SimpleQueue()

    def prepare(self, job: Job) -> None:
        """Nothing: each worker compiles before its first run, whenever it joins."""

    def has_room(self, job: Job) -> bool:
        """Jobs wait here, so that a worker that joins gets some at once."""
        return True

    def submit(self, job: Job) -> None:
        binary = None if job.peer_binary is None else self._file(job.peer_binary)
        # A path means nothing on a worker, and one from Windows cannot even be unpickled there.
        fields = {k: v for k, v in vars(job).items() if k not in ("instance", "peer_binary")}
        instance = self._file(job.instance) if isinstance(job.instance, Path) else job.instance
        self._waiting.append((job, (fields, instance, binary)))

    def _start_what_fits(self) -> None:
        cores = self._client.nthreads()
        chosen = place([job.setting.solvers for job, _ in self._waiting], cores, self._busy(cores))
        for index, worker in chosen.items():
            job, arguments = self._waiting[index]
            # Other workers are allowed, so that the run starts again if this one dies.
            future = self._client.submit(
                _run_on_worker, *arguments, pure=False, workers=[worker], allow_other_workers=True
            )
            self._jobs[future], self._workers[future] = job, worker
            future.add_done_callback(self._ended.put)
        self._waiting = [item for index, item in enumerate(self._waiting) if index not in chosen]

    def _busy(self, cores: dict[str, int]) -> dict[str, int]:
        """The cores that our runs hold on each worker."""
        running = [future for future in self._jobs if not future.done()]
        if moved := [future for future in running if self._workers[future] not in cores]:
            now = {
                key: worker for worker, keys in self._client.processing().items() for key in keys
            }
            self._workers |= {future: now[future.key] for future in moved if future.key in now}
        busy: dict[str, int] = defaultdict(int)
        for future in running:
            busy[self._workers[future]] += self._jobs[future].setting.solvers
        return busy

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
                if self._waiting and self._ended.empty():
                    self._start_what_fits()
                future = self._ended.get(timeout=0.5)
            except OSError:
                break
            except Empty:
                continue
            try:
                outcome: Outcome = future.result()
            except CancelledError:
                break
            except Exception as error:  # such as a run that has killed several workers in turn
                message = f"on the cluster: {type(error).__name__}: {error}"
                outcome = Outcome(self._jobs[future].row(error=message))
            del self._jobs[future], self._workers[future]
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
