"""The options that say which problem an input holds. Each is declared here, and only here.

The flags, the keywords of ``read``, ``solve``, ``check``, ``replay`` and ``verify`` with their
docs, and what ``bench`` and a recording keep, all come from the fields of ``InputOptions``.
"""

# ruff: noqa: RUF009  (`_option` makes a dataclass field)

import inspect
import textwrap
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, fields
from typing import Any, TypedDict, TypeVar

from filo2x.model import limits
from filo2x.model.distances import PARTS
from filo2x.model.distances import Rounding as Rounding
from filo2x.model.ranges import require_number
from filo2x.system.text import checked_encoding

Capacity = float | Sequence[float]
Columns = str | Sequence[str] | Mapping[str, str | Sequence[str]]
_Function = TypeVar("_Function", bound=Callable[..., Any])


@dataclass(frozen=True)
class Option:
    meaning: str
    """For the docs and for ``--help``, where another option's ``name`` becomes its flag."""
    in_python: str = ""
    """What the docs add about the values that only Python can give."""
    flag: Mapping[str, Any] = field(default_factory=dict)
    """The keywords for argparse's ``add_argument``."""
    check: Callable[[Any], object] | None = None
    """Refuses a bad value before any file is read."""
    is_limit: bool = False
    """It is an argument of ``Instance`` that overrides the input. ``bench`` takes it too."""
    is_recorded: bool = False
    """A recording keeps it, to read the input again. It keeps every limit anyway."""


def _option(default: Any, meaning: str, **more: Any) -> Any:
    return field(default=default, metadata={"option": Option(meaning, **more)})


def count(text: str) -> int:
    """argparse shows this function's name when the text is no whole number."""
    return limits.FirmFleet(text)


@dataclass(frozen=True)
class InputOptions:
    rounding: Rounding | None = _option(
        None,
        "Whole distances, true ones, or with dimacs ones that are cut off after one decimal. By "
        "default EUC_2D is rounded, and EXACT_2D, tables and matrices are exact.",
        flag={"choices": tuple(PARTS)},
    )
    capacity: Capacity | None = _option(
        None,
        "What a vehicle can carry, for an input that does not say.",
        in_python="A list of equal capacities gives ``vehicles`` too.",
        flag={"type": float, "metavar": "Q"},
    )
    demand: float | None = _option(
        None,
        "Every customer's demand, for a table that has none.",
        flag={"type": float, "metavar": "Q"},
        check=lambda demand: demand is None or require_number("demand", demand, 0, 2**53),
        is_recorded=True,
    )
    depot: str | int | None = _option(
        None, "The depot's id or name, for an input that does not mark it.", flag={"metavar": "ID"}
    )
    depot_at: Sequence[float] | str | None = _option(
        None,
        "A depot that is no row of the table: x,y or latitude,longitude, as the table has.",
        flag={"metavar": "A,B"},
        is_recorded=True,
    )
    columns: Columns | None = _option(
        None,
        "Names a table's columns, as in demand=kg,latitude=Geo_Lat,longitude=Geo_Long. The role "
        "ignore sets a column, sheet or key aside. By default, columns are known by heading.",
        in_python='It may be a dictionary, as in ``{"demand": "kg", "ignore": ["from", "to"]}``.',
        flag={"action": "append", "metavar": "ROLE=HEADING,..."},
        is_recorded=True,
    )
    matrix: Any = _option(
        None,
        "Costs for the places of a table, matched by id or name: a CSV, xlsx or JSON file.",
        in_python="It may be a DataFrame, an array or a routing service's answer.",
        flag={"metavar": "FILE"},
    )
    encoding: str | None = _option(
        None,
        "The code page of text files that are not Unicode, such as cp1250. By default, a guess.",
        flag={"metavar": "NAME"},
        check=checked_encoding,
        is_recorded=True,
    )
    symmetrize: bool = _option(
        False,
        "Search on the mean of a matrix's two directions, and report the true cost.",
        flag={"action": "store_true"},
    )
    strict: bool = _option(
        False,
        "Refuse an input of which anything is left unused and is not set aside with ``columns``.",
        flag={"action": "store_true"},
    )
    vehicles: int | None = _option(
        None,
        "At most so many routes. By default, as the input says, or no limit.",
        in_python="If the search needs more, it warns.",
        flag={"type": count, "metavar": "K"},
        is_limit=True,
    )
    max_length: float | None = _option(
        None,
        "The longest that a route may take: travel, service, and the waiting that a later start "
        "cannot avoid. By default, as the input says.",
        flag={"type": float, "metavar": "L"},
        check=limits.checked_max_length,
        is_limit=True,
    )
    service_time: Any = _option(
        None,
        "Spent at each customer. It counts towards windows and ``max_length``, and not towards "
        "the cost. By default, as the input says, or 0.",
        flag={"type": float, "metavar": "S"},
        is_limit=True,
    )
    open_routes: bool = _option(
        False, "Vehicles do not return to the depot.", flag={"action": "store_true"}, is_limit=True
    )
    max_stops: int | None = _option(
        None,
        "At most so many customers in a route. By default, as the input says, or no limit.",
        flag={"type": int, "metavar": "N"},
        check=limits.checked_max_stops,
        is_limit=True,
    )
    speed: float | None = _option(
        None,
        "Turns costs into travel times: units of cost in a unit of time, which is a minute beside "
        "clock times. With latitudes and longitudes it is in km/h. By default, travel takes as "
        "long as it costs.",
        flag={"type": float, "metavar": "V"},
        check=limits.checked_speed,
        is_limit=True,
    )
    fewest_vehicles: bool = _option(
        False,
        "Prefer the solution with fewer routes, whatever it costs.",
        flag={"action": "store_true"},
        is_limit=True,
    )
    as_released: bool = False
    """Read as release 0.1.0 did, with what it passed over, for a recording that it made."""

    @classmethod
    def of(cls, keywords: Mapping[str, Any]) -> "InputOptions":
        """From the keywords of a public function, checked."""
        for name, value in keywords.items():
            if name not in OPTIONS:
                cause = f"unexpected keyword argument {name!r}"
                raise TypeError(f"{cause}; the options of an input are {list(OPTIONS)}")
            if check := OPTIONS[name].check:
                check(value)
        return cls(**keywords)

    def given(self) -> dict[str, Any]:
        """The options that are not at their default."""
        values = {name: getattr(self, name) for name in OPTIONS}
        switches = {name for name in OPTIONS if getattr(InputOptions, name) is False}
        return {
            name: True if name in switches else value
            for name, value in values.items()
            if (value if name in switches else value is not None)
        }

    def limits(self) -> dict[str, Any]:
        """The arguments of ``Instance`` that are given, and override what an input states."""
        return {name: value for name, value in self.given().items() if name in LIMITS}


