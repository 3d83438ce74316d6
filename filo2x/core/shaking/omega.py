"""Ruin sizes, as in the reference, without branches that depend on the customer."""

from filo2x.core.machine.jit import kernel
from filo2x.core.machine.scalars import choose
from filo2x.core.machine.structs import I32, Buffer
from filo2x.core.support.randomness import Random, coin
from filo2x_reference.shaking.omega import TOO_STRONG, TOO_WEAK


@kernel
def adapt(
    omega: Buffer[I32],
    seed: int,
    customers: Buffer[I32],
    start: int,
    end: int,
    delta: float,
    mean_arc: float,
    rng: Random,
) -> None:
    floor, ceiling = max(omega[seed] - 1, 1), omega[seed] + 1
    too_strong = delta > TOO_STRONG * mean_arc
    too_weak = 0 <= delta < TOO_WEAK * mean_arc
    for n in range(start, end):
        grow = too_weak if too_strong or too_weak else coin(rng)
        value = omega[customers[n]]
        omega[customers[n]] = choose(grow, value + (value < ceiling), value - (value > floor))
