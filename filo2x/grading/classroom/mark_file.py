"""A table of marks that the lecturer edits, and that a later run updates without undoing that.

A hidden file beside the table records what the grader wrote. A cell that differs from the record
is the lecturer's. Rows and columns that the grader does not know stay as they are.
"""

import csv
import io
import json
import re
from collections import defaultdict
from collections.abc import Callable, Mapping, Sequence
from dataclasses import asdict, dataclass, field
from decimal import Decimal
from pathlib import Path
from typing import Generic, TypeVar

from filo2x.errors import InputError
from filo2x.formats.spreadsheets.cells import csv_for_excel, inert
from filo2x.system.files import read_bytes, write_bytes
from filo2x.system.text import as_input_text, read_text

T = TypeVar("T")
Cells = dict[str, str]
"""By their headings, and as they stand in the file."""
_SEPARATORS = (",", ";", "\t")
_NUMBER = re.compile(r"-?\d+([.,]\d+)?")


@dataclass
class Entry:
    """What the grader says of one student."""

    cells: Cells
    has_work: bool = True
    given: list[str] = field(default_factory=list)
    """Every mark and comment that the grader has given them, which the platform may now hold."""


def cell_of(value: object) -> str:
    text = "" if value is None else str(value)
    return text if text == "-" else inert(text)


def number_in(text: str) -> float | None:
    return float(text.replace(",", ".")) if _NUMBER.fullmatch(text.strip()) else None


def _meaning(text: str) -> object:
    """A spreadsheet saves 7.50 as 7,5, and 0311 as 311."""
    text = text.strip().removeprefix("'")
    return Decimal(text.replace(",", ".")) if _NUMBER.fullmatch(text) else text


def same(one: str, other: str) -> bool:
    return _meaning(one) == _meaning(other)


class _Finder(Generic[T]):
    """Finds what belongs to the same student, by the surest key that both rows have."""

    def __init__(self, keys: Sequence[str], scope: str) -> None:
        self._keys, self._scope = keys, scope
        self._found: dict[object, list[tuple[set[str], T]]] = defaultdict(list)

    def _tags(self, cells: Cells) -> dict[str, object]:
        scope, keys = cells.get(self._scope, "").strip().casefold(), self._keys
        return {
            k: (scope, k, _meaning(cells[k].casefold())) for k in keys if cells.get(k, "").strip()
        }

    def add(self, cells: Cells, item: T) -> None:
        tags = self._tags(cells)
        for tag in tags.values():
            self._found[tag].append((set(tags), item))

    def find(self, cells: Cells) -> list[T]:
        surer: set[str] = set()
        for key, tag in self._tags(cells).items():
            if found := [item for keys, item in self._found.get(tag, ()) if not keys & surer]:
                return found
            surer.add(key)
        return []


