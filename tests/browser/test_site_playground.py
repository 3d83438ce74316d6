"""The playground, on one page and one start of Pyodide."""

import base64
import json
import re

import pytest
from built_site import LONG, SCREENS, drop, photograph, visiting
from playwright.sync_api import expect

import filo2x
from filo2x.formats.tsplib.writer import write_instance

pytestmark = pytest.mark.browser

ROUND_PATCH = """
def ruin(solution, seed, count, rng):
    return [seed, *[j for j in solution.search.neighbors[seed] if j][: count - 1]]
"""
ENDLESS = "def accept(delta, temperature, rng):\n    print('in')\n    while True: pass"
STALE = "Out of date"


@pytest.fixture(scope="module")
def page(browser, home):
    with visiting(browser, home) as visit:
        yield visit("playground/")


def press(page, name):
    page.locator(".playground").get_by_role("button", name=name, exact=True).first.click()


def start(page, code, button="Run", **settings):
    page.locator("textarea").fill(code)
    page.get_by_label("Local search").check()
    for name, value in ({"iterations": 8, "solvers": 1, "seed": 0} | settings).items():
        page.get_by_label(name.title(), exact=True).fill(str(value))
    press(page, button)


def run(page, code, button="Run", **settings):
    start(page, code, button, **settings)
    expect(page.locator(".live-output")).to_have_attribute("aria-busy", "false", timeout=LONG)
    return page.locator(".live-output").inner_text()


def test_the_starting_code_is_the_papers_search(page):
    run(page, page.locator("textarea").input_value(), iterations=12)
    yours, papers = (page.locator(f"path.live-{kind}") for kind in ("best", "papers"))
    expect(papers).to_have_attribute("d", re.compile(r"^M([^L]+L){12}[^L]+$"))
    assert yours.get_attribute("d") == papers.get_attribute("d")
    assert len({point.split(",")[1] for point in yours.get_attribute("d").split("L")}) > 1
    photograph(page, "playground")


def test_the_chart_shows_all_of_a_long_cost(page):
    is_whole = page.evaluate(
        """async () => {
          const { drawCurves } = await import("../assets/players/chart.js");
          const plot = document.querySelector(".live-chart");
          const format = (value) => value.toLocaleString("en-US");
          const curves = [["live-best", [[0, 1234567890.12], [1, 12345.67]]]];
          drawCurves(plot, curves, { height: 110, format, last: 1, lastWords: "" });
          return [...plot.querySelectorAll("text")].every((label) => label.getBBox().x >= 0);
        }"""
    )
    assert is_whole


def test_a_result_is_out_of_date_while_its_code_or_settings_differ(page):
    note, code = page.locator(".live-bar .live-stale"), page.locator("textarea").input_value()
    for control, value in ((page.locator("textarea"), code), (page.get_by_label("Seed"), "0")):
        control.fill("1")
        expect(note).to_contain_text(STALE)
        expect(page.locator(".live-figures")).to_have_attribute("data-stale", "")
        control.fill(value)
        expect(note).to_be_empty()


def test_a_run_of_new_code_ends_the_one_under_way(page):
    start(page, ENDLESS)
    output = page.locator(".live-output")
    expect(output).to_contain_text("in", timeout=LONG)
    page.locator("textarea").fill("def ruin(solution, seed, count, rng):\n    return []")
    page.keyboard.press("Control+Enter")
    expect(output).to_have_text(re.compile(r"^Your ruin reached [\d,]+ map units"), timeout=LONG)
    expect(page.locator(".live-bar .live-stale")).to_be_empty()


def test_the_papers_run_has_no_best_cost_if_it_is_stopped(page):
    """The reader's code makes the paper's ruin wait for Stop, and then puts it right."""
    code = (
        "import filo2x_reference.shaking.ruin as papers\n"
        "usual = papers.nearest_served\n"
        "def wait(*_):\n"
        "    papers.nearest_served = usual\n"
        "    print('waiting')\n"
        "    while True: pass\n"
        "papers.nearest_served = wait\n"
    )
    start(page, code + ROUND_PATCH, seed=5)
    expect(page.locator(".live-output")).to_contain_text("waiting", timeout=LONG)
    press(page, "Stop")
    expect(page.locator(".live-output")).to_contain_text("Stopped.", timeout=LONG)
    expect(page.locator("[data-figure=best]")).to_contain_text("Your best")
    expect(page.locator("[data-figure=papers]")).to_contain_text("The paper's run, unfinished")


