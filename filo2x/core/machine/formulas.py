"""What a move costs, in the form that ``codegen/formulas.py`` turns into a vector filter."""

from collections.abc import Sequence
from typing import NamedTuple

Place = tuple[int, int]
"""A vertex, as one of two centres (0 or 1) and an offset from it along the route."""
Edge = tuple[Place, Place]


class Formula(NamedTuple):
    """A cost difference: the edges added, less those removed, each named by its later end."""

    added: Sequence[Edge]
    removed: Sequence[Place]
