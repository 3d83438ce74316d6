"""The form beside a user's file. Its fields are the options of an input, and a few of ``solve``."""

import contextlib
import math
from collections.abc import Mapping
from typing import Any

from filo2x.errors import InputError, excerpt
from filo2x.model.instance import Instance
from filo2x.model.options import OPTIONS, Option

from .field_names import as_text, in_page_words, is_switch, label_of

Data = dict[str, Any]

_OWN_CONTROLS = ("columns", "matrix")
_FIRST = ("capacity", "depot")
"""They come before the limits, and the other options of the input are folded away."""
_SEARCH = {
    "time_limit": Option("How long to search. Longer is better.", flag={"type": float}),
    "iterations": Option(
        "Search for so many steps. With no ``time_limit``, the result is then the same each time.",
        flag={"type": int},
    ),
    "seed": Option("Another number gives another search, and other routes.", flag={"type": int}),
}
_MEASURES = {"capacity": "load", "demand": "load", "max_length": "length", "service_time": "length"}


def usual_seconds(instance: Instance) -> int:
    return max(3, round(math.sqrt(instance.customers) / 2))


def fields(instance: Instance | None, units: Mapping[str, str]) -> list[Data]:
    """``usual`` is the value that holds while a field is empty."""
    options = {name: OPTIONS[name] for name in _FIRST} | OPTIONS | _SEARCH
    own_units = {name: units.get(what) for name, what in _MEASURES.items()} | {"time_limit": "s"}
    usual: Data = {"seed": 0, "iterations": "no limit"}
    if instance is not None:
        usual |= {name: getattr(instance, name, None) for name in OPTIONS}
        usual |= {"depot": instance.ids[0], "time_limit": usual_seconds(instance)}
        if instance.service_times is not None:
            usual["service_time"] = "as in the file"
        if instance.metric in ("great-circle", "geo"):
            own_units["speed"] = "km/h"
    return [
        {
            "name": name,
            "label": label_of(name),
            "help": as_text(in_page_words(option.meaning)),
            "group": _group(name, option),
            "switch": is_switch(name),
            "numeric": "type" in option.flag,
            "choices": option.flag.get("choices"),
            "unit": own_units.get(name),
            "usual": _shown(usual.get(name)),
        }
        for name, option in options.items()
        if name not in _OWN_CONTROLS
    ]


def _group(name: str, option: Option) -> str:
    if name in _SEARCH:
        return "search"
    return "first" if name in _FIRST else "limits" if option.is_limit else "more"


def _shown(value: object) -> str:
    if value is None or value is False:
        return ""
    return f"{value:.12g}" if isinstance(value, float) else str(value)


def keywords_of(typed: Mapping[str, str | bool]) -> Data:
    """The values of the filled fields, as the command line would take the same texts."""
    return {name: _value(name, text) for name, text in typed.items() if text and str(text).strip()}


def _value(name: str, text: str | bool) -> object:
    kind = (OPTIONS | _SEARCH)[name].flag.get("type")
    if isinstance(text, bool) or kind is None:
        return text if isinstance(text, bool) else text.strip()
    with contextlib.suppress(ValueError, OverflowError):
        if math.isfinite(number := kind(text)):
            return int(number) if kind is float and number.is_integer() else number
    wanted = "a number such as 1200 or 7.5" if kind is float else "a whole number"
    raise InputError(f"{name} must be {wanted}, not {excerpt(text)}")
