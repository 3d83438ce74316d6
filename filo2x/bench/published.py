"""Best known costs and published gaps, from a CSV file."""

import csv
import io
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

from filo2x.bench.rows import Row
from filo2x.errors import InputError, excerpt
from filo2x.system.files import FilePath
from filo2x.system.text import read_text

_GAP = "filo2_gap_percent"
_COLUMNS = ("instance", "best_known", "set", _GAP)
_NUMBER = re.compile(r"[+-]?(\d{1,18}(\.\d*)?|\.\d+)(e[+-]?\d{1,2})?", re.IGNORECASE | re.ASCII)
_MAYBE_GROUPED = re.compile(r"[1-9]\d{0,2}[.,]\d{3}")


@dataclass(frozen=True)
class Published:
    set: str
    best_known: float | None
    gap: float | None


def read_published(path: FilePath) -> dict[str, Published]:
    """By the instance's name, folded to lower case. Lines above the header are skipped."""
    text = read_text(path)
    for delimiter in ",;\t|":
        records = _records(text, delimiter, path)
        for line, cells in records:
            header = [re.sub(r"[\s-]+", "_", cell.lower()) for cell in cells]
            if {"instance", "best_known"} <= set(header):
                for name in _COLUMNS:
                    if header.count(name) > 1:
                        raise InputError(f"the column {name} appears twice", path, line)
                return _entries(records, header, delimiter, path)
    raise InputError("no line names the columns instance and best_known", path)


def restated(rows: Sequence[Row], table: dict[str, Published]) -> list[Row]:
    """The rows under a newer table, since best known costs fall over the years."""

    def restate(row: Row) -> Row:
        case, listed = row.instance, table.get(row.instance.name.casefold())
        if listed is None:
            return row
        group, best = listed.set or case.set, listed.best_known or case.best_known
        case = replace(case, set=group, best_known=best, published_gap=listed.gap)
        return replace(row, instance=case)

    return [restate(row) for row in rows]


def _records(text: str, delimiter: str, path: FilePath) -> Iterator[tuple[int, list[str]]]:
    reader = csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True)
    try:
        for record in reader:
            cells = [cell.strip() for cell in record]
            if any(cells):
                yield reader.line_num, cells
    except csv.Error as error:
        raise InputError(str(error), path, reader.line_num) from None


def _entries(
    records: Iterator[tuple[int, list[str]]], header: list[str], delimiter: str, path: FilePath
) -> dict[str, Published]:
    entries: dict[str, Published] = {}
    width = max(at for at, name in enumerate(header, 1) if name)
    for line, cells in records:
        if cells[0].startswith("#") and not any(cells[1:]):
            continue
        if len(cells) < width or any(cells[len(header) :]):
            raise InputError(f"it has {len(cells)} cells, but the header has {width}", path, line)
        values = dict(zip(header, cells, strict=False))
        name = values["instance"].casefold().removesuffix(".vrp")
        try:
            entry = _entry(values, delimiter)
        except ValueError as error:
            raise InputError(str(error), path, line) from None
        if not name:
            raise InputError("the instance has no name", path, line)
        if entries.setdefault(name, entry) != entry:
            message = f"{excerpt(values['instance'])} is listed twice, with different values"
            raise InputError(message, path, line)
    return entries


def _entry(values: dict[str, str], delimiter: str) -> Published:
    cost, gap = values["best_known"], values.get(_GAP, "").removesuffix("%").strip()
    # Where commas do not part the cells, either mark may stand for thousands.
    if delimiter != "," and _MAYBE_GROUPED.fullmatch(cost):
        raise ValueError(
            f"best_known {cost!r} is ambiguous: drop a thousands separator, or add a last decimal 0"
        )
    best = _number("best_known", cost, delimiter)
    if best is not None and best <= 0:
        raise ValueError(f"best_known must be above 0, not {cost}")
    return Published(values.get("set", ""), best, _number(_GAP, gap, delimiter))


def _number(column: str, text: str, delimiter: str) -> float | None:
    if text.lower() in ("", "-", "na", "n/a", "nan"):
        return None
    plain = text if delimiter == "," else text.replace(",", ".")
    if not _NUMBER.fullmatch(plain):
        raise ValueError(f"{column} {excerpt(text)} is not a plain number, such as 27591 or 0.35")
    return float(plain)
