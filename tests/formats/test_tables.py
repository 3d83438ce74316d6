"""Instances from tables and dictionaries, and solutions as tables and maps."""

import csv
import gzip
import io
import json

import numpy as np
import openpyxl
import pytest
from hypothesis import given
from hypothesis import strategies as st

import filo2x
from filo2x.formats.solutions.forms import read_routes, write_routes
from filo2x.formats.tsplib.writer import write_instance

CLEAN = "id,x,y,demand\ndepot,0,0,0\nA,1.5,2,0.1\nB,-3,1200,0.2\n"
POINTS, DEMANDS = [[0, 0], [1.5, 2], [-3, 1200]], [0, 0.1, 0.2]
CITIES = "name,lat,lon,demand\nLyon,45.76,4.84,2\nDepot,48.86,2.35,\nLille,50.63,3.06,1.5\n"


@pytest.fixture
def read(tmp_path):
    def run(content, capacity=9, **options):
        path = tmp_path / "a.csv"
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return filo2x.read(path, capacity=capacity, **options)

    return run


def workbook(*sheets):
    book, content = openpyxl.Workbook(), io.BytesIO()
    for rows in sheets:
        tab = book.create_sheet()
        for row in rows:
            tab.append(row)
    book.save(content)
    return content.getvalue()


ROWS = [["ID", "X", "Y", "Demand"], ["depot", 0, 0], ["A", "1,5", 2, 0.1], ["B", -3, 1200, 0.2]]
SAVED = {
    "clean": CLEAN,
    "marked": CLEAN.encode("utf-8-sig"),
    "Unicode text": CLEAN.replace(",", "\t").replace("\n", "\r\n").encode("utf-16"),
    "gzip": gzip.compress(CLEAN.encode()),
    "no last line end": CLEAN.rstrip(),
    "titled": "Deliveries, March\nName: x\n\n" + CLEAN,
    "blank rows": ",,,\n" + CLEAN.replace("\nA", "\n\n,,,\n \n# a remark\nA") + "\n,,,\n",
    "padded": CLEAN.replace(",", " , ").replace("\n", ",,\n"),
    "quoted": "\n".join('"' + line.replace(",", '","') + '"' for line in CLEAN.split()),
    "spaces": "# " + CLEAN.replace(",", "   "),
    "decimal commas": "sep=;\n" + CLEAN.replace(",", ";").replace(".", ","),
    "German": CLEAN.replace(",", ";").replace(".", ",").replace("1200", "1.200"),
    "French": CLEAN.replace(",", ";").replace(".", ",").replace("1200", "1\u202f200"),
    "English": CLEAN.replace("1200", '"1,200"').replace("-3", "−3"),
    "headings": CLEAN.replace("id,x,y,demand", "Customer ID,X_COORD,y (m),Quantity [kg]"),
    "longer headings": CLEAN.replace("id,x,y,demand", "No.,Easting,Northing,Daily demand"),
    "more columns": "note,demand,y,floor,x,id\n,,0,7,0,depot\n,.1,2,7,1.5,A\nhi,.2,12e2,7,-3,B",
    "workbook": workbook([["Notes"]], [["Deliveries"], [], *([None, *row] for row in ROWS), []]),
}


@pytest.mark.parametrize("form", SAVED)
def test_a_table_reads_the_same_however_it_was_saved(form, read):
    instance = read(SAVED[form])
    assert (instance.coordinates.tolist(), instance.demands.tolist()) == (POINTS, DEMANDS)
    assert (instance.ids, instance.rounding, instance.name) == (("depot", "A", "B"), "exact", "a")


def test_a_row_of_totals_is_no_customer(read):
    with pytest.warns(filo2x.SolverWarning, match="line 5: this row of totals is left out"):
        assert read(CLEAN + "Total,-1.5,1202,0.3").customers == 2
    assert read(CLEAN + "Total,5,5,4").customers == 3


def test_a_second_table_in_a_workbook_is_mentioned(read):
    with pytest.warns(filo2x.SolverWarning, match="only the first"):
        assert read(workbook(ROWS, ROWS[:3])).customers == 2


