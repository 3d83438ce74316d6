"""What people hand to ``Instance``: labelled objects, single precision, a depot anywhere."""

from datetime import timedelta
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import filo2x
from optimum import optimum

pandas = pytest.importorskip("pandas")
pytestmark = pytest.mark.filterwarnings("error::filo2x.SolverWarning")

PLACES = ["Yard", "Oak", "Elm", "Fir", "Ash"]
KM = [
    [0, 30, 35, 32, 37],
    [30, 0, 6, 55, 60],
    [35, 6, 0, 57, 62],
    [32, 55, 57, 0, 5],
    [37, 60, 62, 5, 0],
]
MATRIX = pandas.DataFrame(KM, index=PLACES, columns=PLACES)
LOADS = pandas.Series({"Yard": 0, "Ash": 4, "Elm": 3, "Fir": 6, "Oak": 7})
IN_ORDER = [0, 7, 3, 6, 4]
POINTS = [(0.1, 0.1), (0.8, 0.7), (0.9, 0.8), (0.8, 0.9), (0.7, 0.8)]
SHARES = np.float32([0, 8, 8, 8, 6]) / np.float32(30)


def test_a_series_is_matched_to_a_matrix_by_label():
    instance = filo2x.Instance(distances=MATRIX, demands=LOADS, capacity=10)
    assert (optimum(instance), instance.names) == (145, tuple(PLACES))


@pytest.mark.parametrize(
    "arguments",
    [
        {"distances": MATRIX[PLACES[::-1]], "demands": LOADS.to_dict()},
        {"distances": MATRIX.reset_index(drop=True), "demands": LOADS},
        {"distances": MATRIX, "demands": pandas.Series(IN_ORDER)},
        {"distances": KM, "demands": LOADS, "ids": PLACES},
        {"distances": MATRIX.loc[PLACES[::-1]], "demands": IN_ORDER, "names": PLACES},
        {"distances": KM, "demands": pandas.Series(IN_ORDER, [9, 2, 5, 7, 8]), "ids": range(5, 10)},
        {"distances": MATRIX, "demands": pandas.concat(map(pandas.Series, ([0], IN_ORDER[1:])))},
        {
            "distances": MATRIX.loc[PLACES[::-1]],
            "demands": pandas.Series(IN_ORDER, [9, 2, 5, 7, 8]),
            "ids": pandas.Series(PLACES, [9, 2, 5, 7, 8]),
        },
        {"matrix": MATRIX.loc[[*PLACES[1:], "Yard"]], "demands": LOADS, "depot": "Yard"},
    ],
    ids=range(9),
)
def test_labels_decide_the_order_and_a_default_index_goes_by_position(arguments):
    instance = filo2x.Instance(capacity=10, **arguments)
    assert (instance.distances.tolist(), instance.demands.tolist()) == (KM, IN_ORDER)


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ({"demands": LOADS.rename({"Ash": "Yew"})}, "'Yew' of demands is not in distances"),
        ({"demands": LOADS[:4]}, "'Oak' of distances is not in demands"),
        ({"demands": LOADS.rename({"Ash": "Elm"})}, "'Elm' of demands is repeated"),
        ({"distances": MATRIX.rename(columns={"Ash": "Yew"})}, "'Yew' of the columns"),
        ({"distances": KM, "ids": [*PLACES[:4], "Yew"]}, "'Ash' of demands is not in ids"),
    ],
)
def test_labels_that_do_not_match_are_refused(arguments, cause):
    with pytest.raises(filo2x.InputError, match=cause):
        filo2x.Instance(**{"distances": MATRIX, "demands": LOADS, "capacity": 10} | arguments)


def test_a_dictionary_of_series_and_a_dataframe_with_a_matrix_go_by_label():
    east = pandas.Series(range(5), PLACES)
    for table in ({"x": east, "y": east, "demand": LOADS}, MATRIX.assign(demand=LOADS)):
        assert filo2x.read(table, capacity=10).demands.tolist() == IN_ORDER


