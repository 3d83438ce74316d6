"""A sheet of vehicles or of settings: what its columns mean, and what is left of them."""

import re
from collections.abc import Sequence

from filo2x.formats.matrices.cost_matrix import label_key
from filo2x.formats.spreadsheets.column_choices import Choices, same
from filo2x.formats.spreadsheets.heading_words import Unit, folded, stem_of, unit_of, words_of
from filo2x.formats.spreadsheets.headings import EARTH, OF_VEHICLES, PLANE, roles_among, some_texts
from filo2x.formats.spreadsheets.quantities import NO, YES, numbers_and_units
from filo2x.formats.spreadsheets.sheets import Sheet, texts_of
from filo2x.formats.spreadsheets.traits import (
    LENGTH,
    MIXED_FLEET,
    WINDOWS,
    is_quantity,
    is_time_of_day,
    trait_of,
)
from filo2x.formats.spreadsheets.unused_columns import leave_columns
from filo2x.formats.tables.depot_and_customers import Apart, Sites
from filo2x.formats.tables.depot_rows import says_depot
from filo2x.formats.tables.place_rows import Places, read_places, without_units
from filo2x.formats.tables.position_pairs import pair_in, stated_order
from filo2x.formats.tables.window_columns import trait_of_hours, window_roles
from filo2x.formats.unused import Trait, without
from filo2x.model.releases import is_old_reading

_FLEET = re.compile(r"vehic|fleet|truck|^vans?$|fahrzeug|fuhrpark|flott?[ea]|veic|voertuig|pojazd")
_FLEET_WORDS = {"van", "vans", "lorry", "lorries", "driver", "drivers"}
ROLES = (*OF_VEHICLES, "service_time", "open_routes")
_VEHICLE = "(vehicles?|vans?|trucks?|route|driver)"
ANY_COUNT = ("count", "number", "quantity", "qty", "available", "anzahl", "cantidad", "aantal")
"""These count vehicles only on a sheet that is known to be of vehicles."""
_HEADINGS = {
    "capacity": rf"{_VEHICLE}?(capacit(y|ies)|payload|max(imum)?(load|weight|payload)|"
    rf"loadcapacity|nutzlast|chargeutile|laadvermogen|portata)(per{_VEHICLE})?",
    "vehicles": "|".join(ANY_COUNT)
    + r"|(n|num|numberof|noof|max|available)?(vehicles|vans|trucks)(available)?",
    "max_length": r"durationlimit",
    "max_stops": rf"(max(imum)?)?(stops|drops|visits|deliveries)per{_VEHICLE}",
    "open_routes": r"open(routes?|ended)?|returns?(to(depot|start|base))?|roundtrip|closedroutes?",
    "speed": r"(average|avg|driving)?(speed|geschwindigkeit|vitesse|velocidad)(kmh?|kph|mph)?",
    "in_use": r"available|active|inuse|inservice|working|verfugbar|disponible",
}
"""Headings that have these meanings only here. A "payload" among the places may be a demand."""
SETTINGS = re.compile(r"setting|param|config|option|constraint|limit|rules|einstellung|reglage")
_OF_SETTINGS = re.compile(rf"(?i)^(\w*({SETTINGS.pattern})\w*\.)+")
_SWITCHES = ("open_routes", "in_use")
_LENGTHS = re.compile(
    r"range|reichweite|autonom|shift(length|duration|$)|max.*(dist|dur|time|hours)"
)
_UNEQUAL = re.compile(r"cost|price|rate|hire|speed|max|limit|size|kosten")
_ENDS = {"start", "starts", "end", "ends", "home", "depot", "base", "origin", "finish", "garage"}
_STARTS = Trait("several starts or ends, at places other than the one depot", True)


def names_fleet(title: str) -> bool:
    """As the title of a sheet of vehicles does, or the heading of their names."""
    is_plain = not _FLEET_WORDS.isdisjoint(words_of(title)[-1:]) and not is_old_reading()
    return is_plain or _FLEET.search(stem_of(title)) is not None


def role_of(heading: str) -> str | None:
    """``settings.capacity`` is a capacity too."""
    heading = heading if is_old_reading() else _OF_SETTINGS.sub("", heading)
    known = roles_among([heading], Choices()).intersection(ROLES)
    found = (role for role, pattern in _HEADINGS.items() if re.fullmatch(pattern, stem_of(heading)))
    role = min(known) if known else next(found, None)
    is_new = role == "max_stops" or role not in (*known, "vehicles")
    return None if is_new and is_old_reading() else role


