"""Nothing in a table that could change the answer is dropped or guessed in silence."""

import datetime
import json
import shlex
import warnings
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import filo2x
from optimum import optimum
from workbooks import workbook

CASES = Path(__file__).parents[1] / "samples/inputs"
BASE = "id,x,y,demand\nDepot,0,0,0\nP,3,4,4\nQ,6,8,4\n"
pytestmark = pytest.mark.filterwarnings("error::filo2x.SolverWarning")


def with_column(heading, *cells):
    return "".join(f"{a},{b}\n" for a, b in zip(BASE.split(), (heading, *cells), strict=True))


@pytest.mark.parametrize(
    ("name", "options", "cost", "warning"),
    [
        ("triangle.vrp", {}, 87, "half filled"),
        ("triangle.vrp", {"symmetrize": True}, 87, "half filled"),
        ("depot-guess.csv", {"capacity": 6, "depot": "Central Hub"}, 62401.36, None),
        ("units.csv", {}, 30, None),
        ("matrix-sheet.xlsx", {"capacity": 5}, 89, None),
        ("matrix-only.csv", {"capacity": 5}, 89, None),
        ("depot-apart.csv", {"capacity": 10, "depot_at": "41.15,2.1"}, 38736.19, None),
        ("headings.csv", {"capacity": 2}, 16528.98, None),
        ("unit-keyword.vrp", {}, 15.25, None),
        ("order-lines.csv", {"capacity": 9}, 20, "'C7' is repeated, so its demands are added"),
        ("json.json", {}, 27702.52, None),
        ("fleet.vrp", {}, 400, None),
        ("length.vrp", {}, 162, None),
    ],
)
def test_each_case_has_its_true_optimum(name, options, cost, warning):
    with warnings.catch_warnings(record=True, action="always") as caught:
        instance = filo2x.read(CASES / name, **options)
    assert [warning in str(one.message) for one in caught] == [True] * bool(warning)
    assert round(optimum(instance), 2) == cost


@pytest.mark.parametrize(
    ("name", "cause"),
    [
        ("depot-guess.csv", "'Florist' and 'Central Hub' are both without a demand.*--depot"),
        ("ignored-load.csv", r"'demand_frozen' \(a second kind of load\)"),
    ],
)
def test_a_case_that_cannot_be_read_as_it_is_meant_is_refused(name, cause):
    with pytest.raises(filo2x.InputError, match=cause):
        filo2x.read(CASES / name, capacity=10)


def test_degrees_under_x_and_y_give_a_warning_whose_advice_works():
    with pytest.warns(filo2x.SolverWarning, match="look like degrees") as caught:
        filo2x.read(CASES / "degrees.csv", capacity=3)
    on_earth, in_plane = str(caught[0].message).split('"')[1::2]
    earth = filo2x.read(CASES / "degrees.csv", capacity=3, columns=on_earth)
    assert (earth.metric, earth.coordinates[0].tolist()) == ("great-circle", [10.109, 60.024])
    assert filo2x.read(CASES / "degrees.csv", capacity=3, columns=in_plane).metric == "euclidean"


@pytest.mark.parametrize(
    ("heading", "cells", "trait"),
    [
        ("at", ["", "8:00", "9:30"], "time windows"),
        ("Lieferzeit", ["", "8am", "2 pm"], "time windows"),
        ("Pause", ["", "8-12", "14-16"], "time windows"),
        ("Delivery date", ["", "2025-03-03", "2025-03-04"], "several days"),
        ("end", ["", "12", "16"], "time windows"),
        ("delivery time", ["", "morning", ""], "time windows"),
        ("unit", ["", "t", "kg"], "both t and kg"),
        ("minutes", ["0", "5", "7"], "a time"),
        ("Weight (kg)", ["0", "5", "7"], "a second kind of load"),
        ("pallets", ["0", "1", "1"], "a second kind of load"),
        ("chilled m³", ["0", "1", "1"], "a second kind of load"),
        ("frozen", ["", "2 kg", "1 kg"], "a second kind of load"),
        ("Gewicht", ["0", "1", "1"], "a second kind of load"),
        ("km to depot", ["0", "5", "10"], "a distance"),
        ("dist", ["0", "5", "10"], "a distance"),
        ("max_duration", ["8", "", ""], "a limit"),
    ],
)
def test_a_column_that_could_change_the_answer_is_refused_until_it_is_set_aside(
    heading, cells, trait, read
):
    with pytest.raises(filo2x.InputError, match=trait) as caught:
        read(text := with_column(heading, *cells))
    (advice,) = shlex.split(caught.value.cause.rpartition("--columns ")[2])
    for columns in (advice, "ignore=*", {"ignore": [heading]}):
        assert read(text, columns=columns).understood[-1] == f"unused: {heading!r}"


