"""filo2x's messages, as a page with a form says them.

A message names options as the command line and Python do. Here each becomes a link to its field,
and advice on the columns becomes a button that follows it. The user's own text stays as it is.
"""

import ast
import re
import shlex
from collections.abc import Iterator, Sequence
from typing import Any

from filo2x.errors import excerpt
from filo2x.formats.spreadsheets.column_choices import pairs_of
from filo2x.formats.unused import NAMING
from filo2x.model.options import OPTIONS

Piece = str | dict[str, Any]
"""Text, or ``words`` with the ``field`` that they name, and perhaps the ``columns`` to choose."""

OF_THE_SEARCH = ("time_limit", "iterations", "seed")
_NAMES = sorted([*OPTIONS, *OF_THE_SEARCH], key=len, reverse=True)
_FLAGS = "|".join(name.replace("_", "-") for name in _NAMES)
_QUOTED = r"""(?:'(?:\\.|[^'\\])*'|"(?:\\.|[^"\\])*")"""
_SHELL_WORD = r"""(?:"[^"]*"|'[^']*')+|\w+=[\w=./-]*?(?=\. [A-Z]|[^\w=./-]|$)"""
_COLUMNS = rf"columns (?:(?P<role>\w+)=(?P<heading>{_QUOTED})|(?P<pairs>{_SHELL_WORD}))"
_FLAG = rf"(?P<flag>{_FLAGS})(?: ID\b| (?P<value>\d+|exact|cp\d+)\b)?"
_TOKENS = (
    rf"(?P<own>(?<!\w){_QUOTED})",
    r" \([\w=']+ in Python\)",
    rf"(?P<lead>\bgive |,? as with | with | and )?--(?:{_COLUMNS}|{_FLAG})",
    rf"(?:^|(?<=: ))(?P<keyword>{'|'.join(_NAMES)})(?= must be)",
    r"``(?P<cited>\w+)``",
)
_REPHRASED = {
    r"run filo2x template \S+": "press Get the template",
    r"try fewer[^.]*--[\w-]+": "try fewer stops, or install filo2x",
    r"as an option": "in the form",
    r"between (\d+) and (?:[\d.]{10,}|inf)(?=, not (?:-|0$))": r"at least \1",
    r" and below 2\^53(?=, not (?:-|0$))": "",
}


def label_of(name: str) -> str:
    return name.replace("_", " ").capitalize()


def role_label(role: str) -> str:
    return "ignored" if role == "ignore" else role.replace("_", " ")


def is_switch(name: str) -> bool:
    return name in OPTIONS and OPTIONS[name].flag.get("action") == "store_true"


def in_page_words(message: str, files: Sequence[str] = ()) -> list[Piece]:
    """``files`` are the names of the user's files, which a message gives without quotes."""
    named = "|".join(map(re.escape, sorted(files, key=len, reverse=True))) or "(?!)"
    pieces: list[Piece] = []
    at = 0
    for token in re.finditer("|".join([rf"(?P<file>(?<!\S)(?:{named})[:,])", *_TOKENS]), message):
        pieces += [_rephrased(message[at : token.start()]), *_pieces_for(token)]
        at = token.end()
    pieces.append(_rephrased(message[at:]))
    return [piece for piece in pieces if piece]


def as_text(pieces: Sequence[Piece]) -> str:
    return "".join(piece if isinstance(piece, str) else piece["words"] for piece in pieces)


def _rephrased(prose: str) -> str:
    for pattern, words in _REPHRASED.items():
        prose = re.sub(pattern, words, prose)
    return prose


def _link(name: str) -> Piece:
    return {"field": name, "words": label_of(name)}


def _pieces_for(token: re.Match[str]) -> Iterator[Piece]:
    lead = token["lead"] or ""
    if token["file"] or token["own"]:
        yield token[0]
    elif token["role"]:
        heading = excerpt(ast.literal_eval(token["heading"]))
        yield f"{lead}the choice of {heading} as {role_label(token['role'])} under "
        yield _link("columns")
    elif token["pairs"]:
        yield from _advice(lead, token["pairs"])
    elif token["flag"]:
        yield from _option(lead, token["flag"].replace("-", "_"), token["value"])
    elif name := token["keyword"] or token["cited"]:
        yield _link(name)


def _option(lead: str, name: str, value: str | None) -> list[Piece]:
    if lead in ("give ", " and "):
        verb = "tick " if is_switch(name) else "set "
        return [lead.removeprefix("give "), verb, _link(name), f" to {value}" if value else ""]
    if lead:
        return [" under ", _link(name), f", such as {value}" if value else ""]
    return [_link(name), f" set to {value}" if value else ""]


def _advice(lead: str, typed: str) -> list[Piece]:
    if typed.strip('"').endswith("=HEADING") or typed in NAMING:  # an example, and no real heading
        return ["mark it under " if lead == "give " else " under ", _link("columns")]
    pairs = [pair.split("=", 1) for pair in pairs_of(shlex.split(typed)[0])]
    roles: dict[str, list[str]] = {}
    for role, heading in pairs:
        roles.setdefault(heading, []).append(role_label(role))
    # Two coordinates in one cell are named in their order.
    words = " and ".join(f"{_named(h)} as {' and then '.join(own)}" for h, own in roles.items())
    verb = "mark" if lead else "marking"
    advice = {"field": "columns", "columns": pairs, "words": f"{verb} {words}"}
    return [advice] if lead in ("give ", "") else [". For example, ", advice]


def _named(headings: str) -> str:
    """Several that are ignored together have a comma, and no space, between them."""
    if headings == "*":
        return "all the rest"
    return ", ".join(excerpt(heading, 80) for heading in re.split(r",(?=\S)", headings))
