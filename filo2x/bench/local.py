"""Runs on this machine, side by side as far as the cores hold them."""

import threading
from concurrent.futures import FIRST_COMPLETED, Future, ThreadPoolExecutor, wait

from filo2x.bench.jobs import Job, Outcome, execute, warm_up
from filo2x.bench.process import RunError
from filo2x.errors import InputError
from filo2x_reference.labs.plugins import PluginError


class LocalPool:
    def __init__(self, cores: int) -> None:
        self._cores = cores
        self._threads = ThreadPoolExecutor(cores)
        self._widths: dict[Future[Outcome], int] = {}
        self._stop = threading.Event()

    def prepare(self, job: Job) -> None:
        try:
            warm_up(job, self._stop)
        except RunError as error:
            if job.rules is not None:
                raise PluginError(str(error)) from None
            raise InputError(f"the backend {job.setting.backend!r} does not run: {error}") from None

    def has_room(self, job: Job) -> bool:
        """A run wider than the machine runs alone."""
        return not self._widths or sum(self._widths.values()) + job.setting.solvers <= self._cores

    def submit(self, job: Job) -> None:
        self._widths[self._threads.submit(execute, job, self._stop)] = job.setting.solvers

    def next_outcome(self) -> Outcome:
        # On Windows, Ctrl-C does not break a wait that has no timeout.
        while not (ended := wait(self._widths, 0.5, FIRST_COMPLETED).done):
            pass
        future = ended.pop()
        del self._widths[future]
        return future.result()

    def close(self) -> None:
        self._stop.set()
        self._threads.shutdown()
