"""The move explorer's present state as a still, for viewers that have no kernel."""

from filo2x.display.drawer.svg import row
from filo2x.display.markup import Html, listed
from filo2x.widgets.assets import Data
from filo2x.widgets.pictures import line, map_of, still


def move_picture(data: Data, view: Data) -> Html:
    old, new = ([route for route, _ in view[side]] for side in ("before", "after"))
    before, marks = view["routes"], view["marks"]
    after = [route for route in before if route not in old] + new
    maps = [
        map_of(data, before, marks).picture("Before"),
        map_of(data, after, marks, before=before).picture("After"),
    ]
    sums = ""
    if view["delta"] is not None:
        added, removed = (
            listed([term["cost"] for term in view[side]], 6, " + ") or "0"
            for side in ("added", "removed")
        )
        sums = f"Δ = ({added}) − ({removed}) = {view['delta']}"
    verdict = view["refusal"] or "It fits and improves, so the search would take it."
    title = f"{view['operator']} on the arc ({view['i']}, {view['j']})"
    return still(title, row(maps), line(sums), line(verdict))
