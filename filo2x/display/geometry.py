"""What every map of the package shares: its frame, its colours and its edges."""

from collections import Counter
from collections.abc import Iterable, Sequence

import numpy as np
from numpy.typing import NDArray

from filo2x_reference.problem import DEPOT

PALETTE = ("#0072B2", "#E69F00", "#009E73", "#CC79A7", "#56B4E9", "#D55E00", "#7F7F7F")
"""After Okabe and Ito: colour-blind readers can tell them apart."""
ENTERING, LEAVING, NEUTRAL = PALETTE[0], PALETTE[5], "#909090"

Edge = tuple[int, int]


def fitted(points: NDArray[np.float64], side: int) -> NDArray[np.int64]:
    """Whole-number screen positions from 0 to ``side``, north up and in proportion."""
    low, high = points.min(axis=0), points.max(axis=0)
    extent = float((high - low).max()) or 1.0
    shifted = np.column_stack([points[:, 0] - low[0], high[1] - points[:, 1]])
    return np.asarray(np.rint(shifted / extent * side), dtype=np.int64)


def edges(routes: Iterable[Sequence[int]]) -> Counter[Edge]:
    """Each with its lower vertex first. A route of one customer has the same edge twice."""
    return Counter(
        (min(pair), max(pair))
        for route in routes
        for pair in zip((DEPOT, *route), (*route, DEPOT), strict=True)
    )


def edge_difference(
    before: Iterable[Sequence[int]], after: Iterable[Sequence[int]]
) -> tuple[list[Edge], list[Edge]]:
    """The edges that enter, and those that leave."""
    old, new = edges(before), edges(after)
    return sorted((new - old).elements()), sorted((old - new).elements())
