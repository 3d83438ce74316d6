"""Each puzzle is won by the answer in its last hint, and not by idling or by the plain run."""

import random

import pytest

import filo2x
from filo2x.stepping import IllegalStepError
from filo2x.widgets import lab_puzzle
from filo2x.widgets.lab.puzzles import PUZZLES

AHEAD = "g0 r p0 "
ANSWERS = {
    "discard": "g1 g0 drain",
    "stale": 3 * AHEAD + "g1 g2 drain",
    "no-waste": "g0 drain g1 drain g2 drain",
    "order": "g0 g1 r r p1#1 drain",
    "stream": "g0 drain g1 drain",
    "undo": 2 * AHEAD + "g1 drain",
    "check": 2 * AHEAD + "g1 drain",
}
"""Generate, relay and process, each with its solver, and perhaps the ticket to take."""
NAMES = [puzzle.name for puzzle in PUZZLES]
RULES = [puzzle.rule for puzzle in PUZZLES if puzzle.rule]


def played(name, schedule):
    lab = lab_puzzle(name)
    turns = {"g": lab.generate, "r": lab.dispatch, "p": lab.process}
    for word in schedule.split():
        if word == "drain":
            lab.drain()
        else:
            turns[word[0]](*(int(number) for number in word[1:].split("#") if number))
    return lab


def status(lab):
    won = lab.get_state("_controls")["_controls"]["won"]
    return {"state": lab.scheduler.moments[-1].status[0], "won": won}


def press(lab, name, *arguments):
    lab._requests()[name](*arguments)
    return lab.get_state("_controls")["_controls"]["replaced"]


def verdicts(lab, ticket):
    turns = sorted(lab.turns, key=lambda turn: turn.actor)
    return [t.verdict.name for t in turns if t.ticket == ticket and t.verdict is not None]


@pytest.mark.parametrize("name", NAMES)
def test_the_answer_wins(name):
    lab = played(name, ANSWERS[name])
    assert lab.solved
    assert (status(lab)["state"], status(lab)["won"]) == ("solved", [NAMES.index(name) + 1])


@pytest.mark.parametrize("name", NAMES)
def test_neither_idling_nor_the_plain_run_wins(name):
    lab = lab_puzzle(name)
    lab.drain()
    assert (lab.solved, status(lab)["state"]) == (False, "open")
    while lab.run(1):
        assert not lab.solved
    assert (status(lab)["state"], status(lab)["won"]) == ("lost", [])


@pytest.mark.parametrize(
    ("name", "ticket", "expected"),
    [
        ("order", 0, ["NEW_BEST", "DISCARDED"]),
        ("order", 1, ["DISCARDED", "NEW_BEST"]),
        ("stream", 1, ["ACCEPTED", "REJECTED"]),
        ("undo", 1, ["NEW_BEST", "DISCARDED"]),
        ("check", 2, ["DISCARDED", "NEW_BEST"]),
    ],
)
def test_the_solvers_part_for_the_reason_that_the_lesson_gives(name, ticket, expected):
    lab = played(name, ANSWERS[name])
    assert verdicts(lab, ticket) == expected
    faults = [filo2x.check(lab.instance, lab.scheduler.routes(n)) for n in range(2)]
    assert list(map(bool, faults)) == [False, name == "check"]


@pytest.mark.parametrize("rule", RULES)
def test_with_the_rule_back_on_the_same_turns_and_random_ones_end_in_agreement(rule):
    lab = played(rule, ANSWERS[rule])
    schedule = [(turn.actor, turn.kind) for turn in lab.turns]
    lab.switch(rule, on=True)
    assert [(turn.actor, turn.kind) for turn in lab.turns] == schedule
    assert (lab.agree(), lab.solved) == (True, False)
    rng = random.Random(0)
    for _ in range(3):
        lab.reset()
        while ready := lab.scheduler.ready():
            lab.advance(rng.choice(ready))
        assert lab.agree()


def test_a_solver_that_is_only_behind_does_not_count_as_disagreeing():
    lab = played("undo", "g0 r p0")
    assert lab.scheduler.routes(0) != lab.scheduler.routes(1)
    assert not lab.solved


def test_one_stale_change_is_not_enough_nor_is_one_solver_doing_all_the_work():
    assert not played("stale", 3 * AHEAD + "g1 drain g2 drain").solved
    assert not played("no-waste", 3 * "g0 drain ").solved


def test_a_puzzle_keeps_its_limits_and_remembers_what_was_won():
    lab = played("discard", ANSWERS["discard"])
    with pytest.raises(IllegalStepError, match="all 2 changes have been made"):
        lab.generate(0)
    with pytest.raises(IllegalStepError, match="always holds"):
        lab.switch("order", on=False)
    with pytest.raises(IllegalStepError, match="yours to find"):
        lab.provoke_conflict()
    lab.open_puzzle(2)
    assert (lab.turns, lab.solved, status(lab)["won"]) == ([], False, [1])


def test_each_turn_has_the_status_that_the_puzzle_had_then():
    moments = played("discard", "g1 g0 r r p0 p0").scheduler.moments
    assert [moment.status[0] for moment in moments] == 6 * ["open"] + ["solved"]
    assert moments[1].status[1] == "You may generate 1 more change."


@pytest.mark.parametrize(
    "request_", [("reset",), ("at", 1, "advance", -1), ("switch", "order", True)], ids=str
)
def test_turns_that_a_control_replaces_can_be_brought_back_and_so_can_their_successors(request_):
    lab = played("order", ANSWERS["order"])
    winning = lab.turns
    assert (press(lab, *request_), lab.solved) == (len(winning), False)
    others = lab.turns
    assert (press(lab, "restore"), lab.turns, lab.solved) == (len(others), winning, True)
    if others:
        press(lab, "restore")
        assert lab.turns == others


def test_holding_and_looking_at_another_puzzle_lose_no_turns():
    lab = played("discard", "g1 g0")
    turns = lab.turns
    lab.seek(1)
    assert (press(lab, "hold", 0), lab._cursor) == (0, 1)
    for number, expected in ((1, turns), (2, []), (1, turns)):
        assert (press(lab, "open", number), lab.turns) == (0, expected)


@pytest.mark.parametrize("wanted", [0, 8, True, "Order", None])
def test_an_unknown_puzzle_is_refused_with_the_names(wanted):
    with pytest.raises(filo2x.InputError, match="give 1 to 7, or one of discard, stale"):
        lab_puzzle(wanted)
