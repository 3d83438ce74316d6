"""A term's gradebooks, as ``grade --csv`` wrote them in any release, joined into one table."""

import re
import unicodedata
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from pathlib import Path

from filo2x.errors import InputError, excerpt
from filo2x.formats.spreadsheets.cells import FORMULA
from filo2x.formats.spreadsheets.heading_words import key_of
from filo2x.formats.spreadsheets.sheets import Formula, Sheet, sheet_from_text, text_of
from filo2x.formats.spreadsheets.workbooks import sheet_from_workbook
from filo2x.grading.classroom.matching import id_key
from filo2x.system.files import ZIP, read_bytes
from filo2x.system.text import as_input_text

_NEEDED = ("name", "assignment", "marks", "out_of")
_REMARKS = ("late", "flag", "similar", "error")
_COLUMNS = {key_of(name): name for name in (*_NEEDED, "roster_id", *_REMARKS)}
_NUMBER = re.compile(r"\d+([.,]\d{1,2})?")
"""With three digits after it, a mark could be either decimal or of thousands."""
_ROUNDED = re.compile(r"\d[.,]\d+E\+\d+", re.IGNORECASE)


@dataclass(frozen=True)
class _Entry:
    """A row of a gradebook."""

    cells: dict[str, str]
    sheet: Sheet
    row: int

    def __getitem__(self, column: str) -> str:
        return self.cells.get(column, "")

    @property
    def place(self) -> str:
        return f"line {self.sheet.places[self.row]} of {self.sheet.path}"

    def error(self, cause: str) -> InputError:
        return self.sheet.error(cause, self.row)

    def number(self, column: str) -> float:
        if not _NUMBER.fullmatch(self[column]):
            raise self.error(f"{column} must be a number such as 87.5, not {excerpt(self[column])}")
        return float(self[column].replace(",", "."))


@dataclass
class _Student:
    name: str
    id: str = ""
    entries: dict[str, _Entry] = field(default_factory=dict)
    """By assignment."""


def _score(cells: Sequence[str]) -> int:
    return len(_COLUMNS.keys() & set(map(key_of, cells[:500])))


def _entries(path: Path, encoding: str | None) -> Iterator[_Entry]:
    content = read_bytes(path)
    if content.startswith(ZIP):
        sheet = sheet_from_workbook(content, path, _score)
    else:
        sheet = sheet_from_text(as_input_text(content, path, encoding), path, _score)
    names = [_COLUMNS.get(key_of(heading)) for heading in sheet.header] if sheet else []
    if sheet is None or not set(_NEEDED) <= set(names):
        lacking = next(name for name in _NEEDED if name not in names)
        raise InputError(f"it has no column {lacking}: give what 'grade --csv' wrote", path)
    if twice := [name for name in names if name and names.count(name) > 1]:
        raise sheet.error(f"it has two columns {twice[0]}: rename one")
    if not sheet.places:
        raise InputError("it lists no students", path)
    for row in range(len(sheet.places)):
        cells = {name: sheet.columns[at][row] for at, name in enumerate(names) if name}
        for cell in cells.values():
            if isinstance(cell, Formula):
                raise sheet.error(cell.fault(), row)
        entry = _Entry({name: _as_typed(cell) for name, cell in cells.items()}, sheet, row)
        if not (entry["name"] or entry["roster_id"]):
            raise entry.error("this row has neither a name nor a roster_id")
        if not (entry["assignment"] or entry["out_of"]):
            raise entry.error(f"{excerpt(entry['name'])} has no assignment: is it a student's row?")
        if _ROUNDED.fullmatch(entry["roster_id"]):
            raise entry.error(f"a spreadsheet has rounded the id to {entry['roster_id']}")
        yield entry


def _as_typed(cell: object) -> str:
    """Without the apostrophe that kept it from being a formula."""
    text = text_of(cell)
    return text.removeprefix("'") if FORMULA.match(text) else text


def _name_key(name: str) -> str:
    return unicodedata.normalize("NFC", id_key(" ".join(name.split())))


def _owners(entries: Sequence[_Entry]) -> Iterator[tuple[_Student, _Entry]]:
    """By the roster's id, or else by name. The id that a file states may be a classmate's."""
    by_id, by_name = dict[str, _Student](), dict[str, _Student]()
    called = defaultdict[str, set[str]](set)
    for entry in entries:
        if key := _name_key(entry["roster_id"].removesuffix(".0")):
            for name in (key, _name_key(entry["name"])):
                called[name].add(key)
            yield by_id.setdefault(key, _Student(entry["name"], entry["roster_id"])), entry
    for entry in entries:
        if entry["roster_id"]:
            continue
        keys = called[name := _name_key(entry["name"])]
        if len(keys) > 1:
            raise entry.error(f"several are called {excerpt(entry['name'])}: give it a roster_id")
        known = by_id[min(keys)] if keys else by_name.setdefault(name, _Student(entry["name"]))
        yield known, entry


def joined(paths: Sequence[Path], encoding: str | None = None) -> list[list[object]]:
    """A row for each student, and a column for each assignment, under a row of headings."""
    entries = [entry for path in paths for entry in _entries(path, encoding)]
    spellings = {key_of(entry["assignment"]): entry["assignment"] for entry in reversed(entries)}
    for entry in entries:
        entry.cells["assignment"] = spellings[key_of(entry["assignment"])]
    students: dict[int, _Student] = {}
    for student, entry in _owners(entries):
        students[id(student)] = student
        if not entry["assignment"] and entry["marks"] and entry.number("marks"):
            raise entry.error("this mark is for no assignment")
        earlier = student.entries.setdefault(entry["assignment"], entry)
        if earlier is not entry and entry["assignment"]:
            cause = f"{excerpt(entry['name'])} has a mark for {entry['assignment']} on"
            advice = "delete one, or give two students two values of roster_id"
            raise entry.error(f"{cause} {earlier.place} too: {advice}")
    most = _out_of(entries)
    header = ["name", "roster_id", *most, "total", "out_of", "no_mark", "remarks"]
    return [[*header], *(_row(student, most) for student in students.values())]


def _out_of(entries: Sequence[_Entry]) -> dict[str, float]:
    """A row that could not be graded may have 0 there."""
    first: dict[str, _Entry] = {}
    for entry in entries:
        if entry["assignment"] and entry["out_of"] and entry.number("out_of"):
            other = first.setdefault(entry["assignment"], entry)
            if other.number("out_of") != entry.number("out_of"):
                raise entry.error(f"out_of is {entry['out_of']}, but not on {other.place}")
    for entry in entries:
        if entry["assignment"] not in first and entry["marks"] and entry.number("marks"):
            raise entry.error("this mark has no out_of")
    return {name: entry.number("out_of") for name, entry in first.items()}


def _row(student: _Student, most: dict[str, float]) -> list[object]:
    own = student.entries
    marks = {name: own[name].number("marks") for name in most if name in own and own[name]["marks"]}
    remarks = [
        f"{name or 'unknown assignment'}: {entry[column]}"
        for name, entry in own.items()
        for column in _REMARKS
        if entry[column]
    ]
    numbers = [*map(marks.get, most), sum(marks.values()), sum(most.values())]
    return [
        student.name,
        student.id,
        *(None if number is None else _plain(number) for number in numbers),
        ", ".join(name for name in most if name not in marks),
        "; ".join(remarks),
    ]


def _plain(number: float) -> float:
    return int(number) if number == int(number) else round(number, 2)
