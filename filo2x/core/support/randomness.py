"""splitmix64 streams. Machine words wrap where the reference masks; the draws are the same."""

import numpy as np

from filo2x.core.machine.jit import inline, kernel
from filo2x.core.machine.structs import I32, Buffer, Struct
from filo2x_reference.support import randomness

_STEP = np.uint64(randomness.STEP)
_FIRST = np.uint64(randomness.FIRST_MULTIPLIER)
_SECOND = np.uint64(randomness.SECOND_MULTIPLIER)


class Random(Struct):
    state: int


@inline
def _sum(a: int, b: int) -> int:
    """Signed overflow is undefined in LLVM, so add as unsigned."""
    return int(np.int64(np.uint64(a) + np.uint64(b)))


@inline
def _mix(value: int) -> int:
    z = np.uint64(value)
    z = (z ^ (z >> np.uint64(30))) * _FIRST
    z = (z ^ (z >> np.uint64(27))) * _SECOND
    return int(np.int64(z ^ (z >> np.uint64(31))))


@kernel
def start_stream(rng: Random, seed: int, label: int, index: int) -> None:
    rng.state = _mix(_sum(_mix(_sum(_mix(seed), label)), index))


@inline
def _bits(rng: Random) -> int:
    rng.state = int(np.int64(np.uint64(rng.state) + _STEP))
    return _mix(rng.state)


@inline
def below(rng: Random, bound: int) -> int:
    return (((_bits(rng) >> 32) & 0xFFFFFFFF) * bound) >> 32


@inline
def coin(rng: Random) -> bool:
    return _bits(rng) < 0


@inline
def uniform(rng: Random) -> float:
    return (((_bits(rng) >> 11) & 0x1FFFFFFFFFFFFF) + 1) / 9007199254740992.0


@kernel
def shuffle(rng: Random, items: Buffer[I32], count: int) -> None:
    for last in range(count - 1, 0, -1):
        other = below(rng, last + 1)
        items[last], items[other] = items[other], items[last]