def named_in(fleets: Sequence[Sheet], places: Sheet, choices: Choices) -> dict[str, str]:
    """Take from the choices those that name a column of one of these sheets."""
    named = {}
    for role in ROLES:
        here, there = (
            any(same(choices.named.get(role, ""), heading) for heading in header)
            for header in ([h for fleet in fleets for h in fleet.header], places.header)
        )
        if here and (not there or role == "open_routes"):
            named[role] = choices.named.pop(role)
    return named


def read_fleet(
    sheet: Sheet, choices: Choices, places: Places, sites: Sites, unit: Unit | None
) -> Places:
    """``unit`` is that of the costs, if a limit on length in such a unit can be used."""
    sheet, units = without_units(sheet)
    free = choices.free(sheet)
    named = choices.named.items()
    roles = {role: at for role, wanted in named for at in free if same(wanted, sheet.header[at])}
    for at in (at for at in free if at not in roles.values()):
        if (found := _role_with_values(sheet, at, units.get(at), unit)) is not None:
            roles.setdefault(found, at)
    if "service_time" in places.roles or len(sheet.places) > 1 or is_old_reading():
        roles.pop("service_time", None)  # of several vehicles, it may be their maintenance
    if "in_use" in roles:
        switches = sheet.texts(roles["in_use"])
        if not (rows := [row for row, text in enumerate(switches) if folded(text) in YES]):
            raise sheet.error(f"no vehicle is in use, by {sheet.header[roles['in_use']]!r}")
        sheet = sheet.only(rows)
    if "vehicles" in roles and not is_old_reading():  # a kind of which there is none today
        rows = [row for row, n in enumerate(sheet.texts(roles["vehicles"])) if n != "0"]
        sheet = sheet.only(rows) if rows else sheet
    starts = {at: _is_at_depot(sheet, at, places, sites, choices) for at in free}
    roles |= window_roles(sheet, choices, [*roles.values(), *_ends_by_number(sheet, starts)])
    used = {*roles.values(), *(at for at in free if starts[at])}
    used.update([at for at in free if at not in used and _is_label(sheet, at)][:1])
    used.update(at for at in free if not any(sheet.texts(at)) and role_of(sheet.header[at]))

    def judge(at: int) -> Trait | None:
        if starts.get(at) is False:
            return _STARTS
        return fleet_trait(sheet.header[at], sheet.columns[at])

    leave_columns(sheet, used, choices, judge, lambda at: trait_of_hours(sheet, at, roles))
    return read_places(sheet, roles, units)


def _ends_by_number(sheet: Sheet, starts: dict[int, bool | None]) -> list[int]:
    """A "Start" of 8 on a sheet of vehicles may be a place, so it is no sure time."""
    bare = [at for at in starts if stem_of(sheet.header[at]) in _ENDS]
    numbered = [at for at in bare if all(map(str.isdigit, sheet.texts(at)))]
    return numbered + [at for at, is_home in starts.items() if is_home is not None]


def _role_with_values(sheet: Sheet, at: int, own: Unit | None, unit: Unit | None) -> str | None:
    heading, texts = sheet.header[at], sheet.texts(at)
    role, words = role_of(heading), set(map(folded, texts))
    if words - {"", "0", "1"} and words <= YES | NO and not is_old_reading():
        if re.fullmatch(_HEADINGS["in_use"], stem_of(heading)):
            return "in_use"
        return role if role in _SWITCHES else None
    if role in _SWITCHES:
        return role if any(words) and words <= YES | NO else None
    if not any(map(str.isdigit, "".join(texts))) and not sheet.layout.has_formulas:
        return role if role == "capacity" and any(texts) else None
    if sheet.noun == "key" and stem_of(heading.rpartition(".")[2]) in ANY_COUNT:
        return None  # it may as well count the stops
    if role == "vehicles" and stem_of(heading) == "number" and len(words) == len(texts) > 2:
        return None  # each vehicle's own number
    if role == "speed":
        return role if re.search(r"(?i)km\W?h|kph|mph", heading) else None
    own = own or unit_of(heading) or numbers_and_units(texts, "max_length")[1][0]
    if role is None and _LENGTHS.search(stem_of(heading)) and not is_old_reading():
        return "max_length" if own and unit and own.kind == unit.kind and all(texts) else None
    return role


def _is_label(sheet: Sheet, at: int) -> bool:
    """It tells the vehicles apart, and so serves to count them."""
    heading = sheet.header[at]
    is_called = roles_among([heading], Choices()) & {"id", "name", "type"}
    return sheet.noun == "column" and bool(
        is_called or re.fullmatch(rf"{_VEHICLE}(id|no|name|number)?|fahrzeug", stem_of(heading))
    )


