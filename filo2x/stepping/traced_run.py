"""Two ways to take a traced run one step at a time. They give the same steps.

Python cannot suspend a plain call. So the run either has a thread of its own or, where there are no
threads, as in a browser, is made again from the start whenever more steps are needed.
"""

import sys
import threading
from collections import deque
from queue import SimpleQueue

from filo2x.stepping.entry import Entry
from filo2x.stepping.step import Step
from filo2x.stepping.tracing import LOOP_HEADS, Abandoned, Tracing
from filo2x_reference.model.search import Search

_HAS_THREADS = sys.platform not in ("emscripten", "wasi")
_LEAST_BATCH, _MOST_BATCH = 500, 20_000


class ThreadedRun:
    """The caller and the run take turns: only one of them is ever awake.

    The trace function belongs to the run's thread, which leaves the caller's debugger or coverage
    tool in place.
    """

    def __init__(self, search: Search, entry: Entry) -> None:
        self._tracing = Tracing(search, entry, self._pause)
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

    def __init__(self, search: Search, entry: Entry) -> None:
        self._search, self._entry = search, entry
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
        if reply.event is None and reply.stack[-1] in LOOP_HEADS:
            self._loop_head = reply.index
        return reply

    def close(self) -> None:
        self._ahead.clear()

    def _collect(self, count: int) -> None:
        def keep(step: Step) -> None:
            if step.index >= self._given:
                self._ahead.append(step)
            if step.is_last or len(self._ahead) >= count:
                raise Abandoned

        try:
            Tracing(self._search, self._entry, keep, self._loop_head).run()
        except Abandoned:
            pass
        except Exception as error:
            self._ahead.append(error)


TracedRun = ThreadedRun | RepeatedRun


def start_run(search: Search, entry: Entry) -> TracedRun:
    return ThreadedRun(search, entry) if _HAS_THREADS else RepeatedRun(search, entry)
