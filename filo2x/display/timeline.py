"""A timeline with a row for each vehicle: what it shows, and the same as a picture."""

import math
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from filo2x.display.drawer.axes import round_step
from filo2x.display.drawer.route_colors import route_colors
from filo2x.display.drawer.shapes import Lines, Picture, Shape, Text, Tooltip
from filo2x.display.drawer.svg import svg
from filo2x.display.geometry import NEUTRAL, PALETTE
from filo2x.display.markup import shortened
from filo2x.model.checking import late_stops, place
from filo2x.model.clock import DAY, Clock, clock_of
from filo2x.model.instance import Instance, timetables_of
from filo2x.model.timetable import Timetable

MOST_ROWS = 250
LATE = "#E5232E"
WIDTH = 620
_LEFT, _RIGHT, _TOP, _FOOT = 34, 24, 26, 50
_GREY = "#808080"
"""Legible on white and on black."""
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
        """As on the map of ``plot_routes``."""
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
        step = round_step(least)
    else:
        step = next((s for s in _CLOCK_STEPS if s >= least), DAY * round_step(least / DAY))
    ticks, shown = {}, ""
    for count in range(math.ceil(first / step), math.floor(last / step) + 1):
        text = clock.text(count * step)
        if clock.day is not None:
            day, _, time = text.partition(" ")
            text, shown = time if day == shown else f"{time}\n{day}", day
        ticks[count * step] = text
    return ticks


def numbered_every(rows: int, most: int) -> int:
    """Only every so many rows get their number."""
    return int(round_step(max(rows / most, 1)))


def caption_of(rows: Sequence[Row], routes: Sequence[Sequence[int]]) -> str:
    return "" if len(rows) == len(routes) else f"{len(rows):,} of the {len(routes):,} routes"


def timeline_svg(instance: Instance, routes: Sequence[Sequence[int]]) -> str:
    """To set inline in a page, with tooltips. As on its map, a route's number gives its colour."""
    return svg(timeline_picture(instance, routes, colors={}), has_ground=False)


def timeline_picture(
    instance: Instance,
    routes: Sequence[Sequence[int]],
    width: int = WIDTH,
    title: str = "",
    colors: dict[int, str] | None = None,
) -> Picture:
    """For an instance with windows. By default a row has its route's colour on a ``RouteMap``."""
    rows = rows_of(instance, routes)
    if colors is None:
        driven = [number for number, route in enumerate(routes, 1) if len(route)]
        tints = route_colors(instance.positions(), [routes[number - 1] for number in driven])
        colors = dict(zip(driven, tints, strict=True))
    first, last = extent_of(rows)
    is_labelled = instance.customers <= _MOST_LABELLED and len(rows) <= 15
    pitch = 30 if is_labelled else max(3, min(18, 600 // max(len(rows), 1)))
    bar, bottom = min(10, max(2, pitch - 3)), _TOP + pitch * len(rows)

    def x(time: float) -> int:
        return round(_LEFT + (width - _LEFT - _RIGHT) * (time - first) / (last - first))

    shapes = [*_key(any(row.late for row in rows))]
    caption = caption_of(rows, routes) or "a row for each route"
    shapes.append(Text((width / 2, bottom + _FOOT - 10), caption, _GREY, 11))
    for time, label in ticks_of(clock_of(instance), first, last, max(5, width // 70)).items():
        shapes.append(Lines([[(x(time), _TOP), (x(time), bottom + 4)]], NEUTRAL, opacity=0.3))
        for line, words in enumerate(label.split("\n"), 1):
            shapes.append(Text((x(time), bottom + 13 * line), words, _GREY, 11))
    every = numbered_every(len(rows), (bottom - _TOP) // 14 or 1)
    for at, row in enumerate(rows):
        y = _TOP + pitch * (at + 1) - bar // 2 - (pitch - bar) // (4 if is_labelled else 2)
        color = colors.get(row.number, row.color)
        if (at + 1) % every == 0:
            shapes.append(Text((_LEFT - 5, y), str(row.number), _GREY, 11, "end"))
        drives, waits, services = (
            [(x(a), x(b)) for a, b in spans] for spans in (row.drives, row.waits, row.services)
        )
        shapes += [_drives(drives, y, color, bar), _waits(waits, y, bar)]
        if instance.customers <= _MOST_DESCRIBED:
            for span, words in zip(services, _tooltips(instance, row), strict=True):
                shapes.append(Tooltip(words, _bars([span], y, color, bar)))
        else:
            shapes.append(_bars(services, y, color, bar))
        if is_labelled:
            shapes += _numbers(row.route, services, y - bar // 2 - 7)
        shapes += _crosses(sorted(set(map(x, row.late))), y, min(4, pitch))
    return Picture(width, bottom + _FOOT, shapes, "A timeline", title)


def _key(has_late: bool) -> Iterator[Shape]:
    y, starts = 12, range(_LEFT, _LEFT + 4 * 70, 70)
    marks = {
        "driving": [_drives([(starts[0], starts[0] + 16)], y, NEUTRAL, 10)],
        "waiting": [_waits([(starts[1], starts[1] + 16)], y, 10)],
        "service": [_bars([(starts[2], starts[2] + 16)], y, NEUTRAL, 10)],
    }
    if has_late:
        marks["late"] = _crosses([starts[3] + 11], y, 4)
    for start, (word, mark) in zip(starts, marks.items(), strict=False):
        yield from mark
        yield Text((start + 20, y), word, _GREY, 11, "start")


def _tooltips(instance: Instance, row: Row) -> Iterator[str]:
    assert instance.windows is not None
    clock = clock_of(instance)
    for stop, visit in zip(row.route, row.table.visits, strict=False):
        window = clock.span(*instance.windows[stop].tolist())
        words = f"{shortened(place(instance, stop))}: starts at {clock.text(visit.start)}"
        yield f"{words}; window: {window}"


def _numbers(route: Sequence[int], services: list[tuple[int, int]], y: int) -> Iterator[Text]:
    """Those of the map. One that would touch the last is left out."""
    last = -math.inf
    for stop, (a, b) in zip(route, services, strict=True):
        if (middle := (a + b) // 2) - last >= 14:
            last = middle
            yield Text((middle, y), str(stop), _GREY, 11)


def _level(spans: list[tuple[int, int]], y: int, color: str, width: float) -> Lines:
    """Spans that touch are joined, so a row's size has a bound however many stops it has."""
    covered = np.zeros(max((b for _, b in spans), default=0) + 2, np.int8)
    for a, b in spans:
        covered[a + 1 : b + 1] = 1
    edges = np.flatnonzero(np.diff(covered)).reshape(-1, 2).tolist()
    return Lines([[(a, y), (b, y)] for a, b in edges], color, width)


def _drives(spans: list[tuple[int, int]], y: int, color: str, bar: int) -> Lines:
    return _level(spans, y, color, 2 if bar > 5 else 0.7)


def _waits(spans: list[tuple[int, int]], y: int, bar: int) -> Lines:
    return _drives(spans, y, NEUTRAL, bar)._replace(dashes=(1.5, 2.5))


def _bars(spans: list[tuple[int, int]], y: int, color: str, bar: int) -> Lines:
    """A service that takes no time is still a mark."""
    return _level([(a, max(b, a + (2 if bar > 5 else 1))) for a, b in spans], y, color, bar)


def _crosses(places: list[int], y: int, arm: int) -> list[Lines]:
    strokes = [[(x - arm, y - up), (x + arm, y + up)] for x in places for up in (arm, -arm)]
    return [Lines(strokes, "#fff", 3.5), Lines(strokes, LATE, 2)]
