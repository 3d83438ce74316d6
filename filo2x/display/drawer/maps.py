"""Maps of routes. The fewer the customers, the more a map says about each."""

import itertools
import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from filo2x.display.drawer.route_colors import Routes, route_colors
from filo2x.display.drawer.shapes import (
    ALARM,
    BLACK,
    COLORS,
    FAINT,
    INK,
    LETTER,
    PALE,
    PAPER,
    SOFT,
    Areas,
    Crowd,
    Dots,
    Entry,
    Lines,
    Picture,
    Point,
    Points,
    Shape,
    Text,
    arrowhead,
    box,
)
from filo2x.display.geometry import spokes_of
from filo2x.model.loads import Loads
from filo2x.stepping.edges import Edge, edge_difference

_MOST_NUMBERED = 40
_MOST_DOTTED = 1000
"""Among more customers dots would hide the routes, and marks be lost in the routes' colours."""
_MOST_IN_VECTORS = 4000
_MOST_SPOKES = 300
_DISC = 9


@dataclass(frozen=True, kw_only=True)
class RouteMap:
    """Routes may be partial or overloaded. A customer in none of them is grey."""

    positions: NDArray[np.float64]
    """The depot's comes first, and north is up."""
    routes: Routes = ()
    width: int = 320
    loads: Loads | None = None
    most_detailed: int = 25
    """Up to so many customers, a map with loads has discs, demands and arrows."""
    before: Routes | None = None
    """Earlier routes. Their edges that are gone are dashed, and new edges are bold."""
    marks: Mapping[int, str] = field(default_factory=dict)
    """A colour for each customer that should stand out."""
    fills: Sequence[str] = ()
    """A colour for every vertex. The routes are then grey."""
    arcs: Sequence[Edge] = ()
    lines: Sequence[tuple[Points, float]] = ()
    """Paths among the positions, each with its width."""
    alarms: Mapping[int, str] = field(default_factory=dict)
    """A few words to write under a vertex."""
    numbers: Sequence[int] | None = None
    """What to call the vertices, where the map is an excerpt. Empty leaves the numbers out."""
    is_open: bool = False

    def picture(self, title: str = "") -> Picture:
        shapes = [*self._background(), *self._routes(), *self._vertices(), *self._labels()]
        return Picture(self.width, self._frame.height, shapes, "A map", title, self._key())

    def bounds(self) -> tuple[Point, Point]:
        """The positions of the picture's top left and bottom right corners."""
        (x, y), scale, height = self._frame
        return (x, y), (x + self.width / scale, y - height / scale)

    @property
    def _customers(self) -> int:
        return len(self.positions) - 1

    @property
    def _is_detailed(self) -> bool:
        return self.loads is not None and self._customers <= self.most_detailed

    @cached_property
    def _frame(self) -> "_Frame":
        points = np.concatenate([self.positions, *(np.asarray(path) for path, _ in self.lines)])
        return _frame_of(points, self.width, 22 if self._customers <= _MOST_NUMBERED else 10)

    @cached_property
    def _at(self) -> NDArray[np.float64]:
        return self._frame.pixels(self.positions)

    @cached_property
    def _driven(self) -> list[list[int]]:
        return [list(route) for route in self.routes if len(route)]

    @cached_property
    def _colors(self) -> list[str]:
        if self.fills or (self.marks and self._customers > _MOST_DOTTED):
            return [PALE] * len(self._driven)
        before = [] if self.before is None else [route for route in self.before if len(route)]
        return route_colors(self.positions, self._driven, before)

    @cached_property
    def _edit(self) -> tuple[list[Edge], list[Edge]]:
        """The edges that enter, and those that leave."""
        if self.before is None:
            return [], []
        return edge_difference([route for route in self.before if len(route)], self._driven)

    @cached_property
    def _groups(self) -> dict[str, list[list[int]]]:
        """The routes of each colour, which make one shape."""
        groups: dict[str, list[list[int]]] = {}
        for route, color in zip(self._driven, self._colors, strict=True):
            groups.setdefault(color, []).append(route)
        return groups

    def _paths(self, walks: Sequence[Sequence[int]]) -> list[Points]:
        return [self._at[list(walk)] for walk in walks]

    def _legs(self, routes: Routes) -> list[Edge]:
        home = [] if self.is_open else [0]
        return [leg for route in routes for leg in itertools.pairwise([0, *route, *home])]

    def _background(self) -> Iterator[Shape]:
        for path, width in self.lines:
            yield Lines([self._frame.pixels(np.asarray(path))], COLORS[0], width)
        yield Lines(self._paths(self.arcs), FAINT)
        yield Lines(self._paths(sorted(set(self._edit[1]))), FAINT, 1.2, (4, 3))

    def _routes(self) -> Iterator[Shape]:
        width = 1.5 if self._customers <= _MOST_DOTTED else 1
        entering, crowd = set(self._edit[0]), list[Lines | Dots]()
        for color, routes in self._groups.items():
            if len(self._driven) <= _MOST_SPOKES:
                spokes = self._paths([spokes_of(route, self.is_open) for route in routes])
                yield Lines(spokes, color, width if self._is_detailed else 0.8, (), self._faintness)
            lines = Lines(self._paths(routes), color, width)
            if self._customers > _MOST_IN_VECTORS:
                crowd.append(lines)
            else:
                yield lines
        if crowd:
            yield Crowd(crowd)
        for color, routes in self._groups.items() if entering or self._is_detailed else ():
            legs = self._legs(routes)
            bold = [leg for leg in legs if (min(leg), max(leg)) in entering]
            yield Lines(self._paths(bold), color, 3.6)
            if self._is_detailed:
                yield Areas([*self._arrowheads(legs, bold)], color)

    @property
    def _faintness(self) -> float:
        """Of the edges at the depot, which would hide the rest."""
        return 1 if self._is_detailed else 0.6 if len(self._driven) <= 12 else 0.3

    def _arrowheads(self, legs: Sequence[Edge], bold: Sequence[Edge]) -> Iterator[Points]:
        for i, j in legs:
            start, end = self._at[i].tolist(), self._at[j].tolist()
            length, head = math.dist(start, end), 12 if (i, j) in bold else 9
            if length >= 2 * _DISC + 6:  # past the middle, where no label hides it
                yield arrowhead(start, end, max(_DISC, 0.4 * length - head / 2), head)

    def _vertices(self) -> Iterator[Shape]:
        rims = np.full(len(self._at), FAINT if self._driven or self._is_detailed else COLORS[0])
        is_served = np.zeros(len(self._at), bool)
        for route, color in zip(self._driven, self._colors, strict=True):
            rims[route], is_served[route] = color, True
        if self._is_detailed:
            for i in range(1, len(self._at)):
                fill = self.marks.get(i, self.fills[i] if self.fills else PAPER)
                yield Dots(self._at[[i]], fill, _DISC, str(rims[i]), 1.7)
                yield self._number(i, self._at[i], INK if fill == PAPER else BLACK, 11)
        else:
            is_shown = ~is_served | (self._customers <= _MOST_DOTTED or bool(self.fills))
            is_shown[0] = False
            yield from self._dots(np.array(self.fills) if self.fills else rims, is_shown)
        side = 2 * _DISC if self._is_detailed else 10
        yield Areas([box(self._at[0].tolist(), side, side)], INK, PAPER)
        if self._is_detailed:
            yield self._number(0, self._at[0], PAPER, 11)

    def _dots(self, colors: NDArray[np.str_], is_shown: NDArray[np.bool_]) -> Iterator[Shape]:
        radius = min(3.5, max(1.0, (70 if self.fills else 32) / len(self._at) ** 0.5))
        dots = [
            Dots(self._at[is_shown & (colors == color)], color, radius)
            for color in np.unique(colors[is_shown]).tolist()
        ]
        yield from [Crowd(dots)] if is_shown.sum() > _MOST_IN_VECTORS else dots
        for color in dict.fromkeys(self.marks.values()):
            marked = [i for i, own in self.marks.items() if own == color]
            yield Dots(self._at[marked], color, radius + 1.8, BLACK, 0.7)

    def _number(self, vertex: int, at: NDArray[np.float64], color: str, size: float) -> Text:
        number = self.numbers[vertex] if self.numbers else vertex
        return Text(at.tolist(), str(number), color, size)

    def _labels(self) -> Iterator[Shape]:
        if self.loads is not None and self._is_detailed:
            demands = [_amount(self.loads, demand) for demand in self.loads.demands.tolist()]
            above = {i: (self._at[i] + (7, -12)).tolist() for i in range(1, len(demands))}
            yield from self._plates([(above[i], demands[i]) for i in above], SOFT)
        elif self._customers <= _MOST_NUMBERED and (self.numbers is None or self.numbers):
            for i in range(1, len(self._at)):
                yield self._number(i, self._at[i] + (0, -11), SOFT, 11)
        below = {i: (self._at[i] + (-12, 16)).tolist() for i in self.alarms}
        yield from self._plates([(below[i], self.alarms[i]) for i in below], ALARM)

    def _plates(self, labels: Sequence[tuple[Point, str]], color: str) -> Iterator[Shape]:
        """Each starts at its point, unless it would then leave the picture."""
        outlines, texts = [], []
        for (x, y), words in labels:
            width = 10 * LETTER * len(words) + 4
            centre = min(x + width / 2, self.width - width / 2), y
            outlines.append(box(centre, width, 12))
            texts.append(Text(centre, words, PAPER, 10))
        yield Areas(outlines, color)
        yield from texts

    def _key(self) -> list[Entry]:
        """Where colours repeat, only the overloads are named."""
        if self.loads is None or self._customers > _MOST_NUMBERED:
            return []
        key = []
        for route, color in zip(self._driven, self._colors, strict=True):
            load = sum(int(self.loads.demands[i]) for i in route)
            words = f"{_amount(self.loads, load)}/{_amount(self.loads, self.loads.capacity)}"
            if load > self.loads.capacity:
                key.append(Entry(f"{words} OVER", color, is_alarm=True))
            elif len(self._driven) <= len(COLORS):
                key.append(Entry(words, color))
        return key


def _amount(loads: Loads, load: int) -> str:
    return str(loads.in_user_units(load))


class _Frame(NamedTuple):
    corner: Point
    """The position at the picture's top left."""
    scale: float
    height: int

    def pixels(self, positions: NDArray[np.float64]) -> NDArray[np.float64]:
        return np.rint((positions - self.corner) * (self.scale, -self.scale))


def _frame_of(points: NDArray[np.float64], width: int, margin: int) -> _Frame:
    """In proportion, and no taller than it is wide."""
    (west, south), (east, north) = points.min(axis=0).tolist(), points.max(axis=0).tolist()
    scale = (width - 2 * margin) / (max(east - west, north - south) or 1)
    corner = (west + east) / 2 - width / 2 / scale, north + margin / scale
    return _Frame(corner, scale, round((north - south) * scale) + 2 * margin)
