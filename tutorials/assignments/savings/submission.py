"""Clarke and Wright's savings. README.md is the brief."""

from filo2x_reference.model.search import Search

ASSIGNMENT = "savings"
STUDENT = "your id"


def saving(search: Search, i: int, j: int) -> int:
    """What it saves to drive from customer i straight to j, and not by way of the depot."""
    raise NotImplementedError


def construct(search: Search) -> list[list[int]]:
    """Feasible routes, each a list of customers without the depot, in any order."""
    raise NotImplementedError
