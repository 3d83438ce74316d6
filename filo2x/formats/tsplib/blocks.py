"""A TSPLIB file cut into keywords, each with its value and the rows below it."""

import itertools
import re
from collections.abc import Iterator
from dataclasses import dataclass, replace

from filo2x.errors import InputError, excerpt
from filo2x.formats.spreadsheets.numerals import is_numeral, read_numbers
from filo2x.formats.tsplib.keywords import DISTANCE_SYNONYMS, KNOWN, REMARKS, SECTIONS, objection
from filo2x.system.files import FilePath

_WORD_FIRST = re.compile(r"\n[^\S\n]*+([^\W\d]\w*)[^\S\n]*(:?)([^\n]*)")
_REMARK = re.compile(r"^[^\S\n]*#.*", re.MULTILINE)
_PADDING = " \t\u00a0;,"
"""A spreadsheet fills up short lines with separators."""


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
        line = self.line if row is None else next(itertools.islice(self.rows(), row, None))[0]
        return InputError(cause, self.path, line)

    def rows(self) -> Iterator[tuple[int, list[str]]]:
        """The line number and the words of each line that is not blank."""
        for line, text in enumerate(self.body.split("\n"), self.line):
            if words := text.replace(";", " ").split():
                yield line, words

    def numbers(self) -> float | list[float]:
        """One, or a list with an entry for each vehicle."""
        if len(words := self.value.split()) > 1 and all(map(is_numeral, words)):
            return [replace(self, value=word).number() for word in words]
        return self.number()

    def number(self) -> float:
        if not is_numeral(self.value):
            raise self.error(f"{self.keyword} must be a number, not {excerpt(self.value)}")
        column = read_numbers({self.keyword: [self.value]}, lambda cause, _: self.error(cause))
        return float(column[self.keyword][0])

    def count(self) -> int:
        number = self.number()
        if not (1 <= number <= 2**53 and number.is_integer()):
            raise self.error(f"{self.keyword} must be a whole number above 0, not {self.value}")
        return int(number)


def read_blocks(text: str, path: FilePath) -> dict[str, Block]:
    """The blocks by keyword, in the file's order. One that changes the problem is refused."""
    blocks: dict[str, Block] = {}
    for block in _split(text, path):
        # Unlike DISTANCE, these leave out service times.
        if block.keyword in DISTANCE_SYNONYMS and not re.search("(?i)SERVICE_TIME", text):
            block = replace(block, keyword="DISTANCE")
        keyword, value = block.keyword, block.value
        if cause := objection(keyword, value):
            is_cut = block.line > text.count("\n")
            raise block.error(cause + ": is the file cut short?" * is_cut)
        if keyword in blocks and keyword not in REMARKS and keyword != "EOF":
            raise block.error(f"{keyword} is repeated from line {blocks[keyword].line}")
        if "EOF" in blocks and keyword != "EOF":
            raise block.error("there is more after EOF")
        if keyword in SECTIONS and value:
            raise block.error(f"the rows of {keyword} must start on the next line")
        if keyword not in SECTIONS:
            for row, (_, words) in enumerate(block.rows()):
                if keyword not in REMARKS or _is_data(words):
                    cause = f"{excerpt(' '.join(words))} is no keyword, and is in no section"
                    raise block.error(cause, row)
        blocks[keyword] = block
    return blocks


def _is_data(words: list[str]) -> bool:
    """Numbers, or a setting such as MAX_STOPS 5, which must not pass for prose."""
    first, *rest = words
    is_key = first.isupper() or "_" in first
    return (is_numeral(first) or (is_key and bool(rest))) and all(map(is_numeral, rest))


def _split(text: str, path: FilePath) -> Iterator[Block]:
    """Text above the first keyword is a title."""
    text = "\n" + (_REMARK.sub("", text) if "#" in text else text)
    matches: list[re.Match[str]] = []
    for match in _WORD_FIRST.finditer(text):
        if _is_keyword(match, matches[-1][1].upper() if matches else None):
            matches.append(match)
    ends = [match.start() for match in matches[1:]] + [len(text)]
    line, counted = 1, 0
    for match, end in zip(matches, ends, strict=False):
        line, counted = line + text.count("\n", counted, match.start()), match.start()
        value = match[3].strip().strip(_PADDING).removeprefix(":").strip(_PADDING)
        if len(value) > 1 and value[0] == value[-1] == '"':
            value = value[1:-1]
        yield Block(path, line, match[1].upper(), value, text[match.end() : end])


def _is_keyword(match: re.Match[str], previous: str | None) -> bool:
    """A line that starts with a word may also be a title, or the row of a node with a text id."""
    word, has_colon, rest = match[1].upper(), bool(match[2]), match[3].strip(_PADDING)
    if word.endswith("_SECTION"):
        return True
    if previous is None:
        is_setting = has_colon and _is_data([match[1], rest])
        return is_setting or (word in KNOWN and (has_colon or len(rest.split()) == 1))
    if previous == "DEPOT_SECTION" and word != "EOF" and not rest:
        return has_colon
    return has_colon or word in KNOWN
