"""The stepper's present state as a still, for viewers that have no kernel."""

from filo2x.display.drawer.route_colors import Routes
from filo2x.display.drawer.shapes import BLACK, MARK
from filo2x.display.drawer.svg import columns, image
from filo2x.display.markup import Html, shortened, text
from filo2x.widgets.assets import Data
from filo2x.widgets.pictures import line, map_of, still

_ROWS, _WIDTH = 18, 400


def stepper_picture(trace: Data, frame: Data, before: Routes, lines: tuple[str, ...]) -> Html:
    """Inside a user's rule, the ``lines`` of its file take the place of the pseudocode."""
    algorithm, current = frame["stack"][-1]
    listing = trace["listings"][algorithm]
    if lines:
        rows = [
            {"number": n, "indent": (len(code) - len(code.lstrip())) / 2, "text": code.strip()[:80]}
            for n, code in enumerate(lines, 1)
        ]
        listing, current = {"title": frame["rule"]["file"], "lines": rows}, frame["row"]
    top = max(0, min(current - _ROWS // 2, len(listing["lines"]) - _ROWS))
    written = "".join(_row(each, current) for each in listing["lines"][top : top + _ROWS])
    figures = [shortened(f"{name} = {value}") for name, value in frame["variables"][:5]]
    routes = frame["routes"]
    marked = frame["rule"]["chosen"] if frame["rule"] else frame["cache"]
    drawn = map_of(trace["map"], routes, {"cache": marked}, before=(routes and before) or None)
    body = columns([written, image(drawn.picture())], _WIDTH)
    return still(listing["title"], body, line(frame["event"] or ",  ".join(figures)))


def _row(row: Data, current: int) -> str:
    lit = f' style="background:{MARK};color:{BLACK}"' if row["number"] == current else ""
    number = str(row["number"]).rjust(2, "\N{FIGURE SPACE}")
    indent = "\N{EN SPACE}" * round(1 + row["indent"])
    return f"<div{lit}>{number}{indent}{text(row['text'])}</div>"
