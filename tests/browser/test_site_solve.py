"""The page that solves, on one page and one start of Pyodide. ``visiting`` fails on any request
to another host."""

import re
from pathlib import Path

import pytest
from built_site import LONG, ROOT, drop, photograph, visiting
from playwright.sync_api import expect

import filo2x

pytestmark = pytest.mark.browser

EXAMPLE = ROOT / "docs/assets/examples/bologna.csv"
ODD = "<img src=x onerror=alert(1)>"
OWN_HEADINGS = f"Who;East;North;Cans;minutes\nYard;0;0;0;0\n{ODD};3;4;2;5\nMill;6;8;2;7\n"


@pytest.fixture(scope="module")
def page(browser, home):
    with visiting(browser, home) as visit:
        yield visit("solve/")


def press(page, name):
    page.locator(".solver").get_by_role("button", name=name, exact=True).click()


def is_read(page):
    expect(page.locator(".plan-problem")).to_have_attribute("aria-busy", "false", timeout=LONG)


def fill(page, **fields):
    for name, value in fields.items():
        page.locator(f"#field-{name}").fill(str(value))
        page.locator(f"#field-{name}").blur()
    is_read(page)


def give(page, name, text):
    drop(page.locator(".solver"), name, text)
    expect(page.locator(".plan-file-name").first).to_have_text(name)
    is_read(page)


def solve(page, **fields):
    fill(page, **fields)
    press(page, "Solve")
    expect(page.locator(".solver")).to_have_attribute("aria-busy", "false", timeout=LONG)
    return page.locator(".plan-verdict").inner_text()


def download(page, name):
    with page.expect_download(timeout=LONG) as saved:
        page.get_by_role("button", name=name).click()
    return Path(saved.value.path())


def test_the_example_gives_the_commands_routes_and_files(page, tmp_path):
    press(page, "Try an example")
    is_read(page)
    expect(page.locator(".plan-account")).to_contain_text("36 of 60 customers")
    told = solve(page, iterations=200)
    result = filo2x.solve(EXAMPLE, capacity=700, speed=20, iterations=200, solvers=1, lag=0)
    assert f"at a cost of {result.cost / 1000:,.1f} km. The plan keeps all the limits." in told
    for suffix in (".csv", ".tsv", ".geojson", ".sol"):
        result.write(own := tmp_path / f"own{suffix}")
        assert download(page, f"({suffix})").read_bytes() == own.read_bytes()
    saved = filo2x.solve(result.instance, initial=download(page, "(.xlsx)"), iterations=0)
    assert sorted(saved.routes) == sorted(result.routes)

    expect(page.locator(".plan-map canvas")).to_have_attribute("data-names", re.compile(r"[3-6]\d"))
    expect(page.locator(".plan-timeline svg title")).to_have_count(60)
    name = result.instance.names[result.routes[2][1]]
    page.get_by_label("Find a stop").fill(name.upper())
    page.keyboard.press("Enter")
    expect(page.locator(".plan-lists")).to_contain_text(f"{name} is stop 2 of route 3.")
    names = [result.instance.names[stop] for stop in (0, *result.routes[2], 0)]
    expect(page.locator(".plan-sheet td:nth-child(3)")).to_have_text(names)
    photograph(page, "solve")


def test_a_result_is_out_of_date_while_its_input_differs(page):
    note, verdict = page.locator(".live-stale"), page.locator(".plan-verdict")
    page.locator("#field-capacity").fill("7000")
    expect(note).to_contain_text("Out of date")
    expect(verdict).to_have_attribute("data-stale", "")
    fill(page, capacity=700)
    expect(note).to_be_empty()
    expect(verdict).not_to_have_attribute("data-stale", "")


