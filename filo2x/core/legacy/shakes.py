"""The cheapest of several shakes. The reference repeats its draws; here its steps are kept."""

from filo2x.core.machine.jit import inline, kernel
from filo2x.core.machine.structs import Buffer, Struct
from filo2x.core.model.solution import Solution, Step, insert, remove, undo
from filo2x.core.shaking.recreate import Recreate, recreate
from filo2x.core.shaking.ruin import ruin
from filo2x.core.support.randomness import Random
from filo2x_reference.legacy.shakes import SMALL_RUIN

_UNCHANGED = 2**63 - 1
"""The rank of a shake that leaves the cost as it was. Any other ranks by its cost."""


class Shakes(Struct):
    recreate: Recreate
    count: int
    kept: Buffer[Step]
    """The best shake so far. It removes at most max_actions / 2 customers, and inserts them."""
    kept_steps: int

    def __init__(self, recreate: Recreate, count: int) -> None:
        self.recreate, self.count = recreate, count
        self.reserve(kept=recreate.layout.solution.max_actions)


@inline
def _keep(shakes: Shakes, s: Solution) -> None:
    shakes.kept_steps = s.steps
    for n in range(s.steps):
        step, kept = s.log[n], shakes.kept[n]
        kept.customer, kept.left, kept.right = step.customer, step.left, step.right


@inline
def _repeat(shakes: Shakes, s: Solution) -> None:
    removals = shakes.kept_steps // 2
    for n in range(removals):
        remove(s, shakes.kept[n].customer)
    for n in range(removals, shakes.kept_steps):
        insert(s, shakes.kept[n].customer, shakes.kept[n].left, shakes.kept[n].right)


@kernel
def shake(shakes: Shakes, seed: int, wanted: int, rng: Random) -> None:
    """Leave the solution and the stream as the chosen shake left them."""
    r, s = shakes.recreate, shakes.recreate.layout.solution
    before, least, state = s.cost, _UNCHANGED, rng.state
    tries = max(shakes.count * SMALL_RUIN // max(wanted, SMALL_RUIN), 1)
    for n in range(tries):
        recreate(r, ruin(s, r.neighbors, seed, wanted, rng, r.customers), rng)
        rank = _UNCHANGED if s.cost == before else s.cost
        if n == 0 or rank < least:
            if n == tries - 1:
                return
            least, state = rank, rng.state
            _keep(shakes, s)
        undo(s)
    _repeat(shakes, s)
    rng.state = state
