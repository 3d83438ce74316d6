"""Inputs that filo2x 0.2 read otherwise. It recorded a run on each, in ``FOLDER``.

Each case writes its files in the working folder, and gives the input and its options.
"""

import json
from pathlib import Path

import numpy as np
import openpyxl
import pandas

import filo2x

FOLDER = Path(__file__).parents[1] / "samples/recordings-0.2/changed-readings"
KM = [[0, 9, 31, 17], [8, 0, 35, 12], [30, 36, 0, 21], [16, 13, 22, 0]]
NAMES, DEMANDS = ["Depot", "Mill", "Quay", "Yard"], [0, 2, 3, 4]
PLACES = [
    ["name", "x", "y", "demand"],
    *zip(NAMES, [0, 3, 9, 1], [0, 4, 2, 7], DEMANDS, strict=True),
]
GRID = [["", *NAMES], *([name, *row] for name, row in zip(NAMES, KM, strict=True))]


def csv(name, rows):
    Path(name).write_text("".join(",".join(map(str, row)) + "\n" for row in rows))
    return name


def workbook(**sheets):
    book = openpyxl.Workbook()
    for title, rows in sheets.items():
        tab = book.create_sheet(title)
        for row in rows:
            tab.append(row)
    book.save("a.xlsx")
    return "a.xlsx", {"capacity": 5}


def with_column(rows, *cells):
    return [[*row, cell] for row, cell in zip(rows, cells, strict=True)]


def with_matrix(places, matrix):
    return csv("a.csv", places), {"capacity": 5, "matrix": csv("m.csv", matrix)}


def made(**arguments):
    return filo2x.Instance(**{"distances": KM, "demands": DEMANDS, "capacity": 5} | arguments), {}


def graphhopper():
    Path("m.json").write_text(json.dumps({"distances": KM, "times": KM, "info": {}}))
    places = with_column(PLACES, "service (min)", 0, 1, 1, 1)
    return csv("a.csv", places), {"capacity": 5, "matrix": "m.json", "max_length": 99}


CASES = {
    "keys": lambda: made(demands={0: 0, 3: 4, 1: 2, 2: 3}),
    "sorted-series": lambda: made(demands=pandas.Series([0, 4, 2, 3]).sort_values()),
    "timedeltas": lambda: made(distances=np.array(KM, "m8[s]")),
    "service-timedeltas": lambda: made(service_time=np.array(DEMANDS, "m8[s]"), max_length=99),
    "own-numbers": lambda: with_matrix(
        [["Outlet", "demand"], *zip([1, 4, 2, 3], DEMANDS, strict=True)],
        [["", 1, 2, 3, 4], *([number, *row] for number, row in enumerate(KM, 1))],
    ),
    "index": lambda: with_matrix(with_column(PLACES, "location_index", 0, 3, 1, 2), KM),
    "side-by-side": lambda: with_matrix(PLACES, [[*row, "", *row] for row in GRID]),
    "graphhopper": graphhopper,
    "hours": lambda: (
        csv("a.csv", with_column(PLACES, "Wish", "", "AM", "PM", "AM")),
        {"capacity": 5},
    ),
    "matrix-with-notes": lambda: workbook(Stops=PLACES, Roads=[*GRID, ["By car"], ["In May"]]),
    "formula": lambda: workbook(Stops=[*PLACES, ["=A2", "=B2", "=C2", "=D3"]]),
    "settings": lambda: workbook(Stops=PLACES, Settings=[["Item", "Value"], ["Max stops", 1]]),
}
