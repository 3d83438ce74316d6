"""Time windows in the model: as given, as the search gets them, and as they are checked."""

import datetime as dt
import math
import random
import warnings
from decimal import Decimal

import numpy as np
import pandas as pd
import pytest

import filo2x
from filo2x import InputError, Instance, SolverWarning
from filo2x.formats.solutions.sol import SolutionFile
from filo2x.model.checking import badness
from filo2x.model.clock import Clock
from filo2x.model.fitting import require_solvable
from filo2x.model.instance import part_of, timetables_of
from filo2x.recording.held_instance import instance_in, pieces_of
from filo2x.recording.layout import fingerprint
from filo2x_reference.model.metrics import costs_of
from filo2x_reference.model.problem import NO_DEADLINE

INF = math.inf
NAMES = ["Depot", "Bakery", "Cafe", "Deli"]
DAY = [[480, 1080], [540, 600], [0, INF], [720, INF]]


def street(**more):
    """The customers are 10, 20 and 30 from the depot, in a line."""
    given = {"coordinates": [(0, 0), (10, 0), (20, 0), (30, 0)], "demands": [0, 1, 1, 1]}
    return Instance(**given | {"capacity": 3, "rounding": "round", "speed": 1} | more)


def at(hour, day=14):
    return dt.datetime(2025, 3, day, hour)


def day_in(form):
    return [(form(8), form(18)), (form(9), form(10)), None, (form(12), None)]


@pytest.mark.parametrize(
    ("windows", "clock", "day"),
    [
        (DAY, None, None),
        (np.array(DAY), None, None),
        (day_in(dt.time), "24h", None),
        (day_in(lambda hour: f"{hour}:00"), "24h", None),
        (day_in(lambda hour: dt.timedelta(hours=hour)), None, None),
        (day_in(at), "24h", dt.date(2025, 3, 14)),
        (day_in(lambda hour: np.datetime64(at(hour), "ns")), "24h", dt.date(2025, 3, 14)),
        (
            pd.DataFrame({"a": [at(8), at(9), None, at(12)], "b": [at(18), at(10), None, None]}),
            "24h",
            dt.date(2025, 3, 14),
        ),
        ({"Deli": (720, None), "Depot": (480, 1080), "Bakery": (540, 600)}, None, None),
        ({3: (720, None), 0: (480, 1080), 1: (540, 600)}, None, None),
        (pd.Series(DAY[::-1], NAMES[::-1]), None, None),
        (pd.DataFrame(DAY[::-1], NAMES[::-1]), None, None),
    ],
)
def test_every_form_gives_the_same_minutes(windows, clock, day):
    instance = street(windows=windows, names=NAMES)
    assert (instance.windows.tolist(), instance.clock, instance.day) == (DAY, clock, day)


def test_windows_follow_their_vertices_when_the_depot_moves():
    moved = street(windows=DAY[::-1], demands=[1, 1, 1, 0], depot=3)
    assert moved.windows.tolist() == [DAY[0], DAY[3], DAY[2], DAY[1]]
    apart = {"coordinates": [(10, 0), (20, 0), (30, 0)], "demands": [1, 1, 1], "depot_at": (0, 0)}
    assert street(**apart, windows=DAY).windows.tolist() == DAY
    assert street(**apart, windows=DAY[1:]).windows.tolist() == [[0, INF], *DAY[1:]]


def test_dated_times_in_two_zones_are_true_durations_apart():
    east = dt.timezone(dt.timedelta(hours=2))
    pairs = [(at(8).replace(tzinfo=east), at(8, 15).replace(tzinfo=dt.UTC)), None, None, None]
    assert street(windows=pairs).windows[0].tolist() == [480, (24 + 10) * 60]


@pytest.mark.parametrize(
    ("windows", "message"),
    [
        (DAY[1:], "4 pairs, the depot's first, not 3"),
        ([None, (5, 4), None, None], r"windows\[1\]: the window closes at 4, before it opens at 5"),
        ([None, ("22:00", "2:00"), None, None], "over midnight"),
        ([None, (-1, 4), None, None], "negative"),
        ([None, (INF, INF), None, None], "beyond 10"),
        ([None, 9, None, None], r"windows\[1\]: a window must be a pair"),
        ([None, ("800", "900"), None, None], "'800' is not a number"),
        ([None, (dt.time(8), 600), None, None], "mix plain numbers and times of day"),
        ({"Baker": (1, 2)}, "'Baker' of windows is no id, name or row"),
        (7, "must hold a pair"),
    ],
)
def test_bad_windows_are_refused_with_their_cause(windows, message):
    with pytest.raises(InputError, match=message):
        street(windows=windows, names=NAMES)


def test_windows_that_are_all_open_are_no_windows():
    instance = street(windows=[None] * 4, clock="12h", speed=None)
    assert (instance.windows, instance.clock) == (None, None)
    assert instance.problem() == street(speed=None).problem()
    assert fingerprint(instance) == fingerprint(street(speed=None))


