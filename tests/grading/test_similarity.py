"""Flags on submissions that are alike, and none on those that are not."""

import ast
import inspect
import re
from pathlib import Path

import pytest

from filo2x.grading.catalog import ASSIGNMENTS
from filo2x.grading.classroom.similarity import flags
from filo2x.grading.handout import originals
from filo2x.grading.variants.briefs import handout_files
from filo2x.grading.variants.rules import messages
from filo2x_reference.shaking.ruin import random_walk

ROOT = Path(__file__).parents[2]
SAVINGS = (ROOT / "instructors/answers/savings.py").read_text("utf-8")


def flags_of(**works):
    return flags(list(works.items()))


def disguised(source):
    source = re.sub(
        r"\b(head|tail|pairs|route_of|negated|removed|visited|held)\b", r"my_\1", source
    )
    source = ast.unparse(ast.parse(source.replace('"your id"', '"me"')))
    return "# All my own work.\n" + re.sub(r"(?m)^( *)", r"\n\1\1", source)


def test_other_names_comments_and_layout_hide_nothing():
    other = (ROOT / "tests/grading/worked/savings.py").read_text("utf-8")
    found = flags_of(ann=SAVINGS, bob=disguised(SAVINGS), cy=other)
    assert found == ["the same code as bob", "the same code as ann", ""]


def test_padding_hides_nothing():
    padded = SAVINGS.replace("    pairs = []\n", "    pairs = []\n    print(len(pairs), 1)\n")
    padded += "\n\ndef unused(a):\n    return sorted(a * n for n in range(10) if n % 2)\n"
    assert flags_of(ann=SAVINGS, bob=padded)[0] == "nearly the same code as bob"


def test_identical_files_are_flagged_however_short_or_broken():
    short = 'ASSIGNMENT = "contest"\ndef settings(instance):\n    return {"omega_base": 9}\n'
    found = flags_of(a=short, b=short, c=short.replace("9", "8"), d="def (:\n", e="def  (: # x\n")
    assert [text[-1:] for text in found] == ["b", "a", "", "e", "d"]
    assert flags([(str(n), short) for n in range(7)])[0] == "the same code as 1, 2, 3, 4 and 2 more"


def test_a_copy_of_the_reference_or_of_a_variants_rules_is_flagged():
    walk, relay = (disguised(inspect.getsource(f)) for f in (random_walk, messages._relay))
    assert flags_of(ann=walk, bob=relay) == [
        "a copy of filo2x_reference.shaking.ruin.random_walk",
        "a copy of filo2x.grading.variants.rules.messages._relay",
    ]


def test_starters_and_unreadable_sources_are_not_flagged():
    starters = [(originals(name) / "submission.py").read_text("utf-8") for name in ASSIGNMENTS]
    odd = ["", "\0", "(" * 500, "x = " + "1+" * 20_000 + "1", "y = 0x" + "f" * 9000]
    assert not any(flags([("", source) for source in starters * 2 + odd]))


@pytest.mark.slow
def test_honest_work_on_variants_is_not_flagged():
    """A fault hunt is the closest case, as everyone edits the same four routines."""
    hunts = [handout_files("fault-hunt", "k", str(n))["submission.py"].decode() for n in range(20)]
    worked = [path.read_text("utf-8") for path in (ROOT / "tests/grading/worked").glob("*.py")]
    assert not any(flags([("", source) for source in hunts + worked]))
