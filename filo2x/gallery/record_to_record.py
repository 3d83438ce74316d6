"""Record-to-record travel: take any neighbour that is not much dearer than the best so far.

The best cost is the record. The deviation from it falls to 0 during the run.
"""

SHARE = 0.005
"""The first deviation, as a share of the record."""


def tolerance(cost: float, best: float, progress: float, usual: float) -> float:
    ceiling = best + SHARE * best * (1 - progress)
    return max(ceiling - cost, 0.0)  # a cheaper neighbour is always welcome
