"""Charts for the notebooks, each in one line of a cell."""

from collections.abc import Iterable, Mapping
from typing import Any, get_args

import numpy as np

from filo2x.course.sheets import Drawing, put
from filo2x.course.sheets import panels as panels  # programs import these two from here too
from filo2x.course.tables import table as table
from filo2x.display.drawer.charts import Kind, Span, series_chart, spans_chart
from filo2x.display.drawer.shapes import Picture
from filo2x.errors import InputError


def chart(
    xs: Iterable[float],
    lines: Mapping[str, Iterable[float]],
    x: str,
    y: str,
    *,
    log: str = "",
    kind: Kind = "lines",
    title: str = "",
    ax: Any = None,
) -> None:
    """Draw each series against ``xs``.

    Args:
        xs: The places along the level axis.
        lines: For each label, a value at each of those places.
        x: What to write on the level axis.
        y: What to write on the upright one.
        log: The logarithmic axes, such as "xy".
        kind: "lines", "steps", "dots" or "bars".
        title: Goes above the chart.
        ax: One of ``panels()``, or matplotlib's axes. By default, a picture of its own.
    """
    if kind not in get_args(Kind):
        raise InputError(f"kind must be one of {', '.join(get_args(Kind))}, not {kind!r}")
    if set(log) - {"x", "y"} or (log and kind == "bars"):
        raise InputError(f"log must be 'x', 'y' or 'xy', and bars can have none, not {log!r}")
    places = np.array(list(xs), np.float64)
    series = {label: np.array(list(ys), np.float64) for label, ys in lines.items()}
    for label, ys in series.items():
        if ys.shape != places.shape:
            raise InputError(f"{label!r} has {len(ys):,} values for {len(places):,} places")

    def picture(width: int) -> Picture:
        return series_chart(places, series, x, y, kind=kind, log=log, title=title, width=width)

    def paint(axes: Any) -> None:
        from filo2x.course.on_axes import paint_chart

        paint_chart(axes, places, series, kind, log, xlabel=x, ylabel=y, title=title)

    put(Drawing(picture, paint), ax)


def spans(
    kinds: Mapping[str, Iterable[Span]], x: str, y: str, *, title: str = "", ax: Any = None
) -> None:
    """Draw level bars. Each label has a list of them, and each is a row, a start and an end."""
    bars = {label: list(each) for label, each in kinds.items()}
    put(Drawing(lambda width: spans_chart(bars, x, y, title=title, width=width)), ax)
