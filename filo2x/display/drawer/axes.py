"""The axes of a chart: where a value lies, and which values get a tick."""

import math
from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from filo2x.display.drawer.shapes import FAINT, GRID, LETTER, SOFT, Lines, Shape, Text

SIZE = 11


class Scale(NamedTuple):
    low: float
    high: float
    is_log: bool = False

    def share(self, values: ArrayLike) -> NDArray[np.float64]:
        """From 0 at ``low`` to 1 at ``high``."""
        straight = np.log10 if self.is_log else np.asarray
        low, high = straight(self.low), straight(self.high)
        return np.asarray((straight(values) - low) / (high - low), np.float64)

    def ticks(self, most: int) -> list[float]:
        if self.is_log and self.high > 5 * self.low:
            first, last = math.floor(math.log10(self.low)), math.ceil(math.log10(self.high))
            factors = (1, 2, 5) if last - first <= 3 else (1,)
            powers = range(first, last + 1, math.ceil((last - first) / most))
            rounds = [factor * 10.0**power for power in powers for factor in factors]
            return [tick for tick in rounds if self.low <= tick <= self.high]
        step = round_step((self.high - self.low) / most)
        counts = range(math.ceil(self.low / step), math.floor(self.high / step) + 1)
        return [count * step for count in counts]


def scale_of(values: NDArray[np.float64], is_log: bool = False) -> Scale:
    """It holds these values, with a little room at each end."""
    low, high = (float(values.min()), float(values.max())) if len(values) else (1.0, 1.0)
    if is_log:
        factor = (high / low) ** 0.04 if high > low else 2
        return Scale(low / factor, high * factor, is_log=True)
    is_flat = math.isclose(low, high, rel_tol=1e-9)
    room = (abs(high) / 20 or 1) if is_flat else (high - low) / 25
    return Scale(low - room, high + room)


def round_step(least: float) -> float:
    power = 10.0 ** math.floor(math.log10(least))
    return next(power * factor for factor in (1, 2, 5, 10, 20) if power * factor >= least)


def labelled(ticks: Sequence[float]) -> dict[float, str]:
    return {tick: f"{tick + 0.0:,.11g}".replace("-", "−") for tick in ticks}


class Frame(NamedTuple):
    """The rectangle in which a chart's values lie."""

    across: Scale
    up: Scale
    left: float
    right: float
    top: float
    bottom: float

    def x(self, values: ArrayLike) -> NDArray[np.float64]:
        return self.left + (self.right - self.left) * self.across.share(values)

    def y(self, values: ArrayLike) -> NDArray[np.float64]:
        return self.bottom + (self.top - self.bottom) * self.up.share(values)

    def axes(
        self, x_ticks: Mapping[float, str], y_ticks: Mapping[float, str], x_name: str, y_name: str
    ) -> Iterator[Shape]:
        """The name of y stands level above its axis, where it is easier to read than on end."""
        xs = {float(self.x(tick)): words for tick, words in x_ticks.items()}
        ys = {float(self.y(tick)): words for tick, words in y_ticks.items()}
        uprights = [[(round(x), self.top), (round(x), self.bottom)] for x in xs]
        levels = [[(self.left, round(y)), (self.right, round(y))] for y in ys]
        yield Lines([*uprights, *levels], GRID)
        corner = [(self.left, self.top), (self.left, self.bottom), (self.right, self.bottom)]
        yield Lines([corner], FAINT)
        free_from = -math.inf
        for x, words in sorted(xs.items()):
            half = len(words) * SIZE * LETTER / 2
            if x - half >= free_from:
                free_from = x + half + 3
                yield Text((x, self.bottom + 11), words, SOFT, SIZE)
        for y, words in ys.items():
            yield Text((self.left - 5, y), words, SOFT, SIZE, "end")
        yield Text(((self.left + self.right) / 2, self.bottom + 28), x_name)
        yield Text((6, self.top - 14), y_name, anchor="start")


def frame_of(
    across: Scale, up: Scale, y_ticks: Mapping[float, str], width: int, height: int
) -> Frame:
    widest = max(map(len, y_ticks.values()), default=0)
    return Frame(across, up, round(12 + widest * SIZE * LETTER), width - 18, 28, height - 40)
