"""Columns without a role. One that looks as if it could change the answer is not passed over."""

import re
from collections.abc import Sequence

from filo2x.errors import excerpt
from filo2x.formats.spreadsheets.heading_words import UNITS, key_of, stem_of, unit_of, words_of
from filo2x.formats.spreadsheets.headings import some_texts
from filo2x.formats.spreadsheets.numerals import is_numeral
from filo2x.formats.unused import option

SECOND_LOAD = "a second kind of load"
_BY_NAME = {
    "time windows": r"(time|delivery)?windows?\w*|tw(start|end|early|late|open|close|from|to)?|"
    r"ready(time)?|due(date|time)?|deadline|release(time)?|(earliest|latest)\w*|"
    r"(open|close|opening|closing)(time)?|(start|end)time|zeitfenster\w*|creneau\w*|"
    r"ventana(horaria|detiempo)\w*|finestra\w*|janela\w*|tijdvenster\w*|oknoczasowe\w*",
    "a second service time": r"service(time|duration)\w*",
    "pickups": r"(pickups?|backhauls?)(demand|quantity|qty|load|weight|amount|lat\w*|x)?|"
    r"(demand|quantity|qty)pickup|abholung|abholmenge|recogida|ramassage|ritiro",
    "a mixed fleet": r"vehicletypes?|allowedvehicles|skills|fahrzeugtyp",
    "a limit": r"max(imum)?(route)?(distance|duration|length|time|stops|tasks)",
    "optional customers": r"prizes?",
    "a third coordinate": r"z|zcoord",
}
_BY_WORD = {
    "pickups": r"pickups?|backhauls?|returns",
    "time windows": r"tw|windows?|eta|slot|shift|opens?|closes?|opening|closing|arrival|departure|"
    r"horaires?|horario|orario|ouverture|fermeture|apertura|cierre|chiusura|offnungszeit\w*|"
    r"fruhest\w+|spatest\w+",
    "a time": r"times?|hours?|duration|wait(ing)?|\w*zeit|\w*dauer|temps|heure|duree|tiempo|hora|"
    r"duracion|tempo|ora|durata|\w*tijd|duur|czas|godzina|время",
    "a distance": r"dist|distances?|mileage|cost|entfernung|distanz|strecke|distancia|distanza|"
    r"afstand|odleglosc|расстояние",
    SECOND_LOAD: r"demands?|load|weight|wt|volume|vol|cube|quantity|qty|capacity|ldm|\w*bedarf|"
    r"\w*menge|\w*gewicht|volumen|demande|quantite|poids|demanda|cantidad|peso|carga|domanda|"
    r"quantita|quantidade|vraag|hoeveelheid|waga|ilosc|objetosc|вес|объем",
}
_BY_UNIT = {"time": "a time", "length": "a distance", "degrees": None, "radians": None}
_ALSO_WORDS = ("min", "mi", "pal", "sec", "std", "ore")
_HARMLESS = re.compile(
    r"created|updated|modified|timestamp|geocoded|ordered|zone|timezone|phone|tel|id|code|center|"
    r"centre|price|altitude|elevation|accuracy|height|zip"
)
_DAYS = re.compile(
    r"(delivery|ship|shipping|visit)?(date|day|weekday)|(liefer)?(datum|tag)|fecha|jour"
)
_WHEN = re.compile(r"(delivery|preferred|arrival|opening)(time|slot|hours)|(time)?slot|lieferzeit")
_BOUNDS = re.compile(
    r"(available|deliver)?(from|to|until|till|after|before)|start|begin|end|finish|early|late|"
    r"von|bis|ab|desde|hasta|debut|fin|inizio|fine|vanaf|tot"
)
_CLOCK = re.compile(r"(?<![\d:.])([01]?\d|2[0-4])(:[0-5]\d|h[0-5]\d| ?[ap]m\b)(?!\d)", re.I)
_ADVICE = {
    "a time": "if it is the time spent at each stop, give --columns {}",
    "a limit": "if it limits each route's cost and service times, give --columns {}",
    "a distance": "costs between the places go in a matrix",
}


def trait_of(heading: str, cells: Sequence[object]) -> str | None:
    """What the column seems to ask for, if anything."""
    if not (texts := some_texts(cells)):
        return None
    for trait, pattern in _BY_NAME.items():
        if re.fullmatch(pattern, key_of(heading)) or re.fullmatch(pattern, stem_of(heading)):
            return trait
    words = words_of(heading)
    if any(map(_HARMLESS.fullmatch, words)) or words[:2] == ["order", "date"]:
        return None
    if _DAYS.fullmatch(stem_of(heading)):
        return "deliveries on several days" if len(texts) > 1 else None
    clocks = [text for text in texts if _CLOCK.search(text.replace(" 00:00:00", ""))]
    if 2 * sum(len(text) <= 32 for text in clocks) > len(texts):
        return "time windows"
    if _WHEN.fullmatch(stem_of(heading)):
        return "time windows"
    if 2 * sum(map(_is_quantity, texts)) < len(texts):
        return None
    if _BOUNDS.fullmatch(stem_of(heading)):
        return "time windows"
    if {"time", "hour"} & set(words) and {"from", "to", "start", "end", "until"} & set(words):
        return "time windows"
    for trait, pattern in _BY_WORD.items():
        if any(re.fullmatch(pattern, word) for word in words):
            return trait
    if words[:1] == ["service"]:
        return "a time"
    stated = [word for word in words if len(word) > 1 and word not in _ALSO_WORDS]
    named = (UNITS.get(word) for word in (*stated, *words_of(texts[0])[-1:]))
    unit = unit_of(heading) or next(filter(None, named), None)
    return None if unit is None else _BY_UNIT.get(unit.kind, SECOND_LOAD)


def _is_quantity(text: str) -> bool:
    """A number, perhaps with its unit, or a range, or a list of them."""
    parts = [part for part in re.split(r"[\s\[\]()–-]+|, ", text) if part]
    return bool(parts) and is_numeral(parts[0]) and all(is_numeral(p) or p in UNITS for p in parts)


def refusal(heading: str, trait: str, noun: str = "column") -> str:
    cause = f"the {noun} {excerpt(heading)} ({trait}) is not supported"
    if trait in _ADVICE:
        role = "service_time" if trait == "a time" else "max_length"
        advice = _ADVICE[trait].format(option(role, heading))
        cause = f"the {noun} {excerpt(heading)} looks like {trait}, and would not be used: {advice}"
    return f"{cause}. To solve without it, give --columns {option('ignore', heading)}"
