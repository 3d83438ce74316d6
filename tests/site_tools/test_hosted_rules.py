"""A notebook's page steps through the rules that its cells define."""

import json

from site_tools import traces

SCRIPT = """
import filo2x
from filo2x.course import town
from filo2x.widgets import stepper

def only_the_seed(view, seed, count):
    view.remove(seed)

stepper(town, rules=filo2x.Rules(ruin=only_the_seed), iterations=1)
"""


def test_the_page_shows_the_source_of_a_rule():
    state = json.dumps(traces.portrayed(SCRIPT))
    assert "your cell" in state
    assert "kept no source" not in state


def test_the_lines_of_a_rule_are_those_of_its_cell():
    imports, rule, last = SCRIPT.strip().split("\n\n")
    script = traces.script([imports, f"# mine\n{rule}"], last)
    state = json.dumps(traces.portrayed(script))
    assert "# mine" in state
    assert "import filo2x" not in state
