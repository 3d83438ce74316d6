"""The move explorer's present state as a small PNG, for viewers that have no kernel."""

from filo2x.display.markup import listed
from filo2x.widgets.assets import Data
from filo2x.widgets.pictures import draw_map, sheet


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
