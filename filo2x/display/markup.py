"""Pieces of HTML. Every text goes through ``text``, so a user's words stay words."""

import html
import re
from collections.abc import Iterable, Sequence
from typing import Any

MUTED = "color:#808080"
"""Legible on white and on black."""
LEFT = "text-align:left;padding:2px 8px"


class Html(str):
    """Markup that shows itself as the last expression of a cell."""

    def _repr_html_(self) -> str:
        return str(self)

    def _repr_pretty_(self, printer: Any, cycle: bool) -> None:
        printer.text("<HTML display>")


def text(value: object) -> str:
    """Escape for HTML, and for MathJax, which reads its delimiters only within one text node."""
    return re.sub(r"[$\\]", r"<span>\g<0></span>", html.escape(str(value)))


def shortened(name: str, most: int = 60) -> str:
    """A user's label on one line, without control characters."""
    name = " ".join("".join(c if c.isprintable() else " " for c in name).split())
    return name if len(name) <= most else name[: most - 1] + "…"


def number(value: float, sign: bool = False) -> str:
    """A cost or a count for reading: whole numbers in full, and others to six figures."""
    whole = isinstance(value, int) or abs(value) >= 1e5
    digits = f"{abs(value):,.0f}" if whole else f"{abs(value):,.6g}"
    return ("−" if value < 0 else "+" if sign and value > 0 else "") + digits


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def listed(items: Sequence[object], most: int, separator: str = " ") -> str:
    more = [f"({len(items) - most:,} more)"] if len(items) > most else []
    return separator.join([*map(str, items[:most]), *more])


def facts(rows: Iterable[tuple[str, object]]) -> str:
    cells = (
        f'<tr><th style="{LEFT};white-space:nowrap">{text(name)}</th>'
        f'<td style="{LEFT}">{text(value)}</td></tr>'
        for name, value in rows
    )
    return f'<table style="margin:0">{"".join(cells)}</table>'


def captioned(content: str, caption: str) -> str:
    return f'{content}<div style="{MUTED};font-size:12px">{text(caption)}</div>'


def card(title: str, *columns: str) -> Html:
    """A heading over columns that wrap on a narrow screen."""
    style = "display:inline-block;vertical-align:top;max-width:640px;margin:4px 16px 4px 0"
    body = "".join(f'<div style="{style}">{column}</div>' for column in columns if column)
    return Html(f"<div><div><b>{text(title)}</b></div>{body}</div>")
