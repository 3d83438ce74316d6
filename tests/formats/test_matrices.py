"""Matrices as people keep them and as services return them, and the advice about them."""

import datetime
import json
import re
import shlex
import tracemalloc

import numpy as np
import openpyxl
import pytest

import filo2x
from filo2x.formats.matrices import cost_matrix, pairs
from filo2x.system import memory

pytestmark = pytest.mark.filterwarnings("error::filo2x.SolverWarning")
PLACES = "name,demand\nDepot,0\nMill,2\nQuay,3\n"
NAMES = ["Depot", "Mill", "Quay"]
COSTS = [[0, 9, 31], [8, 0, 35], [30, 36, 0]]
DOUBLED = (2 * np.array(COSTS)).tolist()
ARCS = [(i, j) for i in range(3) for j in range(3)]


def grid(corner="", costs=COSTS, down=NAMES, across=NAMES):
    rows = [[corner, *across], *([name, *row] for name, row in zip(down, costs, strict=True))]
    return [",".join(map(str, row)) for row in rows]


@pytest.fixture
def read(tmp_path):
    def run(matrix, places=PLACES, file="m.csv", **options):
        is_lines = isinstance(matrix, list) and isinstance(matrix[0], str)
        (tmp_path / file).write_text("\n".join(matrix) if is_lines else json.dumps(matrix))
        (tmp_path / "a.csv").write_text(places)
        return filo2x.read(tmp_path / "a.csv", capacity=9, matrix=tmp_path / file, **options)

    return run


def advised(message):
    return shlex.split(re.search(r'--columns ("[^"]*"|\S+)', str(message))[1])[0]


def google(i, j):
    return {"distance": {"value": DOUBLED[i][j]}, "duration": {"value": COSTS[i][j]}}


def routes_api(i, j):
    element = {"originIndex": i, "destinationIndex": j, "condition": "ROUTE_EXISTS"}
    return {key: value for key, value in element.items() if value} | {"duration": f"{COSTS[i][j]}s"}


FORMS = {
    "margin": [f",,{line},," for line in grid("from/to")],
    "margin and title": ["By road", *(f",{line}" for line in grid())],
    "bare margin": [",0,9,31", ",8,0,35", ",30,36,0"],
    "two columns of labels": [
        f"{name},{line}"
        for name, line in zip(["Place", *NAMES], grid("code", COSTS, "KLM", "KLM"), strict=True)
    ],
    "two rows of labels": [",K,L,M", *grid()],
    "prefixes": grid("", COSTS, [f"from_{n}" for n in NAMES], [f"to_{n}" for n in NAMES]),
    "totals": [f"{a},{b}" for a, b in zip(grid(), ["All", 40, 43, 66], strict=True)],
    "units": grid("", [[f"{cost} km" for cost in row] for row in COSTS]),
    "durations": [",".join(f"0:{cost:02}:00" for cost in row) for row in COSTS],
    "pandas' row numbers": [
        ",Unnamed: 0,origin,destination,distance",
        *(f"{n},{n},{NAMES[i]},{NAMES[j]},{COSTS[i][j]}" for n, (i, j) in enumerate(ARCS)),
    ],
    "a title above pairs": [
        "Made,in,May",
        "from,to,km",
        *(f"{NAMES[i]},{NAMES[j]},{COSTS[i][j]}" for i, j in ARCS),
    ],
    "labels further right": ["Depot,,Mill,Quay", "0,Depot,9,31", "8,Mill,0,35", "30,Quay,36,0"],
    "nested": {NAMES[i]: {NAMES[j]: COSTS[i][j] for j in (1, 0, 2)} for i in (2, 0, 1)},
    "records": [{"from": NAMES[i], "to": NAMES[j], "km": COSTS[i][j]} for i, j in ARCS[::-1]],
    "names beside the rows": {"names": NAMES[::-1], "matrix": np.flip(COSTS).tolist()},
    "GraphHopper": {"times": COSTS, "info": {"took": 1}},
    "GraphHopper's batch": {"status": "finished", "solution": {"distances": COSTS}},
    "Google's routes": [routes_api(i, j) for i, j in ARCS[::-1]],
}


@pytest.mark.parametrize("form", FORMS)
def test_each_form_gives_the_same_costs(form, read):
    assert read(FORMS[form]).distances.tolist() == COSTS