@pytest.mark.parametrize("points", [POINTS, pandas.DataFrame(POINTS)])
def test_a_sorted_series_beside_plain_rows_goes_by_its_index_with_a_warning(points):
    demands = pandas.Series(IN_ORDER).sort_values()
    with pytest.warns(filo2x.SolverWarning, match="by that index.*sort_index"):
        instance = filo2x.Instance(coordinates=points, demands=demands, capacity=10)
    assert instance.demands.tolist() == IN_ORDER


def test_a_frame_whose_depot_was_moved_up_goes_by_position_with_a_warning():
    demands = pandas.Series(IN_ORDER, [3, 0, 1, 2, 4])
    with pytest.warns(filo2x.SolverWarning, match="by position, since the depot comes first"):
        instance = filo2x.Instance(distances=KM, demands=demands, capacity=10)
    assert instance.demands.tolist() == IN_ORDER


@settings(max_examples=40)
@given(st.permutations(range(5)), st.permutations(range(5)), st.data())
def test_the_order_of_a_dictionary_makes_no_difference(order, other_order, data):
    keys = data.draw(st.sampled_from([range(5), range(1, 6), PLACES, [9, 6, 8, 7, 5], "20143"]))
    has_ids = not isinstance(keys, range)
    skips_depot = keys != range(1, 6) and data.draw(st.booleans())
    costs = data.draw(
        st.sampled_from(
            [
                KM,
                {keys[i]: {keys[j]: KM[i][j] for j in order} for i in other_order},
                {(keys[i], keys[j]): KM[i][j] for i in other_order for j in order if i != j},
                {keys[i]: {keys[j]: {"weight": KM[i][j]} for j in order} for i in other_order},
            ]
        )
    )
    instance = filo2x.Instance(
        distances=costs,
        demands={keys[i]: IN_ORDER[i] for i in order if i or not skips_depot},
        service_time={keys[i]: i for i in other_order},
        capacity=10,
        ids=keys if has_ids else None,
    )
    assert (instance.distances.tolist(), instance.demands.tolist()) == (KM, IN_ORDER)
    assert instance.service_times.tolist() == [0, 1, 2, 3, 4]
    assert list(map(str, instance.names or instance.ids)) == list(map(str, keys))


def test_keys_that_are_no_rows_are_kept_as_names_with_a_warning():
    demands = dict(zip([40, 10, 30, 20, 50], IN_ORDER, strict=True))
    with pytest.warns(filo2x.SolverWarning, match="not the rows of distances.*ids="):
        instance = filo2x.Instance(distances=KM, demands=demands, capacity=10)
    assert instance.names == tuple(map(str, demands))


def test_a_dictionary_of_costs_may_lack_one_direction_or_some_pairs():
    given = {"demands": {"D": 0, "A": 1, "B": 1}, "capacity": 2}
    half = {("D", "A"): 1, ("D", "B"): 2, ("A", "B"): 3}
    with pytest.warns(filo2x.SolverWarning, match="half filled"):
        assert filo2x.Instance(distances=half, **given).cost([[2, 1]]) == 6
    with pytest.warns(filo2x.SolverWarning, match="no cost from 'B' to 'A'"):
        instance = filo2x.Instance(distances=half | {("A", "D"): 4, ("B", "D"): 5}, **given)
    assert (instance.cost([[1, 2]]), instance.cost([[2, 1]])) == (9, np.inf)
    with pytest.raises(filo2x.InputError, match="'D' fits neither"):
        filo2x.Instance(distances={"D": 1}, **given)


@pytest.mark.parametrize(
    "form",
    [
        lambda seconds: np.array(seconds, "m8[s]"),
        lambda seconds: np.array(seconds, "m8[s]").astype("m8[ns]"),
        lambda seconds: np.array(seconds, "m8[s]").tolist(),
        lambda seconds: pandas.DataFrame(np.array(seconds, "m8[s]")).squeeze(),
    ],
)
def test_timedeltas_are_minutes(form):
    times = {"service_time": form([0, 90, 30]), "max_length": timedelta(minutes=18)}
    costs = form([[0, 300, 360], [300, 0, 300], [360, 300, 0]])
    instance = filo2x.Instance(distances=costs, demands=[0, 1, 1], capacity=2, **times)
    assert (instance.cost([[1, 2]]), instance.length([1, 2]), instance.max_length) == (16, 18, 18)
    with pytest.warns(filo2x.SolverWarning, match="distances must be in minutes too"):
        assert instance.replace(**times).service_times.tolist() == [0, 1.5, 0.5]
    with pytest.raises(filo2x.InputError, match="demands must be numbers"):
        instance.replace(demands=form([0, 1, 1]))


