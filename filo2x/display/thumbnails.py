"""Small pictures as ``img`` tags, which notebook viewers keep where they would drop an ``svg``.

The background is transparent, and the colours suit a light and a dark page.
"""

import base64
import io
from collections.abc import Iterable, Sequence

import numpy as np
from numpy.typing import NDArray

from filo2x.display.geometry import NEUTRAL, PALETTE, fitted, spokes_of
from filo2x.display.markup import number
from filo2x.stepping.edges import Edge

SIDE, MARGIN = 300, 14
MOST_DRAWN = 600
"""Above so many vertices a bitmap is smaller than a drawing, and its size has a bound."""
MOST_LABELLED = 40

Pixels = NDArray[np.int64]


def _image(kind: str, content: bytes, width: int, description: str) -> str:
    data = base64.b64encode(content).decode()
    return f'<img alt="{description}" width="{width}" src="data:image/{kind};base64,{data}">'


def svg_image(svg: str, width: int, description: str) -> str:
    return _image("svg+xml", svg.encode(), width, description)


def _svg(shapes: Iterable[str], width: int, height: int, description: str) -> str:
    head = (
        f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {width} {height}" fill="none" '
        'stroke-linecap="round" stroke-linejoin="round" font-family="sans-serif" font-size="11">'
    )
    return svg_image("".join([head, *shapes, "</svg>"]), width, description)


def _path(lines: Iterable[Pixels], color: str, width: float, more: str = "") -> str:
    course = "".join("M" + " ".join(map(str, line.ravel().tolist())) for line in lines)
    path = f'<path d="{course}" stroke="{color}" stroke-width="{width:.2g}"{more}/>'
    return path if course else ""


def _dots(points: Pixels, color: str, width: float) -> str:
    course = "".join(f"M{x} {y}h0" for x, y in points.tolist())
    return f'<path d="{course}" stroke="{color}" stroke-width="{width:.2g}"/>' if course else ""


def _text(x: float, y: float, words: str, anchor: str = "start") -> str:
    return f'<text x="{x:.0f}" y="{y:.0f}" fill="#808080" text-anchor="{anchor}">{words}</text>'


def map_image(
    positions: NDArray[np.float64],
    routes: Sequence[Sequence[int]] = (),
    marked: Sequence[Edge] = (),
    mark: str | None = None,
    labels: Sequence[int] | None = None,
    open_routes: bool = False,
) -> str:
    """The depot, the customers and the routes. Under a ``mark`` colour, the routes are grey."""
    at = fitted(positions, SIDE - 2 * MARGIN) + MARGIN
    height = int(at[:, 1].max()) + MARGIN
    colors = [NEUTRAL if mark else PALETTE[n % len(PALETTE)] for n in range(len(routes))]
    if len(at) > MOST_DRAWN:
        return _bitmap(at, height, routes, colors, marked, mark)
    size = min(7.0, max(2.5, 45 / len(at) ** 0.5))
    shapes = [] if routes else [_dots(at[1:], PALETTE[0], size)]
    for color in dict.fromkeys(colors):
        group = [list(route) for route, own in zip(routes, colors, strict=True) if own == color]
        shapes += [
            _path((at[spokes_of(r, open_routes)] for r in group), color, 0.8, ' opacity=".5"'),
            _path((at[route] for route in group), color, 1.5),
            _dots(at[[customer for route in group for customer in route]], color, size),
        ]
    shapes.append(_path((at[list(edge)] for edge in marked), mark or NEUTRAL, 3))
    x, y = at[0].tolist()
    shapes.append(f'<path d="M{x - 5} {y - 5}h10v10h-10z" fill="#000" stroke="#fff"/>')
    if len(at) <= MOST_LABELLED + 1:
        names = range(len(at)) if labels is None else labels
        shapes += [
            _text(at[v, 0], at[v, 1] - 5, str(names[v]), "middle") for v in range(1, len(at))
        ]
    return _svg(shapes, SIDE, height, "A map")


def _bitmap(
    at: Pixels,
    height: int,
    routes: Sequence[Sequence[int]],
    colors: list[str],
    marked: Sequence[Edge],
    mark: str | None,
) -> str:
    from PIL import Image, ImageDraw

    image = Image.new("RGBA", (SIDE, height))
    pen = ImageDraw.Draw(image)
    pen.point(np.unique(at[:, 0] + 1j * at[:, 1]).view(np.float64).tolist(), PALETTE[0])
    for route, color in zip(routes, colors, strict=True):
        pen.line(at[[route[0], *route]].ravel().tolist(), color)
    for edge in marked:
        pen.line(at[list(edge)].ravel().tolist(), mark, 3)
    x, y = at[0].tolist()
    pen.rectangle((x - 5, y - 5, x + 5, y + 5), "black", "white")
    content = io.BytesIO()
    image.quantize(16).save(content, "png", optimize=True)
    return _image("png", content.getvalue(), SIDE, "A map")


def curve_image(points: Sequence[tuple[float, float]]) -> str:
    """The best cost against the iteration, as steps."""
    x, y = np.array(points, dtype=np.float64).T
    width, height, top, bottom = 260, 120, 16, 90
    across = np.rint(2 + (width - 4) * x / (x[-1] or 1))
    down = np.rint(top + (bottom - top) * (y[0] - y) / ((y[0] - y[-1]) or 1))
    corners = np.column_stack([across.repeat(2)[1:], down.repeat(2)[:-1]]).astype(np.int64)
    moved = np.concatenate([[True], np.diff(corners, axis=0).any(axis=1)])
    shapes = [
        f'<path d="M2 {top}V{bottom + 12}H{width}" stroke="{NEUTRAL}" stroke-width=".5"/>',
        _path([corners[moved]], PALETTE[0], 2),
        _text(2, top - 5, number(points[0][1])),
        _text(width, down[-1] - 6, number(points[-1][1]), "end"),
        _text(2, height - 4, "0"),
        _text(width, height - 4, f"{x[-1]:,.0f} iterations", "end"),
    ]
    return _svg(shapes, width, height, "The best cost against the iteration")
