"""A failing case's routes as SVG. It needs no matplotlib, which a browser lacks."""

import html
import itertools
import math
from collections import Counter
from collections.abc import Sequence
from typing import Any

from filo2x_reference.model.problem import DEPOT, Routes

_COLORS = ("#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9")
_INK, _FAINT, _OVER = "#222222", "#8A8A8A", "#C00000"
_SIDE, _MARGIN, _TITLE, _RADIUS = 260, 24, 22, 9
_LOADS_IN_A_ROW = 3


def sketch(problem: Sequence[Any], routes: Routes, title: str, before: Routes | None) -> str:
    """Routes may be partial or overloaded. Edges that are gone are dashed, and new ones bold.

    ``problem`` is x, y, the demands and the capacity.
    """
    x, y, demands, capacity = problem
    points = _fitted(x, y)
    routes = [route for route in routes if route and all(0 < i < len(x) for i in route)]
    colors = list(itertools.islice(itertools.cycle(_COLORS), len(routes)))
    new = _edges(routes)
    old = new if before is None else _edges(before)
    gone, added = sorted(old.keys() - new.keys()), new - old
    parts = [_line(points[i], points[j], _FAINT, 'stroke-dasharray="4 3"') for i, j in gone]
    for route, color in zip(routes, colors, strict=True):
        for i, j in itertools.pairwise([DEPOT, *route, DEPOT]):
            parts.append(_arrow(points[i], points[j], color, (min(i, j), max(i, j)) in added))
    rims = {i: color for route, color in zip(routes, colors, strict=True) for i in route}
    for i, point in enumerate(points):
        parts.append(_vertex(i, point, rims.get(i, _FAINT), demands[i]))
    for number, (route, color) in enumerate(zip(routes, colors, strict=True)):
        row, column = divmod(number, _LOADS_IN_A_ROW)
        at = complex(10 + 82 * column, _TITLE + _SIDE + 6 + 16 * row)
        load = sum(demands[i] for i in route)
        words, ink = (" OVER", _OVER) if load > capacity else ("", _INK)
        parts.append(_line(at, at + 10, color, 'stroke-width="4"'))
        parts.append(_text(at + 13, f"{load:g}/{capacity:g}{words}", ink, 10, "start"))
    cost = sum(int(math.hypot(x[i] - x[j], y[i] - y[j]) + 0.5) for i, j in new.elements())
    heading = _text(complex(_SIDE / 2, 14), f"{title}: cost {cost:,}", _INK, 14)
    height = _TITLE + _SIDE + 16 * -(-len(routes) // _LOADS_IN_A_ROW) + 4
    return (
        f'<svg xmlns="http://www.w3.org/2000/svg" width="{_SIDE}" height="{height}" '
        f'viewBox="0 0 {_SIDE} {height}" font-family="sans-serif">'
        f'<rect width="100%" height="100%" fill="white"/>'
        f"{heading}{''.join(parts)}</svg>"
    )


def _fitted(x: Sequence[float], y: Sequence[float]) -> list[complex]:
    scale = (_SIDE - 2 * _MARGIN) / (max(max(x) - min(x), max(y) - min(y)) or 1)
    middle = complex(max(x) + min(x), -max(y) - min(y)) / 2
    centre = complex(_SIDE / 2, _TITLE + _SIDE / 2)
    return [centre + scale * (complex(a, -b) - middle) for a, b in zip(x, y, strict=True)]


def _edges(routes: Routes) -> Counter[tuple[int, int]]:
    legs = (leg for route in routes if route for leg in itertools.pairwise([DEPOT, *route, DEPOT]))
    return Counter((min(leg), max(leg)) for leg in legs)


def _path(*points: complex) -> str:
    return "M" + "L".join(f"{point.real:.1f} {point.imag:.1f}" for point in points)


def _line(start: complex, end: complex, color: str, style: str) -> str:
    return f'<path d="{_path(start, end)}" stroke="{color}" {style}/>'


def _arrow(start: complex, end: complex, color: str, is_bold: bool) -> str:
    shaft = _line(start, end, color, f'stroke-width="{3.2 if is_bold else 1.3}"')
    if abs(end - start) < 3 * _RADIUS:
        return shaft
    ahead = (end - start) / abs(end - start)
    tip = end - _RADIUS * ahead
    head = _path(tip, tip - ahead * (9 + 4j), tip - ahead * (9 - 4j))
    return f'{shaft}<path d="{head}" fill="{color}"/>'


def _vertex(vertex: int, at: complex, rim: str, demand: float) -> str:
    if vertex == DEPOT:
        square = _path(*(at + _RADIUS * corner for corner in (1 + 1j, 1 - 1j, -1 - 1j, -1 + 1j)))
        return f'<path d="{square}" fill="{_INK}"/>{_text(at, "0", "white", 11)}'
    load = _text(at + 9 - 11j, f"{demand:g}", "#666666", 9, "start")
    place = f'cx="{at.real:.1f}" cy="{at.imag:.1f}" r="{_RADIUS}"'
    return (
        f'<circle {place} fill="white" stroke="{rim}" stroke-width="1.6"/>'
        f"{_text(at, str(vertex), _INK, 11)}{load}"
    )


def _text(at: complex, words: str, color: str, size: int, anchor: str = "middle") -> str:
    place = f'x="{at.real:.1f}" y="{at.imag + 0.35 * size:.1f}" text-anchor="{anchor}"'
    return f'<text {place} fill="{color}" font-size="{size}">{html.escape(words)}</text>'