@pytest.mark.parametrize("form", [np.asarray, np.ndarray.tolist, list, pandas.Series])
def test_single_precision_shares_fill_a_vehicle(form):
    instance = filo2x.Instance(coordinates=POINTS, demands=form(SHARES), capacity=1.0)
    table = {"x": range(5), "y": range(5), "demand": form(SHARES)}
    for one in (instance, instance.replace(name="a"), filo2x.read(table, capacity=1)):
        assert filo2x.check(one, [[1, 2, 3, 4]]) == []
    assert filo2x.check(instance.replace(capacity=0.99999), [[1, 2, 3, 4]]) != []


@settings(max_examples=60)
@given(st.lists(st.integers(1, 9999), min_size=2, max_size=8), st.booleans(), st.booleans())
def test_single_precision_shares_fit_just_when_the_whole_numbers_do(units, is_short, is_list):
    shares = np.float32([0, *units]) / np.float32(sum(units) - is_short)
    demands, route = shares.tolist() if is_list else shares, range(1, len(shares))
    instance = filo2x.Instance(coordinates=[(0, 0)] * len(shares), demands=demands, capacity=1)
    assert len(filo2x.check(instance, [route])) == is_short


def test_doubles_that_single_precision_could_hold_stay_exact():
    demands = [0, 4000000.5, 4000000.25]
    instance = filo2x.Instance(coordinates=POINTS[:3], demands=demands, capacity=8000000.5)
    assert len(filo2x.check(instance, [[1, 2]])) == 1


def test_a_released_recording_keeps_its_reading_of_single_precision():
    instance = filo2x.Instance(coordinates=POINTS, demands=SHARES, capacity=1.0)
    recording = Path(__file__).parents[1] / "samples/inputs/single-v1.rec"
    assert round(filo2x.replay(instance, recording, backend="reference").cost, 2) == 4.11
    assert filo2x.verify(instance, recording=recording)


def test_equal_capacities_are_a_fleet():
    given = {"coordinates": [(0, 0), (3, 4), (6, 8), (-5, 12)], "demands": [0, 8, 7, 9]}
    instance = filo2x.Instance(**given, capacity=[15, 15, 15])
    assert (instance.capacity, instance.vehicles, optimum(instance)) == (15, 3, 46)
    with pytest.raises(filo2x.InputError, match="mixed fleet"):
        filo2x.Instance(**given, capacity=[15, 16])
    with pytest.raises(filo2x.InputError, match="2 capacities, but 3 vehicles"):
        filo2x.Instance(**given, capacity=[15, 15], vehicles=3)


def test_the_depot_may_be_any_row_or_no_row():
    given = {"coordinates": [(3, 4), (0, 0), (6, 8)], "demands": [1, 0, 2], "capacity": 3}
    for labels, ids in (({"depot": 1}, (1, 0, 2)), ({"depot": "B", "ids": "ABC"}, tuple("BAC"))):
        instance = filo2x.Instance(**given, **labels)
        assert (instance.ids, instance.cost([[1], [2]])) == (ids, 30)
    apart = filo2x.Instance(latitudes=[2], longitudes=[3], demands=[1], capacity=1, depot_at=(0, 1))
    assert (apart.coordinates.tolist(), apart.demands.tolist()) == ([[1, 0], [3, 2]], [0, 1])
    moved = filo2x.Instance(**given | {"demands": [0, 0, 2]})
    assert filo2x.solve(moved, depot=1, backend="reference", iterations=1).instance.ids[0] == 1