class InputKeywords(TypedDict, total=False):
    """The same names for type checkers, which cannot derive them. A test keeps the two equal."""

    rounding: Rounding | None
    capacity: Capacity | None
    demand: float | None
    depot: str | int | None
    depot_at: Sequence[float] | str | None
    columns: Columns | None
    matrix: Any
    encoding: str | None
    symmetrize: bool
    strict: bool
    vehicles: int | None
    max_length: float | None
    service_time: Any
    open_routes: bool
    max_stops: int | None
    speed: float | None
    fewest_vehicles: bool


OPTIONS: dict[str, Option] = {
    f.name: f.metadata["option"] for f in fields(InputOptions) if f.metadata
}
LIMITS = tuple(name for name, option in OPTIONS.items() if option.is_limit)


def flag_of(name: str) -> str:
    return f"--{name.replace('_', '-')}"


def split_options(keywords: Mapping[str, Any]) -> tuple[InputOptions, dict[str, Any]]:
    """The options of the input, and the other keywords."""
    own = {name: value for name, value in keywords.items() if name in OPTIONS}
    return InputOptions.of(own), {name: v for name, v in keywords.items() if name not in own}


def takes_input_options(function: _Function) -> _Function:
    """Spell out the options in the signature and the docstring, for ``help`` and the manual.

    They replace ``**options``. A function that takes other keywords too calls them otherwise.
    """
    signature = inspect.signature(function)
    *named, rest = signature.parameters.values()
    named += [
        inspect.Parameter(f.name, rest.KEYWORD_ONLY, default=f.default, annotation=f.type)
        for f in fields(InputOptions)
        if f.name in OPTIONS
    ]
    if rest.name != "options":
        named.append(rest.replace(annotation=float | None))
    function.__signature__ = signature.replace(parameters=named)  # type: ignore[attr-defined]
    entries = (f"{name}: {option.meaning} {option.in_python}" for name, option in OPTIONS.items())
    indents: dict[str, Any] = {"initial_indent": " " * 4, "subsequent_indent": " " * 8}
    spelt_out = "\n".join(textwrap.fill(entry, 96, **indents) for entry in entries)
    placeholder = "    **options: The options of an input."
    function.__doc__ = inspect.cleandoc(function.__doc__ or "").replace(placeholder, spelt_out)
    return function
