"""``read``: tell the form of an instance by its content, and hand it to that form's reader."""

import contextlib
import os
import re
from collections.abc import Mapping
from pathlib import Path
from typing import Any, Protocol, Unpack

from filo2x.errors import InputError
from filo2x.formats.amending import amended
from filo2x.formats.dictionary import is_vrplib, read_dictionary
from filo2x.formats.json_text import is_json, parsed
from filo2x.formats.matrices.grids import costs_in
from filo2x.formats.matrices.text_rows import TextRows
from filo2x.formats.spreadsheets.column_choices import Choices, pairs_of, read_choices
from filo2x.formats.spreadsheets.dataframes import sheet_from_columns
from filo2x.formats.spreadsheets.headings import SURE, header_score
from filo2x.formats.spreadsheets.numerals import is_numeral
from filo2x.formats.spreadsheets.sheets import Sheet, sheet_from_text
from filo2x.formats.spreadsheets.xlsx import grids_from_workbook
from filo2x.formats.tables.companion_sheets import HEADER, Book, read_book
from filo2x.formats.tables.json_documents import is_records, read_document
from filo2x.formats.tables.reader import read_table
from filo2x.formats.tsplib.reader import is_tsplib, read_tsplib
from filo2x.formats.tsplib.solomon import is_solomon, read_solomon
from filo2x.formats.unused import NAMING, TEMPLATE, settle
from filo2x.model.depots import checked_place
from filo2x.model.instance import Instance
from filo2x.model.options import OPTIONS, InputKeywords, InputOptions, takes_input_options
from filo2x.model.plausibility import warn_of_unmeant_data
from filo2x.system.files import ZIP, FilePath, read_bytes
from filo2x.system.text import as_input_text

_FENCED = re.compile(r"(\s*```\w*[ \t]*\n)(.*\n)[ \t]*```\s*", re.DOTALL)
_LATE_JSON = re.compile(r'((?:[^\n]{0,200}\n){1,10}?)[ \t]*(?:\[\s*)?\{\s*"[^"\n]*"\s*:')


class DataFrame(Protocol):
    @property
    def columns(self) -> Any: ...

    def __getitem__(self, heading: Any, /) -> Any: ...


Source = FilePath | DataFrame | Mapping[str, Any] | list[dict[str, Any]]


@takes_input_options
def read(
    path: Source,
    **options: Unpack[InputKeywords],
) -> Instance:
    """Read an instance. The depot becomes vertex 0, and the customers keep their order.

    For a table, the instance's ``understood`` says what was taken from it and what was not.

    Args:
        path: A ``.vrp`` file, Solomon's text, or a table (CSV, TSV, xlsx or JSON), also under
            gzip. It may be a DataFrame, a dictionary of columns, a list of dictionaries, or what
            ``vrplib.read_instance`` returns.
        **options: The options of an input.

    Raises:
        InputError: With the file, the line and the cause, if it cannot be read as it is meant.
    """
    return loaded(path, InputOptions.of(options))


def load_instance(source: Instance | Source, **options: Any) -> Instance:
    """As ``read``, but it takes an instance too."""
    return loaded(source, InputOptions.of(options))


def loaded(
    source: Instance | Source, options: InputOptions, choices: Choices | None = None
) -> Instance:
    """Every form of input comes through here, and so does all that its reader left unused.

    A caller that wants the reader's findings makes the ``choices`` itself, from the options.
    """
    choices = choices or read_choices(options.columns)
    choices.has_demand = options.demand is not None
    if isinstance(source, Instance):
        instance = amended(source, options, choices)
    else:
        try:
            instance = _read(source, options, choices)
        except MemoryError:
            advice = "a matrix takes least as a CSV file of its own, in --matrix"
            raise InputError(f"there is not enough memory to read the input: {advice}") from None
    choices.require_all_met()
    settle(instance, choices.unused, options.strict)
    warn_of_unmeant_data(instance)
    return instance


