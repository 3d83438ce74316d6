"""A plan that is out of date, or written in another program's way, in check and as a start."""

import warnings

import numpy as np
import pytest

import filo2x
from filo2x.formats.solutions.forms import read_routes, write_routes
from filo2x.running import updating
from filo2x.running.updating import initial_routes

TABLE = "id,x,y,demand\nDepot,0,0,0\nS1,10,0,1\nS2,20,0,1\nS3,30,0,1\nS4,0,10,1\n"
PLAN = "route,id\n1,S1\n1,X\n1,S3\n2,Y\n"
UNSEARCHED = {"backend": "reference", "iterations": 0}


@pytest.fixture
def files(tmp_path):
    (tmp_path / "day.csv").write_text(TABLE)
    (tmp_path / "plan.csv").write_text(PLAN)
    return tmp_path / "day.csv", tmp_path / "plan.csv"


def test_check_lists_all_that_is_new_or_gone_by_id(cli, files):
    done = cli("check", *files, "--capacity", 3)
    assert done.code == 1
    assert done.out.splitlines()[1:] == [
        "  route 1 visits 'X', but the instance has no such id",
        "  route 2 visits 'Y', but the instance has no such id",
        "  customer 2 (id 'S2') is missing",
        "  customer 4 (id 'S4') is missing",
    ]


def test_a_table_of_stops_for_a_vrp_file_is_answered_in_its_ids(cli, small_file, tmp_path):
    (plan := tmp_path / "plan.csv").write_text("route,id\n1,3\n")
    assert "customer 1 (id 2) is missing" in cli("check", small_file, plan).out


@pytest.mark.parametrize(
    ("limits", "routes"),
    [
        ({"capacity": 3}, [[1, 2, 3], [4]]),
        ({"capacity": 2}, [[1, 3], [2, 4]]),
        ({"capacity": 9}, [[1, 2, 3, 4]]),
        ({"capacity": 9, "max_stops": 3}, [[1, 2, 3], [4]]),
        ({"capacity": 9, "max_length": 60}, [[1, 2, 3], [4]]),
        ({"capacity": 9, "max_length": 62, "service_time": 1}, [[1, 3], [2, 4]]),
        ({"capacity": 9, "max_length": 30, "open_routes": True}, [[1, 2, 3], [4]]),
    ],
)
def test_a_start_loses_the_gone_and_gains_the_new_within_every_limit(files, limits, routes):
    said = "2 stops are gone.*'X'.*'Y'.*2 stops are new.*'S2'.*'S4'"
    with pytest.warns(filo2x.SolverWarning, match=said):
        result = filo2x.solve(files[0], initial=files[1], **limits, **UNSEARCHED)
    assert sorted(map(sorted, result.routes)) == routes
    assert result.faults == []


def test_a_route_that_a_lost_stop_held_together_is_planned_again(tmp_path):
    roads = [[0, 1, 1], [1, 0, np.inf], [1, 1, 0]]
    instance = filo2x.Instance(distances=roads, demands=[0, 1, 1], capacity=2, ids="DAB")
    (plan := tmp_path / "plan.csv").write_text("route,id\n1,A\n1,X\n1,B\n")
    with pytest.warns(filo2x.SolverWarning, match="2 stops are moved"):
        assert initial_routes(instance, plan) == [[2, 1]]


def test_the_search_finds_room_for_a_new_stop_that_fits_no_route():
    """Only the tour 1, 3, 2 reaches customer 3, and the plan goes the other way."""
    roads = np.ones((4, 4))
    roads[[0, 2, 3, 3], [3, 3, 0, 1]] = np.inf
    instance = filo2x.Instance(distances=roads, demands=[0, 1, 1, 1], capacity=3)
    with pytest.warns(filo2x.SolverWarning, match="1 stop is new"):
        result = filo2x.solve(instance, initial=[[2, 1]], backend="reference", iterations=20, lag=0)
    assert result.routes == [[1, 3, 2]]


def test_an_earlier_result_is_matched_by_id(files):
    points = [(0, 0), (0, 10), (5, 5), (30, 0)]
    ids = ["Depot", "S4", "X", "S3"]
    before = filo2x.Instance(coordinates=points, demands=[0, 1, 1, 1], capacity=1, ids=ids)
    earlier = filo2x.solve(before, **UNSEARCHED)
    with pytest.warns(filo2x.SolverWarning, match="gone.*'X'.*new.*'S1'.*'S2'"):
        assert initial_routes(filo2x.read(files[0], capacity=1), earlier) == [[1], [2], [3], [4]]


def test_a_large_instance_tries_the_nearest_routes(monkeypatch):
    instance = filo2x.generate(150, seed=1, route_length=10)
    monkeypatch.setattr(updating, "_SMALL", 10)
    with pytest.warns(filo2x.SolverWarning, match="110 stops are new.*and 90 more"):
        routes = initial_routes(instance, [[customer] for customer in range(1, 41)])
    assert (filo2x.check(instance, routes), len(routes)) == ([], 40)


def test_a_plan_for_other_places_is_refused(files):
    files[1].write_text("route,id\n1,X\n")
    with pytest.raises(filo2x.InputError, match="none of its stops, such as the id 'X'"):
        filo2x.solve(files[0], capacity=3, initial=files[1])


@pytest.mark.parametrize(
    "text",
    [
        "Route #1: 0 1 2 3 0\nRoute #2: 0 4 0\nRoute #3: 0 0\n",
        "Route #1: 0 1 2 3\nRoute #2: 0 4\n",
        '{"routes": [[0, 1, 2, 3, 0], [0, 4, 0]]}',
    ],
)
def test_a_plan_may_have_the_depot_at_its_ends(cli, files, text):
    files[1].write_text(text)
    assert cli("check", *files, "--capacity", 3).out == "feasible: cost 80, 2 routes\n"


def test_so_may_a_list_but_customers_counted_from_zero_are_a_fault(files):
    instance = filo2x.read(files[0], capacity=3)
    with warnings.catch_warnings(action="error"):
        assert filo2x.check(instance, [[0, 1, 2, 3, 0], [0, 4, 0]]) == []
        assert initial_routes(instance, np.array([[0, 1, 2, 0], [0, 3, 4, 0]])) == [[1, 2], [3, 4]]
    assert "route 1 visits 0" in filo2x.check(instance, [[0, 1, 2], [3]])[0]


@pytest.mark.parametrize("suffix", [".csv", ".tsv", ".xlsx"])
def test_ids_with_line_ends_read_back(suffix, tmp_path):
    ids = ["D", "a\r\nb", "c\rd", "\r\ne"]
    instance = filo2x.Instance(coordinates=np.eye(4, 2), demands=[0, 1, 1, 1], capacity=3, ids=ids)
    write_routes(path := tmp_path / f"plan{suffix}", instance, [[3, 1, 2]])
    assert read_routes(path, instance).routes == [[3, 1, 2]]
