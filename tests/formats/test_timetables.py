"""Routes with windows as people get them back: in results, tables, workbooks and timelines."""

import csv
import datetime as dt
import json
import math
import re
from xml.etree import ElementTree

import openpyxl
import pytest

import filo2x
from filo2x.display.geometry import PALETTE
from filo2x.display.timeline import LATE, rows_of, ticks_of, timeline_svg
from filo2x.formats.solutions.forms import read_routes, write_routes
from filo2x.model.clock import Clock
from filo2x.plots import plot_routes, plot_timeline
from filo2x.running.updating import initial_routes

# It leaves at 9:50, as the bakery closes at 10:00, and waits at the deli from 10:30 to 12:00.
DAY = filo2x.Instance(
    coordinates=[(0, 0), (20, 0), (40, 0), (60, 0)],
    demands=[0, 1, 1, 1],
    capacity=3,
    names=["Depot", "Bakery", "Cafe", "<b>&$\\x$\0"],
    windows=[("8:00", "18:00"), ("9:00", "10:00"), None, ("12:00", None)],
    service_time=5,
    speed=2,
)
ROUTES = [[1, 2, 3]]
TIMES = ("opens", "closes", "arrival", "wait", "start", "departure")


def result_of(instance, routes):
    run = {"iterations": 0, "discarded": 0, "solvers": 1, "lag": None, "backend": "none", "seed": 0}
    run |= {"sync_share": 0, "stopped_by": "iterations", "history": [], "seconds": {"total": 0}}
    return filo2x.Result(cost=instance.cost(routes), routes=routes, instance=instance, **run)


def test_a_result_has_starts_only_with_windows():
    result = result_of(DAY, ROUTES)
    assert (result.starts, result.lengths, result.cost) == ([[600, 615, 720]], [165], 120)
    printed = json.loads(json.dumps(result.to_dict()))
    assert (printed["starts"], printed["clock"], printed["day"]) == (result.starts, "24h", None)
    assert 'alt="A timeline"' in result._repr_html_()
    plain = result_of(DAY.replace(windows=None), ROUTES)
    assert plain.starts is None
    assert "starts" not in plain.to_dict()
    assert "timeline" not in plain._repr_html_()


@pytest.mark.parametrize(
    ("form", "deli", "leaves"),
    [
        ({}, ["12:00", "", "10:30", "90", "12:00", "12:05"], "09:50"),
        ({"clock": "12h"}, ["12:00 pm", "", "10:30 am", "90", "12:00 pm", "12:05 pm"], "9:50 am"),
        ({"clock": None}, ["720", "", "630", "90", "720", "725"], "590"),
    ],
)
def test_a_table_of_stops_has_the_users_form_of_time(form, deli, leaves, tmp_path):
    instance = DAY.replace(names=None, **form)
    write_routes(path := tmp_path / "stops.csv", instance, ROUTES)
    *_, last = csv.DictReader(path.read_text("utf-8").splitlines())
    assert [last[heading] for heading in TIMES] == deli
    assert (last["route_start"], last["length"], last["route_length"]) == (leaves, "135", "165")
    assert read_routes(path, instance).routes == ROUTES


@pytest.mark.parametrize(
    ("day", "at"), [(None, dt.time), ("2025-03-14", lambda *time: dt.datetime(2025, 3, 14, *time))]
)
def test_a_drivers_sheet_has_real_times(day, at, tmp_path):
    write_routes(path := tmp_path / "day.xlsx", DAY.replace(day=day), ROUTES)
    book = openpyxl.load_workbook(path)
    header, *rows = (row[3:9] for row in book["Route 1"].values)
    assert header == TIMES
    assert rows == [
        (at(8), at(18), None, None, None, at(9, 50)),
        (at(9), at(10), at(10), 0, at(10), at(10, 5)),
        (None, None, at(10, 15), 0, at(10, 15), at(10, 20)),
        (at(12), None, at(10, 30), 90, at(12), at(12, 5)),
        (at(8), at(18), at(12, 35), None, None, None),
    ]
    assert list(book["Summary"].values)[1][4:8] == (165, at(9, 50), at(12, 35), 90)
    assert read_routes(path, DAY).routes == ROUTES


def test_a_map_has_the_times_of_routes_and_stops(tmp_path):
    instance = DAY.replace(coordinates=None, latitudes=[50] * 4, longitudes=[4] * 4)
    write_routes(path := tmp_path / "day.geojson", instance, ROUTES)
    line, *_, deli = (f["properties"] for f in json.loads(path.read_bytes())["features"])
    assert (line["start"], line["end"], deli["arrival"]) == ("10:00", "12:05", "10:10")


