"""Baselines, the test of significance and its sentence, on rows made up for hand calculation."""

import itertools
import json
import math
from dataclasses import replace

import numpy as np
import pytest

from filo2x import InputError
from filo2x.bench import Case, Row, Setting, baselines, read_rows
from filo2x.bench.cautions import cautions
from filo2x.bench.comparison import comparisons
from filo2x.bench.rows import append_row
from filo2x.bench.signflip import fewest_differences, sign_flip
from filo2x.bench.study import Study

PLAIN = Setting(program="filo2x", backend="numba", search="extended", time_limit=5)
PAPER = replace(PLAIN, search="paper")


def ruled(name, setting=PLAIN, digit="a"):
    return replace(setting, rules={"name": name, "ruin": "ruin", "digest": digit * 64})


def runs(setting, costs, **more):
    """``costs`` has a list for each instance, with a cost for each seed."""
    return [
        Row(
            instance=Case(name=f"i{at}", set="T", sha256="", customers=9, least_routes=3),
            setting=setting,
            seed=seed,
            cost=cost,
            error="crash" if cost is None else None,
            wall_seconds=1.0,
            **more,
        )
        for at, by_seed in enumerate(costs)
        for seed, cost in enumerate(by_seed)
    ]


def compared(*ideas):
    """Against a baseline that always costs 1,000, so that 10 is one per cent."""
    rows = runs(PLAIN, [[1000] * len(by_seed) for by_seed in ideas[0]])
    for name, costs in zip("abc", ideas, strict=False):
        rows += runs(ruled(name), costs)
    return comparisons(Study(rows))


@pytest.mark.parametrize("values", [[3, -1, 4, 1, -5, 9, 2, 6], [0, 0, 0, 1, 1, -1, 2], [0] * 6])
def test_p_is_the_share_of_all_choices_of_signs_that_are_as_far_from_zero(values):
    totals = [np.dot(signs, values) for signs in itertools.product((1, -1), repeat=len(values))]
    share = np.mean(np.abs(totals) >= abs(sum(values)))
    assert sign_flip([value / 10 for value in values], 0.05)[0] == pytest.approx(share)


@pytest.mark.parametrize("count", [9, 20])
def test_the_interval_holds_the_shifts_that_the_test_does_not_reject(count):
    values = np.random.default_rng(0).exponential(size=count)
    low, high = sign_flip(values, 0.05)[1]
    shifts = (low - 1e-9, low + 1e-9, high - 1e-9, high + 1e-9)
    rejected = [sign_flip(values - shift, 0.05)[0] <= 0.05 for shift in shifts]
    assert rejected == [True, False, False, True]


def test_a_sample_of_the_signs_agrees_with_the_sign_test_on_equal_sizes():
    exact = 2 * sum(math.comb(30, heads) for heads in range(10)) / 2**30
    assert sign_flip([1] * 21 + [-1] * 9, 0.05)[0] == pytest.approx(exact, abs=0.004)


@pytest.mark.parametrize(("comparisons", "fewest"), [(1, 6), (2, 7), (3, 7), (4, 8), (6, 8)])
def test_there_is_an_interval_from_the_fewest_differences_on(comparisons, fewest):
    level = 0.05 / comparisons
    assert fewest_differences(level) == fewest
    assert sign_flip(range(1, fewest), level)[1] == (-math.inf, math.inf)
    assert sign_flip(range(1, fewest + 1), level)[1] == (1, fewest)


def test_six_wins_have_a_p_of_two_in_sixty_four_and_the_widest_interval():
    [found] = compared([[1000 - step, 1000 - 3 * step] for step in range(1, 7)])
    assert str(found) == (
        "At equal time (5 s), the cost changes by -0.700% with a in place of the built-in rules "
        "(95% interval -1.200% to -0.200%; 12 pairs of runs on 6 instances): "
        "this is significantly better (p = 0.031)."
    )
    assert (found.significant, found.unit, found.p_value) == (True, "instances", 2 / 64)
    assert found.by_instance["i2"] == pytest.approx(-0.6)


def test_many_seeds_do_not_stand_in_for_instances_that_disagree():
    [found] = compared([[990] * 20] * 5 + [[1010] * 20])
    assert (found.verdict, found.significant) == ("not significant", False)
    assert found.p_value == 2 * 7 / 64  # none or one of six against