class MarkFile:
    """The table as it stands on disk, and the changes that are made to it until it is saved.

    Args:
        path: It need not exist yet.
        keys: The columns that tell students apart, the surest first.
        mark: The column of the marks.
        scope: A column that must agree too, for two rows to be the same.
        comment: The column that goes back to the platform with the marks.
    """

    def __init__(
        self, path: Path, keys: Sequence[str], mark: str, scope: str = "", comment: str = ""
    ) -> None:
        self._path, self._keys, self._mark, self._scope = path, keys, mark, scope
        self._given = [name for name in (mark, comment) if name]
        self.start_afresh()
        self.assignment = ""
        """Of the last run, if there is a record of it."""
        self.is_other = False
        """The file is there, but lacks the columns."""
        self.presume: Callable[[Cells], Cells] = lambda cells: cells | {mark: ""}
        """What the grader must have written, for a row of which there is no record."""
        if path.is_file() and (content := read_bytes(path)).strip():
            self._read(as_input_text(content, path, None))

    def start_afresh(self) -> None:
        self._separator = ","
        self._above: list[list[str]] = []
        self.header: list[str] = []
        self._rows: list[list[str]] = []
        self._updated: list[list[str]] = []
        self._record: list[Entry] = []
        self._in_rows = _Finder[list[str]](self._keys, self._scope)
        self._in_record = _Finder[Entry](self._keys, self._scope)

    def _read(self, text: str) -> None:
        for separator in _SEPARATORS:
            try:
                rows = list(csv.reader(io.StringIO(text), delimiter=separator))
            except csv.Error as error:
                raise InputError(f"it cannot be updated: {error}", self._path) from None
            for at, row in enumerate(rows):
                header = [heading.strip() for heading in row]
                needed = {self._mark, self._scope or self._mark, *self._keys[-1:]}
                if needed <= set(header):
                    self._above, self.header, self._rows = rows[:at], header, rows[at + 1 :]
                    self._separator = separator
                    for each in self._rows:
                        self._in_rows.add(self._cells(each), each)
                    self._read_record()
                    return
        self.is_other = True

    def _read_record(self) -> None:
        if (path := record_of(self._path)).is_file():
            try:
                record = json.loads(read_text(path))
                self.assignment = record["assignment"]
                self._record = [Entry(**entry) for entry in record["rows"]]
                for entry in self._record:
                    self._in_record.add(entry.cells, entry)
            except (ValueError, LookupError, TypeError, AttributeError):
                raise InputError("it is damaged: delete it, and grade again", path) from None

    def rows(self) -> list[Cells]:
        return [self._cells(row) for row in self._rows]

    def _cells(self, row: Sequence[str]) -> Cells:
        """Of two columns with one heading, the first counts."""
        return dict(reversed(list(zip(self.header, row, strict=False))))

    def _row_of(self, cells: Cells) -> list[str] | None:
        """Of several, the last: a platform that imports them all ends with that one."""
        found = self._in_rows.find(cells)
        return found[-1] if found else None

    def _recorded(self, cells: Cells) -> Entry | None:
        found = self._in_record.find(cells)
        return found[-1] if found else None

    def present(self, cells: Cells) -> Cells | None:
        """The same student's row, as it now stands."""
        row = self._row_of(cells)
        return None if row is None else self._cells(row)

    def earlier(self, cells: Cells) -> Entry | None:
        """What the grader last wrote of the same student."""
        if recorded := self._recorded(cells):
            return recorded
        if (present := self.present(cells)) is None:
            return None
        presumed = self.presume(present)
        has_work = bool(number_in(present.get(self._mark, "")))
        return Entry(presumed, has_work, [presumed.get(name, "") for name in self._given])

    def update(self, entry: Entry, overwrite: bool = False) -> str | None:
        """If the lecturer's own mark is in the way, it is returned, and the row stays."""
        row, earlier = self._row_of(entry.cells), self.earlier(entry.cells)
        before = earlier.cells if earlier else {}
        changed = {
            name: text
            for name, text in entry.cells.items()
            if name not in before or not same(text, before[name])
        }
        if row is None and earlier and self._mark not in changed and not overwrite:
            return None  # the lecturer has deleted it
        present = {} if row is None else self._cells(row)
        edited = {
            name
            for name, text in present.items()
            if text.strip() and not same(text, before.get(name, ""))
        }
        if overwrite:
            edited -= set(self._given)
            changed |= {name: entry.cells[name] for name in self._given}
        self._updated += [] if row is None else [row]
        if self._mark in edited and not same(present[self._mark], entry.cells[self._mark]):
            return present[self._mark]
        if row is None:
            self._rows.append(row := [])
            self._updated.append(row)
            changed = entry.cells
        self._write(row, {name: text for name, text in changed.items() if name not in edited})
        given = dict.fromkeys(filter(None, [*(earlier.given if earlier else ()), *entry.given]))
        if (recorded := self._recorded(entry.cells)) is None:
            self._record.append(recorded := Entry({}))
        recorded.cells, recorded.given = before | entry.cells, list(given)
        recorded.has_work = entry.has_work
        return None

    def _write(self, row: list[str], cells: Mapping[str, str]) -> None:
        if new := [name for name in cells if name not in self.header]:
            width = max(map(len, self._rows))  # a remark may stand under no heading
            self.header += [""] * (width - len(self.header)) + new
        row += [""] * (len(self.header) - len(row))
        for name, text in cells.items():
            # Where semicolons separate the cells, a spreadsheet would read 7.5 as a date.
            has_comma = name == self._mark and self._separator == ";"
            row[self.header.index(name)] = text.replace(".", ",") if has_comma else text

    def content(self, only_updated: bool = False) -> bytes:
        rows = self._updated if only_updated else self._rows
        filled = [[*row, *[""] * (len(self.header) - len(row))] for row in rows]
        return csv_for_excel([*self._above, self.header, *filled], self._separator, as_is=True)

    def save(self, path: Path) -> None:
        write_bytes(path, self.content())
        record = {"assignment": self.assignment, "rows": list(map(asdict, self._record))}
        write_bytes(record_of(path), json.dumps(record).encode())


def record_of(path: Path) -> Path:
    return path.with_name(f".{path.name}.json")
