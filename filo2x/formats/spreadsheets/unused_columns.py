"""The account of one sheet: each column, title and remark is used, or is left with its trait."""

import re
from collections.abc import Callable, Collection

from filo2x.errors import excerpt, warn
from filo2x.formats.spreadsheets.column_choices import Choices
from filo2x.formats.spreadsheets.heading_words import words_of
from filo2x.formats.spreadsheets.headings import OF_VEHICLES, roles_among
from filo2x.formats.spreadsheets.sheets import Formula, Sheet, text_of
from filo2x.formats.spreadsheets.traits import MAYBE_WINDOWS, UNCOMPUTED, WINDOWS, is_quantity
from filo2x.formats.unused import Trait, Unused

_LIMIT_WORDS = {"max", "maximum", "most", "limit", "shift", "range", "vans", "trucks"}


def leave_columns(
    sheet: Sheet,
    used: Collection[int],
    choices: Choices,
    judge: Callable[[int], Trait | None],
    judge_hours: Callable[[int], Trait] | None = None,
) -> None:
    """Leave all but the ``used`` columns, and make sure that those hold what their author sees."""
    _require_values(sheet, used)
    if hidden := [line for line in sheet.places if line in sheet.layout.hidden]:
        cause = f"this row is hidden or filtered out ({len(hidden):,} in all), but it is read"
        error = sheet.error(
            f"{cause}: to leave a row out, delete it", sheet.places.index(hidden[0])
        )
        warn(error)
    leave_lines(sheet, choices)
    traits = {}
    for at, (heading, cells) in enumerate(zip(sheet.header, sheet.columns, strict=True)):
        is_blank = not heading.strip() or bool(roles_among([heading], choices))
        if at not in used and not (is_blank and not any(map(text_of, cells))):
            is_formula = sheet.layout.has_formulas and heading.startswith("=")
            traits[at] = UNCOMPUTED if is_formula else judge(at)
            if not any(map(text_of, cells)) and (is_quantity(heading) or states_limit(heading)):
                traits[at] = Trait("a limit", advice="A value belongs under a heading")
    for at, trait in traits.items():
        if trait == WINDOWS or any(_is_window(sheet, traits, first) for first in (at - 1, at)):
            trait = judge_hours(at) if judge_hours else WINDOWS
        choices.leave(column_of(sheet, at, trait, choices))


def column_of(sheet: Sheet, at: int, trait: Trait | None, choices: Choices) -> Unused:
    """A column is set aside by its heading, or by its number. "Vans.x" is the x of one sheet."""
    heading = sheet.header[at].strip()
    what = f"the {sheet.noun} {excerpt(heading)}" if heading else f"{sheet.noun} {at + 1}"
    names = sheet.names_of(at)
    is_odd = len(heading) > 80 or re.search(r"""^$|=|^["'*]""", heading)
    name = names[1] if is_odd else heading
    if sheet.where and (is_odd or roles_among([heading], choices)):
        name = f"{sheet.title}.{name}"
    what += f" of {sheet.where}" if sheet.where else ""
    is_aside = choices.ignores(*names)
    return Unused(what, name, trait, sheet.path, sheet.header_line, is_aside)


def states_limit(line: str) -> bool:
    """As "Capacity: 12" does, or "At most 8 hours for each driver"."""
    words = words_of(line)
    roles = roles_among(words, Choices()).intersection(OF_VEHICLES)
    return bool(roles or _LIMIT_WORDS.intersection(words)) and any(map(str.isdigit, words))


def _is_window(sheet: Sheet, traits: dict[int, Trait | None], first: int) -> bool:
    """Two columns side by side, both like 800 and 1030, and the first always the earlier."""
    if not traits.get(first) == traits.get(first + 1) == MAYBE_WINDOWS:
        return False
    pairs = zip(*(map(text_of, sheet.columns[at][:200]) for at in (first, first + 1)), strict=True)
    hours = [(a, b) for a, b in pairs if a.strip("0") and b.strip("0")]
    return bool(hours) and all(is_quantity(a) and a.zfill(5) < b.zfill(5) for a, b in hours)


def _require_values(sheet: Sheet, used: Collection[int]) -> None:
    for at in sorted(used) if sheet.layout.has_formulas else ():
        for row, cell in enumerate(sheet.columns[at]):
            if isinstance(cell, Formula):
                raise sheet.error(f"under {excerpt(sheet.header[at])}, {cell.fault()}", row)


def leave_lines(sheet: Sheet, choices: Choices) -> None:
    """Titles and remarks. Of many, only the first is listed, with all that may state a limit."""
    for noun, lines in (("title", sheet.above), ("remark", sheet.remarks)):
        for at, line in enumerate(lines):
            place = "stands above the header" if noun == "title" else "is no value"
            advice = f"{excerpt(line)} {place}: give a limit as an option, or in a column"
            trait = Trait("a limit", advice=advice) if states_limit(line) else None
            what = f"the {noun} {excerpt(line)}"
            if at == 0 and len(lines) > 1 and not trait:
                what += f" with {len(lines) - 1:,} more"
            if trait or at == 0:
                choices.leave(Unused(what, noun, trait, sheet.path))
