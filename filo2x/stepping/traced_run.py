"""Two ways to take a traced run one step at a time. They give the same steps.

Python cannot suspend a plain call. So the run either has a thread of its own or, where there are no
threads, as in a browser, is made again from the start whenever more steps are needed.
"""

import threading
from collections import deque
from queue import SimpleQueue

from filo2x.stepping.entry import Entry
from filo2x.stepping.rule_frames import Sources
from filo2x.stepping.step import Step
from filo2x.stepping.tracing import Abandoned, Tracing
from filo2x.system.threads import has_threads
from filo2x_reference.model.search import Search

_LEAST_BATCH, _MOST_BATCH = 500, 20_000


class ThreadedRun:
    """The caller and the run take turns: only one of them is ever awake.

    The trace function belongs to the run's thread, which leaves the caller's debugger or coverage
    tool in place.
    """

    def __init__(self, search: Search, entry: Entry, sources: Sources | None) -> None:
        self._tracing = Tracing(search, entry, sources, self._pause)
        self._requests: SimpleQueue[None] = SimpleQueue()
        self._replies: SimpleQueue[Step | BaseException] = SimpleQueue()
        self._closed = False
        self._thread = threading.Thread(target=self._run, name="filo2x-stepper", daemon=True)
        self._thread.start()

    def next_step(self) -> Step:
        """Run to the next step. What the run raises is raised here."""
        self._requests.put(None)
        reply = self._replies.get()
        if isinstance(reply, BaseException):
            raise reply
        return reply

    def close(self) -> None:
        self._closed = True
        self._tracing.control.stop()
        self._requests.put(None)
        # The garbage collector can call this on any thread, the run's own included.
        if threading.current_thread() is not self._thread:
            self._thread.join()

    def _run(self) -> None:
        try:
            self._wait()
            self._tracing.run()
        except BaseException as error:
            self._replies.put(error)

    def _wait(self) -> None:
        if not self._closed:
            self._requests.get()
        if self._closed:
            raise Abandoned

    def _pause(self, step: Step) -> None:
        self._replies.put(step)
        self._wait()


class RepeatedRun:
    """Each run skips the steps already given, and collects half as many again."""

    def __init__(self, search: Search, entry: Entry, sources: Sources | None) -> None:
        self._search, self._entry, self._sources = search, entry, sources
        self._given = 0
        self._loop_head = 0
        """The index of the latest. A step draws on those before it, but on none before that."""
        self._ahead: deque[Step | Exception] = deque()

    def next_step(self) -> Step:
        """What the run raised is raised only once the steps before it have been given."""
        if not self._ahead:
            self._collect(min(max(self._given // 2, _LEAST_BATCH), _MOST_BATCH))
        reply = self._ahead.popleft()
        if isinstance(reply, Exception):
            raise reply
        self._given += 1
        if reply.begins_iteration:
            self._loop_head = reply.index
        return reply

    def close(self) -> None:
        self._ahead.clear()

    def _collect(self, count: int) -> None:
        def keep(step: Step) -> None:
            if step.index >= self._given and not tracing.control.is_stopped():
                self._ahead.append(step)
            if step.is_last or len(self._ahead) >= count:
                tracing.control.stop()  # a bare ``except`` in a rule swallows what is raised
                raise Abandoned

        tracing = Tracing(self._search, self._entry, self._sources, keep, self._loop_head)
        try:
            tracing.run()
        except Abandoned:
            pass
        except Exception as error:
            if not tracing.control.is_stopped():
                self._ahead.append(error)


TracedRun = ThreadedRun | RepeatedRun


def start_run(search: Search, entry: Entry, sources: Sources | None) -> TracedRun:
    return (ThreadedRun if has_threads() else RepeatedRun)(search, entry, sources)
