"""What the stills share. A still stands in for a widget where no kernel runs."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from filo2x.display.drawer.maps import RouteMap
from filo2x.display.drawer.route_colors import Routes
from filo2x.display.drawer.shapes import MARK, SECOND_MARK
from filo2x.display.markup import MUTED, Html, text
from filo2x.model.loads import Loads
from filo2x.widgets.assets import Data

_MARKS = {"cache": MARK, "a": MARK, "b": SECOND_MARK}


def still(title: str, *parts: str) -> Html:
    """The ``parts`` are HTML."""
    note = f'<div style="{MUTED}">A picture: run the cell to use the widget.</div>'
    body = f"<div><b>{text(title)}</b></div>{''.join(parts)}{note}"
    return Html(f'<div style="font-size:13px;line-height:1.5">{body}</div>')


def line(words: str) -> str:
    return f"<div>{text(words)}</div>" if words else ""


def map_of(
    data: Data, routes: Routes, marks: dict[str, Sequence[int]] | None = None, **more: Any
) -> RouteMap:
    """From the data that a widget sends to the browser, in which y goes down."""
    return RouteMap(
        positions=np.array(data["points"], np.float64) * (1, -1),
        routes=routes,
        loads=Loads(np.array(data["demands"]), data["capacity"], data["perUnit"]),
        most_detailed=16,  # these maps are small, and more discs would hide one another
        marks={i: _MARKS[kind] for kind, own in (marks or {}).items() for i in own if i},
        **more,
    )
