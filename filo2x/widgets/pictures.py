"""Each widget's present state as a small PNG, for viewers that have no kernel."""

import numpy as np
from matplotlib.collections import LineCollection

from filo2x.display.geometry import PALETTE
from filo2x.display.markup import listed
from filo2x.widgets.assets import Data
from filo2x.widgets.lab.frames import Moment
from filo2x.widgets.sketch import WIDTH, Routes, as_map, dots, draw_map, sheet

_ROWS = 18


def stepper_picture(trace: Data, frame: Data, before: Routes) -> bytes:
    algorithm, current = frame["stack"][-1]
    listing = trace["listings"][algorithm]
    top = max(0, min(current - _ROWS // 2, len(listing["lines"]) - _ROWS))
    with sheet(350) as sketch:
        sketch.write(8, 8, listing["title"], weight="bold")
        for row, line in enumerate(listing["lines"][top : top + _ROWS]):
            lit = {"bbox": {"color": "#F6E27A", "pad": 1}} if line["number"] == current else {}
            sketch.write(24, 30 + 15 * row, str(line["number"]), ha="right", color="0.45")
            sketch.write(32 + 8 * line["indent"], 30 + 15 * row, line["text"], **lit)  # type: ignore[arg-type]
        figures = [f"{name} = {value}" for name, value in frame["variables"][:5]]
        sketch.write(8, 308, frame["event"] or ",  ".join(figures), 125)
        routes = frame["routes"]
        change = (before, routes) if before and routes else ((), ())
        draw_map(
            sketch.axes(500, 0, 300, 300), trace["map"], routes, change, {"cache": frame["cache"]}
        )
        return sketch.png()


def move_picture(data: Data, view: Data) -> bytes:
    old, new = ([route for route, _ in view[side]] for side in ("before", "after"))
    after = [route for route in view["routes"] if route not in old] + new
    with sheet(370) as sketch:
        sketch.write(
            8, 8, f"{view['operator']} on the arc ({view['i']}, {view['j']})", weight="bold"
        )
        sides = [
            ("Before", view["routes"], ((), ()), "before"),
            ("After", after, (old, new), "after"),
        ]
        for column, (name, routes, change, side) in enumerate(sides):
            loads = listed([f"{load / data['perUnit']:.15g}" for _, load in view[side]], 5, ", ")
            sketch.write(8 + 400 * column, 28, f"{name}: loads {loads}" if loads else name)
            draw_map(sketch.axes(400 * column, 42, 400, 265), data, routes, change, view["marks"])
        if view["delta"] is not None:
            added, removed = (
                listed([term["cost"] for term in view[side]], 6, " + ") or "0"
                for side in ("added", "removed")
            )
            sketch.write(8, 314, f"Δ = ({added}) − ({removed}) = {view['delta']}")
        sketch.write(
            8, 332, view["refusal"] or "It fits and improves, so the search would take it."
        )
        return sketch.png()


def lab_picture(data: Data, moment: Moment) -> bytes:
    shown = list(zip(moment.sights, moment.queues, strict=True))[:4]
    width = WIDTH / max(len(shown), 2)
    roomy = len(data["points"]) <= 21
    with sheet(330) as sketch:
        state = "all solvers agree" if moment.agree else "the solvers differ"
        some = f", the first {len(shown)} shown" * (len(shown) < len(moment.sights))
        sketch.write(8, 8, f"Parallel lab: {state}{some}", weight="bold")
        inbox = listed([f"#{ticket}" for ticket in moment.inbox + moment.early], 4)
        sketch.write(WIDTH - 8, 8, f"Dispatcher's queue: {inbox or 'empty'}", ha="right")
        sketch.write(8, 26, moment.text, 125)
        for number, (sight, queue) in enumerate(shown):
            left = width * number
            sketch.write(left + 8, 62, f"Solver {number}: cost {sight.cost}", weight="bold")
            ax = sketch.axes(left, 76, width - 12, 200)
            draw_map(ax, data, sight.routes, sight.trial or ((), ()), labelled=roomy)
            tickets = listed([f"#{ticket}" for ticket in queue], 3)
            sketch.write(left + 8, 278, sight.caption)
            sketch.write(left + 8, 293, f"Queue: {tickets or 'empty'}")
        return sketch.png()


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