def test_a_refused_table_is_mended_in_the_form_and_its_text_stays_text(page):
    give(page, "<b>day.csv", OWN_HEADINGS)
    refusal = page.locator(".plan-messages .plan-refusal")
    expect(refusal).to_contain_text("<b>day.csv")
    for heading, role in {"East": "x", "North": "y", "Cans": "demand", "Who": "name"}.items():
        page.get_by_label(f"Role of {heading}").select_option(role)
        is_read(page)
    refusal.get_by_role("button", name="mark 'minutes' as service time").click()
    expect(page.get_by_label("Role of minutes")).to_have_value("service_time")
    refusal.get_by_role("button", name="Capacity").click()
    expect(page.locator("#field-capacity")).to_be_focused()
    # One van would need 20 + 5 + 7.
    assert "2 routes, at a cost of 30." in solve(page, capacity=4, max_length=30, iterations=5)
    page.get_by_label("Find a stop").fill("onerror")
    page.keyboard.press("Enter")
    expect(page.locator(".plan-sheet")).to_contain_text(ODD)
    expect(page.locator(".solver img")).to_have_count(0)


def test_a_click_on_a_stop_opens_its_list_and_the_map_zooms(page):
    """The three places lie on a line, so the stop at (3, 4) is in the middle of the map."""
    canvas, sheet = page.locator(".plan-map canvas"), page.locator(".plan-sheet")
    page.get_by_label("Find a stop").fill("Mill")
    page.keyboard.press("Enter")
    expect(sheet).not_to_contain_text(ODD)
    canvas.dblclick()
    expect(canvas).to_have_attribute("data-zoom", "2")
    expect(sheet).to_contain_text(ODD)
    press(page, "Show all")
    expect(canvas).to_have_attribute("data-zoom", "1")


def test_a_plan_that_breaks_a_limit_says_so(page):
    told = solve(page, vehicles=1)
    assert "breaks your limits" in told
    assert "keeps all" not in told


def test_a_matrix_gives_the_costs(page):
    give(page, "two.csv", "name,demand\nDepot,0\nMill,1\n")
    expect(page.locator("#field-vehicles")).to_have_value("")
    drop(page.locator(".plan-file").last, "roads.csv", "min,Depot,Mill\nDepot,0,4\nMill,7,0\n")
    expect(page.locator(".plan-file-name").last).to_have_text("roads.csv")
    assert "1 route, at a cost of 11 min." in solve(page, capacity=1)


def test_the_template_is_a_workbook_that_the_page_reads(page):
    page.locator("[data-file=stops]").set_input_files(download(page, "Get the template"))
    expect(page.locator(".plan-account")).to_contain_text("capacity 1000 kg", timeout=LONG)


def test_stop_keeps_the_best_routes_of_20000_stops(page):
    instance = filo2x.generate(20_000, seed=1)
    places = zip(instance.coordinates.tolist(), instance.demands.tolist(), strict=True)
    rows = [f"Shop {n},{x},{y},{demand}" for n, ((x, y), demand) in enumerate(places)]
    give(page, "many.csv", "\n".join(["name,x,y,demand", *rows]))
    fill(page, capacity=instance.capacity, iterations=10**9)
    press(page, "Solve")
    expect(page.locator(".plan-counter")).to_contain_text("iterations", timeout=LONG)
    press(page, "Stop")
    expect(page.locator(".plan-headline")).to_contain_text("before you stopped", timeout=LONG)
    lines = download(page, "(.sol)").read_text().splitlines()[:-1]
    routes = [list(map(int, line.partition(":")[2].split())) for line in lines]
    assert filo2x.check(instance, routes) == []
    canvas = page.locator(".plan-map canvas")
    expect(canvas).to_have_attribute("data-routes", str(len(routes)))
    expect(canvas).to_have_attribute("data-names", "0")
    page.get_by_label("Find a stop").fill(f"Shop {routes[-1][0]}")
    page.keyboard.press("Enter")
    expect(page.locator(".plan-sheet h3")).to_have_text(f"Route {len(routes)}")
    expect(canvas).not_to_have_attribute("data-names", "0")
