"""What a picture is made of. Positions and sizes are in pixels, from the top left."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal, NamedTuple

import numpy as np
from numpy.typing import NDArray

from filo2x.display.geometry import PALETTE

Point = tuple[float, float]
Points = Sequence[Point] | NDArray[np.float64]

COLORS = PALETTE[:-1]
"""Without the grey, which stands for a customer in no route."""
PAPER, SHADE, GRID, PALE = "#FFF", "#F1F1F1", "#E2E2E2", "#C8C8C8"
FAINT, SOFT, INK, ALARM = "#8A8A8A", "#666", "#222", "#C00000"
MARK, SECOND_MARK, BLACK = "#F0E442", "#A8DCF5", "#000"
IN_THE_DARK = {
    PAPER: "#1E2129",
    SHADE: "#2A2E38",
    GRID: "#393E4A",
    PALE: "#565C69",
    SOFT: "#ADB2BC",
    INK: "#E6E8EC",
    ALARM: "#FF8A80",
    PALETTE[0]: "#2F8AD6",
    PALETTE[4]: "#9AD8FA",
}
"""What takes each colour's place on a dark page. The others suit both."""
LETTER = 0.6
"""A letter's width, as a share of its size. It is on the safe side for the usual fonts."""


class Lines(NamedTuple):
    paths: Sequence[Points]
    color: str
    width: float = 1
    dashes: tuple[float, ...] = ()
    opacity: float = 1


class Dots(NamedTuple):
    points: Points
    color: str
    radius: float
    rim: str | None = None
    rim_width: float = 1


class Areas(NamedTuple):
    outlines: Sequence[Points]
    color: str
    rim: str | None = None


class Text(NamedTuple):
    at: Point
    """Half way up the letters."""
    words: str
    color: str = INK
    size: float = 12
    anchor: Literal["start", "middle", "end"] = "middle"
    is_bold: bool = False


class Crowd(NamedTuple):
    """Shapes with so many points that a file holds them as a bitmap, whose size has a bound."""

    shapes: Sequence[Lines | Dots]


class Tooltip(NamedTuple):
    words: str
    shape: Lines


Shape = Lines | Dots | Areas | Text | Crowd | Tooltip


class Entry(NamedTuple):
    """One entry of a picture's key."""

    words: str
    color: str
    dashes: tuple[float, ...] = ()
    form: str = ""
    """That of a marker on the line, if there is one."""
    has_line: bool = True
    is_alarm: bool = False


@dataclass(frozen=True)
class Picture:
    """The title goes above the shapes, and the key below them. Both wrap."""

    width: int
    height: int
    shapes: Sequence[Shape]
    description: str
    """For a reader who cannot see it, and where there is no title."""
    title: str = ""
    key: Sequence[Entry] = ()


_CORNERS = {
    "square": [(-0.9, -0.9), (0.9, -0.9), (0.9, 0.9), (-0.9, 0.9)],
    "triangle": [(0, -1.3), (1.2, 0.9), (-1.2, 0.9)],
    "diamond": [(0, -1.3), (1.3, 0), (0, 1.3), (-1.3, 0)],
    "wedge": [(0, 1.3), (1.2, -0.9), (-1.2, -0.9)],
}
FORMS = ("circle", *_CORNERS)


def markers(points: Points, form: str, color: str, radius: float, rim: str | None = None) -> Shape:
    if form == "circle":
        return Dots(points, color, radius, rim)
    corners = radius * np.array(_CORNERS[form])
    return Areas([corners + point for point in np.asarray(points)], color, rim)


def box(centre: Point, width: float, height: float) -> list[Point]:
    x, y, across, down = *centre, width / 2, height / 2
    left, right, top, bottom = x - across, x + across, y - down, y + down
    return [(left, top), (right, top), (right, bottom), (left, bottom)]


def arrowhead(start: Point, end: Point, short_by: float = 0, length: float = 8) -> list[Point]:
    """The outline of a head on the line from ``start``, with its tip so far before ``end``."""
    way = complex(*end) - complex(*start)
    ahead = way / abs(way)
    tip = complex(*end) - short_by * ahead
    corners = (tip, tip - ahead * length * (1 + 0.4j), tip - ahead * length * (1 - 0.4j))
    return [(corner.real, corner.imag) for corner in corners]
