"""Instances in the format of TSPLIB and VRPLIB.

The ``vrplib`` package does not serve here: it ignores node ids, accepts truncated files, knows
two of the nine matrix layouts and gives no line numbers.
"""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

from filo2x.errors import InputError, excerpt, warn
from filo2x.formats.drafts import assemble, require_table, settled_capacity, settled_depot
from filo2x.formats.spreadsheets.column_choices import Choices
from filo2x.formats.tsplib.blocks import Block, read_blocks
from filo2x.formats.tsplib.edge_weights import Weights, read_weights
from filo2x.formats.tsplib.keywords import COUNTS, REMARKS, distance_rule, stated_limits
from filo2x.formats.tsplib.node_sections import Nodes, node_id, read_nodes
from filo2x.formats.unused import Trait, Unused
from filo2x.model.arrays import MOST_COORDINATE
from filo2x.model.depots import named_row
from filo2x.model.instance import Instance
from filo2x.model.options import InputOptions
from filo2x.model.plausibility import look_like_degrees
from filo2x.system.files import FilePath

_MARK = re.compile(
    r"^[^\S\n]*+((DIMENSION|EDGE_WEIGHT_TYPE)[\s;]*+:?[\s;]*+[\w.]+|\w+_SECTION)[ \t\xa0:;,]*$",
    re.IGNORECASE | re.MULTILINE,
)
_LIMIT_IN_WORDS = re.compile(r"(?i)\b(max(imum)?|at most|no more than)\b\D{0,20}\d")
_COLUMNS = {
    "NODE_COORD_SECTION": ("x", "y"),
    "DEMAND_SECTION": ("demand",),
    "SERVICE_TIME_SECTION": ("service time",),
    "TIME_WINDOW_SECTION": ("earliest time", "latest time"),
    "DISPLAY_DATA_SECTION": ("x", "y"),
    "NAME_SECTION": (),
    "NODE_NAME_SECTION": (),
}
_WITH_DEMANDS = {"DEMAND_SECTION": [0], "TIME_WINDOW_SECTION": [1, 2], "SERVICE_TIME_SECTION": [3]}
"""OptaPlanner's files have all three in the columns of the first."""


def is_tsplib(text: str) -> bool:
    return _MARK.search(text, 0, 1 << 16) is not None


@dataclass(frozen=True)
class _File:
    path: FilePath
    text: str
    blocks: dict[str, Block]

    def require(self, keyword: str) -> Block:
        if keyword not in self.blocks:
            last_line = self.text.rstrip().count("\n") + 1
            raise InputError(f"the file ends without {keyword}", self.path, last_line)
        return self.blocks[keyword]

    def value(self, keyword: str) -> str:
        return self.blocks[keyword].value if keyword in self.blocks else ""


def read_tsplib(
    text: str, path: FilePath, name: str, options: InputOptions, choices: Choices
) -> Instance:
    require_table(options, "a .vrp file", path)
    file = _File(path, text, blocks := read_blocks(text, path))
    _leave_remarks(file, choices)
    kind, scale = _weight_type(file), blocks["SCALE"].count() if "SCALE" in blocks else 1
    metric, rounding = distance_rule(
        kind,
        scale,
        options,
        lambda cause: (blocks.get("SCALE") or blocks["EDGE_WEIGHT_TYPE"]).error(cause),
    )
    file.require("EDGE_WEIGHT_SECTION" if metric == "matrix" else "NODE_COORD_SECTION")
    sections = _sections(file, metric == "matrix")
    demands = sections["DEMAND_SECTION"]
    points = sections.get("NODE_COORD_SECTION") or sections.get("DISPLAY_DATA_SECTION")
    times, windows = sections.get("SERVICE_TIME_SECTION"), sections.get("TIME_WINDOW_SECTION")
    if windows is None and file.value("TYPE").upper().endswith("TW"):
        file.require("TIME_WINDOW_SECTION")
    weights = _weights(file, len(demands.ids)) if metric == "matrix" else None
    if list(blocks)[-1] in (*_COLUMNS, "EDGE_WEIGHT_SECTION") and text[-1].isdigit():
        cause = "the file may be cut short: it ends in a number, with no line end or EOF after it"
        raise InputError(cause, path, text.count("\n") + 1)

    def locate(cause: str, field: str, row: int, column: int) -> InputError:
        if field == "distances" and weights is not None:
            return weights.error(cause, row, column)
        sources = {"service_time": times, "windows": windows, "coordinates": points}
        return (sources.get(field) or demands).error(cause, row)

    if metric in ("euclidean", "ceiling") and points and look_like_degrees(points.values):
        cause = f"the coordinates look like degrees, but {kind} takes them as a plane"
        advice = "For distances on the Earth, give a table with columns lat, lon and demand"
        warn(points.block.error(f"{cause}. {advice}"))
    names = next((nodes.names for nodes in sections.values() if nodes.names), None)
    stated = blocks["CAPACITY"].numbers() if "CAPACITY" in blocks else None
    vertices = {
        "coordinates": points and points.values,
        "distances": weights and weights.matrix,
        "demands": demands.values[:, 0],
        "ids": demands.ids,
        "names": names,
        "service_time": times and times.values[:, 0],
        "windows": windows and windows.values,
    }
    return assemble(
        vertices,
        _depot(file, demands, names, options.depot),
        locate,
        path,
        options,
        capacity=settled_capacity(
            stated, lambda cause: blocks["CAPACITY"].error(cause), options.capacity, path
        ),
        metric=metric,
        rounding=rounding,
        symmetrize=options.symmetrize,
        name=file.value("NAME") or name,
        **_limits(file, options),
    )


