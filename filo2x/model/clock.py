"""The user's own form of time: plain numbers, times of day, or dated times."""

import datetime
import math
from dataclasses import dataclass
from typing import Any, Literal, Protocol

from filo2x.errors import InputError

Hours = Literal["24h", "12h"]
DAY = 24 * 60
LAST_MINUTE = 100_000 * DAY
"""Later times are shown as numbers."""


@dataclass(frozen=True)
class Clock:
    hours: Hours | None = None
    """None for plain numbers. Otherwise a time is in minutes after midnight."""
    day: datetime.date | None = None
    """The day which that midnight starts, if times have dates."""

    def text(self, time: float) -> str:
        """A time as the user would write it. Seconds are left out."""
        if self.hours is None or time > LAST_MINUTE:
            return _number(time)
        days, minutes = divmod(math.floor(time + 1e-6), DAY)
        hour, minute = divmod(minutes, 60)
        text = f"{hour:02}:{minute:02}"
        if self.hours == "12h":
            text = f"{hour % 12 or 12}:{minute:02} {'am' if hour < 12 else 'pm'}"
        if self.day is not None:
            return f"{self.day + datetime.timedelta(days)} {text}"
        return f"{text} +{days}d" if days else text

    def span(self, opens: float, closes: float) -> str:
        if closes == math.inf:
            return f"from {self.text(opens)}" if opens else "any time"
        if opens == 0 and self.hours is not None:
            return f"until {self.text(closes)}"
        return f"{self.text(opens)} to {self.text(closes)}"

    def duration(self, time: float) -> str:
        if self.hours is None:
            return _number(time)
        if 0 < time < 1:
            return f"{time * 60:.2g} s"
        return f"{time:.1f}".removesuffix(".0") + " min"


def _number(time: float) -> str:
    """Two decimals, or three digits if that is more."""
    return f"{time:.2f}".rstrip("0").rstrip(".") if time >= 1 else f"{time:.3g}"


class Timed(Protocol):
    clock: Hours | None
    day: datetime.date | None


def clock_of(instance: Timed) -> Clock:
    return Clock(instance.clock, instance.day)


def checked_clock(hours: Any, day: Any) -> Clock:
    if hours not in (None, "24h", "12h"):
        raise InputError(f"clock must be '24h' or '12h', not {hours!r}")
    if day is None:
        return Clock(hours)
    try:
        return Clock(hours or "24h", datetime.datetime.fromisoformat(str(day)).date())
    except ValueError:
        raise InputError(f"day must be a date, such as '2025-03-14', not {day!r}") from None
