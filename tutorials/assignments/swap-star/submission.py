"""SWAP*, an operator that FILO2 lacks. README.md is the brief."""

from filo2x_reference.model.solution import Solution

ASSIGNMENT = "swap-star"
STUDENT = "your id"


def swap_star(solution: Solution, i: int, j: int) -> list[list[int]] | None:
    """The two routes after i and j trade routes, each going where it costs least; or None."""
    raise NotImplementedError
