"""Time windows as people have them: in tables, workbooks, JSON and the published formats."""

import datetime as dt
import io
import math
import re
import shlex
import warnings

import openpyxl
import pandas as pd
import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

import filo2x
from filo2x.formats.tables.template import as_template
from filo2x.formats.tsplib.writer import write_instance
from workbooks import workbook

pytestmark = pytest.mark.filterwarnings("error::filo2x.SolverWarning")
ANY, END = [0, math.inf], math.inf
STOPS = [["id", "lat", "lon", "demand"], ["Depot", 50, 8, 0], ["P", 50.1, 8, 4], ["Q", 50, 8.1, 4]]
PLANE = [["id", "x", "y", "demand"], ["Depot", 0, 0, 0], ["P", 3, 4, 4], ["Q", 6, 8, 4]]


def rows(heading, first, second=(), depot=(), places=STOPS):
    more = (heading, depot, first, second)
    return [[*row, *cells] for row, cells in zip(places, more, strict=True)]


def table(*cells, **more):
    return "".join(",".join(f'"{c}"' for c in row) + "\n" for row in rows(*cells, **more))


def matrix(unit, cost):
    return f"{unit},Depot,P,Q\nDepot,0,{cost},{cost}\nP,{cost},0,{cost}\nQ,{cost},{cost},0\n"


@pytest.mark.parametrize(
    ("cell", "window"),
    [
        ("08:30-12:00", [510, 720]),
        ("8:30 AM – 2 p.m.", [510, 840]),
        ("9-11", [540, 660]),
        ("9 to 17", [540, 1020]),
        ("2-4pm", [840, 960]),
        ("9-4pm", [540, 960]),
        ("7a-3p", [420, 900]),
        ("8.30-12.15", [510, 735]),
        ("8h30 - 12h", [510, 720]),
        ("8–12 Uhr", [480, 720]),
        ("0800-1230", [480, 750]),
        ("from 9:00 until noon", [540, 720]),
        ("between 10 and 12", [600, 720]),
        ("18:00-midnight", [1080, 1440]),
        ("22:00-26:00", [1320, 1560]),
        ("-12:00", [0, 720]),
        ("09:00 -", [540, END]),
        ("830-14:00", [510, 840]),
        ("before 10", [0, 600]),
        ("not before 2 pm", [840, END]),
        ("ab 14 Uhr", [840, END]),
        ("08:00:30-24:00", [480.5, 1440]),
        ("2025-03-14 08:00-12:00", [480, 720]),
        ("14.03.2025 22:00 - 15.03.2025 02:00", [1320, 1560]),
        ("2025-03-14T08:00:00+01:00/2025-03-14T09:00:00Z", [480, 600]),
        ("480-720", [480, 720]),
        ("[480, 720]", [480, 720]),
    ],
)
def test_a_range_is_read_in_every_spelling(cell, window, read):
    for heading in ["Time window", *(["Opening hours"] if "480" not in cell else [])]:
        day = read(table([heading], [cell], ["any"]), speed=40, strict=True)
        assert day.windows.tolist() == [ANY, window, ANY]


@pytest.mark.parametrize(
    "headings",
    [
        ("opens", "closes"),
        ("time_from", "time_to"),
        ("Ready time", "Due date"),
        ("twStart", "twEnd"),
        ("Not before", "No later than"),
        ("Earliest", "Latest"),
        ("Open from", "Open until"),
        ("von", "bis"),
    ],
)
def test_two_columns_are_known_by_their_headings_in_either_order(headings, read):
    for turn in (1, -1):
        text = table(headings[::turn], ["08:30", "2 pm"][::turn], ["", "11:00"][::turn])
        day = read(text, speed=40, strict=True)
        assert day.windows.tolist() == [ANY, [510, 840], [0, 660]]


