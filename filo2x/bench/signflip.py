"""Fisher's randomisation test for paired differences, and the interval that belongs to it.

If two settings are equally good, each difference could as well have had the other sign. Turning
the signs of a subset raises the total exactly if that subset's mean is below 0. So the means of
the subsets give the p-value, and their quantiles are an exact interval (Hartigan's typical values).
"""

import math
from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

_MOST_FOR_ALL_SUBSETS = 16
_DIGITS = 12
"""Differences that cancel must give 0, whatever the rounding of their sum."""


def fewest_differences(level: float) -> int:
    """With fewer, even differences of one sign would have a p-value above the level."""
    return math.ceil(math.log2(2 / level))


def sign_flip(differences: Sequence[float], level: float) -> tuple[float, tuple[float, float]]:
    """The two-sided p-value, and the interval of the mean with confidence 1 − level."""
    means = _means_of_subsets(differences)
    cases = len(means) + 1  # the empty subset leaves the signs as they were seen
    rarer_side = min(int((means <= 0).sum()), int((means >= 0).sum()))
    p_value = min(2 * (1 + rarer_side) / cases, 1.0)
    tail = math.floor(cases * level / 2)
    if tail == 0:
        return p_value, (-math.inf, math.inf)
    return p_value, (float(means[tail - 1]), float(means[-tail]))


def _means_of_subsets(differences: Sequence[float]) -> NDArray[np.float64]:
    """In ascending order. Of many differences, a fixed random sample of the subsets."""
    numbers = np.arange(1, 2 ** min(len(differences), _MOST_FOR_ALL_SUBSETS))
    sums, sizes = np.zeros(len(numbers)), np.zeros(len(numbers))
    random = np.random.RandomState(0)  # numpy never changes its streams
    for bit, difference in enumerate(differences):
        if len(differences) <= _MOST_FOR_ALL_SUBSETS:
            is_member = (numbers >> bit) & 1
        else:
            is_member = random.randint(0, 2, len(numbers), np.int64)
        sums += difference * is_member
        sizes += is_member
    return np.sort(np.round(sums / np.maximum(sizes, 1), _DIGITS))
