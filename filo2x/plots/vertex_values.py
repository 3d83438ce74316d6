"""γ and ω on the map: where the search tries more arcs, and where it ruins more."""

from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.ticker import MaxNLocator
from numpy.typing import ArrayLike, NDArray

from filo2x.display.geometry import NEUTRAL
from filo2x.errors import InputError
from filo2x.model.instance import Instance
from filo2x.plots.canvas import axes_for, finished
from filo2x.system.files import FilePath


def plot_gamma(
    instance: Instance,
    gamma: ArrayLike,
    routes: Sequence[Sequence[int]] | None = None,
    path: FilePath | None = None,
    ax: Axes | None = None,
) -> Axes:
    """Colour each customer by γ, from 0 to 1. ``gamma`` has a value for each vertex."""
    values = _by_customer(instance, gamma, "gamma")
    return _plot(instance, values, routes, path, ax, "γ: share of arcs that are active", (0, 1))


def plot_omega(
    instance: Instance,
    omega: ArrayLike,
    routes: Sequence[Sequence[int]] | None = None,
    path: FilePath | None = None,
    ax: Axes | None = None,
) -> Axes:
    """Colour each customer by ω. ``omega`` has a value for each vertex."""
    values = _by_customer(instance, omega, "omega")
    low = float(values.min()) if len(values) else 1
    span = (low, float(values.max(initial=low + 1)))
    return _plot(instance, values, routes, path, ax, "ω: customers that a ruin removes", span)


def _by_customer(instance: Instance, values: ArrayLike, name: str) -> NDArray[np.float64]:
    size = instance.customers + 1
    try:
        numbers = np.array(values, dtype=np.float64)
    except (TypeError, ValueError):
        numbers = np.empty(0)
    if numbers.shape != (size,) or not np.isfinite(numbers).all():
        raise InputError(f"{name} must hold {size} numbers, one for each vertex, the depot first")
    return numbers[1:]


def _plot(
    instance: Instance,
    values: NDArray[np.float64],
    routes: Sequence[Sequence[int]] | None,
    path: FilePath | None,
    ax: Axes | None,
    meaning: str,
    span: tuple[float, float],
) -> Axes:
    if routes is not None:
        instance.cost(routes)  # refuses customers that the instance lacks
    ax, points = axes_for(path, ax, (5.6, 4.6)), instance.positions()
    if routes is not None:
        paths = [points[list(route)] for route in routes]
        ax.add_collection(LineCollection(paths, colors=NEUTRAL, linewidths=0.6, zorder=0))
    few = instance.customers <= 2000
    dots = ax.scatter(
        points[1:, 0],
        points[1:, 1],
        c=values,
        s=min(70, max(0.3, 9000 / max(instance.customers, 1))),
        cmap="viridis",
        vmin=span[0],
        vmax=span[1],
        edgecolors=NEUTRAL,
        linewidths=0.4 * few,
        rasterized=not few,
    )
    ticks = MaxNLocator(5, integer=span[1] > 1, steps=[1, 2, 2.5, 5, 10])
    ax.figure.colorbar(dots, ax=ax, label=meaning, ticks=ticks, shrink=0.8)
    ax.plot(*points[0], marker="s", markersize=8, color="black", markeredgecolor="white")
    ax.set(xticks=[], yticks=[])
    ax.set_aspect("equal", adjustable="datalim")
    return finished(ax, path)