@pytest.mark.parametrize(
    ("heading", "cells"),
    [
        ("phone", ["", "555 0100", "555 0101"]),
        ("time zone", ["1", "1", "2"]),
        ("created_at", ["", "2025-03-03 10:15", "2025-03-04 11:00"]),
        ("date", ["", "2025-03-03", "2025-03-03"]),
        ("weight", ["0", "0", ""]),
        ("notes", ["", "ring twice", "heavy load"]),
        ("zip", ["1000", "1040", "1050"]),
    ],
)
def test_any_other_column_is_listed_as_unused(heading, cells, read):
    assert read(with_column(heading, *cells)).understood[-1] == f"unused: {heading!r}"


def test_times_in_a_workbook_are_known_by_their_type(read):
    rows = [["x", "y", "demand", "a"], [0, 0, 0], [1, 1, 1, datetime.time(8, 30)]]
    with pytest.raises(filo2x.InputError, match="time windows"):
        read(workbook(Stops=rows))


def test_columns_overrides_every_guess(read):
    text = "k,a,b,x,y,weight,volume\nD,0,0,1,1,0,0\nP,3,4,1,1,2,7\n"
    with pytest.warns(filo2x.SolverWarning, match="'weight' is not used"):
        instance = read(text, columns="x=a,y=B,demand=volume,id=k")
    assert (instance.cost([[1]]), instance.demands[1], instance.ids) == (10, 7, ("D", "P"))
    assert read("a;b;c\n0;0;0\n3;4;1", columns=["x=a,y=b", "demand=c"]).cost([[1]]) == 10


@pytest.mark.parametrize(
    ("columns", "cause"),
    [
        ("colour=x", "the roles are"),
        ("demand", "ROLE=HEADING"),
        ("demand=kg", "names no column"),
        ("ignore=kg", "names no column or sheet"),
        ("x=x,x=y", "two columns"),
        ("cost=km", "names no matrix"),
    ],
)
def test_a_slip_in_columns_is_named(columns, cause, read):
    with pytest.raises(filo2x.InputError, match=cause):
        read(BASE, columns=columns)


@pytest.mark.parametrize(
    "header",
    [
        "Kundennummer;Breitengrad;Längengrad;Menge",
        "Nom;Latitude;Longitude;Quantité (kg)",
        "Código;Latitud;Longitud;Demanda",
        "Cliente;Latitudine;Longitudine;Quantità",
        "Nome;Latitude;Longitude;Quantidade",
        "Klant;Breedtegraad;Lengtegraad;Aantal",
        "Nazwa;Szerokość geograficzna;Długość geograficzna;Ilość",
        "Название;Широта;Долгота;Количество",
        "customerId;geoLat;geoLong;orderQty",
    ],
)
def test_headings_are_known_in_the_main_european_languages(header, read):
    instance = read(f"{header}\nA;52,5;13,4;2\nLager;52,4;13,1;0\n")
    assert (instance.ids, instance.demands.tolist()) == (("Lager", "A"), [0, 2])
    assert instance.coordinates.tolist() == [[13.1, 52.4], [13.4, 52.5]]


@pytest.mark.parametrize(
    ("top", "capacity"),
    [
        ("x,y,demand (kg),capacity (t)", 700),
        ("x,y,demand_kg,capacity in tonnes", 700),
        ("x,y,demand,capacity\nm,m,[l],m³", 700),
        ("x,y,demand [kg],capacity", 0.7),
        ("x,y,pallets,capacity (kg)", "the demands are in pallets, but the capacity is in kg"),
        ("x,y,weight,capacity (m3)", "the demands are a mass"),
        ("x (km),y (m),demand,capacity", "x is in km, but y is in m"),
        ("lat (rad),lon (rad),demand,capacity", "must be in degrees"),
    ],
)
def test_units_are_converted_or_refused(top, capacity, read):
    text = f"{top}\n0,0,0,0.7\n3,4,0.5,\n"
    if isinstance(capacity, str):
        with pytest.raises(filo2x.InputError, match=capacity):
            read(text, capacity=None)
    else:
        assert read(text, capacity=None).capacity == capacity


