"""A model answer to the assignment numba-port."""

import numba
import numpy as np

ASSIGNMENT = "numba-port"
STUDENT = "your id"


@numba.njit
def cost(x: np.ndarray, y: np.ndarray, i: int, j: int) -> int:
    """As ``filo2x_reference.model.costs.Costs.between``."""
    dx, dy = x[i] - x[j], y[i] - y[j]
    return int(np.sqrt(dx * dx + dy * dy) + 0.5)


@numba.njit
def mix(z: np.uint64) -> np.uint64:
    """As ``filo2x_reference.support.randomness.mix``."""
    z = (z ^ (z >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    z = (z ^ (z >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return z ^ (z >> np.uint64(31))


@numba.njit
def below(state: np.ndarray, bound: int) -> int:
    """As ``Random.below``. The stream's state is ``state[0]``, an unsigned 64-bit word."""
    state[0] += np.uint64(0x9E3779B97F4A7C15)
    return (np.int64(mix(state[0]) >> np.uint64(32)) * bound) >> 32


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
    removed, done, customer = np.empty(len(before), np.int64), 0, seed
    visited = np.zeros(len(before), np.bool_)
    while customer != 0:
        left, right = before[customer], after[customer]
        after[left], before[right] = right, left
        visited[route_of[customer]], route_of[customer] = True, -1
        removed[done], done = customer, done + 1
        if done == count:
            break
        if (left != 0 or right != 0) and below(state, 2) == 1:
            forwards = below(state, 2) == 1
            customer, behind = (right, left) if forwards else (left, right)
            if customer == 0:  # past the depot, to the route's other end
                links = before if forwards else after
                while behind != 0:
                    customer, behind = behind, links[behind]
        else:
            avoid, origin, customer = below(state, 2) == 1, customer, 0
            for j in neighbors[origin]:
                if route_of[j] >= 0 and not (avoid and visited[route_of[j]]):
                    customer = j
                    break
    return removed[:done]
