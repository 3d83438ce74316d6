"""Each exercise, with the starter and the answer that its notebook shows, and a likely mistake."""

import subprocess
import sys

import numpy as np
import pytest
from stored_exercises import EXERCISES

import filo2x
from filo2x.course import check
from filo2x.course.exercises import JUDGES

# An exercise's mistake, as an edit to its answer, and a word from the hint that it must get.
MISTAKES = {
    "1.1": ("sorted(i for route in routes for i in route)", "sorted({*sum(routes, [])})", "twice"),
    "1.2": ("+ capacity - 1) // capacity", ") // capacity + 1", "exact"),
    "1.3": ("[1, 2, 3, 4, 5], [6,", "[1, 2], [3, 4, 5], [6,", "two vans"),
    "2.1": (" if j != i", "", "own neighbour"),
    "2.2": (" or head is tail", "", "itself"),
    "2.3": ("[[4, 3, 3], [4, 3, 3]]", "[[5, 5], [7, 3]]", "two largest"),
    "3.1": (" - cost(p, j)", "", "three go"),
    "3.2": ("route.index(i) + 1,", "route.index(i),", "i stays"),
    "3.3": (" if route]", "]", "empty"),
    "4.1": (" if other != vertex", "", "again"),
    "4.2": (" | {(j, i) for i, j in chosen}", "", "both arcs"),
    "4.3": ('"ac"', '"abc"', "plain scan"),
    "5.1": ("[0, *route], [*route, 0]", "route, [*route[1:], 0]", "after the depot"),
    "5.2": ("0.01 ** (n / iterations)", "1 - 0.99 * n / iterations", "same factor"),
    "5.3": ("(cost, routes) < (best_cost, best_routes)", "cost < best_cost", "equal cost"),
    "6.1": ("delta < 0", "False", "above 1"),
    "6.2": ("(last / first)", "0.01", "hundredth"),
    "6.3": ("after {route[-2]}", "before 0", "which route"),
    "7.1": (" if route]", "]", "deleted"),
    "7.2": ("loads = trial", "pass", "left by the last"),
    "7.3": ('"bce"', '"bcde"', "keeps its order"),
    "8.1": ("iterations + discarded", "iterations", "not among"),
    "8.2": ("(1 - d) * ", "", "1 - d"),
    "8.3": (
        "1 / (sequential_share + (1 - sequential_share) / speedup_of_the_rest)",
        "sequential_share + (1 - sequential_share) * speedup_of_the_rest",
        "not speeds",
    ),
    "9.1": ("math.floor(math.sqrt(dx * dx + dy * dy) + 0.5)", "round(math.hypot(dx, dy))", "even"),
    "9.2": ("(deltas[arc], arc)", "deltas[arc]", "tie"),
    "9.3": ("range(max(", "range(min(", "shorter"),
    "10.1": (" and solution.after[string[-1]] != 0", "", "depot"),
    "10.2": ("range(wins, tosses + 1)", "[wins]", "or more"),
    "10.3": (" / len(p_values)", "", "a third"),
    "11.1": ("max(load - capacity, 0)", "load - capacity", "make up for"),
    "11.2": (" if i != leaving", "", "whole route"),
    "11.3": ("len(route) >", "(len(route) + 1) >", "at the depot"),
    "12.1": ("max(room, 0)", "room", "below 0"),
    "12.2": ("return -detour", "return detour", "negate"),
    "12.3": ("abs(total) >= abs(sum(differences))", "total >= sum(differences)", "both count"),
    "13.1": ("max(times[-1] + lead, opens)", "times[-1] + lead", "waits"),
    "13.2": ("reversed(route)", "route", "go backwards"),
    "13.3": ("start + lead", "arrival + lead", "a wait for"),
}

each_exercise = pytest.mark.parametrize("name", JUDGES)


@pytest.fixture
def run(capsys):
    def run_cell(source):
        exec(source, {"check": check, "np": np})
        return capsys.readouterr().out

    return run_cell


def test_the_notebooks_hold_every_exercise_in_order():
    assert list(EXERCISES) == list(JUDGES)


@each_exercise
def test_the_starter_waits_for_an_answer(name, run):
    assert run(EXERCISES[name][0]) == f"○ Exercise {name} is waiting for your answer.\n"


@each_exercise
def test_the_notebooks_answer_is_right(name, run):
    _, call, answer = EXERCISES[name]
    assert run(answer + call) == f"✓ Exercise {name} is right.\n"


