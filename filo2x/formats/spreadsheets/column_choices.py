"""``--columns``: the user's own word on what the columns and sheets of a table mean."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field, replace

from filo2x.errors import InputError, excerpt
from filo2x.formats.spreadsheets.sheets import Sheet
from filo2x.formats.unused import Unused
from filo2x.model.options import Columns

OF_WINDOWS = ("opens", "closes", "window")
ROLES = (
    *("x", "y", "latitude", "longitude", "demand", "id", "name", "depot", "type", "capacity"),
    *("service_time", "vehicles", "max_length", "max_stops", "open_routes"),
    *(*OF_WINDOWS, "cost", "ignore"),
)
_ALIASES = {"lat": "latitude", "lon": "longitude", "lng": "longitude", "long": "longitude"}
_ALIASES |= {"service": "service_time", "matrix": "cost", "distance": "cost"}
_NEXT_PAIR = re.compile(r",(?=\s*[\w-]+\s*=)")


@dataclass
class Findings:
    """What the reader has made of the table of places so far. It outlasts a refusal."""

    sheet: Sheet | None = None
    roles: dict[str, int] = field(default_factory=dict)
    """The column for each role. Two coordinates may share one."""
    units: dict[str, str] = field(default_factory=dict)
    """Of ``load``, ``cost`` and ``length``, where the input states them."""


@dataclass
class Choices:
    named: dict[str, str] = field(default_factory=dict)
    """The heading for each role."""
    hours: dict[str, str] = field(default_factory=dict)
    """The same for the roles of windows, which any sheet may have. A unit may follow."""
    ignored: list[str] = field(default_factory=list)
    met: set[str] = field(default_factory=set)
    unused: list[Unused] = field(default_factory=list)
    """What the readers have left so far."""
    findings: Findings = field(default_factory=Findings)

    has_demand: bool = False
    """``--demand`` gives it, so a table needs no column for it."""

    pair_order: tuple[str, ...] = ()
    """That of the places' coordinates, if both stand in one cell."""

    def for_sheet(self, named: dict[str, str]) -> "Choices":
        """For another sheet of the same input, whose account it shares."""
        return replace(self, named=named)

    def leave(self, *parts: Unused) -> None:
        for part in parts:
            is_aside = self.ignores(part.name) or self.ignores_the_rest or part.is_set_aside
            self.unused.append(replace(part, is_set_aside=is_aside))

    @property
    def ignores_the_rest(self) -> bool:
        return "*" in self.ignored

    def ignores(self, *names: str) -> bool:
        """By any of its names. Several may share one ``ignore=``, and a name may have a comma."""
        entries = (wanted for entry in self.ignored for wanted in (entry, *entry.split(",")))
        found = {wanted for wanted in entries if any(same(wanted, name) for name in names)}
        self.met |= found
        return bool(found)

    def free(self, sheet: Sheet) -> list[int]:
        """The columns that are not set aside."""
        return [at for at in range(len(sheet.header)) if not self.ignores(*sheet.names_of(at))]

    def require_all_met(self) -> None:
        for role, wanted in self.hours.items():
            if f"{role}={wanted}" not in self.met:
                raise InputError(f"--columns {role}={excerpt(wanted)} names no column")
        for entry in self.ignored:
            for wanted in () if entry in (*self.met, "*") else entry.split(","):
                if wanted not in self.met:
                    cause = f"--columns ignore={excerpt(wanted)} names no column or sheet"
                    raise InputError(cause)


def same(wanted: str, heading: str) -> bool:
    return wanted.casefold().split() == heading.casefold().split() != []


def pairs_of(columns: Columns | None) -> list[str]:
    """As texts of the form role=heading, one for each."""
    if isinstance(columns, Mapping):
        return [
            f"{role}={heading}"
            for role, given in columns.items()
            for heading in (given if isinstance(given, list | tuple | set) else [given])
        ]
    if isinstance(columns, str):
        return [pair for pair in _NEXT_PAIR.split(columns) if pair.strip()]
    if isinstance(columns, list | tuple) and all(isinstance(text, str) for text in columns):
        return [pair for text in columns for pair in pairs_of(text)]
    if columns is not None:
        raise InputError("columns must be a dictionary from roles to headings, or such a text")
    return []


def read_choices(columns: Columns | None) -> Choices:
    choices = Choices()
    for pair in pairs_of(columns):
        role, _, heading = (part.strip() for part in pair.partition("="))
        role = role.lower().replace("-", "_")
        role = _ALIASES.get(role, role)
        if len(heading) > 1 and heading[0] == heading[-1] in "\"'":
            heading = heading[1:-1]
        if role not in ROLES or not heading:
            cause = f"--columns takes ROLE=HEADING, not {excerpt(pair)}"
            raise InputError(f"{cause}; the roles are {', '.join(ROLES)}")
        if role == "ignore":
            choices.ignored.append(heading)
        elif role in OF_WINDOWS:
            choices.hours[role] = heading  # a later one may add the unit
        elif choices.named.setdefault(role, heading) != heading:
            raise InputError(f"--columns names two columns for the role {role}")
    return choices
