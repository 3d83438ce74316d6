"""A report as HTML, with pictures of each failure that has routes."""

import base64
from collections.abc import Sequence

from filo2x.display.markup import text
from filo2x.grading.reports.marks import Failure, Mark
from filo2x.grading.reports.route_svg import sketch

_IMAGE = "max-width:100%;vertical-align:top"
_CELL = "text-align:left;vertical-align:top;padding:4px 10px"


def _pictures(failure: Failure) -> str:
    """As images, which a notebook shows even before it is trusted."""
    images = []
    for title, routes in failure.maps.items():
        drawing = sketch(failure.problem, routes, title, failure.maps.get("Before"))
        source = "data:image/svg+xml;base64," + base64.b64encode(drawing.encode()).decode()
        images.append(f'<img alt="The routes of this case" style="{_IMAGE}" src="{source}">')
    return " ".join(images)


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
