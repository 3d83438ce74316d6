"""Rules in the core: the same routes, and a clear end to whatever goes wrong."""

import math
import os
import random
import signal
import subprocess
import sys

import pytest

import filo2x
from filo2x import PluginError, Rules, SolverWarning
from filo2x.backends.abilities import with_rules
from filo2x.backends.compiled import CoreEngine
from filo2x.rules.files import gallery_names
from filo2x.running import saving, watchdog
from filo2x_reference.model.parameters import Parameters
from filo2x_reference.support.control import Control

slow = pytest.mark.slow
every_search = pytest.mark.parametrize("search", ["paper", "extended"])
every_backend = pytest.mark.parametrize("backend", ["numba", "reference"])
BRIEF = {"lag": 1, "solvers": 2, "routemin_iterations": 2}
WEIGHTS = [1, 0.5, 2]


def steps(instance, **options):
    result = filo2x.solve(instance, **BRIEF | options)
    return result.routes, result.discarded, [(n, cost) for n, _, cost in result.history]


@slow
@pytest.mark.parametrize(
    ("search", "name"), [("paper", "random_walk"), ("extended", "nearest_or_strings")]
)
def test_a_built_in_ruin_written_as_a_rule_takes_the_same_steps(search, name):
    instance, options = filo2x.generate(150, route_length=9), {"search": search, "iterations": 2000}
    usual = Rules(ruin=Rules.load(name).ruin, tolerance=lambda cost, best, progress, usual: usual)
    assert steps(instance, rules=usual, **options) == steps(instance, **options)


@slow
@every_search
@pytest.mark.parametrize("name", gallery_names())
def test_the_gallery_runs_alike_on_both_and_changes_the_search(small, search, name):
    options = {"search": search, "iterations": 8, "rules": name}
    assert steps(small, **options) == steps(small, backend="reference", **options)
    if (search, name) not in (("paper", "random_walk"), ("extended", "nearest_or_strings")):
        instance, options["iterations"] = filo2x.generate(200), 300
        assert steps(instance, **options) != steps(instance, **options | {"rules": None})


def weight(view, i, power=2):
    return WEIGHTS[i % 3] * math.sqrt(view.demand(i)) ** power


def sorting_ruin(view, seed, count):
    near = [view.neighbor(seed, k) for k in range(25)]
    for i in sorted(near, key=lambda i: view.demand(i) % 2, reverse=True)[:3]:
        view.remove(i)
    near.sort(key=lambda i: (view.stops(i), weight(view, i) > 40))
    view.remove(near[10])
    view.remove(min(near, key=view.load))
    view.remove(max(near, key=lambda i: view.load(i) + seed))
    view.remove(sorted([(view.cost(0, i), i) for i in near])[0][1])


@slow
def test_sorting_with_keys_breaks_ties_as_python_does(small):
    options = {"search": "paper", "iterations": 20, "rules": Rules(ruin=sorting_ruin)}
    assert steps(small, **options) == steps(small, backend="reference", **options)


def heavy_around(view, customer):  # noqa: RET503
    """It gives True or False, and has no return for a case that does not occur."""
    near = [view.neighbor(customer, k) for k in reversed(range(3))]
    heavy = [view.demand(j) > view.demand(customer) for j in near]
    if near[2] != 0:
        return any(heavy[:2]) and not all(heavy)


@slow
@pytest.mark.parametrize("order", [heavy_around, lambda view, customer: customer > 9])
def test_any_all_reversed_and_answers_of_true_or_false_compile(small, order):
    options = {"search": "paper", "iterations": 20, "rules": Rules(order=order)}
    assert steps(small, **options) == steps(small, backend="reference", **options)


