"""Fleets and roads from the command line to the outputs. The search itself is tested elsewhere."""

import json
import math
from pathlib import Path

import pytest

import filo2x
from filo2x.bench import read_rows
from filo2x.system.memory import require_room_for_run
from filo2x_reference.model.parameters import Parameters

CASES = Path(__file__).parents[1] / "samples/inputs"
RUN = ("--iterations", 200, "--lag", 1, "--solvers", 1)
STAR = "id,demand,D,A,B\nD,0,0,5,7\nA,2,5,0,{}\nB,2,{},{},0\n"


@pytest.mark.parametrize(
    ("name", "options", "cost"),
    [
        ("asymmetric.vrp", [], 141),
        ("fleet.vrp", [], 400),
        ("fleet.vrp", ["--vehicles", 3], 307),
        ("length.vrp", [], 162),
        ("length.vrp", ["--max-length", 126, "--service-time", 2], 120),
        ("length.vrp", ["--open-routes"], 90),
        ("matrix-only.csv", ["--capacity", 5, "--open-routes", "--max-length", 31], 46),
    ],
)
def test_every_command_carries_the_limits(name, options, cost, cli, tmp_path):
    path, routes, recording = CASES / name, tmp_path / "r.xlsx", tmp_path / "r.rec"
    solved = cli("solve", path, *options, *RUN, "--json", "--output", routes, "--record", recording)
    assert (solved.code, solved.json()["cost"], "warning" in solved.err) == (0, cost, False)
    assert cli("check", path, routes, *options).out.startswith(f"feasible: cost {cost},")
    again = cli("solve", path, *options, "--iterations", 5, "--initial", routes, "--json")
    assert again.json()["cost"] == cost
    assert cli("replay", path, recording, "--json").json()["routes"] == solved.json()["routes"]
    assert cli("verify", path, "--recording", recording, "--sample", 3).code == 0
    assert cli("replay", path, recording, "--max-length", 999).code == 2


def test_a_fleet_that_cannot_carry_the_demands_is_refused_only_under_the_flag(cli):
    done = cli("solve", CASES / "fleet.vrp", "--vehicles", 1)
    assert (done.code, "need at least 2 vehicles" in done.err) == (2, True)
    with pytest.warns(filo2x.SolverWarning, match="need at least 2"):
        assert not filo2x.solve(CASES / "fleet.vrp", vehicles=1, iterations=50).within_fleet


def test_a_fleet_that_the_search_cannot_keep_to_is_a_fault_under_the_flag(cli, tmp_path):
    done = cli("solve", CASES / "length.vrp", "--vehicles", 1, *RUN, "--output", tmp_path / "a.sol")
    assert (done.code, "infeasible: 1 fault" in done.out) == (1, True)
    assert cli("check", CASES / "length.vrp", tmp_path / "a.sol").code == 0


@pytest.mark.parametrize(("entry", "code", "cost"), [("", 1, None), (99999, 0, 100011)])
def test_an_arc_that_cannot_be_avoided_is_named(entry, code, cost, cli, tmp_path):
    """B can be left only for A, but no vehicle can carry both."""
    (path := tmp_path / "a.csv").write_text(STAR.format(3, entry, 3).replace("0,5,7", "0,5,2"))
    outputs = ["--output", tmp_path / "a.sol", "--plot", tmp_path / "a.png"]
    done = cli("solve", path, "--capacity", 3, *RUN, "--json", *outputs)
    printed = json.loads(done.out, parse_constant=pytest.fail)
    assert (done.code, printed["cost"]) == (code, cost)
    assert "goes from customer 2 (id 'B') to the depot" in done.err
    assert cli("check", path, tmp_path / "a.sol", "--capacity", 3).code == code


def test_the_result_of_an_impossible_day_still_shows():
    matrix = [[0, 5, 2], [5, 0, 3], [math.inf, 3, 0]]
    instance = filo2x.Instance(distances=matrix, demands=[0, 2, 2], capacity=3)
    with pytest.warns(filo2x.SolverWarning, match="no feasible solution"):
        result = filo2x.solve(instance, iterations=20)
    assert (result.cost, "a missing arc" in result._repr_html_()) == (math.inf, True)


def test_an_initial_solution_may_exceed_the_fleet_but_not_the_length():
    result = filo2x.solve(CASES / "fleet.vrp", initial=[[1], [2], [3, 4]], iterations=300, lag=0)
    assert (result.cost, result.within_fleet) == (400, True)
    with pytest.raises(filo2x.InputError, match="length 120, above the limit 105"):
        filo2x.solve(CASES / "length.vrp", initial=[[1, 2, 3]])


@pytest.mark.slow
def test_bench_keeps_rows_under_other_options_apart(cli, tmp_path):
    run = ["bench", CASES / "length.vrp", "--iterations", 200, "--solvers", 1]
    for options in ([], ["--open-routes"]):
        assert cli(*run, *options, "--results", tmp_path / "a.jsonl").code == 0
    rows = [(row.instance.name, row.cost) for row in read_rows(tmp_path / "a.jsonl")]
    assert rows == [("length", 162), ("length+open_routes", 90)]


def test_every_command_carries_the_windows_and_the_speed(cli, tmp_path):
    path, routes, recording = tmp_path / "a.vrp", tmp_path / "r.xlsx", tmp_path / "r.rec"
    assert cli("generate", "--customers", 12, "--windows", "--output", path).code == 0
    assert (filo2x.read(path).windows == filo2x.generate(12, windows=True).windows).all()
    options = ["--speed", 1.5, "--rounding", "dimacs", "--fewest-vehicles"]
    solved = cli("solve", path, *options, *RUN, "--json", "--output", routes, "--record", recording)
    assert (solved.code, solved.json()["faults"], "warning" in solved.err) == (0, [], False)
    assert cli("check", path, routes, *options).out.endswith("all on time\n")
    assert " late at customer " in cli("check", path, routes, "--speed", 0.2).out
    assert cli("replay", path, recording, "--json").json()["starts"] == solved.json()["starts"]
    assert cli("replay", path, recording, "--speed", 2).code == 2
    assert cli("verify", path, "--recording", recording, "--sample", 3).code == 0


def test_an_initial_solution_gives_way_to_a_dearer_one_with_fewer_vehicles():
    star = {"distances": [[0, 1, 1], [1, 0, 9], [1, 9, 0]], "demands": [0, 1, 1], "capacity": 2}
    options = {"initial": [[1], [2]], "iterations": 50, "solvers": 1}
    assert filo2x.solve(filo2x.Instance(**star), **options).cost == 4
    assert filo2x.solve(filo2x.Instance(**star), fewest_vehicles=True, **options).cost == 11


def test_the_guard_on_memory_counts_windows(monkeypatch):
    monkeypatch.setattr("filo2x.system.memory.available_memory", lambda: 1.6e9)
    run = (10**6, False, Parameters(search="extended"), 2)
    require_room_for_run(*run)
    with pytest.raises(filo2x.InputError, match="GB of memory"):
        require_room_for_run(*run, has_windows=True)
