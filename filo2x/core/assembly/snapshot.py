"""A copy of S* that Python can read while the solvers run.

Python could not copy it itself: on a large problem S* changes several times during one copy.
"""

from filo2x.core.machine.atomics import acquire, release
from filo2x.core.machine.jit import entry, kernel
from filo2x.core.machine.structs import I32, Buffer, Struct
from filo2x.core.model.best import Best
from filo2x.core.model.changes import copy_words
from filo2x.core.model.costs import Graph
from filo2x.core.model.tours import follow
from filo2x_reference.model.problem import DEPOT, Routes

_IDLE, _WANTED, _TAKEN = 0, 1, 2


class Snapshot(Struct):
    graph: Graph
    stage: Buffer[int]
    before: Buffer[I32]
    after: Buffer[I32]

    def __init__(self, graph: Graph) -> None:
        self.graph = graph
        self.allocate(stage=1, before=graph.size, after=graph.size)

    def poll(self) -> Routes | None:
        """Ask for a copy, or return the one that was asked for."""
        if not collect(self):
            return None
        return follow(self.graph, self.before.array == DEPOT, self.after.array)


@entry
def collect(snapshot: Snapshot) -> bool:
    stage = acquire(snapshot.stage, 0)
    if stage != _WANTED:
        release(snapshot.stage, 0, _IDLE if stage == _TAKEN else _WANTED)
    return stage == _TAKEN


@kernel
def take_if_wanted(snapshot: Snapshot, best: Best) -> None:
    if acquire(snapshot.stage, 0) == _WANTED:
        copy_words(best.before, 0, snapshot.before, 0, len(best.before))
        copy_words(best.after, 0, snapshot.after, 0, len(best.after))
        release(snapshot.stage, 0, _TAKEN)
