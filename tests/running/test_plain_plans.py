"""Everyday instances with a solution that anyone can see, and that the search must find."""

import math
from pathlib import Path

import numpy as np
import pytest

import filo2x

pytestmark = pytest.mark.filterwarnings("ignore::filo2x.SolverWarning")
FAR, NO = 1001, math.inf


def solved(distances, capacity=9, iterations=300, **limits):
    demands = [0] + [1] * (len(distances) - 1)
    instance = filo2x.Instance(distances=distances, demands=demands, capacity=capacity, **limits)
    result = filo2x.solve(instance, iterations=iterations, solvers=1)
    assert result.faults == []
    return result


@pytest.mark.parametrize(
    ("distances", "limits", "cost"),
    [
        ([[0, 1000, 1000], [1000, 0, 100], [1000, 100, 0]], {"max_length": 2050}, 4000),
        ([[0, 50, 50, NO], [50, 0, 1, 1], [50, 1, 0, 1], [NO, 1, 1, 0]], {}, 102),
        (
            [[0, 10, 10, FAR], [10, 0, 5, FAR], [10, 5, 0, FAR], [FAR, FAR, FAR, 0]],
            {"max_length": 2005},
            2027,
        ),
        (
            [[0, 999, 999], [999, 0, 1], [999, 1, 0]],
            {"windows": [(0, 5000), *[(0, 999)] * 2]},
            3996,
        ),
        (
            [[0, 999, 999], [999, 0, 1], [999, 1, 0]],
            {"windows": [(0, 1999), *[(0, 1000)] * 2]},
            1999,
        ),
    ],
)
def test_a_cost_that_looks_like_a_stand_in_is_a_true_cost(distances, limits, cost):
    assert solved(distances, **limits).cost == cost


@pytest.mark.parametrize("way", [25, 10_000])
def test_a_block_of_flats_far_from_the_depot_needs_few_routes(way):
    block = np.ones((61, 61))
    block[0] = block[:, 0] = way
    assert solved(block, 11, max_length=2 * way + 10).cost == 12 * way + 54


def test_a_stand_in_is_avoided_where_a_way_round_is_cheaper():
    # Through 1 and 2 costs 2 * 400 + 9999, and a route for each costs 4 * 400.
    assert solved([[0, 400, 400], [400, 0, 9999], [400, 9999, 0]]).cost == 1600
    star = np.full((9, 9), 9999.0)
    star[0] = star[:, 0] = 3000
    star[1:, 1:][np.eye(8, k=1, dtype=bool)] = 10
    star[4, 5] = 9999
    assert solved(star).cost == 4 * 3000 + 60


@pytest.mark.slow
@pytest.mark.parametrize("slack", [1.2, 100])
def test_sparse_roads_keep_a_limit_on_length(slack):
    rng = np.random.default_rng(1)
    points = np.vstack([(500, 500), rng.integers(0, 1000, (200, 2))])
    direct = np.linalg.norm(points[:, None] - points, axis=2)
    costs = np.ceil(direct * rng.uniform(1, 1.5, direct.shape))
    known = solved(costs, 10, 500)
    is_road = np.zeros(costs.shape, bool)
    np.put_along_axis(is_road, np.argsort(costs, kind="stable")[:, :21], True, axis=1)
    for route in known.routes:
        is_road[[0, *route], [*route, 0]] = True
    limit = int(slack * max(known.lengths))
    assert solved(np.where(is_road, costs, NO), 10, 5000, max_length=limit).cost < 1.03 * known.cost


@pytest.mark.parametrize("limits", [{"vehicles": 10}, {"fewest_vehicles": True}])
def test_demands_that_fill_the_fleet_exactly_fit_it(limits):
    instance = filo2x.read(Path(__file__).parents[1] / "samples/inputs/full-fleet.vrp", **limits)
    routes = filo2x.solve(instance, time_limit=None, iterations=5000, solvers=1).routes
    assert len(routes) == 10


@pytest.mark.slow
def test_one_vehicle_serves_all_on_one_open_route():
    points = np.random.default_rng(0).integers(0, 10_000, (20_001, 2))
    loads = {"demands": [0] + [1] * 20_000, "capacity": 20_000}
    instance = filo2x.Instance(coordinates=points, vehicles=1, open_routes=True, **loads)
    assert len(filo2x.solve(instance, iterations=400, solvers=1).routes) == 1
