"""A time, or a span of time, as one cell holds it: 08:30, 2 pm, "9-11", "before 10", [0, 480]."""

import ast
import contextlib
import datetime
import math
import re
from collections.abc import Mapping
from typing import Any, Literal, NamedTuple

import numpy as np

from filo2x.errors import InputError, excerpt
from filo2x.formats.spreadsheets.heading_words import Unit, folded, unit_in, words_of
from filo2x.formats.spreadsheets.numerals import is_numeral
from filo2x.formats.spreadsheets.quantities import minutes_of

SEVERAL = "several windows for a stop"
NOON = 12 * 60
_ANY_TIME = {"", "-", "--", "*", "any", "anytime", "any time", "all day", "24/7", "always", "inf"}
_ANY_TIME |= {"none", "null", "nan", "nat", "n/a", "na", "ganztags", "egal", "jederzeit"}
_NAMED = {"noon": "12 pm", "12 noon": "12 pm", "midday": "12 pm", "midnight": "12 am"}
_OPENS = (
    r"from|after|start(s|ing)?|begins?|early|earliest|later|open(s|ing)?|ready|von|ab|beginn|"
    r"fruhest\w+|offnet|desde|inicio|apertura|debut|ouverture|apres|inizio|dalle|vanaf|od"
)
_CLOSES = (
    r"to|until|till|before|by|ends?|finish|late|latest|earlier|clos(es?|ing)|due|deadline|cutoff|"
    r"bis|vor|ende|spatest\w+|schliesst|hasta|cierre|fin|fermeture|avant|fine|chiusura|alle|tot"
)
_CLOCK = re.compile(
    r"(?P<hour>\d\d?)(?:(?P<mark>[:.h])(?P<minute>[0-5]\d)(?::(?P<second>[0-5]\d(?:\.\d+)?))?)? ?"
    r"(?:(?P<half>[ap])\.?(?: ?m\.?)?|(?P<word>h|hrs|uhr|uur|o.?clock))?"
)
_DATED = re.compile(r"(\d{1,4})([-./])(\d\d?)\2(\d{2,4}|\d)(?:,? +|t)(\d.*)")
_BETWEEN = re.compile(r" ?(?:-+|~|\.\.|/|[,;]| (?:to|till|until|and|bis|a|tot) ) ?| ")
_WITH_UNIT = re.compile(r"([\d.,]+) ?([a-z]+)")


class Time(NamedTuple):
    form: Literal["24h", "12h", "number"]
    value: Any
    """Minutes after midnight, or a number as it was written."""
    day: datetime.date | None = None
    offset: datetime.timedelta | None = None
    """From UTC."""
    unit: Unit | None = None
    """Of a number."""
    may_be_pm: bool = False
    """As 2:30 may, but not 02:30."""


Span = tuple[Time | None, Time | None]


def side_of(text: str) -> str | None:
    """The end of a window that these words name: "opens", "closes", or neither."""
    words = words_of(text)
    words += [word[2:] for word in words if word.startswith("tw")]
    words += [word.removesuffix("time") for word in words]
    weak = {"open", "opening", "ready"}  # as in "Open until"
    for known in ([word for word in words if word not in weak], words):
        opens, closes = (any(re.fullmatch(p, word) for word in known) for p in (_OPENS, _CLOSES))
        if opens or closes:
            is_denied = bool({"not", "no", "nicht"}.intersection(words))
            return None if opens and closes else "opens" if opens != is_denied else "closes"
    return None


def span_in(cell: Any, side: str | None = None) -> Span:
    """A single time is the end that ``side`` names. With none, the cell must give a whole span."""
    cell = cell.tolist() if isinstance(cell, np.ndarray) else cell
    if isinstance(cell, str) and cell.lstrip()[:1] in ("[", "("):
        with contextlib.suppress(ValueError, TypeError, SyntaxError, RecursionError):
            cell = ast.literal_eval(cell.strip()[:400])
    span = _listed(cell) if isinstance(cell, Mapping | list | tuple) else _written(cell, side)
    if side is not None and span[side == "opens"] is not None:
        raise InputError(f"{excerpt(str(cell))} is not one time at which a place {side}")
    return span


def is_listed(cell: Any) -> bool:
    """As a program gives a pair, and not as people type one."""
    return isinstance(cell, list | tuple | np.ndarray) or str(cell)[:1] in ("[", "(")


def _listed(entries: Any) -> Span:
    if isinstance(entries, Mapping):
        ends = {side_of(str(key)): value for key, value in entries.items()}
        if None in ends or len(ends) < len(entries):
            raise InputError(f"{excerpt(str(entries))} must have the keys start and end")
        entries = [ends.get("opens"), ends.get("closes")]
    if len(entries) < 2:
        return span_in(entries[0]) if len(entries) else (None, None)
    if len(entries) > 2 or any(isinstance(e, Mapping | list | tuple | np.ndarray) for e in entries):
        raise InputError(f"{SEVERAL} are not supported, as in {excerpt(str(entries))}")
    return _written(entries[0], "opens")[0], _written(entries[1], "closes")[1]