def spelt(minute, form):
    hour, rest = divmod(minute, 60)
    return {
        "24h": f"{hour:02}:{rest:02}",
        "12h": f"{hour % 12 or 12}:{rest:02} {'AM' if hour < 12 else 'PM'}",
        "time": dt.time(hour, rest),
        "duration": dt.timedelta(minutes=minute),
        "dated": dt.datetime(2025, 3, 14, hour, rest),
        "iso": f"2025-03-14T{hour:02}:{rest:02}:00",
    }[form]


PAIR = st.none() | st.lists(st.integers(1, 1439), min_size=2, max_size=2).map(sorted)


@settings(max_examples=40, derandomize=True, deadline=None, suppress_health_check=list(HealthCheck))
@given(
    pairs=st.tuples(PAIR, PAIR, PAIR).filter(any),
    form=st.sampled_from(["24h", "12h", "time", "duration", "dated", "iso"]),
    source=st.sampled_from(["csv", "range", "workbook", "frame", "records"]),
)
def test_any_windows_come_back_from_any_form_and_source(pairs, form, source, read):
    depot, *cells = [[spelt(t, form) for t in pair] if pair else [None, None] for pair in pairs]
    header, *body = full = rows(["opens", "closes"], *cells, depot=depot)
    if source == "range" and form != "duration":
        depot, *cells = [[f"{a} - {b}" if a else ""] for a, b in (depot, *cells)]
        day = read(table(["window"], *cells, depot=depot), speed=40)
    elif source == "csv" and form != "duration":
        depot, *cells = [[cell or "" for cell in pair] for pair in (depot, *cells)]
        day = read(table(header[-2:], *cells, depot=depot), speed=40)
    elif source == "frame":
        day = filo2x.read(pd.DataFrame(body, columns=header), capacity=9, speed=40)
    elif source == "records":
        records = [dict(zip(header[:4], row, strict=False), time_window=row[4:]) for row in body]
        day = filo2x.read(records, capacity=9, speed=40)
    else:
        day = read(workbook(Stops=full), speed=40)
    assert day.windows.tolist() == [pair or ANY for pair in pairs]
    assert day.clock == ("12h" if form == "12h" else "24h")
    assert day.day == (dt.date(2025, 3, 14) if form in ("dated", "iso") else None)


def advice_in(message):
    return [shlex.split(o)[0] for o in re.findall(r'--columns ("[^"]*"|\S*\w)', message)]


@pytest.mark.parametrize(
    ("headings", "cells", "meanings"),
    [
        (["Not before", "Not after"], [800, 1030], [[480, 630], [800, 1030]]),
        (["opens", "closes"], [8, 12.5], [[480, 750], [8, 12.5]]),
        (["opens", "closes"], ["8.30", "12.15"], [[510, 735], [8.3, 12.15]]),
        (["opens", "closes"], [0.25, 0.5], [[360, 720], [0.25, 0.5]]),
        (["opens", "closes"], [28800, 43200], [[28800, 43200], [480, 720]]),
        (["window"], ["2-4"], [[120, 240], [2, 4]]),
        (["Foo"], ["9-11"], [[540, 660]]),
        (["Foo"], ["2 pm"], [[0, 840]]),
        (["A", "B"], ["09:00", "10:00"], [[540, 600]]),
    ],
)
def test_a_doubt_is_refused_and_each_piece_of_advice_settles_it(headings, cells, meanings, read):
    with pytest.raises(filo2x.InputError, match="time windows") as caught:
        read(text := table(headings, cells), speed=40)
    *ways, aside = advice_in(caught.value.cause)
    assert [read(text, speed=40, columns=way).windows[1].tolist() for way in ways] == meanings
    assert read(text, columns=aside, strict=True).windows is None


