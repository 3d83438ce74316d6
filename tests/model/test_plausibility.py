"""Data that can be solved, but can hardly be meant."""

import numpy as np
import pytest

import filo2x
from filo2x.model.plausibility import warn_of_free_arcs

pytestmark = pytest.mark.filterwarnings("error::filo2x.SolverWarning")
TOWN = [(47.15, 9.52), (47.10, 9.60), (47.22, 9.60), (47.14, 9.44), (47.11, 9.44), (47.1, 9.54)]
GRID = [(5200000 + 9000 * north, 540000 + 6000 * east) for north, east in TOWN]
KM = [[0, 30, 35, 32], [30, 0, 6, 55], [35, 6, 0, 57], [32, 55, 57, 0]]


def read(points, axes=("lat", "lon"), **changed):
    named = dict(zip("DABCEF", points, strict=False)) | changed
    table = dict(zip(axes, zip(*named.values(), strict=True), strict=True))
    demands = [0] + [1] * (len(named) - 1)
    return filo2x.read(table | {"id": list(named), "demand": demands}, capacity=9)


@pytest.mark.parametrize(("points", "axes"), [(TOWN, ("lat", "lon")), (GRID, ("x", "y"))])
def test_a_lost_or_swapped_position_is_named(points, axes):
    read(points, axes)
    with pytest.warns(filo2x.SolverWarning, match=r"\(id 'A'\); .*\(id 'C'\) are at 0, 0"):
        read(points, axes, A=(0, 0), C=(0, 0))
    with pytest.warns(filo2x.SolverWarning, match="the depot is at 0, 0"):
        read(points, axes, D=(0, 0))
    with pytest.warns(filo2x.SolverWarning, match=r"\(id 'E'\) is far .* swapped") as caught:
        filo2x.check(read(points, axes, E=points[4][::-1]), [[1, 2, 3, 4, 5]])
    assert len(caught) == 1


def test_a_far_customer_and_a_depot_at_the_origin_may_be_meant():
    read(TOWN, F=(40.4, -3.7))
    read([(0, 0), (50, 51), (52, 50), (55, 48), (47, 53), (49, 60)], ("x", "y"))


def test_a_matrix_of_zeros_is_mentioned():
    instance = filo2x.Instance(distances=np.zeros((3, 3)), demands=[0, 1, 1], capacity=2)
    with pytest.warns(filo2x.SolverWarning, match="every cost in the matrix is 0"):
        filo2x.solve(instance, backend="reference", iterations=0)


def test_a_free_arc_at_the_depot_is_mentioned_unless_all_ways_back_are_free():
    costs = np.array(KM)
    costs[0, 3] = 0
    with pytest.warns(filo2x.SolverWarning, match="from 0 to 3 is 0"):
        warn_of_free_arcs(filo2x.Instance(distances=costs, demands=[0, 1, 1, 1], capacity=2))
    alike = [[0, 44, 38, 37, 0], [42, 0, 70, 44, 58], [36, 67, 0, 40, 31], [35, 41, 39, 0, 27]]
    alike.append([0, 62, 32, 24, 0])
    with pytest.warns(filo2x.SolverWarning, match="from 0 to 4 is 0"):
        warn_of_free_arcs(filo2x.Instance(distances=alike, demands=[0, 1, 1, 1, 1], capacity=2))
    costs = np.array(KM) * [0, 1, 1, 1]
    warn_of_free_arcs(filo2x.Instance(distances=costs, demands=[0, 1, 1, 1], capacity=2))


@pytest.mark.parametrize("value", [-0.2, -1, -7.5])
def test_only_a_slightly_negative_fraction_counts_as_zero(value):
    costs = np.array(KM) * 10.0
    costs[1, 2] = value
    given = {"distances": costs, "demands": [0, 1, 1, 1], "capacity": 2, "ids": "DABC"}
    if value == -0.2:
        with pytest.warns(filo2x.SolverWarning, match="from 'A' to 'B' is slightly negative"):
            assert filo2x.Instance(**given).distances[1, 2] == 0
    else:
        with pytest.raises(filo2x.InputError, match="is negative"):
            filo2x.Instance(**given)


@pytest.mark.parametrize("rounding", ["round", "exact"])
def test_degrees_in_a_planar_vrp_file_are_mentioned(rounding, tmp_path):
    nodes = "".join(f"{n} {north} {east}\n" for n, (north, east) in enumerate(TOWN[:3], 1))
    (path := tmp_path / "a.vrp").write_text(
        f"EDGE_WEIGHT_TYPE: EUC_2D\nNODE_COORD_SECTION\n{nodes}DEMAND_SECTION\n1 0\n2 1\n3 1\n"
    )
    with pytest.warns(filo2x.SolverWarning, match="line 2: the coordinates look like degrees"):
        filo2x.read(path, capacity=2, rounding=rounding)
