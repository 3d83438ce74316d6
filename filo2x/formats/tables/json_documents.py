"""JSON: a list of stops or an instance of LoggiBUD is read, and any other is named."""

import warnings
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

from filo2x.errors import InputError, SolverWarning, excerpt
from filo2x.formats.json_text import what_json_is
from filo2x.formats.spreadsheets.column_choices import Choices
from filo2x.formats.spreadsheets.dataframes import sheet_from_columns
from filo2x.formats.spreadsheets.heading_words import stem_of
from filo2x.formats.spreadsheets.headings import OF_VEHICLES, roles_among
from filo2x.formats.spreadsheets.sheets import Grid, Sheet
from filo2x.formats.spreadsheets.unused_columns import refusal, trait_of
from filo2x.formats.tables.companion_sheets import Book
from filo2x.system.files import FilePath

_STOPS = ("deliveries", "stops", "customers", "clients", "places", "locations", "nodes", "orders")
_DEPOTS = ("origin", "depot", "depots", "warehouse")
_MATRICES = ("matrix", "distancematrix", "distances", "durations", "timematrix")


def _is_records(value: Any) -> bool:
    return isinstance(value, list) and bool(value) and all(isinstance(v, Mapping) for v in value)


def stops_key(document: Mapping[Any, Any]) -> Any:
    keys = [key for key in document if stem_of(str(key)) in _STOPS and _is_records(document[key])]
    return keys[0] if keys else None


def read_document(document: Any, path: FilePath | None, choices: Choices) -> Book:
    if _is_records(document):
        return Book(_sheet(document, "stops", path))
    is_object = isinstance(document, Mapping)
    if is_object and (key := stops_key(document)) is not None:
        return _book(document, key, path, choices)
    are_lists = is_object and all(isinstance(value, list) for value in document.values())
    if (
        are_lists
        and "demand" in roles_among(list(document), choices)
        and "distance_matrix" not in document
    ):
        try:
            return Book(replace(sheet_from_columns(document), path=path, title="stops"))
        except InputError as error:
            raise InputError(error.cause, path) from None
    forms = "a list of stops, each with its place and demand, or an instance of LoggiBUD"
    raise InputError(f"it is {what_json_is(document)}. In JSON, an instance is {forms}", path)


def _book(document: Mapping[Any, Any], stops: Any, path: FilePath | None, choices: Choices) -> Book:
    book, fleet = Book(_sheet(document[stops], str(stops), path)), {}
    for key, value in ((str(k), v) for k, v in document.items() if k not in (stops, "name")):
        stem, records = stem_of(key), [value] if isinstance(value, Mapping) else value
        is_kept = not choices.ignores(key) and value not in (None, [], {})
        if is_kept and stem in _DEPOTS and _is_records(records):
            book.depot = _sheet(records, key, path)
        elif is_kept and stem in ("vehicles", "fleet", "vehicle") and _is_records(records):
            book.fleet = _sheet(records, key, path)
        elif is_kept and stem in _MATRICES and isinstance(value, list):
            rows = [(0, row if isinstance(row, list) else [row]) for row in value]
            book.others.append(Grid(rows, f"the key {excerpt(key)}", path, key))
        elif is_kept and roles_among([key], Choices()) & set(OF_VEHICLES):
            fleet[key] = value
        else:
            if is_kept and not choices.ignores_the_rest:
                _require_harmless(key, value, path)
            book.unused.append(f"the key {excerpt(key)}")
    if fleet and book.fleet:
        raise InputError(f"it has both {excerpt(book.fleet.title)} and {excerpt(min(fleet))}", path)
    if fleet:
        lists = [value for value in fleet.values() if isinstance(value, list)]
        each = [
            fleet | {k: v[at] for k, v in fleet.items() if v in lists and at < len(v)}
            for at in range(max(map(len, lists), default=1))
        ]
        book.fleet = _sheet(each, "the fleet", path)
    if stops == "deliveries" and "origin" in document:
        book.places = _with_distinct_ids(book.places)
    return book


def _require_harmless(key: str, value: Any, path: FilePath | None) -> None:
    """A depot's id and a service time could be used, but only the options can give them."""
    stem = stem_of(key)
    trait = trait_of(key, [value]) if not isinstance(value, list | Mapping) else None
    if stem in _DEPOTS or stem.startswith("service"):
        flag = "--depot or --depot-at" if stem in _DEPOTS else "--service-time"
        cause = f"the key {excerpt(key)} is not read in this form: give {flag}, and --columns"
        raise InputError(f"{cause} ignore={stem if not key.isidentifier() else key}", path)
    if isinstance(value, list | Mapping):
        trait = trait_of(key, [1]) or ("more stops" if stem in _STOPS else None)
    if trait:
        raise InputError(refusal(key, trait, "key"), path)


def _with_distinct_ids(sheet: Sheet) -> Sheet:
    """In LoggiBUD each delivery is a stop of its own, also where two have one id."""
    if "id" not in sheet.header:
        return sheet
    at, seen, ids = sheet.header.index("id"), Counter[str](), []
    for own in sheet.columns[at]:
        seen[str(own)] += 1
        ids.append(own if seen[str(own)] == 1 else f"{own}#{seen[str(own)]}")
    if len(seen) < len(ids):
        cause = "some deliveries share an id, so the later ones get #2, #3 and so on after it"
        warnings.warn(str(sheet.error(cause)), SolverWarning, 2)
    return replace(sheet, columns=[*sheet.columns[:at], ids, *sheet.columns[at + 1 :]])


def _sheet(records: Sequence[Mapping[Any, Any]], title: str, path: FilePath | None) -> Sheet:
    """``{"point": {"lat": 1}}`` gives the column ``point.lat``. LoggiBUD's demand is ``size``."""
    rows = [_flat(record, "", 0) for record in records]
    header = list(dict.fromkeys(key for row in rows for key in row))
    columns = [[row.get(key) for row in rows] for key in header]
    if "size" in header and "demand" not in roles_among(header, Choices()):
        header[header.index("size")] = "size (the demand)"
    return Sheet(header, columns, range(len(rows)), path, title=title)


def _flat(record: Mapping[Any, Any], prefix: str, depth: int) -> dict[str, Any]:
    cells: dict[str, Any] = {}
    for key, value in record.items():
        if isinstance(value, Mapping) and depth < 3:
            cells |= _flat(value, f"{prefix}{key}.", depth + 1)
        elif (
            isinstance(value, list) and len(value) == 1 and not isinstance(value[0], list | Mapping)
        ):
            cells[f"{prefix}{key}"] = value[0]
        else:
            is_nested = isinstance(value, list | Mapping)
            cells[f"{prefix}{key}"] = (str(value)[:200] if value else None) if is_nested else value
    return cells
