"""Writes an instance as a ``.vrp`` file that the ``vrplib`` package reads too."""

import re

from filo2x.errors import InputError
from filo2x.formats.tsplib.keywords import WEIGHT_TYPES
from filo2x.model.arrays import shown
from filo2x.model.instance import Instance
from filo2x.system.files import FilePath, write_bytes


def write_instance(instance: Instance, path: FilePath, comment: str = "") -> None:
    """The nodes are numbered from 1, whatever their ids."""
    kinds = [k for k, rule in WEIGHT_TYPES.items() if rule == (instance.metric, instance.rounding)]
    if not kinds:
        rule = f"{instance.metric} distances with rounding {instance.rounding!r}"
        raise InputError(f"a .vrp file has no EDGE_WEIGHT_TYPE for {rule}", path)
    problem = ("OVRP" if instance.open_routes else "CVRP") + (
        "" if instance.windows is None else "TW"
    )
    lines = [
        f"NAME : {_one_line(instance.name)}",
        f"COMMENT : {_one_line(comment)}",
        f"TYPE : {problem}",
        f"DIMENSION : {instance.customers + 1}",
        f"EDGE_WEIGHT_TYPE : {kinds[0]}",
        *(["SCALE : 10"] if instance.rounding == "dimacs" else []),
        f"CAPACITY : {instance.capacity}",
        *([f"VEHICLES : {instance.vehicles}"] if instance.vehicles else []),
        *([f"DISTANCE : {instance.max_length}"] if instance.max_length else []),
        *([f"MAX_STOPS : {instance.max_stops}"] if instance.max_stops else []),
        *([f"SPEED : {instance.speed}"] if instance.speed else []),
    ]
    if instance.distances is not None:
        lines += ["EDGE_WEIGHT_FORMAT : FULL_MATRIX", "EDGE_WEIGHT_SECTION"]
        lines += [" ".join(map(shown, row.tolist())) for row in instance.distances]
    if instance.coordinates is not None:
        points = enumerate(instance.coordinates.tolist(), 1)
        lines += ["NODE_COORD_SECTION", *(f"{n} {shown(x)} {shown(y)}" for n, (x, y) in points)]
    demands = enumerate(instance.demands.tolist(), 1)
    lines += ["DEMAND_SECTION", *(f"{node} {demand}" for node, demand in demands)]
    if instance.service_times is not None:
        times = enumerate(instance.service_times.tolist(), 1)
        lines += ["SERVICE_TIME_SECTION", *(f"{node} {shown(time)}" for node, time in times)]
    if instance.windows is not None:
        windows = enumerate(instance.windows.tolist(), 1)
        lines += ["TIME_WINDOW_SECTION", *(f"{n} {shown(a)} {shown(b)}" for n, (a, b) in windows)]
    lines.append("DEPOT_SECTION\n1\n-1\nEOF\n")
    write_bytes(path, "\n".join(lines).encode(errors="replace"))


def _one_line(text: str) -> str:
    """The package takes these two words for keywords wherever they stand."""
    return re.sub("EOF|_SECTION", lambda word: word[0].lower(), " ".join(text.split()))
