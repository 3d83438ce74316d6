import contextlib

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import filo2x
from filo2x.formats.solutions.sol import read_solution
from filo2x.formats.tsplib.writer import write_instance

CLEAN = """\
NAME : café
TYPE : CVRP
DIMENSION : 3
EDGE_WEIGHT_TYPE : EUC_2D
CAPACITY : 10
NODE_COORD_SECTION
1 0 0
2 3 4
3 -1.5 2
DEMAND_SECTION
1 0
2 4
3 10
DEPOT_SECTION
1
-1
EOF
"""


def written(folder, content, name="a.vrp"):
    (folder / name).write_bytes(content if isinstance(content, bytes) else content.encode())
    return folder / name


@pytest.mark.parametrize(
    "content",
    [
        CLEAN,
        CLEAN.encode("utf-8-sig"),
        CLEAN.encode("utf-16"),
        CLEAN.encode("utf-16-be"),
        CLEAN.encode("cp1252"),
        CLEAN.lower(),
        CLEAN.replace("\n", "\r\n"),
        CLEAN.replace("\n", "\r"),
        CLEAN.replace("\n", " \n\n  "),
        CLEAN.replace(" ", "\t"),
        CLEAN.replace(" ", "\N{NO-BREAK SPACE}"),
        CLEAN.replace("-1\nEOF\n", ""),
        CLEAN.replace("TYPE : CVRP", "COMMENT : a\nCOMMENT : b"),
    ],
    ids=range(13),
)
@pytest.mark.filterwarnings("ignore:.*is not Unicode")
def test_a_file_reads_the_same_however_it_was_saved(content, tmp_path):
    instance = filo2x.read(written(tmp_path, content))
    assert instance.coordinates.tolist() == [[0, 0], [3, 4], [-1.5, 2]]
    assert instance.demands.tolist() == [0, 4, 10]
    assert (instance.name, instance.capacity, instance.rounding) == ("café", 10, "round")


@pytest.mark.parametrize(
    ("old", "new", "line", "cause"),
    [
        ("3 10\n", "3 11\n", 13, "demand 11 is above the capacity 10"),
        ("2 4\n3 10", "2 -4\n3 10", 12, "negative"),
        ("1 0\n2 4", "1 2\n2 4", 11, "depot"),
        ("2 3 4", "2 nan 4", 8, "not a finite number"),
        ("2 3 4", "2 3 1e99", 8, "beyond"),
        ("2 3 4", "2 3,5 4", 9, "another decimal mark than the earlier '3,5'"),
        ("2 3 4", "2 3", 8, "needs 3 numbers"),
        ("3 -1.5", "2 -1.5", 9, "node 2 is repeated"),
        ("2 3 4", "7 3 4", 12, "node 2 is not in NODE_COORD_SECTION"),
        ("DIMENSION : 3", "DIMENSION : 4000000000000", 9, "has 3 rows"),
        ("DIMENSION : 3", "DIMENSION : 2", 9, "has 3 rows"),
        ("CAPACITY : 10", "CAPACITY : ten", 5, "must be a number"),
        ("CAPACITY : 10", "CAPACITY : 0", 5, "above 0"),
        ("CAPACITY : 10", "CAPACITY : 10\nCAPACITY : 20", 6, "repeated"),
        ("CAPACITY : 10", "CAPACITY : 10\nDISTANCE : -5", 6, "DISTANCE"),
        ("CAPACITY : 10", "CAPACITY : 10\nPRIZE_SECTION", 6, "PRIZE_SECTION"),
        ("EUC_2D", "MAN_2D", 4, "'MAN_2D' is not supported"),
        ("CVRP", "VRPTW", 17, "without TIME_WINDOW_SECTION"),
        ("1\n-1", "2\n-1", 12, "the depot needs demand 0, not 4"),
        ("1\n-1", "1\n2\n-1", 15, "several depots"),
    ],
)
def test_a_fault_is_named_with_its_file_and_line(old, new, line, cause, tmp_path):
    path = written(tmp_path, CLEAN.replace(old, new))
    with pytest.raises(filo2x.InputError) as caught:
        filo2x.read(path)
    assert str(caught.value).startswith(f"{path}, line {line}: ")
    assert cause in str(caught.value)


