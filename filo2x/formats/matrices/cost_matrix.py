"""A matrix of costs as it was read, and what its cells and labels may hold."""

import re
import unicodedata
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

from filo2x.errors import InputError
from filo2x.formats.spreadsheets.heading_words import Unit
from filo2x.formats.spreadsheets.numerals import is_numeral, read_numbers
from filo2x.formats.spreadsheets.sheets import Grid, Row, text_of
from filo2x.model.arrays import Floats
from filo2x.system.files import FilePath
from filo2x.system.memory import require_memory

_EMPTY = {"-", "–", "—", "x", "na", "n/a", "#n/a", "nan", "null", "none"}
_ENDLESS = {"inf", "infinity", "∞"}


@dataclass(frozen=True)
class Costs:
    """From the row's place to the column's, with NaN where a cell is empty."""

    values: Floats
    labels: Sequence[str] | None
    source: str
    """Where they were found, in words."""
    path: FilePath | None = None
    lines: Sequence[int] = ()
    unit: Unit | None = None
    locations: Floats | None = None
    """The longitude and latitude of each row, if a routing service gave them."""
    unused: list[Any] = field(default_factory=list)
    advice: str = ""
    is_listed: bool = False
    """It had a row for each pair, so an empty entry may be an oversight."""

    def error(self, cause: str, row: int | None = None) -> InputError:
        line = self.lines[row] if row is not None and self.lines else None
        return InputError(f"in {self.source}, {cause}{self.advice * bool(cause)}", self.path, line)


def cost_numbers(rows: Sequence[Row], width: int, grid: Grid) -> Floats:
    require_memory(100 * len(rows) * width, f"{grid.path}: a matrix of {width:,} places")
    cells: list[Any] = []
    for _, row in rows:
        cells += [_spelt_out(cell) if type(cell) is str else cell for cell in row[:width]]
        cells += [""] * (width - len(row))

    def fail(cause: str, at: int) -> InputError:
        return grid.error(cause, rows[at // width][0])

    return read_numbers({"cost": cells}, fail, grid.separator)["cost"].reshape(len(rows), width)


def _spelt_out(cell: str) -> str:
    if cell[:1].isdigit():
        return cell
    word = cell.strip().lower()
    return "nan" if not word or word in _EMPTY else "inf" if word in _ENDLESS else cell


def is_cost(cell: object) -> bool:
    return is_numeral(_spelt_out(text_of(cell)).replace(" ", ""))


def are_costs(cells: Sequence[object]) -> bool:
    """Most of them, so that a slip in one is reported as such."""
    return 2 * sum(is_cost(cell) or text_of(cell)[:1].isdigit() for cell in cells) > len(cells)


def filled_width(row: Sequence[Any]) -> int:
    return next((at + 1 for at in reversed(range(len(row))) if text_of(row[at])), 0)


def label_key(text: str) -> str:
    """A spreadsheet makes 7 of 007 and of 7.0, and people are careless of letter case."""
    text = text if text.isascii() else unicodedata.normalize("NFKC", text)
    number = re.fullmatch(r"0*(\d+)(\.0)?", text.strip())
    return number[1] if number else " ".join(text.casefold().split())
