"""The times in a table's windows, all in one form. A number such as 800 may have several."""

import datetime
import math
import re
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from filo2x.errors import InputError, excerpt, warn
from filo2x.formats.spreadsheets.column_choices import OF_WINDOWS, Choices
from filo2x.formats.spreadsheets.heading_words import UNITS, Unit, converted, unit_of, words_of
from filo2x.formats.spreadsheets.numerals import read_numbers
from filo2x.formats.spreadsheets.sheets import text_of
from filo2x.formats.spreadsheets.times import Span, Time, is_listed, span_in
from filo2x.formats.tables.place_rows import Places
from filo2x.formats.unused import option, without
from filo2x.model.arrays import Floats
from filo2x.model.clock import DAY, Clock

_EARLIEST_HOUR = 5
"""A bare number below this is more likely an hour of the afternoon, or no hour at all."""
_LONGEST_NIGHT = 12 * 60
"""A window over midnight that is this long may be one whose two ends are swapped."""
_MEANINGS = {"hhmm": "clock times", "h": "hours", "day": "shares of a day"}
_MEANINGS |= {"min": "minutes", "s": "seconds"}


@dataclass(frozen=True)
class Times:
    pairs: list[Floats]
    """For each table, when each row opens and closes. An open end is NaN."""
    clock: Clock
    unit: Unit | None


class _End(NamedTuple):
    table: Places
    role: str
    row: int
    side: int
    time: Time

    def error(self, cause: str) -> InputError:
        text = excerpt(text_of(self.table.cells(self.role)[self.row]))
        return _refusal(self.table, self.role, self.row, f"{text} {cause}")


def _refusal(table: Places, role: str, row: int, cause: str) -> InputError:
    headings = ",".join(table.heading(own) for own in OF_WINDOWS if own in table.roles)
    aside = without(headings, "the windows")
    return table.sheet.error(f"under {excerpt(table.heading(role))}, {cause}{aside}", row)


def times_in(tables: Sequence[Places], costs: Unit | None, choices: Choices) -> Times | None:
    """``costs`` is the unit of the costs. None if no table has any window."""
    ends = [end for t in tables for role in OF_WINDOWS if role in t.roles for end in _ends(t, role)]
    numbers = [end for end in ends if end.time.form == "number"]
    clocks = [end for end in ends if end.time.form != "number"]
    values = _values(numbers)
    if not clocks and not values.any():
        return None
    form = _stated_form(numbers, choices) or _form(numbers, values, bool(clocks), costs)
    unit = UNITS[form] if form in ("min", "s") else None
    clock = _clock(clocks) if clocks or form in ("hhmm", "h", "day") else Clock()
    unit = UNITS["min"] if clock.hours else unit
    pairs = {id(table): np.full((len(table.sheet.places), 2), math.nan) for table in tables}
    for end, value in zip(numbers, values.tolist(), strict=True):
        pairs[id(end.table)][end.row, end.side] = _in_unit(end, value, form, unit)
    offset = next((end.time.offset for end in clocks if end.time.offset is not None), None)
    for end in clocks:
        pairs[id(end.table)][end.row, end.side] = _minutes(end.time, clock.day, offset)
    closings = [end for end in ends if end.side == 1]
    if clock.hours:
        _pass_midnight([(end, pairs[id(end.table)][end.row]) for end in closings], clock)
    for end in closings:
        _close(end, pairs[id(end.table)][end.row], clock)
    return Times(list(pairs.values()), clock, unit)


def _ends(table: Places, role: str) -> list[_End]:
    known: dict[str, Span] = {}
    ends = []
    for row, cell in enumerate(table.cells(role)):
        if (span := known.get(key := repr(cell))) is None:
            try:
                span = known[key] = span_in(cell, None if role == "window" else role)
            except InputError as error:
                raise _refusal(table, role, row, error.cause) from None
        ends += [_End(table, role, row, side, time) for side, time in enumerate(span) if time]
    return ends


