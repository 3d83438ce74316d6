"""Campaigns of rules, from the command line and from Python, in real processes."""

import math
from pathlib import Path

import pytest

import filo2x
from filo2x.bench import compare, read_rows
from filo2x.bench.instances import gather_given
from filo2x.cli import main

COMMAND = "bench --generate 20 --backend reference --routemin-iterations 0 --iterations 4"
QUICK = {"backend": "reference", "routemin_iterations": 0, "iterations": 4}
SOURCE = """\
def ruin(view, seed, count):
    for k in range({}):
        view.remove(view.neighbor(seed, k))
"""


@pytest.fixture(autouse=True)
def desk(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr("filo2x.bench.plots.PICTURES", ())
    Path("a.py").write_text(SOURCE.format(1))
    Path("b.py").write_text(SOURCE.format(9))


def bench(words):
    return main([*COMMAND.split(), *words.split()])


def cost(instance, rules, seed=0):
    return filo2x.solve(instance, rules=rules, seed=seed, solvers=1, **QUICK).cost


@pytest.mark.slow
def test_rules_run_beside_the_built_in_ones_and_the_output_ends_on_the_sentence(capsys):
    assert bench("--rules a.py --seeds 0") == 0
    costs = {row.setting.rules.get("digest"): row.cost for row in read_rows("bench.jsonl")}
    plain, ruled = (cost(filo2x.generate(20), rules) for rules in (None, "a.py"))
    assert plain != ruled
    assert costs == {None: plain, filo2x.Rules.load("a.py").digest: ruled}
    last = capsys.readouterr().out.splitlines()[-1]
    assert f"changes by {100 * (ruled - plain) / plain:+.3f}% with a in place of the built" in last


@pytest.mark.slow
def test_an_edited_file_runs_again_with_a_warning_and_can_be_the_baseline(capsys):
    assert bench("--rules a.py --seeds 0") == 0
    old = filo2x.Rules.load("a.py").digest[:8]
    Path("a.py").write_text(SOURCE.format(5))
    new = filo2x.Rules.load("a.py").digest[:8]
    capsys.readouterr()
    assert bench("--baseline a.py --seeds 0 --solutions kept") == 0
    output, errors = capsys.readouterr()
    assert f"They run again as a#{new}, apart from a#{old}" in errors
    assert "2 runs: 1 in bench.jsonl, 1 to go" in errors
    assert f"with a#{old} in place of a#{new}" in output.splitlines()[-1]


@pytest.mark.slow
def test_resuming_warns_only_once_the_code_has_changed(capsys, monkeypatch):
    assert bench("--solvers 1") == bench("--solvers 1") == 0
    assert "warning" not in capsys.readouterr().err
    monkeypatch.setattr("filo2x.bench.machine.source_digest", lambda: "edited")
    assert bench("--solvers 1 --quiet") == 0
    assert "the code of the search has changed since 1 run" in capsys.readouterr().err
    assert bench("--solvers 1 --label new") == 0
    assert "warning" not in capsys.readouterr().err


def test_by_default_rules_get_equal_time_one_solver_and_ten_pairs_of_runs(monkeypatch):
    jobs = []
    monkeypatch.setattr("filo2x.cli.bench._work", lambda campaign, _: jobs.extend(campaign.jobs))
    main(["bench", "--generate", "5", "6", "7", "--rules", "a.py", "--baseline", "paper"])
    assert {(j.setting.time_limit, j.setting.iterations, j.setting.solvers) for j in jobs} == {
        (10, None, 1)
    }
    assert {job.seed for job in jobs} == {0, 1, 2, 3}
    kinds = {(job.setting.search, job.rules and job.rules.name) for job in jobs}
    assert kinds == {("extended", None), ("extended", "a"), ("paper", None)}


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        ("--rules absent.py", "absent.py"),
        ("--rules a.py --search shakes", "rules do not work in the shakes search"),
        ("--rules a.py --baseline c", "no setting has the baseline's name 'c'; there are a, "),
        ("--rules a.py --equal-time", "use --time-limit"),
    ],
)
def test_bad_usage_is_refused_before_any_run(words, cause, capsys):
    assert bench(words) == 2
    assert cause in capsys.readouterr().err
    assert not Path("bench.jsonl").exists()


def nearest(count):
    def ruin(view, seed, _):
        for k in range(count):
            view.remove(view.neighbor(seed, k))

    return filo2x.Rules(ruin=ruin)


@pytest.mark.slow
def test_a_tuner_gets_each_trials_own_result_and_the_baseline_runs_once():
    instance = filo2x.generate(40).replace(max_stops=6)
    plain, found = cost(instance, None), []
    for count in (1, 9):
        result = compare(nearest(count), instance, seeds=[0], results="r", quiet=True, **QUICK)
        found.append(result.difference)
        assert result.difference == pytest.approx(
            100 * (cost(instance, nearest(count)) / plain - 1)
        )
        assert (result.comparisons, result.interval) == (1, (-math.inf, math.inf))
    assert found[0] != found[1]
    assert len(Path("r").read_text().splitlines()) == 3


@pytest.mark.slow
def test_a_list_of_rules_gives_a_list_in_its_order_against_the_chosen_baseline():
    found = compare(["b.py", nearest(3)], filo2x.generate(20), baseline="a.py", seeds=[1], **QUICK)
    assert [(item.name, item.baseline) for item in found] == [("b", "a"), (nearest(3).name, "a")]


@pytest.mark.slow
def test_a_failing_rule_raises_with_its_cause_and_its_instance():
    Path("a.py").write_text("def ruin(view, seed, count):\n    view.remove(1 // 0)\n")
    with pytest.raises(filo2x.PluginError, match=r"n10-s0 with seed 0: .*a\.py, line 2: .*by zero"):
        compare("a.py", filo2x.generate(9), seeds=[0], **QUICK)


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"seeds": 5}, r"as range\(5\) does"),
        ({"rules": nearest}, "not a function"),
        ({"rules": ["a.py", "a.py"]}, "differ from each other"),
        ({"baseline": "a.py"}, "differ from each other and the baseline"),
        ({"instances": []}, "one or more instances"),
        ({"time_limit": 0}, "time_limit must be between"),
    ],
)
def test_a_bad_call_is_refused(change, cause):
    with pytest.raises(filo2x.InputError, match=cause):
        compare(**{"rules": "a.py", "instances": filo2x.generate(5)} | change)


def test_an_instance_given_twice_counts_once_and_namesakes_stay_apart():
    given = [filo2x.generate(5), filo2x.generate(5), filo2x.generate(5, depot="corner")]
    names = [source.case.name for source in gather_given(given)]
    assert names == ["generated-n6-s0", "generated-n6-s0 (2)"]


@pytest.mark.slow
def test_rules_and_instances_reach_a_dask_worker_without_their_files():
    distributed = pytest.importorskip("distributed")
    instance, rules = filo2x.generate(20), filo2x.Rules.load("a.py")
    expected = [cost(instance, item) for item in (rules, nearest(9))]
    Path("a.py").unlink()
    loopback = {"host": "127.0.0.1", "dashboard_address": None, "silence_logs": 50}
    scheduler = {"dashboard": False, "dashboard_address": "127.0.0.1:0"}
    with distributed.LocalCluster(n_workers=1, scheduler_kwargs=scheduler, **loopback) as cluster:
        address = cluster.scheduler_address
        found = compare([rules, nearest(9)], instance, seeds=[0], scheduler=address, **QUICK)
    assert [row.cost for item in found for row in item.rows if row.setting.rules] == expected
