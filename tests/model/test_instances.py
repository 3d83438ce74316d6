"""Every kind of distance and load: exact, the same on both backends, and recorded."""

import itertools
import math
import warnings
from fractions import Fraction

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import filo2x
from filo2x.model.instance import cost_scale, part_of
from filo2x.recording.layout import fingerprint
from filo2x.system import cgroups, memory
from filo2x_reference.model.metrics import costs_of

RANDOM = np.random.RandomState(0)
POINTS, NOISE = RANDOM.uniform(0, 80, (9, 2)), RANDOM.uniform(1, 50, (9, 9))
EARTH = {"latitudes": 40 + POINTS[:, 0] / 9, "longitudes": 175 + POINTS[:, 1] / 8}
KINDS = {
    "ceiling": {"coordinates": POINTS, "metric": "ceiling", "rounding": "round"},
    "att": {"coordinates": POINTS, "metric": "att", "rounding": "round"},
    "unrounded att": {"coordinates": POINTS, "metric": "att"},
    "geo": {"coordinates": POINTS, "metric": "geo", "rounding": "round"},
    "unrounded geo": {"coordinates": POINTS, "metric": "geo"},
    "metres": EARTH,
    "whole metres": EARTH | {"rounding": "round"},
    "matrix": {"distances": (NOISE + NOISE.T).round()},
    "tiny fractions": {"distances": (NOISE + NOISE.T) * 1e-9},
    "huge costs": {"distances": (NOISE + NOISE.T).round() * 10**12 + 1},
    "asymmetric": {"distances": NOISE.round(), "symmetrize": True},
    "roads": EARTH | {"distances": NOISE, "symmetrize": True},
}


def made(kind, **changes):
    demands = [0, *[0.1, 0.2, 0.3, 0.4] * 2]
    return filo2x.Instance(**{"demands": demands, "capacity": 0.7} | KINDS[kind] | changes)


def line(demands, capacity):
    points = [(n > 0, n) for n in range(len(demands) + 1)]
    return filo2x.Instance(coordinates=points, demands=np.append(0, demands), capacity=capacity)


@pytest.mark.parametrize("kind", KINDS)
def test_the_search_sees_the_users_distances(kind):
    instance = made(kind)
    between, scale = costs_of(instance.problem()).between, cost_scale(instance)
    slack = 0 if isinstance(instance.cost([]), int) else 3.001
    for i, j in itertools.combinations(range(1, 9), 2):
        both_ways = (instance.cost([[i, j]]) + instance.cost([[j, i]])) / 2
        assert abs(between(0, i) + between(i, j) + between(j, 0) - both_ways * scale) <= slack / 2


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.slow
def test_both_backends_and_a_replay_agree_on_every_kind(kind, tmp_path):
    instance, path = made(kind), tmp_path / "a.rec"
    options = {"iterations": 12, "routemin_iterations": 2, "lag": 1, "solvers": 2}
    core = filo2x.solve(instance, record=path, **options)
    reference = filo2x.solve(instance, backend="reference", **options)
    for other in (reference, filo2x.replay(instance, path, backend="reference")):
        assert (other.routes, other.cost) == (core.routes, core.cost)
    assert core.cost == instance.cost(core.routes) == core.history[-1][2]


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("customers", [0, 1, 3])
@pytest.mark.filterwarnings("ignore:rounding to whole")
def test_every_kind_solves_with_all_at_one_point(kind, customers):
    instance = part_of(made(kind), [0, 1, 2, 3][: customers + 1])
    shapes = {"coordinates": (2,), "latitudes": (), "longitudes": (), "distances": (customers + 1,)}
    alike = {
        field: np.full((customers + 1, *shape), 0 if field == "distances" else 7.5)
        for field, shape in shapes.items()
        if field in KINDS[kind]
    }
    result = filo2x.solve(instance.replace(**alike), iterations=5)
    assert result.cost == (customers + 1 if kind == "geo" and customers else 0)
    assert np.isfinite(result.instance.positions()).all()


def test_the_digest_tells_the_kinds_apart_but_ignores_labels():
    others = [made("matrix", demands=[0, *[0.1] * 8]), made("matrix", capacity=0.75)]
    digests = {fingerprint(one)["sha256"] for one in (*map(made, KINDS), *others)}
    assert len(digests) == len(KINDS) + 2
    assert fingerprint(made("matrix", coordinates=POINTS, ids="abcdefghi"))["sha256"] in digests


def test_great_circles_are_in_metres_on_the_mean_sphere():
    instance = filo2x.Instance(
        latitudes=[0, 90, 0], longitudes=[179.5, 0, -179.5], demands=[0, 1, 1], capacity=1
    )
    degree = 6_371_008.8 * math.pi / 180
    assert [instance.cost([[1]]), instance.cost([[2]])] == pytest.approx([180 * degree, 2 * degree])
    (west, _), _, (east, _) = instance.positions()
    assert east - west == pytest.approx(math.cos(math.pi / 4))


