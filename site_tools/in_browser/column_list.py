"""The columns of a user's table, each with its first values and what the reader made of it."""

import contextlib
from collections.abc import Sequence
from typing import Any

from filo2x.display.markup import shortened
from filo2x.errors import InputError
from filo2x.formats.json_text import is_json
from filo2x.formats.spreadsheets.column_choices import ROLES, Choices
from filo2x.formats.spreadsheets.numerals import is_numeral
from filo2x.formats.spreadsheets.sheets import Sheet, sheet_from_text, text_of
from filo2x.formats.spreadsheets.unused_columns import column_of
from filo2x.formats.spreadsheets.workbooks import first_table
from filo2x.formats.spreadsheets.xlsx import grids_from_workbook
from filo2x.formats.tsplib.reader import is_tsplib
from filo2x.formats.tsplib.solomon import is_solomon
from filo2x.system.files import ZIP, read_bytes
from filo2x.system.hushing import hushed
from filo2x.system.text import as_input_text

from .field_names import role_label

Data = dict[str, Any]

MOST_COLUMNS = 60
"""Of more, as when a table holds its matrix, the later ones show only if they have a role."""
_FIRST_ROWS = 3


def column_list(choices: Choices, path: str, is_read: bool) -> Data:
    """``parts`` are the other things that a choice may name, such as sheets."""
    sheet = choices.findings.sheet or (None if is_read else _likely_table(path))
    columns = [] if sheet is None else _columns(sheet, choices, is_read)
    return {
        "roles": {role: role_label(role) for role in ROLES},
        "list": columns,
        "hidden": 0 if sheet is None else len(sheet.header) - len(columns),
        "parts": [part.name for part in choices.unused[:MOST_COLUMNS] if part.name],
    }


def _columns(sheet: Sheet, choices: Choices, is_read: bool) -> list[Data]:
    left = {part.what: part for part in choices.unused}
    roles, columns = choices.findings.roles, []
    for at, heading in enumerate(sheet.header):
        own = [role_label(role) for role in roles if roles[role] == at]
        if at >= MOST_COLUMNS and not own:
            continue
        read_as = " and ".join(own) or ("used" if is_read else "no role yet")
        if part := left.get(column_of(sheet, at, None, choices).what):
            read_as = "ignored" if part.is_set_aside else "unused"
        elif not (own or any(map(text_of, sheet.columns[at]))):
            read_as = "empty"
        # A column that has no heading of its own can only be ignored, by its number.
        is_named = bool(heading.strip()) and sheet.header.count(heading) == 1
        values = [shortened(text_of(cell), 24) for cell in sheet.columns[at][:_FIRST_ROWS]]
        name = heading.strip() if is_named else sheet.names_of(at)[1]
        column = {"heading": heading.strip() or name, "name": name, "isNamed": is_named}
        columns.append(column | {"values": values, "readAs": read_as})
    return columns


def _likely_table(path: str) -> Sheet | None:
    """Where the reader knew no heading, the header is the first row that has the most words."""

    def words_in(cells: Sequence[str]) -> int:
        count = sum(bool(cell.strip()) and not is_numeral(cell.strip()) for cell in cells)
        return count if count > 1 else 0

    with contextlib.suppress(InputError), hushed():
        if (content := read_bytes(path)).startswith(ZIP):
            return first_table(grids_from_workbook(content, path), words_in)
        text = as_input_text(content, path, None)
        if not (is_json(text) or is_tsplib(text) or is_solomon(text)):
            return sheet_from_text(text, path, words_in)
    return None