@pytest.mark.parametrize(
    ("headings", "cells", "cause"),
    [
        (["window"], ["AM"], "line 3.*'AM' has no hours: write it as 08:00-12:00"),
        (["Delivery"], ["PM"], "Write each as 08:00-12:00"),
        (["window"], ["9 to 5"], "closes at 05:00, before.*17:00 for 5 pm"),
        (["window"], ["20:00-08:00"], "26:00"),
        (["window"], ["10:00"], "one time"),
        (["window"], ["8-12, 14-18"], "several windows"),
        (["window"], ["[[480, 720], [800, 900]]"], "several windows"),
        (["window 1", "window 2"], ["8-12", "14-18"], "'window 2' .several windows"),
        (["opens", "closes"], ["03/04/2025 08:00", ""], "day or the month"),
        (["Due date"], ["2025-03-14 00:00"], "date with no hours"),
        (["Lunch break"], ["12:00-13:00"], "time windows in this form"),
        (["Closed from", "Closed to"], ["12:00", "13:00"], "time windows in this form"),
        (["Time to depot"], ["0:15"], "time windows in this form"),
        (["window"], ["08:00-12:00 13:00-17:00"], "several windows"),
        (["ETA"], ["12:00"], "time windows in this form"),
        (["end"], [3], "time windows in this form"),
    ],
)
def test_what_is_no_single_window_is_refused_for_its_cause(headings, cells, cause, read):
    with pytest.raises(filo2x.InputError, match=cause) as caught:
        read(text := table(headings, cells), speed=40)
    assert read(text, speed=40, columns=advice_in(caught.value.cause)[-1], strict=True)


@pytest.mark.parametrize(
    ("cell", "says"), [("1:30-3:00", "night"), ("by 5", "night"), ("0-0", None)]
)
def test_a_time_that_is_hardly_meant_gets_a_warning(cell, says, read):
    with pytest.warns(filo2x.SolverWarning, match=says or "any time"):
        read(table(["window"], [cell], [] if says else ["480-720"]), speed=40)


def test_windows_beside_distances_need_a_speed(read):
    text = table(["window", "service (min)"], ["9-11", 5])
    for options, how in (({}, "in km/h"), ({"matrix": matrix("metres", 2000)}, "40 km/h is 666.7")):
        with pytest.raises(filo2x.InputError, match=f"--speed .*{how}") as caught:
            read(text, **options)
        assert read(text, columns=advice_in(caught.value.cause), **options).windows is None
    assert read(text, matrix=matrix("metres", 2000), speed=500).length([1]) == 4 + 5 + 4
    with pytest.warns(filo2x.SolverWarning, match="2.4 km/h"):
        read(text, matrix=matrix("metres", 2000), speed=40)
    with pytest.warns(filo2x.SolverWarning, match="taken as minutes"):
        read(text, matrix=matrix("", 20))


@pytest.mark.parametrize(("unit", "cost"), [("sec", 900), ("min", 15), ("hours", 0.25)])
def test_a_matrix_of_times_in_any_unit_fits_clock_times(unit, cost, read):
    text = table(
        ["window", "service (sec)", "max length (h)"], ["9:00-9:10", 300, 8], ["9:00-9:19"]
    )
    day = read(text, matrix=matrix(unit, cost))
    assert (day.length([1]), day.max_length, day.cost([[1]])) == (35, 480, 2 * cost)
    assert filo2x.check(day, [[2, 1]])
    assert filo2x.check(day, [[1, 2]])
    assert not filo2x.check(day, [[1], [2]])


def test_the_working_day_is_when_both_the_depot_and_the_vehicles_work(read):
    stops = rows(["window"], ["9-11"])
    depot = [["lat", "lon", "opens", "closes"], [50, 8, dt.time(6), dt.time(16)]]
    vans = [
        ["Van", "Shift start", "Shift end", "Speed (km/h)"],
        *([n, "7:00", "18:00", 30] for n in "ab"),
    ]
    day = read(workbook(Stops=[stops[0], *stops[2:]], Depot=depot, Vans=vans), strict=True)
    assert (day.windows.tolist(), day.speed) == ([[420, 960], [540, 660], ANY], 30)
    assert day.understood[-1] == (
        "windows: 1 of 2 customers, such as 'P' 09:00 to 11:00, the depot 07:00 to 16:00, "
        "driving at 30 km/h"
    )
    sideways = [["Working hours", "07:30-16:00"], ["Capacity", 9]]
    assert read(workbook(S=STOPS, Settings=sideways), speed=30).windows[0].tolist() == [450, 960]
    vans[2][2] = "12:00"
    with pytest.raises(filo2x.InputError, match=r"'Shift end'.*mixed fleet"):
        read(workbook(Stops=stops, Vans=vans))


