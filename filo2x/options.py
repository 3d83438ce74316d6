"""Checks on the numbers that callers pass, and the defaults that depend on the machine."""

import contextlib
import math
import numbers
import os
from dataclasses import fields, replace
from pathlib import Path
from typing import Any

from filo2x.errors import InputError
from filo2x_reference.parameters import Parameters

MOST_SOLVERS = 256
MOST_LAG = 4096


def require_whole(name: str, value: Any, low: int, high: int) -> int:
    if isinstance(value, bool) or not isinstance(value, numbers.Integral):
        raise InputError(f"{name} must be a whole number, not {value!r}")
    return int(require_number(name, value, low, high))


def require_number(name: str, value: Any, low: float, high: float) -> float:
    if isinstance(value, bool) or not isinstance(value, numbers.Real):
        raise InputError(f"{name} must be a number, not {value!r}")
    if not low <= float(value) <= high:
        raise InputError(f"{name} must be between {low} and {high}, not {value}")
    return float(value)


def usable_cores() -> int:
    """The cores that this process may run on, within a container's quota if it has one."""
    affinity = getattr(os, "sched_getaffinity", None)
    cores = len(affinity(0)) if affinity else os.cpu_count() or 1
    with contextlib.suppress(OSError, ValueError):
        quota, period = Path("/sys/fs/cgroup/cpu.max").read_text().split()
        cores = min(cores, math.ceil(int(quota) / int(period)))
    return max(cores, 1)


def make_parameters(values: dict[str, Any], scale: float = 1.0) -> Parameters:
    """Parameters from keyword arguments. Temperatures are given in the user's cost units."""
    known = [parameter.name for parameter in fields(Parameters)]
    for name in values.keys() - known:
        raise TypeError(f"unexpected keyword argument {name!r}; the parameters are {known}")
    plain = {name: v.item() if hasattr(v, "item") else v for name, v in values.items()}
    try:
        parameters = Parameters(**plain)
        for name in ("initial_temperature", "final_temperature"):
            if plain.get(name) is not None:
                parameters = replace(parameters, **{name: plain[name] * scale})
    except ValueError as error:
        raise InputError(str(error)) from None
    return parameters
