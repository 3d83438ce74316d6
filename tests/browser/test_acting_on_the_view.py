"""A widget acts only on what it shows: in a notebook, and on the site while Python loads."""

import re

import pytest
from built_site import LONG
from maps import pick
from playwright.sync_api import expect
from slow_network import held_back

pytestmark = pytest.mark.browser

# A 3 by 4 rectangle on either side of the depot, with the far corners in the wrong routes.
CROSSED = """
instance = filo2x.Instance(
    coordinates=[(0, 0), (30, 0), (30, 40), (-30, 0), (-30, 40)],
    demands=[0, 4, 5, 3, 4], capacity=20, rounding="round",
)
m = move_explorer(instance, [[1, 4], [2, 3]], i=2, j=4); m
"""
PYTHON = "**/assets/python/**"
LISTEN = "window.solved = []; addEventListener('fx-solved', (e) => solved.push(e.detail.name))"


def button(where, name):
    return where.get_by_role("button", name=name, exact=True)


def actor(lab, number):
    return lab.locator(f"[data-actor='{number}']")


def double_click(control, shown, text):
    """Its second click comes after the answer to the first, as it does when Python is quick."""
    control.click()
    expect(shown).to_have_text(text)
    expect(control).to_be_enabled()
    control.hover()
    control.page.mouse.down(click_count=2)
    control.page.mouse.up(click_count=2)


def test_the_explorer_follows_what_is_typed_and_picked(notebook):
    explorer = notebook.show(CROSSED)
    i, j = (explorer.get_by_label(name, exact=True) for name in "ij")
    verdict, apply = explorer.locator(".fx-narration"), button(explorer, "Apply")
    for text in ("13", ""):
        expect(verdict).to_contain_text("It fits and improves")
        i.fill(text)
        expect(verdict).to_contain_text("No move is chosen")
        expect(apply).to_be_disabled()
        expect(explorer.locator(".fx-delta")).to_be_hidden()
        i.fill("2")
    expect(verdict).to_contain_text("It fits and improves")
    pick(explorer, 3)
    j.fill("4")
    expect(apply).to_be_enabled()
    pick(explorer, 1)
    explorer.locator("[data-key='exchange 1,1']").click()
    pick(explorer, 3)
    notebook.eventually("(m.explanation.i, m.explanation.j) == (1, 3)")
    assert notebook.value("m.explanation.operator") == "exchange 1,1"

    notebook.run("m.select(4, 1, 'exchange 1,0')")  # the route turns round, at the same cost
    expect(verdict).to_contain_text("It fits, but the search would not make it")
    expect(button(explorer, "Apply anyway")).to_be_enabled()


def test_apply_makes_one_move_and_only_the_one_on_view(notebook):
    explorer = notebook.show(CROSSED)
    cost, apply = explorer.locator(".fx-counter"), explorer.get_by_role("button", name="Apply")
    double_click(apply, cost, "cost 240")
    button(explorer, "Undo").click()
    expect(cost).to_have_text("cost 304")
    expect(apply).to_be_enabled()
    expect(button(explorer, "Undo")).to_be_disabled()

    # As if a cell had selected another move, and the browser had not yet heard of it.
    notebook.run("m._shown = m._explainer.move(m._operator(None), 3, 4)")
    apply.click()
    expect(explorer.get_by_role("alert")).to_contain_text("Nothing was applied")
    assert notebook.value("m.cost") == 304


def test_the_lab_takes_one_turn_for_a_double_click_and_loses_none(notebook):
    lab = notebook.show("lab = lab_puzzle(); lab.generate(1); lab.generate(0); lab")
    notebook.page.evaluate(LISTEN)
    turn, status = lab.locator(".fx-counter"), lab.get_by_role("status")
    double_click(actor(lab, -1).locator(".fx-advance"), turn, "turn 3")
    actor(lab, 0).get_by_label("hold").check()
    expect(actor(lab, 0)).to_have_class(re.compile("fx-held"))
    assert notebook.value("len(lab.turns)") == 3
    button(lab, "Drain the queues").click()
    expect(status).to_contain_text("Solved.")

    lab.press("Home")
    expect(status).to_have_text("You may generate 2 more changes.")
    actor(lab, 1).get_by_label("hold").check()
    expect(actor(lab, 1)).to_have_class(re.compile("fx-held"))
    expect(turn).to_have_text("turn 0")
    assert notebook.value("len(lab.turns)") == 8

    for control in (button(actor(lab, 0), "Generate"), button(lab, "Reset")):
        control.click()
        button(lab, "Bring back 8 turns").click()
        expect(status).to_contain_text("Solved.")
    assert notebook.page.evaluate("solved") == ["discard"]


def test_while_python_loads_the_explorer_keeps_each_pick_and_offers_no_old_move(visit):
    page = visit("tutorials/03-moves/")
    explorer = page.locator(".fx-explorer").first
    cost, two_opt = explorer.locator(".fx-counter"), explorer.locator("[data-key='2-opt']")
    apply = explorer.get_by_role("button", name="Apply")
    expect(apply).to_be_enabled()
    before = cost.inner_text()
    with held_back(page, PYTHON):
        pick(explorer, 11, 10)
        apply.click(force=True)
        expect(explorer.locator(".fx-narration")).to_have_text("Working out the move…")
        expect(explorer.locator(".fx-delta")).to_be_hidden()
        two_opt.click()
        for key in "npf":
            page.keyboard.press(key)
        expect(two_opt).to_be_focused()
        explorer.evaluate("() => document.activeElement.blur()")
        page.keyboard.press("n")
    expect(explorer.locator(".fx-meaning")).to_contain_text("2-opt: the path", timeout=LONG)
    expect(explorer.locator(".fx-map").first.locator(".fx-tag")).to_have_text(["i=11", "j=10"])
    expect(cost).to_have_text(before)


def test_take_over_goes_on_from_the_turn_on_view_and_takes_one_press_while_python_loads(visit):
    page = visit("", reduced_motion="reduce")
    lab = page.locator(".fx-lab")
    lab.get_by_label("Turn", exact=True).fill("3")
    told = lab.locator(".fx-narration").inner_text()
    with held_back(page, PYTHON):
        button(lab, "Take over").click()
        expect(button(lab, "Reset")).to_be_visible()
        expect(lab.locator(".fx-narration")).to_have_text(told)
        button(lab, "Relay #0").click()
        button(lab, "Relay #0").click(force=True)
        actor(lab, 2).get_by_label("hold").check()
    expect(actor(lab, 2)).to_have_class(re.compile("fx-held"), timeout=LONG)
    expect(lab.locator(".fx-counter")).to_have_text("turn 4")
    expect(button(lab, "Relay #1")).to_be_enabled()
    expect(lab.get_by_role("button", name="Bring back")).to_be_hidden()
