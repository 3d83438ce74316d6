"""Which row of a table is the depot."""

import re
from collections.abc import Sequence

import numpy as np

from filo2x.errors import MissingDepotError, excerpt, label, warn
from filo2x.formats.spreadsheets.heading_words import folded, words_of
from filo2x.formats.spreadsheets.quantities import NO, YES
from filo2x.formats.spreadsheets.sheets import texts_of
from filo2x.formats.spreadsheets.traits import SPECIAL_STOPS, is_special
from filo2x.formats.tables.place_rows import Places
from filo2x.formats.unused import Unused
from filo2x.model.depots import named_row

_YES, _NO = {*YES, "depot"}, {*NO, "customer"}
_DEPOT_ALONE = {"depot", "Depot", "DEPOT", "dépôt", "Dépôt", "DÉPÔT"}
_DEPOT_WORD = re.compile(r"(?<![a-z])(depot|warehouse)(?![a-z])")
_ABROAD = {"lager", "zentrallager", "entrepot", "deposito", "almacen", "magazzino", "armazem"}
_ABROAD |= {"magazijn", "magazyn", "склад", "depots", "warehouses"}


def says_depot(text: str) -> bool:
    return bool(_DEPOT_WORD.search(folded(text))) or not _ABROAD.isdisjoint(words_of(text))


def idle_rows(places: Places) -> list[int]:
    """Under ``--demand``, any row may be the one without a demand."""
    if "demand" not in places.roles:
        return list(range(len(places.sheet.places)))
    return [int(row) for row in np.flatnonzero(~(np.abs(places.values["demand"]) > 0))]


def stated_row(places: Places, ids: Sequence[object], as_released: bool = False) -> int | None:
    """The row that is marked as the depot, or called so."""
    idle = idle_rows(places)
    rows = _marked(places, as_released) or _named(places, idle)
    if not rows and not as_released:
        columns = [texts_of(places.cells(role)) for role in ("id", "name") if role in places.roles]
        rows = [row for row in idle if any(says_depot(column[row]) for column in columns)]
    if len(rows) > 1 and "demand" not in places.roles:
        rows = _marked(places, as_released) or _named(places, []) or rows
    if len(rows) > 1:
        both = f"{label(ids[rows[0]])} and {label(ids[rows[1]])} are both depots"
        raise places.sheet.error(f"{both}, and several depots are not supported", rows[1])
    return rows[0] if rows else None


def depot_row(
    places: Places,
    ids: Sequence[object],
    names: list[str] | None,
    given: str | int | None,
    as_released: bool,
) -> tuple[int, str]:
    """The row, and why it is taken."""
    sheet, idle = places.sheet, idle_rows(places)
    stated = stated_row(places, ids, as_released or given is not None)
    if given is not None:
        row = named_row(given, ids, names, sheet.path)
        if stated not in (None, row) and stated in idle:
            cause = f"this row is the depot, not {label(given)}: several depots are not supported"
            raise sheet.error(cause, stated)
        return row, "as given"
    if stated is not None:
        return stated, "as the table says"
    if idle == [0] or (as_released and idle[:1] == [0]):
        return 0, "the first row, and the only one without a demand"
    advice = "give the depot's id or name with --depot (depot= in Python)"
    if places.roles.keys().isdisjoint(("id", "name")):
        advice = f"if a column has names, give --columns name=HEADING. Or {advice}"
    if "demand" not in places.roles:
        raise MissingDepotError(f"no row is named or marked as the depot: {advice}", sheet.path)
    if idle[:1] == [0]:
        both = f"{label(ids[0])} and {label(ids[idle[1]])} are both without a demand"
        if np.flatnonzero(np.isnan(places.values["demand"])).tolist() != [0]:
            cause = f"no row is named or marked as the depot, and {both}: {advice}"
            raise MissingDepotError(cause, sheet.path)
        cause = f"{both}, and the first is taken as the depot; if it is not, {advice}"
        warn(sheet.error(cause, 0))
        return 0, "the first row, and the only one whose demand is empty"
    likely = f", such as --depot {label(ids[idle[0]])}" if idle else ""
    raise MissingDepotError(
        f"no row is named or marked as the depot, and the first has a demand: {advice}{likely}. "
        "If it has no row, give its place with --depot-at",
        sheet.path,
    )


def _marked(places: Places, as_released: bool) -> list[int]:
    rows: set[int] = set()
    kinds = ("depot", "warehouse", *(() if as_released else _ABROAD))
    for role in ("depot", "type"):
        texts = texts_of(places.cells(role))
        marks = set()
        for text in dict.fromkeys(texts):
            word = (folded(text) or text).removesuffix(".0")
            if word in (_YES if role == "depot" else kinds):
                marks.add(text)
            elif role == "depot" and word not in _NO:
                cause = f"the depot column must say yes or no, or 1 or 0, not {excerpt(text)}"
                cause += ": several depots are not supported"
                raise places.sheet.error(cause, texts.index(text))
            elif role == "type" and re.fullmatch(r"pick.?up|backhaul|abholung|recogida", word):
                raise places.sheet.error("pickups are not supported", texts.index(text))
        rows.update(row for row, text in enumerate(texts) if text in marks)
    return sorted(rows)


def special_stops(places: Places, depot: int) -> list[Unused]:
    """Rows whose ``type`` says more than "customer": by its word, or as none has a demand."""
    kinds, found = texts_of(places.cells("type")), []
    if not kinds:
        return []
    idle = set(idle_rows(places)) if "demand" in places.roles else set()
    served = {kind for row, kind in enumerate(kinds) if row not in idle or row == depot}
    for kind in filter(None, dict.fromkeys(kinds)):
        if is_special(folded(kind)) or kind not in served:
            what = f"the mark {excerpt(kind)} under {excerpt(places.heading('type'))}"
            line = places.sheet.error("", kinds.index(kind)).line
            found.append(Unused(what, kind, SPECIAL_STOPS, places.sheet.path, line))
    return found


def _named(places: Places, idle: list[int]) -> list[int]:
    """A "Depot", or a "Main depot" without a demand. A "Home Depot" with one is a customer."""
    rows: set[int] = set()
    for column in (texts_of(places.cells(role)) for role in ("id", "name") if role in places.roles):
        rows.update(row for row in idle if _DEPOT_WORD.search(folded(column[row])))
        if spellings := _DEPOT_ALONE.intersection(column):
            rows.update(row for row, text in enumerate(column) if text in spellings)
    return sorted(rows)
