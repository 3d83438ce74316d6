"""The course's pictures on matplotlib's axes, for a program that goes on to draw there itself."""

import itertools
from collections.abc import Mapping

from matplotlib import pyplot
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection, PatchCollection, PolyCollection
from matplotlib.lines import Line2D
from matplotlib.patches import Circle
from matplotlib.transforms import Affine2D

from filo2x.display.drawer.charts import MOST_MARKED, Floats, Kind
from filo2x.display.drawer.shapes import (
    ALARM,
    COLORS,
    GRID,
    Areas,
    Crowd,
    Dots,
    Lines,
    Picture,
    Point,
    Shape,
    Text,
    Tooltip,
)

_POINTS_IN_A_PIXEL = 0.78


def new_axes(count: int) -> list[Axes]:
    size = (5.6, 4.2) if count == 1 else (10.2, 4.0 if count == 2 else 3.4)
    figure = pyplot.figure(figsize=size, dpi=84, layout="constrained", facecolor="white")
    return [figure.add_subplot(1, count, number + 1) for number in range(count)]


def paint_picture(ax: Axes, picture: Picture, bounds: tuple[Point, Point] | None = None) -> None:
    """``bounds`` are the picture's top left and bottom right corners, in the axes' data."""
    (left, top), (right, bottom) = bounds or ((0, picture.height), (picture.width, 0))
    scales = (right - left) / picture.width, (bottom - top) / picture.height
    to_data = Affine2D().scale(*scales).translate(left, top)
    for shape in picture.shapes:
        _paint(ax, shape, to_data)
    ax.update_datalim([(left, top), (right, bottom)])
    ax.margins(0)
    ax.set(aspect="equal", xticks=[], yticks=[], frame_on=False)
    ax.set_title(picture.title, fontsize=11, parse_math=False)
    if picture.key:
        legend = ax.legend(
            [Line2D([], [], color=entry.color, linewidth=3) for entry in picture.key],
            [entry.words for entry in picture.key],
            loc="upper center",
            bbox_to_anchor=(0.5, 0.02),
            ncols=len(COLORS),
            frameon=False,
            fontsize=9,
            handlelength=0.9,
            handletextpad=0.5,
            columnspacing=1,
        )
        for text, entry in zip(legend.get_texts(), picture.key, strict=True):
            text.set_parse_math(False)
            if entry.is_alarm:
                text.set(color=ALARM, weight="bold")


def _paint(ax: Axes, shape: Shape, to_data: Affine2D) -> None:
    """All have one ``zorder``, so each lies over those before it."""
    layer = {"transform": to_data + ax.transData, "zorder": 3}
    match shape:
        case Lines(paths, color, width, dashes, opacity):
            lines = LineCollection(paths, colors=color, linewidths=width * _POINTS_IN_A_PIXEL)
            lines.set(linestyle=(0, dashes) if dashes else "-", alpha=opacity, **layer)
            ax.add_collection(lines, autolim=False)
        case Dots(points, color, radius, rim, rim_width):
            discs = PatchCollection([Circle((x, y), radius) for x, y in points])
            discs.set(facecolor=color, edgecolor=rim or "none", linewidth=rim_width, **layer)
            ax.add_collection(discs, autolim=False)
        case Areas(outlines, color, rim):
            areas = PolyCollection(outlines)
            areas.set(facecolor=color, edgecolor=rim or "none", linewidth=0.7, **layer)
            ax.add_collection(areas, autolim=False)
        case Text(at, words, color, size, anchor, is_bold):
            side = {"start": "left", "middle": "center", "end": "right"}[anchor]
            x, y = to_data.transform(at)
            text = ax.text(x, y, words, ha=side, va="center_baseline", zorder=3)
            text.set(color=color, size=size * _POINTS_IN_A_PIXEL, parse_math=False)
            text.set_fontweight("bold" if is_bold else "normal")
        case Tooltip(_, inner):
            _paint(ax, inner, to_data)
        case Crowd(shapes):
            for each in shapes:
                _paint(ax, each, to_data)


def paint_chart(
    ax: Axes, xs: Floats, series: Mapping[str, Floats], kind: Kind, log: str, **words: str
) -> None:
    """As matplotlib's own lines, so that the axes are in the chart's units."""
    few = len(xs) <= MOST_MARKED
    styles = zip(COLORS, ("-", "--", "-.", ":", "-", "--"), "os^Dvx", strict=True)
    for (label, ys), (color, dashes, marker) in zip(series.items(), itertools.cycle(styles)):
        if kind == "bars":
            ax.bar(xs, ys, color=color, label=label, alpha=1 / len(series) ** 0.5)
        elif kind == "dots":
            ax.plot(xs, ys, marker, color=color, label=label)
        elif kind == "steps":
            ax.step(xs, ys, dashes, where="post", color=color, label=label)
        else:
            ax.plot(xs, ys, dashes, color=color, marker=marker if few else "", label=label)
    ax.set(**{name: text for name, text in words.items() if text})
    ax.set(**{f"{axis}scale": "log" for axis in log})
    if few:
        ax.set_xticks(xs, [f"{place:,g}" for place in xs])
        ax.set_xticks([], minor=True)
    ax.grid(color=GRID)
    ax.spines[["top", "right"]].set_visible(False)
    if len(series) > 1:
        ax.legend(frameon=False)
