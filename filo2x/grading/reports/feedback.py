"""A report as HTML, with pictures of each failure that has routes."""

import math
from collections.abc import Sequence

import numpy as np

from filo2x.display.drawer.maps import RouteMap
from filo2x.display.drawer.svg import row
from filo2x.display.markup import text
from filo2x.grading.reports.marks import Failure, Mark
from filo2x.model.loads import Loads
from filo2x.stepping.edges import edges

_CELL = "text-align:left;vertical-align:top;padding:4px 10px"


def _pictures(failure: Failure) -> str:
    if not failure.maps:
        return ""
    x, y, demands, capacity = failure.problem
    positions, loads = np.column_stack([x, y]).astype(float), Loads(np.array(demands), capacity, 1)
    maps = {
        title: [route for route in routes if route and all(0 < i < len(x) for i in route)]
        for title, routes in failure.maps.items()
    }
    pictures = []
    for title, routes in maps.items():
        lengths = (math.dist(positions[i], positions[j]) for i, j in edges(routes).elements())
        cost = sum(int(length + 0.5) for length in lengths)
        drawn = RouteMap(
            positions=positions, routes=routes, loads=loads, before=maps.get("Before"), width=270
        )
        pictures.append(drawn.picture(f"{title}: cost {cost:,}"))
    return row(pictures)


def _block(words: object) -> str:
    return f'<pre style="white-space:pre-wrap;margin:4px 0">{text(words)}</pre>'


def failure_as_html(failure: Failure) -> str:
    return _block(failure) + ("" if failure.is_unwritten else _pictures(failure))


def as_html(headline: str, remarks: Sequence[str], lines: Sequence[Mark], output: str) -> str:
    rows = []
    for line in lines:
        details = "" if line.failure is None else failure_as_html(line.failure)
        marks = f"{'✓' if line.earned else '✗'}&nbsp;{line.earned}&nbsp;/&nbsp;{line.possible}"
        cells = (f'<td style="{_CELL}">{cell}</td>' for cell in (marks, text(line.title) + details))
        rows.append(f"<tr>{''.join(cells)}</tr>")
    notes = "".join(f"<p>{text(remark)}</p>" for remark in remarks)
    printed = f"<p>It printed:</p>{_block(output)}" if output.strip() else ""
    table = f'<table style="margin:0;table-layout:auto">{"".join(rows)}</table>'
    return f"<div><p><b>{text(headline)}</b></p>{notes}{table}{printed}</div>"


def as_page(content: str) -> bytes:
    head = '<!doctype html><html lang="en"><meta charset="utf-8"><title>Feedback</title>'
    body = '<body style="font-family:system-ui,sans-serif;max-width:60rem;margin:2rem auto">'
    return f"{head}{body}{content}</body></html>".encode("utf-8", "backslashreplace")