@pytest.mark.parametrize(
    ("text", "axis"),
    [
        ("x;y;demand\n0;0;0\n1,234;1;1", 1.234),
        ("x,y,demand\n0,0,0\n1.234,1,1", 1.234),
        ("x;y;demand\n0.5;0;0\n1.234;1;1", 1.234),
        ("x;y;demand\n0;0,5;0\n1.234;1;1", 1234),
        ("x;y;demand\n0;0;0\n1.234.567;1;1", 1234567),
        ("lon;lat;demand\n0;0;0\n13.405;52.520;1", 13.405),
        ("x;y;demand\n0;0;0\n1.234;1;1", None),
        ("x\ty\tdemand\n0\t0\t0\n1,234\t1\t1", None),
        ("x;y;demand\n0;0.5;0\n1,234;1;1", None),
    ],
)
def test_a_mark_that_could_group_thousands_is_settled_or_refused(text, axis, read):
    if axis is None:
        with pytest.raises(filo2x.InputError, match=r"line 3: the x '1.234' is ambiguous"):
            read(text)
    else:
        assert read(text).coordinates[1, 0] == axis


@pytest.mark.parametrize(
    ("text", "depot", "ids"),
    [
        ("x,y,demand\n0,0,\n1,1,1\n2,2,0", None, [1, 2, 3]),
        ("id,x,y,demand\n7,1,1,0\n DEPOT ,0,0,0\n8,2,2,1", None, ["DEPOT", "7", "8"]),
        ("name,x,y,demand\nHome Depot,1,1,1\nNord dépôt,0,0,0", None, ["Nord dépôt", "Home Depot"]),
        ("x,y,demand,is_depot\n1,1,0,no\n0,0,0,TRUE", None, [2, 1]),
        ("x,y,demand,type\n1,1,1,shop\n0,0,,Depot", None, [2, 1]),
        ("id,name,x,y,demand\n5,a,1,1,1\n007,b,0,0,0", "007", ["007", "5"]),
        ("id,name,x,y,demand\n5,a,1,1,1\n6,b,0,0,0", "B", ["6", "5"]),
        ("name,x,y,demand\nAldi,1,1,1\nAldi,2,2,1\nHub,0,0,0", 3, [3, 1, 2]),
    ],
)
def test_the_depot_is_found_and_the_customers_keep_their_order(text, depot, ids, read):
    instance = read(text, depot=depot)
    assert (list(instance.ids), instance.coordinates[0].tolist()) == (ids, [0, 0])


def test_a_chosen_depot_loses_its_demand_with_a_warning(read):
    with pytest.warns(filo2x.SolverWarning, match="line 3: the depot's own demand of 2"):
        assert read("x,y,demand\n0,0,1\n1,1,2", depot=2).demands.tolist() == [0, 1]


@pytest.mark.parametrize(
    ("old", "new", "line", "cause"),
    [
        ("depot,0,0,0", "hub,0,0,1", None, "--depot"),
        ("0.2", "9.5", 4, "9.5 is above the capacity 9"),
        ("0.2", "-1", 4, "negative"),
        ("0.2", "", 4, "the demand is empty"),
        ("0.2", "NaN", 4, "not a finite number"),
        ("0.2", "2 kg", 4, "'2 kg' is not a number"),
        ("1200", "1_200", 4, "'1_200' is not a number"),
        ("1200", "inf", 4, "not a finite number"),
        ("B,", "A,", 4, "the id 'A' is repeated"),
        ("A,1.5", '"A\nA",1.5,2,1\nC,1,5', 5, "decimal comma"),
        ("A,", '"A,', 3, "quotation mark"),
        ("B,-3,1200,0.2", "Depot 2,1,1,0", 4, "several depots"),
        ("demand", "size", 1, "needs a column 'demand'"),
        ("x,y", "x,lat", 1, "needs columns x and y, or"),
        ("id,x,y,demand", "id,x,weight,volume", 1, "'weight' and 'volume' could each be"),
        ("id,x,y,demand", "x,x,y,demand", 1, "could each be the x"),
        ("demand", "demand,lat,lon", 1, "only one pair"),
        ("x,y", "lon,lat", 4, "swapped"),
        ("id", "Ready time", 2, "has no hours"),
        ("id", "tw_end", 2, "has no hours"),
        ("id", "pickup", 1, "pickups"),
        ("id", "depot", 3, "yes or no"),
        ("demand\ndepot,0,0,0", "demand,capacity\nC,1,1,1,5\ndepot,0,0,0,9", 3, "mixed fleet"),
    ],
)
def test_a_fault_in_a_table_has_its_line_and_cause(old, new, line, cause, read):
    with pytest.raises(filo2x.InputError) as caught:
        read(CLEAN.replace(old, new))
    assert (caught.value.line, cause in caught.value.cause) == (line, True), caught.value


