"""Local search: a variable neighbourhood descent in two tiers (section 3).

The paper has no pseudocode for it. ``# step 2`` names a line of the stepper's own listing.
"""

from ..assembly.parts import Parts
from ..model.solution import Solution
from ..support.randomness import Random
from .arcs import Arcs
from .descent import descend
from .ejection_chain import eject


def first_tier(solution: Solution, arcs: Arcs, parts: Parts, rng: Random) -> None:
    """One pass over the operators in a random order, each to its own local optimum."""
    for number in rng.shuffled(list(range(len(parts.operators)))):  # step 2
        solution.search.control.raise_if_stopped()
        descend(parts.scan(solution, arcs, parts.operators[number]))  # step 3


def local_search(solution: Solution, arcs: Arcs, parts: Parts, rng: Random) -> None:
    """The second tier is the ejection chain. Whenever it improves, go back to the first."""
    first_tier(solution, arcs, parts, rng)
    while eject(solution, arcs):  # step 5
        first_tier(solution, arcs, parts, rng)
