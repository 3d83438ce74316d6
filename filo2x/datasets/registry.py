"""What ships of the data sets: names, checksums and best known costs."""

import csv
import difflib
from dataclasses import dataclass
from functools import cache
from importlib import resources

from filo2x.errors import InputError

SETS = ("X", "B")


@dataclass(frozen=True)
class Entry:
    set: str
    best_known: int
    sha256: dict[str, str]
    """By the file's suffix."""


@cache
def _entries() -> dict[str, Entry]:
    text = resources.files("filo2x.datasets").joinpath("registry.csv").read_text("utf-8")
    return {
        row["instance"]: Entry(
            row["set"], int(row["best_known"]), {".vrp": row["vrp"], ".sol": row["sol"]}
        )
        for row in csv.DictReader(text.splitlines())
    }


def entry(name: str) -> Entry:
    if name not in _entries():
        close = difflib.get_close_matches(str(name), _entries(), n=1)
        hint = f"did you mean {close[0]!r}?" if close else "filo2x.datasets.names() lists them"
        raise InputError(f"the data sets have no instance {name!r}; {hint}")
    return _entries()[name]


def names(data_set: str | None = None) -> list[str]:
    """The instances of ``"X"`` or ``"B"``, or of both."""
    if data_set is not None and data_set not in SETS:
        raise InputError(f"there is no data set {data_set!r}; choose from {', '.join(SETS)}")
    return [name for name, found in _entries().items() if data_set in (None, found.set)]


def best_known(name: str) -> int:
    """The least cost that we have seen published. Some solution files cost slightly more."""
    return entry(name).best_known
