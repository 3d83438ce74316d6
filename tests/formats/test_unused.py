"""Each filled cell, sheet and key of an input is used, set aside by the user, or reported."""

import json
import shlex
import warnings

import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

import filo2x
from workbooks import workbook

pytestmark = pytest.mark.filterwarnings("error::filo2x.SolverWarning")
STOPS = [["id", "x", "y", "demand"], ["P", 3, 4, 4], ["Q", 6, 8, 4]]
WHOLE = [STOPS[0], ["Depot", 2, 2, 0], *STOPS[1:]]
VANS = [["van", "capacity"], ["one", 9], ["two", 9]]
HEADINGS = st.sampled_from(
    ["Range", "Home", "Paid", "When", "Fixed cost", "Kühl, kg", "a=b", 'the "best"', "$PATH"]
) | st.text("bfjkvwz", min_size=4, max_size=6)
CELLS = st.sampled_from([2, 7.5, 1200, "2 pm", "9-11", "0800", "yes", "Mon", "disposal", "ring"])
PLACES = {
    "csv": ["stops"],
    "xlsx": ["stops", "vans", "depot", "settings", "whole"],
    "json": ["stops", "vans", "depot", "settings", "whole", "list"],
    "geojson": ["stops", "whole", "list"],
    "python": ["stops", "whole", "list"],
}


def records(rows):
    return [dict(zip(rows[0], row, strict=True)) for row in rows[1:]]


def built(form, additions):
    """One problem in this form, with further columns, sheets and keys."""
    tables = {
        "stops": STOPS if form in ("xlsx", "json") else WHOLE,
        "vans": VANS,
        "depot": [["name", "x", "y"], ["Depot", 2, 2]],
        "settings": [["max stops"], [2]],
    }
    loose, sheets = {}, {}
    for place, heading, cells in additions:
        if place in tables:
            column = [heading, *cells]
            tables[place] = [[*row, column[at]] for at, row in enumerate(tables[place])]
        else:
            sheets[heading] = [[cell] for cell in cells]
            loose[heading] = cells[0] if place == "whole" else cells[:2]
    if form == "csv":
        quoted = [['"' + str(c).replace('"', '""') + '"' for c in row] for row in tables["stops"]]
        return "\n".join(map(",".join, quoted))
    if form == "xlsx":
        tables["settings"] = list(zip(*tables["settings"], strict=True))
        return workbook(**tables, **sheets)
    if form == "python":
        return {name: cells for name, *cells in zip(*tables["stops"], strict=True)} | loose
    if form == "geojson":
        points = [
            {
                "geometry": {"type": "Point", "coordinates": [r.pop("x"), r.pop("y")]},
                "properties": r,
            }
            for r in records(tables["stops"])
        ]
        return {"type": "FeatureCollection", "features": points} | loose
    lists = {name: records(rows) for name, rows in tables.items()}
    return lists | {"depot": lists["depot"][0], "settings": lists["settings"][0]} | loose


@pytest.mark.parametrize("form", PLACES)
@settings(max_examples=20, suppress_health_check=[HealthCheck.function_scoped_fixture])
@given(st.data())
def test_whatever_is_added_to_an_input_is_named_until_it_is_set_aside(form, read, data):
    addition = st.tuples(
        st.sampled_from(PLACES[form]), HEADINGS, st.lists(CELLS, min_size=3, max_size=3)
    )
    additions = data.draw(st.lists(addition, min_size=1, max_size=3, unique_by=lambda a: a[1]))
    run = filo2x.read if form == "python" else read
    plain, source = run(built(form, []), capacity=9, strict=True), built(form, additions)
    columns, said = [], ""
    for _ in ("what is not supported", "what is only unused", "nothing"):
        try:
            instance = run(source, capacity=9, strict=True, columns=columns)
        except filo2x.InputError as error:
            said += error.cause
            columns += shlex.split(error.cause.rpartition("--columns ")[2])
    assert all(heading in said for _, heading, _ in additions)
    assert (instance.problem(), instance.unused) == (plain.problem(), ())
    if "not supported" not in said:
        with warnings.catch_warnings(action="ignore"):
            assert len(run(source, capacity=9).unused) == len(additions)