@pytest.mark.parametrize("order", [(0, 1, 2), (2, 0, 1)])
def test_googles_answer_goes_by_its_addresses_or_else_by_position(order, read):
    addresses = [NAMES[i] for i in order] if order[0] else ["1 High St", "2 Low St", "3 Mid St"]
    answer = {"origin_addresses": addresses, "destination_addresses": addresses, "status": "OK"}
    answer["rows"] = [{"elements": [google(i, j) for j in order]} for i in order]
    with pytest.warns(filo2x.SolverWarning, match="its durations are the costs") as caught:
        assert read(answer).distances.tolist() == COSTS
    instance = read(answer, columns=advised(caught[0].message), strict=True)
    assert instance.distances.tolist() == DOUBLED
    answer["rows"][order.index(1)]["elements"][order.index(2)] = {"status": "ZERO_RESULTS"}
    assert read(answer, columns="cost=duration").distances[1, 2] == np.inf


def test_pandas_row_numbers_are_not_taken_for_the_labels(read):
    matrix = [
        f"{a},{b}" for a, b in zip(["", 0, 1, 2], grid("no", COSTS, "123", "123"), strict=True)
    ]
    assert read(matrix, "id,demand\n1,0\n2,2\n3,3").distances.tolist() == COSTS


def test_osrms_slightly_negative_cost_counts_as_zero(read):
    answer = {"code": "Ok", "distances": [[0, 900, 901], [900, 0, -1], [901, 2, 0]]}
    with pytest.warns(filo2x.SolverWarning, match="from 'Mill' to 'Quay' is slightly negative"):
        assert read(answer).distances[1, 2] == 0


@pytest.mark.parametrize(
    "matrix",
    [
        [f"{a},,{b}" for a, b in zip(grid("km"), grid("by bike", DOUBLED), strict=True)],
        [f"{a},{b}" for a, b in zip(grid("km"), grid("by bike", DOUBLED), strict=True)],
        ["km", "", *grid(), "", "by bike", "", *grid("", DOUBLED)],
        ["km", *grid(), "by bike", *grid("", DOUBLED)],
        [",".join(map(str, row)) for row in (*COSTS, [], *DOUBLED)],
    ],
)
def test_of_two_matrices_in_one_file_one_must_be_chosen(matrix, read):
    with pytest.raises(filo2x.InputError, match="several matrices") as caught:
        read(matrix)
    assert read(matrix, columns=advised(caught.value), strict=True).distances.tolist() == COSTS
    second = "by bike" if "km" in matrix[0] else "2"
    assert read(matrix, columns={"cost": second}).distances.tolist() == DOUBLED


def test_all_else_in_the_file_is_listed_and_can_be_set_aside(read):
    matrix = [f"{a},{b}" for a, b in zip(grid(), ["remark", "", "ferry", ""], strict=True)]
    matrix += ["From the county's map", "Checked in May"]
    assert len(read(matrix).unused) == 3
    with pytest.raises(filo2x.InputError, match=r"'remark'.*county.*May") as caught:
        read(matrix, strict=True)
    assert read(matrix, strict=True, columns=advised(caught.value)).distances.tolist() == COSTS


@pytest.mark.parametrize(
    ("matrix", "cause"),
    [
        (['"' + "\n".join(grid()) + '"'], "quotation marks"),
        ([f'"{line}"' for line in grid()], "quotation marks"),
        ([f"{NAMES[i]},{NAMES[j]},{COSTS[i][j]}" for i, j in ARCS], "needs a header as from,to"),
        (grid("", [COSTS[0], [8, 0, "35,5"], COSTS[2]]), "line 3: .*decimal comma"),
        (["from,to,km", "Depot,Mill,9", "Mill,Depot,8,5"], "line 3: .*decimal comma"),
        (grid("", [["0", "900 m", "3 km"], *COSTS[1:]]), "line 2: .*both m and km"),
        (["0,9,31", "8,0,35"] * 2, "it is not square"),
        (["0,9,31,4,5,6", "8,0,35,4,5,6"], "2 rows of 6 cells, where 3 places"),
        ([f"{a},{a.partition(',')[2]}" for a in grid()], "several matrices|is repeated"),
        (["The answer:", json.dumps(FORMS["GraphHopper"])], "line 1: it is not valid JSON"),
        (grid("", COSTS, "KLM"), "first row and first column"),
        ([routes_api(0, 1)], "not for every pair"),
        ({"status": "REQUEST_DENIED", "error_message": "No key"}, "error of the routing service"),
    ],
)
def test_a_refusal_names_its_true_cause(matrix, cause, read):
    with pytest.raises(filo2x.InputError, match=cause):
        read(matrix)


def test_a_row_that_lost_a_cell_is_mentioned(read):
    matrix = ["0,1,2,3", "1,0,3", "2,2,0,3", "3,3,3,0"]
    with pytest.warns(filo2x.SolverWarning, match="line 2: .*fewer cells"):
        read(matrix, PLACES + "Yard,1")


