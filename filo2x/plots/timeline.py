"""The routes against time."""

from collections.abc import Sequence

from matplotlib.axes import Axes
from matplotlib.collections import LineCollection, PolyCollection
from matplotlib.lines import Line2D

from filo2x.display.geometry import NEUTRAL
from filo2x.display.timeline import LATE, caption_of, extent_of, numbered_every, rows_of, ticks_of
from filo2x.errors import InputError
from filo2x.model.clock import clock_of
from filo2x.model.instance import Instance
from filo2x.plots.canvas import axes_for, finished
from filo2x.system.files import FilePath

_LEAST_ROWS = 8
"""Fewer rows are no taller than these would be."""


def plot_timeline(
    instance: Instance,
    routes: Sequence[Sequence[int]],
    path: FilePath | None = None,
    ax: Axes | None = None,
) -> Axes:
    """Draw when each vehicle drives, waits and serves, for an instance with time windows."""
    if instance.windows is None:
        raise InputError("a timeline needs an instance with time windows")
    routes = [route for route in routes if len(route)]
    rows = rows_of(instance, routes)
    ax = axes_for(path, ax, (8, min(3 + len(rows) / 8, 10)))
    thin, half = min(1.8, max(0.3, 50 / max(len(rows), 1))), 0.35 * min(len(rows) / _LEAST_ROWS, 1)
    for y, row in enumerate(rows):
        drives, waits = ([[(a, y), (b, y)] for a, b in spans] for spans in (row.drives, row.waits))
        ax.add_collection(LineCollection(drives, colors=row.color, linewidths=thin))
        ax.add_collection(LineCollection(waits, colors=NEUTRAL, linewidths=thin, linestyles=":"))
        top, foot = y - half, y + half
        bars = [[(a, top), (b, top), (b, foot), (a, foot)] for a, b in row.services]
        # The outline shows a service that takes no time.
        ax.add_collection(PolyCollection(bars, color=row.color, linewidths=thin / 2))
    key = [
        Line2D([], [], color=NEUTRAL, label="driving"),
        Line2D([], [], color=NEUTRAL, linestyle=":", label="waiting"),
        Line2D([], [], color=NEUTRAL, linewidth=8, solid_capstyle="butt", label="service"),
    ]
    if late := [(time, y) for y, row in enumerate(rows) for time in row.late]:
        key += ax.plot(*zip(*late, strict=True), "X", color=LATE, mec="white", ms=9, label="late")
    ax.legend(handles=key, loc="lower center", bbox_to_anchor=(0.5, 1), ncols=4, frameon=False)
    first, last = extent_of(rows)
    ticks, every = ticks_of(clock_of(instance), first, last), numbered_every(len(rows), 25)
    numbered = range(every - 1, len(rows), every)
    ax.set_xticks(list(ticks), list(ticks.values()))
    ax.set_yticks(numbered, [str(rows[y].number) for y in numbered])
    ax.set(xlim=(first, last), ylim=(max(len(rows), 1) - 0.4, -0.6), xlabel="time")
    ax.set_ylabel(caption_of(rows, routes) or "route")
    ax.grid(axis="x", alpha=0.3)
    ax.set_axisbelow(True)
    return finished(ax, path)
