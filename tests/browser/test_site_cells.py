"""What a reader does with a lesson's cells, hints, guesses and ticks.

The tests that need Python share one page. They write their own code into its first cells.
"""

import json
import re

import pytest
from built_site import LONG, photograph, visiting
from lesson_page import outputs_of, ran, start, told
from playwright.sync_api import expect

pytestmark = pytest.mark.browser

LESSON = "tutorials/03-moves/"
TWO_OPT = """def two_opt(route, i, j):
    start, end = route.index(i) + 1, route.index(j) + 1
    return route[:start] + route[start:end][::-1] + route[end:]
"""
EXPLORER = """from filo2x.course import town
from filo2x.widgets import move_explorer
explorer = move_explorer(town, routes)
explorer"""
POOR = "routes = [[2, 5], [4, 3, 6, 7], [11, 8, 9, 10], [12, 1]]"
LOOP = "print('begun')\nwhile True:\n    pass"


@pytest.fixture(scope="module")
def shared(browser, home):
    with visiting(browser, home) as visit:
        yield visit(LESSON, reduced_motion="reduce")


@pytest.fixture
def page(shared):
    """With all its code as it was at first, and no prediction's answer held back."""
    shared.locator("details").evaluate_all("all => all.map(e => [e.open, e.hidden] = [1, 0])")
    yield shared
    for _ in shared.get_by_role("button", name="Reset the code").all():
        shared.get_by_role("button", name="Reset the code").first.click()


@pytest.fixture
def cells(page):
    return page.locator(".cell").all()


def stop(cell):
    expect(outputs_of(cell)).to_contain_text("begun", timeout=LONG)
    cell.get_by_role("button", name="Stop").click()


def expect_stale(cell, is_stale=True):
    expect(outputs_of(cell).and_(cell.page.locator("[data-stale]"))).to_have_count(
        int(is_stale), timeout=LONG
    )


def test_a_stored_widget_shares_the_namespace_of_the_cells(page, cells):
    cell = next(c for c in cells if "steps = stepper(" in c.locator("textarea").input_value())
    below, counter = cells[cells.index(cell) + 1], outputs_of(cell).locator(".fx-counter")
    assert ran(below, "steps.forward('line', 3)\nprint(f'step {steps.current.index:,}')") == ""
    expect(counter).to_have_text(outputs_of(below).inner_text().strip())


def test_an_edit_dates_its_output_and_those_that_use_it_until_they_run(cells):
    first, second, third = cells[:3]
    for cell, code in ((first, "a = 1\na"), (second, "b = 5\nb"), (third, "a + 1")):
        cell.locator("textarea").fill(code)
        expect_stale(cell, outputs_of(cell).locator(".output").count() > 0)
    assert ran(third) == ""
    assert [outputs_of(cell).inner_text().strip() for cell in cells[:3]] == ["1", "5", "2"]
    first.locator("textarea").fill("a = 10\na")
    for cell, is_stale in ((first, True), (third, True), (second, False)):
        expect_stale(cell, is_stale)
    ran(third)
    expect(outputs_of(third)).to_have_text("11")
    expect_stale(first, False)


def test_a_cell_shows_prints_displays_its_value_and_pictures_in_order(cells):
    code = """import warnings
from filo2x.course import draw, town
class Drawn:
    def _repr_svg_(self):
        return '<svg id="drawn" width="9" height="9"></svg>'
print('<b>one</b>')
display(Drawn(), town)
warnings.warn('careful')
draw(town)
'<i>'"""
    assert ran(cells[0], code) == ""
    shown = outputs_of(cells[0]).locator(".output")
    expect(shown).to_have_text(["<b>one</b>", "", re.compile("town"), "Note: careful", "'<i>'", ""])
    expect(shown.nth(1).locator("#drawn")).to_be_visible()
    expect(shown.last.locator("img")).to_be_visible()


def test_a_failing_cell_above_is_named_and_shows_its_error(cells):
    cells[0].locator("textarea").fill("a = 1 / 0")
    assert "It needs Cell 1, which has failed" in ran(cells[1], "a")
    assert "Line 1: a = 1 / 0\nZeroDivisionError" in told(cells[0])


def test_a_verdict_stays_in_sight_and_belongs_to_the_code_that_earned_it(page, home):
    page.locator("[data-exercise='3.1'] textarea").fill(LOOP)  # left unsolved
    cell = page.locator("[data-exercise='3.2']")
    code = TWO_OPT + "for n in range(10**4): print(n)"  # and with no line that checks it
    assert ran(cell, code) == "✓ Exercise 3.2 is right."
    cell.get_by_role("button", name="Check").scroll_into_view_if_needed()
    expect(cell.locator(".live-solved")).to_have_text("✓ Solved")
    photograph(page, "exercise")
    cell.locator("textarea").fill(code.replace("two_opt", "renamed"))
    expect(cell.locator(".live-stale")).to_contain_text("Out of date")
    expect(cell.locator(".live-solved")).to_have_text("Solved earlier, with other code")
    assert "NameError" in ran(cell)

    other = page.context.new_page()
    other.goto(home + "course/")
    expect(other.locator("[data-solved]")).to_have_text(["3.2"])
    other.locator("[data-solved]").click()
    expect(other.locator("[data-exercise='3.2'] .live-solved")).to_be_in_viewport()
    other.close()