def with_column(heading, *cells):
    rows = zip([*WHOLE, ["R", 1, 1, 1]], (heading, "", *cells), strict=True)
    return "".join(f"{','.join(map(str, row))},{cell}\n" for row, cell in rows)


@pytest.mark.parametrize(
    "cells",
    [
        ("2 pm", "noon", "11am"),
        ("9-11", "13-15", ""),
        ("0800", "0930", "1400"),
        ("AM", "PM", "AM"),
        ("9 to 5", "8 to 12", ""),
        ("8:00 AM – 12:00 PM", "", ""),
        ("1400-1600", "0900-1200", ""),
        ("by 5", "by 11", "8 Uhr"),
    ],
)
def test_hours_are_refused_under_any_heading(cells, read):
    with pytest.raises(filo2x.InputError, match=r"'Foo' \(time windows"):
        read(with_column("Foo", *cells))


@pytest.mark.parametrize(
    ("heading", "cells", "trait"),
    [
        ("Paid", ("yes", "no", "yes"), "yes or no"),
        ("optional", (1, 0, 0), "whether at all"),
        ("Foo", ("Mon", "Tue/Thu", "Mon"), "several days"),
        ("Foo", (830, 1400, 915), "times of day"),
        ("Notes", ("ring before 10:00", "", ""), "times of day"),
        ("Notes", ("only mornings please", "", "back door"), "times of day"),
        ("Status", ("open", "cancelled", "open"), "special kind of stop"),
        ("type", ("shop", "disposal", "shop"), "special kind of stop"),
        ("Max height", (3.5, "", 4), "a limit"),
        ("12", ("", "", ""), "a limit"),
    ],
)
def test_what_may_be_a_limit_is_solved_with_a_warning(heading, cells, trait, read):
    with pytest.warns(filo2x.SolverWarning, match=trait):
        assert len(read(with_column(heading, *cells)).unused) == 1


@pytest.mark.parametrize(
    ("heading", "cells"),
    [
        ("Street", ("12 High St", "3-5 Mill Rd", "9 Quay")),
        ("Hausnr", ("9-11", "12-14", 3)),
        ("Postcode", ("0800", 1000, 2000)),
        ("State", ("WA", "MO", "MI")),
        ("Last delivery", ("2025-03-03 10:15", "2025-02-01 11:32", "")),
    ],
)
def test_an_address_or_a_record_of_the_past_is_a_quiet_line(heading, cells, read):
    assert read(with_column(heading, *cells)).unused == (f"the column {heading!r}",)


def test_one_message_names_all_that_is_not_supported(read):
    stops = [[*row, hour] for row, hour in zip(WHOLE, ("When", "", "AM", "PM"), strict=True)]
    vans = [["van", "capacity", "Home x", "Range"], ["one", 9, 2, 50], ["two", 7, 5, 60]]
    with pytest.raises(filo2x.InputError) as caught:
        read(workbook(Stops=stops, Vans=vans), capacity=None)
    for words in ("'When' (time", "'Home x' of", "several starts", "'Range' of", "both 9 and 7"):
        assert words in caught.value.cause