def _read(source: Source, options: InputOptions, choices: Choices) -> Instance:
    if isinstance(source, str | os.PathLike):
        instance = _read_file(source, options, choices)
    elif isinstance(source, Mapping) and is_vrplib(source):
        instance = read_dictionary(source, options)
    elif isinstance(source, Mapping) or is_records(source):
        book = read_document(source, None, choices, options.depot)
        instance = read_table(book, "", options, choices)
    elif hasattr(source, "columns"):
        instance = read_table(Book(sheet_from_columns(source)), "", options, choices)
    else:
        raise InputError(
            "an instance must be a filo2x.Instance, a file's path, a DataFrame or a dictionary, "
            f"not a {type(source).__name__}; arrays go in filo2x.Instance(...)"
        )
    instance._files = tuple(s for s in (source, options.matrix) if isinstance(s, str | os.PathLike))
    if instance.understood:
        instance._options = _as_recorded(options)
    return instance


def _as_recorded(options: InputOptions) -> dict[str, Any]:
    """The options that a recording keeps, as JSON can hold them."""
    kept = {name: value for name, value in options.given().items() if OPTIONS[name].is_recorded}
    if "depot_at" in kept:
        kept["depot_at"] = checked_place(kept["depot_at"])
    if "demand" in kept:
        kept["demand"] = float(kept["demand"])
    return kept | {"columns": pairs_of(options.columns), "matrix": options.matrix is not None}


def _read_file(path: FilePath, options: InputOptions, choices: Choices) -> Instance:
    content = read_bytes(path)
    name = Path(re.sub(r"(?i)\.gz$", "", Path(path).name)).stem
    if content.startswith(ZIP):
        grids = grids_from_workbook(content, path)
        book = read_book(grids, path, choices, options.as_released, options.depot)
        return read_table(book, name, options, choices)
    text = as_input_text(content, path, options.encoding)
    del content
    if fenced := _FENCED.fullmatch(text):  # as it was copied from a chat or a Markdown page
        text = "\n" * fenced[1].count("\n") + fenced[2]
    if is_json(text):
        document = parsed(text, path)
        own = document.get("name") if isinstance(document, dict) else None
        name = own if isinstance(own, str) and own else name
        book = read_document(document, path, choices, options.depot)
        return read_table(book, name, options, choices)
    if is_tsplib(text):
        return read_tsplib(text, path, name, options, choices)
    if is_solomon(text):
        return read_solomon(text, path, name, options, choices)
    if start := _LATE_JSON.match(text):
        line = start[1].count("\n") + 1
        raise InputError(
            f"it is not valid JSON: delete all that stands before line {line}", path, 1
        )
    score = header_score(choices, options.as_released)
    cause = _what_it_is(text[:4000].upper())
    if text.startswith("route,stop,id,load,") and not (options.as_released or options.columns):
        raise InputError(cause or "", path)
    sheet = sheet_from_text(text, path, score, (SURE,) if cause else (SURE, 1))
    if sheet is None and not cause and options.matrix is not None:
        sheet = _bare_demands(text, path)
    if sheet is None:
        raise InputError(cause or _no_table(text, path), path)
    del text
    return read_table(Book(sheet), name, options, choices)


def _bare_demands(text: str, path: FilePath) -> Sheet | None:
    """One row or one column of numbers, with no heading, in the order of the matrix."""
    rows = list(TextRows(text.encode(), "utf-8", path))
    cells = [(line, cell) for line, row in rows for cell in row if cell.strip()]
    if len(cells) < 2 or len(rows) not in (1, len(cells)):
        return None
    lines, demands = zip(*cells, strict=True)
    is_numeric = all(is_numeral(cell.strip()) for cell in demands)
    return Sheet(["demand"], [demands], lines, path, lines[0]) if is_numeric else None


def _what_it_is(head: str) -> str | None:
    if re.search(r"^[ \t]*ROUTE[ \t#]*\d+[ \t]*:|^ROUTE\WSTOP\W", head, re.MULTILINE):
        return "it is a solution, not an instance"
    if re.search(r"^[ \t]*NAME[ \t]*:", head, re.MULTILINE):
        return "it has a NAME, but no DIMENSION or section: is the file cut short?"
    return None


def _no_table(text: str, path: FilePath) -> str:
    with contextlib.suppress(InputError):
        rows = TextRows(text.encode(), "utf-8", path)
        if costs_in(rows.grid, 0, None, rows):
            return (
                "it is a matrix with no demands: add a column 'demand', or give it as --matrix "
                "beside a table of the places and their demands"
            )
    cause = f"it is neither a .vrp file nor a table of places, which needs {HEADER}"
    return f"{cause}. {NAMING}{TEMPLATE}"
