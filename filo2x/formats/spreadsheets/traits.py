"""What a column without a role seems to state, by its heading and by its values.

No list of headings is complete, so values that look like a limit count under any heading.
"""

import re
from collections.abc import Sequence

from filo2x.formats.spreadsheets.heading_words import (
    UNITS,
    folded,
    key_of,
    stem_of,
    unit_of,
    words_of,
)
from filo2x.formats.spreadsheets.headings import MOST_TEXTS, some_texts
from filo2x.formats.spreadsheets.numerals import is_numeral
from filo2x.formats.spreadsheets.quantities import NO, YES
from filo2x.formats.spreadsheets.sheets import Formula, Sheet, texts_of
from filo2x.formats.unused import Trait

WINDOWS = Trait(
    "time windows in this form", True, "Windows go beside the stops, under opens and closes"
)
MAYBE_WINDOWS = Trait("times of day", advice="A time window goes under opens and closes")
SECOND_LOAD = Trait("a second kind of load", True)
MIXED_FLEET = Trait("a mixed fleet", True)
LENGTH = Trait(
    "a limit on length",
    True,
    "If it limits each route's cost and service times, give",
    "max_length",
)
UNCOMPUTED = Trait("what a formula would compute", advice=Formula.ADVICE)
SPECIAL_STOPS = Trait("a special kind of stop", advice="Each stop gets one visit, as a delivery")
_TIME = Trait("a time", True, "If it is the time spent at each stop, give", "service_time")
_DISTANCE = Trait("a distance", True, "Costs between the places go in a matrix")
_PICKUPS = Trait("pickups", True)
_RULE = Trait("who serves a stop, when, or whether at all")
_LIMIT = Trait("a cost or a limit")

_BY_NAME = {
    WINDOWS: r"(time|delivery)?windows?\w*|tw(start|end|early|late|open|close|from|to)?|"
    r"ready(time)?|due(date|time)?|deadline|release(time)?|(earliest|latest)\w*|"
    r"(open|close|opening|closing)(time)?|(start|end)time|zeitfenster\w*|creneau\w*|"
    r"ventana(horaria|detiempo)\w*|finestra\w*|janela\w*|tijdvenster\w*|oknoczasowe\w*|"
    r"(delivery|preferred|arrival|opening)(time|slot|hours)|(time)?slot|lieferzeit",
    Trait("a second service time", True): r"service(time|duration)\w*",
    _PICKUPS: r"(pickups?|backhauls?)(demand|quantity|qty|load|weight|amount|lat\w*|x)?|"
    r"(demand|quantity|qty)pickup|pickups?deliver\w+|abholung|abholmenge|recogida|ramassage|ritiro",
    MIXED_FLEET: r"vehicletypes?|allowedvehicles|skills|fahrzeugtyp",
    LENGTH: r"max(imum)?(route)?(distance|duration|length|time)",
    Trait("a second limit on stops", True): r"max(imum)?(route)?(stops|tasks)",
    Trait("optional customers", True): r"prizes?",
    Trait("a third coordinate", True): r"z|zcoord",
}
"""For a whole heading, whatever its values."""
_BY_WORD = {
    _PICKUPS: r"pickups?|backhauls?|returns",
    WINDOWS: r"tw|windows?|eta|slot|shift|opens?|closes?|opening|closing|arrival|departure|"
    r"horaires?|horario|orario|ouverture|fermeture|apertura|cierre|chiusura|offnungszeit\w*|"
    r"fruhest\w+|spatest\w+",
    _TIME: r"times?|hours?|duration|wait(ing)?|\w*zeit|\w*dauer|temps|heure|duree|tiempo|hora|"
    r"duracion|tempo|ora|durata|\w*tijd|duur|czas|godzina|время",
    _DISTANCE: r"dist|distances?|mileage|entfernung|distanz|strecke|distancia|distanza|"
    r"afstand|odleglosc|расстояние",
    SECOND_LOAD: r"demands?|load|weight|wt|volume|vol|cube|quantity|qty|capacity|ldm|\w*bedarf|"
    r"\w*menge|\w*gewicht|volumen|demande|quantite|poids|demanda|cantidad|peso|carga|domanda|"
    r"quantita|quantidade|vraag|hoeveelheid|waga|ilosc|objetosc|вес|объем",
    _PICKUPS._replace(is_grave=False): r"collect\w*|empties|leergut",
    _LIMIT: r"costs?|penalty|max|maximum|limit",
}
"""For one word of a heading over numbers."""
_BY_UNIT = {"time": _TIME, "length": _DISTANCE, "degrees": None, "radians": None}
_ALSO_WORDS = ("min", "mi", "pal", "sec", "std", "ore")
_RULES = re.compile(
    r"(assigned|required|preferred)?(vehicle|van|truck|driver|route|tour|fahrer|fahrzeug)(id|no)?|"
    r"priorit\w+|prio|days|dow|sequence|precedence|frequency|optional|mandatory|required"
)
_HARMLESS = re.compile(
    r"zone|timezone|phone|tel|id|code|center|centre|"
    r"price|altitude|elevation|accuracy|height|zip|postcode|plz|address|street|house|"
    r"version|ref|reference|no|nr|hausn\w+|postal|apt|floor|age|plate|"
    r"registration|kennzeichen|invoice|eur|usd|gbp"
)
_STAMPS = {"created", "updated", "modified", "timestamp", "geocoded", "ordered", "since", "state"}
_STAMPS |= {"country"}
_NOT_A_NUMBER = (["no", "of"], ["nr", "of"], ["no", "later"], ["no", "earlier"])
_PAST = re.compile(r"orderdate.*|(last|previous)(visit|delivery|order|contact|seen).*")
_DAYS = re.compile(
    r"(delivery|ship|shipping|visit)?(date|day|weekday|dayofweek)|(liefer)?(datum|tag)|fecha|jour"
)
_BOUND = (
    r"from|to|until|till|after|before|start|begin|end|finish|early|late|later|earlier|"
    r"von|bis|ab|desde|hasta|debut|fin|inizio|fine|vanaf|tot"
)