def _written(cell: Any, side: str | None) -> Span:
    text = " ".join(folded(re.sub("[–—−]", "-", str(cell))).split()).strip("[]()")
    if text in _ANY_TIME and (text or not str(cell).strip()):
        return None, None
    time = _typed(cell) or _time(text)
    spelt = re.sub(r"^(\d.*?) ?-$", r"from \1", re.sub(r"^- ?(?=\d)", "until ", text))
    bound = None if time else re.fullmatch(r"([a-z ]+?) (\d.*|noon|mid\w+)", spelt)
    if bound and (named := side_of(bound[1])) and (time := _time(bound[2])):
        side, time = named, _as_hour(time)
    if time is not None and side is not None:
        return (time, None) if side == "opens" else (None, time)
    if time is not None:
        raise InputError(f"{excerpt(str(cell))} is one time, and no window such as 08:00-12:00")
    if span := _range(re.sub("^(from|between|von|de|van) ", "", text)):
        return span
    parts = re.split(r"[,;/&+|]| and | und | or |(?<=\d) (?=\d)", text)
    if len(parts) > 1 and all(_range(part.strip()) for part in parts):
        raise InputError(f"{SEVERAL} are not supported, as in {excerpt(str(cell))}")
    fault = "is not understood" if any(map(str.isdigit, text)) else "has no hours"
    example = "08:30" if side else "08:00-12:00"
    raise InputError(f"{excerpt(str(cell))} {fault}: write it as {example}, or leave it empty")


def _range(text: str) -> Span | None:
    for cut in _BETWEEN.finditer(text[:100]):
        left, right = text[: cut.start()], text[cut.end() :]
        if not ((start := _time(left)) and (end := _time(right))):
            continue
        if end.form == "12h" and start.form != "12h" and (alike := _time(f"{left} am")):
            is_pm = alike.value + NOON < end.value  # 2-4 pm, but not 9-4 pm
            start = alike._replace(value=alike.value + NOON * is_pm)
        if end.day is None:
            end = end._replace(day=start.day, offset=start.offset)
        return start._replace(unit=start.unit or end.unit), end
    return None


def _as_hour(time: Time) -> Time:
    """After a word such as "before", 10 is ten o'clock."""
    is_bare = time.form == "number" and time.unit is None and re.fullmatch(r"[12]?\d", time.value)
    if not is_bare:
        return time
    return Time("24h", 60.0 * int(time.value), may_be_pm=int(time.value) < 7)


def _typed(cell: object) -> Time | None:
    if isinstance(cell, datetime.datetime):
        minutes = minutes_of(cell.time()) or 0.0
        if cell.year <= 1900:  # Excel's first day, on which 24:00 and later times fall
            return Time("24h", minutes + 2 * NOON * cell.day * (cell.year == 1900))
        return Time("24h", minutes, cell.date(), cell.utcoffset())
    if isinstance(cell, datetime.time | datetime.timedelta):
        return Time("24h", minutes_of(cell))
    if isinstance(cell, int | float) and not isinstance(cell, bool) and abs(cell) < math.inf:
        return Time("number", cell)
    return None


def _time(text: str) -> Time | None:
    text = _NAMED.get(text, text)
    if is_numeral(text) and not re.fullmatch(r"\d\d?\.\d\d?\.\d+|.*[a-z]{3}", text):
        return Time("number", text)
    if parts := _CLOCK.fullmatch(text):
        hour, half = int(parts["hour"]), parts["half"]
        minutes = int(parts["minute"] or 0) + float(parts["second"] or 0) / 60
        if half:
            whole = 60 * (hour % 12) + NOON * (half == "p")
            return Time("12h", whole + minutes) if 1 <= hour <= 12 else None
        may_be_pm = parts["hour"] in ("1", "2", "3", "4")
        return Time("24h", 60 * hour + minutes, may_be_pm=may_be_pm) if hour < 48 else None
    if (parts := _WITH_UNIT.fullmatch(text)) and (unit := unit_in(parts[2])):
        return Time("number", parts[1], unit=unit) if unit.kind == "time" else None
    return _dated(text)


def _dated(text: str) -> Time | None:
    if (parts := _DATED.fullmatch(text)) is None:
        return None
    first, mark, second, last, clock = parts.groups()
    with contextlib.suppress(ValueError):
        # An offset follows seconds or a T. In 2025-03-14 08:00-12:00, that is the closing time.
        if re.fullmatch(r"[\d-]{10}(t.*|.*\+.*|.*z| \d\d:\d\d:\d\d-\d\d:\d\d)", text):
            return _typed(datetime.datetime.fromisoformat(text.upper()))
        if (time := _time(clock)) is None or time.form == "number":
            return None
        if len(first) == 4:
            return time._replace(day=datetime.date(int(first), int(second), int(last)))
        day, month = int(first), int(second)
        is_doubtful = mark != "." and day != month and max(day, month) <= 12
        day, month = (month, day) if month > 12 else (day, month)
        date = datetime.date(int(last) % 2000 + 2000, month, day)
        if not is_doubtful:
            return time._replace(day=date)
    if len(first) < 4 and max(int(first), int(second)) <= 12:
        cause = f"in {excerpt(text)}, the day or the month may come first"
        raise InputError(f"{cause}: write the date as 2025-03-14, or leave it out")
    return None
