"""Which columns of a sheet hold time windows, and what to say of hours whose meaning is unclear."""

import re
from collections.abc import Collection, Sequence

from filo2x.errors import InputError
from filo2x.formats.spreadsheets.column_choices import Choices, same
from filo2x.formats.spreadsheets.heading_words import UNITS, stem_of, words_of
from filo2x.formats.spreadsheets.headings import some_texts
from filo2x.formats.spreadsheets.sheets import Sheet
from filo2x.formats.spreadsheets.times import SEVERAL, side_of, span_in
from filo2x.formats.spreadsheets.traits import MAYBE_WINDOWS, WINDOWS, is_quantity, trait_of
from filo2x.formats.unused import Trait, option
from filo2x.model.releases import is_old_reading

_WINDOW = re.compile(
    r"window|^tw$|slot|fenster|creneau|horai?r|ventana|finestra|janela|venster|okno|orario"
)
_HOURS = re.compile(
    r"hours|hrs|times?$|when|open|deliver|receiv|^availab|shift|work(ing)?day|zeit|heures|tijd"
)
_FILLERS = {"not", "no", "than", "of", "the", "at", "de", "di", "date", "day", "hhmm", "hh", "mm"}
_FILLERS |= {"service", "visit", "arrival", "arrive", "drop", "off", "work", "working", "business"}
_FILLERS |= {"customer", "store", "shop", "site", "stop", "vehicle", "van", "driver", "route"}
_FILLERS |= {
    "requested",
    "required",
    "allowed",
    "settings",
    "hour",
    "heure",
    "hora",
    "ora",
    "tiempo",
}
_FILLERS |= {"livraison", "entrega", "consegna", "lieferung", "ankunft", "daily", "must"}
"""A heading with any other word may mean something else, and is not guessed at."""
_BARE = {"from", "to", "start", "end", "begin", "finish", "early", "late", "before", "after"}


def window_roles(sheet: Sheet, choices: Choices, taken: Collection[int] = ()) -> dict[str, int]:
    """The columns for ``opens`` and ``closes``, or for ``window``. Any second one is left."""
    roles: dict[str, int] = {}
    free = [] if is_old_reading() else [at for at in choices.free(sheet) if at not in taken]
    for role, wanted in choices.hours.items():
        fitting = [at for at in free if same(wanted, sheet.header[at])]
        fitting += [at for at in free if stem_of(wanted) == stem_of(sheet.header[at]) != ""]
        if fitting:
            roles[role] = fitting[0]
            choices.met.add(f"{role}={wanted}")
    for at in () if choices.ignores_the_rest else free:
        is_named = any(same(sheet.header[at], wanted) for wanted in choices.named.values())
        if at not in roles.values() and not is_named and (found := _role(sheet, at)):
            rivals = ("opens", "closes", "window") if found == "window" else (found, "window")
            if all(role not in roles or not any(sheet.texts(roles[role])) for role in rivals):
                roles[found] = at
    if len(roles) == 1 and not choices.hours:  # a lone "Start" over numbers may be anything
        (at,) = roles.values()
        if stem_of(sheet.header[at]) in _BARE and all(
            map(is_quantity, some_texts(sheet.columns[at]))
        ):
            return {}
    return roles


def _role(sheet: Sheet, at: int) -> str | None:
    heading, stem = sheet.header[at], "".join(words_of(sheet.header[at]))
    side, is_window = side_of(heading), _WINDOW.search(stem)
    if not (side or is_window or _HOURS.search(stem)):
        return None
    words = [word for word in words_of(heading) if not (word.isdigit() or word in UNITS)]
    if words[:1] == ["depot"]:
        words = words[1:]
    if not all(side_of(w) or _WINDOW.search(w) or _HOURS.search(w) or w in _FILLERS for w in words):
        return None  # such as "Closed from", "Lunch time" or "Time to depot"
    texts = some_texts(sheet.columns[at])
    if trait_of(heading, sheet.columns[at] if texts else [9]) != WINDOWS:
        is_hinted = trait_of(heading, sheet.columns[at]) == MAYBE_WINDOWS
        if not (is_hinted and side and _all_read(texts, side)):
            return None
    if side and (_all_read(texts[:1], side) or not _all_read(texts[:1], None)):
        return side
    are_spans = any(any(span) for text in texts[:20] if (span := _span(text, None)))
    return "window" if is_window or are_spans else None


def _span(text: str, side: str | None) -> Sequence[object] | None:
    try:
        return span_in(text, side)
    except InputError as error:
        return [True] if SEVERAL in error.cause and side is None else None


def _all_read(texts: Sequence[str], side: str | None) -> bool:
    return all(_span(text, side) for text in texts)


def trait_of_hours(sheet: Sheet, at: int, roles: Collection[str]) -> Trait:
    """For a column of hours that has no role. Its advice would give it one."""
    heading, texts, own = sheet.header[at].strip(), some_texts(sheet.columns[at]), _role(sheet, at)
    if own and (own in roles or "window" in roles or (own == "window" and "opens" in roles)):
        return Trait(SEVERAL, True)
    if _all_read(texts, None) and heading:
        return WINDOWS._replace(advice="If service must start within it, give", role="window")
    if not _all_read(texts, "closes") or not heading:
        return WINDOWS._replace(advice="Write each as 08:00-12:00, under the heading window")
    for first in (at - 1, at):
        pair = [n for n in (first, first + 1) if 0 <= n < len(sheet.header) and sheet.header[n]]
        traits = [trait_of(sheet.header[n], sheet.columns[n]) for n in pair]
        if len(pair) == 2 and set(traits) <= {WINDOWS, MAYBE_WINDOWS}:
            both = option("opens", f"{sheet.header[first]},closes={sheet.header[first + 1]}")
            return WINDOWS._replace(
                advice=f"If service must start between them, give --columns {both}"
            )
    advice = "If it is the earliest start, the role is opens. If it is the latest, give"
    return WINDOWS._replace(advice=advice, role="closes")