def late_mistake(view, seed, count):
    """Which mistake it makes depends on the capacity, so that one compilation serves for all."""
    view.remove(seed)
    which = view.capacity % 10
    if view.below(50) > 0:
        return
    if which == 0:
        view.remove(0)
    if which == 1:
        view.remove(view.after(view.customers + 1))
    if which == 2:
        view.remove([seed][count])
    if which == 3:
        view.remove(seed // (count - count))
    if which == 4:
        view.below(view.first(0))
    if which == 5:
        view.below(0)
    if which == 6:
        view.neighbor(seed, -1)
    for i in range(1, view.customers + 1):
        view.remove(i)


@every_search
@pytest.mark.parametrize(
    ("which", "cause", "text"),
    [
        (0, "0 is the depot, which cannot be removed", "view.remove(0)"),
        (1, "there is no vertex 31", "view.remove(view.after("),
        (2, "IndexError", "view.remove([seed][count])"),
        (3, "ZeroDivisionError", "view.remove(seed //"),
        (4, "0 is the depot, which has no route", "view.below(view.first(0))"),
        (5, "view.below needs a number", "view.below(0)"),
        (6, "there is no neighbour number -1", "view.neighbor(seed, -1)"),
        (7, "a ruin may remove at most 20", "view.remove(i)"),
    ],
)
def test_a_failure_in_the_core_is_named_with_its_line(
    small, search, which, cause, text, monkeypatch
):
    monkeypatch.delattr(CoreEngine, "rehearse")
    options = {"search": search, "max_actions": 40}
    instance = small.replace(capacity=1000 + which)
    with pytest.raises(PluginError) as raised:
        filo2x.solve(instance, rules=Rules(ruin=late_mistake), **BRIEF, **options)
    message, line = str(raised.value).split("\n")
    assert f"the ruin rule late_mistake failed: {cause}" in message
    assert line.strip().startswith(text)


def late_nan(cost, best, progress, usual):
    return math.nan if progress > 0.5 else usual


@every_search
@every_backend
def test_a_late_nan_is_named_and_the_best_routes_are_handed_over(small, backend, search):
    parameters, control = Parameters(search=search, iterations=8), Control()
    ruled = with_rules(backend, Rules(tolerance=late_nan))
    engine = ruled.open(small.problem(), parameters, 2, control)
    start = [[customer] for customer in range(1, 31)]
    with pytest.raises(PluginError, match="rule late_nan must return a number, not nan"):
        engine.optimize(start, 2, 1)
    assert small.cost(control.routes) < small.cost(start)


def test_a_run_that_has_saved_its_output_updates_it_when_a_rule_fails(small, tmp_path, monkeypatch):
    monkeypatch.setattr(saving, "_LEAST_SECONDS", 0.0)
    output = tmp_path / "a.sol"
    rules = Rules(order=lambda view, customer: None if output.exists() else 0)
    with pytest.raises(PluginError) as raised:
        filo2x.solve(small, rules=rules, backend="reference", output=output, **BRIEF)
    assert raised.value.__notes__ == [f"The best solution so far is in {output}."]
    saved = output.read_text()
    monkeypatch.undo()
    with pytest.raises(PluginError):
        filo2x.solve(small, rules=rules, backend="reference", output=output, seed=1, **BRIEF)
    assert output.read_text() == saved


def endless(view, seed, count):
    while view.removed < count:
        view.remove(seed)


@every_backend
def test_a_time_limit_ends_an_endless_rule(small, backend, monkeypatch):
    monkeypatch.setattr(watchdog, "_GRACE_SECONDS", 0.1)
    with pytest.warns(SolverWarning, match="Does a rule loop for ever"):
        result = filo2x.solve(
            small, rules=Rules(ruin=endless), backend=backend, time_limit=0.1, **BRIEF
        )
    assert (result.stopped_by, result.iterations) == ("time", 0)


@every_search
@every_backend
def test_ctrl_c_ends_an_endless_rule_and_keeps_the_best(small, backend, search):
    def interrupt(progress):
        if progress.phase == "coreopt":
            signal.raise_signal(signal.SIGINT)

    options = {"backend": backend, "search": search, **BRIEF}
    result = filo2x.solve(small, rules=Rules(ruin=endless), on_progress=interrupt, **options)
    assert result.stopped_by == "interrupt"
    assert result.routes == filo2x.solve(small, iterations=0, **options).routes


def overflowing(view, customer):
    return view.cost(0, customer) ** 12


def own_chance(cost, best, progress, usual):
    return usual * random.random()


def drawing_more(view, customer):
    if view.cost(0, customer) ** 12 % 3 == 0:
        view.uniform()
    return 0


@slow
@pytest.mark.parametrize(
    ("rules", "message"),
    [
        (Rules(order=overflowing), "overflowing differs between Python and compiled code: for cus"),
        (Rules(tolerance=own_chance), "own_chance differs between Python and compiled code"),
        (Rules(order=drawing_more), "they give other random numbers"),
    ],
)
def test_an_overflow_or_hidden_state_is_caught_before_the_run(small, rules, message, tmp_path):
    with pytest.raises(PluginError, match=message):
        filo2x.solve(small, rules=rules, record=tmp_path / "a.rec")
    assert not (tmp_path / "a.rec").exists()


@slow
@pytest.mark.parametrize(
    ("body", "line", "cause", "has_advice"),
    [
        ("view.remvoe(seed)", 6, "the view has no remvoe", False),
        ("view.remove(sed)", 6, "name 'sed' is not defined", False),
        ("helper(view)", 3, "call it as view.cost(i, j)", False),
        ("view.remove(seed / 2)", 6, "view.remove takes whole numbers", True),
        ("view.remove(sum(1 for _ in range(2)))", 6, "numba has no generators", True),
        ("SEEN.append(seed)", 6, "A rule must keep no state", True),
        ("global SEEN; SEEN = 1", 6, "a rule must keep no state", True),
        ("statistics.mean([1])", 6, "numba does not have statistics.mean", True),
        ("view.remove([seed] + 1)", 6, "numba cannot work out add(list(int64), int)", True),
        ("for i in view.customers: view.remove(i)", 6, "it loops over a number", False),
        ("view.remove(view.customers())", 6, "it calls a number", False),
        ("view.remove(min(1, 2, key=lambda i: view.demand(i)))", 6, "max of one list", True),
        ("ruin(view, seed, count)", 5, "ruin calls itself", True),
        ("return [seed]", 5, "must call view.remove and return nothing", False),
    ],
)
def test_a_rule_that_cannot_be_compiled_is_explained_in_a_few_lines(
    cli, small_file, tmp_path, body, line, cause, has_advice
):
    opening = "import statistics\ndef helper(view):\n    view.cost(1)\nSEEN = []\n"
    (tmp_path / "a.py").write_text(f"{opening}def ruin(view, seed, count):\n    {body}\n")
    output = cli("solve", small_file, "--rules", tmp_path / "a.py")
    first, *rest = output.err.splitlines()
    assert output.code == 2
    assert first.startswith(f"filo2x: error: {tmp_path / 'a.py'}, line {line}: the rule ruin ")
    assert cause in first
    assert ["--backend reference" in later for later in rest] == [False, True][: 1 + has_advice]


def run_in_a_new_process(*arguments):
    command = [sys.executable, "-m", "filo2x", "solve", *map(str, arguments), "--json", "--quiet"]
    environment = os.environ | {"NUMBA_DEBUG_TYPEINFER": "1"}  # it prints whatever is compiled
    return subprocess.run(command, capture_output=True, text=True, env=environment, timeout=300)


@slow
def test_a_rule_is_compiled_again_only_when_it_changes(small, small_file, tmp_path):
    filo2x.solve(small, iterations=1)
    text = "SIGN = {}\ndef order(view, i):\n    return SIGN * max([i, {}], key=lambda j: j % 7)\n"
    unseen, outputs = random.SystemRandom().randrange(2**40), []
    for sign in (1, 1, -1):
        (tmp_path / "a.py").write_text(text.format(sign, unseen))
        done = run_in_a_new_process(small_file, "--rules", tmp_path / "a.py", "--iterations", 9)
        assert done.returncode == 0, done.stderr
        outputs.append(done.stdout)
    assert [output.startswith("{") for output in outputs] == [False, True, False]


@slow
def test_a_loop_that_never_uses_the_view_still_ends_the_command(small_file, tmp_path):
    (tmp_path / "a.py").write_text(
        "def order(view, i):\n    while i > 0:\n        pass\n    return 0"
    )
    done = run_in_a_new_process(small_file, "--rules", tmp_path / "a.py", "--time-limit", 0.1)
    assert done.returncode == 2
    assert "Its loop never uses the view" in done.stderr
