"""The parts of a recipe that users can swap. One that is left out stays as the search has it."""

from collections.abc import Callable
from dataclasses import dataclass

from ..construction.savings import savings
from ..local_search.vnd import Neighborhoods
from ..model.problem import Routes
from ..model.rules import NO_RULES, RuleSet
from ..model.search import Search
from ..model.solution import Solution
from ..shaking.annealing import metropolis
from ..shaking.recreate import random_order
from ..shaking.ruin import random_walk
from ..support.randomness import Random


@dataclass(frozen=True, kw_only=True)
class Parts(Neighborhoods):
    """A part takes all its randomness from the stream that it is given, and keeps no state."""

    construct: Callable[[Search], Routes] = savings
    ruin: Callable[[Solution, int, int, Random], list[int]] = random_walk
    order: Callable[[Search, list[int], Random], list[int]] = random_order
    accept: Callable[[float, float, Random], bool] = metropolis
    rules: RuleSet = NO_RULES
    """They take the place of the three parts above. They also work in the extended search."""
