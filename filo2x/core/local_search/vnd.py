"""Variable neighbourhood descent, as in the reference, over one set of descriptors."""

from filo2x.core.local_search.descent import descend
from filo2x.core.local_search.descriptors import Descriptors
from filo2x.core.local_search.ejection_chain import Chains, eject
from filo2x.core.local_search.moves import Move
from filo2x.core.local_search.operators import COUNT
from filo2x.core.local_search.refresh import start_search
from filo2x.core.machine.jit import kernel
from filo2x.core.machine.structs import I32, Buffer, Struct
from filo2x.core.support.randomness import Random, shuffle


class Vnd(Struct):
    descriptors: Descriptors
    chains: Chains
    move: Move
    order: Buffer[I32]

    def __init__(self, chains: Chains) -> None:
        self.descriptors, self.chains, self.move = chains.descriptors, chains, Move()
        self.allocate(order=COUNT)


@kernel
def first_tier(vnd: Vnd, rng: Random) -> None:
    for n in range(COUNT):
        vnd.order[n] = n
    shuffle(rng, vnd.order, COUNT)
    for n in range(COUNT):
        descend(vnd.descriptors, vnd.move, vnd.order[n])


@kernel
def local_search(vnd: Vnd, rng: Random) -> None:
    start_search(vnd.descriptors)
    while True:
        first_tier(vnd, rng)
        if not eject(vnd.chains):
            return