_HOUR = r"([01]?\d|2[0-4])"
_CLOCK = re.compile(
    rf"(?<![\d:.]){_HOUR}(:[0-5]\d|h[0-5]\d|([.:][0-5]\d)? ?([ap]\.?m\b|uhr\b|o.?clock))(?!\d)"
    rf"|\b(before|after|by|until|till|vor|ab|bis|avant|apres) {_HOUR}h?$|^{_HOUR}a ?- ?{_HOUR}[ap]$"
)
_ANY_CLOCK = re.compile(r"\d(:[0-5]\d| ?[AaPp][Mm])\b")
_DAYPART = re.compile(
    r"((early|late|before|after|by|mid)\W?)?([ap]\.?m\.?|noon|midday|mornings?|afternoons?|"
    r"evenings?|night|vormittags?|nachmittags?|morgens|mittags|abends|matin|apres.midi|soir|"
    r"manana|tarde|mattina|pomeriggio|manha|ochtend|middag|rano)( only)?"
)
_HOURS_IN_WORDS = re.compile(r"\b(mornings?|afternoons?|noon|lunch(time)?|closed|deadline)\b")
_HOURS = re.compile(
    r"(0?[5-9]|1\d|2[0-2])(\.?[0-5][05])? ?h? ?(-|to|till|until|bis) ?"
    r"([01]?\d|2[0-4])(\.?[0-5][05])? ?h?"
)
_HHMM = re.compile(r"(0?[5-9]|1\d|2[0-3])[.,]?(00|15|30|45)")
_WEEKDAY = (
    r"(mon|tues?|wed(nes)?|thu(rs?)?|fri|sat(ur)?|sun)(day)?s?|mo|tu|we|th|fr|sa|su|di|mi|do|so|"
    r"(mon|diens|donners|frei|sams|sonn)tag|mittwoch|(lun|mar|mercre|jeu|vendre|same)(di)?|"
    r"lunes|martes|miercoles|jueves|viernes|sabado|(lune|marte|mercole|giove|vener)di|\w+dag"
)
_DATES = re.compile(
    rf"(({_WEEKDAY})\b\W*)+|\d{{4}}-\d\d-\d\d|\d\d?[./]\d\d?[./](20)?\d\d", re.ASCII
)
_SPECIAL = re.compile(
    r"disposal|dump|landfill|tip|reload|refill|charg(er|ing)|station|break|pick.?up|collect(ion)?|"
    r"returns?|cancell?ed|on hold|optional|urgent|frozen|chilled|refrigerated|hazmat|adr"
)


