"""Instances in the format of TSPLIB and CVRPLIB. What is not understood is refused by name.

The ``vrplib`` package does not serve here: it ignores node ids, accepts truncated files and
gives no line numbers.
"""

import re
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from filo2x.errors import InputError, MissingCapacityError, VertexError, excerpt
from filo2x.formats.blocks import Block, split_blocks
from filo2x.formats.files import FilePath, read_text, write_bytes
from filo2x.instance import Instance, Rounding, checked_capacity

_ROUNDINGS: dict[str, Rounding] = {"EUC_2D": "round", "EXACT_2D": "exact"}
_SECTIONS = {"NODE_COORD_SECTION", "DEMAND_SECTION", "DEPOT_SECTION", "DISPLAY_DATA_SECTION"}
_FIELDS = {"NAME", "DIMENSION", "CAPACITY", "VEHICLES", "DISPLAY_DATA_TYPE", "COMMENT", "EOF"}
_CHOICES = {
    "TYPE": ("CVRP",),
    "EDGE_WEIGHT_TYPE": tuple(_ROUNDINGS),
    "EDGE_WEIGHT_FORMAT": ("FUNCTION",),
    "NODE_COORD_TYPE": ("TWOD_COORDS",),
}
_OTHER_PROBLEMS = {
    "DISTANCE": "a limit on route length",
    "TIME_WINDOW_SECTION": "time windows",
    "SERVICE_TIME": "service times",
    "SERVICE_TIME_SECTION": "service times",
    "PICKUP_AND_DELIVERY_SECTION": "pickups",
    "BACKHAUL_SECTION": "pickups",
    "CAPACITY_SECTION": "a mixed fleet",
    "EDGE_WEIGHT_SECTION": "a distance matrix",
}


def read(
    path: FilePath, *, rounding: Rounding | None = None, capacity: float | None = None
) -> Instance:
    """Read a ``.vrp`` file with ``EUC_2D`` or ``EXACT_2D`` distances.

    Args:
        path: The file.
        rounding: Overrides the rounding that the file's ``EDGE_WEIGHT_TYPE`` stands for.
        capacity: The capacity, for a file that states none.

    Raises:
        InputError: With the file, the line and the cause, if it cannot be read as it is meant.
    """
    text = read_text(path)
    _refuse_other_formats(text, path)
    blocks = _known_blocks(text, path)
    for keyword in ("DIMENSION", "EDGE_WEIGHT_TYPE", "NODE_COORD_SECTION"):
        _require(blocks, keyword, text, path)
    size = _count(blocks["DIMENSION"])
    coordinates = _vertex_rows(blocks["NODE_COORD_SECTION"], size, ("x", "y"))
    demands = _vertex_rows(_require(blocks, "DEMAND_SECTION", text, path), size, ("demand",))
    if list(blocks)[-1] in ("DEMAND_SECTION", "NODE_COORD_SECTION") and not text[-1].isspace():
        cause = "the file may be cut short: it ends in a number, with no line end or EOF after it"
        raise InputError(cause, path, text.count("\n") + 1)
    if "DEPOT_SECTION" in blocks:
        _check_depot(blocks["DEPOT_SECTION"])
    capacity = _capacity(blocks.get("CAPACITY"), capacity, path)
    vehicles = _count(blocks["VEHICLES"]) if "VEHICLES" in blocks else None
    try:
        return Instance(
            coordinates=coordinates,
            demands=demands[:, 0],
            capacity=capacity,
            rounding=rounding or _ROUNDINGS[blocks["EDGE_WEIGHT_TYPE"].value.upper()],
            name=(blocks["NAME"].value if "NAME" in blocks else "") or Path(path).stem,
            vehicles=vehicles,
        )
    except VertexError as error:
        section = blocks["DEMAND_SECTION" if error.field == "demands" else "NODE_COORD_SECTION"]
        raise section.error(error.reason, error.vertex) from None
    except InputError as error:
        raise InputError(error.cause, path) from None


def _refuse_other_formats(text: str, path: FilePath) -> None:
    head = text[:4000].upper()
    if re.search(r"^\s*(DIMENSION|NAME\s*:|\w+_SECTION)", head, re.MULTILINE):
        return
    if "READY TIME" in head or "DUE DATE" in head:
        raise InputError("it is in Solomon's format, and time windows are not supported", path)
    if re.search(r"^\s*ROUTE\s*#?\s*\d+\s*:", head, re.MULTILINE):
        raise InputError("it is a solution, not an instance", path)
    if Path(path).suffix.lower() in (".csv", ".tsv") or re.match(r".*[,;\t].*[,;\t]", head):
        raise InputError("tables (CSV, TSV) are not supported: give a .vrp file", path)
    raise InputError("it is not a .vrp file: it has no NAME, DIMENSION or section", path)