def test_clock_times_beside_plain_distances_ask_for_the_speed():
    with pytest.warns(SolverWarning, match="speed=1"):
        street(windows=day_in(dt.time), speed=None)
    with warnings.catch_warnings(action="error"):
        street(windows=day_in(dt.time), service_time=5)


def test_on_the_earth_the_speed_is_needed_and_in_kilometres_an_hour():
    given = {"latitudes": [0, 0], "longitudes": [10, 11], "demands": [0, 1], "capacity": 1}
    with pytest.raises(InputError, match="km/h"):
        Instance(**given, windows=[(480, None), None])
    instance = Instance(**given, windows=[(480, None), None], speed=111.195)  # a degree in an hour
    assert timetables_of(instance, [[1]])[0].visits[0].start == pytest.approx(540, abs=0.01)


def test_the_search_gets_times_in_units_of_cost_from_the_depots_opening():
    problem = street(windows=DAY, speed=2, service_time=5, max_length=300).problem()
    expected = [[0, 1200], [120, 240], [0, NO_DEADLINE], [480, NO_DEADLINE]]
    assert np.asarray(problem.windows).tolist() == expected
    assert (list(problem.service_times), problem.max_length) == ([0, 10, 10, 10], 600)


def is_on_time_in_the_search(problem, route):
    between, now, last = costs_of(problem).between, 0, 0
    for stop in (*route, 0):
        now = max(now + between(last, stop), problem.windows[stop][0])
        if now > problem.windows[stop][1]:
            return False
        now, last = now + problem.service_times[stop], stop
    return True


@pytest.mark.parametrize("is_large", [False, True])
@pytest.mark.parametrize("rounding", ["round", "exact", "dimacs"])
def test_what_is_on_time_in_the_search_is_on_time_in_truth(rounding, is_large, monkeypatch):
    """Too many customers for a matrix leave the search only the unit of the rounded distances."""
    monkeypatch.setattr("filo2x.model.vertices.MOST_TABULATED", 0 if is_large else 3000)
    draw, verdicts = random.Random(1), []
    for _ in range(150):
        opens = [round(draw.uniform(3 * v, 3 * v + 6), 2) for v in range(4)]
        widths = [40, *(draw.choice([0, 0.3, 4, 9]) for _ in range(3))]
        instance = street(
            coordinates=[(draw.randrange(4), draw.randrange(4)) for _ in range(4)],
            windows=[(a, a + width) for a, width in zip(opens, widths, strict=True)],
            service_time=draw.choice([0, 0.7]),
            speed=draw.choice([0.7, 1, 1.3]),
            rounding=rounding,
        )
        found = is_on_time_in_the_search(instance.problem(), [1, 2, 3])
        verdicts.append((found, not filo2x.check(instance, [[1, 2, 3]])))
    assert {(True, True), (False, False)} <= set(verdicts)
    assert (True, False) not in verdicts
    assert (False, True) not in verdicts or (is_large and rounding != "exact")


def test_dimacs_cuts_each_distance_off_after_one_decimal():
    # 8.2 - 3.2 is a little below 5 in floating point. The others are 0.9 and 5.08.
    points = {"coordinates": [(3.2, 0), (8.2, 0), (8.2, 0.9)], "demands": [0, 1, 1]}
    instance = street(**points, rounding="dimacs")
    assert instance.cost([[1, 2]]) == 10.9
    assert len(instance.problem().matrix) == 0
    assert costs_of(instance.problem()).of_routes([[1, 2]]) == 109
    given = Instance(distances=[[0, 4.1], [1.19, 0]], demands=[0, 1], capacity=1, rounding="dimacs")
    assert (given.cost([[1]]), list(given.problem().matrix)) == (5.2, [0, 41, 11, 0])
    with pytest.raises(InputError, match="not for att"):
        street(rounding="dimacs", metric="att")


def test_a_stated_cost_may_not_be_one_tenth_off():
    verdicts = [SolutionFile([], Decimal(cost)).agrees_with(827.3) for cost in ("827.2", "827.3")]
    assert verdicts == [False, True]


def test_a_vehicle_leaves_as_late_as_it_can_without_ending_later():
    instance = street(windows=DAY, service_time=5, max_length=1000)
    (table,) = timetables_of(instance, [[1, 2, 3]])
    assert (table.leaves, table.ends) == (590, 755)  # the bakery closes at 600
    assert [(visit.arrival, visit.start) for visit in table.visits[:3]] == [
        (600, 600),
        (615, 615),
        (630, 720),
    ]
    assert instance.length([1, 2, 3]) == 165
    assert instance.length([3]) == 65  # it leaves at 690, and never waits
    assert instance.replace(open_routes=True).length([3]) == 35
    assert filo2x.check(instance.replace(max_length=165), [[1, 2, 3]]) == []
    assert "above the limit 164" in filo2x.check(instance.replace(max_length=164), [[1, 2, 3]])[0]


