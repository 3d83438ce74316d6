"""What the columns of a table mean, by their headings."""

import contextlib
import re
from collections.abc import Collection, Sequence

from filo2x.errors import excerpt
from filo2x.formats.spreadsheets.column_choices import Choices, same
from filo2x.formats.spreadsheets.heading_words import folded, key_of, stem_of, words_of
from filo2x.formats.spreadsheets.sheets import Score, Sheet, text_of
from filo2x.formats.unused import option
from filo2x.model.releases import is_old_reading

PLANE, EARTH = ("x", "y"), ("latitude", "longitude")
SURE = 4
MOST_TEXTS = 200

_RELEASED = {
    "x": "x | xcoord xcoordinate coordx coordinatex xpos posx easting",
    "y": "y | ycoord ycoordinate coordy coordinatey ypos posy northing",
    "latitude": "latitude lat | *latitude *lat",
    "longitude": "longitude lon lng long | *longitude *lon *lng",
    "demand": "demand demands | *demand | quantity qty q load weight volume delivery units "
    "pallets parcels",
    "id": "id | customerid nodeid stopid locationid siteid | orderid | custno customerno | node "
    "| no nr number code | customer",
    "name": "name | customername locationname sitename | label | customer | location site stop "
    "| city | address",
    "depot": "depot isdepot",
    "type": "type | kind | role | nodetype | locationtype | stoptype | category",
    "capacity": "capacity vehiclecapacity",
}
"""The headings for each role. Those before a bar take precedence, and * is any other words.

Release 0.1.0 knew just these, and its recordings are matched by them, so add to ``_FURTHER``.
"""
_FURTHER = {
    "x": "x xkoordinate koordinatex coordenadax coordonneex coordinatax rechtswert | *x",
    "y": "y ykoordinate koordinatey coordenaday coordonneey coordinatay hochwert | *y",
    "latitude": "*latitude *lat *breitengrad *latitud *latitudine *breedtegraad geolat breite "
    "geografischebreite geographischebreite szerokoscgeograficzna breddegrad широта | szerokosc",
    "longitude": "*longitude *lon *lng *long *langengrad *laengengrad *longitud *longitudine "
    "*lengtegraad geolon geolng geolong lange laenge geografischelange geographischelange "
    "dlugoscgeograficzna laengdegrad lengdegrad долгота | dlugosc",
    "demand": "*demand *bedarf *nachfrage *demande *demanda *domanda *vraag *popyt *procura "
    "*zapotrzebowanie *efterfragan *спрос | quantity qty load weight volume menge liefermenge "
    "bestellmenge anzahl gewicht ladung volumen paletten quantite qte poids charge colis palettes "
    "cantidad peso carga quantita carico colli quantidade hoeveelheid aantal lading ilosc waga "
    "ladunek vikt antal количество вес | *quantity *qty *weight *load | kg tonnes packages boxes "
    "crates cartons cases",
    "id": "clientid idclient idcliente kundenid kundennummer kundennr numeroclient codeclient "
    "codigocliente codicecliente klantnummer klantnr idklienta customernumber customercode "
    "placeid storeid | identifiant nummer numero codigo codice numer kod номер",
    "name": "nom nombre nome naam nazwa namn navn bezeichnung название имя | kunde kundenname "
    "client cliente klant klient kund клиент | place store standort ort lieu lugar luogo locatie "
    "| stadt ville ciudad citta cidade plaats miasto | adresse direccion indirizzo endereco adres",
    "depot": "istdepot esdeposito",
    "type": "typ tipo soort",
    "capacity": "capacity vehiclecapacity truckcapacity vancapacity kapazitat kapazitaet "
    "fahrzeugkapazitat capacite capacidad capacita capacidade capaciteit pojemnosc ladownosc "
    "kapacitet вместимость",
    "service_time": "servicetime servicetimes serviceduration service stoptime stopduration "
    "dwelltime unloadingtime unloadtime handlingtime servicezeit standzeit entladezeit "
    "tempsdeservice tempsservice dureedeservice tiempodeservicio tiemposervicio tempodiservizio "
    "tempodeservico servicetijd lostijd czasobslugi",
    "vehicles": "vehicles numvehicles numberofvehicles vehiclecount fleetsize fahrzeuge vehicules "
    "vehiculos veicoli veiculos voertuigen",
    "max_length": "maxlength maxroutelength maximumroutelength",
    "max_stops": "maxstops maximumstops maxstopsperroute stopsperroute stoplimit maxtasks "
    "maxvisits maxdrops maxdeliveries maxcustomers maxnumberofstops maxstopps maxparadas maxarrets",
}
_SERIAL = re.compile(r"\w (no|nr|number|id|ref|reference|code|date|index|point|node)$")
_MEASURES = (*PLANE, *EARTH, "demand")
OF_VEHICLES = ("capacity", "vehicles", "max_length", "max_stops")
"""These hold for the whole fleet, and may stand in the table of places or on a sheet apart."""
_NUMBERS = ("service_time", *OF_VEHICLES[1:])


def _ranks(headings: str) -> list[list[str]]:
    return [rank.split() for rank in headings.split("|") if rank]


_MEASURE_OF = {key: role for role in _MEASURES for key in _RELEASED[role].split()}
_FURTHER_OF = {key: role for role in _FURTHER for key in _FURTHER[role].split()}
_RELEASED_OF = {key: role for role in _RELEASED for key in _RELEASED[role].split()}


def _released_key(heading: str) -> str:
    """``customer_lat`` becomes ``*lat``."""
    if (key := key_of(heading)) in _MEASURE_OF:
        return key
    words = [f"*{word}" for word in re.findall(r"[a-z]+", folded(heading[:200]))]
    return next((word for word in words if word in _MEASURE_OF), key)