def _limits(file: _File, options: InputOptions) -> dict[str, Any]:
    blocks = file.blocks

    def blame(cause: str) -> InputError:
        return (blocks.get("DISTANCE") or blocks["TYPE"]).error(cause)

    distance = blocks["DISTANCE"].number() if "DISTANCE" in blocks else None
    limits = stated_limits(file.value("TYPE"), distance, options, blame)
    limits |= {name: blocks[key].count() for key, name in COUNTS.items() if key in blocks}
    limits["speed"] = blocks["SPEED"].number() if "SPEED" in blocks else None
    if (block := blocks.get("SERVICE_TIME")) and block.number() != 0:
        if "SERVICE_TIME_SECTION" in blocks:
            raise block.error("there is a SERVICE_TIME_SECTION too: keep only one")
        if not 0 < block.number() <= MOST_COORDINATE:
            raise block.error(f"SERVICE_TIME must be from 0 to 10^14, not {block.value}")
        limits["service_time"] = block.number()
    return limits


def _weight_type(file: _File) -> str:
    matrix = file.blocks.get("EDGE_WEIGHT_SECTION")
    if matrix is None:
        return file.require("EDGE_WEIGHT_TYPE").value.upper()
    if (kind := file.value("EDGE_WEIGHT_TYPE").upper()) not in ("", "EXPLICIT"):
        raise matrix.error(f"there is a matrix, but EDGE_WEIGHT_TYPE is {kind} and not EXPLICIT")
    return "EXPLICIT"


def _sections(file: _File, has_matrix: bool) -> dict[str, Nodes]:
    """Every section of nodes, all in the order that numbers the customers."""
    sections = {}
    for keyword in (keyword for keyword in _COLUMNS if keyword in file.blocks):
        if keyword == "DEMAND_SECTION" and _has_windows_with_demands(file):
            columns = [column for part in _WITH_DEMANDS for column in _COLUMNS[part]]
            nodes = read_nodes(file.blocks[keyword], tuple(columns))
            for part, at in _WITH_DEMANDS.items():
                sections[part] = replace(nodes, values=nodes.values[:, at])
        else:
            sections[keyword] = read_nodes(file.blocks[keyword], _COLUMNS[keyword])
    if "DIMENSION" in file.blocks:
        for nodes in sections.values():
            nodes.require_size(file.blocks["DIMENSION"].count(), "DIMENSION")
    file.require("DEMAND_SECTION")
    source, first = next(iter(sections.items()))
    if not first.ids:
        raise first.block.error(f"{source} has no rows")
    for nodes in sections.values():
        nodes.require_size(len(first.ids), f"the count in {source}")
    ids = _matrix_order(list(sections.values())) if has_matrix else first.ids
    return {keyword: nodes.in_order_of(ids, source) for keyword, nodes in sections.items()}


def _has_windows_with_demands(file: _File) -> bool:
    _, words = next(file.blocks["DEMAND_SECTION"].rows(), (0, []))
    are_apart = file.blocks.keys() & {"TIME_WINDOW_SECTION", "SERVICE_TIME_SECTION", "SERVICE_TIME"}
    return file.value("TYPE").upper().endswith("TW") and len(words) == 5 and not are_apart


def _matrix_order(sections: list[Nodes]) -> Sequence[int | str]:
    """A matrix has no ids. Its rows are nodes 1, 2, 3, ..., or else the nodes as listed."""
    ids = sections[0].ids
    for start in (0, 1):
        if set(ids) == set(counted := range(start, start + len(ids))):
            return counted
    for nodes in sections:
        if set(nodes.ids) == set(ids) and list(nodes.ids) != list(ids):
            raise nodes.block.error(
                "the rows of the matrix are ambiguous: the ids are not 1 to n, and this section "
                f"lists them in another order than {sections[0].block.keyword}"
            )
    return ids


def _weights(file: _File, size: int) -> Weights:
    layout = file.value("EDGE_WEIGHT_FORMAT").upper() or None
    if layout == "FUNCTION":
        raise file.blocks["EDGE_WEIGHT_FORMAT"].error("a matrix needs a layout, not FUNCTION")
    is_last = list(file.blocks)[-1] == "EDGE_WEIGHT_SECTION"
    return read_weights(file.blocks["EDGE_WEIGHT_SECTION"], layout, size, is_last)


def _depot(
    file: _File, demands: Nodes, names: Sequence[str] | None, given: str | int | None
) -> int:
    asked = None if given is None else named_row(given, demands.ids, names, file.path)
    block = file.blocks.get("DEPOT_SECTION")
    nodes = [node_id(word) for _, words in block.rows() for word in words] if block else []
    depots, source = nodes[:-1] if nodes[-1:] == [-1] else nodes, block or demands
    if block and not depots:
        raise block.error("DEPOT_SECTION must hold a node id and then -1: is the file cut short?")
    for depot in (depot for depot in depots if depot not in demands.ids):
        raise source.error(f"the depot {excerpt(str(depot))} is not one of the nodes", 0)
    rows, loads = list(map(demands.ids.index, depots)), demands.values[:, 0]
    return settled_depot(rows, asked, loads, demands.ids, lambda cause: source.error(cause, 0))


def _leave_remarks(file: _File, choices: Choices) -> None:
    """A plain comment is no data, and nearly every published file has one."""
    for keyword, block in file.blocks.items():
        if keyword in REMARKS:
            text = " ".join(f"{block.value} {block.body}".split())
            trait = Trait("a limit") if _LIMIT_IN_WORDS.search(text) else None
            if text and (trait or keyword != "COMMENT" or choices.ignores(keyword)):
                what = f"the keyword {keyword}" + (f" with {excerpt(text)}" if trait else "")
                choices.leave(Unused(what, keyword, trait, file.path, block.line))
