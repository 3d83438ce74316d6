"""Numbers as people write them: 3.5 or 3,5, and 1,200 or 1.200 or 1 200.

Each column is read with one decimal mark. Where it would fit either, the other columns and the
separator decide, and if they do not agree the value is refused and not guessed.
"""

import math
import numbers
import re
from collections.abc import Callable, Collection, Mapping, Sequence
from decimal import Decimal
from typing import Any

import numpy as np

from filo2x.errors import InputError, excerpt
from filo2x.model.arrays import Floats

Failure = Callable[[str, int], InputError]
"""Makes the error for a cause and a row."""

_OTHER = {".": ",", ",": "."}
_NOT_UNDER = {
    mark: re.compile(
        rf"^(?![+-]?[1-9]\d{{0,2}}([{other}]\d{{3}})+([{mark}]\d*)?$).*[{other}]", re.M
    )
    for mark, other in _OTHER.items()
}
"""For each decimal mark, a cell in which the other mark does not group thousands."""
_TWICE = {mark: re.compile(rf"[{mark}]\d*+[{mark}]") for mark in _OTHER}
_SPACER = re.compile(r"(?<=\d)[ \u00a0\u202f\u2009'’](?=\d{3}(?!\d))")
_NUMERAL = re.compile(r"[+-]?([.,]?\d[\d.,]*(e[+-]?\d+)?|nan|inf|infinity)", re.I | re.ASCII)


def is_numeral(word: str) -> bool:
    return _NUMERAL.fullmatch(word.replace("−", "-")) is not None


def read_numbers(
    columns: Mapping[str, Sequence[Any]],
    fail: Failure,
    separator: str = "",
    ungrouped: Collection[str] = (),
) -> dict[str, Floats]:
    """Each column as numbers, with NaN for an empty cell. Its key names it in messages.

    Cells may be text or numbers. The ``ungrouped`` columns never reach a thousand.
    """
    texts = {noun: _text_of(cells) for noun, cells in columns.items()}
    fitting = {noun: _fitting_marks(noun, text, fail) for noun, text in texts.items()}
    proven = {marks for marks in fitting.values() if len(marks) == 1}
    values = {}
    for noun, text in texts.items():
        mark = fitting[noun]
        if len(mark) == 2:
            usual = "," if separator == ";" else "."
            present = {m for m in mark if m in text}
            hints = present if noun in ungrouped else proven | (present & {usual})
            if len(hints) != 1:
                raise _ambiguous(noun, text, fail)
            (mark,) = hints
        if mark and _OTHER[mark] in text:
            text = text.replace(_OTHER[mark], "")
        values[noun] = _parse(noun, columns[noun], text.replace(",", "."), fail)
    return values


def _text_of(cells: Sequence[Any]) -> str:
    """A line for each cell, which is empty unless the cell is text."""
    try:
        text = "\n".join(cells)
    except TypeError:
        cells = [cell if isinstance(cell, str) else "" for cell in cells]
        text = "\n".join(cells)
    if text.count("\n") >= len(cells) or not text.isascii() or any(c in text for c in " \t'°"):
        text = "\n".join([cell.strip().removesuffix("°").replace("\n", "?") for cell in cells])
        text = _SPACER.sub("", text).replace("−", "-")
    return text


def _fitting_marks(noun: str, text: str, fail: Failure) -> str:
    """The decimal marks under which every cell makes sense, or none if no cell has a mark."""
    if "." not in text and "," not in text:
        return ""
    against = {
        mark: (other in text and _NOT_UNDER[mark].search(text)) or _TWICE[mark].search(text)
        for mark, other in _OTHER.items()
    }
    if against["."] and against[","]:
        cells = text.split("\n")
        first, row = sorted(text.count("\n", 0, m.start()) for m in against.values() if m)
        if first == row or not is_numeral(cells[row]):
            raise fail(f"the {noun} {excerpt(cells[row])} is not a number", row)
        if not is_numeral(cells[first]):
            raise fail(f"the {noun} {excerpt(cells[first])} is not a number", first)
        cause = f"the {noun} {excerpt(cells[row])} has another decimal mark than the earlier"
        raise fail(f"{cause} {excerpt(cells[first])}: use points or commas throughout", row)
    return "".join(mark for mark, found in against.items() if not found)


def _ambiguous(noun: str, text: str, fail: Failure) -> InputError:
    row, cell = next((n, c) for n, c in enumerate(text.split("\n")) if "." in c or "," in c)
    whole = cell.replace(".", "").replace(",", "")
    cause = f"the {noun} {excerpt(cell)} is ambiguous: its mark may be decimal or group thousands"
    return fail(f"{cause}. Write {whole}, or {cell}0 for the fraction", row)


def _parse(noun: str, cells: Sequence[Any], text: str, fail: Failure) -> Floats:
    words = text.split("\n") if cells else []
    if "_" not in text:  # which Python would skip
        try:
            return np.fromiter(map(float, words), np.float64, len(words))
        except ValueError:
            pass
    values = []
    for row, (cell, word) in enumerate(zip(cells, words, strict=True)):
        try:
            if not isinstance(cell, str):
                values.append(_typed(cell))
            else:
                values.append(float(word.replace("_", "?")) if word else math.nan)
        except (ValueError, OverflowError):
            raise fail(f"the {noun} {excerpt(str(cell))} is not a number", row) from None
    return np.array(values, np.float64)


def _typed(cell: object) -> float:
    if type(cell) is float:
        return cell
    if cell is None:
        return math.nan
    if isinstance(cell, bool) or not isinstance(cell, int | numbers.Real | Decimal):
        raise ValueError
    return float(cell)
