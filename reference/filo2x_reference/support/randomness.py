"""One small random generator, splitmix64, which every backend writes out with the same draws.

Each purpose has a stream of its own, so that drawing from one never shifts another.
"""

from typing import Final

# What a stream is for.
ROUTEMIN: Final = 1
TEMPERATURE: Final = 2
GENERATION: Final = 3
SHARED: Final = 4
FLEET: Final = 5
PACKING: Final = 6

STEP: Final = 0x9E3779B97F4A7C15
FIRST_MULTIPLIER: Final = 0xBF58476D1CE4E5B9
SECOND_MULTIPLIER: Final = 0x94D049BB133111EB
_MASK: Final = 0xFFFFFFFFFFFFFFFF


def mix(z: int) -> int:
    z &= _MASK
    z = ((z ^ (z >> 30)) * FIRST_MULTIPLIER) & _MASK
    z = ((z ^ (z >> 27)) * SECOND_MULTIPLIER) & _MASK
    return z ^ (z >> 31)


class Random:
    def __init__(self, seed: int, label: int = 0, index: int = 0) -> None:
        self.state = mix(mix(mix(seed) + label) + index)

    def copy(self) -> "Random":
        """A stream that will give the same draws as this one."""
        other = Random(0)
        other.state = self.state
        return other

    def bits(self) -> int:
        """64 random bits."""
        self.state = (self.state + STEP) & _MASK
        return mix(self.state)

    def below(self, bound: int) -> int:
        """One of 0, 1, ..., bound - 1."""
        return ((self.bits() >> 32) * bound) >> 32

    def coin(self) -> bool:
        return self.bits() >> 63 == 1

    def uniform(self) -> float:
        """U, from (0, 1], so that it has a logarithm."""
        return ((self.bits() >> 11) + 1) / 9007199254740992.0

    def shuffled(self, items: list[int]) -> list[int]:
        result = list(items)
        for last in range(len(result) - 1, 0, -1):
            other = self.below(last + 1)
            result[last], result[other] = result[other], result[last]
        return result
