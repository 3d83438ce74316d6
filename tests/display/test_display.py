"""The notebook displays say what is so, stay small, and keep users' text as text."""

import base64
import html
import inspect
import re
import subprocess
import sys

import pytest

import filo2x
from filo2x.display import change_html, instance_html, result_html, source_html
from filo2x.stepping import LISTINGS, Turn
from filo2x_reference.model.actions import INSERT_AFTER, Action, removal
from filo2x_reference.model.changes import Change, Verdict
from filo2x_reference.shaking.ruin import random_walk

NASTY = '<img src=x onerror="alert(1)"> $a$ & $b$'
# Two routes of length 3 + 4 + 5, on either side of the depot.
TRIANGLES = filo2x.Instance(
    coordinates=[(0, 0), (3, 0), (3, 4), (-3, 0), (-3, 4)],
    demands=[0, 4, 5, 3, 4],
    capacity=10,
    rounding="round",
    name=NASTY,
)
MOVE_2 = Change(7, 3, 2, (2,), (2, 4), (removal(2), Action(INSERT_AFTER, 2, 4)), solver=1)


def words(markup):
    return html.unescape(re.sub(r"<[^>]*>", "", re.sub(r"</t[hd]>", " ", markup)))


def solved(instance):
    return filo2x.solve(instance, backend="reference", solvers=1, iterations=3)


def test_an_instance_shows_its_figures_and_a_labelled_map():
    shown = instance_html(TRIANGLES)
    assert "Demands 3 to 5, in all 16 Routes needed at least 2" in words(shown)
    drawing = base64.b64decode(re.search(r'base64,([^"]*)', shown)[1]).decode()
    assert re.findall(r">(\d+)</text>", drawing) == ["1", "2", "3", "4"]


def test_a_result_shows_its_cost_and_how_full_the_routes_are():
    assert "Cost 24 Routes 2, 80% full Iterations 3" in words(result_html(solved(TRIANGLES)))


def test_decimal_demands_and_an_exceeded_fleet_are_shown():
    instance = TRIANGLES.replace(demands=[0, 0.1, 0.2, 0.1, 0.2], capacity=0.3, vehicles=1)
    assert "0.1 to 0.2, in all 0.6 Routes needed at least 2" in words(instance_html(instance))
    with pytest.warns(filo2x.SolverWarning):
        assert "2, 100% full; more than the fleet of 1" in words(result_html(solved(instance)))


def test_a_name_stays_text():
    for shown in (instance_html(TRIANGLES), result_html(solved(TRIANGLES))):
        assert "<img src=x" not in shown
        assert "$a$" not in shown
        assert NASTY in words(shown)


@pytest.mark.parametrize("customers", [0, 1])
def test_the_smallest_instances_can_be_shown(customers):
    instance = filo2x.generate(customers)
    assert f"Customers {customers}" in words(instance_html(instance))
    assert f"Routes {customers}" in words(result_html(solved(instance)))


def test_a_large_instance_gives_a_small_display():
    assert len(instance_html(filo2x.generate(50_000))) < 30_000


def test_a_change_shows_its_actions_and_the_route_that_it_overloads():
    turn = Turn(0, "process", 7, MOVE_2, Verdict.DISCARDED)
    shown = words(change_html(turn, TRIANGLES, [[1, 2], [3, 4]]))
    assert "Verdict discarded" in shown
    assert "remove 2; insert 2 after 4" in shown
    # 3 + 3 and 3 + 4 + 6 + 5, against 24.
    assert "Cost 0 Loads before 9; 7, of 10 Loads after 4; 12 (overloaded), of 10" in shown


def test_a_change_is_refused_on_routes_that_are_no_solution():
    with pytest.raises(filo2x.InputError, match="customer 4 is missing"):
        change_html(MOVE_2, TRIANGLES, [[1, 2], [3]])
    with pytest.raises(filo2x.InputError, match="both the instance and the routes"):
        change_html(MOVE_2, TRIANGLES)


@pytest.mark.parametrize("algorithm", LISTINGS)
def test_every_line_of_pseudocode_stands_beside_the_source_that_names_it(algorithm):
    opening = r"(?: *<span[^>]*>(?:else|for)</span>(?:(?!</pre>).)*:\n)?"
    row = rf"<b>(\d+)</b>.*?<pre[^>]*>{opening}([^\n]*?)(?:\n|</pre>)"
    rows = re.findall(row, source_html(algorithm))
    assert {int(n) for n, _ in rows} == {ln.number for ln in LISTINGS[algorithm].lines if ln.runs}
    assert all(re.search(rf"# (line|step) {n}\b", code) for n, code in rows)


def test_an_else_stands_beside_the_line_that_it_leads_to():
    [beside] = re.findall(r"<b>13</b>.*?<pre[^>]*>(.*?)</pre>", source_html("coreopt"), re.DOTALL)
    assert words(beside).split()[0] == "else:"


def test_source_is_shown_as_it_is_written():
    code = re.search(r"<pre[^>]*>(.*)</pre>", source_html(random_walk), re.DOTALL)[1]
    assert words(code).split() == inspect.getsource(random_walk).split()
    with pytest.raises(filo2x.InputError, match="no Python source"):
        source_html(len)


def test_ipython_shows_a_bare_change_and_the_displays_need_no_matplotlib():
    program = """
import sys
from IPython.core.interactiveshell import InteractiveShell
shell = InteractiveShell.instance()
import filo2x.display
from filo2x_reference.model.changes import Change
filo2x.display.instance_html(filo2x.generate(5))
print(shell.display_formatter.format(Change(7, 0, 1, (), (), ()))[0]["text/html"])
assert "matplotlib" not in sys.modules
"""
    done = subprocess.run([sys.executable, "-c", program], capture_output=True, check=True)
    assert b"Change with ticket 7" in done.stdout
