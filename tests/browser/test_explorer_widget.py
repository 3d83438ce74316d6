"""The move explorer in JupyterLab, on instances small enough to work out by hand."""

import pytest
from playwright.sync_api import expect

pytestmark = pytest.mark.browser

# A 3 by 4 rectangle on either side of the depot, with the far corners in the wrong routes.
CROSSED = """
instance = filo2x.Instance(
    coordinates=[(0, 0), (30, 0), (30, 40), (-30, 0), (-30, 40)],
    demands=[0, 4, 5, 3, 4], capacity=10, rounding="round",
)
m = move_explorer(instance, [[1, 4], [2, 3]], operator={!r}); m
"""


def pick(widget, *customers):
    for customer in customers:
        widget.locator(f"[data-customer='{customer}']").first.click()


def routes(widget, side):
    drawn = widget.locator(".fx-map").nth(side).locator(".fx-route")
    return sorted(drawn.evaluate_all("(all) => all.map(route => route.dataset.route)"))


def test_two_clicks_show_a_move_and_why_it_is_refused(notebook):
    widget = notebook.show(CROSSED.format("exchange 1,0"))
    pick(widget, 2)
    expect(widget.locator(".fx-prompt")).to_contain_text("Now click j")
    pick(widget, 4)
    expect(widget.locator(".fx-narration")).to_contain_text("carry 13, over the capacity of 10")
    assert (routes(widget, 0), routes(widget, 1)) == (["1 4", "2 3"], ["1 2 4", "3"])
    terms = ["+ 30", "+ 40", "+ 60", "− 50", "− 72", "− 72"]
    expect(widget.locator(".fx-term b")).to_have_text(terms)
    expect(widget.locator(".fx-delta")).to_have_text("= −64")
    expect(widget.locator(".fx-amount")).to_have_text(["8 of 10", "8 of 10", "13 > 10", "3 of 10"])
    expect(widget.locator(".fx-overloaded")).to_have_count(1)
    expect(widget.get_by_role("button", name="Apply")).to_be_disabled()
    widget.locator("[data-key='2-opt']").click()
    expect(widget.locator(".fx-narration")).to_contain_text("2 and 4 are in different routes")


def test_one_operator_alone_has_no_buttons_for_the_others(notebook):
    widget = notebook.show(CROSSED.format("tails").replace("); m", ", only=True); m"))
    expect(widget.locator(".fx-meaning")).to_contain_text("tails")
    expect(widget.locator(".fx-operator")).to_have_count(0)


def test_decimal_loads_add_up_exactly(notebook):
    widget = notebook.show("""
costs = [[0, 5, 5], [5, 0, 1], [5, 1, 0]]
instance = filo2x.Instance(distances=costs, demands=[0, 0.1, 0.2], capacity=0.3)
move_explorer(instance, [[1], [2]], i=1, j=2)""")
    expect(widget.locator(".fx-amount")).to_have_text(["0.1 of 0.3", "0.2 of 0.3", "0.3 of 0.3"])
    expect(widget.locator(".fx-delta")).to_have_text("= −9")
    expect(widget.locator(".fx-overloaded")).to_have_count(0)


def test_a_move_can_be_applied_and_undone(notebook):
    widget = notebook.show(CROSSED.format("split"))
    expect(widget.locator(".fx-counter")).to_have_text("cost 304")
    widget.get_by_role("button", name="Apply").click()
    expect(widget.locator(".fx-counter")).to_have_text("cost 240")
    assert sorted(map(sorted, notebook.value("m.routes"))) == [[1, 2], [3, 4]]
    widget.get_by_role("button", name="Undo").click()
    expect(widget.locator(".fx-counter")).to_have_text("cost 304")
    widget.get_by_label("i", exact=True).fill("9")
    expect(widget.get_by_role("alert")).to_have_text("i must be between 1 and 4, not 9")


def test_a_chain_shows_its_tree_and_each_node_of_it(notebook):
    widget = notebook.show("""
instance = filo2x.generate(30, seed=1, route_length=5)
start = [list(range(first, first + 3)) for first in range(1, 31, 3)]
m = move_explorer(instance.replace(capacity=max(instance.demands[r].sum() for r in start)), start,
                  operator="ejection chain"); m""")
    nodes = notebook.value("len(m.explanation.tree)")
    assert nodes > 1
    expect(widget.locator(".fx-node")).to_have_count(nodes)
    expect(widget.locator(".fx-node[aria-pressed=true]")).to_contain_text("fits")
    expect(widget.locator(".fx-overloaded")).to_have_count(0)
    widget.locator(".fx-node").first.click()
    expect(widget.locator(".fx-overloaded")).to_have_count(1)
    expect(widget.locator(".fx-arrow")).to_have_count(1)


def test_the_maps_zoom_together_and_dragging_picks_nobody(notebook):
    widget = notebook.show(CROSSED.format("tails"))

    def places():
        dots = widget.locator("[data-customer='2']")
        return dots.evaluate_all("(all) => all.map(dot => Math.round(dot.cx.baseVal.value))")

    whole = places()
    widget.get_by_role("button", name="+", exact=True).first.click()
    zoomed = places()
    assert zoomed[0] == zoomed[1] != whole[0]
    sheet = widget.locator(".fx-map").first
    sheet.drag_to(sheet, source_position={"x": 200, "y": 99}, target_position={"x": 170, "y": 99})
    assert places() == [zoomed[0] - 30] * 2
    expect(widget.locator(".fx-prompt")).to_contain_text("Click two customers")