def _known_blocks(text: str, path: FilePath) -> dict[str, Block]:
    blocks: dict[str, Block] = {}
    for block in split_blocks(text, path):
        keyword, value = block.keyword, block.value
        if keyword in _OTHER_PROBLEMS:
            raise block.error(f"{keyword} ({_OTHER_PROBLEMS[keyword]}) is not supported")
        if keyword in _CHOICES and value.upper() not in _CHOICES[keyword]:
            supported = " and ".join(_CHOICES[keyword])
            meaning = " (time windows)" if value.upper().endswith("TW") else ""
            meaning = (
                " (a limit on route length, DISTANCE)" if value.upper() == "DCVRP" else meaning
            )
            raise block.error(
                f"{keyword} {excerpt(value)}{meaning} is not supported, only {supported}"
            )
        if keyword and keyword not in {*_SECTIONS, *_FIELDS, *_CHOICES}:
            cause = f"{excerpt(keyword)} is not a supported keyword"
            is_last = block.line > text.count("\n")
            raise block.error(cause + (": is the file cut short?" if is_last else ""))
        if keyword in blocks and keyword != "COMMENT":
            raise block.error(f"{keyword} is repeated from line {blocks[keyword].line}")
        if "EOF" in blocks:
            raise block.error("there is more after EOF")
        if keyword in _SECTIONS and value:
            raise block.error(f"the rows of {keyword} must start on the next line")
        if keyword not in _SECTIONS and block.body.strip("\x1a \t\n"):
            raise block.error("this row is in no section", 0)
        blocks[keyword] = block
    return blocks


def _require(blocks: dict[str, Block], keyword: str, text: str, path: FilePath) -> Block:
    if keyword not in blocks:
        raise InputError(f"the file ends without {keyword}", path, text.rstrip().count("\n") + 1)
    return blocks[keyword]


def _count(block: Block) -> int:
    number = block.number()
    if not (number >= 1 and number.is_integer()):
        raise block.error(f"{block.keyword} must be a whole number above 0, not {block.value}")
    return int(number)


def _capacity(block: Block | None, given: float | None, path: FilePath) -> int:
    if block is None:
        if given is None:
            raise MissingCapacityError("it states no CAPACITY: give one with --capacity", path)
        return checked_capacity(given)
    stated = block.number()
    if given is not None and given != stated:
        raise block.error(f"it states CAPACITY {block.value}; --capacity is for files that do not")
    try:
        return checked_capacity(stated)
    except InputError as error:
        raise block.error(error.cause) from None


def _vertex_rows(block: Block, size: int, columns: tuple[str, ...]) -> NDArray[np.float64]:
    table = block.table(("node id", *columns))
    wrong = np.flatnonzero(table[:, 0] != np.arange(1, len(table) + 1))
    if len(wrong):
        row, node = int(wrong[0]), table[wrong[0], 0]
        if node in table[:row, 0]:
            raise block.error(f"node {node:.16g} is repeated", row)
        cause = f"node {row + 1} should be here, not {node:.16g}"
        raise block.error(f"{cause}: only the ids 1, 2, 3, ... in order are supported", row)
    if len(table) != size:
        cause = f"{block.keyword} has {len(table)} rows, but DIMENSION is {size}"
        cause += ": is the file cut short?" if len(table) < size else ""
        raise block.error(cause, min(len(table) - 1, size) if len(table) else None)
    return table[:, 1:]


def _check_depot(block: Block) -> None:
    words = [word for _, row in block.rows() for word in row]
    depots = words[:-1] if words[-1:] == ["-1"] else words
    if not depots or not all(depot.isdecimal() for depot in depots):
        raise block.error("DEPOT_SECTION must hold a node id and then -1: is the file cut short?")
    if len(depots) > 1:
        raise block.error("several depots are not supported", 0)
    if depots[0].lstrip("0") != "1":
        raise block.error(f"the depot is node {depots[0]}, but only node 1 is supported", 0)


def write_instance(instance: Instance, path: FilePath, comment: str = "") -> None:
    def number(value: float) -> str:
        return repr(value).removesuffix(".0")

    points, demands = instance.coordinates.tolist(), instance.demands.tolist()
    lines = [
        f"NAME : {' '.join(instance.name.split())}",
        f"COMMENT : {' '.join(comment.split())}",
        "TYPE : CVRP",
        f"DIMENSION : {len(points)}",
        f"EDGE_WEIGHT_TYPE : {'EUC_2D' if instance.rounding == 'round' else 'EXACT_2D'}",
        f"CAPACITY : {instance.capacity}",
        *([f"VEHICLES : {instance.vehicles}"] if instance.vehicles else []),
        "NODE_COORD_SECTION",
        *(f"{node} {number(x)} {number(y)}" for node, (x, y) in enumerate(points, 1)),
        "DEMAND_SECTION",
        *(f"{node} {demand}" for node, demand in enumerate(demands, 1)),
        "DEPOT_SECTION\n1\n-1\nEOF\n",
    ]
    write_bytes(path, "\n".join(lines).encode())