def test_order_lines_add_up_exactly_and_must_agree_on_the_place(read):
    text = "id,x,y,demand\nDepot,0,0,0\nA,3,4,0.1\nB,1,1,1\nA,,,0.2\n"
    with pytest.warns(filo2x.SolverWarning, match="line 5: the id 'A' is repeated"):
        assert read(text).demands.tolist() == [0, 0.3, 1]
    with pytest.raises(filo2x.InputError, match=r"line 5: .* the y 5 in place of 4"):
        read(text.replace("A,,", "A,3,5"))
    text = "customer,x,y,demand\nDepot,0,0,0\nA,3,4,1\nA,3,4,2\n"
    with pytest.warns(filo2x.SolverWarning, match="--columns id=customer"):
        assert read(text).customers == 2
    with pytest.warns(filo2x.SolverWarning, match="added up"):
        assert read(text, columns="id=customer").customers == 1


STOPS = [["id", "lat", "lon", "demand"], ["A", 50.1, 8.1, 2], ["B", 50.2, 8.2, 3]]


@pytest.mark.parametrize(
    "sheets",
    [
        {"Depot": [["name", "lat", "lon"], ["Yard", 50, 8]], "Stops": STOPS},
        {"Stops": STOPS, "Lager": [["Name", "Yard"], ["Breitengrad", 50], ["Längengrad", 8]]},
        {"Depot": [["id", "lat", "lon", "demand"], ["Yard", 50, 8, 0]], "Stops": STOPS},
    ],
)
def test_the_depot_may_have_a_sheet_of_its_own(sheets, read):
    instance = read(workbook(**sheets))
    assert (instance.ids, instance.coordinates[0].tolist()) == (("Yard", "A", "B"), [8, 50])


def test_a_depot_given_twice_or_swapped_is_noticed(read):
    with pytest.raises(filo2x.InputError, match="several depots"):
        read(BASE, depot_at=(1, 1))
    assert read(BASE.replace("0,0,0", ",,0"), depot_at=(3, 0)).cost([[1]]) == 8
    with pytest.raises(filo2x.InputError, match="several depots"):
        read(workbook(Stops=STOPS, Depots=[["lat", "lon"], [50, 8], [51, 8]]))
    with pytest.warns(filo2x.SolverWarning, match="the depot is far.*longitude swapped"):
        read(workbook(Stops=STOPS), depot_at=(8, 50))


def test_a_sheet_of_vehicles_gives_the_capacity_and_their_number(read):
    vans = [["vehicle", "capacity"], ["one", 5], ["two", 5]]
    instance = read(workbook(S=STOPS, Vans=vans), capacity=None, depot_at=(50, 8))
    assert (instance.capacity, instance.vehicles) == (5, 2)
    with pytest.raises(filo2x.InputError, match="mixed fleet"):
        read(workbook(S=STOPS, Vans=[*vans, ["three", 7]]), depot_at=(50, 8))


def test_a_sheet_of_time_windows_is_refused_and_one_of_notes_is_listed(read):
    hours = [["id", "opens", "closes"], ["A", 8, 12]]
    with pytest.raises(filo2x.InputError, match="ignore=Hours"):
        read(workbook(S=STOPS, Hours=hours), depot_at=(50, 8))
    instance = read(workbook(S=STOPS, Notes=[["by the office"]]), depot_at=(50, 8))
    assert instance.understood[-1] == "unused: the sheet 'Notes'"


PLACES = "id,name,demand\nD,Depot,0\n7,Mill,2\n8,Quay,3\n"
COSTS = [[0, 9, 31], [9, 0, 35], [31, 35, 0]]


