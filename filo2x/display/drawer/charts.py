"""Simple charts: series over one axis, and rows of spans."""

import itertools
from collections.abc import Iterator, Mapping, Sequence
from typing import Literal

import numpy as np
from numpy.typing import NDArray

from filo2x.display.drawer.axes import Frame, Scale, frame_of, labelled, scale_of
from filo2x.display.drawer.shapes import (
    COLORS,
    FAINT,
    FORMS,
    Areas,
    Entry,
    Lines,
    Picture,
    Shape,
    box,
    markers,
)

Kind = Literal["lines", "steps", "dots", "bars"]
Floats = NDArray[np.float64]
Span = tuple[float, float, float]
"""Its row, its start and its end."""

MOST_MARKED = 16
"""Up to so many points of a line each get a marker and a tick."""
_DASHES = ((), (6, 3), (8, 3, 2, 3), (2, 2))


def series_chart(
    xs: Floats,
    series: Mapping[str, Floats],
    x_name: str,
    y_name: str,
    *,
    kind: Kind = "lines",
    log: str = "",
    title: str = "",
    width: int = 400,
    height: int = 270,
) -> Picture:
    """A value that its axis cannot show, such as NaN or 0 on a logarithmic one, leaves a gap."""
    xs = _showable(xs, "x" in log)
    series = {name: _showable(ys, "y" in log) for name, ys in series.items()}
    places = xs[np.isfinite(xs)]
    values = np.concatenate([[], *(ys[np.isfinite(xs + ys)] for ys in series.values())])
    pitch = float(np.diff(np.unique(places)).min(initial=np.ptp(places) or 1)) if len(places) else 1
    across, up = scale_of(places, "x" in log), scale_of(values, "y" in log)
    if kind == "bars":
        across = scale_of(np.concatenate([places - pitch / 2, places + pitch / 2]))
        up = scale_of(np.append(values, 0))
        up = up._replace(low=0) if (values >= 0).all() else up
    is_marked = kind == "dots" or (kind == "lines" and len(xs) <= MOST_MARKED)
    y_ticks = labelled(_ticks(up, values, 7))
    frame = frame_of(across, up, y_ticks, width, height)
    has_own_ticks = len(xs) <= MOST_MARKED and kind != "steps"
    own_ticks = [float(f"{place:.6g}") for place in places]
    x_ticks = own_ticks if has_own_ticks else _ticks(across, places, width // 60)
    shapes, key = [*frame.axes(labelled(x_ticks), y_ticks, x_name, y_name)], []
    if not up.is_log and values.min(initial=0) < 0 < up.high:
        level = float(frame.y(0))
        shapes.append(Lines([[(frame.left, level), (frame.right, level)]], FAINT))
    for number, (name, ys) in enumerate(series.items()):
        color, form = COLORS[number % len(COLORS)], FORMS[number % len(FORMS)]
        dashes = _DASHES[number % len(_DASHES)]
        points = np.column_stack([frame.x(xs), frame.y(ys)])
        shown = points[np.isfinite(xs + ys)]
        if kind == "bars":
            share = 0.8 * float(frame.x(pitch) - frame.x(0)) / len(series)
            shift = share * (number - (len(series) - 1) / 2)
            shapes.append(_bars(np.add(shown, (shift, 0)), share, frame, color))
        elif kind != "dots":
            shapes.append(Lines([*_unbroken(points, kind == "steps")], color, 1.7, dashes))
        if is_marked:
            shapes.append(markers(shown, form, color, 3.5))
        pattern = () if kind in ("bars", "dots") else dashes
        key.append(Entry(str(name), color, pattern, form if is_marked else "", kind != "dots"))
    description = f"A chart of {y_name} against {x_name}"
    return Picture(width, height, shapes, description, title, key if len(key) > 1 else ())


def spans_chart(
    kinds: Mapping[str, Sequence[Span]], x_name: str, y_name: str, *, title: str, width: int
) -> Picture:
    """Level bars. Each kind is thicker than the last, so they differ in more than colour."""
    spans = np.array([span for each in kinds.values() for span in each], np.float64).reshape(-1, 3)
    rows = np.unique(spans[:, 0])
    across, up = scale_of(spans[:, 1:].ravel()), scale_of(np.concatenate([rows - 0.5, rows + 0.5]))
    y_ticks = labelled(rows.tolist() if len(rows) <= MOST_MARKED else _ticks(up, rows, 7))
    height = 76 + min(19 * len(rows), 280)
    frame = frame_of(across, up, y_ticks, width, height)
    pitch = float(frame.y(0) - frame.y(1))
    shapes = [*frame.axes(labelled(across.ticks(width // 60)), y_ticks, x_name, y_name)]
    key = [Entry(str(name), color) for name, color in zip(kinds, itertools.cycle(COLORS))]
    for number, (own, entry) in enumerate(zip(kinds.values(), key, strict=True), 1):
        bars = [
            np.column_stack([frame.x([start, end]), np.rint(frame.y([row, row]))])
            for row, start, end in own
        ]
        shapes.append(Lines(bars, entry.color, 0.85 * pitch * number / len(kinds)))
    return Picture(width, height, shapes, f"A row of bars for each {y_name}", title, key)


def _showable(values: Floats, is_log: bool) -> Floats:
    return np.where(np.isfinite(values) & ((values > 0) | (not is_log)), values, np.nan)


def _ticks(scale: Scale, values: Floats, most: int) -> list[float]:
    """An axis of whole numbers has no tick between two of them."""
    is_whole = bool((values % 1 == 0).all())
    return [tick for tick in scale.ticks(most) if not is_whole or abs(tick - round(tick)) < 1e-9]


def _unbroken(points: Floats, is_steps: bool) -> Iterator[Floats]:
    for part in np.split(points, np.flatnonzero(np.isnan(points).any(axis=1))):
        x, y = part[~np.isnan(part).any(axis=1)].T
        if is_steps:
            x, y = np.rint(x).repeat(2)[1:], np.rint(y).repeat(2)[:-1]
        yield np.column_stack([x, y])


def _bars(tops: Floats, width: float, frame: Frame, color: str) -> Shape:
    ground = float(frame.y(0))
    return Areas([box((x, (y + ground) / 2), width, abs(ground - y)) for x, y in tops], color)
