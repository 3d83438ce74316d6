"""Time windows as Python gives them, and as two numbers for each vertex."""

import datetime
import math
import numbers
import re
from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np

from filo2x.errors import InputError, VertexError, excerpt
from filo2x.model.arrays import MOST_COORDINATE, Floats, refuse
from filo2x.model.clock import Clock
from filo2x.model.labels import Labels, index_labels, label_text

ANY_TIME = (0.0, math.inf)
_MINUTE = datetime.timedelta(minutes=1)
_TIME_OF_DAY = re.compile(r"(\d\d?):([0-5]\d)(?::([0-5]\d))?")
_DATED = re.compile(r"\d{4}-\d\d-\d\d[ T]\d\d:.*")
_KINDS = {
    float: "plain numbers",
    datetime.timedelta: "timedeltas",
    datetime.time: "times of day",
    datetime.datetime: "dated times",
}


class Pairs(NamedTuple):
    """Windows in the order in which they were given. An end that is open is NaN."""

    times: Floats
    labels: Labels | None
    have_keys: bool
    """The labels are a dictionary's keys, and not an index of pandas."""
    clock: Clock
    are_minutes: bool
    """They were Python's times or timedeltas, whose unit the user did not choose."""


def pairs_in(windows: Any, clock: Clock) -> Pairs:
    labels = index_labels(getattr(windows, "index", None))
    if have_keys := isinstance(windows, Mapping):
        labels, windows = list(map(label_text, windows)), list(windows.values())
    elif hasattr(windows, "iloc"):
        windows = windows.to_numpy()
    if isinstance(windows, np.ndarray) and windows.dtype.kind in "iuf":
        if windows.ndim != 2 or windows.shape[1] != 2:
            raise InputError(f"windows must be pairs, not an array of shape {windows.shape}")
        exact = windows.astype(str) if windows.dtype == np.float32 else windows
        return Pairs(exact.astype(np.float64), labels, False, clock, False)
    if isinstance(windows, str) or not np.iterable(windows):
        raise InputError("windows must hold a pair (opens, closes) or None for each vertex")
    ends = [_end(end, row) for row, pair in enumerate(windows) for end in _pair(pair, row)]
    minutes, clock, are_minutes = _in_one_form(ends, clock)
    times = np.array(minutes, np.float64).reshape(-1, 2)
    return Pairs(times, labels, have_keys, clock, are_minutes)


def _is_empty(value: Any) -> bool:
    """None, NaN, and the missing values of numpy and pandas."""
    return value is None or (not np.iterable(value) and str(value) in ("nan", "NaT", "<NA>"))


def _pair(pair: Any, row: int) -> list[Any]:
    if _is_empty(pair):
        return [None, None]
    if isinstance(pair, str) or not np.iterable(pair) or len(ends := list(pair)) != 2:
        cause = f"a window must be a pair (opens, closes) or None, not {excerpt(str(pair))}"
        raise VertexError(cause, "windows", row)
    return ends


def _end(value: Any, row: int) -> Any:
    """A float, or one of Python's three kinds of time."""
    if _is_empty(value):
        return math.nan
    if isinstance(value, np.datetime64 | np.timedelta64):
        return value.astype(f"{value.dtype.char}8[us]").item()
    if isinstance(value, datetime.time | datetime.datetime | datetime.timedelta):
        return value
    try:
        if isinstance(value, numbers.Number) and not isinstance(value, bool):
            return float(str(value))
        if isinstance(value, str) and (parts := _TIME_OF_DAY.fullmatch(value.strip())):
            hour, minute, second = map(int, parts.groups("0"))
            return datetime.time(hour, minute, second)
        if isinstance(value, str) and _DATED.fullmatch(value.strip()):
            return datetime.datetime.fromisoformat(value.strip())
    except ValueError:
        pass
    forms = "a number, a time, a datetime, a timedelta, or a text such as '08:30'"
    raise VertexError(f"{excerpt(str(value))} is not {forms}", "windows", row)


