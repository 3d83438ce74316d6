"""What the columns of a table mean, by their headings."""

import re
import unicodedata
from collections.abc import Sequence

from filo2x.errors import excerpt
from filo2x.formats.sheets import Sheet, text_of

_ROLES = {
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
"""The headings for each role. Those before a bar take precedence, and * is any other words."""
_MEASURES = ("x", "y", "latitude", "longitude", "demand")
_OTHER_PROBLEMS = {
    "time windows": r"(time|delivery)?windows?\w*|tw(start|end|early|late|open|close|from|to)?|"
    r"ready(time)?|due(date|time)?|deadline|release(time)?|(earliest|latest)\w*|"
    r"(open|close|opening|closing)(time)?|(start|end)time",
    "service times": r"service(time|duration)\w*",
    "pickups": r"(pickups?|backhauls?)(demand|quantity|qty|load|weight|amount|lat\w*|x)?|"
    r"(demand|quantity|qty)pickup",
    "a mixed fleet": r"vehicletypes?|allowedvehicles",
    "a limit on route length": r"max(imum)?(route)?(distance|duration|length)",
    "optional customers": r"prizes?",
    "a third coordinate": r"z|zcoord",
}
_UNIT = re.compile(
    r"[(\[][^()\[\]]*[)\]]|(?<=\w)[ _](in )?(kg|t|lbs?|m3|l|m|km|deg|degrees|dd)\s*$"
)


def folded(text: str) -> str:
    """Without letter case and accents."""
    return "".join(c for c in unicodedata.normalize("NFKD", text.casefold()) if c.isascii())


def key_of(heading: str) -> str:
    """``Demand (kg)`` becomes ``demand``, and ``X_Coord.`` becomes ``xcoord``."""
    return re.sub(r"[^a-z0-9]", "", _UNIT.sub("", folded(heading[:200])))


def _ranks(role: str) -> list[list[str]]:
    return [rank.split() for rank in _ROLES[role].split("|")]


_MEASURE_OF = {key: role for role in _MEASURES for rank in _ranks(role) for key in rank}


def _role_key(heading: str) -> str:
    """``customer_lat`` becomes ``*lat``."""
    if (key := key_of(heading)) in _MEASURE_OF:
        return key
    words = [f"*{word}" for word in re.findall(r"[a-z]+", folded(heading[:200]))]
    return next((word for word in words if word in _MEASURE_OF), key)


def header_score(cells: Sequence[str]) -> int:
    count = len({_MEASURE_OF.get(_role_key(cell)) for cell in cells[:500]} - {None})
    return count if count >= 2 else 0


def find_roles(sheet: Sheet) -> dict[str, int]:
    """The column for each role that has one. A column that would change the problem is refused."""
    for at, key in enumerate(map(key_of, sheet.header)):
        for trait, pattern in _OTHER_PROBLEMS.items():
            if re.fullmatch(pattern, key) and _says_something(sheet.columns[at]):
                cause = f"the column {excerpt(sheet.header[at])} ({trait}) is not supported"
                raise sheet.error(f"{cause}: remove it to solve without")
    roles, keys = {}, list(map(_role_key, sheet.header))
    for role in _ROLES:
        for rank in _ranks(role):
            found = [at for at, key in enumerate(keys) if key in rank]
            if len(found) > 1 and (role in _MEASURES or len({keys[at] for at in found}) == 1):
                both = " and ".join(excerpt(sheet.header[at]) for at in found[:2])
                raise sheet.error(f"the columns {both} could each be the {role}: keep only one")
            if found:
                roles[role] = found[0]
                break
    if "id" in roles and roles["id"] == roles.get("name"):  # "customer", which may repeat
        del roles["id"]
    return roles


def _says_something(cells: Sequence[object]) -> bool:
    return any(text_of(cell).strip("0.,") for cell in cells)
