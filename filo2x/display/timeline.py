"""A timeline with a row for each vehicle: what it shows, and the same as plain SVG.

It needs no matplotlib. The background is transparent, and the colours suit a light and a dark page.
"""

import html
import itertools
import math
from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

import numpy as np

from filo2x.display.geometry import NEUTRAL, PALETTE
from filo2x.display.markup import shortened
from filo2x.model.checking import late_stops, place
from filo2x.model.clock import DAY, Clock, clock_of
from filo2x.model.instance import Instance, timetables_of
from filo2x.model.timetable import Timetable

MOST_ROWS = 250
LATE = "#E5232E"
WIDTH = 620
_LEFT, _RIGHT, _TOP, _FOOT = 34, 34, 22, 40
_MOST_LABELLED, _MOST_DESCRIBED = 40, 300
_CLOCK_STEPS = (1, 2, 5, 10, 15, 30, 60, 120, 180, 240, 360, 720, DAY)

Span = tuple[float, float]


class Row(NamedTuple):
    number: int
    """The route's, from 1."""
    route: Sequence[int]
    table: Timetable
    late: list[float]
    """The times at which it is late."""

    @property
    def color(self) -> str:
        """As on the map."""
        return PALETTE[(self.number - 1) % len(PALETTE)]

    @property
    def drives(self) -> list[Span]:
        departures = [self.table.leaves, *(visit.departure for visit in self.table.visits[:-1])]
        return [(a, visit.arrival) for a, visit in zip(departures, self.table.visits, strict=True)]

    @property
    def waits(self) -> list[Span]:
        return [(visit.arrival, visit.start) for visit in self.table.visits if visit.wait > 0]

    @property
    def services(self) -> list[Span]:
        return [(visit.start, visit.departure) for visit in self.table.visits[:-1]]


def rows_of(instance: Instance, routes: Sequence[Sequence[int]]) -> list[Row]:
    """Of too many routes, an even sample. A route over a missing arc has no times, and no row."""
    numbers = range(1, len(routes) + 1, math.ceil(len(routes) / MOST_ROWS) or 1)
    chosen = [routes[number - 1] for number in numbers]
    tables = timetables_of(instance, chosen)
    rows = [Row(*own, []) for own in zip(numbers, chosen, tables, strict=True)]
    for late in late_stops(instance, chosen):
        rows[late.route].late.append(late.visit.start)
    return [row for row in rows if len(row.route) and row.table.ends < math.inf]


def extent_of(rows: Sequence[Row]) -> Span:
    first = min((row.table.leaves for row in rows), default=0.0)
    last = max((row.table.ends for row in rows), default=0.0)
    margin = (last - first) / 50 or 1.0
    return max(first - margin, 0.0), last + margin


def ticks_of(clock: Clock, first: float, last: float, most: int = 8) -> dict[float, str]:
    """Round times and their labels. A date stands under the first time of its day."""
    least = (last - first) / most
    if clock.hours is None:
        step = _round_step(least)
    else:
        step = next((s for s in _CLOCK_STEPS if s >= least), DAY * _round_step(least / DAY))
    ticks, shown = {}, ""
    for count in range(math.ceil(first / step), math.floor(last / step) + 1):
        text = clock.text(count * step)
        if clock.day is not None:
            day, _, time = text.partition(" ")
            text, shown = time if day == shown else f"{time}\n{day}", day
        ticks[count * step] = text
    return ticks


def _round_step(least: float) -> float:
    power = 10.0 ** math.floor(math.log10(least))
    return next(power * factor for factor in (1, 2, 5, 10, 20) if power * factor >= least)


def numbered_every(rows: int, most: int) -> int:
    """Only every so many rows get their number."""
    return int(_round_step(max(rows / most, 1)))


def caption_of(rows: Sequence[Row], routes: Sequence[Sequence[int]]) -> str:
    return "" if len(rows) == len(routes) else f"{len(rows):,} of the {len(routes):,} routes"


