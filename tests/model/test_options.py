"""The options of an input are declared once, and the limit on stops is one of them."""

import inspect
import warnings
from dataclasses import fields

import pytest

import filo2x
from filo2x.formats.tsplib.writer import write_instance
from filo2x.model.checking import badness
from filo2x.model.options import LIMITS, OPTIONS, InputKeywords, InputOptions, flag_of
from filo2x.recording.layout import fingerprint
from filo2x.running.options import SolveKeywords
from filo2x_reference.model.parameters import Parameters

TABLE = "id,x,y,demand\nD,0,0,0\nA,30,0,1\nB,30,40,1\nC,0,40,1\n"
QUICK = ("--backend", "reference", "--iterations", 2, "--routemin-iterations", 0, "--solvers", 1)


def square(**more):
    points = [(0, 0), (30, 0), (30, 40), (0, 40)]
    return filo2x.Instance(coordinates=points, demands=[0, 1, 1, 1], capacity=3, **more)


@pytest.fixture
def table(tmp_path):
    (tmp_path / "day.csv").write_text(TABLE)
    return tmp_path / "day.csv"


def test_type_checkers_see_the_declared_options():
    declared = {field.name: field.type for field in fields(InputOptions) if field.name in OPTIONS}
    assert InputKeywords.__annotations__ == declared
    taken = {*inspect.signature(filo2x.solve).parameters, *SolveKeywords.__annotations__}
    assert {field.name for field in fields(Parameters)} <= taken
    assert set(LIMITS) <= set(inspect.signature(filo2x.Instance).parameters)


@pytest.mark.parametrize("name", ["read", "solve", "check", "replay", "verify"])
def test_help_shows_every_option(name):
    function = getattr(filo2x, name)
    parameters = inspect.signature(function).parameters
    for option in OPTIONS:
        assert parameters[option].default == getattr(InputOptions(), option)
        assert f"\n    {option}: " in function.__doc__


@pytest.mark.parametrize("command", ["solve", "check", "replay", "verify", "bench"])
def test_every_command_has_the_flags(cli, command):
    shown = cli(command, "--help").out
    assert all(flag_of(name) in shown for name in (LIMITS if command == "bench" else OPTIONS))


@pytest.mark.parametrize("name", ["max_stop", "as_released"])
def test_an_unknown_keyword_is_named(table, name):
    with pytest.raises(TypeError, match=f"unexpected keyword argument '{name}'"):
        filo2x.read(table, **{name: 1})


@pytest.mark.parametrize("value", [0, -1, 2.5, True, "3"])
def test_a_bad_limit_on_stops_is_refused_before_the_file_is_read(value):
    with pytest.raises(filo2x.InputError, match="max_stops must be"):
        filo2x.read("no such file", max_stops=value)
    with pytest.raises(filo2x.InputError, match="max_stops must be"):
        square(max_stops=value)


def test_check_names_the_route_with_too_many_stops(cli, table):
    fault = "route 2 has 3 stops, above the limit 2"
    assert filo2x.check(square(), [[], [1, 2, 3]], max_stops=2) == [fault]
    assert filo2x.check(square(max_stops=3), [[1, 2, 3]]) == []
    (plan := table.with_name("plan.sol")).write_text("Route #1: 1 2\nRoute #2: 3\n")
    checked = cli("check", table, plan, "--capacity", 3, "--max-stops", 2)
    assert "the fullest with 2 stops of at most 2" in checked.out
    assert cli("check", table, plan, "--capacity", 3, "--max-stops", 1).code == 1


def test_a_dearer_plan_within_the_limit_is_the_better_one():
    instance = square(max_stops=2)
    assert badness(instance, [[1, 2], [3]]) < badness(instance, [[1, 2, 3]])


def test_the_limit_comes_from_a_column_or_a_key_and_the_option_overrides_it():
    stops = [{"x": 0, "y": 0, "demand": 0}, {"x": 1, "y": 1, "demand": 1}]
    for source in (
        {"stops": stops, "vehicles": [{"capacity": 3, "Max. stops": 7}] * 2},
        {"stops": stops, "capacity": 3, "max_stops": 7},
        [stop | {"capacity": 3, "Stops per route": 7} for stop in stops],
    ):
        assert "at most 7 stops" in "\n".join(filo2x.read(source).understood)
        assert filo2x.read(source, max_stops=4).max_stops == 4
    with pytest.raises(filo2x.InputError, match="limit on stops must be whole and above 0"):
        filo2x.read({"stops": stops, "capacity": 3, "max_stops": 2.5})


def test_copies_files_and_the_search_get_the_limit(tmp_path):
    instance = square(max_stops=2)
    write_instance(instance, tmp_path / "a.vrp")
    assert filo2x.read(tmp_path / "a.vrp").max_stops == 2
    assert instance.replace(name="copy").problem().max_stops == 2
    assert square().problem().max_stops is None


def test_the_limit_is_part_of_a_fingerprint_only_where_it_is_set():
    prints = [fingerprint(square(max_stops=most)) for most in (None, 2, 3)]
    assert len({found["sha256"] for found in prints}) == 3
    assert [found.get("max_stops") for found in prints] == [None, 2, 3]


def test_the_older_searches_refuse_the_limit():
    for keywords in ({"search": "paper"}, {"shakes": 4}):
        with pytest.raises(filo2x.InputError, match="a limit on stops"):
            filo2x.solve(square(max_stops=2), backend="reference", **keywords)


def test_a_fleet_with_too_few_stops_is_refused_or_warned_of(cli, table):
    refused = cli("solve", table, "--capacity", 3, "--max-stops", 1, "--vehicles", 2, *QUICK)
    assert refused.code == 2
    assert "--vehicles 2 is too few: at 1 to a route, the 3 stops need at least 3" in refused.err
    assert square(max_stops=1, vehicles=2).problem().vehicles == 3


def test_an_initial_solution_must_keep_the_limit():
    with pytest.raises(filo2x.InputError, match="infeasible: route 1 has 3 stops"):
        filo2x.solve(square(max_stops=2), initial=[[1, 2, 3]], backend="reference")


def test_a_recording_keeps_the_limit(cli, table):
    recording = table.with_name("run.rec")
    cli("solve", table, "--capacity", 3, "--max-stops", 3, "--record", recording, *QUICK)
    with warnings.catch_warnings(action="error"):
        assert filo2x.replay(table, recording, backend="reference").instance.max_stops == 3
    assert filo2x.verify(table, recording=recording)
    with pytest.raises(filo2x.InputError, match="recorded with --max-stops 3, not 2"):
        filo2x.replay(table, recording, max_stops=2)
