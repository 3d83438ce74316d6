"""The ruin walk and its random stream, compiled. README.md is the brief."""

import numba
import numpy as np

ASSIGNMENT = "numba-port"
STUDENT = "your id"


@numba.njit
def cost(x: np.ndarray, y: np.ndarray, i: int, j: int) -> int:
    """As ``filo2x_reference.model.costs.Costs.between``."""
    raise NotImplementedError


@numba.njit
def mix(z: np.uint64) -> np.uint64:
    """As ``filo2x_reference.support.randomness.mix``."""
    raise NotImplementedError


@numba.njit
def below(state: np.ndarray, bound: int) -> int:
    """As ``Random.below``. The stream's state is ``state[0]``, an unsigned 64-bit word."""
    raise NotImplementedError


@numba.njit
def walk(
    before: np.ndarray,
    after: np.ndarray,
    route_of: np.ndarray,
    neighbors: np.ndarray,
    seed: int,
    count: int,
    state: np.ndarray,
) -> np.ndarray:
    """As ``filo2x_reference.shaking.ruin.random_walk``: the customers removed, in order."""
    raise NotImplementedError