def test_setting_the_rest_aside_leaves_out_windows_that_are_not_named(read):
    assert read(text := table(["window"], ["9-11"]), columns="ignore=*").windows is None
    assert read(text, columns="ignore=*,window=window", speed=40).windows[1].tolist() == [540, 660]


def test_a_limit_on_distance_beside_a_speed_is_refused(read):
    with pytest.raises(filo2x.InputError, match="give the limit as a time"):
        read(table(["window", "max length (km)"], ["9-11", 80]), speed=40)


def test_the_order_lines_of_a_customer_share_one_window(read):
    text = table(["window"], [""]) + "P,50.1,8,1,9-11\n"
    with warnings.catch_warnings(action="ignore"):
        assert read(text, speed=40).windows[1].tolist() == [540, 660]
    with pytest.raises(filo2x.InputError, match="several windows"):
        read(text + "P,50.1,8,1,13-15\n", speed=40)


@pytest.mark.parametrize(
    "window",
    [
        {"time_window": ["08:00", "12:00"]},
        {"time_windows": [["08:00", "12:00"]]},
        {"timeWindow": {"start": "08:00", "end": "12:00"}},
        {"time_windows": [{"earliest": 480, "latest": 720}]},
    ],
)
def test_json_may_nest_a_window(window, read):
    stops = [dict(zip(STOPS[0], row, strict=True)) for row in STOPS[1:]]
    document = {"stops": [stops[0], stops[1] | window], "vehicle": {"capacity": 9}}
    assert read(document, speed=40, strict=True).windows.tolist() == [ANY, [480, 720]]


def test_the_dictionary_of_or_tools_has_its_windows_in_the_unit_of_its_times():
    times = [[0, 6, 9], [6, 0, 8], [9, 8, 0]]
    data = {"time_matrix": times, "time_windows": [(0, 25), (7, 12), (10, 15)], "depot": 0}
    day = filo2x.read(data | {"num_vehicles": 2}, demand=1, capacity=9)
    assert (day.windows.tolist(), day.speed) == ([[0, 25], [7, 12], [10, 15]], None)
    with pytest.warns(filo2x.SolverWarning, match="distance_matrix"):
        both = filo2x.read({"distance_matrix": [[1] * 3] * 3} | data, demand=1, capacity=9)
    assert both.distances.tolist() == times


SOLOMON = """tiny

VEHICLE
NUMBER     CAPACITY
  2         9

CUSTOMER
CUST NO.  XCOORD.   YCOORD.    DEMAND   READY TIME  DUE DATE   SERVICE   TIME

    0      0   0   0    0   100   0
    1      1   2   4   10    20   3
"""
HEAD = "TYPE: CVRPTW\nVEHICLES: 2\nCAPACITY: 9\n"
NODES = "NODE_COORD_SECTION\n1 0 0\n2 1 2\nDEMAND_SECTION\n"
WINDOWS = f"SERVICE_TIME: 3\n{NODES}1 0\n2 4\nTIME_WINDOW_SECTION\n2 10 20\n1 0 100\n"


@pytest.mark.parametrize(
    ("text", "cost"),
    [
        (SOLOMON, 2 * math.sqrt(5)),
        (f"{HEAD}EDGE_WEIGHT_TYPE: EUC_2D\n{WINDOWS}", 4),
        (f"{HEAD}SCALE: 10\nEDGE_WEIGHT_TYPE: FLOOR_2D\n{WINDOWS}", 4.4),
        (f"{HEAD}EDGE_WEIGHT_TYPE: EUC_2D\n{NODES}1 0 0 100 0\n2 4 10 20 3\n", 4),
    ],
)
def test_the_published_forms_agree_and_are_written_back(text, cost, read, tmp_path):
    write_instance(first := read(text, strict=True), tmp_path / "copy.vrp")
    for day in (first, filo2x.read(tmp_path / "copy.vrp")):
        assert day.windows.tolist() == [[0, 100], [10, 20]]
        assert (day.service_times.tolist(), day.vehicles) == ([0, 3], 2)
        assert day.cost([[1]]) == pytest.approx(cost)
    for faulty, cause in ((text.replace("20", "5"), "line \\d+.*before it opens"), (text[:-2], "")):
        with pytest.raises(filo2x.InputError, match=cause or "line"):
            read(faulty)