def trait_of(heading: str, cells: Sequence[object]) -> Trait | None:
    if not (texts := some_texts(cells)):
        return None
    if any(isinstance(cell, Formula) for cell in cells[:1000]):
        return trait_of(heading, [2]) or UNCOMPUTED
    plain = [folded(text.replace("–", "-")).removesuffix(" 00:00:00") for text in texts]
    is_switch = YES.union(NO).issuperset(plain) and all(plain)
    keys, says_ready = (key_of(heading), stem_of(heading)), is_switch and plain != ["1"]
    for named, pattern in _BY_NAME.items():
        if any(re.fullmatch(pattern, key) for key in keys) and not (
            named == WINDOWS and says_ready
        ):
            return named
    words = words_of(heading)
    if _STAMPS.intersection(words) or _PAST.fullmatch(stem_of(heading)):
        return None
    if _RULES.fullmatch(stem_of(heading)) and (len(texts) > 1 or is_switch):
        return _RULE
    if any(map(_HARMLESS.fullmatch, words)) and words[:2] not in _NOT_A_NUMBER:
        if _mostly(list(map(is_time_of_day, plain))):
            return MAYBE_WINDOWS
        return _LIMIT if {"max", "limit"} & set(words) and is_quantity(texts[0]) else None
    if _DAYS.fullmatch(stem_of(heading)):
        return Trait("deliveries on several days", True) if len(texts) > 1 else None
    if trait := _of_hours(words, plain):
        return trait
    if _mostly(list(map(is_quantity, texts)), or_half=True):
        if trait := _of_numbers(heading, words, texts[0]):
            return trait
        if len(texts) > 1 and all(map(_HHMM.fullmatch, plain)):
            return MAYBE_WINDOWS
    if len(texts) > 1 and _mostly([bool(_DATES.fullmatch(text)) for text in plain]):
        return Trait("deliveries on several days")
    if any(map(is_special, plain)):
        return SPECIAL_STOPS
    if len(texts) == MOST_TEXTS and _ANY_CLOCK.search("\n".join(texts_of(cells))):
        return MAYBE_WINDOWS  # in one of the notes that were not looked at
    return Trait("a rule that holds for some, by yes or no") if is_switch else None


def trait_among_stops(sheet: Sheet, at: int, roles: dict[str, int]) -> Trait | None:
    """What only the other rows show: a column names other stops, or gives only some a vehicle."""
    if not (texts := some_texts(sheet.columns[at])):
        return None
    cells = sheet.texts(at)
    for own in (sheet.texts(roles[role]) for role in ("id", "name") if role in roles):
        are_others = set(own).issuperset(texts) and not any(map(str.__eq__, own, cells))
        if are_others and not all(map(is_numeral, texts)):
            return Trait("a rule about pairs or groups of stops")
    return _RULE if _RULES.fullmatch(stem_of(sheet.header[at])) and cells.count("") > 1 else None


def is_special(word: str) -> bool:
    return _SPECIAL.fullmatch(word) is not None


def is_time_of_day(text: str) -> bool:
    return bool(len(text) <= 32 and _CLOCK.search(text)) or bool(_DAYPART.fullmatch(text))


def is_quantity(text: str) -> bool:
    """A number, perhaps with its unit, or a range, or a list of them."""
    parts = [part for part in re.split(r"[\s\[\]()–-]+|, |(?<=\d)(?=h$|[a-z]{2,}$)", text) if part]
    return bool(parts) and is_numeral(parts[0]) and all(is_numeral(p) or p in UNITS for p in parts)


def _mostly(flags: list[bool], or_half: bool = False) -> bool:
    return 2 * sum(flags) + or_half > len(flags)


def _of_hours(words: list[str], texts: list[str]) -> Trait | None:
    """800 could be any number, so it needs a heading such as "Not before", or a leading zero."""
    is_bound = any(re.fullmatch(f"{_BOUND}|by|when|at", word) for word in words)
    is_padded = any(re.fullmatch(r"0\d{3}", text) for text in texts)
    hours = [
        is_time_of_day(text)
        or bool(_HOURS.fullmatch(text))
        or ((is_bound or is_padded) and bool(_HHMM.fullmatch(text)))
        for text in texts
    ]
    is_note = any(re.fullmatch(r"notes?|comments?|remarks?|instructions?", word) for word in words)
    if _mostly(hours, or_half=True) and not is_note:
        return WINDOWS
    hints = (is_time_of_day(t) or _CLOCK.search(t) or _HOURS_IN_WORDS.search(t) for t in texts)
    return MAYBE_WINDOWS if any(hints) else None


def _of_numbers(heading: str, words: list[str], example: str) -> Trait | None:
    if re.fullmatch(f"(available|deliver|not)?({_BOUND})", stem_of(heading)):
        return WINDOWS
    if {"time", "hour"} & set(words) and {"from", "to", "start", "end", "until"} & set(words):
        return WINDOWS
    if stem_of(heading) in ("shift", "shiftlength", "shiftduration") and unit_of(heading):
        return LENGTH
    for trait, pattern in _BY_WORD.items():
        if any(re.fullmatch(pattern, word) for word in words):
            return trait
    if words[:1] == ["service"] or words in (["unloading"], ["dwell"]):
        return _TIME
    stated = [word for word in words if len(word) > 1 and word not in _ALSO_WORDS]
    named = (UNITS.get(word) for word in (*stated, *words_of(example)[-1:]))
    unit = unit_of(heading) or next(filter(None, named), None)
    return None if unit is None else _BY_UNIT.get(unit.kind, SECOND_LOAD)