def test_the_capacity_comes_from_a_column_or_the_option(read):
    assert read("x,y,demand,capacity\n0,0,0,2.5\n1,1,1,", capacity=None).capacity == 2.5
    with pytest.raises(filo2x.InputError, match="--capacity"):
        read(CLEAN, capacity=None)


def test_a_fault_in_a_workbook_has_its_row(read):
    with pytest.raises(filo2x.InputError, match="line 6: the y 'True' is not a number"):
        read(workbook([[], *ROWS, ["C", 1, True, 1]]))


def test_a_dataframe_is_read_with_its_index_as_ids():
    pandas = pytest.importorskip("pandas")
    frame = pandas.read_csv(io.StringIO(CITIES))
    instance = filo2x.read(frame.astype({"demand": "Float32"}), capacity=3.5)
    assert (instance.ids, instance.demands.tolist()) == (("Depot", "Lyon", "Lille"), [0, 2, 1.5])
    assert filo2x.read(frame.set_index("name"), capacity=4).ids == instance.ids
    assert filo2x.read(frame.drop(columns="name")[1:], capacity=4).ids == (1, 2)
    assert filo2x.solve(frame, capacity=3.5, iterations=5).cost == instance.cost([[1, 2]])
    with pytest.raises(filo2x.InputError, match="row 2: the latitude is empty"):
        filo2x.read(frame.assign(lat=[1, 2, None]), capacity=4)


def test_a_dictionary_of_columns_is_a_table():
    columns = {"x": np.float32([0, 0.1]), "y": [0, 4], "demand": (0, 1)}
    assert filo2x.read(columns, capacity=1).coordinates.tolist() == [[0, 0], [0.1, 4]]
    with pytest.raises(filo2x.InputError, match="differ in length"):
        filo2x.read(columns | {"y": [0]}, capacity=1)


@pytest.mark.parametrize("form", ["round", "exact", "matrix"])
def test_the_vrplib_package_reads_what_we_write_and_we_read_its_dictionary(form, small, tmp_path):
    vrplib = pytest.importorskip("vrplib")
    ours = small.replace(rounding="round" if form == "round" else "exact", name="GEOFF_SECTION")
    if form == "matrix":
        ours = ours.replace(distances=np.abs(small.demands[:, None] - small.demands) / 4)
    write_instance(ours, tmp_path / "a.vrp")
    theirs = vrplib.read_instance(tmp_path / "a.vrp")
    assert filo2x.read(theirs).problem() == ours.problem()
    result = filo2x.solve(theirs, iterations=5, output=tmp_path / "a.sol")
    written = vrplib.read_solution(tmp_path / "a.sol")
    assert written == {"routes": result.routes, "cost": pytest.approx(result.cost, rel=1e-11)}


VRPLIB = {
    "edge_weight_type": "EUC_2D",
    "capacity": 5,
    "node_coord": [[3, 4], [0, 0]],
    "demand": [2, 0],
    "depot": [1],
}


@pytest.mark.parametrize(
    ("changes", "cause"),
    [
        ({"release_time": [0, 1]}, "release times"),
        ({"distance": -9}, "DISTANCE must be a number that is not negative"),
        ({"depot": [0, 1]}, "several depots"),
        ({"capacity": [5, 6]}, "mixed fleet"),
        ({"dimension": 3}, "dimension is 3"),
        ({"demand": [2]}, "shape"),
        ({"demand": [6, 0]}, r"demand\[0\]: the demand 6 is above"),
        ({"edge_weight": [[0, 7], [7, 0]]}, "set edge_weight_type to 'EXPLICIT'"),
    ],
)
def test_a_dictionary_is_checked_as_its_file_would_be(changes, cause):
    assert filo2x.read(VRPLIB).coordinates.tolist() == [[0, 0], [3, 4]]
    with pytest.raises(filo2x.InputError, match=cause):
        filo2x.read(VRPLIB | changes)


def test_a_table_of_routes_has_the_users_ids_and_the_loads(read, tmp_path):
    write_routes(tmp_path / "r.csv", read(CLEAN), [[2, 1]])
    assert (tmp_path / "r.csv").read_text().splitlines() == [
        "route,stop,id,load,demand,x,y",
        "1,1,B,0.2,0.2,-3.0,1200.0",
        "1,2,A,0.3,0.1,1.5,2.0",
    ]


