"""The best cost over a run of any length, in a bounded list."""

from typing import Final

MOST_POINTS: Final = 256


class History:
    """(iteration, seconds, best cost) at even steps. When it is full, every other point goes."""

    def __init__(self, cost: int) -> None:
        self.points = [(0, 0.0, cost)]
        self.stride = 1

    def note(self, iteration: int, seconds: float, cost: int) -> None:
        if iteration == len(self.points) * self.stride:
            self.points.append((iteration, seconds, cost))
            if len(self.points) == MOST_POINTS:
                self.points, self.stride = self.points[::2], 2 * self.stride