@pytest.mark.parametrize("word", ["CUST NO.", "XCOORD.", "DEMAND", "DUE DATE", "SERVICE"])
def test_solomons_text_with_a_garbled_heading_names_that_line(word, read):
    with pytest.raises(filo2x.InputError, match=r"line 8.*Solomon's format.*READY TIME  DUE DATE"):
        read(SOLOMON.replace(word, word[1:]))


@pytest.mark.parametrize("cell", ["22:00-02:00", "10 pm - 2 am", "2200-0200"])
def test_a_window_over_midnight_closes_on_the_next_day_with_a_warning(cell, read):
    with pytest.warns(UserWarning, match="next day"):
        day = read(table(["window"], [cell], ["any"]), speed=40)
    assert day.windows[1].tolist() == [22 * 60, 26 * 60]


def test_solomons_text_needs_no_last_line_end_after_the_usual_service_time(read):
    assert read(f"{SOLOMON}2 5 5 1 0 90 3").service_times.tolist() == [0, 3, 3]


def test_the_published_files_with_windows_are_read(shared):
    whole = filo2x.read(shared / "data/dialects/C101.txt", rounding="dimacs")
    part = filo2x.read(shared / "data/dialects/C101.25.3.vrptw")
    assert (whole.customers, whole.vehicles, part.vehicles) == (100, 25, 3)
    assert part.windows.tolist() == whole.windows[:26].tolist()
    assert part.cost([[1]]) == whole.cost([[1]]) == 2 * 18.6  # from (40, 50) to (45, 68)
    roads = filo2x.read(shared / "data/windows/belgium-road-time-tw-n100-k10.vrp")
    assert (roads.windows[1].tolist(), roads.service_times[1]) == ([43200, 57600], 300)
    vrplib = pytest.importorskip("vrplib")
    for name, form, own in (("C101.txt", "solomon", whole), ("C101.25.3.vrptw", "vrplib", part)):
        source = vrplib.read_instance(shared / "data/dialects" / name, form)
        day = filo2x.read(source, rounding="dimacs")
        assert (day.windows.tolist(), day.length([5, 3])) == (
            own.windows.tolist(),
            own.length([5, 3]),
        )


def test_the_template_takes_opening_hours(read):
    book = openpyxl.load_workbook(io.BytesIO(as_template()))
    book["Stops"]["H3"], book["Stops"]["I3"], book["Vehicles"]["F2"] = dt.time(9), dt.time(11), 50
    book.save(content := io.BytesIO())
    day = read(content.getvalue(), capacity=None, strict=True)
    assert (day.windows[:3].tolist(), day.speed) == ([ANY, [540, 660], ANY], 50)


def test_a_vrp_file_keeps_open_ends_and_the_speed(read, tmp_path):
    day = read(table(["window"], ["after 9"], places=PLANE), speed=0.5)
    write_instance(day, tmp_path / "copy.vrp")
    copy = filo2x.read(tmp_path / "copy.vrp")
    assert (copy.windows.tolist(), copy.speed) == ([ANY, [540, END], ANY], 0.5)


def test_another_scale_is_refused_until_a_rounding_is_chosen(read):
    text = f"{HEAD}SCALE: 100\nEDGE_WEIGHT_TYPE: EUC_2D\n{WINDOWS}"
    with pytest.raises(filo2x.InputError, match=r"line 4.*--rounding exact"):
        read(text)
    assert read(text, rounding="exact").cost([[1]]) == pytest.approx(2 * math.sqrt(5))
