"""A heading taken apart: its words, and the unit that it states."""

import re
import unicodedata
from fractions import Fraction
from typing import NamedTuple

_RELEASED_UNIT = re.compile(
    r"[(\[][^()\[\]]*[)\]]|(?<=\w)[ _](in )?(kg|t|lbs?|m3|l|m|km|deg|degrees|dd)\s*$"
)
_BRACKETS = re.compile(r"[(\[]([^()\[\]]*)[)\]]")
_PLAIN_LETTERS = str.maketrans({"ł": "l", "ø": "o", "æ": "ae", "œ": "oe", "đ": "d", "ı": "i"})


class Unit(NamedTuple):
    name: str
    kind: str
    """Units of one kind convert into each other."""
    size: Fraction


_SPELLINGS = {
    ("mass", "0.001"): "g gram grams gramm",
    ("mass", "1"): "kg kgs kilo kilos kilogram kilograms kilogramm кг",
    ("mass", "1000"): "t tonne tonnes tonnen toneladas tonnellate т",
    ("mass", "0.45359237"): "lb lbs pound pounds",
    ("tons, which may be short, long or metric", "1"): "tons ton",
    ("volume", "1"): "l ltr litre litres liter liters litros litri",
    ("volume", "100"): "hl",
    ("volume", "1000"): "m3 cbm",
    ("volume", "28.316846592"): "ft3 cuft",
    ("gallons", "1"): "gal gallons",
    ("pallets", "1"): "pallets pallet pal paletten palettes pales palets paletes bancali palety",
    ("boxes", "1"): "boxes cases cartons crates kisten kartons cajas caixas",
    ("pieces", "1"): "pcs pieces units items parcels packages stk stuck colis colli unidades szt",
    ("length", "1"): "m metres meters metre meter metros metri",
    ("length", "1000"): "km kms kilometres kilometers kilometer",
    ("length", "1609.344"): "mi miles",
    ("length", "0.3048"): "ft feet",
    ("time", "1"): "s sec secs seconds sek sekunden secondes segundos secondi",
    ("time", "60"): "min mins minutes minuten minutos minuti minuty",
    ("time", "3600"): "h hr hrs hours std stunden heures horas ore uur",
    ("degrees", "1"): "degrees deg dd grad degres grados gradi wgs84",
    ("radians", "1"): "radians rad",
}
UNITS = {
    spelling: Unit(spellings.split()[0], kind, Fraction(size))
    for (kind, size), spellings in _SPELLINGS.items()
    for spelling in spellings.split()
}


def folded(text: str) -> str:
    """Without letter case and accents, and in ASCII."""
    return "".join(c for c in unicodedata.normalize("NFKD", text.casefold()) if c.isascii())


def key_of(heading: str) -> str:
    """``Demand (kg)`` becomes ``demand``, and ``X_Coord.`` becomes ``xcoord``."""
    return re.sub(r"[^a-z0-9]", "", _RELEASED_UNIT.sub("", folded(heading[:200])))


def words_of(heading: str) -> list[str]:
    """``timeFrom`` and ``Time-from`` have the same two. Other alphabets keep their letters."""
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z][a-z]|[A-Z]+\b)", " ", heading[:200]).casefold()
    letters = unicodedata.normalize("NFKD", spaced.translate(_PLAIN_LETTERS))
    bare = "".join(c for c in letters if not unicodedata.combining(c))
    return re.findall(r"(?:m3|ft3|wgs84)(?![^\W_])|[^\W\d_]+|\d+", bare)


def stem_of(heading: str) -> str:
    """Its words joined, without the unit: ``Capacité en tonnes`` becomes ``capacite``."""
    words = words_of(_BRACKETS.sub(" ", heading[:200]))
    if len(words) > 1 and words[-1] in UNITS:
        words = words[: -2 if len(words) > 2 and words[-2] in ("in", "en", "em", "w") else -1]
    return "".join(words)


def unit_in(text: str) -> Unit | None:
    """The unit that a cell or a bracket holds, with nothing else."""
    words = [word for word in words_of(text.replace("°", " deg ")) if word not in ("in", "decimal")]
    return UNITS.get(words[0]) if len(words) == 1 else None


def unit_of(heading: str) -> Unit | None:
    """In brackets, or as its last word."""
    for inside in _BRACKETS.findall(heading[:200]):
        if unit := unit_in(inside.partition("/")[0]):
            return unit
    words = words_of(_BRACKETS.sub(" ", heading[:200]))
    return UNITS.get(words[-1]) if words and (len(words) > 1 or len(words[0]) > 1) else None


def converted(value: float, source: Unit, target: Unit) -> float:
    """As if it had been typed in the other unit: 0.7 t are 700 kg, with no trace of rounding."""
    if abs(value) > 1e100:  # it will be refused, and must not overflow first
        return value
    return float(Fraction(repr(float(value))) * source.size / target.size)
