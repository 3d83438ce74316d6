"""What every map of the package shares: its frame and its colours."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

PALETTE = ("#0072B2", "#E69F00", "#009E73", "#CC79A7", "#56B4E9", "#D55E00", "#7F7F7F")
"""After Okabe and Ito: colour-blind readers can tell them apart."""
NEUTRAL = "#909090"


def fitted(points: NDArray[np.float64], side: int) -> NDArray[np.int64]:
    """Whole-number screen positions from 0 to ``side``, north up and in proportion."""
    low, high = points.min(axis=0), points.max(axis=0)
    extent = float((high - low).max()) or 1.0
    shifted = np.column_stack([points[:, 0] - low[0], high[1] - points[:, 1]])
    return np.asarray(np.rint(shifted / extent * side), dtype=np.int64)


def spokes_of(route: Sequence[int], is_open: bool) -> list[int]:
    """The line that joins a route to the depot. An open route is joined only at its start."""
    return [route[0], 0] if is_open else [route[0], 0, route[-1]]
