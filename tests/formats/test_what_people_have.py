"""Other solvers' dictionaries, GeoJSON, pairs in one cell, orders apart, and units in cells."""

import json

import numpy as np
import pytest

import filo2x
from workbooks import workbook

pytestmark = pytest.mark.filterwarnings("error::filo2x.SolverWarning")
COSTS = [[0, 5, 10], [6, 0, 5], [10, 5, 0]]
ORTOOLS = {"distance_matrix": COSTS, "demands": [0, 1, 2], "depot": 0}
ORTOOLS |= {"vehicle_capacities": [3, 3], "num_vehicles": 2}


def test_the_data_of_or_tools_is_read_from_python_and_from_json(read):
    for day in (filo2x.read(ORTOOLS, strict=True), read(ORTOOLS, capacity=None, strict=True)):
        assert (day.distances.tolist(), day.capacity, day.vehicles) == (COSTS, 3, 2)
    moved = filo2x.read(ORTOOLS | {"demands": [1, 2, 0], "depot": 2})
    assert (moved.ids, moved.demands.tolist(), moved.cost([[2]])) == ((2, 0, 1), [0, 1, 2], 10)


@pytest.mark.parametrize(
    ("more", "cause"),
    [
        ({"time_windows": [[(0, 5)], [(1, 2), (7, 12)], [(1, 9)]]}, "several windows"),
        ({"pickups_deliveries": [[1, 2]]}, "pickups"),
        ({"starts": [0, 1], "ends": [0, 0]}, "'starts' .several starts"),
        ({"vehicle_capacities": [3, 4]}, "mixed fleet"),
        ({"locs": np.zeros((8, 3, 2))}, "a batch"),
    ],
)
def test_what_a_dictionary_states_and_is_not_supported_is_named(more, cause):
    with pytest.raises(filo2x.InputError, match=cause):
        filo2x.read(ORTOOLS | more)


def test_the_data_of_pyhygese_keeps_its_limits():
    data = {"x_coordinates": [0, 3, 6], "y_coordinates": [0, 4, 8], "demands": [0, 1, 2]}
    data |= {"vehicle_capacity": 3, "duration_limit": 30, "service_times": np.array([0, 1, 2])}
    day = filo2x.read(data, strict=True)
    assert (day.max_length, day.length([1, 2]), day.capacity) == (30, 23, 3)


@pytest.mark.parametrize(
    "places",
    [
        {"depot": np.float32([0, 0]), "loc": np.float32([[0.3, 0.4], [0.6, 0.8]])},
        {"depot_xy": np.zeros((1, 2)), "node_xy": np.array([[0.3, 0.4], [0.6, 0.8]])},
        {"locs": np.array([[0, 0], [0.3, 0.4], [0.6, 0.8]])},
    ],
)
def test_a_neural_solvers_instance_gets_its_depot_first(places):
    day = filo2x.read(places | {"demand": np.float32([1, 2]) / 3}, capacity=1, strict=True)
    assert (day.cost([[1, 2]]), filo2x.check(day, [[1, 2]])) == (pytest.approx(2), [])


def point(x, y, **properties):
    geometry = {"type": "Point", "coordinates": [x, y]}
    return {"type": "Feature", "geometry": geometry, "properties": properties}


def test_geojson_has_the_longitude_first_unless_it_is_projected(read):
    features = [point(8.1, 50, name="P", demand=2), point(8, 50, name="Depot")]
    collection = {"type": "FeatureCollection", "features": features}
    for document in (collection, features, "\n".join(map(json.dumps, features))):
        day = read(document, strict=True)
        assert (day.ids, day.metric) == (("Depot", "P"), "great-circle")
        assert day.coordinates.tolist() == [[8, 50], [8.1, 50]]
    crs = {"type": "name", "properties": {"name": "urn:ogc:def:crs:EPSG::25832"}}
    assert read(collection | {"crs": crs}).metric == "euclidean"
    features.append({"type": "Feature", "geometry": {"type": "Polygon"}})
    with pytest.warns(filo2x.SolverWarning, match="no points"):
        read(collection)


