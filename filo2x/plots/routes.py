"""The routes on a map."""

from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection

from filo2x.display.geometry import PALETTE, spokes_of
from filo2x.formats.solutions.sol import format_cost
from filo2x.model.arrays import Floats
from filo2x.model.instance import Instance, degrees_of
from filo2x.model.positions import unwrapped, width_of_a_degree
from filo2x.plots.canvas import axes_for, finished
from filo2x.plots.timeline import plot_timeline
from filo2x.system.files import FilePath

_MOST_ARROWS = 100


def plot_routes(
    instance: Instance,
    routes: Sequence[Sequence[int]],
    path: FilePath | None = None,
    ax: Axes | None = None,
) -> Axes:
    """Draw routes, given as lists of customers, each in its own colour.

    With windows and no given axes, a timeline stands beside the map, whose axes are returned.
    """
    if ax is None:
        side = 7 if path is None else 8
        ax = axes_for(path, None, (side, side) if instance.windows is None else (14, 7))
        if instance.windows is not None:
            halves = ax.figure.add_gridspec(1, 2)
            ax.set_subplotspec(halves[0])
            plot_timeline(instance, routes, ax=ax.figure.add_subplot(halves[1]))
    points, routes = _set_up_map(instance, ax), [route for route in routes if len(route)]
    scale = min(1.5, max(0.08, 35 / max(instance.customers, 1) ** 0.5))
    colors = [PALETTE[number % len(PALETTE)] for number in range(len(routes))]
    # The edges to the depot are faint, or they would hide everything else.
    spokes = [points[spokes_of(route, instance.open_routes)] for route in routes]
    faint = min(0.45, max(0.02, 20 / max(len(routes), 1)))
    ax.add_collection(LineCollection(spokes, colors=colors, linewidths=0.6 * scale, alpha=faint))
    paths = [points[list(route)] for route in routes]
    ax.add_collection(LineCollection(paths, colors=colors, linewidths=1.1 * scale))
    has_direction = instance.directed or instance.open_routes or instance.windows is not None
    if has_direction and len(routes) <= _MOST_ARROWS:
        _draw_arrows(ax, points, routes, colors)
    stops = [customer for route in routes for customer in route]
    if len(stops) <= 50_000:
        tints = [color for color, route in zip(colors, routes, strict=True) for _ in route]
        ax.scatter(points[stops, 0], points[stops, 1], s=9 * scale**2, c=tints, linewidths=0)
    ax.plot(*points[0], marker="s", markersize=8, color="black", markeredgecolor="white")
    name = "".join(filter(str.isprintable, " ".join(instance.name.split())))[:60]
    kind = "open routes" if instance.open_routes else "routes"
    figures = f"cost {format_cost(instance.cost(routes))}, {len(routes):,} {kind}"
    if instance.vehicles is not None and len(routes) > instance.vehicles:
        figures += f" for a fleet of {instance.vehicles:,}"
    ax.set_title(f"{name}: {figures}" if name else figures, parse_math=False, usetex=False)
    ax.autoscale_view()
    return finished(ax, path)


def _draw_arrows(
    ax: Axes, points: Floats, routes: Sequence[Sequence[int]], colors: Sequence[str]
) -> None:
    """The direction of travel, on each route's first leg and on its longest between customers."""
    for route, color in zip(routes, colors, strict=True):
        path = points[[0, *route]]
        steps = np.diff(path, axis=0)
        lengths = np.hypot(*steps.T)
        for leg in {0, 1 + int(lengths[1:].argmax()) if len(route) > 1 else 0}:
            if lengths[leg] > 0:
                tail, head = (tuple(path[leg] + share * steps[leg]) for share in (0.5, 0.56))
                style = {"arrowstyle": "-|>", "color": color, "shrinkA": 0, "shrinkB": 0}
                ax.annotate("", head, tail, arrowprops=style | {"mutation_scale": 14})


def _set_up_map(instance: Instance, ax: Axes) -> Floats:
    """Give the axes their shape and labels, and return each vertex's place on them."""
    if (degrees := degrees_of(instance)) is not None:
        ax.set_aspect(1 / width_of_a_degree(degrees), adjustable="datalim")
        ax.set(xlabel="longitude (°)", ylabel="latitude (°)")
        ax.ticklabel_format(useOffset=False)
        return unwrapped(degrees)
    ax.set_aspect("equal", adjustable="datalim")
    if instance.coordinates is None:
        ax.set(xticks=[], yticks=[], xlabel="places estimated from the distance matrix")
    return instance.positions()