def _in_one_form(ends: list[Any], clock: Clock) -> tuple[list[float], Clock, bool]:
    stated = [end for end in ends if not isinstance(end, float) or 0 < abs(end) < math.inf]
    kinds = [kind for kind in _KINDS if any(isinstance(end, kind) for end in stated)]
    if len(kinds) > 1:
        raise InputError(f"the windows mix {' and '.join(_KINDS[kind] for kind in kinds)}")
    if kinds in ([], [float]):
        return ends, clock, False
    midnight = None
    if kinds == [datetime.datetime]:
        if len({end.tzinfo is None for end in stated}) > 1:
            raise InputError("some windows have a time zone, and some have none")
        midnight = _midnight_before(stated)
        clock = Clock(clock.hours or "24h", midnight.date())
    elif kinds == [datetime.time]:
        if len({end.tzinfo for end in stated}) > 1:
            raise InputError("the windows are in several time zones: give them dates too")
        clock = Clock(clock.hours or "24h", clock.day)
    return [_minutes(end, midnight) for end in ends], clock, True


def _midnight_before(moments: list[datetime.datetime]) -> datetime.datetime:
    """In the first one's zone, with the offset fixed, so that differences are true durations."""
    offset = moments[0].utcoffset()
    earliest = min(moments)
    if offset is not None:
        earliest = earliest.astimezone(datetime.timezone(offset))
    return datetime.datetime.combine(earliest.date(), datetime.time(), earliest.tzinfo)


def _minutes(end: Any, midnight: datetime.datetime | None) -> float:
    if isinstance(end, datetime.time):
        return end.hour * 60 + end.minute + (end.second + end.microsecond / 1e6) / 60
    if isinstance(end, datetime.datetime) and midnight is not None:
        return (end - midnight) / _MINUTE
    return float(end / _MINUTE if isinstance(end, datetime.timedelta) else end)


def by_key(pairs: Pairs, keys: list[Labels]) -> Floats:
    """For windows of only some vertices. Each of ``keys`` labels all the vertices in one way."""
    assert pairs.labels is not None
    known = max(keys, key=lambda key: len(set(key).intersection(pairs.labels or ())))
    row_of = {text: row for row, text in enumerate(known)}
    times = np.full((len(known), 2), math.nan)
    for text, pair in zip(pairs.labels, pairs.times, strict=True):
        if text not in row_of:
            fault = "is repeated" if text in known else "is no id, name or row of a vertex"
            raise InputError(f"the label {excerpt(text)} of windows {fault}")
        times[row_of.pop(text)] = pair
    if len(set(known)) < len(known) and (shared := set(pairs.labels) & _repeated(known)):
        raise InputError(f"the label {excerpt(min(shared))} of windows fits several vertices")
    return times


def _repeated(labels: Labels) -> set[str]:
    texts, counts = np.unique(labels, return_counts=True)
    return set(texts[counts > 1].tolist())


def checked_windows(times: Floats | None, size: int, clock: Clock) -> Floats | None:
    """With 0 and infinity for the open ends, or None if all ends are open."""
    if times is None:
        return None
    if len(times) != size:
        raise InputError(f"windows must hold {size} pairs, the depot's first, not {len(times)}")
    windows: Floats = np.where(np.isnan(times), ANY_TIME, times)
    refuse(windows < 0, windows, "windows", "the time {} is negative")
    too_late = (windows > MOST_COORDINATE) & (windows != [math.nan, math.inf])
    refuse(too_late, windows, "windows", "the time {} is beyond 10^14")
    if len(backwards := np.flatnonzero(windows[:, 0] > windows[:, 1])):
        opens, closes = map(clock.text, windows[backwards[0]])
        cause = f"the window closes at {closes}, before it opens at {opens}"
        if clock.hours is not None and clock.day is None:
            cause += ". For a window over midnight, give times with dates"
        raise VertexError(cause, "windows", int(backwards[0]))
    return None if (windows == ANY_TIME).all() else windows
