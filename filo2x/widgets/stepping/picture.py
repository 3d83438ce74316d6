"""The stepper's present state as a small PNG, for viewers that have no kernel."""

from filo2x.display.markup import shortened
from filo2x.widgets.assets import Data
from filo2x.widgets.pictures import Routes, draw_map, sheet

_ROWS = 18


def stepper_picture(trace: Data, frame: Data, before: Routes, lines: tuple[str, ...]) -> bytes:
    """Inside a user's rule, the ``lines`` of its file take the place of the pseudocode."""
    algorithm, current = frame["stack"][-1]
    listing = trace["listings"][algorithm]
    if lines:
        rows = [
            {"number": n, "indent": (len(line) - len(line.lstrip())) / 2, "text": line.strip()[:80]}
            for n, line in enumerate(lines, 1)
        ]
        listing, current = {"title": frame["rule"]["file"], "lines": rows}, frame["row"]
    top = max(0, min(current - _ROWS // 2, len(listing["lines"]) - _ROWS))
    with sheet(350) as sketch:
        sketch.write(8, 8, listing["title"], weight="bold")
        for row, line in enumerate(listing["lines"][top : top + _ROWS]):
            lit = {"bbox": {"color": "#F6E27A", "pad": 1}} if line["number"] == current else {}
            sketch.write(24, 30 + 15 * row, str(line["number"]), ha="right", color="0.45")
            sketch.write(32 + 8 * line["indent"], 30 + 15 * row, line["text"], **lit)  # type: ignore[arg-type]
        figures = [f"{name} = {value}" for name, value in frame["variables"][:5]]
        if lines:  # a user's list can be long
            figures = [shortened(figure) for figure in figures]
        sketch.write(8, 308, frame["event"] or ",  ".join(figures), 125)
        routes = frame["routes"]
        change = (before, routes) if before and routes else ((), ())
        marked = frame["rule"]["chosen"] if frame["rule"] else frame["cache"]
        draw_map(sketch.axes(500, 0, 300, 300), trace["map"], routes, change, {"cache": marked})
        return sketch.png()