def test_symmetrize_warns_of_what_it_hides_and_each_route_goes_the_cheaper_way():
    given = {"distances": [[0, 9, 1], [1, 0, 9], [9, 1, 0]], "demands": [0, 1, 1], "capacity": 2}
    with pytest.raises(filo2x.InputError, match=r"from 0 to 1 is 9, but back is 1.*--symmetrize"):
        filo2x.solve(filo2x.Instance(**given), search="paper")
    for matrix, route in ((given["distances"], [2, 1]), (np.transpose(given["distances"]), [1, 2])):
        instance = filo2x.Instance(**given | {"distances": matrix}, symmetrize=True)
        with pytest.warns(filo2x.SolverWarning, match="differ by 160% of their mean"):
            result = filo2x.solve(instance, iterations=5)
        assert (result.routes, repr(result.cost)) == ([route], "3")


def test_a_diagonal_and_the_noise_of_computed_distances_are_no_fault():
    matrix = [[math.inf, 0.1 + 0.2], [0.3, 9999]]
    instance = filo2x.Instance(distances=matrix, demands=[0, 1], capacity=1)
    assert instance.cost([[1], []]) == pytest.approx(0.6)


def test_a_matrix_of_true_distances_is_drawn_true_to_scale():
    def distances(points):
        return np.linalg.norm(points[:, None] - points, axis=2)

    matrix = distances(RANDOM.uniform(size=(300, 2)))
    instance = filo2x.Instance(distances=matrix, demands=[0] * 300, capacity=1)
    assert distances(instance.positions()) == pytest.approx(matrix, abs=1e-9)


@pytest.mark.parametrize("kind", ["geo", "metres", "matrix", "roads"])
def test_every_kind_is_plotted_and_shown(kind, tmp_path):
    result = filo2x.solve(made(kind, name="<i>"), iterations=1)
    ax = result.plot(tmp_path / "a.svg")
    on_earth = kind != "matrix"
    assert (ax.get_aspect() > 1.2, "longitude" in ax.get_xlabel()) == (on_earth, on_earth)
    for page in (result._repr_html_(), result.instance._repr_html_()):
        assert ("&lt;i&gt;" in page, "<i>" in page) == (True, False)


@pytest.mark.parametrize(
    ("demands", "capacity", "fits"),
    [
        ([0.1, 0.2], 0.3, True),
        ([0.1, 0.200000000000001], 0.3, False),
        ([0.1 + 0.2], 0.3, True),
        ([0.3], 0.7 - 0.4, True),
        ([2 / 3, 2 / 3, 2 / 3], 2, True),
        ([n / 30 for n in (7, 11, 12)], 1, True),
        ([n / 30 for n in (7, 11, 13)], 1, False),
        ([math.pi, math.e], math.pi + math.e + 1e-12, True),
        ([math.pi, math.e], math.pi + math.e - 1e-12, False),
        ([math.pi, 0], math.pi, True),
        ([1, 2], 2.5, False),
        ([2**52, 2**52 - 1], 2**53 - 1, True),
        ([2**52, 2**52], 2**53 - 1, False),
    ],
)
def test_loads_add_up_exactly(demands, capacity, fits):
    instance = line(demands, capacity)
    assert (filo2x.check(instance, [range(1, len(demands) + 1)]) == []) == fits
    assert (len(filo2x.solve(instance, iterations=5).routes) == 1) == fits


def test_single_precision_demands_mean_their_decimals():
    demands = np.float32([0, 0.1, 0.6])
    instance = filo2x.Instance(coordinates=POINTS[:3], demands=demands, capacity=np.float32(0.7))
    assert (instance.demands.tolist(), instance.capacity) == ([0, 0.1, 0.6], 0.7)


@given(st.lists(st.integers(1, 10**9), min_size=2, max_size=6), st.integers(0, 9), st.booleans())
def test_decimal_loads_agree_with_rational_arithmetic(units, places, is_short):
    def decimal(count):
        return float(Fraction(count, 10**places))

    instance = line(list(map(decimal, units)), decimal(sum(units) - is_short))
    faults = filo2x.check(instance, [range(1, len(units) + 1)])
    assert len(faults) == is_short
    assert not is_short or float(faults[0].split()[3].rstrip(",")) == decimal(sum(units))


