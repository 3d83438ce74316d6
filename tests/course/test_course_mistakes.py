"""A beginner's mistake in Python gets a hint about that, and not about the exercise."""

import pytest

from filo2x.course import check

VANS = "def vans(demands, capacity):\n    needed = -(-sum(demands) // capacity)\n"
RUIN = "def ruin(solution, seed, count, rng):\n"


@pytest.fixture
def checked(capsys):
    def check_(exercise, source):
        exec(compile(source, "a cell", "exec"), names := {})
        check(exercise, list(names.values())[-1])
        return capsys.readouterr().out

    return check_


@pytest.mark.parametrize("body", ['"""To do."""', "pass", "...", '"""To do."""\n    pass'])
def test_only_an_empty_function_is_waiting(checked, body):
    assert checked("1.2", f"def vans(demands, capacity):\n    {body}").startswith("○")


@pytest.mark.parametrize(
    ("exercise", "source", "clues"),
    [
        ("1.1", "def ok(r, q, c):\n    if not r:\n        return False", ["without a `return`"]),
        ("1.1", "def ok(r, q, c):\n    if len(r[0]) == 2:\n        return True", ["`return`"]),
        ("1.2", VANS + "    print(needed)", ["gave None", "`print` only shows"]),
        ("1.2", VANS + "    return neded", ["NameError on line 3", "spelt"]),
        ("1.2", VANS + "    total += 1", ["UnboundLocalError on line 3", "a value before"]),
        ("1.2", VANS + "    return vans(demands, capacity)", ["RecursionError on line", "itself"]),
        ("1.2", VANS + "    return needed / 0", ["ZeroDivisionError on line 3", "round up"]),
        ("10.1", RUIN + "    print([seed])", ["`print` only shows"]),
        ("10.1", RUIN + "    return [sed]", ["NameError on line 2"]),
    ],
)
def test_a_mistake_gets_its_own_hint_and_its_line(checked, exercise, source, clues):
    said = checked(exercise, source)
    assert f"✗ Exercise {exercise}" in said
    assert [clue for clue in clues if clue not in said] == []


@pytest.mark.parametrize("noise", ["print(*range(500), sep='\\n')", "print('x' * 10**5, end='')"])
def test_long_output_leaves_the_verdict_in_sight(checked, noise):
    said = checked("1.2", f"{VANS}    {noise}\n    return needed")
    assert said.endswith("is left out\n✓ Exercise 1.2 is right.\n")
    assert len(said) < 4000
    assert said.count("\n") < 40


def test_the_verdict_starts_a_line(checked):
    said = checked("1.2", f"{VANS}    print(needed, end=' ')\n    return needed")
    assert said == "2 2 3 \n✓ Exercise 1.2 is right.\n"
