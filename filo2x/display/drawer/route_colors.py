"""Colours for routes, which stay the same from one picture of a solution to the next."""

import math
from collections import Counter
from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from filo2x.display.drawer.shapes import COLORS

Routes = Sequence[Sequence[int]]


def route_colors(positions: NDArray[np.float64], routes: Routes, before: Routes = ()) -> list[str]:
    """A route keeps the colour that it had before, or else takes that of its direction."""
    offsets = (positions - positions[0]) @ np.array([1, 1j])
    turns = [_turn(offsets[list(route)]) for route in routes]
    if len(routes) > len(COLORS):  # colours must repeat, but not side by side
        ranks = np.argsort(np.argsort(turns, kind="stable"))
        wishes = [COLORS[rank % len(COLORS)] for rank in ranks.tolist()]
    else:
        wishes = [COLORS[int(turn * len(COLORS)) % len(COLORS)] for turn in turns]
    if len(before):
        earlier = zip(before, route_colors(positions, before), strict=True)
        had = {i: color for route, color in earlier for i in route}
        for number, route in enumerate(routes):
            if votes := Counter(had[i] for i in route if i in had):
                wishes[number] = votes.most_common(1)[0][0]
    if len(routes) <= len(COLORS):
        free = list(COLORS)
        for number in sorted(range(len(routes)), key=lambda n: -len(routes[n])):
            if wishes[number] not in free:
                wishes[number] = next(color for color in free if color not in wishes)
            free.remove(wishes[number])
    return wishes


def _turn(offsets: NDArray[np.complex128]) -> float:
    """The direction of the farthest stop, from 0 to 1."""
    tip = complex(offsets[np.abs(offsets).argmax()]) if len(offsets) else 0j
    return math.atan2(tip.imag, tip.real) / math.tau % 1
