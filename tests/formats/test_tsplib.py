"""The dialects of TSPLIB and VRPLIB, beyond the plain file of test_formats.py."""

import contextlib
import gzip
import math
import tracemalloc

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import filo2x
from filo2x.formats.tsplib.writer import write_instance

MATRIX = [[0, 1, 2, 3], [1, 0, 4, 5], [2, 4, 0, 6], [3, 5, 6, 0]]
STREAMS = {
    "FULL_MATRIX": "0 1 2 3\n1 0 4 5\n2 4 0 6\n3 5 6 0",
    "UPPER_ROW": "1 2 3\n4 5\n6",
    "LOWER_ROW": "1\n2 4\n3 5 6",
    "UPPER_DIAG_ROW": "0 1 2 3\n0 4 5\n0 6\n0",
    "LOWER_DIAG_ROW": "0\n1 0\n2 4 0\n3 5 6 0",
    "UPPER_COL": "1 2 4 3 5 6",
    "LOWER_COL": "1 2 3 4 5 6",
    "UPPER_DIAG_COL": "0 1 0 2 4\n0 3 5 6 0",
    "LOWER_DIAG_COL": "0 1 2 3 0\n4 5 0 6 0",
}
HEAD = "DIMENSION : 3\nEDGE_WEIGHT_TYPE : EUC_2D\nCAPACITY : 10\n"


def explicit(layout, stream, demands="1 0\n2 1\n3 2\n4 3", end="EOF\n"):
    head = f"DIMENSION: 4\nCAPACITY: 6\nEDGE_WEIGHT_TYPE: EXPLICIT\nEDGE_WEIGHT_FORMAT: {layout}"
    return f"{head}\nEDGE_WEIGHT_SECTION\n{stream}\nDEMAND_SECTION\n{demands}\n{end}"


def planar(points="1 0 0\n2 3 4\n3 6 8", demands="1 0\n2 4\n3 5", end="EOF\n", head=HEAD):
    return f"{head}NODE_COORD_SECTION\n{points}\nDEMAND_SECTION\n{demands}\n{end}"


@pytest.fixture
def read(tmp_path):
    def run(content, **options):
        path = tmp_path / "a.vrp"
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return filo2x.read(path, **options)

    return run


@pytest.mark.parametrize("layout", STREAMS)
def test_every_layout_gives_the_same_matrix(layout, read):
    instance = read(explicit(layout, STREAMS[layout]))
    assert instance.distances.tolist() == MATRIX
    assert (instance.coordinates, repr(instance.cost([[1, 2, 3]]))) == (None, "14")


@pytest.mark.parametrize("layout", [name for name in STREAMS if name != "FULL_MATRIX"])
def test_the_count_tells_whether_the_diagonal_is_there(layout, read):
    twin = layout.replace("_DIAG", "") if "DIAG" in layout else layout.replace("_", "_DIAG_")
    assert read(explicit(layout, STREAMS[twin])).distances.tolist() == MATRIX


@pytest.mark.parametrize("stream", ["0.5 1.25 2 3 4 0.1", "0,5 1,25 2 3 4 0,1"])
def test_fractional_distances_are_kept(stream, read):
    instance = read(explicit("UPPER_ROW", stream))
    assert instance.cost([[1, 2, 3]]) == 0.5 + 3 + 0.1 + 2
    assert instance.replace(rounding="round").cost([[1, 2, 3]]) == 1 + 3 + 0 + 2


@pytest.mark.parametrize(
    ("kind", "points", "rounded", "exact"),
    [
        ("EUC_2D", "1 0 0\n2 1 1\n3 0 2", 1 + 1 + 2, 2 + 2 * math.sqrt(2)),
        ("CEIL_2D", "1 0 0\n2 1 1\n3 0 2", 2 + 2 + 2, 2 + 2 * math.sqrt(2)),
        ("ATT", "1 0 0\n2 10 0\n3 10 30", 4 + 10 + 10, 4 * math.sqrt(10) + 10),
        # Along the equator, 0°30' is 55.66 km on TSPLIB's sphere.
        ("GEO", "1 0 -0.30\n2 0 0\n3 0 0.30", 56 + 56 + 112, 6378.388 * 3.141592 / 90),
    ],
)
def test_each_weight_type_has_its_rule(kind, points, rounded, exact, read):
    text = planar(points, head=HEAD.replace("EUC_2D", kind))
    assert read(text).cost([[1, 2]]) == rounded
    assert read(text, rounding="exact").cost([[1, 2]]) == pytest.approx(exact, rel=1e-12)