@pytest.mark.parametrize(
    "matrix",
    [
        ",D,7,8\nD,0,9,31\n7,9,0,35\n8,31,35,0",
        "Minutes by road\n\nfrom/to;Quay;DEPOT;Mill\nMill;35,0;9;-\nQuay;-;31;35\nDepot;31;-;9",
        "D\t007\t8\n0\t9\t31\n9\t0\t35\n31\t35\t0",
        '"D","7","8"\n"D",0,9,31\n"7",9,0,35\n"8",31,35,0',
        "Quay,0,31,35\nDepot,31,0,9\nMill,35,9,0",
        "0 9 31\n9 0 35\n31  35 0",
        ",9,31\n9,,35\n31,35,",
        ",D,7,8,9\nD,0,9,31,1\n7,9,0,35,1\n8,31,35,0,1\n9,1,1,1,0",
        "from,to,km\nD,7,9\n7,D,9\nD,8,31\n8,D,31\n8,7,35\n7,8,35",
        "id,name,D,7,8,sum\nD,Depot,0,9,31,40\n7,Mill,9,0,35,44\n8,Quay,31,35,0,66\nTotal,,40,44,66",
        COSTS,
        {"code": "Ok", "durations": COSTS},
        workbook(
            Notes=[["x"]],
            Km=[
                [],
                [None, None, "D", 7, 8],
                *([None, k, *r] for k, r in zip(["D", 7, 8], COSTS, strict=True)),
            ],
        ),
    ],
    ids=range(13),
)
def test_a_matrix_is_read_as_people_keep_it(matrix, read):
    assert read(PLACES, matrix=matrix).distances.tolist() == COSTS


@pytest.mark.parametrize(
    "matrix",
    [
        ",D,7,8\nD,0,9,31\n7,,0,35\n8,,,0",
        ",8,D,7\n8\nD,31\n7,35,9",
        "0\n9,0\n31,35,0",
        "0,9,31\n0,35\n0",
        "0,0,0\n9,0,0\n31,35,0",
        "origin,destination,distance\n7,D,9\nd,8,31\n7,8,35",
    ],
)
def test_a_half_filled_matrix_is_mirrored_with_a_warning(matrix, read):
    with pytest.warns(filo2x.SolverWarning, match="half filled") as caught:
        assert read(PLACES, matrix=matrix).distances.tolist() == COSTS
    assert len(caught) == 1


@pytest.mark.parametrize(
    ("matrix", "cause"),
    [
        (",D,7,9\nD,0,9,31\n7,9,0,35\n9,31,35,0", "no label is '8' or 'Quay'; it has '9'"),
        (",D,7,9\nD,0,9,31\n7,9,0,35\n8,31,35,0", "line 4: .* the row '8' has no column"),
        (",D,7,8\nD,0,9,31\n7,9,0,far\n8,31,35,0", "line 3: .*'far' is not a number"),
        (",D,7,8\nD,0,9,31\n7,9,0,-2\n8,31,35,0", "line 3: .*negative"),
        (",D,7,8\nD,0,9,31\n7,9,0,35\n8,31", "cut short"),
        (",D,7,8\nD,0,9,\n7,9,0,\n8,31,35,0", "'8' cannot be reached"),
        ("0,9\n9,0", "2 rows with no labels, but 3 places"),
        ("from,to,km,min\nD,7,9,9", "--columns cost=km"),
        ("from,to,km\nD,7,9\nD,7,8", "line 3: .*another cost"),
        ({"code": "TooBig", "message": "Too many"}, "an error of OSRM"),
        ({"routes": [], "waypoints": []}, "route service"),
    ],
)
def test_a_fault_in_a_matrix_is_named(matrix, cause, read):
    with pytest.raises(filo2x.InputError, match=cause):
        read(PLACES, matrix=matrix)


@pytest.mark.parametrize(
    "table",
    [
        "demand,id,0,1,2\n0,0,0,31,9\n1,2,9,35,0\n2,1,31,0,35",
        "x,y,demand,1,2,3\n0,0,0,0,9,31\n1,1,2,9,0,35\n2,2,3,31,35,0",
        "id,demand,to D,to A,to B\nD,0,0,9,31\nA,2,9,0,35\nB,3,31,35,0",
        "id,demand,,km,B,A,D\nD,0,,B,0,35,31\nA,2,,D,31,9,0\nB,3,,A,35,0,9",
    ],
)
def test_a_matrix_beside_the_places_follows_its_own_labels(table, read):
    assert read(table).distances.tolist() == COSTS


