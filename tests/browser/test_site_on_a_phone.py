"""On a narrow screen, what belongs together is seen together."""

import re

import pytest
from playwright.sync_api import expect
from slow_network import held_back

from filo2x.widgets import lab_puzzle

pytestmark = pytest.mark.browser

PHONE = {"width": 390, "height": 740}
IS_UNCOVERED = """(element) => {
  const { left, right, top, bottom } = element.getBoundingClientRect();
  const x = (left + right) / 2;
  return [top + 3, bottom - 3].every((y) => element.contains(document.elementFromPoint(x, y)));
}"""
TO_THE_BOTTOM = "element => { element.scrollIntoView({ block: 'end' }); scrollBy(0, 4); }"


@pytest.fixture
def phone(visit, home):
    page = visit("citing/")
    page.set_viewport_size(PHONE)

    def open_(path):
        page.goto(home + path)
        return page

    return open_


def assert_in_sight(*elements):
    for element in elements:
        expect(element).to_be_in_viewport(ratio=0.99)
        assert element.evaluate(IS_UNCOVERED), element


def test_the_first_screen_offers_the_course_and_the_solver(phone):
    page = phone("")
    lesson, solver = (
        page.get_by_role("link", name=n) for n in ("Start lesson 1", "Solve your own stops")
    )
    assert_in_sight(lesson, solver)
    lesson.click()
    expect(page).to_have_url(re.compile("tutorials/01-"))


def test_the_labs_narration_is_in_sight_of_the_last_solvers_buttons(phone):
    lab = phone("tutorials/07-parallel-schema/").locator(".live-widget .fx-lab:visible").first
    last = lab.locator(".fx-solver .fx-handles").last
    last.evaluate(TO_THE_BOTTOM)
    assert_in_sight(last, lab.locator(".fx-narration"))


def test_a_puzzle_says_solved_in_sight_of_the_last_solver(static_page, tmp_path):
    puzzle = lab_puzzle("discard")
    for solver in (1, 0):
        puzzle.generate(solver)
    puzzle.drain()
    puzzle.save(tmp_path / "puzzle.html")
    page = static_page(tmp_path / "puzzle.html", viewport=PHONE).page
    page.locator(".fx").press("End")
    page.locator(".fx-solver").last.evaluate(TO_THE_BOTTOM)
    assert_in_sight(
        page.locator(".fx-solver").last, page.locator(".fx-progress", has_text="Solved.")
    )


def test_the_stepper_shows_its_source_with_its_buttons_and_the_ends_and_loads_of_savings(phone):
    stepper = phone("tutorials/02-savings/").locator(".fx-stepper").first
    step = stepper.get_by_role("button", name="Step into")
    stepper.locator(".fx-map").evaluate(TO_THE_BOTTOM)
    assert_in_sight(step, stepper.locator(".fx-source"), stepper.locator(".fx-listing"))
    stepper.locator(".fx-variables").evaluate(TO_THE_BOTTOM)
    assert_in_sight(step, stepper.locator(".fx-variables"))
    expect(stepper.locator(".fx-carried")).to_have_count(stepper.locator(".fx-route").count())
    expect(stepper.locator(".fx-variables")).to_contain_text("j's route")


def test_the_explorers_error_is_in_sight_of_its_fields_and_its_verdict_of_its_maps(phone):
    page = phone("tutorials/03-moves/")
    page.route("**/assets/python/**", lambda route: route.fulfill(body="not Python"))
    explorer = page.locator(".fx-explorer").first
    explorer.get_by_label("i", exact=True).fill("2")
    expect(explorer.get_by_role("alert")).to_contain_text("Python did not load")
    explorer.locator(".fx-map").last.evaluate(TO_THE_BOTTOM)
    assert_in_sight(
        explorer.get_by_label("i", exact=True),
        explorer.get_by_role("alert"),
        explorer.locator(".fx-narration"),
    )
    expect(explorer.get_by_role("button", name="Apply")).to_be_disabled()


def test_the_guides_tables_keep_their_headings(phone):
    tables = (
        phone("teaching/")
        .locator("table[data-cards]")
        .evaluate_all("""all => all.map(table => [
      [...table.tHead.rows[0].cells].map(cell => cell.textContent),
      [...table.rows[1].cells].map(cell => getComputedStyle(cell, "::before").content),
    ])""")
    )
    assert {"Moodle", "They think"} <= {headings[0] for headings, _ in tables}
    for headings, labels in tables:
        assert all(heading in label for heading, label in zip(headings, labels, strict=True))


@pytest.mark.parametrize(
    "link",
    ["06-ruin-and-recreate/#algorithm-3", "07-parallel-schema/#idea-4-everyone-judges-alike"],
)
def test_a_link_lands_on_its_section_however_late_the_widgets_grow(phone, link):
    page = phone("citing/")
    with held_back(page, "**/tutorials/**/*.json"):
        phone(f"tutorials/{link}")
        page.add_style_tag(content="* { overflow-anchor: none }")  # as in Safari
    expect(page.locator(".player:not(:has(.fx))")).to_have_count(0)
    is_at_the_top = (
        "Math.abs(document.querySelector(':target').getBoundingClientRect().top - 70) < 30"
    )
    page.wait_for_function(f"() => {is_at_the_top}", timeout=20_000)