def test_geo_gives_the_published_optimum_of_burma14():
    north = "16.47 16.47 20.09 22.39 25.23 22 20.47 17.2 16.3 14.05 16.53 21.52 19.41 20.09"
    east = "96.1 94.44 92.54 93.37 97.24 96.05 97.02 96.29 97.38 98.12 97.38 95.59 97.13 94.55"
    points = np.array([north.split(), east.split()], float).T
    instance = filo2x.Instance(
        coordinates=points, demands=[0] * 14, capacity=1, metric="geo", rounding="round"
    )
    assert filo2x.solve(instance, iterations=300, lag=0).cost == 3323


@pytest.mark.parametrize(
    ("text", "ids", "names"),
    [
        (planar("0 0 0\n1 3 4\n2 6 8", "0 0\n1 4\n2 5", "DEPOT_SECTION\n0\n"), [0, 1, 2], None),
        (planar("9 0 0\n70 3 4\n5 6 8", "5 5\n9 0\n70 4"), [9, 70, 5], None),
        (planar("1 3 4\n2 6 8\n3 0 0", "1 4\n2 5\n3 0", "DEPOT_SECTION\n3\n-1\n"), [3, 1, 2], None),
        (planar("a 3 4\nD 0 0\nb 6 8", "D 0\nb 5\na 4", "DEPOT_SECTION\nD\n-1\n"), [*"Dab"], None),
        (planar("1 0 0 Hub\n2 3 4 12 High St\n3 6 8 7"), [1, 2, 3], ("Hub", "12 High St", "7")),
        (planar('1 Hub 0 0\n2 "A 1" 3 4\n3 B 6 8'), [1, 2, 3], ("Hub", "A 1", "B")),
        (planar(end="NAME_SECTION\n3 C\n1 A\n2 B\nEOF"), [1, 2, 3], ("A", "B", "C")),
        (planar("1.0 0 0\n2.0 3 4\n3.0 6 8", "01 0\n02 4\n03 5"), [1, 2, 3], None),
        (planar("1;0;0\n2;3,0;4\n3;6;8,0", "1;0;\n2;4;\n3;5;"), [1, 2, 3], None),
        (planar(head="Deliveries: March\nfrom the office\n\n# a remark\n" + HEAD), [1, 2, 3], None),
        (planar(head="COMMENT : one\nand more\nSERVICE_TIME : 0\n" + HEAD), [1, 2, 3], None),
        (planar(head=HEAD.replace("DIMENSION : 3\n", ""), end=""), [1, 2, 3], None),
        (planar(head=HEAD.replace(" :", "")), [1, 2, 3], None),
        (gzip.compress(planar().encode("utf-16"), mtime=0), [1, 2, 3], None),
    ],
    ids=range(14),
)
def test_ids_order_and_names_do_not_change_the_problem(text, ids, names, read):
    instance = read(text)
    assert instance.coordinates.tolist() == [[0, 0], [3, 4], [6, 8]]
    assert (instance.demands.tolist(), list(instance.ids)) == ([0, 4, 5], ids)
    assert instance.names == names


def test_a_matrix_follows_its_depot_and_the_ids_of_the_demands(read):
    text = explicit("UPPER_ROW", STREAMS["UPPER_ROW"], "4 3\n3 0\n2 2\n1 1", "DEPOT_SECTION\n3\n")
    instance = read(text)
    assert instance.distances.tolist() == [[0, 2, 4, 6], [2, 0, 1, 3], [4, 1, 0, 5], [6, 3, 5, 0]]
    assert (instance.demands.tolist(), instance.ids) == ([0, 1, 2, 3], (3, 1, 2, 4))


def test_a_file_that_hides_its_depot_asks_for_it(read):
    text = planar(demands="1 4\n2 0\n3 5")
    with pytest.raises(filo2x.InputError, match="--depot"):
        read(text)
    assert read(text, depot=2).ids == (2, 1, 3)
    with pytest.raises(filo2x.InputError, match="states the depot 1"):
        read(planar(end="DEPOT_SECTION\n1\n-1\n"), depot="2")


