"""A random walk that removes customers, and cheapest insertion. README.md is the brief."""

from filo2x_reference.model.solution import Solution
from filo2x_reference.support.randomness import Random

ASSIGNMENT = "ruin-recreate"
STUDENT = "your id"


def ruin(solution: Solution, seed: int, count: int, rng: Random) -> list[int]:
    """Remove up to ``count`` customers, starting with ``seed``, and return them in that order."""
    raise NotImplementedError


def best_position(solution: Solution, customer: int) -> tuple[int, int, int] | None:
    """The least (extra cost, left, right) in the neighbours' routes that have room, or None."""
    raise NotImplementedError


def recreate(solution: Solution, customers: list[int]) -> None:
    """Insert the customers, in this order."""
    raise NotImplementedError
