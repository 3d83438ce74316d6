"""The advice of a refusal or a warning works: each test does what the message says."""

import re
import shlex
import warnings

import pytest

import filo2x
from workbooks import workbook

OPTION = re.compile(r"""--(columns|demand|depot) ("[^"]*"|'[^']*'|[\w=.*-]*[\w*])""")
OWN_HEADINGS = {"x=HEADING,y=HEADING": "x=East,y=North", "HEADING": "Cans", "Boxes": "Cans"}
STOPS = [["id", "x", "y", "demand"], ["Depot", 0, 0, 0], ["P", 3, 4, 4], ["Q", 6, 8, 4]]
COSTS = [[None, "Depot", "P", "Q"], ["Depot", 0, 1, 2], ["P", 1, 0, 4], ["Q", 2, 4, 0]]
RECORDS = [dict(zip(STOPS[0], row, strict=True)) for row in STOPS[1:]]


def table(header, *more):
    """The same three places, whose one route costs 20, with further cells."""
    rows = zip(STOPS[1:], more or [""] * 3, strict=True)
    return "\n".join([header, *(",".join([*map(str, row), cells]) for row, cells in rows)])


def text(*lines):
    return "\n".join(lines)


PAIRS = text("id,gps,demand", 'Depot,"60.01, 0.01",0', 'P,"60.01, 0.03",4')
TWO_KEYS = {"stops": RECORDS, "distances": [r[1:] for r in COSTS[1:]]}
TWO_KEYS["durations"] = [[2 * cost for cost in row] for row in TWO_KEYS["distances"]]
# The input, its options, the piece of advice to take, and the cost of one route through all.
CASES = {
    "hours": (table("id,x,y,demand,a,b", ",", "8:00,9:00", ","), {"speed": 1}, 0, 20),
    "odd headings": (table('id,x,y,demand,,"a, b=$c"', ",", "AM,PM", "PM,AM"), {}, 0, 20),
    "a time, used": (table("id,x,y,demand,minutes", "0", "5", "7"), {}, 0, 20),
    "a time, set aside": (table("id,x,y,demand,minutes", "0", "5", "7"), {}, 1, 20),
    "a length, used": (table("id,x,y,demand,max distance", "30", "", ""), {}, 0, 20),
    "two loads": (table("id,x,y,weight,volume", "0", "1", "1"), {}, (0, 0), 20),
    "two units": (table("id,x,y,demand,unit", "", "t", "kg"), {}, 0, 20),
    "two pairs": (table("id,x,y,demand,lat,lon", "0,0", "0,0.001", "0,0.002"), {}, 0, 445),
    "no demand": (text("id,x,y", "Depot,0,0", "P,3,4"), {}, 1, 10),
    "a demand twice": (table("id,x,y,demand"), {"demand": 1}, -1, 20),
    "no known position": (text("East,North,demand", "0,0,0", "3,4,1"), {}, 0, 10),
    "no known demand": (text("x,y,Cans", "0,0,0", "3,4,1"), {}, 0, 10),
    "no depot": (text("id,x,y,demand", "P,3,4,4", "Yard 1,0,0,0"), {}, -1, 10),
    "other headings": (text("East,North,Cans", "0,0,0", "3,4,1"), {}, 0, 10),
    "other headings in a workbook": (
        workbook(S=[["East", "North", "Cans"], [0, 0, 0], [3, 4, 1]]),
        *({}, 0, 10),
    ),
    "hours as service": (table("id,x,y,demand,service", "", "8:00", "9:30"), {}, 0, 20),
    "house numbers": (
        text("no,name,x,y,demand", "1,Depot,0,0,0", "3,P,3,4,1", "3,Q,6,8,1"),
        {},
        0,
        20,
    ),
    "orders above a van": (text("id,x,y,demand", "Depot,0,0,0", "P,3,4,5", "P,3,4,5"), {}, 0, 10),
    "a capacity twice": (table("id,x,y,demand,capacity", "8", "", ""), {}, 0, 20),
    "a capacity's unit": (table("id,x,y,pallets,capacity (kg)", "900", "", ""), {}, 0, 20),
    "unequal vans": (workbook(S=STOPS, Vans=[["capacity"], [5], [9]]), {}, 0, 20),
    "several homes": (
        workbook(S=STOPS, Vans=[["capacity", "x", "y"], [9, 0, 0], [9, 5, 5]]),
        *({}, 0, 20),
    ),
    "some return": (
        workbook(S=STOPS, Vans=[["payload", "return"], [9, "yes"], [9, "no"]]),
        {},
        0,
        20,
    ),
    "two depots": (workbook(S=STOPS, Depots=[["x", "y"], [0, 0], [1, 1]]), {}, 0, 20),
    "two depots in JSON": ({"stops": RECORDS, "depots": [0, 1, 2]}, {}, 0, 20),
    "a depot in degrees": (workbook(S=STOPS, Depot=[["lat", "lon"], [50, 8]]), {}, 0, 20),
    "two days": (workbook(Monday=STOPS, Tuesday=STOPS[:3]), {}, 0, 20),
    "no matrix": (workbook(S=STOPS, Distances=[["see the map"]]), {}, 0, 20),
    "two matrices": (workbook(S=STOPS, Km=COSTS, Minutes=COSTS), {}, 0, 7),
    "two matrices in JSON": (TWO_KEYS, {}, 0, 7),
    "a title": ("Capacity: 5\n" + table("id,x,y,demand"), {}, 0, 20),
    "a special stop": (table("id,x,y,demand,type", "depot", "shop", "disposal"), {}, 0, 20),
    # 0.02 degrees are 2,224 m along a meridian, and half of that along the 60th parallel.
    "longitude first": (PAIRS, {}, 0, 4448),
    "latitude first": (PAIRS, {}, 1, 2223),
}


@pytest.mark.parametrize("name", CASES)
def test_following_the_advice_gives_the_meant_problem_without_a_word(name, read):
    content, options, pieces, cost = CASES[name]
    options, warnings_are_errors = dict(options), warnings.catch_warnings(action="error")
    with warnings_are_errors:
        for piece in pieces if isinstance(pieces, tuple) else [pieces]:
            with pytest.raises((filo2x.InputError, filo2x.SolverWarning)) as caught:
                read(content, **options)
            flag, value = OPTION.findall(str(caught.value))[piece]
            (value,) = shlex.split(value)
            for example, own in OWN_HEADINGS.items():
                value = value.replace(example, own)
            if flag == "columns":
                options[flag] = [*options.get(flag, []), value]
            else:
                options[flag] = float(value) if flag == "demand" else value
        instance = read(content, **options)
    assert round(instance.cost([list(range(1, instance.customers + 1))])) == cost


@pytest.mark.parametrize(
    "content", ["a,b\n1,2", "id,x,y\nDepot,0,0", "id,demand\nDepot,0", workbook(S=[["a"]])]
)
def test_a_refusal_that_cannot_find_the_columns_leads_to_a_workbook_that_solves(
    content, read, cli, tmp_path, monkeypatch
):
    monkeypatch.chdir(tmp_path)
    with pytest.raises(filo2x.InputError) as caught:
        read(content)
    made = cli(*caught.value.cause.partition("run filo2x ")[2].split())
    command = shlex.split(made.out.splitlines()[-1])[1:]
    solved = cli(*command, "--strict", "--backend=reference", "--iterations=1")
    assert (solved.code, "warning" in solved.err) == (0, False)