def test_a_cost_beyond_the_53_bits_of_a_double_is_exact():
    far = 10**14 - 1
    instance = filo2x.Instance(distances=np.full((62, 62), far), demands=[0] + [0] * 61, capacity=1)
    assert filo2x.solve(instance, iterations=2).cost == 62 * far
    assert instance.cost([[n] for n in range(1, 60)] + [[60, 61]]) == 121 * far > 2**53


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ({}, "or distances"),
        ({"coordinates": POINTS[:2], "latitudes": [0, 1], "longitudes": [0, 1]}, "not both"),
        ({"latitudes": [0, 1]}, "both latitudes and longitudes"),
        ({"latitudes": [0, 91], "longitudes": [0, 1]}, r"latitudes\[1\]"),
        ({"distances": [[0, 1, 2], [1, 0, 2]]}, "square"),
        ({"distances": [[0, math.nan], [1, 0]]}, r"distances\[0, 1\]"),
        ({"distances": [[0, 1], [1, 0]], "coordinates": POINTS}, "9 points"),
        ({"coordinates": POINTS[:2], "max_length": 0}, "above 0"),
        ({"coordinates": POINTS[:2], "service_time": [0, -1]}, r"service_time\[1\]"),
        ({"coordinates": NOISE}, "a matrix goes in distances="),
        ({"coordinates": POINTS[:2], "metric": "manhattan"}, "metric"),
        ({"coordinates": POINTS[:2], "ids": [1, "1"]}, "repeated"),
        ({"coordinates": POINTS[:2], "names": ["a"]}, "2 entries"),
        ({"coordinates": POINTS[:2], "vehicles": 0}, "vehicles"),
        ({"coordinates": POINTS[:2], "capacity": 2**53}, "below 2"),
    ],
)
def test_bad_arguments_are_named(arguments, cause):
    with pytest.raises(filo2x.InputError, match=cause):
        filo2x.Instance(**{"demands": [0, 1], "capacity": 1} | arguments)


@pytest.mark.parametrize(
    ("given", "warns"),
    [
        ({"coordinates": POINTS / 80}, True),
        ({"coordinates": POINTS / 20 + [12, 41]}, True),
        ({"coordinates": POINTS / 80 + 500 * (np.arange(9)[:, None] % 2)}, True),
        ({"distances": (NOISE + NOISE.T) / 100}, True),
        ({"coordinates": POINTS}, False),
        ({"coordinates": [(n, 0) for n in range(9)]}, False),
        (EARTH, False),
    ],
)
def test_rounding_that_distorts_gives_a_warning(given, warns):
    instance = filo2x.Instance(**given, demands=[0] * 9, capacity=1)
    with warnings.catch_warnings(record=True, action="always") as caught:
        filo2x.solve(instance, iterations=0)
        filo2x.solve(instance, iterations=0, rounding="round")
    assert ["--rounding exact" in str(warning.message) for warning in caught] == [True] * warns


def test_the_result_shows_that_the_fleet_is_exceeded(cli, small_file):
    small_file.write_text(small_file.read_text().replace("TYPE : CVRP", "VEHICLES : 2"))
    done = cli("solve", small_file, "--iterations", 1)
    assert ("more than the 2 vehicles" in done.out, "need at least" in done.err) == (True, True)
    printed = cli("solve", small_file, "--iterations", 1, "--json").json()
    assert (printed["vehicles"], printed["within_fleet"]) == (2, False)


def test_work_that_cannot_fit_in_memory_is_refused_before_it_starts(monkeypatch):
    monkeypatch.setattr(memory, "available_memory", lambda: 1e9)
    with pytest.raises(filo2x.InputError, match=r"needs about 1\.6\d GB.* 1\.00 GB is free"):
        filo2x.solve(filo2x.generate(20_000), neighbors=20_000)
    with pytest.raises(filo2x.InputError, match="memory"):
        filo2x.generate(90_000_000)
    with pytest.raises(filo2x.InputError, match="memory"):
        filo2x.Instance(distances=np.broadcast_to(1, (10**5, 10**5)), demands=[0], capacity=1)


@pytest.mark.parametrize(
    ("own", "files"),
    [
        ("0::/job/step", {"job/step/memory.max": "max", "job/memory.max": "5000"}),
        ("1:cpu:/\n4:memory:/job", {"memory/job/memory.limit_in_bytes": "5000"}),
    ],
)
def test_the_limit_of_a_container_or_batch_job_counts(own, files, tmp_path, monkeypatch):
    for name, limit in files.items():
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_text(limit)
        (tmp_path / name).with_name("memory.stat").write_text("anon 700\nfile 90\ntotal_rss 700\n")
    (tmp_path / "own").write_text(own)
    monkeypatch.setattr(cgroups, "_ROOT", tmp_path)
    monkeypatch.setattr(cgroups, "_OWN", tmp_path / "own")
    assert memory.available_memory() == 4300
