"""Maps for the notebooks. Unlike ``filo2x.plots``, they number customers and show an edit."""

import dataclasses
from collections.abc import Collection, Iterable, Sequence
from typing import Any

import numpy as np

from filo2x.course.sheets import Drawing, put
from filo2x.display.drawer.maps import RouteMap
from filo2x.display.drawer.route_colors import Routes
from filo2x.display.drawer.shapes import MARK, Entry, Picture, Points
from filo2x.display.timeline import timeline_picture
from filo2x.errors import InputError
from filo2x.model.instance import Instance, loads_of

_SHADES = ("#F2C53D", "#8CC63F", "#22A884", "#2F7FB0", "#8A4FBF")
"""From low to high. They get darker, and each shows on white and on black."""


def draw(
    instance: Instance,
    routes: Routes = (),
    title: str = "",
    *,
    before: Routes | None = None,
    mark: Collection[int] = (),
    arcs: Iterable[tuple[int, int]] = (),
    lines: Iterable[tuple[Points, float]] = (),
    values: Sequence[float] | None = None,
    ax: Any = None,
) -> None:
    """Draw routes, which may be partial or overloaded. Small instances get numbers and loads.

    Args:
        instance: The map.
        routes: Customers in none of them are grey.
        title: Goes before the cost.
        before: Earlier routes. Their edges that are gone are dashed, and new edges are bold.
        mark: Customers to show in yellow.
        arcs: More pairs of vertices to join by thin lines.
        lines: Lines of your own, each a list of (x, y) and a width.
        values: A number for each vertex, which gives the customers their colours.
        ax: One of ``panels()``, or matplotlib's axes. By default, a picture of its own.
    """
    routes, pairs = _known(instance, routes), _known(instance, arcs)
    total = instance.cost(routes)
    cost = f"cost {total:{',.0f' if total >= 1000 else '.4g'}}" if routes else ""
    heading = ": ".join(filter(None, [title, cost]))
    fills, key = ([], []) if values is None else _shaded(instance, values)
    whole = RouteMap(
        positions=instance.positions(),
        routes=routes,
        loads=loads_of(instance),
        before=None if before is None else _known(instance, before),
        marks=dict.fromkeys(filter(None, _known(instance, [mark])[0]), MARK),
        fills=fills,
        arcs=[(i, j) for i, j in pairs],
        lines=list(lines),
        is_open=instance.open_routes,
    )

    def picture(width: int) -> Picture:
        drawn = dataclasses.replace(whole, width=width).picture(heading)
        return dataclasses.replace(drawn, key=key or drawn.key)

    def paint(axes: Any) -> None:
        from filo2x.course.on_axes import paint_picture

        paint_picture(axes, picture(whole.width), whole.bounds())

    put(Drawing(picture, paint), ax)


def timeline(instance: Instance, routes: Routes, title: str = "", *, ax: Any = None) -> None:
    """Draw a row for each route, in its colour on the map: when it drives, waits and serves."""
    if instance.windows is None:
        raise InputError("a timeline needs an instance with time windows")
    known = _known(instance, routes)
    put(Drawing(lambda width: timeline_picture(instance, known, width, title)), ax)


def _known(instance: Instance, groups: Iterable[Iterable[int]]) -> list[list[int]]:
    """A copy, which later edits of the caller's lists leave alone."""
    try:
        copy = [list(group) for group in groups]
    except TypeError:
        raise InputError("routes must be a list of lists, such as [[1, 2], [3]]") from None
    for vertex in (vertex for group in copy for vertex in group):
        if not isinstance(vertex, int | np.integer) or not 0 <= vertex <= instance.customers:
            raise InputError(f"the customers are 1 to {instance.customers:,}, not {vertex!r}")
    return copy


def _shaded(instance: Instance, values: Sequence[float]) -> tuple[list[str], list[Entry]]:
    """Each vertex's colour, and the key. Many values fall into equal ranges."""
    numbers = np.asarray(values, np.float64)
    if numbers.shape != (instance.customers + 1,) or not np.isfinite(numbers[1:]).all():
        raise InputError("values must hold a number for the depot, and one for each customer")
    own, key = numbers[1:], []
    distinct = np.unique(own)
    if len(distinct) <= len(_SHADES):  # each gets a shade of its own, far from the others
        ranks = np.searchsorted(distinct[:-1], numbers)
        shades = ranks * (len(_SHADES) - 1) // max(len(distinct) - 1, 1)
    else:
        shades = np.digitize(numbers, np.histogram_bin_edges(own, len(_SHADES))[1:-1])
    for shade in np.unique(shades[1:]).tolist():
        members = own[shades[1:] == shade]
        ends = dict.fromkeys(f"{end:.3g}" for end in (members.min(), members.max()))
        key.append(Entry(" to ".join(ends), _SHADES[shade], form="circle", has_line=False))
    return [_SHADES[shade] for shade in shades.tolist()], key
