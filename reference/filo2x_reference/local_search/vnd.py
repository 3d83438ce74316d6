"""Local search: a variable neighbourhood descent in two tiers (section 3).

The paper has no pseudocode for it. ``# step 2`` names a line of the stepper's own listing.
"""

from collections.abc import Callable
from dataclasses import dataclass

from ..model.solution import Solution
from ..support.randomness import Random
from .arcs import Arcs
from .descent import PlainScan, descend
from .descriptors import Descriptors
from .ejection_chain import eject
from .operators import OPERATORS, Operator


@dataclass(frozen=True, kw_only=True)
class Neighborhoods:
    """The parts of local search: its operators, and how it finds an operator's best move."""

    operators: tuple[Operator, ...] = OPERATORS
    scan: Callable[[Solution, Arcs, Operator], PlainScan] = Descriptors


def first_tier(solution: Solution, arcs: Arcs, parts: Neighborhoods, rng: Random) -> None:
    """One pass over the operators in a random order, each to its own local optimum."""
    for number in rng.shuffled(list(range(len(parts.operators)))):  # step 2
        solution.search.control.raise_if_stopped()
        descend(parts.scan(solution, arcs, parts.operators[number]))  # step 3


def local_search(solution: Solution, arcs: Arcs, parts: Neighborhoods, rng: Random) -> None:
    """The second tier is the ejection chain. Whenever it improves, go back to the first."""
    first_tier(solution, arcs, parts, rng)
    while eject(solution, arcs):  # step 5
        first_tier(solution, arcs, parts, rng)
