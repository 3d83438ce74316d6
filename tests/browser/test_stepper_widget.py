"""The stepper in JupyterLab draws what a ``Stepper`` finds, wherever the reader goes."""

import pytest
from playwright.sync_api import expect

import filo2x
from filo2x.stepping import Stepper
from filo2x.stepping.edges import edge_difference

pytestmark = pytest.mark.browser

INSTANCE = "filo2x.generate(15, seed=1, route_length=4)"


def twin(algorithm="coreopt"):
    instance = filo2x.generate(15, seed=1, route_length=4)
    return Stepper(instance, algorithm=algorithm, iterations=50, routemin_iterations=20)


def attributes(widget, selector, name):
    found = widget.locator(selector).evaluate_all(f"(all) => all.map(e => e.dataset.{name})")
    return sorted(tuple(map(int, text.replace("-", " ").split())) for text in found)


def assert_shows(widget, step):
    expect(widget.locator(".fx-counter")).to_have_text(f"step {step.index:,}")
    expect(widget.locator(".fx-listing [aria-current] .fx-number")).to_have_text(str(step.line))
    expect(widget.locator(".fx-source [aria-current]")).to_contain_text(step.source.text)
    assert attributes(widget, ".fx-route", "route") == sorted(step.routes)
    assert attributes(widget, ".fx-unserved", "customer") == [(i,) for i in step.unserved]
    assert attributes(widget, ".fx-cache", "halo") == sorted((i,) for i in step.cache)


def press(widget, name):
    widget.get_by_role("button", name=name, exact=True).click()


def test_the_buttons_stride_as_the_stepper_does(notebook):
    widget, steps = notebook.show(f"w = stepper({INSTANCE}); w"), twin()
    assert_shows(widget, steps.current)
    start = steps.current
    press(widget, "Next move")
    ruined = steps.forward("move")
    assert_shows(widget, ruined)
    entering, leaving = edge_difference(start.routes, ruined.routes)
    assert attributes(widget, ".fx-leaving", "edge") == sorted(set(leaving)) != []
    assert attributes(widget, ".fx-entering", "edge") == sorted(set(entering))
    expect(widget.locator("[data-variable=seed]")).to_have_text(str(ruined.variables["seed"]))
    strides = [("Out", "out"), ("Over", "over"), ("Step into", "step"), ("Step into", "step")]
    for name, by in [*strides, ("Next iteration", "iteration"), ("Next iteration", "iteration")]:
        press(widget, name)
        assert_shows(widget, steps.forward(by))
    press(widget, "Back")
    assert_shows(widget, steps.back("iteration"))
    widget.get_by_text("lower T").click()
    assert_shows(widget, steps.run_to("coreopt", 17))
    notebook.eventually(f"w.current.index == {steps.current.index}")


def test_the_keys_step_and_leave_the_notebook_alone(notebook):
    widget, steps = notebook.show(f"stepper({INSTANCE}, 'savings')"), twin("savings")
    widget.locator(".fx-narration").click()
    for key, by in [("ArrowDown", "step"), ("ArrowRight", "over"), ("m", "move"), ("m", "move")]:
        notebook.page.keyboard.press(key)
        assert_shows(widget, steps.forward(by))
    notebook.page.keyboard.press("ArrowLeft")
    assert_shows(widget, steps.back("move"))
    notebook.page.keyboard.press("End")
    assert_shows(widget, steps.seek(10**6))
    expect(widget.locator(".fx-narration")).to_contain_text("Finished")
    assert notebook.page.locator(".jp-MarkdownCell").count() == 0  # as M would have made it


def test_scrubbing_and_python_reach_steps_that_the_browser_has_not_seen(notebook):
    widget, steps = notebook.show(f"w = stepper({INSTANCE}); w"), twin()
    scrubber = widget.get_by_label("Step", exact=True)
    known = int(scrubber.get_attribute("max"))
    scrubber.fill(str(known))
    press(widget, "Next iteration")
    steps.seek(known)
    assert_shows(widget, steps.forward("iteration"))
    assert steps.current.index > known
    scrubber.fill("7")
    assert_shows(widget, steps.seek(7))
    notebook.value(f"w.seek({known + 40}).index")
    assert_shows(widget, steps.seek(known + 40))