def timeline_svg(instance: Instance, routes: Sequence[Sequence[int]]) -> str:
    """For an instance with windows. Set inline in a page, each service has a tooltip."""
    rows = rows_of(instance, routes)
    first, last = extent_of(rows)
    is_labelled = instance.customers <= _MOST_LABELLED and len(rows) <= 15
    pitch = 30 if is_labelled else max(3, min(18, 600 // max(len(rows), 1)))
    bar, bottom = min(10, max(2, pitch - 3)), _TOP + pitch * len(rows)

    def x(time: float) -> int:
        return round(_LEFT + (WIDTH - _LEFT - _RIGHT) * (time - first) / (last - first))

    shapes = [*_key(any(row.late for row in rows), caption_of(rows, routes))]
    for time, label in ticks_of(clock_of(instance), first, last).items():
        shapes.append(f'<path d="M{x(time)} {_TOP}V{bottom + 4}" stroke="{NEUTRAL}" opacity=".3"/>')
        for line, words in enumerate(label.split("\n"), 1):
            shapes.append(_text(x(time), bottom + 3 + 13 * line, words, "middle"))
    every = numbered_every(len(rows), (bottom - _TOP) // 14 or 1)
    for at, row in enumerate(rows):
        y = _TOP + pitch * (at + 1) - bar // 2 - (pitch - bar) // (4 if is_labelled else 2)
        if (at + 1) % every == 0:
            shapes.append(_text(_LEFT - 5, y + 4, str(row.number), "end"))
        drives, waits, services = (
            [(x(a), x(b)) for a, b in spans] for spans in (row.drives, row.waits, row.services)
        )
        shapes += [_drives(drives, y, row.color, bar), _waits(waits, y, bar)]
        if instance.customers <= _MOST_DESCRIBED:
            for span, words in zip(services, _tooltips(instance, row), strict=True):
                shapes.append(f"<g><title>{words}</title>{_bars([span], y, row.color, bar)}</g>")
        else:
            shapes.append(_bars(services, y, row.color, bar))
        if is_labelled:
            shapes += _numbers(row.route, services, y - bar // 2 - 3)
        shapes.append(_crosses(sorted(set(map(x, row.late))), y, min(4, pitch)))
    return (
        f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {WIDTH} {bottom + _FOOT}" '
        'fill="none" font-family="sans-serif" font-size="11" role="img" '
        f'aria-label="A timeline with a row for each vehicle">{"".join(shapes)}</svg>'
    )


def _key(has_late: bool, caption: str) -> Iterator[str]:
    marks = {
        "driving": _drives([(_LEFT, _LEFT + 18)], 8, NEUTRAL, 10),
        "waiting": _waits([(_LEFT + 80, _LEFT + 98)], 8, 10),
        "service": _bars([(_LEFT + 160, _LEFT + 178)], 8, NEUTRAL, 10),
    }
    if has_late:
        marks["late"] = _crosses([_LEFT + 254], 8, 4)
    for at, (word, mark) in enumerate(marks.items()):
        yield mark + _text(_LEFT + 80 * at + 23, 12, word, "start")
    yield _text(WIDTH - _RIGHT, 12, caption or "a row for each route", "end")


def _tooltips(instance: Instance, row: Row) -> Iterator[str]:
    assert instance.windows is not None
    clock = clock_of(instance)
    for stop, visit in zip(row.route, row.table.visits, strict=False):
        window = clock.span(*instance.windows[stop].tolist())
        words = f"{shortened(place(instance, stop))}: starts at {clock.text(visit.start)}"
        yield html.escape(f"{words}; window: {window}")


def _numbers(route: Sequence[int], services: list[tuple[int, int]], y: int) -> Iterator[str]:
    """Those of the map. One that would touch the last is left out."""
    last = -math.inf
    for stop, (a, b) in zip(route, services, strict=True):
        if (middle := (a + b) // 2) - last >= 14:
            last = middle
            yield _text(middle, y, str(stop), "middle")


def _text(x: int, y: int, words: str, anchor: str) -> str:
    return f'<text x="{x}" y="{y}" fill="#808080" text-anchor="{anchor}">{words}</text>'


def _line(spans: Iterable[tuple[int, int]], y: int, style: str) -> str:
    """Spans that touch are joined, so a row's size has a bound however many stops it has."""
    covered = np.zeros(WIDTH + 2, np.int8)
    for a, b in spans:
        covered[a + 1 : b + 1] = 1
    edges = np.flatnonzero(np.diff(covered)).reshape(-1, 2).tolist()
    course = "".join(itertools.starmap(f"M{{}} {y}H{{}}".format, edges))
    return f'<path d="{course}" {style}/>' if course else ""


def _drives(spans: list[tuple[int, int]], y: int, color: str, bar: int) -> str:
    return _line(spans, y, f'stroke="{color}" stroke-width="{2 if bar > 5 else 0.7}"')


def _waits(spans: list[tuple[int, int]], y: int, bar: int) -> str:
    width = 2 if bar > 5 else 0.7
    return _line(spans, y, f'stroke="{NEUTRAL}" stroke-width="{width}" stroke-dasharray="1.5 2.5"')


def _bars(spans: list[tuple[int, int]], y: int, color: str, bar: int) -> str:
    """A service that takes no time is still a mark."""
    wide = ((a, max(b, a + (2 if bar > 5 else 1))) for a, b in spans)
    return _line(wide, y, f'stroke="{color}" stroke-width="{bar}"')


def _crosses(places: list[int], y: int, arm: int) -> str:
    side = 2 * arm
    course = "".join(f"M{x - arm} {y - arm}l{side} {side}m0 -{side}l-{side} {side}" for x in places)
    strokes = (("#fff", 3.5), (LATE, 2)) if course else ()
    return "".join(f'<path d="{course}" stroke="{c}" stroke-width="{w}"/>' for c, w in strokes)