@pytest.mark.parametrize(
    ("rows", "limits"),
    [
        ([["van", "payload", "Range (km)"], ["a", 9, 80], ["b", 9, 80]], (2, 80_000, None, False)),
        ([["van", "payload", "Range"], ["a", 9, "80 km"]], (None, 80_000, None, False)),
        ([["capacity", "available"], [9, "yes"], [9, "no"], [9, "yes"]], (2, None, None, False)),
        ([["type", "count", "capacity"], ["small", 0, 5], ["big", 4, 9]], (4, None, None, False)),
        ([["capacity", "home lat", "home lon"], [9, 0, 0], [9, 0, 0]], (2, None, None, False)),
        ([["Capacity", 9], ["Stops per van", 3], ["Round trip", "no"]], (None, None, 3, True)),
    ],
)
def test_the_limits_on_a_sheet_of_vehicles_are_used(rows, limits, read):
    stops = [["id", "lat", "lon", "demand"], ["Depot", 0, 0, 0], ["P", 0.1, 0.1, 4]]
    day = read(workbook(Stops=stops, Vans=rows), capacity=None, strict=True)
    assert (day.capacity, day.vehicles, day.max_length, day.max_stops, day.open_routes) == (
        9,
        *limits,
    )


def test_a_fleets_row_of_totals_is_no_vehicle(read):
    with pytest.warns(filo2x.SolverWarning, match="totals is left out"):
        assert read(workbook(Stops=WHOLE, Vans=[*VANS, ["Total", 18]])).vehicles == 2


def test_two_sheets_of_vehicles_add_up_and_must_agree_in_one_unit(read):
    tonnes, kilos = [["capacity (t)"], [9], [9]], [["capacity (kg)"], [9000], [9000], [9000]]
    assert read(workbook(Stops=WHOLE, Vans=tonnes, Trucks=kilos)).vehicles == 5
    with pytest.raises(filo2x.InputError, match="mixed fleet"):
        read(workbook(Stops=WHOLE, Vans=tonnes, Trucks=[["capacity (kg)"], [9]]))


def test_a_shift_in_hours_is_a_limit_on_length(read):
    vans = [["capacity", "Shift (h)"], [9, 8]]
    minutes = [[None, "Depot", "P", "Q"], ["Depot", 0, 1, 2], ["P", 1, 0, 3], ["Q", 2, 3, 0]]
    assert read(workbook(Stops=WHOLE, Vans=vans, Minutes=minutes)).max_length == 480
    with pytest.raises(filo2x.InputError, match="a limit on length"):
        read(workbook(Stops=WHOLE, Vans=vans))


@pytest.mark.parametrize(
    ("content", "trait"),
    [
        (workbook(Stops=WHOLE, Closed=[["a", "b"], ["P", "Q"]]), "more about the stops"),
        ({"stops": records(WHOLE), "first": ["Q"]}, "more about the stops"),
        ({"stops": records(WHOLE), "apart": [[1, 2]]}, "pairs or groups"),
        ({"stops": records(WHOLE), "vans": ["red", "blue"]}, "a limit on the fleet"),
        (
            "x,y,demand,n\n0,0,0,\n"
            + "".join(f"{n},1,1,door {n}\n" for n in range(300))
            + "1,2,1,ring before 10:00",
            "times of day",
        ),
    ],
    ids=range(5),
)
def test_a_rule_is_noticed_by_its_values_wherever_it_stands(content, trait, read):
    with pytest.warns(filo2x.SolverWarning, match=trait):
        read(content)


def test_numbers_beside_labels_may_be_settings_on_any_sheet(read):
    with pytest.warns(filo2x.SolverWarning, match="'Sheet2'.*'Working day 8'"):
        read(workbook(Stops=WHOLE, Sheet2=[["Working day", 8]]))


def test_the_switches_of_json_are_used_or_give_a_warning(read):
    day = {"stops": records(WHOLE), "return_to_depot": False, "settings": {"max_length": 50}}
    assert (read(day).open_routes, read(day).max_length) == (True, 50)
    for key, value in (("allow_split", True), ("count", 3)):
        with pytest.warns(filo2x.SolverWarning, match=f"the key '{key}' is not used"):
            assert read(day | {key: value}).vehicles is None


