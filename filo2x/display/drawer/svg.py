"""Pictures as SVG, and as the HTML that shows them.

They go into ``img`` tags, because a viewer that does not trust a notebook drops an ``svg`` and
keeps an ``img``. A picture turns dark with the page's ``color-scheme``. It has a ground of its
own, so it stays readable where a browser takes the system's theme for the page's.
"""

import base64
import html
import textwrap
from collections.abc import Iterator, Sequence

import numpy as np

from filo2x.display.drawer.bitmap import png
from filo2x.display.drawer.shapes import (
    ALARM,
    IN_THE_DARK,
    INK,
    LETTER,
    PAPER,
    Areas,
    Crowd,
    Dots,
    Entry,
    Lines,
    Picture,
    Points,
    Shape,
    Text,
    Tooltip,
    markers,
)
from filo2x.display.markup import Html, shortened

_TITLE_SIZE, _KEY_SIZE, _LINE = 13, 12, 17
_LEAST_SCALE = 0.75
"""Letters stay readable down to this. A narrower screen wraps the row, and then scrolls."""


def svg(picture: Picture, *, has_ground: bool = True) -> str:
    """Without a ground it has no theme either, and may stand inline in a page."""
    return _written(picture, has_ground=has_ground)[0]


def image(picture: Picture, title_lines: int = 0) -> Html:
    content, height = _written(picture, title_lines)
    words = html.escape(shortened(picture.title or picture.description, 200))
    return Html(
        f'<img alt="{words}" width="{picture.width}" height="{height}" '
        'style="max-width:100%;height:auto;vertical-align:top" '
        f'src="{_address("svg+xml", content.encode())}">'
    )


def row(pictures: Sequence[Picture]) -> Html:
    """Side by side, with as much room for each title as the longest needs."""
    lines = max(len(_title_lines(picture)) for picture in pictures)
    width = max(picture.width for picture in pictures)
    return columns([image(picture, lines) for picture in pictures], width)


def columns(parts: Sequence[str], width: int) -> Html:
    """Pieces of HTML that shrink a little to stay side by side, and else wrap."""
    least = round(width * _LEAST_SCALE)
    each = f"flex:1 0 {least}px;min-width:0;max-width:{width}px"
    cells = "".join(f'<div style="{each}">{part}</div>' for part in parts)
    style = "display:flex;flex-wrap:wrap;gap:8px;margin:4px 0;overflow-x:auto"
    return Html(f'<div style="{style}">{cells}</div>')


def _address(kind: str, content: bytes) -> str:
    return f"data:image/{kind};base64,{base64.b64encode(content).decode()}"


def _written(picture: Picture, title_lines: int = 0, has_ground: bool = True) -> tuple[str, int]:
    """The file, and its height."""
    titles = _title_lines(picture)
    top = _LINE * max(len(titles), title_lines) + (6 if titles or title_lines else 0)
    key = _key_rows(picture.key, picture.width)
    height = top + picture.height + _LINE * len(key) + (6 if key else 0)
    shapes = [*picture.shapes]
    for number, words in enumerate(titles):
        at = picture.width / 2, 15 + _LINE * number - top
        shapes.append(Text(at, words, size=_TITLE_SIZE))
    for number, entries in enumerate(key):
        shapes += _key_row(entries, picture.width, picture.height + 8 + _LINE * number)
    body = "".join(_shape(shape, picture) for shape in shapes)
    if has_ground:
        ground = f'<rect y="{-top}" width="{picture.width}" height="{height}" rx="6"'
        body = _with_a_dark_theme(f'{ground} fill="{PAPER}"/>{body}')
    words = html.escape(shortened(picture.title or picture.description, 200))
    head = (
        f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 {-top} {picture.width} {height}" '
        'fill="none" stroke-linejoin="round" font-family="Helvetica,Arial,sans-serif" '
        f'font-size="12" text-anchor="middle" role="img" aria-label="{words}">'
    )
    return f"{head}{body}</svg>", height


def _with_a_dark_theme(body: str) -> str:
    rules = "".join(
        f"{selector}{{{part}:{dark}}}"
        for light, dark in IN_THE_DARK.items()
        for part in ("fill", "stroke")
        if (selector := f'[{part}="{light}"]')[1:-1] in body
    )
    return f"<style>@media(prefers-color-scheme:dark){{{rules}}}</style>{body}"


