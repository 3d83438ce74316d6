"""The parts of the search that can be swapped. The defaults are FILO2's."""

from collections.abc import Callable
from dataclasses import dataclass

from .annealing import metropolis
from .arcs import Arcs
from .descent import PlainScan
from .descriptors import Descriptors
from .operators import OPERATORS, Operator
from .problem import Routes
from .randomness import Random
from .recreate import random_order
from .ruin import random_walk
from .savings import savings
from .search import Search
from .solution import Solution


@dataclass(frozen=True, kw_only=True)
class Parts:
    """A part takes all its randomness from the stream that it is given, and keeps no state."""

    construct: Callable[[Search], Routes] = savings
    ruin: Callable[[Solution, int, int, Random], list[int]] = random_walk
    order: Callable[[Search, list[int], Random], list[int]] = random_order
    accept: Callable[[float, float, Random], bool] = metropolis
    operators: tuple[Operator, ...] = OPERATORS
    scan: Callable[[Solution, Arcs, Operator], PlainScan] = Descriptors