@pytest.mark.parametrize(
    ("heading", "form"),
    [("Lat/Long", "50,01 {},02"), ("lon_lat", "[{}.02, 50.01]"), ("WKT", "POINT ({}.02 50.01)")],
)
def test_both_coordinates_may_stand_in_one_cell(heading, form, read):
    day = read(f"id;{heading};demand\nDepot;{form.format(8)};0\nP;{form.format(9)};1", strict=True)
    assert (day.metric, day.coordinates.tolist()) == (
        "great-circle",
        [[8.02, 50.01], [9.02, 50.01]],
    )


@pytest.mark.parametrize("pair", [np.array, lambda xy: tuple(np.array(xy))])
def test_a_pair_of_numpys_numbers_keeps_every_digit(pair):
    points = [[0.0, 0.0], [1 / 3, 4e-7]]
    day = filo2x.read({"pos": list(map(pair, points)), "demand": [0, 1]}, capacity=1)
    assert day.coordinates.tolist() == points


def test_the_key_depot_may_point_at_a_stop(read):
    stops = [{"id": own, "x": 1, "y": 1, "demand": 0} for own in "PQ"]
    for key in (1, "Q", {"id": "Q"}):
        assert read({"stops": stops, "depot": key}).ids == ("Q", "P")


def test_degrees_and_minutes_in_one_cell_are_refused_for_what_they_are(read):
    with pytest.raises(filo2x.InputError, match=r"line 2: .*write a position in decimals"):
        read("id;place;demand\nDepot;50°01'N 8°02'E;0")


ORDERS = [["Order ID", "Customer ID", "Weight (kg)"], [1, 3, 2], [2, 2, 5]]
CUSTOMERS = [["ID", "Name", "x", "y"], [1, "Depot", 0, 0], [2, "P", 3, 4], [3, "Q", 6, 8]]


def test_orders_find_their_positions_on_another_sheet_or_under_another_key(read):
    pairs = [
        ["ID", "Name", "Position"],
        *([n, name, f"{x}, {y}"] for n, name, x, y in CUSTOMERS[1:]),
    ]
    lists = {"customers": CUSTOMERS, "orders": ORDERS}
    for content in (
        workbook(Orders=ORDERS, Customers=[*CUSTOMERS, [4, "R", 9, 9]]),
        workbook(Customers=pairs, Orders=ORDERS),
        {k: [dict(zip(rows[0], r, strict=True)) for r in rows[1:]] for k, rows in lists.items()},
    ):
        day = read(content)
        assert (day.names, day.demands.tolist()) == (("Depot", "Q", "P"), [0, 2, 5])
        assert day.coordinates.tolist() == [[0, 0], [6, 8], [3, 4]]
    with pytest.raises(filo2x.InputError, match="line 4: '7' has no row in the sheet 'Customers'"):
        read(workbook(Orders=[*ORDERS, [3, 7, 1]], Customers=CUSTOMERS))


@pytest.mark.parametrize(
    ("heading", "cells", "demands"),
    [
        ("demand", ("2 kg", "1,5kg"), [0, 2, 1.5]),
        ("demand", ("1 bag", "2 bags"), [0, 1, 2]),
        ("demand", ("1 box", "2 Boxes"), [0, 1, 2]),
        ("demand (t)", ("700 kg", "2"), [0, 0.7, 2]),
        ("demand", ("1 bag", "2 kg"), "others are in bags"),
        ("demand", ("1", "2 kg"), "some have no unit"),
        ("demand", ("1k", "2k"), "not a number"),
    ],
)
def test_a_unit_may_follow_each_number(heading, cells, demands, read):
    text = f"id;x;y;{heading}\nDepot;0;0;n/a\nP;3;4;{cells[0]}\nQ;6;8;{cells[1]}"
    if isinstance(demands, str):
        with pytest.raises(filo2x.InputError, match=demands):
            read(text)
    else:
        assert read(text).demands.tolist() == demands


def test_mixed_units_say_which_one_the_capacity_is_in(read):
    with pytest.warns(filo2x.SolverWarning, match="give the capacity in t"):
        assert read("x,y,demand\n0,0,0\n1,1,1 t\n2,2,300 kg").demands.tolist() == [0, 1, 0.3]


def test_one_demand_may_be_given_for_all(read):
    assert read("name,x,y\nP,3,4\nDepot,0,0\nQ,1,1", demand=2).demands.tolist() == [0, 2, 2]
    with pytest.raises(filo2x.InputError, match="--depot"):
        read("x,y\n0,0\n3,4", demand=1)