def test_a_pair_with_no_row_is_a_missing_arc_with_a_warning(read):
    with pytest.warns(filo2x.SolverWarning, match="no cost from '7' to '8'"):
        instance = read(PLACES, matrix="from,to,km\nD,7,9\n7,D,9\nD,8,31\n8,D,31\n8,7,35")
    assert instance.distances[1:, 1:].tolist() == [[0, np.inf], [35, 0]]


def test_a_capacity_in_a_title_is_not_passed_over(read):
    with pytest.warns(filo2x.SolverWarning, match="'Capacity: 5' stands above the header"):
        read(f"Capacity: 5\n{BASE}")


def test_a_depot_that_only_the_matrix_has_is_taken_from_it(read):
    matrix = ",7,8,Depot\n7,0,35,9\n8,35,0,31\nDepot,9,31,0"
    assert read("id,demand\n7,2\n8,3", matrix=matrix).distances.tolist() == COSTS


def test_the_table_of_osrm_is_matched_by_location_and_keeps_its_unit(read):
    stops = "id,lat,lon,demand,service (min)\nD,50,8,0,\nA,50.1,8.1,2,5\nB,50.2,8.2,3,1.5"
    points = [{"location": place} for place in ([8.1, 50.1001], [8.2, 50.2], [8, 50])]
    table = {"code": "Ok", "sources": points, "destinations": points}
    table |= {"durations": [[0, 1, 2], [None, 0, 4], [5, 6, 0]], "distances": COSTS}
    with pytest.warns(filo2x.SolverWarning, match="cost=distances"):
        instance = read(stops, matrix=table, max_length=900)
    assert instance.distances.tolist() == [[0, 5, 6], [2, 0, 1], [4, np.inf, 0]]
    assert instance.service_times.tolist() == [0, 300, 90]
    with pytest.raises(filo2x.InputError, match="is in min, but the costs are in m"):
        read(stops, matrix=table, max_length=900, columns="cost=distances")
    for point in points:
        point["location"].reverse()
    with pytest.raises(filo2x.InputError, match="latitude first"):
        read(stops, matrix=table, columns="cost=durations")


def test_of_two_matrices_in_a_workbook_one_must_be_chosen(read):
    places = [line.split(",") for line in PLACES.split()]
    book = workbook(Places=places, Km=COSTS, Minutes=(2 * np.array(COSTS)).tolist())
    with pytest.raises(filo2x.InputError, match="--columns cost=Km"):
        read(book)
    assert read(book, columns="cost=minutes").cost([[1]]) == 36
    assert read(book, columns="ignore=Minutes").cost([[1]]) == 18


@settings(max_examples=25)
@given(st.data(), st.integers(3, 5), st.sampled_from(",;\t"), st.booleans(), st.booleans())
def test_labels_in_any_order_give_the_same_costs(
    tmp_path_factory, data, size, separator, is_beside, is_half
):
    names = data.draw(st.permutations(["Zoë", "12", "City", "van 2", "Q", "k"]))[: size - 1]
    names = ["Depot", *names]
    costs = np.reshape(data.draw(st.permutations(range(1, size * size + 1))), (size, size)) / 2
    costs = (np.triu(costs) + np.triu(costs).T if is_half else costs) * (1 - np.eye(size))
    down, across = (data.draw(st.permutations(range(size))) for _ in range(2))

    def cell(i, j):
        return "" if is_half and i < j else str(costs[i, j]).replace(".", ".,"[separator == ";"])

    rows = [["name", *["demand"] * is_beside, *(names[j] for j in across)]]
    rows += [[names[i], *[str(i)] * is_beside, *(cell(i, j) for j in across)] for i in down]
    path = tmp_path_factory.getbasetemp() / "labelled.csv"
    path.write_text("\n".join(separator.join(row) for row in rows), "utf-8")
    places = path if is_beside else {"name": names, "demand": range(size)}
    with warnings.catch_warnings(record=True, action="always") as caught:
        instance = filo2x.read(places, capacity=9, matrix=None if is_beside else path)
    assert len(caught) == is_half
    order = instance.demands.tolist()
    assert instance.distances.tolist() == costs[np.ix_(order, order)].tolist()


