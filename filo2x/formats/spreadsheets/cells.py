"""Text for a spreadsheet's cell, and CSV files that Excel opens safely."""

import csv
import io
import re
from collections.abc import Iterable

FORMULA = re.compile(r"(?!-\d+(\.\d+)?\Z)'*([\t\r\n]|\s*[=+\-@])")


def inert(text: str) -> str:
    """A spreadsheet would run a text such as =A1 as a formula, but shows '=A1."""
    return f"'{text}" if FORMULA.match(text) else text


def csv_for_excel(
    rows: Iterable[Iterable[object]],
    separator: str = ",",
    marks_ascii: bool = True,
    as_is: bool = False,
) -> bytes:
    """Without a byte-order mark, Excel reads other letters than ASCII in a legacy code page.

    ``as_is`` is for cells that are inert already, or that the file's own reader has typed.
    """
    stream = io.StringIO()
    plain = csv.writer(stream, delimiter=separator)
    quoting = csv.writer(stream, delimiter=separator, quoting=csv.QUOTE_NONNUMERIC)
    for row in rows:
        cells, writer = list(row), plain
        for at, cell in enumerate(cells):
            # A dash alone is no formula, and is Moodle's word for no date.
            if isinstance(cell, str) and cell != "-":
                cells[at] = cell if as_is else inert(cell)
                if ";" in cell or "\t" in cell:  # where some spreadsheets would split the row
                    writer = quoting
        writer.writerow(cells)
    text = stream.getvalue()
    is_marked = marks_ascii or not text.isascii()
    return text.encode("utf-8-sig" if is_marked else "ascii", "backslashreplace")
