"""The stepper goes through a user's own lines, as a debugger does."""

import functools
from dataclasses import replace

import pytest

import filo2x
from filo2x.stepping import Scheduler, Stepper, traced_run
from filo2x.system import threads
from filo2x.widgets import parallel_lab, stepper
from filo2x_reference.assembly.parts import Parts
from filo2x_reference.construction.savings import savings
from filo2x_reference.extended.events import MoveScored
from filo2x_reference.model.parameters import Parameters
from filo2x_reference.model.search import Search
from open_widgets import _closing_widgets  # noqa: F401

TINY = filo2x.generate(6, seed=2, route_length=2.5)
SOURCE = """\
def nearest(view, seed):
    j = view.neighbor(seed, 0)
    return j

def ruin(view, seed, count):
    chosen = [seed]
    view.remove(seed)
    chosen.append(nearest(view, seed))
    view.remove(chosen[1])

def order(view, customer):
    return -sum([view.demand(i) for i in (0, customer)])

def tolerance(cost, best, progress, usual):
    return 2.5
"""


@pytest.fixture
def path(tmp_path):
    (tmp_path / "mine.py").write_text(SOURCE)
    return tmp_path / "mine.py"


def opened(rules, search="paper", iterations=1):
    parts = Parts(operators=()) if search == "paper" else None
    return Stepper(TINY, parts, algorithm=3, rules=rules, search=search, iterations=iterations)


def place(step):
    return step.source.function, step.source.line, step.rule.returned


@pytest.mark.parametrize("search", ["paper", "extended"])
def test_each_line_shows_with_its_variables_and_whom_it_has_removed(path, search):
    steps = opened(path, search, iterations=2)
    first = steps.run_to("ruin")
    seed = int(first.rule.variables["seed"])
    j = next(j for j in Search(TINY.problem()).neighbors[seed] if j != 0)
    taken = [first, *[steps.forward() for _ in range(7)]]
    assert [step.source.line for step in taken] == [6, 7, 8, 2, 3, 3, 9, 9]
    assert [step.removed for step in taken] == [(), (), *[(seed,)] * 5, (seed, j)]
    assert taken[1].rule.variables["chosen"] == f"[{seed}]"  # as it was then
    assert taken[5].rule.variables == {"seed": str(seed), "j": str(j)}
    assert [place.function for place in taken[4].rule.stack] == ["ruin", "nearest"]
    assert str(taken[5]) == f"nearest 3: returns {j}"
    assert {step.routes for step in taken} == {first.routes}
    assert place(steps.forward("rule")) == ("order", 12, None)
    assert steps.forward().rule.returned == str(-TINY.demands[seed])
    steps.run_to("tolerance")
    assert place(steps.forward()) == ("tolerance", 15, "2.5")
    assert steps.back("iteration").source.function == "core_optimization"


def test_over_out_and_back_are_a_debuggers(path):
    steps = opened(path)
    call = steps.run_to("ruin", 8)
    assert place(steps.forward("over")) == ("ruin", 9, None)
    assert steps.back("over") == call
    assert place(steps.forward("step")) == ("nearest", 2, None)
    assert steps.forward("out").rule.returned.isdigit()
    assert place(steps.forward("out")) == ("ruin", 9, None)
    assert place(steps.forward("out")) == ("ruin", 9, "None")
    assert steps.forward("out").stack == (("coreopt", 8),)
    assert (steps.back("over").line, steps.current.rule) == (7, None)
    assert steps.forward("over").line == 8