def test_what_is_left_is_in_the_json_and_strict_refuses_it(cli, tmp_path):
    (path := tmp_path / "a.csv").write_text(with_column("phone", 555, 556, 557))
    run = ["solve", path, "--capacity=9", "--backend=reference", "--iterations=1", "--json"]
    assert json.loads(cli(*run).out)["unused"] == ["the column 'phone'"]
    refused = cli(*run, "--strict")
    assert (refused.code, "--columns ignore=phone" in refused.err) == (2, True)
    assert cli(*run, "--strict", "--columns=ignore=phone").json()["unused"] == []


def three_stops(heading, *cells):
    rows = zip(["Depot,0,0,0", "Ash,3,4,1", "Elm,6,8,1", "Oak,1,1,1"], ["", *cells], strict=True)
    return "\n".join([f"name,x,y,crates,{heading}", *map(",".join, rows)])


@pytest.mark.parametrize(
    ("column", "says"),
    [
        (("Must follow", "", "Ash", ""), "pairs or groups"),
        (("Van", "", "V2", ""), "who serves"),
        (("Collect empties", "2", "0", "5"), "pickups"),
        (("Info", "ring", "only before 10", "gate 4"), "times of day"),
    ],
)
def test_a_rule_for_a_few_stops_gets_a_warning(read, column, says):
    with pytest.warns(filo2x.SolverWarning, match=says):
        assert read(three_stops(*column)).demands.tolist() == [0, 1, 1, 1]


ONE_STOP = [["id", "x", "y", "demand"], ["Depot", 0, 0, 0], ["P", 3, 4, 4]]


def test_a_sheet_of_vans_may_have_more_words_in_its_title(read):
    vans = [["Reg", "Payload"], ["AB1", 9], ["AB2", 9]]
    assert read(workbook(**{"Stops": ONE_STOP, "Our vans": vans}), capacity=None).vehicles == 2


def test_unequal_vans_and_their_starts_are_refused_together(read):
    vans = [["Van", "Capacity", "Starts at"], ["a", 9, "Depot"], ["b", 12, "P"]]
    with pytest.raises(filo2x.InputError, match=r"several starts.*mixed fleet"):
        read(workbook(Stops=ONE_STOP, Vans=vans))


def test_stops_on_a_sheet_with_the_title_of_the_templates_help_are_read(read):
    assert read(workbook(**{"filo2x help": ONE_STOP})).cost([[1]]) == 10


def test_the_column_that_joins_orders_to_positions_gives_the_ids(read):
    orders = [["Account", "demand"], ["K2", 2], ["K1", 3]]
    places = [["Account", "name", "x", "y"], ["K0", "Depot", 0, 0], ["K1", "a", 3, 4]]
    instance = read(workbook(Orders=orders, Accounts=[*places, ["K2", "b", 6, 8]]))
    assert list(instance.ids) == ["K0", "K2", "K1"]


def test_service_minutes_are_converted_to_a_matrix_of_seconds_without_a_limit(read):
    stops, seconds = "id,demand,service (min)\nDepot,0,\nP,1,5", "sec,Depot,P\nDepot,0,60\nP,60,0"
    assert read(stops, matrix=seconds).service_times.tolist() == [0, 300]


def test_the_notes_of_a_vrp_file_are_accounted_for(read):
    rest = "EDGE_WEIGHT_TYPE: EUC_2D\nNODE_COORD_SECTION\n1 0 0\n2 3 4\nDEMAND_SECTION\n1 0\n2 1\n"
    assert read(f"COMMENT: Min no of trucks: 5\n{rest}", strict=True).unused == ()
    assert read(f"AUTHOR: me\n{rest}").unused == ("the keyword AUTHOR",)
    assert read(f"AUTHOR: me\n{rest}", strict=True, columns="ignore=AUTHOR").unused == ()
    with pytest.warns(filo2x.SolverWarning, match="at most 3 stops"):
        read(f"COMMENT: at most 3 stops\n{rest}")
