"""Solomon's text: the fleet, and then a row for each place with its time window."""

import re

from filo2x.errors import InputError, excerpt
from filo2x.formats.drafts import assemble, require_table, settled_capacity, settled_depot
from filo2x.formats.spreadsheets.column_choices import Choices
from filo2x.formats.tsplib.blocks import Block
from filo2x.formats.tsplib.node_sections import read_nodes
from filo2x.formats.unused import Trait, Unused
from filo2x.model.depots import named_row
from filo2x.model.instance import Instance
from filo2x.model.options import InputOptions
from filo2x.system.files import FilePath

_HEADER = re.compile(
    r"(?im)^\s*CUST\w*\s+NO\.?\s+XCOORD\.?\s+YCOORD\.?\s+DEMAND\s+READY\s+TIME\s+DUE\s+(DATE|TIME)"
    r"\s+SERVICE([^\S\n]+TIME)?[^\S\n]*$"
)
_FLEET = re.compile(r"(?i)NUMBER\s+(?:CAPACITY\s+(\S+)|(\S+)\s+CAPACITY)\s+(\S+)")
_OPENING = re.compile(r"(?im)^\s*VEHICLES?\s+NUMBER\s+CAPACITY\s+\d+\s+\d\S*\s+(CUSTOMERS?\s+)?")
_HEADINGS = "CUST NO.  XCOORD.  YCOORD.  DEMAND  READY TIME  DUE DATE  SERVICE TIME"
_COLUMNS = ("x", "y", "demand", "ready time", "due date", "service time")


def is_solomon(text: str) -> bool:
    return any(mark.search(text[:4000]) for mark in (_HEADER, _OPENING))


def read_solomon(
    text: str, path: FilePath, name: str, options: InputOptions, choices: Choices
) -> Instance:
    require_table(options, "in Solomon's format", path)
    header = _HEADER.search(text[:4000])
    if header is None:
        opening = _OPENING.search(text[:4000])
        assert opening is not None
        found = excerpt(" ".join(text[opening.end() :].partition("\n")[0].split()))
        cause = f"in Solomon's format, this line must be {_HEADINGS!r}, and not {found}"
        raise InputError(cause, path, text.count("\n", 0, opening.end()) + 1)

    def block(keyword: str, at: int, value: str = "", body: str = "") -> Block:
        return Block(path, text.count("\n", 0, at) + 1, keyword, value, body)

    nodes = read_nodes(rows := block("CUSTOMER", header.end(), body=text[header.end() :]), _COLUMNS)
    is_usual = len(nodes.ids) > 2 and nodes.values[-1, -1] == nodes.values[-2, -1]
    if not nodes.ids or (text[-1].isdigit() and not is_usual):
        cause = "the file may be cut short: it must end with a whole row, and a line end after it"
        raise InputError(cause, path, text.count("\n") + 1)
    top, vehicles, capacity = text[: header.start()], None, None
    if fleet := _FLEET.search(top):
        vehicles = block("NUMBER", fleet.end(), fleet[1] or fleet[2]).count()
        capacity = (rows := block("CAPACITY", fleet.end(), fleet[3])).number()
    lines = [line.strip() for line in _FLEET.sub("", top).split("\n")]
    titles = [line for line in lines if line.upper() not in ("", "VEHICLE", "CUSTOMER")]
    for line in titles[1:]:
        trait = Trait("a limit") if any(map(str.isdigit, line)) else None
        choices.leave(Unused(f"the title {excerpt(line)}", "title", trait, path))
    values = nodes.values
    vertices = {"coordinates": values[:, :2], "demands": values[:, 2], "ids": nodes.ids}
    vertices |= {"windows": values[:, 3:5], "service_time": values[:, 5]}
    asked = None if options.depot is None else named_row(options.depot, nodes.ids, None, path)
    return assemble(
        vertices,
        settled_depot([], asked, values[:, 2], nodes.ids, lambda cause: nodes.error(cause, 0)),
        lambda cause, _field, row, _column: nodes.error(cause, row),
        path,
        options,
        capacity=settled_capacity(capacity, rows.error, options.capacity, path),
        rounding=options.rounding or "exact",
        name=titles[0] if titles else name,
        vehicles=vehicles,
    )