@pytest.mark.parametrize("heading", ["", "Outlet"])
def test_a_column_that_holds_the_labels_names_the_places(heading, read):
    instance = read(
        grid(), f"{heading},demand\nMill,2\nDepot,0\nQuay,3", depot="Depot", strict=True
    )
    assert (list(instance.ids), instance.distances.tolist()) == (NAMES, COSTS)


def test_a_column_of_the_tables_own_numbers_finds_the_rows(read):
    def demand_and_way_out(instance):
        return dict(zip(instance.demands.tolist(), instance.distances[0].tolist(), strict=True))

    by_number, by_position = {0: 0, 2: 9, 3: 31}, {0: 0, 3: 9, 2: 31}
    counted, bare = grid("", COSTS, "123", "123"), [",".join(map(str, row)) for row in COSTS]
    coded = read(grid("", COSTS, [5, 70, 9], [5, 70, 9]), "Outlet,demand\n5,0\n9,3\n70,2")
    assert (demand_and_way_out(coded), coded.unused) == (by_number, ())
    table = "Outlet,demand\n1,0\n3,3\n2,2"
    with pytest.warns(filo2x.SolverWarning, match="matched to the column 'Outlet'") as caught:
        assert demand_and_way_out(read(counted, table)) == by_number
    ignoring = advised(caught[0].message)
    assert demand_and_way_out(read(counted, table, columns=ignoring)) == by_position
    with pytest.warns(filo2x.SolverWarning, match="by position.*heading matrix_index"):
        assert demand_and_way_out(read(bare, table)) == by_position
    assert demand_and_way_out(read(bare, table.replace("Outlet", "matrix_index"))) == by_number
    with pytest.warns(filo2x.SolverWarning, match="sort the places by id"):
        assert demand_and_way_out(read(bare, table.replace("Outlet", "id"))) == by_position


@pytest.mark.parametrize(
    ("matrix", "file", "account"),
    [
        (grid(), "matrix_s.csv", "in s as the file's name says"),
        (grid("Time (s)"), "matrix_h.csv", "in s as its title says"),
        (FORMS["GraphHopper"], "m.json", "in s as the routing service says"),
    ],
)
def test_the_account_says_where_a_unit_came_from(matrix, file, account, read):
    places = "name,demand,service (min)\nDepot,0,\nMill,2,1\nQuay,3,2"
    instance = read(matrix, places, file, max_length=999)
    assert account in " ".join(instance.understood)
    assert instance.service_times.tolist() == [0, 60, 120]


def test_the_durations_of_a_workbook_are_minutes(tmp_path):
    book = openpyxl.Workbook()
    for row in COSTS:
        book.active.append([datetime.timedelta(minutes=cost) for cost in row])
    book.save(tmp_path / "m.xlsx")
    instance = filo2x.read({"demand": [0, 2, 3]}, capacity=9, matrix=tmp_path / "m.xlsx")
    assert instance.distances.tolist() == COSTS
    assert "in min as each cell says" in " ".join(instance.understood)


@pytest.mark.parametrize("is_listed", [False, True])
def test_a_late_cell_settles_the_decimal_mark_of_every_band(is_listed, read, monkeypatch):
    monkeypatch.setattr(cost_matrix, "BAND", 1)
    monkeypatch.setattr(pairs, "BAND", 4)
    costs = [[0, "1.200", 5], ["1.300", 0, 5], [5, "1.400.000", 0]]
    listed = ["from,to,m", *(f"{NAMES[i]},{NAMES[j]},{costs[i][j]}" for i, j in ARCS)]
    instance = read(listed if is_listed else grid("", costs))
    assert instance.distances.tolist() == [[0, 1200, 5], [1300, 0, 5], [5, 1_400_000, 0]]


def test_long_rows_are_not_kept_as_text(read, monkeypatch, tmp_path):
    monkeypatch.setattr(cost_matrix, "BAND", 500)
    names = ["Depot", *(f"stop {number}" for number in range(1, 300))]
    costs = np.random.default_rng(0).integers(1, 9999, (300, 300)) / 10 * (1 - np.eye(300))
    (path := tmp_path / "m.csv").write_text("\r\n".join(grid("", costs.tolist(), names, names)))
    places = {"name": names[:1] + names[:0:-1], "demand": [0] + [1] * 299}
    tracemalloc.start()
    instance = filo2x.read(places, capacity=9, matrix=path)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert (instance.distances[1:, 1:] == costs[:0:-1, :0:-1]).all()
    assert peak < 45 * costs.size


def test_a_matrix_that_cannot_fit_is_refused_before_it_is_opened(monkeypatch):
    monkeypatch.setattr(memory, "available_memory", lambda: 1e8)
    with pytest.raises(filo2x.InputError, match=r"2,000 places needs about 0.16 GB.*positions"):
        filo2x.read({"demand": [0] + [1] * 1999}, capacity=9, matrix="no such file")
