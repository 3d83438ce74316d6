"""The rows of a matrix in a text file. They stay bytes until they are needed, to save memory."""

import functools
import io
import itertools
import re
from collections.abc import Callable, Iterator, Sequence
from pathlib import Path
from typing import Any

from filo2x.formats.spreadsheets.sheets import Grid, Row, csv_rows
from filo2x.system.files import FilePath
from filo2x.system.text import decoded

_LINE = re.compile(rb"[^\r\n]*(?:\r\n?|\n)?")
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
        self._content = content.replace(b"\r\r\n", b"\n").removesuffix(b"\x1a")
        self._encoding, self._path = encoding, path
        head = re.split(r"[\r\n]", content[: 1 << 20].decode(encoding, "replace"))
        lines = [re.sub(r'"[^"]*"', "", line) for line in head if line.strip()]
        common = (s for s in "\t;|," if 2 * sum(s in line for line in lines) >= len(lines))
        self.grid = Grid((), "the matrix", path, Path(path).stem, next(common, " "))

    def __iter__(self) -> Iterator[Row]:
        again = functools.lru_cache(2)(lambda line: next(self._rows(self._starts[line - 1]))[1])
        for line, row in self._rows(0):
            if len(row) > _KEPT and (any(row[1:]) or not row[0].startswith("#")):
                yield line, LongRow(functools.partial(again, line), range(len(row)), row[:_KEPT])
            elif row and not ((row[0].startswith("#") and not any(row[1:])) or row[0] == "sep="):
                yield line, row

    @functools.cached_property
    def _starts(self) -> list[int]:
        return [line.start() for line in _LINE.finditer(self._content)]

    def _rows(self, start: int) -> Iterator[tuple[int, list[str]]]:
        (stream := io.BytesIO(self._content)).seek(start)
        lines = io.TextIOWrapper(stream, self._encoding)
        try:
            first = lines.readline().lstrip("\ufeff")
            yield from csv_rows(itertools.chain([first], lines), self.grid.separator, self._path)
        except UnicodeError:
            decoded(self._content, self._encoding, self._path)  # which names the line
            raise
