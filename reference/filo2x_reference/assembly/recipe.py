"""A search, as a list of its parts. The three searches are three recipes on one schema."""

from collections.abc import Callable
from dataclasses import dataclass, fields, replace

from ..model.neighbors import ListMaker
from ..model.parameters import Parameters
from ..model.problem import Problem, Routes
from ..model.search import Search
from ..model.solution import Solution
from ..support.lookup import recipe_named
from ..support.randomness import Random
from .bookkeeping import Bookkeeping
from .parts import Parts


@dataclass(frozen=True, kw_only=True)
class Recipe(Parts):
    """The parts that users swap, and those in which the searches differ.

    Whatever takes ``Parts`` takes a whole recipe too.
    """

    lists: ListMaker
    """The neighbour lists, for a ``Search``."""
    most_routes: Callable[[Problem], int]
    """The estimate of line 4 is never above this."""
    minimize_routes: Callable[[Search, Routes, int, Parts, float], Routes]
    """Line 5 of Algorithm 1."""
    state: Callable[[Search, Routes, Parts], Bookkeeping]
    """What proposes and judges neighbours: a kind of iteration."""
    choose_shake: Callable[[Solution, int, int, Parts, Random], Random]
    """In the paper's kind of iteration, the stream with which line 7 ruins and recreates."""
    infeasible_route: Callable[[Solution], tuple[int, ...]]
    """The customers of a route for which a change is discarded, if there is one."""


def recipe_for(parameters: Parameters, parts: Parts | None = None) -> Recipe:
    """The recipe that is given, or else that of the chosen search, with these parts swapped in."""
    if isinstance(parts, Recipe):
        return parts
    recipe: Recipe = recipe_named(parameters.search)
    if parts is None:
        return recipe
    usual = Parts()
    given = {part.name: getattr(parts, part.name) for part in fields(usual)}
    return replace(recipe, **{n: part for n, part in given.items() if part != getattr(usual, n)})
