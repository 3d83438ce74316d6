import json
import signal
import subprocess
import sys
from dataclasses import fields

import pytest

from filo2x_reference.model.parameters import Parameters


def test_generate_solve_and_check_work_together(cli, tmp_path):
    problem, solution = tmp_path / "a.vrp", tmp_path / "a.sol"
    assert cli("generate", "--customers", 40, "--seed", 2, "--output", problem).code == 0
    result = cli("solve", problem, "--iterations", 200, "--output", solution, "--json").json()
    assert sorted(sum(result["routes"], [])) == list(range(1, 41))  # noqa: RUF017
    assert (result["iterations"], result["stopped_by"]) == (200, "iterations")
    assert {"discarded", "solvers", "backend", "seed", "sync_share", "history"} < set(result)
    phases = "read compile preprocess construction routemin coreopt write total"
    assert " ".join(result["seconds"]) == phases
    assert solution.read_text().startswith("Route #1: ")
    assert solution.read_text().endswith(f"\nCost {result['cost']}\n")
    checked = cli("check", problem, solution)
    assert (checked.code, checked.out.split(",")[0]) == (0, f"feasible: cost {result['cost']}")


def test_without_an_instance_it_solves_a_generated_one(cli):
    routes = cli("solve", "--iterations", 10, "--routemin-iterations", 0, "--json").json()["routes"]
    assert sum(map(len, routes)) == 1000


def test_every_parameter_has_an_option(cli):
    text = cli("solve", "--help").out
    assert all(f"--{p.name.replace('_', '-')}" in text for p in fields(Parameters))


def test_an_independent_checker_agrees_on_a_public_instance(cli, shared, tmp_path):
    problem, solution = shared / "data/X/X-n101-k25.vrp", tmp_path / "a.sol"
    done = cli("solve", problem, "--iterations", 5000, "--lag", 1, "--output", solution, "--json")
    checker = [sys.executable, shared / "tools/check_solution.py", problem, solution]
    assert int(subprocess.check_output(checker)) == done.json()["cost"] < 27591 * 1.01


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["missing.vrp"], "missing.vrp: cannot read it"),
        (["."], "cannot read it"),
        (["small.vrp", "--output", "no/such.sol"], "cannot write it"),
        (["small.vrp", "--output", "small.vrp"], "overwrite"),
        (["small.vrp", "--output", "a.sol", "--record", "a.sol"], "overwrite"),
        (["small.vrp", "--initial", "a.sol", "--record", "a.sol"], "overwrite"),
        (["small.vrp", "--output", "a.geojson"], "needs an instance with latitudes"),
        (["small.vrp", "--output", "a.xls"], "not as .xls"),
        (["small.vrp", "--plot", "a.docx"], ".png"),
        (["small.vrp", "--solvers", "0"], "solvers"),
    ],
)
def test_bad_input_gets_one_line_before_any_work(arguments, cause, cli, small_file, monkeypatch):
    monkeypatch.chdir(small_file.parent)
    done = cli("solve", *arguments, "--iterations", 10**12)
    assert (done.code, done.out, done.err.count("\n")) == (2, "", 1)
    assert cause in done.err


def test_a_name_cannot_steer_the_terminal(cli, small_file):
    small_file.write_text(small_file.read_text().replace("NAME : ", "NAME : \x1b[2J"))
    assert "\x1b" not in cli("solve", small_file, "--iterations", 1).out


@pytest.mark.skipif(sys.platform == "win32", reason="sends signals")
@pytest.mark.parametrize(
    ("backend", "name"),
    [("numba", "SIGINT"), ("numba", "SIGTERM"), ("reference", "SIGINT"), ("reference", "SIGHUP")],
)
@pytest.mark.slow
def test_ctrl_c_and_sigterm_keep_the_best_solution(backend, name, cli, small_file, tmp_path):
    # A parent that runs in the background hands down an ignored SIGINT.
    code = "import signal as s; s.signal(s.SIGINT, s.default_int_handler); import filo2x.__main__"
    command = [sys.executable, "-c", code, "solve", small_file, "--backend", backend, "--json"]
    command += ["--iterations", str(10**12), "--routemin-iterations", "3"]
    command += ["--output", tmp_path / "a.sol"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE) as process:
        next(line for line in process.stderr if b"best cost" in line)
        process.send_signal(signal.Signals[name])
        out, err = process.communicate()
    assert (process.returncode, json.loads(out)["stopped_by"]) == (130, "interrupt")
    assert b"Traceback" not in err
    assert cli("check", small_file, tmp_path / "a.sol").code == 0
