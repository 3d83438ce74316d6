"""Threshold accepting: take any neighbour that is not much dearer than the current solution.

The threshold falls to 0 during the run. There is no chance in it.
"""

SHARE = 0.001
"""The first threshold, as a share of the best cost. A larger instance needs a smaller share."""


def tolerance(cost: float, best: float, progress: float, usual: float) -> float:
    return SHARE * best * (1 - progress)
