"""A matrix of costs as it was read, and what its cells and labels may hold."""

import functools
import itertools
import re
import unicodedata
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from filo2x.errors import InputError, excerpt, warn
from filo2x.formats.spreadsheets.heading_words import Unit, unit_of
from filo2x.formats.spreadsheets.numerals import is_numeral, read_numbers
from filo2x.formats.spreadsheets.quantities import numbers_and_units
from filo2x.formats.spreadsheets.sheets import Grid, Row, text_of
from filo2x.formats.unused import Unused
from filo2x.model.arrays import Floats
from filo2x.model.releases import is_old_reading
from filo2x.system.files import FilePath
from filo2x.system.memory import require_room_for_matrix

BAND, TITLE_ROWS = 1 << 16, 10
_ROLE = "max_length"
"""A cost may be written in any way that a limit on length may."""
_UNTELLING = re.compile(r"[^.,]*|[+-]?[1-9]\d{0,2}[.,]\d{3}")
"""A cell that does not show which mark is the decimal one."""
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
    unit_source: str = ""
    """What states that unit, in words."""
    locations: Floats | None = None
    """The longitude and latitude of each row, if a routing service gave them."""
    unused: list[Unused] = field(default_factory=list)
    advice: str = ""
    is_listed: bool = False
    """It had a row for each pair, so an empty entry may be an oversight."""
    name: str = ""
    """What ``--columns cost=`` calls it."""
    other_labels: dict[str, Sequence[str]] = field(default_factory=dict)
    """By heading, such as names beside the codes. They serve if they alone fit the places."""
    is_from_osrm: bool = False
    is_in_order: bool = False
    """Its rows are known to be those of the places."""

    def warn(self, cause: str, row: int | None = None) -> None:
        warn(replace(self, advice="").error(cause, row))

    def error(self, cause: str, row: int | None = None) -> InputError:
        line = self.lines[row] if row is not None and self.lines else None
        return InputError(f"in {self.source}, {cause}{self.advice * bool(cause)}", self.path, line)


class CellReader:
    """Turns cells into costs, a band at a time, with one decimal mark and one unit for all."""

    def __init__(self, grid: Grid, every_row: Callable[[], Iterable[Row]]) -> None:
        self.grid, self._every_row, self._unit = grid, every_row, list[Unit]()

    def matrix(self) -> Floats:
        rows = iter(self._every_row())
        require_room_for_matrix(size := sum(1 for _ in self._every_row()), bytes_each=32)
        values, height = np.empty((size, size)), 1 + BAND // size
        for start in range(0, size, height):
            lines, band = zip(*itertools.islice(rows, height), strict=True)
            cells = [cell for row in band for cell in (*row[:size], *[""] * (size - len(row)))]
            values[start : start + height] = self.numbers(cells, lines).reshape(-1, size)
        return values

    def numbers(self, given: Sequence[Any], lines: Sequence[int]) -> Floats:
        """Each of the ``lines`` has equally many of the cells."""
        cells = [_spelt_out(cell) if type(cell) is str else cell for cell in given]
        width = len(cells) // len(lines)
        try:
            return self._parsed(cells, lines, width)
        except InputError:
            cells, units = numbers_and_units(cells, _ROLE)
        for at, unit in enumerate(units):
            if unit and unit not in self._unit:
                self._unit.append(unit)
                if len(self._unit) > 1:
                    cause = f"the costs are in both {self._unit[0].name} and {unit.name}"
                    raise self.grid.error(f"{cause}: use one unit", lines[at // width])
        return self._parsed(cells, lines, width)

    def _parsed(self, cells: list[Any], lines: Sequence[int], width: int) -> Floats:
        text = "".join([cell for cell in cells if type(cell) is str])
        sample = self._telling_cell if "." in text or "," in text else []

        def fail(cause: str, at: int) -> InputError:
            line = sample[0][0] if at < len(sample) else lines[(at - len(sample)) // width]
            return self.grid.error(cause, line)

        found = read_numbers({"cost": [c for _, c in sample] + cells}, fail, self.grid.separator)
        return found["cost"][len(sample) :]

    @functools.cached_property
    def _telling_cell(self) -> list[tuple[int, str]]:
        """The first that shows the decimal mark, with its line. Each band is read after it."""
        for line, row in self._every_row():
            for cell in row:
                if type(cell) is str and not _UNTELLING.fullmatch(cell):
                    bare = text_of(numbers_and_units([cell], _ROLE)[0][0])
                    if not _UNTELLING.fullmatch(bare):
                        return [(line, bare)]
        return []

    def with_unit(self, costs: Costs, unit: Unit | None, source: str) -> Costs:
        """That of the cells, else the one that ``source`` states, else that of the grid."""
        name = "the file's name" if self.grid.separator else "the sheet's name"
        stated = [*((own, "each cell") for own in self._unit), (unit, source)]
        stated += [] if costs.is_listed else [(unit_of(self.grid.title), name)]
        unit, source = next((pair for pair in stated if pair[0]), (None, ""))
        return replace(costs, unit=unit, unit_source=source)

    def require_no_more(self, row: Sequence[Any], width: int, line: int) -> None:
        """A number under no heading shows that its row is shifted."""
        extra = [text for cell in row[width:] if (text := text_of(cell)) and is_numeral(text)]
        if extra and not is_old_reading():
            hint = ": is there a decimal comma?" if self.grid.separator == "," else ""
            raise self.grid.error(f"the cell {excerpt(extra[0])} is under no heading{hint}", line)


def filled_rows(rows: Iterable[Row]) -> Iterator[Row]:
    return ((line, row) for line, row in rows if any(map(text_of, row)))


def picked(row: Sequence[Any], columns: Sequence[int]) -> list[Any]:
    cells = row if isinstance(row, list) else list(row)
    return [cells[at] if at < len(cells) else "" for at in columns]


def _spelt_out(cell: str) -> str:
    if cell[:1].isdigit():
        return cell
    word = cell.strip().lower()
    return "nan" if not word or word in _EMPTY else "inf" if word in _ENDLESS else cell


def is_cost(cell: object) -> bool:
    if is_numeral(_spelt_out(text_of(cell)).replace(" ", "")):
        return True
    unit = None if is_old_reading() else numbers_and_units([cell], _ROLE)[1][0]
    return unit is not None and unit.kind in ("time", "length")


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
