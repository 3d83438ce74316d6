"""A TSPLIB file cut into keywords, each with its value and the rows of numbers below it."""

import io
import re
import warnings
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from filo2x.errors import InputError, excerpt
from filo2x.formats.files import FilePath

_KEYWORD = re.compile(r"\n[^\S\n]*([^\W\d]\w*)[^\S\n]*:?([^\n]*)")
_NUMBER = re.compile(r"[+-]?((\d+\.?\d*|\.\d+)(e[+-]?\d+)?|nan|inf|infinity)", re.I | re.ASCII)


@dataclass(frozen=True)
class Block:
    path: FilePath
    line: int
    keyword: str
    value: str
    body: str
    """From the end of the keyword's line up to the next keyword."""

    def error(self, cause: str, row: int | None = None) -> InputError:
        """An error at the keyword, or at one of the rows."""
        lines = [self.line] if row is None else [line for line, _ in self.rows()]
        return InputError(cause, self.path, lines[row or 0])

    def rows(self) -> Iterator[tuple[int, list[str]]]:
        """The line number and the words of each line that is not blank."""
        for line, text in enumerate(self.body.split("\n"), self.line):
            if words := text.split():
                yield line, words

    def number(self) -> float:
        if not _NUMBER.fullmatch(self.value):
            raise self.error(f"{self.keyword} must be a number, not {excerpt(self.value)}")
        return float(self.value)

    def table(self, columns: tuple[str, ...]) -> NDArray[np.float64]:
        """The rows as an array. numpy reads them, and only on failure do we look line by line."""
        try:
            with warnings.catch_warnings(action="ignore"):
                table = np.loadtxt(io.StringIO(self.body), comments=None, ndmin=2)
            if table.shape[1] == len(columns):
                return table
        except ValueError:
            pass
        rows = []
        for line, words in self.rows():
            if len(words) != len(columns):
                cause = f"a row of {self.keyword} needs {len(columns)} numbers"
                cause += f" ({', '.join(columns)}), but this one is {excerpt(' '.join(words))}"
                raise InputError(cause, self.path, line)
            for column, word in zip(columns, words, strict=True):
                if not _NUMBER.fullmatch(word):
                    raise InputError(
                        f"the {column} {excerpt(word)} is not a number", self.path, line
                    )
            rows.append([float(word) for word in words])
        return np.array(rows).reshape(-1, len(columns))


def split_blocks(text: str, path: FilePath) -> list[Block]:
    """Any text before the first keyword comes back as a block with an empty keyword."""
    text = "\n" + text
    matches = list(_KEYWORD.finditer(text))
    starts = [match.start() for match in matches] + [len(text)]
    blocks, line, counted = [Block(path, 0, "", "", text[: starts[0]])], 1, 0
    for match, end in zip(matches, starts[1:], strict=True):
        line, counted = line + text.count("\n", counted, match.start()), match.start()
        blocks.append(
            Block(path, line, match[1].upper(), match[2].strip(), text[match.end() : end])
        )
    return blocks