def test_a_plain_list_of_stops_is_a_table(read):
    stops = [{"id": "D", "x": 0, "y": 0}, {"id": 7, "x": 3, "y": 4, "demand": [2]}]
    lines = "\n".join(map(json.dumps, stops))
    nested = {"capacity": [9, 9], "depot": stops[0], "customers": stops[1:], "day": "Monday"}
    for instance in (*map(read, (stops, lines, nested)), filo2x.read(stops, capacity=9)):
        assert (instance.cost([[1]]), instance.demands.tolist()) == (10, [0, 2])
    assert read(nested, capacity=None).vehicles == 2
    with pytest.raises(filo2x.InputError, match=r"stops\[1\]: the y 'far' is not a number"):
        read([stops[0], stops[1] | {"y": "far"}])
    assert read([stops[0], stops[1] | {"time_window": [8, 12]}]).windows[1].tolist() == [8, 12]
    with pytest.raises(filo2x.InputError, match="max_duration"):
        read(nested | {"max_duration": 8})


@pytest.mark.parametrize(
    ("document", "name"),
    [
        ({"type": "FeatureCollection", "features": []}, "GeoJSON"),
        ({"code": "Ok", "durations": COSTS}, "--matrix"),
        ({"vehicles": [], "jobs": []}, "VROOM"),
        ({"routes": [[1]], "cost": 2}, "a solution"),
        ({"distance_matrix": COSTS}, "a matrix with no demands"),
        ({"colour": 1}, "the keys 'colour'"),
        ('{"a": 1,\n"b"', "line 2: it is not valid JSON"),
        (",A,B\nA,0,1\nB,1,0", "a matrix with no demands"),
    ],
)
def test_any_other_file_is_named_for_what_it_is(document, name, read):
    with pytest.raises(filo2x.InputError, match=name):
        read(document)


def test_solve_says_what_it_understood_and_keeps_its_json_clean(cli, tmp_path):
    (path := tmp_path / "a.csv").write_text("name,lat,lon,load (kg),note\nA,-33.9,18.5,2,hi\n")
    run = ["--backend=reference", "--iterations=1", "--capacity", 5, "--depot-at", "-33.9,18.4"]
    done = cli("solve", path, *run, "--json", "--record", tmp_path / "a.rec")
    assert done.json()["routes"] == [[1]]
    assert done.err.splitlines()[:6] == [
        "read: 1 customer",
        "columns: latitude 'lat', longitude 'lon', demand 'load (kg)', name 'name'",
        "depot: 'Depot', at -33.9, 18.4 from --depot-at",
        "costs: great circles, as the crow flies, in m",
        "vehicles: capacity 5 kg",
        "unused: 'note'",
    ]
    assert cli("solve", path, *run, "--quiet").err == "unused: 'note'\n"
    assert cli("replay", path, tmp_path / "a.rec", "--backend=reference").code == 0


@pytest.mark.parametrize(
    ("name", "cost", "options"),
    [
        ("depot-guess.csv", None, {"capacity": 6, "depot": "Florist"}),
        ("ignored-window.csv", 114.14, {"capacity": 5, "columns": "ignore=time_from,time_to"}),
        ("units.csv", 20, {"capacity": 3000, "columns": "ignore=capacity (kg)"}),
        ("matrix-sheet.xlsx", None, {"capacity": 5, "columns": "ignore=Distances"}),
        ("triangle.vrp", 36, None),
        ("fleet.vrp", 307, {}),
    ],
)
def test_a_released_recording_replays_on_the_releases_reading(name, cost, options):
    """Each was made by release 0.1.0, and the options restore its reading for a solution."""
    recording = CASES / f"{name.partition('.')[0]}-v1.rec"
    warnings.filterwarnings("ignore", "the solution has 3 routes")
    result = filo2x.replay(CASES / name, recording, backend="reference")
    assert cost in (None, round(result.cost, 2))
    assert filo2x.verify(CASES / name, recording=recording)
    if options is not None:
        restored = filo2x.read(CASES / name, **options)
        assert (restored.cost(result.routes), filo2x.check(restored, result.routes)) == (
            result.cost,
            [],
        )
