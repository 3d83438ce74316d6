"""The playground, on one page and one start of Pyodide."""

import re

import pytest
from built_site import LONG, SCREENS, photograph, visiting
from playwright.sync_api import expect

import filo2x
from filo2x.formats.tsplib.writer import write_instance

pytestmark = pytest.mark.browser

ROUND_PATCH = """
def ruin(solution, seed, count, rng):
    return [seed, *[j for j in solution.search.neighbors[seed] if j][: count - 1]]
"""
DROP = """([name, text]) => {
  const dataTransfer = new DataTransfer();
  dataTransfer.items.add(new File([text], name));
  const event = new DragEvent("drop", { dataTransfer, bubbles: true, cancelable: true });
  document.querySelector(".live-map").dispatchEvent(event);
}"""


@pytest.fixture(scope="module")
def page(browser, home):
    with visiting(browser, home) as visit:
        yield visit("playground/")


def run(page, code, button="Run", **settings):
    page.locator("textarea").fill(code)
    for name, value in ({"iterations": 8, "solvers": 1, "seed": 0} | settings).items():
        page.get_by_label(name.title(), exact=True).fill(str(value))
    page.get_by_role("button", name=button, exact=True).click()
    expect(page.locator(".live-output")).to_have_attribute("aria-busy", "false", timeout=LONG)
    return page.locator(".live-output").inner_text()


def test_the_starting_code_is_the_papers_search(page):
    run(page, page.locator("textarea").input_value(), iterations=12)
    yours, papers = (page.locator(f"path.live-{kind}") for kind in ("best", "papers"))
    expect(papers).to_have_attribute("d", re.compile(r"^M([^L]+L){12}[^L]+$"))
    assert yours.get_attribute("d") == papers.get_attribute("d")
    assert len({point.split(",")[1] for point in yours.get_attribute("d").split("L")}) > 1
    photograph(page, "playground")


def test_customers_are_placed_by_keys_and_by_clicks(page):
    page.locator(".playground").get_by_role("button", name="Clear").press("Enter")
    assert "no customer yet" in run(page, ROUND_PATCH)
    sheet = page.locator(".live-map")
    # The depot at (300, 100), and customers 60 to its right and then 80 down: 60 + 80 + 100.
    for key in ["d", *["ArrowRight"] * 3, "Enter", *["ArrowDown"] * 4, "Enter"]:
        sheet.press(key)
    for count in (3, 2):
        sheet.click(position={"x": 40, "y": 40})
        expect(page.locator(".live-customer")).to_have_count(count)
    assert "reached 240 with 1 route," in run(page, ROUND_PATCH)


def test_a_files_run_with_an_edited_ruin_is_that_of_solve_on_threads(page, tmp_path):
    instance = filo2x.generate(25, seed=4, route_length=5)
    write_instance(instance, tmp_path / "mine.vrp")
    page.locator("input[type=file]").set_input_files(tmp_path / "mine.vrp")
    expect(page.locator(".live-notice")).to_contain_text("mine.vrp: 25 customers", timeout=LONG)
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


def test_a_dropped_table_asks_for_what_it_lacks_and_its_name_stays_text(page):
    notice = page.locator(".live-notice")
    page.evaluate(DROP, ["<b>a.csv", "x,y,demand\n0,0,0\n3,4,1\n6,eight,1\n"])
    expect(notice).to_contain_text(re.compile(r"<b>a\.csv.*\b4\b.*eight"), timeout=LONG)
    page.evaluate(DROP, ["a.csv", "x,y,demand\n0,0,0\n3,4,1\n6,8,1\n"])
    expect(notice).to_contain_text("capacity")
    page.locator("input[step=any]").fill("2")
    page.keyboard.press("Enter")
    expect(notice).to_contain_text("2 customers")
    assert "reached 20 with 1 route," in run(page, ROUND_PATCH)


@pytest.mark.parametrize(
    ("code", "told"),
    [
        ("def ruin(solution, seed, count, rng):\n    return [sed]", "Line 2: return [sed]"),
        ("def accept(delta, temperature, rng):\n    pass", "accept must give True or False"),
        ("def riun(): pass", "defines none of the functions"),
    ],
)
def test_a_faulty_part_is_named(page, code, told):
    assert told in run(page, code)


def test_the_stepper_runs_the_readers_ruin(page):
    page.get_by_role("button", name="Back to my map").click()
    assert run(page, "def ruin(solution, seed, count, rng):\n    return [2]", "Step through") == ""
    page.keyboard.press("m")
    expect(page.locator(".fx-unserved[data-customer]")).to_have_attribute("data-customer", "2")


def test_the_town_the_settings_and_the_code_survive_stop_and_a_reload(page):
    code = "def accept(delta, temperature, rng):\n    print('in')\n    while True: pass"
    page.get_by_label("Seed").fill("7")
    page.locator("textarea").fill(code)
    page.keyboard.press("Control+Enter")
    expect(page.locator(".live-output")).to_contain_text("in", timeout=LONG)
    page.locator(".live-bar").get_by_role("button", name="Stop").click()
    expect(page.locator(".live-output")).to_contain_text("Stopped.")
    count = page.locator(".live-customer").count()
    page.reload()
    expect(page.locator("textarea")).to_have_value(code)
    expect(page.get_by_label("Seed")).to_have_value("7")
    expect(page.locator(".live-customer")).to_have_count(count)


@pytest.mark.parametrize("screen", SCREENS)
def test_the_map_and_the_code_take_the_ink_of_the_dark_theme(visit, screen):
    page = visit("playground/", screen, color_scheme="dark")
    ink = page.evaluate("getComputedStyle(document.querySelector('.md-typeset p')).color")
    expect(page.locator(".live-depot")).to_have_css("fill", ink)
    area, copy = (page.locator(each).bounding_box() for each in ("textarea", ".live-copy"))
    assert area == copy
    photograph(page, f"playground-{screen}-dark")
