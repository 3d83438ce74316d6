"""The playground's Python, and the town that it starts with."""

import json
import re
import statistics

import pytest
from page_input import given

from filo2x.errors import InputError
from site_tools import ROOT
from site_tools.in_browser import playground
from site_tools.in_browser.field_names import as_text

TOWN = json.loads((ROOT / "docs/assets/examples/town.json").read_text("utf-8"))
PLACE = {"stops": TOWN["stops"], "capacity": TOWN["capacity"]}
ACCEPT, RUIN = "def accept(delta, temperature, rng): ", "def ruin(solution, seed, count, rng): "


def best_costs(code, **settings):
    events = []
    playground.watch(events.append, PLACE, code, TOWN["settings"] | settings)
    yours = [event["yours"]["best"] for event in events if "yours" in event]
    return yours[-1], events[-1]["papers"][-1]


@pytest.mark.slow
@pytest.mark.parametrize("idea", ["`accept` everything", "`ruin` anywhere"])
def test_on_the_first_town_a_poor_part_clearly_loses_with_each_seed(idea):
    manual = (ROOT / "docs/playground.md").read_text("utf-8")
    body = re.search(rf"\| {idea} \| `(.*?)` \|", manual)[1]
    code = (ACCEPT if "accept" in idea else RUIN) + body
    ratios = [yours / papers for yours, papers in (best_costs(code, seed=s) for s in range(5))]
    assert min(ratios) > 1.04
    assert statistics.mean(ratios) > 1.05


@pytest.mark.parametrize(
    ("code", "said"),
    [
        (f"{ACCEPT}return True\ndef riun(*a): return []", "riun in line 2 would never run"),
        (f"{RUIN}return []\n{RUIN}return [seed]", "ruin in line 1 would never run: a later"),
        ("x = 1", "defines none of the functions"),
    ],
)
def test_a_function_that_would_never_run_is_refused(code, said):
    with pytest.raises(InputError, match=said):
        best_costs(code, iterations=1)


def test_a_helper_is_no_idle_function_and_the_answer_names_the_readers_parts():
    code = f"def yes(): return True\n{ACCEPT}return yes()"
    answer = playground.watch(lambda _: None, PLACE, code, TOWN["settings"] | {"iterations": 1})
    assert answer["parts"] == ["accept"]


def test_a_file_with_limits_is_sent_to_the_page_that_solves():
    filled = given("x,y,demand,max stops\n0,0,0,1\n3,4,1,", capacity="1")
    refusal = as_text(playground.read(None, filled)["refusal"])
    assert re.search(r"this file has a limit on stops\. .* The page Solve", refusal)


def test_of_a_large_file_the_nearest_customers_keep_their_names():
    rows = [f"n{x},{x},0,{min(x, 1)}" for x in (0, *range(201, 0, -1))]
    reading = playground.read(None, given("\n".join(["name,x,y,demand", *rows]), capacity="9"))
    assert reading["map"]["ids"][:2] == ["n0", "n200"]
    assert "only the 200 customers" in as_text(reading["warnings"][0])
