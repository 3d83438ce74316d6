"""Shake several times, and spend the local search on the most promising.

Local search takes most of an iteration. The more a shake has added to the cost, the longer the
search takes and the less often it pays.
"""

from typing import Final

from ..assembly.parts import Parts
from ..model.solution import Solution
from ..shaking.recreate import recreate
from ..support.randomness import Random

SMALL_RUIN: Final = 16
"""A ruin of more customers than this is tried fewer times, in proportion, to bound the work."""


def choose_shake(solution: Solution, seed: int, count: int, parts: Parts, rng: Random) -> Random:
    """Try shakes and undo them. Return the stream as it stood before the cheapest, to repeat it.

    A shake that leaves the cost as it was has most likely put everyone back, so it comes last.
    """
    search, before = solution.search, solution.cost
    tries = (search.parameters.shakes or 1) * SMALL_RUIN // max(count, SMALL_RUIN)
    if tries <= 1:
        return rng
    solution.begin_iteration()
    tried = []
    for n in range(tries):
        stream = rng.copy()
        removed = parts.ruin(solution, seed, count, rng)
        recreate(solution, parts.order(search, removed, rng))
        tried.append((solution.cost == before, solution.cost, n, stream))
        solution.undo()
        solution.cache.clear()
    return min(tried)[-1]
