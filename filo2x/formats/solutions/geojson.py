"""A solution on a map (RFC 7946): a line for each route, and a point for each place."""

import json
import math
from collections.abc import Sequence
from typing import Any

from filo2x.errors import InputError
from filo2x.formats.solutions.sol import SolutionFile
from filo2x.formats.solutions.stop_table import (
    finite,
    has_roads,
    plain,
    plan_by_id,
    stop_rows,
)
from filo2x.formats.solutions.time_cells import time_cell
from filo2x.model.checking import without_depot
from filo2x.model.instance import Instance, degrees_of, loads_of, timetables_of
from filo2x.system.files import FilePath

_LINES = ("LineString", "MultiLineString")


def as_geojson(instance: Instance, routes: Sequence[Sequence[int]]) -> bytes:
    degrees, loads = degrees_of(instance), loads_of(instance)
    assert degrees is not None
    places = [[east - 360 * (east > 180), north] for east, north in degrees.tolist()]
    features, is_measured = [], has_roads(instance)

    def add(kind: str, coordinates: object, properties: dict[str, Any]) -> None:
        geometry = {"type": kind, "coordinates": coordinates}
        feature = {"type": "Feature", "geometry": geometry, "properties": properties}
        features.append(json.dumps(feature))

    for number, route in enumerate(routes, 1):
        figures: dict[str, Any] = {
            "route": number,
            "cost": finite(instance.cost([route])),
            "load": loads.in_user_units(int(loads.demands[list(route)].sum())),
            "ids": [plain(instance.ids[customer]) for customer in route],
        }
        if is_measured:
            figures["length"] = finite(instance.length(route))
            figures |= {"open": instance.open_routes, "directed": instance.directed}
        if instance.windows is not None:
            (table,) = timetables_of(instance, [route])
            figures["start"] = time_cell(instance, table.leaves)
            figures["end"] = time_cell(instance, table.ends)
        visits = (0, *route) if instance.open_routes else (0, *route, 0)
        parts = _cut_at_antimeridian([places[vertex] for vertex in visits])
        if len(parts) == 1:
            add("LineString", parts[0], figures)
        else:
            add("MultiLineString", parts, figures)
    name = {} if instance.names is None else {"name": instance.names[0]}
    add("Point", places[0], {"depot": True, "id": plain(instance.ids[0]), **name})
    rows = stop_rows(instance, routes)
    header = next(rows)
    for customer, row in zip((c for route in routes for c in route), rows, strict=True):
        own = dict(zip(header, row, strict=True))
        del own["latitude"], own["longitude"]  # the geometry has them
        add("Point", places[customer], own)
    body = ",\n".join(features)
    return f'{{"type": "FeatureCollection", "features": [\n{body}\n]}}\n'.encode()


def _cut_at_antimeridian(line: list[list[float]]) -> list[list[list[float]]]:
    """A map would draw a leg from 179° to -179° right around the world (section 3.1.9)."""
    parts = [[line[0]]]
    for east, north in line[1:]:
        last_east, last_north = parts[-1][-1]
        edge = math.copysign(180, last_east)
        if abs(east) == 180:
            east = edge
        elif abs(east - last_east) > 180:
            share = (edge - last_east) / (east + 2 * edge - last_east)
            crossing = last_north + share * (north - last_north)
            if last_east != edge:
                parts[-1].append([edge, crossing])
            parts.append([[-edge, crossing]])
        parts[-1].append([east, north])
    return [part for part in parts if len(part) > 1]


def plan_from_json(text: str, path: FilePath, instance: Instance) -> SolutionFile:
    """From what ``as_geojson`` writes, or from what ``--json`` prints."""
    try:
        document = json.loads(text)
        if "routes" in document:
            routes = [list(route) for route in document["routes"]]
            if any(type(customer) is not int for route in routes for customer in route):
                raise TypeError
            return SolutionFile(without_depot(routes), None)
        lines = [f for f in document["features"] if f["geometry"]["type"] in _LINES]
        listed = [list(line["properties"]["ids"]) for line in lines]
    except json.JSONDecodeError as error:
        raise InputError(f"it is not valid JSON: {error.msg}", path, error.lineno) from None
    except (KeyError, TypeError, ValueError, RecursionError):
        cause = "it is not a solution: it has no 'routes' of numbers, and no lines with 'ids'"
        raise InputError(cause, path) from None
    return plan_by_id(listed, instance)
