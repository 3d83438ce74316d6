"""Fleets, lengths, open routes and one-way costs, as far as no search is needed."""

import json
import math
import warnings
from fractions import Fraction

import numpy as np
import openpyxl
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import filo2x
from filo2x.formats.solutions.forms import read_routes, write_routes
from filo2x.formats.tsplib.writer import write_instance
from filo2x.model.fitting import require_solvable
from filo2x.model.instance import loads_of
from filo2x.model.loads import fewest_vehicles
from filo2x.model.matrices import stand_in
from filo2x.model.plausibility import warn_of_free_arcs
from filo2x.plots.routes import plot_routes
from filo2x.recording.layout import fingerprint
from filo2x_reference.model.metrics import costs_of
from optimum import optimum, solutions

INF = math.inf
SQUARE = {"coordinates": [(0, 0), (30, 0), (30, 40), (0, 40)], "demands": [0, 1, 1, 1]}
ONE_WAY = [[0, 5, INF, 9], [6, 0, 2, INF], [7, INF, 0, 3], [4, 8, 8, 0]]


def square(**more):
    return filo2x.Instance(**SQUARE | {"capacity": 3} | more)


def roads(matrix=ONE_WAY, **more):
    demands = [0] + [1] * (len(matrix) - 1)
    return filo2x.Instance(distances=matrix, demands=demands, capacity=3, **more)


def test_service_times_count_towards_the_length_and_not_the_cost():
    instance = square(max_length=155, service_time=5)
    assert (instance.cost([[1, 2, 3]]), instance.length([1, 2, 3])) == (140, 155)
    assert filo2x.check(instance, [[1, 2, 3]]) == []
    assert filo2x.check(instance, [[1, 2, 3]], max_length=154.9) == [
        "route 1 has the length 155 with its service times, above the limit 154.9"
    ]


def test_an_open_route_ends_at_its_last_customer():
    instance = square(open_routes=True, max_length=100)
    assert (instance.cost([[1, 2, 3]]), instance.cost([[3, 2, 1]])) == (100, 110)
    assert [len(filo2x.check(instance, [r])) for r in ([1, 2, 3], [3, 2, 1])] == [0, 1]
    assert len(instance.problem().matrix) == 0


def test_a_missing_arc_is_named_in_its_direction():
    instance = roads(ids="DABC")
    assert (instance.cost([[1, 2, 3]]), instance.cost([[3, 2, 1]])) == (14, INF)
    assert filo2x.check(instance, [[3, 2, 1]]) == [
        "route 1 goes from customer 2 (id 'B') to customer 1 (id 'A'), a missing arc"
    ]


def test_a_missing_arc_costs_the_search_more_than_any_solution_without_one():
    problem = roads([[None if c == INF else c for c in row] for row in ONE_WAY]).problem()
    assert problem.directed
    assert list(problem.matrix) == [min(c, problem.missing_cost) for row in ONE_WAY for c in row]
    assert problem.missing_cost > max(filter(math.isfinite, map(roads().cost, solutions(3))))
    huge = roads(np.where(np.eye(40, k=2), INF, 10**14 - np.eye(40, k=1))).problem()
    assert 40 * sorted(set(huge.matrix))[-2] < huge.missing_cost < 2**50


@pytest.mark.parametrize(
    ("largest", "is_stand_in"),
    [
        (99999, True),
        (2**31 - 1, True),
        (10**6, True),
        (654321, True),
        (9999, False),
        (50000, False),
    ],
)
def test_a_stand_in_is_far_above_all_other_costs(largest, is_stand_in):
    matrix = np.array([[0, 7200, largest], [60, 0, 5], [largest, 5, 0]], float)
    assert stand_in(matrix) == (largest if is_stand_in else None)


def test_a_stand_in_beyond_the_largest_cost_is_a_missing_arc():
    assert roads(np.minimum(ONE_WAY, 2.0**63)).distances.tolist() == ONE_WAY


