"""JSON and Python's dictionaries, taken apart into the sheets that a workbook would have.

The stops are a list of objects, GeoJSON's points, or lists side by side, as OR-Tools, PyHygese and
neural solvers keep them. Any other document is named for what it is.
"""

import re
from collections import Counter
from collections.abc import Mapping, Sequence, Sized
from dataclasses import replace
from datetime import date, time, timedelta
from typing import Any

import numpy as np

from filo2x.errors import InputError, excerpt, warn
from filo2x.formats.json_text import what_json_is
from filo2x.formats.spreadsheets.column_choices import Choices, same
from filo2x.formats.spreadsheets.dataframes import sheet_from_columns
from filo2x.formats.spreadsheets.heading_words import stem_of
from filo2x.formats.spreadsheets.headings import EARTH, PLANE, roles_among
from filo2x.formats.spreadsheets.sheets import Grid, Sheet
from filo2x.formats.spreadsheets.traits import trait_of
from filo2x.formats.tables import fleet_sheets
from filo2x.formats.tables.companion_sheets import MORE_STOPS, SECOND_MATRIX, Book, trait_of_sheet
from filo2x.formats.tables.orders_and_positions import joined
from filo2x.formats.tables.window_columns import window_roles
from filo2x.formats.unused import Trait, Unused, without
from filo2x.model.releases import is_old_reading
from filo2x.system.files import FilePath

_STOPS = ("deliveries", "stops", "customers", "clients", "places", "locations", "nodes", "orders")
_OLD_DEPOTS = ("origin", "depot", "depots", "warehouse")
_DEPOTS = (*_OLD_DEPOTS, "depotxy", "depotindex")
_MATRICES = ("matrix", "distancematrix", "distances", "durations", "timematrix")
_OF_VEHICLES = ("vehiclecapacities", "capacities", "starts", "ends")
_OF_FEATURES = ("type", "geometry", "properties", "bbox")
_RENAMED = {"xcoordinates": "x", "ycoordinates": "y", "latitudes": "latitude", "ids": "id"}
_RENAMED |= {"longitudes": "longitude", "names": "name"}


def is_records(value: Any) -> bool:
    return isinstance(value, list) and bool(value) and all(isinstance(v, Mapping) for v in value)


def _is_many(value: Any) -> bool:
    return isinstance(value, Sized) and not isinstance(value, str) and getattr(value, "ndim", 1) > 0


def read_document(document: Any, path: FilePath | None, choices: Choices, depot: object) -> Book:
    if is_records(document):
        if is_old_reading() or not all(map(_is_feature, document)):
            return Book(_sheet(document, "stops", path))
        document = {"features": document}
    if isinstance(document, Mapping):
        rest = {str(key): value for key, value in document.items()}
        if places := _records(rest, path, choices, depot) or _points(rest, path, choices):
            return _book(Book(places, others=_grids(rest, path, choices)), rest, choices)
        if places := _lists(rest, path, choices):
            return _book(Book(places), rest, choices)
    forms = "a list of stops, each with its place and demand, or GeoJSON with a point for each"
    raise InputError(f"it is {what_json_is(document)}. In JSON, an instance is {forms}", path)


def _is_feature(record: Mapping[Any, Any]) -> bool:
    return "geometry" in record and str(record.get("type")) == "Feature"


def _records(
    rest: dict[str, Any], path: FilePath | None, choices: Choices, depot: object
) -> Sheet | None:
    """This and the next two take the stops out of ``rest``, if it has them in their form."""
    keys = [key for names in (_STOPS, ("visits",)) for key in rest if stem_of(key) in names]
    keys = [key for key in keys if is_records(rest[key]) and not choices.ignores(key)]
    sheets = [_sheet(rest[key], key, path) for key in keys]
    if not sheets:
        return None
    loaded = (sheet for sheet in sheets if "demand" in roles_among(sheet.header, choices))
    main = next(loaded, sheets[0])
    del rest[main.title]
    for other in () if is_old_reading() else sheets:
        if other is not main and (both := joined(main, other, choices, depot)):
            del rest[other.title]
            return both
    return _with_distinct_ids(main) if main.title == "deliveries" and "origin" in rest else main


