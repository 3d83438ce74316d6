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
from filo2x.formats.spreadsheets.column_choices import Choices, pairs_of, read_choices
from filo2x.formats.spreadsheets.dataframes import sheet_from_columns
from filo2x.formats.spreadsheets.headings import SURE, header_score
from filo2x.formats.spreadsheets.sheets import grid_from_text, sheet_from_text
from filo2x.formats.spreadsheets.workbooks import grids_from_workbook
from filo2x.formats.tables.companion_sheets import HEADER, Book, read_book
from filo2x.formats.tables.json_documents import read_document, stops_key
from filo2x.formats.tables.reader import read_table
from filo2x.formats.tsplib.reader import is_tsplib, read_tsplib
from filo2x.formats.unused import settle
from filo2x.model.depots import checked_place
from filo2x.model.instance import Instance
from filo2x.model.options import (
    OPTIONS,
    InputKeywords,
    InputOptions,
    takes_input_options,
)
from filo2x.model.plausibility import warn_of_unmeant_data
from filo2x.system.files import ZIP, FilePath, read_bytes
from filo2x.system.text import as_input_text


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
        path: A ``.vrp`` file, a table (CSV, TSV, xlsx or JSON), or either under gzip. It may
            also be a DataFrame, a dictionary of columns, a list of dictionaries, or what
            ``vrplib.read_instance`` returns.
        **options: The options of an input.

    Raises:
        InputError: With the file, the line and the cause, if it cannot be read as it is meant.
    """
    return loaded(path, InputOptions.of(options))


def load_instance(source: Instance | Source, **options: Any) -> Instance:
    """As ``read``, but it takes an instance too."""
    return loaded(source, InputOptions.of(options))


def loaded(source: Instance | Source, options: InputOptions) -> Instance:
    """Every form of input comes through here, and so does all that its reader left unused."""
    choices = read_choices(options.columns)
    if isinstance(source, Instance):
        instance = amended(source, options, choices)
    else:
        instance = _read(source, options, choices)
    choices.require_all_met()
    settle(instance, choices.unused, options.strict)
    warn_of_unmeant_data(instance)
    return instance


def _read(source: Source, options: InputOptions, choices: Choices) -> Instance:
    if isinstance(source, str | os.PathLike):
        instance = _read_file(source, options, choices)
    elif isinstance(source, Mapping) and is_vrplib(source):
        instance = read_dictionary(source, options)
    elif _is_document(source):
        instance = read_table(read_document(source, None, choices), "", options, choices)
    elif isinstance(source, Mapping) or hasattr(source, "columns"):
        instance = read_table(Book(sheet_from_columns(source)), "", options, choices)
    else:
        raise InputError(
            "an instance must be a filo2x.Instance, a file's path, a DataFrame or a dictionary, "
            f"not a {type(source).__name__}; arrays go in filo2x.Instance(...)"
        )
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


def _is_document(source: object) -> bool:
    if isinstance(source, list):
        return bool(source) and isinstance(source[0], Mapping)
    return isinstance(source, Mapping) and stops_key(source) is not None


def _read_file(path: FilePath, options: InputOptions, choices: Choices) -> Instance:
    content = read_bytes(path)
    name = Path(re.sub(r"(?i)\.gz$", "", Path(path).name)).stem
    if content.startswith(ZIP):
        book = read_book(grids_from_workbook(content, path), path, choices, options.as_released)
        return read_table(book, name, options, choices)
    text = as_input_text(content, path, options.encoding)
    del content
    if is_json(text):
        document = parsed(text, path)
        own = document.get("name") if isinstance(document, dict) else None
        name = own if isinstance(own, str) and own else name
        return read_table(read_document(document, path, choices), name, options, choices)
    if is_tsplib(text):
        return read_tsplib(text, path, name, options)
    if re.search(r"(?i)READY TIME[ \t]+DUE DATE", text[:4000]):
        raise InputError("it is in Solomon's format, and time windows are not supported", path)
    score = header_score(choices, options.as_released)
    cause = _what_it_is(text[:4000].upper())
    if text.startswith("route,stop,id,load,") and not (options.as_released or options.columns):
        raise InputError(cause or "", path)
    sheet = sheet_from_text(text, path, score, (SURE,) if cause else (SURE, 1))
    if sheet is None:
        raise InputError(cause or _no_table(text, path), path)
    del text
    return read_table(Book(sheet), name, options, choices)


def _what_it_is(head: str) -> str | None:
    if re.search(r"^[ \t]*ROUTE[ \t#]*\d+[ \t]*:|^ROUTE\WSTOP\W", head, re.MULTILINE):
        return "it is a solution, not an instance"
    if re.search(r"^[ \t]*NAME[ \t]*:", head, re.MULTILINE):
        return "it has a NAME, but no DIMENSION or section: is the file cut short?"
    return None


def _no_table(text: str, path: FilePath) -> str:
    with contextlib.suppress(InputError):
        if costs_in(grid_from_text(text, path), 0):
            return (
                "it is a matrix with no demands: add a column 'demand', or give it as --matrix "
                "beside a table of the places and their demands"
            )
    return (
        f"it is neither a .vrp file nor a table of places, which needs {HEADER}. "
        "Other headings can be named, as in --columns x=East,y=North,demand=Boxes"
    )
