"""The live run's present state as a small PNG, for viewers that have no kernel."""

import numpy as np
from matplotlib.collections import LineCollection

from filo2x.display.geometry import PALETTE
from filo2x.widgets.assets import Data
from filo2x.widgets.pictures import as_map, dots, sheet


def live_picture(data: Data, figures: Data) -> bytes:
    stops = np.frombuffer(data["stops"], "<u2").reshape(-1, 2)
    lengths = np.frombuffer(data["lengths"], "<u4")
    thickness = min(1.2, 18 / max(len(stops), 1) ** 0.5)
    with sheet(320) as sketch:
        cost = f", cost {figures['cost']}" if figures["cost"] else ""
        sketch.write(8, 8, f"Live run: {figures['phase']}{cost}", weight="bold")
        ax = sketch.axes(0, 22, 380, 280)
        if len(lengths):
            paths = np.split(stops, np.cumsum(lengths)[:-1])
            colors = [PALETTE[color % len(PALETTE)] for color in data["colors"]]
            ax.add_collection(LineCollection(paths, colors=colors, linewidths=thickness))
            if len(paths) <= 100:
                spokes = [np.array([path[0], data["depot"], path[-1]]) for path in paths]
                ax.add_collection(LineCollection(spokes, colors=colors, linewidths=0.4, alpha=0.5))
        if len(stops) < 500 or not len(lengths):
            dots(ax, stops, s=5 * thickness**2, color="0.3", linewidths=0, zorder=3)
        as_map(ax, data["depot"])
        if len(figures["series"]) > 1:
            ax = sketch.axes(480, 30, 305, 235)
            ax.plot(*np.array([point[:2] for point in figures["series"]]).T, color=PALETTE[0])
            ax.set_xlabel("Seconds", fontsize=8.5)
            ax.set_title("Best cost", fontsize=8.5)
            ax.ticklabel_format(useOffset=False)
            ax.tick_params(labelsize=8)
            ax.spines[["top", "right"]].set_visible(False)
        return sketch.png()
