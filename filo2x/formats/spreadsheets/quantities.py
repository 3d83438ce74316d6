"""Cells that hold more than a bare number: a unit, a duration, or a mark for "none"."""

import datetime
import re
from collections.abc import Sequence
from fractions import Fraction
from typing import Any

from filo2x.formats.spreadsheets.heading_words import UNITS, Unit, unit_in
from filo2x.formats.spreadsheets.sheets import text_of

YES = {"1", "true", "yes", "y", "x", "t", "ja", "oui", "si", "wahr", "vrai", "vero", "sim", "tak"}
YES |= {"waar", "verdadero", "verdadeiro"}
NO = {"", "0", "false", "no", "n", "f", "-", "nein", "non", "falsch", "faux", "falso", "nao", "nie"}
NO |= {"nee", "onwaar"}
_NOTHING = {"-", "--", "–", "—", "na", "n/a", "n.a.", "none", "null", "nil"}
_WITH_UNIT = re.compile(r"([+-]?[\d.,](?:[\d.,'’\s]*\d)?)\s*([^\W\d_]\w*)\.?")
_DURATION = re.compile(r"(\d{1,3}):([0-5]\d)(?::([0-5]\d))?")


def minutes_of(cell: object) -> float | None:
    """Of a duration as Excel or pandas holds it, or as Excel writes it: h:mm or h:mm:ss."""
    if isinstance(cell, datetime.timedelta):
        return cell.total_seconds() / 60
    if isinstance(cell, datetime.time):
        return 60 * cell.hour + cell.minute + (cell.second + cell.microsecond / 1e6) / 60
    if isinstance(cell, str) and (parts := _DURATION.fullmatch(cell.strip())):
        return 60 * int(parts[1]) + int(parts[2]) + int(parts[3] or 0) / 60
    return None


def numbers_and_units(cells: Sequence[Any], role: str) -> tuple[list[Any], list[Unit | None]]:
    """Each cell without its unit, and that unit. A cell that makes no sense stays as it is."""
    numbers, units = list(cells), list[Unit | None]([None] * len(cells))
    may_be_times, is_load = role in ("service_time", "max_length"), role in ("demand", "capacity")
    for row, cell in enumerate(cells):
        if may_be_times and (minutes := minutes_of(cell)) is not None:
            numbers[row], units[row] = minutes, UNITS["min"]
        elif (text := text_of(cell)).casefold() in _NOTHING:
            numbers[row] = ""
        elif (parts := _WITH_UNIT.fullmatch(text)) and (unit := _unit_called(parts[2], is_load)):
            numbers[row], units[row] = parts[1], unit
    return numbers, units


def _unit_called(word: str, is_load: bool) -> Unit | None:
    """A load may be counted in anything, as in 1 bag and 2 bags."""
    if (unit := unit_in(word)) or len(word) < 3:
        return unit
    plural = re.sub("(?<=[xh])$", "e", word.casefold()).removesuffix("s") + "s"
    return unit_in(plural) or (Unit(plural, plural, Fraction(1)) if is_load else None)
