"""A table's cells, column by column, and how they are read from text."""

import csv
import io
import itertools
from array import array
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Any

from filo2x.errors import InputError, excerpt, label
from filo2x.system.files import FilePath

Score = Callable[[Sequence[str]], int]
"""How much a row looks like the header: 0 if it cannot be."""
Row = tuple[int, Sequence[Any]]
"""A line's number, and its cells."""
_SEPARATORS = ("\t", ";", ",", "|")
TITLE_ROWS = 100


class Formula(str):
    """A workbook's formula with no stored value. It is not an empty cell."""

    ADVICE = (
        "Open the workbook in a spreadsheet and save it, which stores the value of each formula"
    )

    def fault(self) -> str:
        return f"the formula {excerpt(self)} has no stored value. {self.ADVICE}"


@dataclass(frozen=True)
class Layout:
    """What a worksheet says of its cells, beyond their values."""

    has_formulas: bool = False
    """Some of them are a ``Formula``."""
    merged: frozenset[int] = frozenset()
    """The columns in which several rows share one number."""
    hidden: frozenset[int] = frozenset()
    """The lines that are hidden, or filtered out."""


@dataclass(frozen=True)
class Sheet:
    header: Sequence[str]
    columns: Sequence[Sequence[Any]]
    """Text, or the values of typed cells, where an empty one is None."""
    places: Sequence[Any]
    """Each row's line in the file, or its label in a DataFrame."""
    path: FilePath | None = None
    header_line: int | None = None
    separator: str = ""
    title: str = ""
    """Of a workbook's sheet, or of a list in a JSON file."""
    singles: frozenset[int] = frozenset()
    """The columns that came in single precision."""
    above: Sequence[str] = ()
    """The lines of a title."""
    remarks: Sequence[str] = ()
    layout: Layout = Layout()
    where: str = ""
    """What it is called in a message, if it is not a workbook's main sheet."""
    noun: str = "column"
    """What its author would call a column: it may have been a row or a key."""

    def names_of(self, at: int) -> list[str]:
        """All that ``--columns ignore=`` may call a column."""
        names = [self.header[at], f"{self.noun} {at + 1}"]
        return names + [f"{self.title}.{name.strip()}" for name in names]

    def texts(self, at: int) -> list[str]:
        return texts_of(self.columns[at])

    def only(self, rows: Sequence[int]) -> "Sheet":
        columns = [[column[row] for row in rows] for column in self.columns]
        return replace(self, columns=columns, places=[self.places[row] for row in rows])

    def error(self, cause: str, row: int | None = None) -> InputError:
        """An error at the header, or at one of the rows."""
        if row is not None and self.header_line is None and self.noun == "column":
            entry = f"{self.title}[{self.places[row]}]" if self.title else ""
            return InputError(f"{entry or f'row {label(self.places[row])}'}: {cause}", self.path)
        line = self.header_line if row is None or self.header_line is None else self.places[row]
        return InputError(f"in {self.where}, {cause}" if self.where else cause, self.path, line)


@dataclass(frozen=True, eq=False)
class Grid:
    """Cells of which nothing is known yet."""

    rows: Sequence[Row]
    source: str
    """What it is called in a message."""
    path: FilePath | None = None
    title: str = ""
    separator: str = ""
    layout: Layout = Layout()

    def require_values(self) -> None:
        for line, row in self.rows if self.layout.has_formulas else ():
            for cell in row:
                if isinstance(cell, Formula):
                    raise self.error(cell.fault(), line)

    def error(self, cause: str, line: int | None = None) -> InputError:
        return InputError(f"in {self.source}, {cause}", self.path, line)


def text_of(cell: object) -> str:
    if isinstance(cell, float) and cell.is_integer():
        return str(int(cell))
    return "" if cell is None else str(cell).strip()


def texts_of(cells: Sequence[Any]) -> list[str]:
    try:
        return list(map(str.strip, cells))
    except TypeError:
        return list(map(text_of, cells))


def sheet_from_text(
    text: str, path: FilePath, score: Score, levels: Sequence[int] = (1,)
) -> Sheet | None:
    """The header settles the separator, spaces last. What stands above it is a title."""
    top = text[: 1 << 20].split("\n", TITLE_ROWS)[:TITLE_ROWS]
    candidates = []
    for separators in (_SEPARATORS, (" ",)):
        found = [(score(_cells(line, s)), -n, s) for n, line in enumerate(top) for s in separators]
        candidates.append(max(found, key=lambda candidate: candidate[:2]))
    for least in levels:
        for best, above, separator in candidates:
            if best < least:
                continue
            lines = itertools.islice(io.StringIO(text), -above + 1, None)
            rows = csv_rows(lines, separator, path, -above + 1)
            sheet = gathered(_cells(top[-above], separator), -above + 1, rows, path, separator)
            titles = [line.strip(' \t,;|"') for line in top[:-above] if not line.startswith("sep=")]
            return replace(sheet, above=list(filter(None, titles)))
    return None


def _cells(line: str, separator: str) -> list[str]:
    line = line.strip().removeprefix("#").strip() if separator == " " else line
    try:
        return next(csv.reader([line], delimiter=separator, skipinitialspace=True), [])
    except csv.Error:
        return []


def csv_rows(
    lines: Iterable[str], separator: str, path: FilePath, skipped: int = 0
) -> Iterator[tuple[int, list[str]]]:
    if separator == " ":
        lines = (line.strip() + "\n" for line in lines)
    # Strictly, or a quote that is never closed would swallow all the rows after it.
    reader = csv.reader(lines, delimiter=separator, skipinitialspace=True, strict=True)
    line = skipped + 1
    try:
        for row in reader:
            yield line, row
            line = skipped + 1 + reader.line_num
    except csv.Error as error:
        cause = f"a quotation mark in this row is not closed, or is out of place ({error})"
        raise InputError(cause, path, line) from None


def gathered(
    header: Sequence[str],
    header_line: int,
    rows: Iterable[tuple[int, Sequence[Any]]],
    path: FilePath,
    separator: str = "",
) -> Sheet:
    """Blank rows and remarks are skipped. A cell under no heading shows that its row is shifted."""
    width = max(at for at, heading in enumerate(header, 1) if heading.strip())
    cells: list[Any] = []
    lines, remarks = array("q"), []
    for line, row in rows:
        if len(row) != width or not row[0] or not row[-1]:
            filled = [text for cell in row if (text := text_of(cell))]
            if not filled or (len(filled) == 1 and filled[0].startswith("#")):
                remarks += filled
                continue
            if extra := [text for cell in row[width:] if (text := text_of(cell))]:
                cause = f"the row has more cells than the header's {width}, as {excerpt(extra[0])}"
                hint = ": is there a decimal comma, or a comma in a name that has no quotes?"
                hint = hint if separator == "," else ": give that column a heading, or delete it"
                raise InputError(f"{cause} shows{hint}", path, line)
            row = [*row[:width], *[""] * (width - len(row))]
        cells += row
        lines.append(line)
    columns = [cells[at::width] for at in range(width)]
    return Sheet(header[:width], columns, lines, path, header_line, separator, remarks=remarks)
