"""The vocabulary of TSPLIB and VRPLIB. What is not in it is refused, and never skipped."""

import numbers
from collections.abc import Callable
from typing import Any

from filo2x.errors import InputError, excerpt, warn
from filo2x.model.options import InputOptions, Rounding

WEIGHT_TYPES: dict[str, tuple[str, Rounding]] = {
    "EUC_2D": ("euclidean", "round"),
    "EXACT_2D": ("euclidean", "exact"),
    "FLOOR_2D": ("euclidean", "dimacs"),
    "CEIL_2D": ("ceiling", "round"),
    "ATT": ("att", "round"),
    "GEO": ("geo", "round"),
    "EXPLICIT": ("matrix", "exact"),
}
"""The metric and the rounding that each ``EDGE_WEIGHT_TYPE`` stands for."""
TRIANGLES = tuple(
    f"{half}{diagonal}_{order}"
    for half in ("LOWER", "UPPER")
    for diagonal in ("", "_DIAG")
    for order in ("ROW", "COL")
)
SECTIONS = {
    *("NODE_COORD_SECTION", "DEMAND_SECTION", "DEPOT_SECTION", "EDGE_WEIGHT_SECTION"),
    *("DISPLAY_DATA_SECTION", "NAME_SECTION", "NODE_NAME_SECTION", "SERVICE_TIME_SECTION"),
    "TIME_WINDOW_SECTION",
}
REMARKS = {
    *("COMMENT", "DISPLAY_DATA_TYPE", "AUTHOR", "AUTHORS", "DATE", "SOURCE", "REFERENCE"),
    *("BEST_KNOWN", "BKS", "OPTIMAL_VALUE", "OPTIMUM", "EDGE_WEIGHT_UNIT_OF_MEASUREMENT"),
}
"""These change nothing, and may be repeated."""
OPEN_TYPES = ("OVRP", "OCVRP", "COVRP", "OVRPTW")
DISTANCE_SYNONYMS = ("MAX_DISTANCE", "VEHICLES_MAX_DISTANCE")
_CHOICES = {
    "TYPE": ("CVRP", "ACVRP", "VRP", "DCVRP", "ADCVRP", "VRPTW", "CVRPTW", *OPEN_TYPES),
    "EDGE_WEIGHT_TYPE": tuple(WEIGHT_TYPES),
    "EDGE_WEIGHT_FORMAT": ("FUNCTION", "FULL_MATRIX", *TRIANGLES),
    "NODE_COORD_TYPE": ("TWOD_COORDS", "NO_COORDS"),
}
_TRAITS = {
    "a limit on route length that is not DISTANCE": "MAX_DISTANCE VEHICLES_MAX_DISTANCE",
    "a limit on route duration that is not DISTANCE": "DURATION MAX_DURATION VEHICLES_MAX_DURATION",
    "release times": "RELEASE_TIME",
    "pickups": "PICKUP PICKUP_AND_DELIVERY BACKHAUL LINEHAUL",
    "a mixed fleet": "CAPACITY_SECTION VEHICLE_SECTION VEHICLES_ALLOWED_CLIENTS VEHICLE_KINDS "
    "CAPACITIES VEHICLES_UNIT_DISTANCE_COST",
    "a cost for each vehicle": "VEHICLES_FIXED_COST FIXED_COSTS",
    "several depots": "DEPOTS NUM_DEPOTS VEHICLES_DEPOT",
    "several trips": "VEHICLES_RELOAD_DEPOT VEHICLES_MAX_RELOADS",
    "optional customers": "PRIZE MUTUALLY_EXCLUSIVE_GROUP",
    "fixed or missing edges": "FIXED_EDGES EDGE_DATA EDGE_DATA_FORMAT",
}
_OTHER_PROBLEMS = {
    keyword + ending: trait
    for trait, keywords in _TRAITS.items()
    for keyword in keywords.split()
    for ending in ("", "_SECTION")
}
_OTHER_TYPES = {
    "MD": "several depots",
    "PD": "pickups",
    "VRPB": "pickups",
    "HF": "a mixed fleet",
    "HVRP": "a mixed fleet",
    "TSP": "one tour, with no demands",
}
"""By a part of the name."""
COUNTS = {"VEHICLES": "vehicles", "MAX_STOPS": "max_stops"}
"""Each is a whole number, for this argument of ``Instance``."""
_VALUES = {"NAME", "DIMENSION", "CAPACITY", "DISTANCE", "SERVICE_TIME", "EOF", *COUNTS}
_VALUES |= {"SCALE", "SPEED"}
_SUPPORTED = {*_VALUES, *SECTIONS, *REMARKS, *_CHOICES}
KNOWN = {*_SUPPORTED, *_OTHER_PROBLEMS}


def objection(keyword: str, value: str) -> str | None:
    """Why an instance with this keyword cannot be solved as it is meant, if it cannot."""
    if keyword in _OTHER_PROBLEMS:
        return f"{keyword} ({_OTHER_PROBLEMS[keyword]}) is not supported"
    if keyword not in _SUPPORTED:
        return f"{excerpt(keyword)} is not a supported keyword"
    if keyword in _CHOICES and value.upper() not in _CHOICES[keyword]:
        traits = [trait for part, trait in _OTHER_TYPES.items() if part in value.upper()]
        meaning = f" ({', '.join(traits)})" if traits and keyword == "TYPE" else ""
        supported = ", ".join(_CHOICES[keyword])
        return f"{keyword} {excerpt(value)}{meaning} is not supported, only {supported}"
    return None


def distance_rule(
    kind: str, scale: Any, options: InputOptions, blame: Callable[[str], InputError]
) -> tuple[str, Rounding]:
    """LKH-3 multiplies distances and times by ``SCALE`` before it rounds, to keep decimals."""
    metric, rounding = WEIGHT_TYPES[kind]
    if scale != (10 if kind == "FLOOR_2D" else 1):
        if metric != "euclidean" or not (isinstance(scale, numbers.Real) and float(scale) >= 1):
            raise blame(f"SCALE {scale} is not supported with {kind}")
        if options.rounding is None:
            cause = f"{kind} with SCALE {float(scale):g} is none of the roundings of filo2x"
            if kind != "EXACT_2D":
                raise blame(f"{cause}: choose one, as with --rounding exact")
    return metric, options.rounding or rounding


def stated_limits(
    kind: str, distance: Any, options: InputOptions, blame: Callable[[str], InputError]
) -> dict[str, Any]:
    """The arguments of ``Instance`` for ``TYPE`` and ``DISTANCE``. Some files write 0 for none."""
    if distance is not None and not (isinstance(distance, numbers.Real) and float(distance) >= 0):
        raise blame(f"DISTANCE must be a number that is not negative, not {distance}")
    if kind.upper().endswith("DCVRP") and distance is None and options.max_length is None:
        raise blame(f"TYPE is {kind.upper()}, but there is no DISTANCE: give --max-length")
    if distance == 0 and options.max_length is None:
        warn(blame("DISTANCE is 0, which is taken as no limit"))
    return {"max_length": distance or None, "open_routes": kind.upper() in OPEN_TYPES}