@each_exercise
def test_a_likely_mistake_gets_the_hint_for_it(name, run):
    (_, call, answer), (right, wrong, clue) = EXERCISES[name], MISTAKES[name]
    verdict, _, hint = run(answer.replace(right, wrong) + call).partition("Hint:")
    assert verdict.startswith("✗")
    assert clue in hint


@each_exercise
@pytest.mark.parametrize(
    "nonsense",
    [
        *("7", "'text'", "[1, 2]", "[[0.5]]", "[[99, -1]]", "[[]]", "{1: 2}", "np.ones((2, 2))"),
        *("lambda: 0", "lambda *_: 1 / 0", "lambda *_: 'text'", "lambda *_: np.ones((3, 3))"),
    ],
)
def test_nonsense_is_wrong_and_raises_nothing(name, nonsense, run):
    assert run(f"check({name!r}, {nonsense})").startswith("✗")


def test_an_error_in_an_answer_is_shown_with_the_call_that_caused_it(run):
    shown = run("def vans(demands, capacity): return demands[99]\ncheck('1.2', vans)")
    assert "vans([0, 4, 6, 5], 10) raised IndexError" in shown


def test_an_answer_that_edits_its_arguments_cannot_spoil_the_next_try(run):
    assert "changed its arguments" in run("check('3.2', lambda route, i, j: route.reverse())")
    _, call, answer = EXERCISES["3.2"]
    assert run(answer + call).startswith("✓")


def test_numpy_numbers_are_as_good_as_pythons(run):
    assert run("check('1.2', lambda q, capacity: np.ceil(np.sum(q) / capacity))").startswith("✓")


def test_an_unknown_exercise_is_refused():
    with pytest.raises(filo2x.InputError, match=r"no exercise '14\.1'"):
        check("14.1", 0)


def test_a_relocation_that_lacks_two_edges_is_wrong(run):
    answer = "lambda c, a, i, b, p, j: c(p, i) + c(i, j) - c(a, i) - c(i, b)"
    assert "need not cancel" in run(f"check('3.1', {answer})")


def test_an_answer_that_knows_only_the_shown_cases_fails_a_random_one(run):
    shown = run("check('1.2', lambda demands, capacity: 3 if capacity == 3 else 2)")
    assert "random" in shown
    assert shown == run("check('1.2', lambda demands, capacity: 3 if capacity == 3 else 2)")


def test_a_print_in_an_answer_does_not_flood_the_cell(run):
    shown = run("check('1.2', lambda q, capacity: print('here') or -(-sum(q) // capacity))")
    assert shown == "here\n" * 3 + "✓ Exercise 1.2 is right.\n"


@pytest.mark.parametrize(
    ("name", "answer"),
    [
        ("2.1", "lambda p, i, k: np.hypot(*(np.array(p) - p[i]).T).argsort(0, 'stable')[1:][:k]"),
        ("4.1", "lambda c, v, k: [*dict.fromkeys(filter(None, (c + v)[::-1]))][:k][::-1]"),
        ("5.2", "lambda n, total: np.prod([0.01 ** (1 / total)] * n)"),
        ("6.1", "lambda d, t: min(1, np.exp(-d / t)) if t else int(d < 0)"),
        ("8.2", "lambda g, s, d: 1e12 * (1 - d) * (g + s) / (g + 1e12 * s)"),
        ("9.1", "lambda dx, dy: int(np.hypot(dx, dy) + 0.5)"),
        ("10.3", "lambda p, level: np.flatnonzero(np.array(p) * len(p) <= level)"),
    ],
)
def test_a_correct_answer_in_another_style_passes(name, answer, run):
    assert run(f"check({name!r}, {answer})").startswith("✓")


def test_checking_needs_nothing_that_a_browser_lacks():
    program = (
        "import sys, threading\n"
        "sys.modules.update(dict.fromkeys(['matplotlib', 'numba', 'scipy', 'psutil', 'PIL']))\n"
        "threading.Thread.start = None\n"
        "from filo2x.course import check, table, town\n"
        "check('1.3', [[1, 2, 3, 4, 5], [6, 7, 8, 9, 10, 11, 12]])\n"
        "check('10.1', lambda solution, seed, count, rng: [seed])\n"
    )
    command = [sys.executable, "-X", "utf8", "-c", program]
    shown = subprocess.run(command, capture_output=True, check=True, encoding="utf-8").stdout
    assert [line[0] for line in shown.split("\n")[:2]] == ["✓", "✗"]