def _values(numbers: list[_End]) -> Floats:
    def fail(cause: str, at: int) -> InputError:
        return numbers[at].table.sheet.error(cause, numbers[at].row)

    separator = numbers[0].table.sheet.separator if numbers else ""
    return read_numbers({"time": [end.time.value for end in numbers]}, fail, separator)["time"]


def _stated_form(numbers: list[_End], choices: Choices) -> str | None:
    """In ``--columns``, in a heading, or after the numbers. It holds for all of them."""
    forms: dict[str, _End] = {}
    for end in {(id(end.table), end.role): end for end in numbers}.values():
        units = [end.table.units.get(end.table.roles[end.role]), end.time.unit]
        stated = [_form_in(choices.hours.get(end.role, "")), _form_in(end.table.heading(end.role))]
        stated += [unit.name for unit in units if unit and unit.kind == "time"]
        if form := next(filter(None, stated), None):
            forms[form] = end
    if len(forms) > 1:
        first, other, *_ = forms
        raise forms[other].error(f"is in {other}, but other times are in {first}: use one unit")
    return next(iter(forms), None)


def _form_in(heading: str) -> str | None:
    if "hhmm" in "".join(words_of(heading)):
        return "hhmm"
    if re.search(r"\(days?\)", heading):
        return "day"
    unit = unit_of(heading)
    is_name = words_of(heading)[-1:] in (["hours"], ["hrs"]) and "(" not in heading
    return unit.name if unit and unit.kind == "time" and not is_name else None


def _form(numbers: list[_End], values: Floats, has_clocks: bool, costs: Unit | None) -> str | None:
    """What numbers with no unit mean. None if they are in the unit of the travel times."""
    filled = [end for end, value in zip(numbers, values, strict=True) if value]
    if not filled:
        return None
    values = values[values != 0]
    cells = [end.table.cells(end.role)[end.row] for end in filled]
    are_listed = all(map(is_listed, cells))
    if are_listed and costs is None and not has_clocks:
        return None
    are_typed_spans = not are_listed and all(end.role == "window" for end in filled)
    texts = [str(end.time.value) for end in filled]
    are_hours = values.max() <= 24 and (values.min() >= _EARLIEST_HOUR or are_typed_spans)
    if any(re.fullmatch(r"0\d{3}", text) for text in texts) and (values % 100 < 60).all():
        return "hhmm"
    if are_hours and (are_typed_spans or has_clocks):
        for end in (
            end for end, value in zip(filled, values, strict=True) if value < _EARLIEST_HOUR
        ):
            raise _doubt(
                end, ("h", "min"), "may be in the afternoon: if so, write it as 14:00-16:00"
            )
        if all(re.fullmatch(r"\d+(\.[0-5]\d)?", text) for text in texts):
            return "hhmm"
    is_hour = (values >= _EARLIEST_HOUR) & (values <= 24) & (values % 1 == 0)
    if has_clocks and _are_hhmm(np.where(is_hour, 100 * values, values)):
        return "hhmm"
    if _are_hhmm(values):
        raise _doubt(filled[0], ("hhmm", "min"))
    if are_hours:
        is_decimal = (values * 4 % 1 == 0).all()
        raise _doubt(filled[0], ("h" if is_decimal else "hhmm", "min"))
    if values.max() <= 1 and (costs or has_clocks):
        raise _doubt(filled[0], ("day", "min"))
    is_long = values.max() > 2 * DAY
    if costs == UNITS["s"] and is_long and not has_clocks:
        return "s"
    is_minute_unlikely = costs is not None and (is_long or costs in (UNITS["s"], UNITS["h"]))
    if has_clocks or (is_minute_unlikely and costs != UNITS["min"]):
        raise _doubt(filled[0], ("min", "s"))
    return "min" if costs == UNITS["min"] else None


def _are_hhmm(values: Floats) -> bool:
    """All are times of the day that people would choose, if they are read as 830 for 08:30."""
    minutes = values % 100
    are_round = ((minutes < 60) & (minutes % 5 == 0)) | (minutes == 59)
    return bool((are_round & (values >= 100 * _EARLIEST_HOUR) & (values <= 2400)).all())