def test_play_goes_on_until_it_is_paused(notebook):
    widget = notebook.show(f"w = stepper({INSTANCE}, 'local_search'); w")
    widget.get_by_label("Speed").select_option("fast")
    press(widget, "Play")
    notebook.eventually("w.current.index >= 3")
    press(widget, "Pause")
    paused = widget.locator(".fx-counter").text_content()
    notebook.page.wait_for_timeout(400)
    assert widget.locator(".fx-counter").text_content() == paused
    assert_shows(widget, twin("local_search").seek(int(paused.split()[1])))


def test_the_map_can_show_omega(notebook):
    widget = notebook.show(f"w = stepper({INSTANCE}, omega_base=7); w.forward('iteration'); w")
    widget.get_by_label("Labels").select_option("ω")
    assert set(widget.locator(".fx-label").all_text_contents()) == {"7"}


CELL = """
def detour(view, i):
    left, right = view.before(i), view.after(i)
    return view.cost(left, i) + view.cost(i, right) - view.cost(left, right)

def long_detours(view, seed, count):
    my_note = "<img src=x onerror=alert(1)>"
    for k in range(4):
        i = view.neighbor(seed, k)
        if detour(view, i) >= 0:
            view.remove(i)

def slip(cost, best, progress, usual):
    return usual / progress
"""


def test_it_steps_through_a_cells_rules_to_their_failure(notebook):
    notebook.run(CELL)
    rules = "filo2x.Rules(ruin=long_detours, tolerance=slip)"
    widget = notebook.show(f"w = stepper({INSTANCE}, rules={rules}); w")
    line, says = widget.locator(".fx-source [aria-current]"), widget.locator(".fx-narration")
    press(widget, "Next rule")
    expect(says).to_contain_text('of long_detours: my_note = "<img')
    for _ in range(3):
        widget.locator(".fx-source").get_by_text("view.remove(i)").click()
    expect(widget.locator("[data-variable=k]")).to_have_text("2")
    expect(widget.locator(".fx-chosen")).to_have_count(2)
    expect(widget.locator("[data-variable=my_note]")).to_contain_text("<img src=x")
    assert widget.locator("img").count() == 0
    for name in ("Over", "Over", "Over", "Step into"):
        press(widget, name)
    expect(line).to_contain_text("left, right =")
    press(widget, "Out")
    expect(says).to_contain_text("detour returns")
    notebook.photograph(widget, "stepper-rules")
    press(widget, "Next iteration")
    expect(says).to_contain_text("your cell, line 13: the tolerance rule slip failed: ZeroDivision")
    expect(line).to_contain_text("return usual / progress")
    notebook.photograph(widget, "stepper-rules-failure")
    press(widget, "Back")
    expect(widget.locator(".fx-listing [aria-current] .fx-number")).to_have_text("5")


def test_the_lab_says_how_a_rule_has_failed(notebook):
    notebook.run(CELL)
    rules = "filo2x.Rules(ruin=long_detours, tolerance=slip)"
    widget = notebook.show(f"w = parallel_lab(rules={rules}); w.generate(0); w.dispatch(); w")
    expect(widget).to_contain_text("your own rules: ruin, tolerance")
    widget.get_by_role("button", name="Process").first.click()
    expect(widget.locator(".fx-problem")).to_contain_text("the tolerance rule slip failed")
    notebook.photograph(widget, "lab-rules-failure")


def test_a_rule_with_no_source_says_so(notebook):
    widget = notebook.show(
        f"stepper({INSTANCE}, rules=filo2x.Rules(order=eval('lambda view, customer: 0')))"
    )
    press(widget, "Next rule")
    expect(widget.locator(".fx-source")).to_contain_text("no source of this function")
