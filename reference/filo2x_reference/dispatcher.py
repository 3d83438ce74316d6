"""The dispatcher, which gives all changes one order (sections 4.2 and 4.4)."""

import threading
from queue import SimpleQueue

from .model.changes import Change


class Dispatcher:
    """Takes changes from its own queue, and puts each in every solver's queue.

    With no lag, the order is that of arrival, as in the paper. With a lag, it is that of the
    tickets, so that it no longer depends on the threads' timing. ``None`` closes a queue.
    """

    def __init__(self, solvers: int, lag: int | None = None) -> None:
        self.lag = lag
        self.inbox: SimpleQueue[Change | None] = SimpleQueue()
        self.queues: list[SimpleQueue[Change | None]] = [SimpleQueue() for _ in range(solvers)]
        self.early: dict[int, Change] = {}
        """Changes that wait for an earlier ticket."""
        self.relayed = 0
        self.tickets = 0
        self._lock = threading.Lock()

    def draw_ticket(self) -> int:
        with self._lock:
            self.tickets += 1
            return self.tickets - 1

    def relay(self, change: Change) -> list[Change]:
        """Broadcast what can go out now that this change has arrived, and return it."""
        self.early[self.relayed if self.lag is None else change.ticket] = change
        sent = []
        while self.relayed in self.early:
            sent.append(self.early.pop(self.relayed))
            self.relayed += 1
            for queue in self.queues:
                queue.put(sent[-1])
        return sent

    def run(self) -> None:
        """The dispatcher's thread, which sleeps while its queue is empty."""
        while change := self.inbox.get():
            self.relay(change)
        for queue in self.queues:
            queue.put(None)
