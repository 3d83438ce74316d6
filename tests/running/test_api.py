import itertools
import math
import subprocess
import sys
import threading
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest

import filo2x
from filo2x.backends.reference import ReferenceBackend
from filo2x_reference.assembly.parts import Parts

SQUARE = [(0, 0), (0, 1), (1, 1), (1, 0)]


def instance(coordinates=SQUARE, demands=(0, 1, 1, 1), capacity=3, **more):
    return filo2x.Instance(coordinates=coordinates, demands=demands, capacity=capacity, **more)


def test_importing_loads_no_heavy_library():
    heavy = {"numba", "matplotlib", "scipy", "openpyxl", "pandas", "vrplib"}
    code = f"import sys, filo2x.cli; print({heavy} & set(sys.modules))"
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "set()"


def test_arrays_are_unrounded_unless_asked():
    assert instance().cost([[2]]) == pytest.approx(2 * math.sqrt(2))
    assert instance(rounding="round").cost([[2]]) == 2
    assert instance([(0, 0), (12.5, 0)], [0, 1], rounding="round").cost([[1]]) == 26


@pytest.mark.parametrize("unit", [1e-7, 1, 1e9])
def test_an_exact_solve_finds_the_optimum_at_any_scale(unit):
    points = np.random.RandomState(0).uniform(size=(8, 2)) * unit
    problem = instance(points, [0] + [1] * 7, 7)
    best = min(problem.cost([tour]) for tour in itertools.permutations(range(1, 8)))
    result = filo2x.solve(problem, iterations=300)
    assert result.cost == pytest.approx(best, rel=1e-12)
    assert result.history[-1][::2] == (300, result.cost)


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ({"demands": [1, 1, 1]}, "4 numbers"),
        ({"demands": [0, 1, 9, 1]}, r"demands\[2\].*above the capacity"),
        ({"coordinates": [(0, 0), (1, 1), (2, math.inf), (3, 3)]}, r"coordinates\[2\]"),
        ({"coordinates": [(0, 0, 0)] * 4}, "shape"),
        ({"coordinates": [(0, 0), (1,)]}, "regular array"),
        ({"capacity": [3, 4]}, "mixed fleet"),
        ({"capacity": math.nan}, "capacity"),
        ({"rounding": "ceil"}, "rounding"),
    ],
)
def test_bad_arrays_are_refused(arguments, cause):
    with pytest.raises(filo2x.InputError, match=cause):
        instance(**arguments)


@pytest.mark.parametrize(
    "options",
    [
        {"solvers": 0},
        {"iterations": -1},
        {"iterations": 1.5},
        {"lag": -1},
        {"time_limit": math.nan},
        {"gamma_base": 2},
        {"seed": -1},
        {"backend": "fortran"},
    ],
)
def test_a_bad_option_is_named(options):
    with pytest.raises(filo2x.InputError, match=next(iter(options))):
        filo2x.solve(instance(), **options)


@pytest.mark.parametrize("backend", ["numba", "reference"])
@pytest.mark.parametrize(
    ("problem", "cost", "routes"),
    [
        (instance([(5, 5)], [0]), 0, 0),
        (instance([(0, 0), (3, 4)], [0, 3]), 10, 1),
        (instance([(2, 2)] * 4), 0, 1),
        (instance(demands=[0, 0, 0, 0]), 4, 1),
        (instance(demands=[0, 3, 3, 3], rounding="round"), 6, 3),
    ],
)
@pytest.mark.filterwarnings("ignore:rounding to whole")
def test_degenerate_instances_solve(backend, problem, cost, routes):
    result = filo2x.solve(problem, backend=backend, iterations=20)
    assert (result.cost, len(result.routes), result.stopped_by) == (cost, routes, "iterations")


def test_check_names_each_fault():
    assert filo2x.check(instance(capacity=2), [[1, 2], [3]]) == []
    assert filo2x.check(instance(capacity=2), [[1, 1, 2], [7]]) == [
        "route 2 visits 7, but the customers are 1 to 3",
        "customer 1 is repeated: it is in routes 1, 1",
        "customer 3 is missing",
        "route 1 carries 3, above the capacity 2",
    ]


def test_an_infeasible_result_is_never_returned():
    backend = ReferenceBackend(Parts(construct=lambda search: [[1, 2, 3]]))
    with pytest.raises(RuntimeError, match="carries 3"):
        filo2x.solve(instance(capacity=2), backend=backend, iterations=0)


@pytest.mark.parametrize("backend", ["numba", "reference"])
@pytest.mark.parametrize("lag", [None, 3])
def test_a_time_limit_ends_an_unbounded_run(backend, lag, small):
    result = filo2x.solve(small, backend=backend, time_limit=0.3, lag=lag)
    assert result.stopped_by == "time"


@pytest.mark.parametrize("backend", ["numba", "reference"])
def test_on_progress_sees_the_best_cost_and_can_stop_the_run(backend, small):
    seen = []

    def watch(progress):
        seen.append(progress)
        return progress.iterations > 0

    options = {"iterations": 10**12, "routemin_iterations": 3}
    result = filo2x.solve(small, backend=backend, on_progress=watch, **options)
    assert result.stopped_by == "interrupt"
    assert result.cost <= seen[-1].best_cost
    assert not [t for t in threading.enumerate() if t.name.startswith("filo2x")]


def test_an_error_in_on_progress_stops_the_run_and_reaches_the_caller(small):
    with pytest.raises(ZeroDivisionError):
        filo2x.solve(small, iterations=10**12, on_progress=lambda p: p.iterations and 1 / 0)


def test_a_run_from_an_initial_solution_never_returns_a_worse_one(small):
    good = filo2x.solve(small, iterations=2000)
    assert filo2x.solve(small, iterations=0, initial=good).routes == good.routes
    assert filo2x.solve(small, iterations=20, initial=good.routes).cost <= good.cost
    with pytest.raises(filo2x.InputError, match="is repeated"):
        filo2x.solve(small, initial=good.routes * 2)


def test_two_solves_at_once_do_not_disturb_each_other(small):
    def run(seed):
        return filo2x.solve(small, iterations=500, lag=1, seed=seed).history[-1][2]

    with ThreadPoolExecutor(2) as pool:
        assert list(pool.map(run, [1, 2])) == [run(1), run(2)]


def test_more_routes_than_vehicles_gives_a_warning():
    with pytest.warns(filo2x.SolverWarning, match="3 routes.* 2 vehicles"):
        filo2x.solve(instance(capacity=1, vehicles=2), iterations=1)


def test_a_plot_draws_every_route_and_keeps_the_name_as_text(small, tmp_path):
    result = filo2x.solve(small.replace(name=r"$\oops <b>$"), iterations=10)
    ax = result.plot(tmp_path / "a.svg")
    assert len(ax.collections[1].get_segments()) == len(result.routes)
    assert ax.get_title().startswith(r"$\oops <b>$")
    assert "<b>" not in (tmp_path / "a.svg").read_text()


@pytest.mark.parametrize("clustering", ["random", "mixed", "clustered"])
@pytest.mark.parametrize("demands", ["unit", "5-10", "quadrant", "few-large"])
def test_generated_instances_repeat_and_follow_their_options(clustering, demands):
    options = {"seed": 4, "depot": "corner", "clustering": clustering, "demands": demands}
    made = filo2x.generate(300, route_length=20, **options)
    assert np.array_equal(made.coordinates, filo2x.generate(300, **options).coordinates)
    assert len(np.unique(made.coordinates, axis=0)) == 301
    assert made.coordinates[0].tolist() == [0, 0]
    assert made.capacity == math.ceil(20 * made.demands.sum() / 300)
