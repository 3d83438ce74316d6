"""Tables, as Markdown and as plain text. Whatever a cell holds stays text."""

import re
from dataclasses import dataclass

# An underscore inside a word, and a hyphen or a dot inside a line, mean nothing to Markdown.
_SPECIAL = re.compile(r"[\\`*\[\]<>|&~$#!@]|(?<![^\W_])_|_(?![^\W_])|:(?=\S)|(?<=www)\.")


def one_line(text: str) -> str:
    return "".join(c if c.isprintable() else c.encode("unicode_escape").decode() for c in text)


def escape(text: str) -> str:
    return _SPECIAL.sub(r"\\\g<0>", one_line(text))


def number(value: float | None, digits: int = 2, sign: str = "") -> str:
    return "" if value is None else f"{value:{sign}z,.{digits}f}"


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


@dataclass(frozen=True)
class Table:
    title: str
    note: str
    header: list[str]
    body: list[list[str]]
    text_columns: int = 2
    """So many columns are aligned left, and the numbers after them right."""

    def markdown(self) -> str:
        header, *body = [[escape(cell) for cell in cells] for cells in self.filled()]
        rule = ["---" if at < self.text_columns else "--:" for at in range(len(header))]
        lines = "\n".join(f"| {' | '.join(cells)} |" for cells in [header, rule, *body])
        return "\n\n".join(filter(None, [f"## {escape(self.title)}", self.note, lines]))

    def plain(self) -> str:
        lines = [[one_line(cell) for cell in cells] for cells in self.filled()]
        widths = [max(map(len, column)) for column in zip(*lines, strict=True)]
        padded = [
            "  ".join(
                cell.ljust(width) if at < self.text_columns else cell.rjust(width)
                for at, (cell, width) in enumerate(zip(cells, widths, strict=True))
            ).rstrip()
            for cells in lines
        ]
        return "\n".join([one_line(self.title), *padded])

    def filled(self) -> list[list[str]]:
        """The header and the body, without the columns of numbers that hold none."""
        kept = [
            at
            for at in range(len(self.header))
            if at < self.text_columns or any(cells[at] for cells in self.body)
        ]
        return [[cells[at] for at in kept] for cells in [self.header, *self.body]]
