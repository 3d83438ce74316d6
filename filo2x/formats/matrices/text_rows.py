"""The rows of a matrix in a text file. They stay bytes until they are needed, to save memory."""

import csv
import functools
import re
from collections.abc import Callable, Iterator, Sequence
from pathlib import Path
from typing import Any

from filo2x.errors import InputError
from filo2x.formats.spreadsheets.sheets import Grid, Row
from filo2x.system.files import FilePath
from filo2x.system.text import decoded

_LINE = re.compile(rb"(?!\Z)([^\r\n]*)(?:\r\r\n|\r\n?|\n)?")
_KEPT = 24


class LongRow(Sequence[str]):
    """It keeps its first few cells. For any other, ``split`` reads the row again."""

    def __init__(self, split: Callable[[], list[str]], span: range, first: list[str]) -> None:
        self._split, self._span, self._first = split, span, first

    def __len__(self) -> int:
        return len(self._span)

    def __iter__(self) -> Iterator[str]:
        start, stop = self._span.start, self._span.stop
        yield from self._first[start:stop]
        if stop > _KEPT:
            yield from self._split()[max(start, _KEPT) : stop]

    def __getitem__(self, at: Any) -> Any:
        if isinstance(span := self._span[at], range):
            return LongRow(self._split, span, self._first)
        return self._first[span] if span < _KEPT else self._split()[span]


class TextRows:
    """The separator is the first of the usual ones that most lines have."""

    def __init__(self, content: bytes, encoding: str, path: FilePath) -> None:
        self._content, self._encoding, self._path = content, encoding, path
        head = re.split(r"[\r\n]", content[: 1 << 20].decode(encoding, "replace"))
        lines = [re.sub(r'"[^"]*"', "", line) for line in head if line.strip()]
        common = (s for s in "\t;|," if 2 * sum(s in line for line in lines) >= len(lines))
        self.grid = Grid((), "the matrix", path, Path(path).stem, next(common, " "))

    def __iter__(self) -> Iterator[Row]:
        again = functools.lru_cache(2)(lambda start: next(self._records(start))[2])
        for line, start, row in self._records(0):
            if len(row) > _KEPT and (any(row[1:]) or not row[0].startswith("#")):
                yield line, LongRow(functools.partial(again, start), range(len(row)), row[:_KEPT])
            elif row and not ((row[0].startswith("#") and not any(row[1:])) or row[0] == "sep="):
                yield line, row

    def _records(self, start: int) -> Iterator[tuple[int, int, list[str]]]:
        """The line and the offset at which each starts, and its cells."""
        separator, line, end = self.grid.separator, 1, start

        def lines() -> Iterator[str]:
            nonlocal end
            for match in _LINE.finditer(self._content, start):
                text, end = decoded(match[1], self._encoding, self._path, line), match.end()
                yield (text.strip() if separator == " " else text) + "\n"

        # Strictly, or a quote that is never closed would swallow all the rows after it.
        reader = csv.reader(lines(), delimiter=separator, skipinitialspace=True, strict=True)
        offset = start
        try:
            for row in reader:
                yield line, offset, row
                line, offset = 1 + reader.line_num, end
        except csv.Error as error:
            cause = f"a quotation mark in this row is not closed, or is out of place ({error})"
            raise InputError(cause, self._path, line) from None