def test_a_file_cut_anywhere_is_refused_or_read_whole(tmp_path):
    for end in range(len(CLEAN)):
        with contextlib.suppress(filo2x.InputError):
            assert filo2x.read(written(tmp_path, CLEAN[:end])).demands.tolist() == [0, 4, 10]


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (b"\x1f\x8b\x08", "gzip"),
        (b"PK\x03\x04", "workbook is damaged"),
        ("0,0,0\n1,1,1\n", "header row"),
        ("Route #1: 1 2\n", "a solution"),
        ("\n", "empty"),
    ],
)
def test_other_forms_are_refused_by_name(content, cause, tmp_path):
    with pytest.raises(filo2x.InputError, match=cause):
        filo2x.read(written(tmp_path, content))


def test_a_capacity_is_taken_only_where_the_file_has_none(tmp_path):
    path = written(tmp_path, CLEAN.replace("CAPACITY : 10\n", ""))
    assert filo2x.read(path, capacity=12).capacity == 12
    with pytest.raises(filo2x.InputError, match="--capacity"):
        filo2x.read(path)
    with pytest.raises(filo2x.InputError, match="states CAPACITY 10"):
        filo2x.read(written(tmp_path, CLEAN), capacity=12)


@given(st.lists(st.tuples(st.floats(-1e9, 1e9), st.floats(-1e9, 1e9)), min_size=1, max_size=5))
def test_what_we_write_reads_back_exactly(tmp_path_factory, points):
    instance = filo2x.Instance(coordinates=points, demands=range(len(points)), capacity=9)
    path = tmp_path_factory.getbasetemp() / "round-trip.vrp"
    write_instance(instance, path)
    again = filo2x.read(path)
    assert np.array_equal(again.coordinates, instance.coordinates)
    assert again.rounding == "exact"


@given(st.integers(0, len(CLEAN)), st.integers(0, 9), st.text("0123456789-.e \n:x²\0", max_size=4))
def test_a_mangled_file_gives_an_instance_or_our_own_error(tmp_path_factory, at, cut, text):
    path = written(tmp_path_factory.getbasetemp(), CLEAN[:at] + text + CLEAN[at + cut :])
    with contextlib.suppress(filo2x.InputError):
        assert filo2x.read(path).customers == 2


def test_a_solution_may_have_a_header_and_no_cost(tmp_path):
    solution = read_solution(written(tmp_path, "Date : today\nRoute 1 : 2 1\nroute #2:3\n"))
    assert (solution.routes, solution.cost) == ([[2, 1], [3]], None)


@pytest.mark.parametrize("text", ["Route #1: 1\nRoute #2: 2 x", "Route #1: 1\n2 3", "\nCost many"])
def test_a_bad_line_of_a_solution_is_named(text, tmp_path):
    with pytest.raises(filo2x.InputError, match="line 2"):
        read_solution(written(tmp_path, text))


@pytest.mark.parametrize(
    ("name", "code", "message"),
    [
        ("A-n32-k5", 0, "cost 784"),
        ("P-n16-k8", 0, "cost 450"),
        ("F-n45-k4", 0, "cost 724"),
        ("F-n72-k4", 0, "cost 237"),
        ("tai75a", 1, "right with --rounding exact"),
        ("Golden_17", 1, "right with --rounding exact"),
        ("B-n50-k8", 1, "customer 3 is missing"),
        ("B-n57-k7", 1, "states 1153, but the routes cost 1155"),
        ("CMT6", 1, "right with --rounding exact"),
        ("E-n13-k4", 0, "cost 247"),
    ],
)
def test_published_files_give_their_published_results(name, code, message, shared, cli):
    folder = shared / "data" / "dialects"
    done = cli("check", folder / f"{name}.vrp", folder / f"{name}.sol")
    assert done.code == code
    assert message in done.out + done.err
