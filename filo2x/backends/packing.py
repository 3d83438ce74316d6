"""Changes as arrays: the form in which the core passes them on, and recordings store them."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any, Protocol, runtime_checkable

import numpy as np
from numpy.typing import NDArray

from filo2x_reference.model.actions import Action
from filo2x_reference.model.changes import Change, Verdict

_COUNTS = ("solver", "seed_customer", "ruined", "searched", "actions", "interrupt", "verdict")
HEADER = np.dtype(
    [("ticket", "<i8"), ("base", "<i8"), ("clock", "<f8")]
    + [(name, "<i4") for name in (*_COUNTS, "hint")]
)


def unpack_actions(words: list[int]) -> tuple[Action, ...]:
    """An action is two words: its customer, and four times its anchor plus its kind."""
    pairs = zip(words[::2], words[1::2], strict=True)
    return tuple([Action(code & 3, customer, code >> 2) for customer, code in pairs])


@dataclass(frozen=True)
class Batch:
    """A header for each change, and in one row their two caches and their actions."""

    headers: NDArray[Any]
    words: NDArray[np.int32]

    @staticmethod
    def of(changes: Sequence[tuple[Change, Verdict]]) -> "Batch":
        headers, words = [], []
        for c, verdict in changes:
            sizes = len(c.ruined), len(c.searched), len(c.actions)
            headers.append(
                (
                    c.ticket,
                    c.base,
                    c.clock,
                    c.solver,
                    c.seed_customer,
                    *sizes,
                    c.interrupt,
                    verdict,
                    0,
                )
            )
            words += [*c.ruined, *c.searched]
            for kind, customer, anchor in c.actions:
                words += [customer, 4 * anchor + kind]
        return Batch(np.array(headers, HEADER), np.array(words, np.int32))

    def __iter__(self) -> Iterator[tuple[Change, Verdict]]:
        end = 0
        for header in self.headers.tolist():
            ticket, base, clock, solver, seed, ruined, searched, actions = header[:8]
            start, end = end, end + ruined + searched + 2 * actions
            words = self.words[start:end].tolist()
            change = Change(
                ticket=ticket,
                base=base,
                seed_customer=seed,
                ruined=tuple(words[:ruined]),
                searched=tuple(words[ruined : ruined + searched]),
                actions=unpack_actions(words[ruined + searched :]),
                solver=solver,
                clock=clock,
                interrupt=bool(header[8]),
            )
            yield change, Verdict(header[9])


@runtime_checkable
class BatchObserver(Protocol):
    """An observer that can take whole batches, which spares the core from unpacking them."""

    def add_batch(self, batch: Batch) -> None:
        """The batch's memory is reused after the call."""