def test_an_edit_during_a_run_dates_its_result_and_stop_keeps_the_names(cells):
    ran(cells[0], "import random\na = random.random()\na")
    drawn = outputs_of(cells[0]).inner_text().strip()
    start(cells[1], LOOP)
    expect(outputs_of(cells[1])).to_contain_text("begun", timeout=LONG)
    cells[1].locator("textarea").fill("a")
    expect_stale(cells[1])
    stop(cells[1])
    assert told(cells[1]).startswith("Stopped.")
    ran(cells[1])
    expect(outputs_of(cells[1])).to_have_text(drawn)


def test_stop_lets_an_import_come_to_its_end(cells):
    module = "import signal; signal.raise_signal(signal.SIGINT); print('whole')"
    code = f"import pathlib; pathlib.Path('late.py').write_text({module!r})\nimport late\n'too far'"
    assert ran(cells[0], code).startswith("Stopped.")
    expect(outputs_of(cells[0])).to_have_text("whole")


def test_an_edited_cells_widget_is_live_and_keeps_its_moves_in_a_new_python(cells):
    cells[0].locator("textarea").fill(POOR)
    assert ran(cells[1], EXPLORER) == ""
    player = outputs_of(cells[1])
    cost = player.locator(".fx-counter")
    for name in ("Best arc", "Apply"):
        player.get_by_role("button", name=name).click()
    expect(cost).not_to_have_text("cost 640", timeout=LONG)

    deaf = "while True:\n    try:\n        print('begun')\n        while True: pass\n    except BaseException: print('deaf')"  # noqa: E501
    start(cells[2], deaf)
    stop(cells[2])
    expect(outputs_of(cells[2])).to_contain_text("deaf", timeout=LONG)
    button = cells[2].get_by_role("button", name="Stop")
    while cells[2].locator(".live-output").get_attribute("aria-busy") == "true":
        button.dispatch_event("click")  # a second press ends the worker, unless it is too soon
    assert ran(cells[2], "print('cost', town.cost(explorer.routes))") == ""
    expect(outputs_of(cells[2])).to_have_text(cost.inner_text())
    player.get_by_role("button", name="Undo").click()
    expect(cost).to_have_text("cost 640", timeout=LONG)


def test_a_reload_keeps_edits_and_dates_the_stored_outputs_without_python(page, cells, home):
    drawing = next(c for c in cells if "show(poor" in c.locator("textarea").input_value())
    source = next(c for c in cells if c.locator("textarea").input_value().startswith("source_h"))
    setting = next(c for c in cells if "poor = " in c.locator("textarea").input_value())
    code = setting.locator("textarea").input_value().replace("[[2, 5]", "[[5, 2]")
    ran(setting, code)
    other = page.context.new_page()
    other.goto(home + LESSON)
    there = {
        cell: other.locator(f"#{cell.get_attribute('id')}") for cell in (setting, drawing, source)
    }
    expect(there[setting].locator("textarea")).to_have_value(code)
    for cell, is_stale in ((setting, True), (drawing, True), (source, False)):
        expect_stale(there[cell], is_stale)
    assert other.evaluate("performance.getEntries().every(e => !e.name.includes('/python/'))")
    other.close()


def test_work_survives_a_reset_a_reload_and_a_second_tab(visit, home):
    page = visit(LESSON)
    page.context.route("**/assets/python/*", lambda route: None)  # Python never loads
    other = page.context.new_page()
    other.goto(home + LESSON)
    here, there = (tab.locator("[data-exercise='3.2']") for tab in (page, other))
    here.locator("textarea").fill("first")
    expect(there.locator("textarea")).to_have_value("first")
    there.get_by_role("button", name="Reset the code").click()
    expect(here.locator("textarea")).to_have_value(re.compile("^def two_opt"))
    here.locator("textarea").fill("second")
    page.reload()
    for code in ("first", "second"):
        here.get_by_role("button", name="Bring my code back").click()
        expect(there.locator("textarea")).to_have_value(code)


def test_code_that_the_site_of_0_2_kept_still_opens(visit, home):
    page = visit("glossary/")
    kept = {"exercise 3.2": TWO_OPT, "savings": "# mine"}
    for name, code in kept.items():
        page.evaluate(
            "e => localStorage.setItem(...e)", [f"filo2x /manual/ {name}", json.dumps(code)]
        )
    for name, path in zip(kept, (LESSON, "tutorials/assignments/savings/"), strict=True):
        page.goto(home + path)
        expect(page.get_by_label(f"Code for {name}")).to_have_value(kept[name])


def test_a_prediction_takes_a_guess_and_keeps_it(visit):
    page = visit(LESSON)
    answer, guess = page.locator(".reveal").first, page.get_by_label("Your prediction").first
    for words in ("", "  "):
        guess.fill(words)
        guess.press("Enter")
        expect(answer).to_be_hidden()
    guess.fill("<b>both</b>")
    guess.press("Enter")
    for _ in range(2):
        expect(answer.locator("summary")).to_have_text("You predicted: <b>both</b>")
        expect(answer.locator(".output").first).to_be_visible()
        expect(page.locator(".reveal").nth(1)).to_be_hidden()
        page.reload()


def test_hints_come_one_at_a_time_before_the_answer(visit):
    page = visit(LESSON)
    expect(page.locator("[data-exercise='3.1'] textarea")).to_be_visible()
    summaries = page.locator("[data-exercise='3.1'] ~ details > summary").all()
    summaries = summaries[: [each.text_content() for each in summaries].index("One answer") + 1]
    assert len(summaries) >= 2
    for n, summary in enumerate(summaries):
        assert [each.is_visible() for each in summaries] == [m <= n for m in range(len(summaries))]
        summary.click()
        expect(summaries[min(n + 1, len(summaries) - 1)]).to_be_visible()
