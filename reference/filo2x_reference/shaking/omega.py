"""ω: how many customers a ruin removes, tuned for each seed customer (section 3.3.2)."""

import math
from typing import Final

from ..model.parameters import Parameters
from ..support.portable_math import log
from ..support.randomness import Random

# In mean arc costs: how much worse than S a neighbour S′ may come out.
TOO_STRONG: Final = 0.85
TOO_WEAK: Final = 0.375


def base_omega(parameters: Parameters, size: int) -> int:
    omega = parameters.omega_base or math.ceil(log(float(size)))
    return max(1, min(omega, size))


def adapt(
    omega: list[int], seed: int, ruined: tuple[int, ...], delta: float, mean_arc: float, rng: Random
) -> None:
    """Move the ruined customers' ω by one, to no more than one past the seed's."""
    floor, ceiling = max(omega[seed] - 1, 1), omega[seed] + 1
    for customer in ruined:
        if delta > TOO_STRONG * mean_arc:
            grow = False
        elif 0 <= delta < TOO_WEAK * mean_arc:
            grow = True
        else:
            grow = rng.coin()
        if grow and omega[customer] < ceiling:
            omega[customer] += 1
        elif not grow and omega[customer] > floor:
            omega[customer] -= 1
