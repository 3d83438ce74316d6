"""What the page that solves gets from its Python. The page itself is in the browser tests."""

import base64
import json
import sys

import pytest
from page_input import file_of, given

import filo2x
from filo2x.model.options import OPTIONS
from site_tools import ROOT
from site_tools.in_browser import solve_page
from site_tools.in_browser.field_names import as_text
from workbooks import workbook

DAY = """id,name,x (km),y (km),demand (kg),opens,closes,phone
D,Yard,0,0,0,08:00,18:00,
A,<b>Ann,3,4,1.25,09:00,09:30,555 0117
B,=Bob,6,8,2,10:00,10:10,555 0123
"""
TIMED = given(DAY, capacity="5", speed="0.5")


def read_as(reading):
    return {column["name"]: column["readAs"] for column in reading["columns"]["list"]}


def test_the_form_has_every_option_with_its_unit_and_what_holds_without_it():
    fields = {field["name"]: field for field in solve_page.read(None, TIMED)["fields"]}
    assert fields.keys() >= OPTIONS.keys() - {"columns", "matrix"}
    assert [fields[name]["unit"] for name in ("capacity", "max_length")] == ["kg", "min"]
    assert [fields[name]["usual"] for name in ("depot", "rounding", "vehicles")] == [
        "D",
        "exact",
        "",
    ]
    assert "towards windows and Max length" in fields["service_time"]["help"]


def test_each_column_is_listed_with_what_became_of_it():
    assert list(read_as(solve_page.read(None, TIMED)).values()) == [
        *("id", "name", "x", "y", "demand", "opens", "closes", "unused")
    ]
    pairs = given('lon/lat,demand,,a,a\n"8.5, 47.3",0,x,,\n"8.6, 47.4",1,y,,', capacity="1")
    assert read_as(solve_page.read(None, pairs | {"columns": [["ignore", "column 3"]]})) == {
        "lon/lat": "longitude and latitude",
        "demand": "demand",
        "column 3": "ignored",
        "column 4": "unused",
        "column 5": "unused",
    }


ROWS = [["East", "North", "Cans"], [0, 0, 0], [3, 4, 1]]
UNKNOWN_HEADINGS = {
    "csv": "Monday\nEast;North;Cans\n0;0;0\n3;4;1\n",
    "xlsx": workbook(S=[["Monday"], *ROWS]),
    "json": json.dumps([dict(zip(ROWS[0], row, strict=True)) for row in ROWS[1:]]),
}


@pytest.mark.parametrize("form", UNKNOWN_HEADINGS)
def test_a_table_with_no_known_heading_is_refused_with_its_columns_to_choose_from(form):
    filled = given(UNKNOWN_HEADINGS[form], capacity="1")
    reading = solve_page.read(None, filled)
    assert reading["refusal"]
    assert list(read_as(reading)) == ROWS[0]
    chosen = filled | {"columns": list(zip(("x", "y", "demand"), ROWS[0], strict=True))}
    assert solve_page.report(None, chosen, [[1]])["headline"] == "1 route, at a cost of 10"


def test_a_vrp_file_has_an_account_too():
    path = ROOT / "tests/samples/inputs/fleet.vrp"
    account = dict(solve_page.read(None, given(path.read_bytes(), path.name))["account"])
    assert account["Capacity"] == [str(filo2x.read(path).capacity)]
    assert account["Depot"] == ["1"]


def test_a_matrix_may_have_the_name_of_the_table():
    filled = given("id,demand\nDepot,0\nA,1", capacity="1")
    filled["matrix"] = file_of("stops.csv", "min,Depot,A\nDepot,0,4\nA,7,0")
    assert solve_page.report(None, filled, [[1]])["headline"] == "1 route, at a cost of 11 min"


@pytest.mark.parametrize(("second", "is_matched"), [(50.02, True), (50.0199, False)])
def test_a_routing_services_points_in_another_order_need_scipy_only_in_doubt(
    second, is_matched, monkeypatch
):
    monkeypatch.setitem(sys.modules, "scipy.optimize", None)
    first = 50.01 if is_matched else 50.0198
    table = f"id,lat,lon,demand\nDepot,50,8,0\nA,{first},8,1\nB,{second},8,1"
    points = [{"location": [8, lat]} for lat in (second, 50, 50.01 if is_matched else 50.0202)]
    answer = {"code": "Ok", "durations": [[0, 1, 2], [3, 0, 4], [5, 6, 0]], "sources": points}
    filled = given(table, matrix=json.dumps(answer), capacity="2")
    if is_matched:
        assert solve_page.report(None, filled, [[1, 2]])["headline"].endswith(f" {4 + 5 + 1} s")
    else:
        assert "a browser cannot match them" in as_text(solve_page.read(None, filled)["refusal"])


def test_a_drivers_list_has_the_times_and_the_units():
    # 5 km take 10 minutes. The van waits less if it reaches Ann as she closes.
    report = solve_page.report(None, TIMED, [[1, 2]])
    assert (report["headline"], report["faults"]) == ("1 route, at a cost of 20 km", [])
    header, *rows = report["drivers"][0]
    columns = dict(zip(header, zip(*rows, strict=True), strict=True))
    assert columns["name"] == ("Yard", "<b>Ann", "=Bob", "Yard")
    assert columns["arrival"] == ("", "09:30", "09:40", "10:20")
    assert columns["wait (min)"] == ("", "0", "20", "")
    assert columns["demand (kg)"][1] == "1.25"
    assert columns["leg (km)"] == ("0", "5", "5", "10")
    assert "&lt;b&gt;Ann" in report["timeline"]


def test_a_late_stop_and_a_route_too_many_are_faults():
    (late,) = solve_page.report(None, TIMED, [[2, 1]])["faults"]
    assert "route 1 is 40 min late" in late
    one_van = TIMED | {"options": TIMED["options"] | {"vehicles": "1"}}
    (excess,) = solve_page.report(None, one_van, [[1], [2]])["faults"]
    assert "2 routes" in excess


def test_the_template_is_read_without_a_word_and_can_be_saved_in_every_form():
    filled = given(base64.b64decode(solve_page.template(None)), "day.xlsx")
    reading = solve_page.read(None, filled)
    assert (reading["refusal"], reading["warnings"]) == (None, [])
    forms = solve_page.report(None, filled, [[1, 2], [3, 4]])["forms"]
    assert [suffix for suffix, *_ in forms] == [".xlsx", ".csv", ".tsv", ".geojson", ".sol"]
    assert ".geojson" not in [form[0] for form in solve_page.report(None, TIMED, [[1, 2]])["forms"]]