@pytest.mark.parametrize(
    ("text", "line", "cause"),
    [
        (explicit("UPPER_ROW", "1 2 3\nnan 5\n6"), 7, "nan is not a finite"),
        (explicit("LOWER_ROW", "1\n2 4\n3 -5 6"), 8, "-5 is negative"),
        (explicit("LOWER_ROW", "1\n2 4\n3 2e14 3e14"), 8, "beyond 10^14"),
        (explicit("LOWER_ROW", "1\n2 x\n3 5 6"), 7, "'x' is not a number"),
        (explicit("LOWER_ROW", "1\n2 4\n3 5"), 5, "has 5 numbers, but LOWER_ROW needs 6"),
        (explicit("FULL_MATRIX", STREAMS["LOWER_ROW"]), 5, "needs 16"),
        (explicit("UPPER_DIAG_ROW", STREAMS["LOWER_DIAG_ROW"]), 8, "is EDGE_WEIGHT_FORMAT right"),
        (explicit("UPPER_ROW", "1 2 inf\n4 null\n-"), 6, "4 cannot be reached"),
        (explicit("UPPER_ROW", "1 2 3 4 5 6").replace("EXPLICIT", "EUC_2D"), 5, "not EXPLICIT"),
        (planar("1 0 0 0\n2 3 4 1\n3 6 8 2"), 5, "needs 3 numbers"),
        (planar(demands="1 0 0\n2 4 1\n3 5 1"), 9, "several kinds of load"),
        (planar(demands="3 11\n2 4\n1 0"), 9, "11 is above the capacity"),
        (planar(demands="1 0\n2 inf\n3 5"), 10, "inf is not a finite"),
        (planar(demands="1 0\n2 4\n2 5"), 11, "node 2 is repeated"),
        (planar("1 inf 4\n2 6 8\n3 0 0", "1 4\n2 5\n3 0", "DEPOT_SECTION\n3\n"), 5, "not a finite"),
        (planar(end="DEPOT_SECTION\n8\n-1\n"), 13, "not one of the nodes"),
        (planar(end="TIME_WINDOW_SECTION\n1 0 9\n"), 13, "TIME_WINDOW_SECTION has 1 rows"),
        (planar(end="BACKHAUL_SECTION\n1 0\n"), 12, "pickups"),
        (planar(end="CAPACITY_SECTION\n1 9\n"), 12, "a mixed fleet"),
        (planar(end="MAX_DISTANCE : 9\nSERVICE_TIME : 1\n"), 12, "a limit on route length"),
        (planar(end="SERVICE_TIME : -1\n"), 12, "SERVICE_TIME must be from 0"),
        (planar(head="TYPE : DCVRP\n" + HEAD), 1, "there is no DISTANCE"),
        (planar(end="COLOUR_SECTION\n"), 12, "'COLOUR_SECTION' is not a supported"),
        (planar(head="MAX_TRIPS : 2\n" + HEAD), 1, "'MAX_TRIPS' is not a supported"),
        (planar(head="COMMENT : a\nMAX_TRIPS 2\n" + HEAD), 2, "'MAX_TRIPS 2' is no keyword"),
        (planar(head=HEAD + "MAX_TRIPS 2\n"), 4, "'MAX_TRIPS 2' is no keyword"),
        (planar(head=HEAD.replace("10", "10 20")), 3, "a mixed fleet"),
        (planar(head=HEAD.replace("10", "1,200")), 3, "ambiguous"),
        (planar(head="TYPE : MDVRP\n" + HEAD), 1, "several depots"),
    ],
    ids=range(29),
)
def test_a_fault_has_its_line_and_cause(text, line, cause, read):
    with pytest.raises(filo2x.InputError) as caught:
        read(text)
    assert (caught.value.line, cause in caught.value.cause) == (line, True), caught.value


def test_a_limit_on_distance_is_one_on_length_where_there_is_no_service(read):
    assert read(planar(end="VEHICLES_MAX_DISTANCE : 25\n")).max_length == 25


def test_a_matrix_cut_anywhere_is_refused_or_read_whole(read):
    head, _, _ = explicit("LOWER_DIAG_ROW", "").partition("EDGE_WEIGHT_SECTION")
    text = f"{head}DEMAND_SECTION\n1 0\n2 1\n3 2\n4 3\nEDGE_WEIGHT_SECTION\n"
    text += STREAMS["LOWER_DIAG_ROW"] + "\n"
    for end in range(len(text)):
        with contextlib.suppress(filo2x.InputError):
            assert read(text[:end]).distances.tolist() == MATRIX
    assert read(text).distances.tolist() == MATRIX


