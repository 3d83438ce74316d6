"""Judging a change without applying it. This has no twin in the reference.

A change's header carries its delta on its base. If no route that it names has been altered since,
it is feasible and the delta stands, so its actions are needed only if it is accepted. Spare route
numbers form a stack, so an undo gives every route its own number and stamp again.
"""

from filo2x.core.machine.jit import inline, kernel
from filo2x.core.machine.structs import I32, Buffer
from filo2x.core.model.changes import Header
from filo2x.core.model.solution import UNSERVED, Solution

_MOST_DELTA = 1 << 30


@inline
def hint_of(delta: int) -> int:
    """An odd number, or 0 if the delta does not fit in a header."""
    return 2 * delta + 1 if abs(delta) < _MOST_DELTA else 0


@inline
def hinted_delta(header: Header) -> int:
    return header.hint >> 1


@kernel
def stamp_routes(s: Solution) -> None:
    """Stamp what the logged steps altered. The last to leave a route has a neighbour in it."""
    for n in range(s.steps):
        step = s.log[n]
        for vertex in (step.customer, step.left, step.right):
            s.routes[s.route_of[vertex]].altered = s.epoch
    s.routes[UNSERVED].altered = 0


@kernel
def hint_holds(s: Solution, header: Header, words: Buffer[I32], start: int) -> bool:
    """``start`` is where the actions begin: the removals, and then as many insertions."""
    latest, middle = 0, start + header.actions
    if header.base < s.epoch - 1:
        for at in range(start, middle, 2):
            for vertex in (words[at], words[at + header.actions + 1] >> 2):
                latest = max(latest, s.routes[s.route_of[vertex]].altered)
    return header.hint != 0 and latest <= header.base
