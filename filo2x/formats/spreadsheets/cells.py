"""Text for a spreadsheet's cell."""

import re

FORMULA = re.compile(r"(?!-\d+(\.\d+)?\Z)'*([\t\r\n]|\s*[=+\-@])")


def inert(cell: object) -> object:
    """A spreadsheet would run a text such as =A1 as a formula, but shows '=A1."""
    return f"'{cell}" if isinstance(cell, str) and FORMULA.match(cell) else cell