def test_a_map_has_a_line_for_each_route_with_the_longitude_first(read, tmp_path):
    write_routes(tmp_path / "r.geojson", read(CITIES), [[2, 1]])
    line, depot, *stops = json.loads((tmp_path / "r.geojson").read_text())["features"]
    paris = [2.35, 48.86]
    assert line["geometry"]["coordinates"] == [paris, [3.06, 50.63], [4.84, 45.76], paris]
    assert (line["properties"]["ids"], depot["properties"]["id"]) == (["Lille", "Lyon"], "Depot")
    assert stops[1]["properties"] == {"route": 1, "stop": 2, "id": "Lyon", "load": 3.5, "demand": 2}


@pytest.mark.parametrize("text", ["=1+1", "+1", "-A1", "@SUM(1)", " =1", "\t=1", "a;=1"])
def test_a_name_never_becomes_a_formula(text, tmp_path):
    instance = filo2x.Instance(
        coordinates=POINTS, demands=DEMANDS, capacity=1, ids=[0, text, -5], names=[text] * 3
    )
    for name in ("r.csv", "r.xlsx"):
        write_routes(tmp_path / name, instance, [[1, 2]])
    written = (tmp_path / "r.csv").read_text()
    _, first, second = csv.reader(io.StringIO(written))
    safe = text if ";" in text else "'" + text
    assert (first[2], first[5], second[2]) == (safe, safe, "-5")
    assert ";" not in text or f'"{text}"' in written
    cell = openpyxl.load_workbook(tmp_path / "r.xlsx").active["C2"]
    assert (cell.value, cell.data_type) == (text, "s")


@given(
    st.lists(
        st.text("=-'\";,\t\n\x01 1aé#", max_size=3), min_size=4, max_size=4, unique_by=str.strip
    ),
    st.permutations([1, 2, 3]),
    st.sampled_from([".csv", ".tsv", ".geojson", ".sol"]),
)
def test_routes_read_back_from_every_form_whatever_the_ids(tmp_path_factory, ids, order, suffix):
    places = {"latitudes": [0, 1, 2, 3], "longitudes": [0, 0, 0, 200]}
    instance = filo2x.Instance(**places, demands=[0, 1, 1, 1], capacity=2, ids=ids)
    path, routes = tmp_path_factory.getbasetemp() / f"routes{suffix}", [order[:2], order[2:]]
    write_routes(path, instance, routes)
    assert read_routes(path, instance).routes == routes


def test_routes_edited_in_a_spreadsheet_are_read_by_their_stop_numbers(read, tmp_path):
    (path := tmp_path / "r.csv").write_text("ID;Stop;Route\nA;2;van\ndepot;0;van\nB;1,5;van\n")
    assert read_routes(path, read(CLEAN)).routes == [[2, 1]]
    path.write_text("route,id,demand\n1,A,0.1\n1,B,3\n")
    with pytest.warns(filo2x.SolverWarning, match="line 3: the demand here is 3"):
        read_routes(path, read(CLEAN))
    path.write_text("route,id\n1,A\n1,C\n")
    with pytest.raises(filo2x.InputError, match="csv: the instance has no id 'C'"):
        read_routes(path, read(CLEAN))


@pytest.mark.parametrize("name", ["r.csv", "r.xlsx", "r.geojson", "printed.json"])
def test_every_command_takes_a_table_and_what_was_written_from_it(name, cli, tmp_path):
    table, routes, recording = tmp_path / "a.csv", tmp_path / name, tmp_path / "a.rec"
    table.write_text(CITIES.replace("Depot", "Paris"))
    inputs = ["--capacity", 2.5, "--depot", "Paris"]
    run = ["--iterations", 3, "--json"]
    solved = cli("solve", table, *inputs, *run, "--output", routes, "--record", recording)
    if name == "printed.json":
        routes.write_text(solved.out)
    # Paris is 392 km from Lyon and 203 km from Lille.
    assert solved.json()["cost"] == pytest.approx(2 * (392e3 + 203e3), rel=0.002)
    assert cli("check", table, routes, *inputs).out.startswith("feasible: cost 119")
    assert cli("solve", table, *inputs, *run, "--initial", routes).code == 0
    for given_again in (inputs, []):
        replayed = cli("replay", table, recording, *given_again, "--json")
        assert replayed.json()["cost"] == solved.json()["cost"]
    assert cli("verify", table, "--recording", recording).code == 0
    assert cli("verify", table, *inputs, "--iterations", 1, "--lag", 0).code == 0