def test_a_gzip_file_cut_short_is_refused(read):
    with pytest.raises(filo2x.InputError, match="cut short"):
        read(gzip.compress(planar().encode())[:-9])


def test_a_false_dimension_allocates_nothing(read):
    text = explicit("LOWER_ROW", "1 2 3").replace("DIMENSION: 4", "DIMENSION: 50000")
    tracemalloc.start()
    with pytest.raises(filo2x.InputError, match="DIMENSION is 50000"):
        read(text)
    _, peak = tracemalloc.get_traced_memory()
    tracemalloc.stop()
    assert peak < 2e6


@given(st.data(), st.integers(1, 6), st.sampled_from(["euclidean", "ceiling", "att", "geo", None]))
def test_every_kind_that_we_write_reads_back_exactly(tmp_path_factory, data, size, metric):
    def draw(values, *shape):
        count = math.prod(shape)
        return np.reshape(data.draw(st.lists(values, min_size=count, max_size=count)), shape)

    given = {"coordinates": draw(st.floats(-1e6, 1e6), size, 2), "rounding": "round"}
    if metric is None:
        given = {"distances": draw(st.floats(0, 1e9), size, size), "symmetrize": True}
    demands = [0, *draw(st.floats(0, 7.5), size - 1)]
    instance = filo2x.Instance(demands=demands, capacity=7.5, metric=metric, **given)
    write_instance(instance, path := tmp_path_factory.getbasetemp() / "every-kind.vrp")
    again = filo2x.read(path, symmetrize=True)
    assert (again.problem(), again.metric) == (instance.problem(), instance.metric)


@pytest.mark.parametrize(
    "name", ["Bre-1", "att-n48-k4", "S-E016-03m", "R-E016-03m", "U-A-n32-k5", "E-n31-k7"]
)
@pytest.mark.filterwarnings("ignore:the solution has")
def test_published_dialects_solve(name, shared):
    result = filo2x.solve(shared / f"data/dialects/{name}.vrp", iterations=50, lag=0)
    assert isinstance(result.cost, float) == (name[:2] in ("R-", "U-"))


def test_cmt1_reaches_its_best_known_cost(shared):
    result = filo2x.solve(shared / "data/dialects/CMT1.vrp", iterations=6000, lag=0)
    assert round(result.cost, 2) == 524.61


@pytest.mark.parametrize(
    ("name", "cause"),
    [
        *((f"{name}.vrp", "DISTANCE") for name in ("CMT6", "Golden_1", "Li_21", "D022-04g")),
        *((name, "time windows") for name in ("C101.txt", "C101.25.3.vrptw")),
    ],
)
def test_published_variants_are_refused_by_name(name, cause, shared, cli):
    done = cli("solve", shared / "data/dialects" / name, "--search=paper")
    assert (done.code, cause in done.err) == (2, True)


@pytest.mark.parametrize(
    ("instance", "solution", "options", "message"),
    [
        ("E-n31-k7", "E-n31-k7", [], "feasible: cost 379,"),
        ("ORTEC-n242-k12", "ORTEC-n242-k12", [], "feasible: cost 123750,"),
        ("Loggi-n401-k23", "Loggi-n401-k23", [], "feasible: cost 336903,"),
        ("../X/X-n573-k30", "X-n573-k30.50718", [], "feasible: cost 50718,"),
        ("Golden_17", "Golden_17", ["--rounding=exact"], "feasible: cost 707.75"),
        ("tai75a", "tai75a", ["--rounding=exact"], "feasible: cost 1618.3"),
        ("F-n45-k4", "F-n45-k4", [], "feasible: cost 724,"),
        ("E-n30-k3", "E-n30-k3", [], "wrong cost: the file states 534, but the routes cost 537"),
    ],
)
def test_published_solutions_have_their_costs(instance, solution, options, message, shared, cli):
    folder = shared / "data/dialects"
    done = cli("check", folder / f"{instance}.vrp", folder / f"{solution}.sol", *options)
    assert (done.out[: len(message)], done.err) == (message, "")
