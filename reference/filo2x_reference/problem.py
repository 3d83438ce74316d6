"""The problem as the search sees it (section 1): numbered vertices and whole numbers."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Final

DEPOT: Final = 0

Routes = list[list[int]]
"""A solution written out: each route lists its customers in order, without the depot."""


@dataclass(frozen=True)
class Problem:
    """Vertex 0 is the depot, and vertices 1 to ``size - 1`` are the customers."""

    x: Sequence[float]
    y: Sequence[float]
    demands: Sequence[int]
    capacity: int

    @property
    def size(self) -> int:
        """|V|, the number of vertices."""
        return len(self.demands)