def _points(rest: dict[str, Any], path: FilePath | None, choices: Choices) -> Sheet | None:
    if not is_records(rest.get("features")):
        return None
    records, shapes = [], 0
    for feature in rest.pop("features"):
        own = {key: value for key, value in feature.items() if key not in _OF_FEATURES}
        own |= _as_mapping(feature.get("properties"))
        if _as_mapping(feature.get("geometry")).get("type", "Point") == "Point":
            records.append(own | {"geometry": feature.get("geometry")})
        elif "route" in own:
            raise InputError("it is a solution, not an instance", path)
        else:
            shapes += 1
    if not records:
        raise InputError("it is GeoJSON with no Point among its features", path)
    if shapes:
        what = f"the {shapes:,} features that are no points"
        choices.leave(Unused(what, "shapes", Trait("more stops, or areas"), path))
    is_projected = not re.search("CRS84|4326|4258|4269", str(rest.pop("crs", "CRS84")))
    rest.pop("type", None)
    rest.pop("bbox", None)
    sheet = _sheet(records, "features", path)
    if "geometry.longitude" in sheet.header and choices.named.keys().isdisjoint((*PLANE, *EARTH)):
        axes = PLANE if is_projected else EARTH[::-1]
        choices.named |= dict(zip(axes, ("geometry.longitude", "geometry.latitude"), strict=True))
    return sheet


def _as_mapping(value: Any) -> Mapping[Any, Any]:
    return value if isinstance(value, Mapping) else {}


def _lists(rest: dict[str, Any], path: FilePath | None, choices: Choices) -> Sheet | None:
    """Each list with an entry for every place is a column."""
    for key, value in rest.items():
        if getattr(value, "ndim", 0) == 3 and stem_of(key) not in _MATRICES:
            cause = f"{excerpt(key)} holds a batch of instances: pass one of them at a time"
            raise InputError(cause, path)
    matrices = [key for key in rest if stem_of(key) in _MATRICES and _is_many(rest[key])]
    matrices = [key for key in matrices if _is_many(next(iter(_entries(rest[key])), 0))]
    lists = [k for k, v in rest.items() if _is_many(v) and k not in matrices and not is_records(v)]
    lists = [key for key in lists if stem_of(key) not in _OF_VEHICLES]
    roles = {key: roles_among([_RENAMED.get(stem_of(key), key)], choices) for key in lists}
    measures = [key for key in lists if roles[key] & {"demand", *PLANE, *EARTH}]
    is_model = matrices and (choices.has_demand or "num_vehicles" in rest)
    if not (sized := measures or (matrices if is_model else lists if path is None else [])):
        return None
    size = len(rest[sized[0]])
    if "locs" in lists and len(rest["locs"]) == size + 1 and "depot" not in rest:
        rest["depot"], rest["locs"] = rest["locs"][0], rest["locs"][1:]  # as RL4CO keeps them
    keys = [key for key in lists if key in measures or len(rest[key]) == size]
    keys = [key for key in keys if stem_of(key) not in _DEPOTS or not _is_position(rest[key])]
    columns = {key: rest.pop(key) for key in keys}
    for key in () if is_old_reading() else keys:
        if (role := _RENAMED.get(stem_of(key))) and not choices.ignores(key):
            choices.named.setdefault(role, key)
    if matrices and not any(roles[key] & {"id", "name"} for key in keys):
        columns["id"] = range(size)  # as the model numbers them
    try:
        return replace(sheet_from_columns(columns), path=path, title="stops" if path else "")
    except InputError as error:
        raise InputError(error.cause, path) from None


def _entries(value: Any) -> Any:
    return value.values() if isinstance(value, Mapping) else getattr(value, "values", value)


def _is_position(value: Any) -> bool:
    """And not the marks of a column ``depot`` in a table of two rows."""
    numbers = np.ravel(value).tolist() if not isinstance(value, Mapping) else []
    is_pair = len(numbers) == 2 and all(type(number) in (int, float) for number in numbers)
    return is_pair and sorted(numbers) != [0, 1]


def _grids(rest: dict[str, Any], path: FilePath | None, choices: Choices) -> list[Grid]:
    """The matrices that are lists of rows, which may start with labels."""
    grids = []
    for key, value in list(rest.items()):
        if stem_of(key) in _MATRICES and isinstance(value, list) and not choices.ignores(key):
            rows = [(0, row if isinstance(row, list) else [row]) for row in rest.pop(key)]
            grids += [Grid(rows, f"the key {excerpt(key)}", path, key)] if rows else []
    return grids