@pytest.mark.parametrize("search", ["paper", "extended"])
def test_it_ends_as_solve_does_and_takes_the_same_steps_without_threads(path, search, monkeypatch):
    def steps():
        taken = Stepper(TINY, filo2x.Rules.load(path), algorithm=3, search=search, iterations=2)
        return [replace(s, event=None) if isinstance(s.event, MoveScored) else s for s in taken]

    threaded = steps()
    start = savings(Search(TINY.problem()))
    options = {"search": search, "iterations": 2, "solvers": 1, "initial": start}
    result = filo2x.solve(TINY, backend="reference", rules=path, **options)
    assert sorted(map(list, threaded[-1].routes)) == sorted(result.routes)
    monkeypatch.setattr(threads, "_HAS_THREADS", False)
    monkeypatch.setattr(traced_run, "_LEAST_BATCH", len(threaded) // 3 + 1)
    assert steps() == threaded


@pytest.mark.parametrize("has_threads", [True, False])
def test_a_failure_leaves_the_stepper_on_its_line(has_threads, monkeypatch):
    def ruin(view, seed, count, far):
        view.remove(far)

    monkeypatch.setattr(threads, "_HAS_THREADS", has_threads)
    steps = opened(filo2x.Rules(ruin=functools.partial(ruin, far=99)))
    with pytest.raises(filo2x.PluginError, match="there is no vertex 99"):
        steps.forward("iteration", 2)
    assert (steps.current.source.text, steps.current.rule.returned) == ("view.remove(far)", None)
    assert steps.back().line == 7


def test_a_bare_except_in_a_rule_does_not_alter_the_steps_without_threads(monkeypatch):
    def tolerance(cost, best, progress, usual):
        try:
            return usual
        except BaseException:
            return 0

    threaded = list(opened(filo2x.Rules(tolerance=tolerance), iterations=2))
    inside = next(step.index for step in threaded if step.source.text == "return usual")
    monkeypatch.setattr(threads, "_HAS_THREADS", False)
    monkeypatch.setattr(traced_run, "_LEAST_BATCH", inside + 1)
    assert list(opened(filo2x.Rules(tolerance=tolerance), iterations=2)) == threaded


def test_a_stepper_keeps_its_text_when_the_file_is_edited(path):
    old = stepper(TINY, rules=path, iterations=1)
    path.write_text(SOURCE.replace("2.5", "'</script>'"))
    new = stepper(TINY, rules=path, iterations=1)
    assert old.run_to("tolerance").source.text == "return 2.5"
    with pytest.raises(filo2x.PluginError, match="must return a number"):
        new.seek(10**6)
    assert new.current.source.text == "return '</script>'"
    assert new.trace()["frames"][-1]["failure"].startswith("PluginError: mine.py, line 14: ")
    assert new.to_html().count("</script>") == 2
    still = new._repr_mimebundle_()[0]["text/html"]
    assert "<img " in still
    assert "</script>" not in still


def test_rules_are_given_once_and_not_to_shakes(path):
    with pytest.raises(filo2x.InputError, match="leave out rules="):
        Stepper(TINY, filo2x.Rules.load(path), rules="heavy_first")
    with pytest.raises(filo2x.InputError, match="do not work in the shakes search"):
        Stepper(TINY, rules="heavy_first", search="shakes")
    with pytest.raises(ValueError, match="no rule ruin"):
        Stepper(TINY, rules="heavy_first").run_to("ruin")


def test_the_scheduler_runs_rules():
    search = Search(TINY.problem(), Parameters(iterations=2))
    nobody = filo2x.Rules(ruin=lambda view, seed, count: None)
    for lab in (
        Scheduler(search, savings(search), 1, rules=nobody),
        Scheduler(search, savings(search), 1, parts=nobody),
    ):
        assert lab.generate(0).change.ruined == ()
    assert Scheduler(search, savings(search), 1).generate(0).change.ruined != ()


def test_the_lab_can_keep_a_rules_changes_small():
    change = parallel_lab(rules="worst_removal", most_moved=2).generate(0).change
    assert len({action.customer for action in change.actions}) in (1, 2)
    with pytest.raises(filo2x.InputError, match="most_moved needs"):
        parallel_lab(rules="worst_removal", most_moved=2, search="extended")


@pytest.mark.parametrize("search", ["paper", "extended"])
def test_the_lab_runs_rules_and_outlives_their_failure(search):
    seeds = []

    def ruin(view, seed, count):
        seeds.append(seed)
        for i in range(1, 6):  # more than the town allows without rules
            view.remove(i)

    def tolerance(cost, best, progress, usual):
        return usual if progress == 0 else None

    lab = parallel_lab(solvers=1, rules=filo2x.Rules(ruin, tolerance=tolerance), search=search)
    assert lab.generate(0).change.seed_customer == seeds[0]
    with pytest.raises(filo2x.PluginError, match="must return a number"):
        lab.run(6)
    turns = lab.turns
    with pytest.raises(filo2x.PluginError, match="must return a number"):
        lab.run(6)
    assert lab.turns == turns
