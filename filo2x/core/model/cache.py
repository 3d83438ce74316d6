"""The selective vertex cache, brought up to date only when someone reads it.

Touches are appended to a list. The cache is the last C distinct customers in that list, which is
what evicting the least recently touched at every touch leaves.
"""

from filo2x.core.machine.jit import inline, kernel
from filo2x.core.machine.structs import I32, Buffer, Struct
from filo2x.core.model.solution import Solution
from filo2x_reference.model.problem import DEPOT


class Cache(Struct):
    customers: Buffer[I32]
    """The cache, oldest first, followed by the touches since ``settle``."""
    count: int
    capacity: int
    newest_first: Buffer[I32]
    seen: Buffer[bool]

    def __init__(self, solution: Solution, capacity: int) -> None:
        size = solution.graph.size
        self.capacity = min(capacity, size)
        touches = 3 * len(solution.log.array)
        self.reserve(customers=self.capacity + touches, newest_first=self.capacity, seen=size)
        self.seen.array[DEPOT] = True


@inline
def touch(cache: Cache, vertex: int) -> None:
    cache.customers[cache.count] = vertex
    cache.count += 1


@kernel
def touch_steps(cache: Cache, s: Solution, start: int) -> None:
    """Touch what the logged steps from ``start`` on have touched."""
    for n in range(start, s.steps):
        step = s.log[n]
        touch(cache, step.left)
        touch(cache, step.customer)
        touch(cache, step.right)


@kernel
def settle(cache: Cache) -> None:
    kept, at = 0, cache.count
    while at > 0 and kept < cache.capacity:
        at -= 1
        customer = cache.customers[at]
        cache.newest_first[kept] = customer
        kept += not cache.seen[customer]
        cache.seen[customer] = True
    for n in range(kept):
        customer = cache.newest_first[kept - 1 - n]
        cache.customers[n], cache.seen[customer] = customer, False
    cache.count = kept
