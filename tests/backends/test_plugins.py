import subprocess
import sys
from pathlib import Path

import pytest

import filo2x
from filo2x import Plugins, backends
from filo2x.backends import mypyc
from filo2x_reference.shaking.ruin import random_walk

EXAMPLE = Path(__file__).parents[1] / "example_backend"


def solve(instance, iterations=8, **options):
    options |= {"backend": "reference", "routemin_iterations": 0, "lag": 0}
    return filo2x.solve(instance, iterations=iterations, **options)


def singles(search):
    return [[customer] for customer in search.customers]


def test_a_construction_gives_the_starting_solution(small):
    assert len(solve(small, 0, plugins=Plugins(construct=singles)).routes) == 30


@pytest.mark.parametrize(("shakes", "calls"), [(1, 1), (4, 5)])
def test_a_ruin_and_an_order_are_used_in_every_shake(small, shakes, calls):
    ordered = []

    def nearest(solution, seed, count, rng):
        return [seed, *[j for j in solution.search.neighbors[seed] if j][:2]]

    def backwards(search, customers, rng):
        ordered.append(len(customers))
        return customers[::-1]

    solve(small, solvers=1, shakes=shakes, plugins=Plugins(ruin=nearest, order=backwards))
    assert ordered == [3] * 8 * calls


def test_the_built_in_ruin_as_a_plug_in_changes_nothing(small):
    assert solve(small, plugins=Plugins(ruin=random_walk)).routes == solve(small, shakes=4).routes


def test_an_acceptance_rule_sees_each_delta_and_the_run_replays(small, tmp_path):
    deltas, path = [], tmp_path / "run.rec"

    def never(delta, temperature, rng):
        deltas.append(delta)
        return False

    result = solve(small, solvers=1, record=path, plugins=Plugins(construct=singles, accept=never))
    assert small.cost([[c] for c in range(1, 31)]) + sum(d for d in deltas if d < 0) == result.cost
    with pytest.warns(filo2x.SolverWarning, match=r"plug-ins \(singles, never\)"):
        assert filo2x.replay(small, path).routes == result.routes


def test_an_extra_operator_takes_part_in_local_search(small):
    def merge(solution, i, j):
        if j and solution.route_of[i] is not solution.route_of[j]:
            return [[c for end in (i, j) for c in solution.customers(solution.route_of[end])]]
        return None

    engine = backends.reference.ReferenceBackend(Plugins(operators=[merge]).parts())
    engine = engine.open(small.problem(), filo2x.running.options.make_parameters({}))
    edit = engine.descend([[c] for c in range(1, 31)], list(range(1, 31)), 1.0, 22)
    assert len(edit.routes) < 12
    assert (filo2x.check(small, edit.routes), edit.cost) == ([], small.cost(edit.routes))


def meddling(solution, i, j):
    solution.remove(i)


@pytest.mark.parametrize(
    ("part", "function", "cause"),
    [
        ("construct", lambda search: singles(search)[1:], "lost customer 1"),
        ("construct", lambda search: [search.customers], "put .* above the capacity"),
        ("construct", lambda search: None, "must give a list of routes"),
        ("ruin", lambda solution, seed, count, rng: [seed, seed], "repeated"),
        ("ruin", lambda solution, seed, count, rng: [0], "added vertex 0"),
        ("ruin", lambda solution, seed, count, rng: solution.remove(seed) or [], "lost"),
        ("order", lambda search, customers, rng: customers[1:], "lost"),
        ("order", lambda search, customers, rng: customers.sort(), "must give a list"),
        ("accept", lambda delta, temperature, rng: None, "must give True or False"),
        ("operators", lambda solution, i, j: [[i]], "lost"),
        ("operators", meddling, "edited the solution"),
    ],
)
def test_a_plug_in_that_breaks_a_solution_is_reported_by_name(part, function, cause, small):
    function.__name__ = "mine"
    plugins = Plugins(**{part: [function] if part == "operators" else function})
    with pytest.raises(filo2x.PluginError, match=f"the plug-in mine {cause}"):
        solve(small, plugins=plugins)


def test_plug_ins_need_the_reference(small):
    with pytest.raises(filo2x.InputError, match="reference"):
        filo2x.solve(small, plugins=Plugins(construct=singles))


def test_another_package_registers_a_backend(monkeypatch, cli, small_file):
    monkeypatch.syspath_prepend(EXAMPLE)
    assert backends.names() == ["numba", "reference", "mypyc", "example"]
    done = cli("solve", small_file, "--backend=example", "--iterations=5", "--json")
    assert done.json()["backend"] == "example"


@pytest.mark.slow
def test_another_package_runs_the_conformance_suite_with_one_import():
    command = [sys.executable, "-m", "pytest", "-q", "--noconftest", "-p", "no:cacheprovider"]
    command += ["conformance_example.py", "-k", "estimate or savings_by_hand"]
    done = subprocess.run(command, cwd=EXAMPLE, capture_output=True, text=True)
    assert (done.returncode, "13 passed" in done.stdout) == (0, True), done.stdout


@pytest.mark.skipif(sys.platform == "win32", reason="the compiler is found by another route")
def test_without_a_c_compiler_the_message_says_what_to_install(cli, monkeypatch, tmp_path):
    pytest.importorskip("mypyc")
    monkeypatch.setenv("CC", "no-such-compiler")
    monkeypatch.setenv("FILO2X_CACHE", str(tmp_path))
    done = cli("build-mypyc")
    assert (done.code, "needs a C compiler: install" in done.err) == (2, True)
    assert not mypyc.location().exists()