def _book(book: Book, rest: dict[str, Any], choices: Choices) -> Book:
    """Each key that is left is the depot, the vehicles, a matrix or a setting, or else unused."""
    path = book.places.path
    settings: dict[str, Any] = {}
    of_vehicles: dict[str, Any] = {}
    wanted = choices.named.get("cost", "")
    has_windows = bool(window_roles(book.places, choices))
    timed = [key for key in rest if has_windows and stem_of(key) in ("timematrix", "durations")]
    for key in sorted(rest, key=lambda key: (not same(wanted, key), key not in timed)):
        given, stem, where = rest[key], stem_of(key), f"the key {excerpt(key)}"
        if given is None or (_is_many(given) and not len(given)):
            continue
        if key == "name" and isinstance(given, str):
            continue
        if choices.ignores(key):
            choices.leave(Unused(where, key))
            continue
        if stem in _MATRICES and _is_many(given):
            _add_matrix(book, key, given, choices)
            continue
        value = given.tolist() if hasattr(given, "tolist") else given
        value = list(value) if isinstance(value, tuple | range) else value
        records = [value] if isinstance(value, Mapping) else value
        is_fleet = stem in ("vehicles", "fleet", "vehicle")
        is_fleet |= fleet_sheets.names_fleet(key) and not is_old_reading()
        if stem in (_OLD_DEPOTS if is_old_reading() else _DEPOTS):
            _add_depot(book, key, value)
        elif is_fleet and is_records(records):
            book.fleets.append(replace(_sheet(records, key, path), where=where))
        elif not isinstance(value, list):
            settings |= _flat({key: value}, "", 0)
        elif stem in _OF_VEHICLES or (fleet_sheets.role_of(key) == "capacity"):
            of_vehicles[key] = value
        else:
            choices.leave(Unused(where, key, _trait_of_list(key, value, book), path))
    for keys in (of_vehicles, {key: [value] for key, value in settings.items()}):
        if len(sizes := set(map(len, keys.values()))) > 1:
            raise InputError(f"{' and '.join(map(excerpt, keys))} differ in length", path)
        if keys:
            book.fleets.append(
                Sheet(list(keys), list(keys.values()), range(*sizes), path, noun="key")
            )
    return book


def _add_matrix(book: Book, key: str, value: Any, choices: Choices) -> None:
    path, where = book.places.path, f"the key {excerpt(key)}"
    if book.matrix is None:
        book.matrix = value
        if same(choices.named.get("cost", ""), key):
            book.is_chosen = bool(choices.named.pop("cost"))
    else:
        trait = SECOND_MATRIX._replace(advice="For its costs, give", role="cost")
        choices.leave(Unused(where, key, trait, path, is_set_aside=book.is_chosen))


def _add_depot(book: Book, key: str, value: Any) -> None:
    """An object, a position, or the id, name or index of one of the stops."""
    path = book.places.path
    if isinstance(value, list) and len(value) == 1:
        value = value[0]
    if isinstance(value, Mapping) and list(value) in (["id"], ["name"]) and not is_old_reading():
        book.depot_key = str(*value.values())
    elif is_records(value) or isinstance(value, Mapping):
        book.depot = _sheet(value if isinstance(value, list) else [value], key, path)
    elif not isinstance(value, list):
        book.depot_key = value if type(value) is int else str(value)
    elif len(value) == 2 and stem_of(key) != "depots":
        book.depot = Sheet(["position"], [[value]], range(1), path, title=key)
    else:
        cause = f"the key {excerpt(key)}: several depots are not supported"
        raise InputError(cause + without(key), path)


def _trait_of_list(key: str, value: list[Any], book: Book) -> Trait | None:
    if trait := trait_of(key, [2]):
        return trait
    if stem_of(key) in (*_STOPS, "visits"):
        return MORE_STOPS._replace(is_grave=True)
    rows = [row if isinstance(row, list | tuple) else [row] for row in [key, *value]]
    if is_records(value):
        sheet = _sheet(value, key, None)
        rows = [list(sheet.header), *zip(*sheet.columns, strict=True)]
    elif trait := trait_of(key, value):
        return trait
    elif any(len(row) > 1 for row in rows):
        return Trait("a rule about pairs or groups of stops")
    return trait_of_sheet(Grid(list(enumerate(rows)), "", None, key), book)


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
        warn(sheet.error(cause))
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
    point = record.get("coordinates")
    if record.get("type") == "Point" and isinstance(point, list | tuple) and not is_old_reading():
        axes = ("longitude", "latitude", "altitude")
        return {prefix + axis: value for axis, value in zip(axes, point, strict=False)}
    cells: dict[str, Any] = {}
    for key, value in record.items():
        if isinstance(value, Mapping) and depth < 3:
            cells |= _flat(value, f"{prefix}{key}.", depth + 1)
        elif (
            isinstance(value, list) and len(value) == 1 and not isinstance(value[0], list | Mapping)
        ):
            cells[f"{prefix}{key}"] = value[0]
        elif isinstance(value, list) and any(isinstance(v, date | time | timedelta) for v in value):
            cells[f"{prefix}{key}"] = tuple(value)
        else:
            is_nested = isinstance(value, list | Mapping)
            cells[f"{prefix}{key}"] = (str(value)[:200] if value else None) if is_nested else value
    return cells
