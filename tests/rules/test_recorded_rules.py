"""Results and recordings name the rules, and hold none of their code."""

import warnings

import pytest

import filo2x
from filo2x import InputError, Rules
from filo2x.recording.reader import Recording

ORDER = "def order(view, customer):\n    return -view.demand(customer)\n"
TOLERANCE = "def tolerance(cost, best, progress, usual):\n    return 1.1 * best - cost\n"


def recorded(cli, small_file, text, search="paper"):
    rules, recording = small_file.with_name("idea.py"), small_file.with_name("a.rec")
    rules.write_text(text)
    brief = ("--iterations", 6, "--routemin-iterations", 0, "--backend", "reference", "--lag", 1)
    options = ("--search", search, "--rules", rules, "--record", recording, "--json")
    return cli("solve", small_file, *brief, *options).json(), rules, recording


@pytest.mark.parametrize("search", ["paper", "extended"])
@pytest.mark.parametrize("text", [ORDER, ORDER + TOLERANCE], ids=["order", "tolerance"])
def test_a_replay_needs_no_rules(cli, small_file, text, search):
    solved, rules, recording = recorded(cli, small_file, text, search)
    assert solved["rules"] == Rules.load(rules).as_dict() == Recording(recording).setup.rules
    rules.unlink()
    with warnings.catch_warnings(record=True, action="always") as caught:
        replayed = filo2x.replay(small_file, recording)
    assert (replayed.routes, replayed.rules) == (solved["routes"], solved["rules"])
    assert ["from its verdicts" in str(w.message) for w in caught] == [True] * (TOLERANCE in text)


def test_an_audit_asks_for_the_file_and_says_if_it_has_changed(cli, small_file):
    _, rules, recording = recorded(cli, small_file, ORDER + TOLERANCE)
    with pytest.raises(
        InputError, match="made with the rules 'idea': to audit it, give their file"
    ):
        filo2x.verify(small_file, recording=recording)
    same = cli("verify", small_file, "--recording", recording, "--rules", rules)
    assert (same.code, "source is unchanged" in same.out) == (0, True)
    rules.write_text(ORDER.replace("-view", "view") + TOLERANCE)
    other = cli("verify", small_file, "--recording", recording, "--rules", rules)
    assert (other.code, "source has changed" in other.out) == (1, True)
    assert f"--rules={rules}" in other.out


def test_a_run_without_rules_says_so_and_is_not_audited_with_any(small, tmp_path):
    result = filo2x.solve(small, iterations=2, record=tmp_path / "a.rec")
    assert result.to_dict()["rules"] is None
    with pytest.raises(InputError, match="made without rules"):
        filo2x.verify(small, recording=tmp_path / "a.rec", rules="heavy_first")


@pytest.mark.slow
def test_verify_holds_the_core_to_the_reference_with_rules(small):
    assert filo2x.verify(small, rules="heavy_first", iterations=4, lag=1)