def test_a_new_map_has_none_of_the_last_maps_result_error_or_stepper(page):
    for code, button in ((ROUND_PATCH, "Run"), ("1 / 0", "Run"), (ROUND_PATCH, "Step through")):
        run(page, code, button, iterations=2)
        shown = page.locator(".live-output > *, .live-route, .plan-headline, .live-stage > *")
        expect(shown).not_to_have_count(0)
        press(page, "Scatter 10")
        expect(shown).to_have_count(0)


def test_clear_can_be_undone_and_a_second_tab_adds_to_the_first(page):
    customers = page.locator(".live-customer")
    expect(customers).not_to_have_count(0)
    count, other = customers.count(), page.context.new_page()
    other.goto(page.url)
    expect(other.locator(".live-customer")).to_have_count(count)
    press(page, "Clear")
    expect(other.locator(".live-customer")).to_have_count(0)
    press(page, "Bring the customers back")
    press(page, "Scatter 10")
    expect(other.locator(".live-customer")).to_have_count(count + 10)
    press(other, "Scatter 10")
    expect(customers).to_have_count(count + 20)
    other.close()


def test_a_map_that_cannot_be_solved_is_told_in_its_own_words(page):
    capacity = page.locator(".live-buttons").get_by_label("Capacity")
    capacity.fill("8")
    assert "Raise Capacity from 8 to 9" in run(page, ROUND_PATCH)
    expect(page.locator(".live-moved title").first).to_contain_text("demand 9")
    capacity.fill("0")
    assert "from 1 to 1,000,000" in run(page, ROUND_PATCH)
    capacity.fill("30")


def test_customers_are_placed_by_keys_and_by_clicks(page):
    press(page, "Clear")
    assert "no customer yet" in run(page, ROUND_PATCH)
    sheet = page.locator(".live-map")
    # The depot at (300, 100), and customers 60 to its right and then 80 down: 60 + 80 + 100.
    for key in ["d", *["ArrowRight"] * 3, "Enter", *["ArrowDown"] * 4, "Enter"]:
        sheet.press(key)
    for count in (3, 2):
        sheet.click(position={"x": 40, "y": 40})
        expect(page.locator(".live-customer")).to_have_count(count)
    assert "reached 240 map units with 1 route," in run(page, ROUND_PATCH)


def test_a_files_run_with_an_edited_ruin_is_that_of_solve_on_threads(page, tmp_path):
    instance = filo2x.generate(25, seed=4, route_length=5)
    write_instance(instance, tmp_path / "mine.vrp")
    page.locator("[data-file=stops]").set_input_files(tmp_path / "mine.vrp")
    expect(page.locator(".plan-account")).to_contain_text("Customers25", timeout=LONG)
    exec(ROUND_PATCH, names := {})
    fixed = {"backend": "reference", "search": "paper", "lag": 2, "routemin_iterations": 0}
    same = {"iterations": 10, "solvers": 3, "seed": 2}
    yours, papers = (
        filo2x.solve(instance, **fixed, **same, **more)
        for more in ({"plugins": filo2x.Plugins(ruin=names["ruin"])}, {})
    )
    assert yours.cost != papers.cost
    told = (
        f"reached {yours.cost:,} with {len(yours.routes)} routes, and the paper's {papers.cost:,}"
    )
    assert told in run(page, ROUND_PATCH, **same)


def test_a_dropped_table_asks_for_what_it_lacks_and_its_routes_have_names_and_are_saved(page):
    messages, target = page.locator(".plan-messages"), page.locator(".live-maps")
    drop(target, "<b>a.csv", "x,y,demand\n0,0,0\n3,4,1\n6,eight,1\n")
    expect(messages).to_contain_text(re.compile(r"<b>a\.csv.*\b4\b.*eight"), timeout=LONG)
    drop(target, "a.csv", "lat,lon,demand,window\n50,8,0,\n50.1,8,1,09:00-10:00\n")
    expect(messages).to_contain_text("Speed (only on the page Solve)")
    drop(target, "a.csv", "name,x (km),y (km),demand\nYard,0,0,0\nMill,3,4,1\nQuay,6,8,1\n")
    messages.get_by_role("button", name="Capacity").click()
    page.keyboard.type("2")
    assert "reached 20 km with 1 route," in run(page, ROUND_PATCH)
    expect(page.locator(".plan-map canvas")).to_have_attribute("data-names", "3")
    page.locator(".live-plan > summary").click()
    with page.expect_download() as saved:
        press(page, "CSV (.csv)")
    assert {row.split(",")[2] for row in saved.value.path().read_text().split()[1:]} == {
        "Mill",
        "Quay",
    }