def _title_lines(picture: Picture) -> list[str]:
    letters = int(picture.width / (_TITLE_SIZE * LETTER * 0.9))  # most letters are narrow
    return textwrap.wrap(shortened(picture.title, 200), letters)


def _sample_width(entry: Entry) -> int:
    return 22 if entry.dashes or (entry.form and entry.has_line) else 10


def _entry_width(entry: Entry) -> float:
    return _sample_width(entry) + 12 + len(shortened(entry.words, 40)) * _KEY_SIZE * LETTER * 0.93


def _key_rows(key: Sequence[Entry], width: int) -> list[list[Entry]]:
    rows: list[list[Entry]] = []
    for entry in key:
        if not rows or sum(map(_entry_width, [*rows[-1], entry])) > width:
            rows.append([])
        rows[-1].append(entry)
    return rows


def _key_row(entries: Sequence[Entry], width: int, y: float) -> Iterator[Shape]:
    x = max(4.0, (width - sum(map(_entry_width, entries))) / 2 + 4)
    for entry in entries:
        end = x + _sample_width(entry)
        if entry.has_line:
            is_thin = entry.dashes or entry.form
            yield Lines([[(x, y), (end, y)]], entry.color, 2 if is_thin else 3.5, entry.dashes)
        if entry.form:
            yield markers([((x + end) / 2, y)], entry.form, entry.color, 4)
        color = ALARM if entry.is_alarm else INK
        words = shortened(entry.words, 40)
        yield Text((end + 4, y), words, color, _KEY_SIZE, "start", entry.is_alarm)
        x += _entry_width(entry)


def _shape(shape: Shape, picture: Picture) -> str:
    style: dict[str, str | float | None]
    match shape:
        case Lines(paths, color, width, dashes, opacity):
            course = "".join(map(_course, paths))
            pattern = " ".join(map(_figure, dashes))
            style = {"stroke": color, "stroke-width": width, "stroke-dasharray": pattern or None}
            return _path(course, style | {"opacity": opacity if opacity < 1 else None})
        case Dots(points, color, radius, None):
            course = "".join(f"M{x:g} {y:g}h0" for x, y in np.round(points, 1).tolist())
            style = {"stroke": color, "stroke-width": 2 * radius, "stroke-linecap": "round"}
            return _path(course, style)
        case Dots(points, color, radius, rim, rim_width):
            circles = "".join(
                f'<circle cx="{x:g}" cy="{y:g}" r="{_figure(radius)}"/>'
                for x, y in np.round(points, 1).tolist()
            )
            style = {"fill": color, "stroke": rim, "stroke-width": rim_width}
            return circles and f"<g{_attributes(style)}>{circles}</g>"
        case Areas(outlines, color, rim):
            course = "".join(f"{each}z" for each in map(_course, outlines) if each)
            return _path(course, {"fill": color, "stroke": rim})
        case Text((x, y), words, color, size, anchor, is_bold):
            style = {"x": round(x), "y": round(y + 0.35 * size), "fill": color}
            style["font-size"] = None if size == 12 else size
            style["text-anchor"] = None if anchor == "middle" else anchor
            style["font-weight"] = "bold" if is_bold else None
            return f"<text{_attributes(style)}>{html.escape(shortened(words, 200))}</text>"
        case Tooltip(words, lines):
            title = html.escape(shortened(words, 200))
            return f"<g><title>{title}</title>{_shape(lines, picture)}</g>"
        case Crowd(shapes):
            source = _address("png", png(shapes, picture.width, picture.height))
            return f'<image width="{picture.width}" height="{picture.height}" href="{source}"/>'


def _course(points: Points) -> str:
    """After the first point come the steps to each next one, which have fewer digits."""
    tenths = np.rint(np.asarray(points, np.float64).reshape(-1, 2) * 10)
    steps = np.diff(tenths, axis=0)
    figures = np.concatenate([tenths[:1], steps[steps.any(axis=1)]]).ravel() / 10 + 0.0
    start, rest = (" ".join(map(_figure, part.tolist())) for part in (figures[:2], figures[2:]))
    return f"M{start}l{rest}".replace(" -", "-") if rest else ""


def _figure(value: float) -> str:
    return f"{round(value, 2):g}"


def _path(course: str, style: dict[str, str | float | None]) -> str:
    return course and f'<path d="{course}"{_attributes(style)}/>'


def _attributes(style: dict[str, str | float | None]) -> str:
    return "".join(
        f' {name}="{value if isinstance(value, str) else _figure(value)}"'
        for name, value in style.items()
        if value is not None
    )