def test_check_names_who_is_late_and_by_how_much():
    windows = [(480, 750), *DAY[1:]]
    instance = street(windows=windows, service_time=5, names=NAMES, clock="12h")
    assert filo2x.check(instance, [[2], [3, 1]]) == [
        "route 2 is 145 min late at customer 1 ('Bakery'): it arrives at 12:25 pm, and the window "
        "closes at 10:00 am",
        "route 2 is 10 min late at its end: it ends at 12:40 pm, and the depot closes at 12:30 pm",
    ]
    assert filo2x.check(instance.replace(open_routes=True), [[1, 2, 3]]) == []


def test_lateness_is_worse_than_a_vehicle_and_a_vehicle_can_be_worse_than_any_cost():
    instance = street(windows=DAY, vehicles=1)
    assert badness(instance, [[1], [2, 3]]) < badness(instance, [[3, 2, 1]])
    star = Instance(distances=[[0, 1, 1], [1, 0, 9], [1, 9, 0]], demands=[0, 1, 1], capacity=2)
    assert badness(star, [[1], [2]]) < badness(star, [[1, 2]])
    few = star.replace(fewest_vehicles=True)
    assert badness(few, [[1], [2]]) > badness(few, [[1, 2]])


@pytest.mark.parametrize(
    ("windows", "message"),
    [
        (
            {0: (480, 600), 3: (0, 509)},
            r"customer 3 closes at 08:29, and the earliest arrival is 08:30",
        ),
        (
            {0: (480, 600), 2: (581, 590)},
            r"customer 2 .* before 10:01, and the depot closes at 10:00",
        ),
        ({0: (480, 490)}, "Are the units right"),
    ],
)
def test_a_customer_out_of_reach_is_named_before_the_search(windows, message):
    with pytest.raises(InputError, match=message):
        filo2x.solve(street(windows=windows, clock="24h"))


def test_a_way_round_can_be_in_time():
    given = {"distances": [[0, 1, 9], [1, 0, 1], [9, 1, 0]], "demands": [0, 1, 1], "capacity": 2}
    require_solvable(Instance(**given, windows={2: (0, 2)}))
    with pytest.raises(InputError, match="earliest arrival is 2"):
        require_solvable(Instance(**given, windows={2: (0, 1)}))


def test_mean_costs_cannot_keep_windows():
    given = {"distances": [[0, 1], [5, 0]], "demands": [0, 1], "capacity": 2, "symmetrize": True}
    with pytest.raises(InputError, match="leave out --symmetrize"):
        filo2x.solve(Instance(**given, windows=[None, (0, 9)]))


@pytest.mark.parametrize("search", ["paper", "shakes"])
def test_the_other_searches_refuse_by_name(search):
    with pytest.raises(InputError, match="has time windows"):
        filo2x.solve(street(windows=DAY), search=search)
    with pytest.raises(InputError, match="--fewest-vehicles"):
        filo2x.solve(street(), fewest_vehicles=True, search=search)


def test_copies_and_recordings_keep_the_windows_and_their_form():
    instance = street(windows=day_in(at), clock="12h", speed=2, fewest_vehicles=True)
    for copy in (instance.replace(name="copy"), instance_in(pieces_of(instance))):
        assert (copy.clock, copy.day) == ("12h", dt.date(2025, 3, 14))
        assert fingerprint(copy)["sha256"] == fingerprint(instance)["sha256"]
    assert part_of(instance, [0, 3]).windows.tolist() == [DAY[0], DAY[3]]
    for change in ({"windows": {1: (0, 999)}}, {"speed": 3}, {"fewest_vehicles": False}):
        assert fingerprint(instance.replace(**change))["sha256"] != fingerprint(instance)["sha256"]


@pytest.mark.parametrize(
    ("clock", "time", "text"),
    [
        (Clock(), 412.5, "412.5"),
        (Clock(), 100, "100"),
        (Clock("24h"), 510.9, "08:30"),
        (Clock("24h"), 1500, "01:00 +1d"),
        (Clock("12h"), 5, "12:05 am"),
        (Clock("12h"), 845, "2:05 pm"),
        (Clock("24h", dt.date(2025, 3, 31)), 1500, "2025-04-01 01:00"),
    ],
)
def test_a_time_is_shown_in_the_users_form(clock, time, text):
    assert clock.text(time) == text


@pytest.mark.parametrize("width", [0.001, 0.2, 1])
@pytest.mark.parametrize("customers", [1, 7, 300])
def test_every_generated_customer_can_be_served(customers, width):
    options = {"seed": customers, "depot": "corner"}
    instance = filo2x.generate(customers, windows=True, window_width=width, **options)
    assert filo2x.check(instance, [[customer] for customer in range(1, customers + 1)]) == []
    assert np.isfinite(instance.windows).all()
    bare = instance.replace(windows=None, service_time=None)
    assert (
        fingerprint(bare)["sha256"] == fingerprint(filo2x.generate(customers, **options))["sha256"]
    )