@pytest.mark.parametrize(
    ("code", "told"),
    [
        ("def ruin(solution, seed, count, rng):\n    return [sed]", "Line 2: return [sed]"),
        ("def accept(delta, temperature, rng):\n    pass", "accept must give True or False"),
        ("def accept(*_): return True\ndef riun(): pass", "riun in line 2 would never run"),
    ],
)
def test_a_faulty_part_is_named(page, code, told):
    assert told in run(page, code)
    expect(page.locator("[data-figure=best] b")).to_have_text("–")


def test_the_stepper_runs_the_readers_ruin(page):
    page.get_by_role("button", name="Back to my map").click()
    assert run(page, "def ruin(solution, seed, count, rng):\n    return [2]", "Step through") == ""
    page.keyboard.press("m")
    expect(page.locator(".fx-unserved[data-customer]")).to_have_attribute("data-customer", "2")


def test_the_town_the_settings_and_the_code_survive_stop_and_a_reload(page):
    page.get_by_label("Seed").fill("7")
    page.locator("textarea").fill(ENDLESS)
    page.keyboard.press("Control+Enter")
    expect(page.locator(".live-output")).to_contain_text("in", timeout=LONG)
    page.locator(".live-bar").get_by_role("button", name="Stop").click()
    expect(page.locator(".live-output")).to_contain_text("Stopped.")
    count = page.locator(".live-customer").count()
    page.reload()
    expect(page.locator("textarea")).to_have_value(ENDLESS)
    expect(page.get_by_label("Seed")).to_have_value("7")
    expect(page.locator(".live-customer")).to_have_count(count)


def test_what_the_playground_of_filo2x_0_2_stored_still_opens(page):
    table = base64.b64encode(b"id,x,y,demand\nA,3,4,1\nYard,0,0,0\nB,6,8,1\n").decode()
    file = {"file": "old.csv", "content": table, "capacity": 2, "depot": "Yard"}
    stored = {
        "town": {"stops": [[300, 100, 0], [360, 100, 4], [360, 180, 5]], "capacity": "9"},
        "town file": file | {"points": [[0, 4000], [1500, 2000], [3000, 0]], "notice": ""},
        "settings": {"iterations": 3, "solvers": 2, "seed": 4},
        "the playground": ROUND_PATCH,
    }
    page.evaluate("localStorage.clear()")
    for name, value in stored.items():
        entry = [f"filo2x /manual/ {name}", json.dumps(value)]
        page.evaluate("([key, text]) => localStorage.setItem(key, text)", entry)
    page.reload()
    expect(page.get_by_label("Local search")).to_be_checked()
    expect(page.get_by_label("Solvers")).to_have_value("2")
    output = page.locator(".live-output")
    press(page, "Run")
    expect(output).to_contain_text("Your ruin reached 20 with 1 route", timeout=LONG)
    expect(page.locator(".plan-account")).to_contain_text("'Yard', as given")
    press(page, "Back to my map")
    press(page, "Run")
    expect(output).to_contain_text("reached 240 map units with 1 route", timeout=LONG)


@pytest.mark.parametrize("screen", SCREENS)
def test_the_map_and_the_code_take_the_ink_of_the_dark_theme(visit, screen):
    page = visit("playground/", screen, color_scheme="dark")
    ink = page.evaluate("getComputedStyle(document.querySelector('.md-typeset p')).color")
    expect(page.locator(".live-depot")).to_have_css("fill", ink)
    area, copy = (page.locator(each).bounding_box() for each in ("textarea", ".live-copy"))
    assert area == copy
    photograph(page, f"playground-{screen}-dark")