def _further_keys(heading: str) -> list[str]:
    words = words_of(heading)
    is_limit = {"max", "capacity", "limit"} & set(words)
    return [stem_of(heading), *(f"*{word}" for word in words if not is_limit)]


def _role_of(heading: str) -> str | None:
    further = (_FURTHER_OF.get(key) for key in _further_keys(heading))
    return _RELEASED_OF.get(_released_key(heading)) or next(filter(None, further), None)


def roles_among(cells: Sequence[str], choices: Choices) -> set[str]:
    """Those that a row names, if it is a header."""
    roles = {_role_of(cell) for cell in cells[:500] if cell and not cell[0].isdigit()}
    named = {role for role, wanted in choices.named.items() if any(same(wanted, c) for c in cells)}
    return {role for role in roles if role} | named


def header_score(choices: Choices, as_released: bool = False) -> Score:
    """From ``SURE`` up, a row names two measures. With less, it may head a table without points."""

    def score(cells: Sequence[str]) -> int:
        count = len({_MEASURE_OF.get(_released_key(cell)) for cell in cells[:500]} - {None})
        if as_released:
            return 2 * count if count >= 2 else 0
        roles = roles_among(cells, choices)
        if (count := max(count, len(roles.intersection(_MEASURES)))) >= 2:
            return 2 * count
        has_demand = "demand" in roles or (choices.has_demand and bool(roles & {"id", "name"}))
        if not has_demand or any(len(cell) > 60 for cell in cells[:1]):
            return 0
        return 1 + (len(cells) > 1) + (not roles.isdisjoint(("id", "name")))

    return score


def find_roles(
    sheet: Sheet, choices: Choices, taken: Collection[int] = (), as_released: bool = False
) -> dict[str, int]:
    """The column for each role that has one. The ``taken`` columns have no role."""
    roles = {
        role: named_column(sheet, role, wanted)
        for role, wanted in choices.named.items()
        if role != "cost"
    }
    free = [at for at in choices.free(sheet) if at not in taken and at not in roles.values()]
    settled = set(roles)
    if as_released or is_old_reading():
        settled.add("max_stops")
    else:
        free = sorted(set(free) - _unlike_demands(sheet, free))
    for pair, other in ((PLANE, EARTH), (EARTH, PLANE)):
        if settled.intersection(pair) and not settled.intersection(other):
            settled.update(other)
    keys = {at: [_released_key(sheet.header[at])] for at in free}
    found = _matches(sheet, _RELEASED, settled, keys)
    if "id" in found and found["id"] == found.get("name"):  # "customer", which may repeat
        del found["id"]
    roles |= found
    if as_released:
        return roles
    if any(roles.keys() >= set(pair) for pair in (PLANE, EARTH)):
        settled.update(PLANE, EARTH)
    keys = {at: _further_keys(sheet.header[at]) for at in free if at not in roles.values()}
    for role, at in _matches(sheet, _FURTHER, settled | set(roles), keys).items():
        if role not in _NUMBERS or any(map(str.isdigit, "".join(some_texts(sheet.columns[at])))):
            roles[role] = at
    return roles


def _unlike_demands(sheet: Sheet, free: list[int]) -> set[int]:
    """A "Demand No" is no amount, nor is a column of words beside one of numbers."""
    named = [at for at in free if _role_of(sheet.header[at]) == "demand"]
    serial = {at for at in named if _SERIAL.search(" ".join(words_of(sheet.header[at])))}
    texts = {at: some_texts(sheet.columns[at], 9) for at in named}
    wordy = {at for at in named if texts[at] and all(text[0].isalpha() for text in texts[at])}
    return serial | wordy if len(serial | wordy) < len(named) else serial


def _matches(
    sheet: Sheet, table: dict[str, str], settled: set[str], keys: dict[int, list[str]]
) -> dict[str, int]:
    roles: dict[str, int] = {}
    for role, headings in table.items():
        for rank in () if role in settled else _ranks(headings):
            found = [at for at, own in keys.items() if not set(own).isdisjoint(rank)]
            if table is _FURTHER:
                found = [at for at in found if at not in roles.values()]
            are_alike = len({keys[at][0] for at in found}) == 1
            if len(found) > 1 and (role in _MEASURES or are_alike):
                both = " and ".join(excerpt(sheet.header[at]) for at in found[:2])
                chosen = option(role, sheet.header[found[0]])
                advice = f"keep only one, or name it, as with --columns {chosen}"
                raise sheet.error(f"the columns {both} could each be the {role}: {advice}")
            if found:
                roles[role] = found[0]
                break
    return roles


def named_column(sheet: Sheet, role: str, wanted: str) -> int:
    """By its very heading, else in another letter case, else without its unit."""
    for fits in (str.__eq__, same, lambda one, other: stem_of(one) == stem_of(other) != ""):
        found = [at for at, heading in enumerate(sheet.header) if fits(wanted, heading.strip())]
        if len(found) == 1:
            return found[0]
        if found:
            raise sheet.error(f"--columns {role}={excerpt(wanted)} fits {len(found)} columns")
    raise sheet.error(f"--columns {role}={excerpt(wanted)} names no column; {has(sheet)}")


def has(sheet: Sheet) -> str:
    return f"it has {', '.join(map(excerpt, sheet.header[:12])) or 'no columns'}"


def some_texts(cells: Sequence[object], most: int = MOST_TEXTS) -> list[str]:
    """The first few that say something, which an empty cell or a 0 does not."""
    found: dict[str, None] = {}
    with contextlib.suppress(TypeError):  # a DataFrame's cell may be a list
        cells = list(dict.fromkeys(cells))
    for cell in cells:
        if (text := text_of(cell)).strip("0.,-"):
            found[text] = None
            if len(found) == most:
                break
    return list(found)
