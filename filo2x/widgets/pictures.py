"""Drawing tools for the pictures that stand in for the widgets in a saved notebook."""

import contextlib
import io
import textwrap
from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np
from matplotlib import style
from matplotlib.axes import Axes
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure
from numpy.typing import NDArray
from PIL import Image

from filo2x.display.geometry import ENTERING, LEAVING, NEUTRAL
from filo2x.stepping.edges import edge_difference
from filo2x.widgets.assets import Data

Routes = Sequence[Sequence[int]]
WIDTH = 800
HALOS = {"cache": "#F6E27A", "a": "#F6E27A", "b": "#A8DCF5"}


class Sketch:
    """A white sheet, measured in pixels from its top left."""

    def __init__(self, height: int) -> None:
        self.height = height
        self.figure = Figure(figsize=(WIDTH / 100, height / 100), dpi=100, facecolor="white")

    def write(self, x: float, y: float, words: str, wrap: int = 999, **options: Any) -> None:
        text = textwrap.fill(words, wrap, max_lines=2, drop_whitespace=wrap < 999)
        place = x / WIDTH, 1 - y / self.height
        self.figure.text(*place, text, fontsize=8.5, va="top", parse_math=False, **options)

    def axes(self, x: float, y: float, width: float, height: float) -> Axes:
        bottom = 1 - (y + height) / self.height
        return self.figure.add_axes((x / WIDTH, bottom, width / WIDTH, height / self.height))

    def png(self) -> bytes:
        """Few colours make it a third of the size."""
        self.write(8, self.height - 16, "A picture: run the cell to use the widget.", color="0.45")
        canvas, content = FigureCanvasAgg(self.figure), io.BytesIO()
        pixels, size = canvas.print_to_buffer()  # type: ignore[no-untyped-call]
        image = Image.frombytes("RGBA", size, pixels).convert("RGB")
        image.quantize(32, Image.Quantize.MAXCOVERAGE).save(content, "png", optimize=True)
        return content.getvalue()


@contextlib.contextmanager
def sheet(height: int) -> Iterator[Sketch]:
    """The reader's own style, which may be dark or need LaTeX, stays out of it."""
    with style.context("default"):
        yield Sketch(height)


def dots(ax: Axes, points: NDArray[Any], **options: Any) -> None:
    ax.scatter(points[:, 0], points[:, 1], **options)


def as_map(ax: Axes, depot: Sequence[int]) -> None:
    dots(ax, np.array([depot]), s=40, marker="s", color="black", zorder=4)
    ax.set_aspect("equal", adjustable="datalim")
    ax.margins(0.07)
    ax.invert_yaxis()
    ax.set_axis_off()


def draw_map(
    ax: Axes,
    data: Data,
    routes: Routes,
    change: tuple[Routes, Routes] = ((), ()),
    marks: Data | None = None,
    labelled: bool = True,
) -> None:
    """The routes in grey, under the edges by which a change's two solutions differ."""
    at = np.array(data["points"])

    def lines(paths: Routes, color: str, width: float, **options: Any) -> None:
        segments = [at[list(path)] for path in paths]
        ax.add_collection(LineCollection(segments, colors=color, linewidths=width, **options))

    heavy = [r for r in change[1] if sum(data["demands"][i] for i in r) > data["capacity"]]
    lines([(0, *route, 0) for route in heavy], "#F7CDB0", 6, zorder=0)
    for kind, vertices in (marks or {}).items():
        dots(ax, at[list(vertices)], s=130, color=HALOS[kind], zorder=0)
    lines([(route[0], 0, route[-1]) for route in routes], "#C8C8C8", 0.6)
    lines(routes, NEUTRAL, 1)
    entering, leaving = edge_difference(*change)
    lines(leaving, LEAVING, 1.6, linestyles=[(0, (2, 1.5))])
    lines(entering, ENTERING, 2)
    served = np.isin(np.arange(1, len(at)), [customer for route in routes for customer in route])
    size = min(14 if labelled else 5, 900 / len(at))
    dots(ax, at[1:][served], s=size, color="0.25", linewidths=0, zorder=3)
    dots(ax, at[1:][~served], s=2 * size, color="white", edgecolors=LEAVING, zorder=3)
    if labelled and len(at) <= 41:
        for vertex in range(1, len(at)):
            ax.annotate(str(vertex), at[vertex], (3, 3), textcoords="offset points", fontsize=7.5)
    as_map(ax, at[0])
