"""A table from a DataFrame, or from a dictionary of columns."""

from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np

from filo2x.errors import InputError, label
from filo2x.formats.spreadsheets.sheets import Sheet
from filo2x.model.alignment import aligned


def sheet_from_columns(table: Any) -> Sheet:
    """From a DataFrame of pandas or polars, or from a dictionary of columns."""
    header = list(getattr(table, "columns", table))
    if len(set(header)) < len(header):
        repeated = next(heading for heading in header if header.count(heading) > 1)
        raise InputError(f"the column {label(repeated)} is repeated")
    if isinstance(table, Mapping):
        named = aligned({f"the column {heading!r}": table[heading] for heading in header})[0]
        table = dict(zip(header, named.values(), strict=True))
    columns = [_listed(table[heading], heading) for heading in header]
    if len(sizes := set(map(len, columns))) > 1:
        raise InputError(f"the columns differ in length: {sorted(sizes)}")
    index = getattr(table, "index", None)
    places = range(max(sizes, default=0)) if index is None else index.tolist()
    if (name := getattr(index, "name", None)) is not None and name not in header:
        header, columns = [name, *header], [list(places), *columns]
    elif index is not None and len(places) <= len(header) and set(places) <= set(header):
        header, columns = [name := "", *header], [list(places), *columns]  # a matrix's labels
    singles = frozenset(
        at for at, heading in enumerate(header) if heading != name and _is_single(table[heading])
    )
    return Sheet([str(heading) for heading in header], columns, places, singles=singles)


def _is_single(column: Any) -> bool:
    return str(getattr(column, "dtype", "")).lower().endswith("float32")


def _listed(column: Any, heading: object) -> list[Any]:
    if _is_single(column):  # 0.1, and not 0.10000000149
        column = np.asarray(column, np.float32).astype(str).astype(np.float64)
    if hasattr(column, "isna"):
        column = column.astype(object).where(~column.isna(), None)
    if isinstance(column, str) or not isinstance(column, Iterable):
        raise InputError(f"the column {label(heading)} must hold a value for each row")
    return list(column.tolist() if hasattr(column, "tolist") else column)