def fleet_trait(heading: str, cells: Sequence[object]) -> Trait | None:
    """Any number here may be a limit, and one that differs between vehicles makes them unequal."""
    if not (texts := some_texts(cells)):
        return None
    trait, stem = trait_of(heading, cells), stem_of(heading)
    if trait == MIXED_FLEET and "type" in stem:
        return None
    is_number = any(map(is_quantity, texts))
    is_length = is_number and bool(_LENGTHS.search(stem)) and not stem.startswith("shift")
    if trait == WINDOWS or (trait and not is_number):
        return trait
    is_limit = (trait and trait.is_grave) or is_length or role_of(heading) or _UNEQUAL.search(stem)
    if is_number and is_limit and len(set(texts_of(cells))) > 1:
        return MIXED_FLEET._replace(name="a mixed fleet, as it differs between the vehicles")
    if is_length and trait != LENGTH:
        return LENGTH._replace(is_grave=False)
    if trait == LENGTH or not is_number:
        return trait
    return Trait("a limit")


def _coordinates(sheet: Sheet, at: int, order: Sequence[str]) -> list[dict[str, float]] | None:
    """What each filled cell says of a position, if the column holds positions."""
    heading, texts = sheet.header[at], list(filter(None, sheet.texts(at)))
    pairs = list(filter(None, map(pair_in, texts)))
    axes = roles_among([heading], Choices()).intersection((*PLANE, *EARTH))
    if axes and not stated_order(heading) and all(map(is_quantity, texts)):
        try:
            return [dict.fromkeys(axes, float(text.replace(",", "."))) for text in texts]
        except ValueError:
            return None
    is_called = _ENDS.intersection(words_of(heading)) or stated_order(heading)
    if is_called and pairs and (order := stated_order(heading) or order):
        return [dict(zip(order, map(float, pair), strict=True)) for pair in pairs]
    return None


def _is_at_depot(
    sheet: Sheet, at: int, places: Places, sites: Sites, choices: Choices
) -> bool | None:
    """Whether the vehicles start or end there. None if the column does not seem to say."""
    if points := _coordinates(sheet, at, choices.pair_order or places.axes):
        if set(points[0]) <= set(places.axes):
            return all(sites.values[a][sites.depot] == v for p in points for a, v in p.items())
        return False if any(point != points[0] for point in points) else None
    words, texts = words_of(sheet.header[at]), set(sheet.texts(at)) - {""}
    is_hour = {"time", "hour", "date", "shift"}.intersection(words)
    is_hour |= {"at"}.intersection(words if all(map(is_quantity, texts)) else ())
    if not texts or _ENDS.isdisjoint(words) or is_hour or any(map(is_time_of_day, texts)):
        return None
    keys = [[label_key(str(own)) for own in labels] for labels in (sites.ids, sites.names or ())]
    depot = {labels[sites.depot] for labels in keys if labels}
    others = {key for labels in keys for key in labels} - depot
    named = set(map(label_key, texts))
    if named <= depot or (len(named) == 1 and says_depot(min(texts)) and not named & others):
        return True
    return False if len(named) > 1 or named & others else None


def home_of(fleets: Sequence[Sheet], places: Places, choices: Choices) -> Apart | str | None:
    """Where the first vehicle starts, as a position or as a name, for a table with no depot."""
    for sheet in fleets:
        free = choices.free(sheet)
        point: dict[str, float] = {}
        for at in reversed(free):
            point |= (_coordinates(sheet, at, choices.pair_order or places.axes) or [{}])[0]
        if places.axes and point.keys() >= set(places.axes):
            return Apart(tuple(point[axis] for axis in places.axes), "where the vehicles start")
        ids, names = places.labels()
        for at in (at for at in free if _ENDS.intersection(words_of(sheet.header[at]))):
            own = sheet.texts(at)[0]
            if not own.isdigit() and own in (*ids, *(names or ())):
                return own
    return None


def open_routes_of(fleets: Sequence[Places]) -> bool:
    for fleet in (fleet for fleet in fleets if "open_routes" in fleet.roles):
        says_yes = {folded(text) in YES for text in texts_of(fleet.cells("open_routes")) if text}
        if len(says_yes) > 1:
            cause = "some vehicles return and some do not, which is a mixed fleet"
            raise fleet.sheet.error(cause + without(fleet.heading("open_routes")))
        is_reversed = re.search("return|round|closed", stem_of(fleet.heading("open_routes")))
        return says_yes == {not is_reversed}
    return False
