"""Both coordinates in one cell: "47.2, 8.5" as a map gives it, [3, 4], or POINT(8.5 47.2)."""

import re
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from filo2x.errors import excerpt, warn
from filo2x.formats.spreadsheets.column_choices import Choices, same
from filo2x.formats.spreadsheets.heading_words import stem_of, words_of
from filo2x.formats.spreadsheets.headings import EARTH, PLANE, named_column, roles_among, some_texts
from filo2x.formats.spreadsheets.sheets import Sheet, texts_of
from filo2x.formats.unused import option
from filo2x.model.plausibility import look_like_degrees

Axes = tuple[str, ...]
_POINTED, _COMMA = r"([+-]?\d*\.?\d+(?:e[+-]?\d+)?)°?", r"([+-]?\d+(?:,\d+)?)°?"
_PAIRS = [
    re.compile(rf"(?:point\s*)?[(\[]?\s*{number}{between}{number}\s*[)\]]?", re.IGNORECASE)
    for number, between in ((_POINTED, r"(?:\s*[,;/]\s*|\s+)"), (_COMMA, r"(?:\s*[;/]\s*|,?\s+)"))
]
_WITH_LETTERS = re.compile(r"\d[^a-zA-Z]{3,}[NS]\W*\d[^a-zA-Z]{3,}[EW]")
POSITION = re.compile(
    r"pos|.*(loc|position|co?ord|koord|gps|geo|point|wkt|xy|lat.*l[on]|l[on].*lat|standort).*"
)


def pair_in(text: str) -> tuple[str, str] | None:
    found = next(filter(None, (pair.fullmatch(text.replace("−", "-")) for pair in _PAIRS)), None)
    return found and (found[1].replace(",", "."), found[2].replace(",", "."))


def with_pair_split(sheet: Sheet, choices: Choices, usual: Axes = ()) -> Sheet:
    """The sheet with a column for each coordinate, which ``choices`` then name.

    ``usual`` is the order to take where the heading does not tell it.
    """
    order: Axes
    named = tuple(role for role in choices.named if role in (*PLANE, *EARTH))
    if len(named) == 2 and same(*(choices.named[axis] for axis in named)):
        at, order = named_column(sheet, named[0], choices.named[named[0]]), named
    elif named or (found := _pair_column(sheet, choices)) is None:
        return sheet
    else:
        at, order = found, stated_order(sheet.header[found]) or usual
    heading, texts = sheet.header[at].strip(), _texts_of(sheet.columns[at])
    pairs = []
    for row, text in enumerate(texts):
        if (pair := pair_in(text) if text else ("", "")) is None:
            cause = f"{excerpt(text)} under {excerpt(heading)} is not two numbers"
            raise sheet.error(f"{cause}: write a position in decimals, as in 47.37, -8.54", row)
        pairs.append(pair)
    order = order or _likely_order(sheet, heading, texts, pairs)
    halves = [f"{heading} ({half})" for half in ("first", "second")]
    choices.named |= dict(zip(order, halves, strict=True))
    choices.pair_order = order
    header, columns = list(sheet.header), list(sheet.columns)
    header[at], columns[at] = halves[0], [first for first, _ in pairs]
    header.append(halves[1])
    columns.append([second for _, second in pairs])
    return replace(sheet, header=header, columns=columns)


def _texts_of(cells: Sequence[Any]) -> list[str]:
    """numpy would print its own numbers with their type, or with too few digits."""
    kinds = (list, tuple, np.ndarray)
    return texts_of([", ".join(map(str, c)) if isinstance(c, kinds) else c for c in cells])


def names_axes(headings: Sequence[str], choices: Choices) -> bool:
    roles = roles_among(headings, choices)
    return roles >= set(PLANE) or roles >= set(EARTH)


def has_axes(sheet: Sheet, choices: Choices) -> bool:
    return names_axes(sheet.header, choices) or _pair_column(sheet, choices) is not None


def _pair_column(sheet: Sheet, choices: Choices) -> int | None:
    free = choices.free(sheet)
    if names_axes([sheet.header[at] for at in free], choices):
        return None
    for at in free:
        texts = some_texts(_texts_of(sheet.columns[at][:1000]), 20)
        is_called = POSITION.fullmatch(stem_of(sheet.header[at]))
        pairs = [t for t in texts if pair_in(t) and (is_called or t.count(".") == 2)]
        pairs += filter(_WITH_LETTERS.fullmatch, texts)
        if 2 * len(pairs) > len(texts):
            return at
    return None


def stated_order(heading: str) -> Axes:
    letters = "".join(words_of(heading))
    for pattern, order in (("lat.*l(on|ng)", EARTH), ("l(on|ng).*lat", EARTH[::-1]), ("xy", PLANE)):
        if re.search(pattern, letters):
            return order
    return ()


def _likely_order(
    sheet: Sheet, heading: str, texts: Sequence[str], pairs: Sequence[tuple[str, str]]
) -> Axes:
    points = np.array([pair for pair in pairs if pair[0]], np.float64)
    if not look_like_degrees(np.tile(points, (2, 1))):  # a depot's sheet has a single one
        return PLANE
    reach = np.abs(points).max(axis=0)
    if reach[0] > 90 or any(text[:1] in ("p", "P") for text in texts):  # as POINT has it
        return EARTH[::-1]
    if reach[1] <= 90:
        first, other = (option(a, f"{heading},{b}={heading}") for a, b in (EARTH, EARTH[::-1]))
        cause = (
            f"each pair under {excerpt(heading)} is taken as latitude and then longitude. For the "
            f"other order, give --columns {other}. To end this warning, give --columns {first}"
        )
        warn(sheet.error(cause))
    return EARTH