def _doubt(end: _End, forms: Sequence[str], cause: str = "may be meant in two ways") -> InputError:
    for form in forms:
        named = option(end.role, f"{end.table.heading(end.role)} ({form})")
        cause += f". If the time windows are {_MEANINGS[form]}, give --columns {named}"
    return end.error(cause)


def _in_unit(end: _End, value: float, form: str | None, unit: Unit | None) -> float:
    if end.time.unit and unit:
        return converted(value, end.time.unit, unit)
    if form == "hhmm":
        hour, minute = divmod(round(value * 100 if value <= 24 else value, 6), 100)
        if re.fullmatch(r"00\d\d", str(end.time.value)):
            hour, minute = 0, value
        if minute >= 60 or hour >= 48:
            raise end.error("is no clock time: write it as 08:30")
        return 60 * hour + minute
    if form == "day":
        return round(value * DAY * 60) / 60
    return converted(value, UNITS[form], unit) if form and unit else value


def _clock(clocks: list[_End]) -> Clock:
    days = sorted({end.time.day for end in clocks if end.time.day})
    if clocks and all(end.time.day and not end.time.value for end in clocks):
        raise clocks[0].error("is a date with no hours: write it as 2025-03-14 08:30")
    for end in (end for end in clocks if len(days) > 1 and not end.time.day):
        raise end.error("has no date, but other time windows are on several days: give it one")
    is_24h = any(end.time.form == "24h" and end.time.value >= 13 * 60 for end in clocks)
    if doubtful := [end for end in clocks if end.time.may_be_pm and not is_24h]:
        end, text = doubtful[0], Clock("24h").text(doubtful[0].time.value)
        cause = f"the time {text} is taken as in the night: for the afternoon, write pm after it"
        warn(end.table.sheet.error(cause, end.row))
    is_12h = any(end.time.form == "12h" for end in clocks) and not is_24h
    return Clock("12h" if is_12h else "24h", days[0] if days else None)


def _minutes(time: Time, day: datetime.date | None, offset: datetime.timedelta | None) -> float:
    """After the midnight that starts ``day``, in the first time zone that is stated."""
    later = time.day - day if time.day and day else datetime.timedelta()
    if time.offset is not None and offset is not None:
        later += offset - time.offset
    return float(time.value + later.total_seconds() / 60)


def _pass_midnight(windows: list[tuple[_End, Floats]], clock: Clock) -> None:
    """A window such as 22:00-02:00 closes on the next day. 9:00-5:00 is more likely a slip."""
    undated = [(end, pair) for end, pair in windows if not end.time.day and pair[1] > 0]
    nightly = [
        (end, pair) for end, pair in undated if pair[1] + DAY - _LONGEST_NIGHT < pair[0] < DAY
    ]
    if nightly:
        end, pair = nightly[0]
        cause = f"the window {clock.span(*pair)} is taken to close on the next day, as is any "
        cause += "like it. A window that opens after that midnight must be written as 25:00-27:00"
        warn(end.table.sheet.error(cause, end.row))
    for _, pair in nightly:
        pair[1] += DAY


def _close(end: _End, pair: Floats, clock: Clock) -> None:
    """A place closes at the midnight that ends the day, and never before it opens."""
    if pair[1] == 0 and clock.hours and not end.time.day:
        pair[1] = DAY
    elif pair[1] == 0 and not pair[0] > 0 and not clock.hours:
        pair[1] = math.nan
        warn(end.table.sheet.error("a window that closes at 0 is taken as any time"))
    elif pair[1] < pair[0]:
        cause = f"closes at {clock.text(pair[1])}, before the window opens at {clock.text(pair[0])}"
        if clock.hours:
            cause += ". Write 17:00 for 5 pm, and 26:00 for 2 am of the next day"
        raise end.error(cause)
