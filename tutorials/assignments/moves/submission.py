"""Three moves, priced without making them. README.md is the brief."""

from filo2x_reference.model.solution import Solution

ASSIGNMENT = "moves"
STUDENT = "your id"


def relocate_delta(solution: Solution, i: int, j: int) -> int:
    """i goes just before j."""
    raise NotImplementedError


def relocate_fits(solution: Solution, i: int, j: int) -> bool:
    raise NotImplementedError


def swap_delta(solution: Solution, i: int, j: int) -> int:
    """i trades places with the customer just before j."""
    raise NotImplementedError


def swap_fits(solution: Solution, i: int, j: int) -> bool:
    raise NotImplementedError


def tails_delta(solution: Solution, i: int, j: int) -> int:
    """i's route goes on with j and all after it. What came before j goes on with i's old tail."""
    raise NotImplementedError


def tails_fits(solution: Solution, i: int, j: int) -> bool:
    raise NotImplementedError