def test_a_zero_between_different_places_is_mentioned():
    with pytest.warns(filo2x.SolverWarning, match="from 0 to 2 is 0"):
        warn_of_free_arcs(roads([[0, 5, 0, 1], [5, 0, 3, 0], [0, 3, 0, 9], [1, 0, 9, 0]]))
    with warnings.catch_warnings(action="error"):
        warn_of_free_arcs(roads([[0, 5, 5], [5, 0, 0], [5, 0, 0]]))


def test_a_place_that_no_route_can_serve_is_named():
    with pytest.raises(filo2x.InputError, match="'B' cannot be reached from the depot"):
        roads([[0, 1, INF], [1, 0, INF], [1, 1, 0]], ids="DAB")
    dead_end = [[0, 1, 1], [1, 0, 1], [INF, INF, 0]]
    with pytest.raises(filo2x.InputError, match=r"reached from customer 2.*--open-routes"):
        require_solvable(roads(dead_end))
    require_solvable(roads(dead_end, open_routes=True))
    with pytest.raises(filo2x.InputError, match=r"customer 2 needs 105$"):
        require_solvable(square(max_length=104, service_time=5))
    require_solvable(square(max_length=105, service_time=5))


def test_a_customer_that_only_a_way_round_can_serve_is_not_refused():
    require_solvable(roads(max_length=17, service_time=1))
    with pytest.raises(filo2x.InputError, match="customer 2 needs 16"):
        require_solvable(roads(max_length=15, service_time=1))


@settings(max_examples=30)
@given(st.lists(st.integers(0, 10), min_size=1, max_size=5))
def test_the_least_fleet_is_a_true_bound(demands):
    points = [(0, 0)] * (len(demands) + 1)
    instance = filo2x.Instance(coordinates=points, demands=[0, *demands], capacity=10)
    fitting = (
        r
        for r in solutions(len(demands))
        if all(sum(demands[c - 1] for c in route) <= 10 for route in r)
    )
    least = fewest_vehicles(loads_of(instance))
    assert max(sum(demands) / 10, sum(d > 5 for d in demands), 1) <= least <= min(map(len, fitting))


@settings(max_examples=60)
@given(
    st.lists(st.integers(1, 10**5), min_size=3, max_size=3),
    st.integers(0, 999),
    st.sampled_from([1, 10, 1000]),
    st.sampled_from(["matrix", "exact", "round"]),
    st.booleans(),
)
@pytest.mark.filterwarnings("ignore:rounding to whole")
def test_the_search_and_check_agree_on_an_exact_fit(steps, service, per_unit, kind, is_short):
    """The places lie on a line, so the tour is twice as long as the last is far."""
    places = [Fraction(int(n), 1 if kind == "round" else per_unit) for n in np.cumsum([0, *steps])]
    given = {"coordinates": [(float(x), 0) for x in places], "rounding": kind}
    if kind == "matrix":
        given = {"distances": [[float(abs(a - b)) for a in places] for b in places]}
    limit = 2 * places[-1] + Fraction(3 * service - is_short, per_unit)
    limits = {"max_length": float(limit), "service_time": service / per_unit}
    instance = filo2x.Instance(**given, **limits, demands=[0] * 4, capacity=1)
    problem = instance.problem()
    length = costs_of(problem).of_routes([[1, 2, 3]]) + sum(problem.service_times)
    assert (length > problem.max_length) == is_short == bool(filo2x.check(instance, [[1, 2, 3]]))


@pytest.mark.parametrize(
    ("instance", "name"),
    [
        (square(max_length=500), "route length"),
        (square(service_time=1), "service times"),
        (square(open_routes=True), "open routes"),
        (roads(), "missing arcs, as from 0 to 2"),
        (roads([[0, 1], [2, 0]]), "asymmetric matrix.*--symmetrize"),
    ],
)
def test_the_other_searches_refuse_each_by_name(instance, name):
    for options in ({"search": "paper"}, {"shakes": 4}, {"plugins": filo2x.Plugins()}):
        with pytest.raises(filo2x.InputError, match=name), warnings.catch_warnings(action="ignore"):
            filo2x.solve(instance, backend="reference", **options)


