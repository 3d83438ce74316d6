"""Timedeltas of Python, numpy and pandas, which an instance holds as minutes."""

import datetime
import warnings
from typing import Any

import numpy as np

from filo2x.errors import InputError, SolverWarning

_MINUTE = np.timedelta64(60, "s")
_DURATION = datetime.timedelta | np.timedelta64


def minutes_in(values: Any) -> Any:
    """One timedelta, or an array of them, in minutes. None for anything else."""
    if not holds_durations(values):
        return None
    try:
        durations = np.asarray(values)
        if durations.dtype.kind != "m":
            durations = np.reshape([*map(_duration, durations.flat)], durations.shape)
        minutes = durations / _MINUTE
    except (TypeError, ValueError, OverflowError):
        raise InputError("timedeltas must be in a regular array, with no number but 0") from None
    return minutes if minutes.ndim else float(minutes)


def holds_durations(values: Any, depth: int = 0) -> bool:
    """The first entries tell, of which the depot's may be a plain 0."""
    if isinstance(values, _DURATION):
        return True
    if hasattr(values, "iloc"):
        values = np.asarray(values.iloc[:3])
    if getattr(getattr(values, "dtype", None), "kind", "O") != "O":
        return bool(values.dtype.kind == "m")
    is_nested = isinstance(values, list | tuple) or getattr(values, "ndim", 0) > 0
    return is_nested and depth < 2 and any(holds_durations(v, depth + 1) for v in values[:3])


def _duration(value: Any) -> np.timedelta64:
    if isinstance(value, _DURATION):
        return np.timedelta64(value, "us")
    if value is None or value != value or value == np.inf:  # a missing arc
        return np.timedelta64("NaT", "us")
    if value != 0:
        raise ValueError
    return np.timedelta64(0, "us")


def warn_of_mixed_units(
    timed: list[str], service_time: Any, max_length: Any, has_speed: bool, has_clock: bool
) -> None:
    """Times share one unit, and without a speed so do costs. ``timed`` held timedeltas."""
    timed = [*timed, "max_length"] if holds_durations(max_length) else timed
    given = {"distances": None if has_speed else True}
    given |= {"service_time": service_time, "max_length": max_length}
    plain = [name for name, value in given.items() if value is not None and name not in timed]
    if has_clock and "distances" in plain:
        warnings.warn(
            "the windows are read as minutes, so the distances must be minutes of travel. If they "
            "are, say so with speed=1. If not, give speed= as the distance in one minute",
            SolverWarning,
            3,
        )
    elif timed and plain and not has_clock:
        warnings.warn(
            f"the timedeltas in {' and '.join(timed)} are read as minutes, so "
            f"{' and '.join(plain)} must be in minutes too. For another unit, pass plain numbers",
            SolverWarning,
            3,
        )