@pytest.mark.parametrize("suffix", [".csv", ".xlsx", ".svg"])
def test_a_route_over_a_missing_arc_is_still_written(suffix, tmp_path):
    matrix = [[0, 1, 1, 1], [1, 0, math.inf, 1], [1, 1, 0, 1], [1, 1, 1, 0]]
    result = result_of(DAY.replace(distances=matrix), ROUTES)
    (result.plot if suffix == ".svg" else result.write)(tmp_path / f"day{suffix}")
    assert result.to_dict()["starts"][0][1:] == [None, None]
    assert len(result.faults) == 1
    assert "A timeline" in result._repr_html_()


def test_a_timeline_has_the_drives_waits_and_services():
    (row,) = rows_of(DAY, ROUTES)
    assert row.drives == [(590, 600), (605, 615), (620, 630), (725, 755)]
    assert (row.waits, row.services) == ([(630, 720)], [(600, 605), (615, 620), (720, 725)])
    assert [row.late for row in rows_of(DAY, [[2], [3, 1]])] == [[], [745]]


def test_the_svg_keeps_names_as_text_and_marks_only_who_is_late():
    svg = timeline_svg(DAY, ROUTES)
    tips = [tip.text for tip in ElementTree.fromstring(svg).findall(".//{*}title")]
    assert tips[0] == "customer 1 ('Bakery'): starts at 10:00; window: 09:00 to 10:00"
    assert "<b>&" in tips[2]
    assert LATE not in svg
    assert LATE in timeline_svg(DAY, [[2], [3, 1]])


def test_the_svg_colours_routes_by_their_numbers_as_the_pages_map_does():
    svg = timeline_svg(DAY, [[2], [1], [3]])
    assert list(dict.fromkeys(re.findall("|".join(PALETTE[:6]), svg))) == list(PALETTE[:3])


def test_the_svg_has_a_bound_on_its_size():
    instance = filo2x.generate(3000, windows=True)
    svg = timeline_svg(instance, [[a, a + 1, a + 2] for a in range(1, 3001, 3)])
    assert "250 of the 1,000 routes" in svg
    assert len(svg) < 150_000
    assert int(re.search(r'viewBox="0 0 \d+ (\d+)', svg)[1]) < 900


def test_ticks_are_round_and_name_each_day_once():
    assert list(ticks_of(Clock("24h"), 470, 730, 5).values()) == [
        f"{h:02}:00" for h in range(8, 13)
    ]
    dated = ticks_of(Clock("24h", dt.date(2025, 3, 14)), 700, 2200, 4)
    assert list(dated.values())[:3] == ["12:00\n2025-03-14", "00:00\n2025-03-15", "12:00"]


def test_a_plot_has_the_timeline_beside_the_map(tmp_path):
    figure = plot_routes(DAY, ROUTES, tmp_path / "day.svg").figure
    drives, waits, services = figure.axes[1].collections
    assert [segment[:, 0].tolist() for segment in waits.get_segments()] == [[630, 720]]
    assert (len(drives.get_segments()), len(services.get_paths())) == (4, 3)
    with pytest.raises(filo2x.InputError, match="needs an instance with time windows"):
        plot_timeline(DAY.replace(windows=None), ROUTES, tmp_path / "day.svg")


def test_late_new_and_gone_stops_of_an_earlier_plan_are_placed_in_time():
    with pytest.warns(
        filo2x.SolverWarning, match=r"gone.*new.*late, and moved: customer 1"
    ) as told:
        routes = initial_routes(DAY, [[3, 1, 4]])
    assert len(told) == 1
    assert filo2x.check(DAY, routes) == []
    assert len(routes) == 1


def test_a_route_that_ends_late_loses_its_last_stop():
    short_day = DAY.replace(windows={0: (0, 66)})
    with pytest.warns(filo2x.SolverWarning, match="2 stops are late"):
        routes = initial_routes(short_day, [[3, 2, 1]])
    assert filo2x.check(short_day, routes) == []


def test_a_drivers_sheet_prints_one_page_wide(tmp_path):
    write_routes(path := tmp_path / "day.xlsx", DAY, ROUTES)
    tab = openpyxl.load_workbook(path)["Route 1"]
    assert tab.sheet_properties.pageSetUpPr.fitToPage
    assert (tab.page_setup.orientation, tab.page_setup.fitToHeight) == ("landscape", 0)