def test_too_many_routes_are_a_fault_only_under_the_flag(cli, tmp_path):
    write_instance(instance := square(vehicles=2), path := tmp_path / "a.vrp")
    write_routes(routes := tmp_path / "a.sol", instance, [[1], [2], [3]])
    excess = "3 routes, but the instance has 2 vehicles"
    stated, asked = cli("check", path, routes), cli("check", path, routes, "--vehicles", 2)
    assert (stated.code, excess in stated.err) == (0, True)
    assert (asked.code, excess in asked.out) == (1, True)
    with pytest.warns(filo2x.SolverWarning, match=excess):
        assert filo2x.check(square(), [[1], [2], [3]], vehicles=2) == []
    assert "fleet" in cli("solve", path, "--vehicles=2", "--search=paper").err


@pytest.mark.parametrize(
    "instance",
    [square(max_length=99.5, service_time=[0, 1, 2.5, 0], open_routes=True, vehicles=2), roads()],
)
def test_a_file_keeps_every_limit(instance, tmp_path):
    vrplib = pytest.importorskip("vrplib")
    write_instance(instance, path := tmp_path / "a.vrp")
    assert filo2x.read(path).problem() == instance.problem()
    assert filo2x.read(vrplib.read_instance(path)).problem() == instance.problem()


def test_a_fingerprint_tells_the_limits_apart():
    limits = [{}, {"max_length": 200}, {"open_routes": True}, {"service_time": 1}]
    instances = [*(square(**given) for given in limits), roads(), roads(symmetrize=True)]
    assert len({fingerprint(instance)["sha256"] for instance in instances}) == len(instances)


def test_the_outputs_give_each_length_and_leave_an_open_route_open(tmp_path):
    places = {"latitudes": [0, 0, 1, 1], "longitudes": [0, 1, 1, 0], "ids": "DABC"}
    instance, routes = roads(open_routes=True, service_time=1, **places), [[1, 2], [3]]
    for name in ("r.csv", "r.xlsx", "r.geojson"):
        write_routes(tmp_path / name, instance, routes)
        assert read_routes(tmp_path / name, instance).routes == routes
    rows = [line.split(",")[-3:] for line in (tmp_path / "r.csv").read_text().split()]
    assert rows[:3] == [["leg", "length", "route_length"], ["5", "6", "9"], ["2", "9", "9"]]
    book = openpyxl.load_workbook(tmp_path / "r.xlsx")
    assert book.sheetnames == ["Routes", "Summary", "Route 1", "Route 2"]
    assert list(book["Summary"].values)[1] == (1, 2, 2, 7, 9, "D → A → B")
    assert [(row[1], row[-1]) for row in book["Route 2"].values][1:] == [("D", 0), ("C", 10)]
    line = json.loads((tmp_path / "r.geojson").read_text())["features"][0]
    assert line["geometry"]["coordinates"] == [[0, 0], [1, 0], [1, 1]]
    assert (line["properties"]["length"], line["properties"]["open"]) == (9, True)
    spokes = plot_routes(instance, routes, tmp_path / "r.svg").collections[0].get_segments()
    assert spokes[0].tolist() == [[1, 0], [0, 0]]


def test_the_case_with_no_arc_has_its_optimum():
    matrix = [[0, 10, 14, 10, 10], [10, 0, INF, 14, 19], [14, INF, 0, 10, 20]]
    matrix += [[10, 14, 10, 0, 11], [10, 19, 20, 11, 0]]
    instance = roads(matrix).replace(capacity=4)
    assert optimum(instance) == 64
    assert np.ptp(instance.positions(), axis=0).max() < 30