def test_one_instance_with_many_seeds_gets_a_verdict_for_itself_alone():
    [found] = compared([[1001 + seed for seed in range(8)]])
    assert (found.verdict, found.unit) == ("worse", "runs")
    assert str(found).endswith("worse on this instance (p = 0.008), and others may differ.")


def test_five_pairs_get_no_verdict_however_large_the_difference():
    [found] = compared([[500] * 5])
    assert (found.verdict, found.significant) == ("too few runs", False)
    assert (found.difference, found.interval) == (-50, (-math.inf, math.inf))
    assert str(found).endswith("which need 6 pairs.")


def test_a_second_idea_takes_the_verdict_from_a_close_result():
    close = [[990]] * 7 + [[980], [1010]]  # 9 of 512 choices of signs are as low
    assert compared(close)[0].verdict == "better"
    first, _ = compared(close, close)
    assert (first.verdict, first.p_value) == ("not significant", 2 * 2 * 9 / 512)
    assert "corrected for 2 comparisons" in str(first)


def test_a_failed_run_takes_its_partner_out_and_is_told():
    rows = runs(PLAIN, [[1000, 5000]]) + runs(ruled("a"), [[1010, None]])
    [found] = comparisons(Study(rows))
    assert (found.difference, found.pairs) == (1, 1)
    assert "1 failed run left out" in str(found)


def test_equal_iterations_are_not_called_equal_time_and_the_speed_is_given():
    plain = replace(PLAIN, time_limit=None, iterations=900)
    rows = runs(plain, [[1000]], iterations=900, seconds={"coreopt": 1, "compile": 0})
    rows += runs(ruled("a", plain), [[1000]], iterations=900, seconds={"coreopt": 4, "compile": 9})
    [found] = comparisons(Study(rows))
    assert str(found).startswith("At equal iterations (900), not equal time, ")
    assert found.speed == pytest.approx(0.25)
    assert not list(cautions(Study(rows)))


def test_two_edits_of_one_file_stay_apart_in_rows_of_format_3_and_the_newest_comes_last(tmp_path):
    rows = runs(PLAIN, [[1000]]) + runs(ruled("a", digit="f"), [[1010]])
    rows += runs(ruled("a", digit="0"), [[1020]])
    for row in rows:
        append_row(tmp_path / "rows", row)
    stored = [json.loads(line) for line in (tmp_path / "rows").read_text().splitlines()]
    assert [row["format"] for row in stored] == [2, 3, 3]
    found = comparisons(Study(read_rows(tmp_path / "rows")))
    assert [(item.name, item.difference) for item in found] == [
        ("a#ffffffff", 1),
        ("a#00000000", 2),
    ]
    with pytest.raises(InputError, match="could be a#00000000 or a#ffffffff"):
        Study(rows, "a")


def test_a_baseline_from_before_an_edit_of_the_core_gets_a_caution():
    rows = runs(PLAIN, [[1000]], versions={"source": "old"})
    rows += runs(ruled("a"), [[1000]], versions={"source": "new"})
    assert list(cautions(Study(rows))) == [
        "filo2x rules=a x=1 5 s ran on another version of the code than its baseline"
    ]


SETTINGS = {
    "paper": PAPER,
    "paper a": ruled("a", PAPER),
    "plain": PLAIN,
    "plain 2": replace(PLAIN, solvers=2),
    "a": ruled("a"),
    "a 2": ruled("a", replace(PLAIN, solvers=2)),
    "longer": replace(PLAIN, time_limit=9),
}


@pytest.mark.parametrize(
    ("name", "expected"),
    [
        (None, "paper a: paper, plain: paper, plain 2: paper, a: plain, a 2: plain 2"),
        ("built-in", "paper a: paper, a: plain, a 2: plain 2"),
        ("extended", "paper: plain, paper a: plain, a: plain, a 2: plain 2"),
        ("a", "paper: paper a, plain: a, plain 2: a 2"),
        ("extended x=1", "paper: plain, paper a: plain, plain 2: plain, a: plain, a 2: plain"),
    ],
)
def test_each_setting_is_tested_against_the_nearest_that_has_the_baselines_name(name, expected):
    names = {setting: key for key, setting in SETTINGS.items()}
    pairs = baselines.pairs(list(names), name)
    assert ", ".join(f"{names[setting]}: {names[base]}" for setting, base in pairs) == expected
