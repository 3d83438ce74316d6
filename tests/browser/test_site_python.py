"""The site's widgets and code boxes, on Pyodide, against the same code on this Python.

A start of Pyodide is dear. So the tests share one page, and bring other pages' parts into it.
"""

import hashlib
import json

import pytest
from built_site import LONG, ROOT, photograph, visiting
from lesson_page import printed_by, ran
from maps import pick
from playwright.sync_api import expect

from filo2x.grading.catalog import ASSIGNMENTS
from filo2x.widgets.lab.puzzles import PUZZLES
from site_tools.in_browser import hosting

pytestmark = pytest.mark.browser

BORROW = """async ([home, path, selector]) => {
  const markup = await (await fetch(home + path)).text();
  const element = new DOMParser().parseFromString(markup, "text/html").querySelector(selector);
  document.getElementById("borrowed")?.remove();
  document.querySelector("h1").after(Object.assign(element, { id: "borrowed" }));
  const live = (name) => import(`${home}assets/live/${name}.js`);
  if (element.matches(".code-box")) return (await live("code-box")).codeBox(element);
  const portrait = await (await fetch(new URL(element.dataset.widget, home + path))).json();
  await (await live("widget")).host(element, String(Math.random()), portrait);
  return portrait.script;
}"""
DIGEST = """
import hashlib, json
from filo2x.widgets.lab.puzzles import PUZZLES
from site_tools.in_browser import hosting
state = hosting.portrait(hosting.made_by({!r}))["state"]
print(hashlib.sha256(json.dumps(state, sort_keys=True).encode()).hexdigest())
"""


@pytest.fixture(scope="module")
def page(browser, home):
    with visiting(browser, home) as visit:
        yield visit("tutorials/03-moves/", reduced_motion="reduce")


@pytest.fixture
def borrow(page, home):
    def borrow_(path, selector):
        script = page.evaluate(BORROW, [home, path, selector])
        return page.locator("#borrowed"), script

    return borrow_


def outcome(box, code, button="Grade"):
    box.locator("textarea").fill(code)
    box.get_by_role("button", name=button, exact=True).click()
    expect(box.locator(".live-output")).to_have_attribute("aria-busy", "false", timeout=LONG)
    return box.locator(".live-output").inner_text().strip()


def settled(player):
    expect(player.locator(".live-status")).to_have_attribute("data-state", "idle", timeout=LONG)
    expect(player.locator(".fx-problem")).to_be_empty()


def routes_on(map_):
    drawn = map_.locator("[data-route]").evaluate_all("all => all.map(e => e.dataset.route)")
    return sorted([int(customer) for customer in route.split()] for route in drawn)


def test_the_first_touch_loads_python_with_progress_and_the_click_is_not_lost(page, site):
    player = page.locator(".player").first
    before = player.locator(".fx-map").first
    expect(player.locator(".fx-counter")).to_have_text("cost 640")
    assert page.evaluate("performance.getEntries().every(e => !e.name.includes('/python/'))")
    before.evaluate("(map) => map.scrollIntoView({ block: 'center' })")
    pick(player, 12)
    expect(player.get_by_role("progressbar")).to_be_in_viewport()
    pick(player, 11)
    settled(player)
    explorer = hosting.made_by(json.loads(stored_widgets(site, "03-*")[0].read_bytes())["script"])
    shown = explorer.select(12, 11)
    expect(player.get_by_label("j", exact=True)).to_have_value("11")
    assert routes_on(player.locator(".fx-map").last) == sorted(
        [route for route in explorer.routes if route not in shown.before] + shown.after
    )
    assert sum(path.stat().st_size for path in (site / "assets/python").rglob("*")) < 11e6


def stored_widgets(site, pattern="*"):
    paths = sorted(
        [*site.glob(f"tutorials/{pattern}/*.json"), *site.glob(f"assets/{pattern}.json")]
    )
    return [path for path in paths if "script" in json.loads(path.read_bytes())]


def test_every_widget_has_the_same_steps_without_threads_as_the_build_gave_it_with(
    site, page, home
):
    modules = set()
    for path in stored_widgets(site):
        stored = json.loads(path.read_bytes())
        digest = hashlib.sha256(json.dumps(stored["state"], sort_keys=True).encode()).hexdigest()
        assert printed_by(page, home, DIGEST.format(stored["script"])) == digest, path
        modules.add(stored["module"])
    assert modules == {"explorer-widget", "lab-widget", "stepper-widget"}


def test_a_stepper_goes_on_past_its_stored_steps_by_keys_alone(page, borrow):
    player, script = borrow("tutorials/06-ruin-and-recreate/", "[data-widget]")
    stepper = hosting.made_by(script)
    last = stepper.seek(stepper._trace["reached"])
    player.locator(".fx").press("End")
    expect(player.locator(".fx-counter")).to_have_text(f"step {last.index:,}")
    page.keyboard.press("i")
    step = stepper.forward("iteration")
    expect(player.locator(".fx-counter")).to_have_text(f"step {step.index:,}", timeout=LONG)
    assert step.index > last.index
    assert routes_on(player.locator(".fx-map")) == sorted(map(list, step.routes))
    stepper.close()


def test_the_reader_schedules_the_lab(page, borrow):
    player, script = borrow("tutorials/07-parallel-schema/", "[data-widget]")
    lab = hosting.made_by(script)
    lab.seek(len(lab.turns))
    player.locator(".fx").press("End")
    for _ in range(4):
        lab.run(1)
        page.keyboard.press("ArrowRight")
        counter = player.locator(".fx-counter")
        expect(counter).to_have_text(f"turn {len(lab.turns)}", timeout=LONG)
    expect(player.locator(".fx-narration")).to_contain_text(lab.scheduler.moments[-1].text)


def test_a_puzzle_is_solved_and_stays_ticked_and_the_next_one_opens(page, home, borrow):
    player, _ = borrow("puzzles/", "[data-widget]")
    for name in ("Solver 1", "Solver 0"):
        solver = player.get_by_role("group", name=name, exact=True)
        expect(solver.get_by_role("button", name="Generate")).to_be_enabled(timeout=LONG)
        solver.get_by_role("button", name="Generate").press("Enter")
    player.get_by_role("button", name="Drain the queues").press("Enter")
    expect(player.locator(".fx-puzzle")).to_have_attribute("data-state", "solved", timeout=LONG)
    player.get_by_role("button", name="Next puzzle").press("Enter")
    expect(player.locator(".fx-puzzle")).to_contain_text(PUZZLES[1].goal)
    other = page.context.new_page()
    other.goto(home + "puzzles/")
    expect(other.locator(".fx-tab", has_text="✓")).to_have_text(["1✓"])
    other.goto(home + "course/")
    expect(other.locator("[data-solved][data-tick^=puzzle]")).to_have_text([PUZZLES[0].title])
    other.close()


@pytest.mark.parametrize(
    ("code", "told"),
    [
        ("x = 1", "printed nothing"),
        ("x = 1\nprint(x / 0)", "Line 2: print(x / 0)\nZeroDivisionError"),
        ("x = 1\ndef f(:\n", "Line 2: def f(:\nSyntaxError"),
        ("def f(): f()\nf()", "RecursionError"),
        ("raise SystemExit(3)", "SystemExit: 3"),
        ("input()", "put the value in the code"),
        ("import matplotlib", "install filo2x"),
        ("for n in range(10**5): print(n)", "the rest of the output is left out"),
        ("print('<b>é</b>')\n'<i>'", "<b>é</b>\n'<i>'"),
    ],
)
def test_a_slip_is_told_in_the_readers_own_lines(borrow, code, told):
    box, _ = borrow("tutorials/assignments/savings/", ".code-box")
    said = outcome(box, code, "Run")
    assert told in said
    assert "site-packages" not in said


@pytest.mark.parametrize("name", ASSIGNMENTS)
def test_an_assignment_that_needs_no_core_gives_its_model_answer_full_marks(site, borrow, name):
    path = f"tutorials/assignments/{name}/"
    if ASSIGNMENTS[name].needs_core or name == "numba-port":
        assert "needs numba" in (site / path / "index.html").read_text("utf-8")
        return
    box, _ = borrow(path, ".code-box")
    marks = ASSIGNMENTS[name].marks
    answer = (ROOT / f"instructors/answers/{name}.py").read_text("utf-8")
    assert f"{name}, {marks} of {marks}" in outcome(box, answer, "Grade")
    expect(box.locator(".live-output")).to_have_attribute("data-verdict", "right")


def test_a_wrong_submission_gets_its_smallest_case_with_a_picture_and_downloads(page, borrow):
    box, _ = borrow("tutorials/assignments/savings/", ".code-box")
    starter = (ROOT / "tutorials/assignments/savings/submission.py").read_text("utf-8")
    assert "savings, 0 of 100" in outcome(box, starter, "Grade")
    code = starter + "\n\ndef construct(search):\n    return [[i] for i in search.customers]\n"
    assert "expected" in outcome(box, code, "Grade")
    assert box.locator(".live-output img").first.evaluate("e => e.decode().then(() => e.width)") > 0
    photograph(box, "assignment")
    with page.expect_download() as download:
        box.get_by_role("button", name="Download").click()
    assert download.value.suggested_filename == "submission.py"
    assert download.value.path().read_text("utf-8") == code


def test_a_briefs_marks_belong_to_its_code_and_need_its_assignment_line(page, borrow):
    box, _ = borrow("tutorials/assignments/savings/", ".code-box")
    answer = (ROOT / "instructors/answers/savings.py").read_text("utf-8")
    assert "100 of 100" in outcome(box, answer)
    expect(box.locator(".live-solved")).to_have_text("✓ Solved")
    for line in ("", 'ASSIGNMENT = "moves"'):
        box.locator("textarea").fill(code := answer.replace('ASSIGNMENT = "savings"', line))
        expect(box.locator(".live-stale")).to_contain_text("Out of date")
        expect(box.locator(".live-solved")).to_have_text("Solved earlier, with other code")
        assert outcome(box, code).startswith('The file needs the line ASSIGNMENT = "savings"')


def test_stop_ends_the_marking_of_an_endless_loop_and_a_key_during_it_is_not_lost(borrow):
    box, _ = borrow("tutorials/assignments/savings/", ".code-box")
    area, output = box.locator("textarea"), box.locator(".live-output")
    area.fill('ASSIGNMENT = "savings"\ndef saving(*_):\n    while True: pass')
    for then, said in ((None, "Stopped while marking"), ("x = 1", "needs the line")):
        area.press("Shift+Enter")
        expect(box.locator(".live-status")).to_contain_text("Marking 1", timeout=LONG)
        if then:
            area.fill(then)
            expect(output).to_have_attribute("data-stale", "")
            area.press("Shift+Enter")
        box.get_by_role("button", name="Stop").click()
        expect(output).to_contain_text(said, timeout=LONG)


def test_tab_passes_through_a_code_box_until_the_reader_types(visit):
    page = visit("tutorials/03-moves/")
    box = page.locator("[data-exercise]").first
    box.locator("textarea").focus()
    page.keyboard.press("Tab")
    expect(box.get_by_role("button", name="Check")).to_be_focused()
    box.locator("textarea").fill("a\nb")
    for key, text in (("Control+a", "a\nb"), ("Tab", "    a\n    b"), ("Shift+Tab", "a\nb")):
        page.keyboard.press(key)
        expect(box.locator("textarea")).to_have_value(text)


def test_a_download_that_breaks_off_is_told_and_tried_again(visit):
    page = visit("tutorials/03-moves/")
    page.route("**/*.bin", lambda route: route.fulfill(body=b"cut short"))
    box = page.locator("[data-exercise]").first
    assert "Python did not load" in ran(box)
    page.unroute("**/*.bin")
    box.get_by_role("button", name="Check").click()
    expect(box.locator(".live-status")).to_contain_text("Starting Python")
    box.get_by_role("button", name="Stop").click()
    expect(box.locator(".live-output")).to_contain_text("Stopped.")


def test_the_home_page_hands_its_lab_over(visit):
    page = visit("")
    page.get_by_role("button", name="Take over").press("Enter")
    expect(page.locator(".live-widget .fx-lab")).to_be_focused()
    expect(page.get_by_role("progressbar")).to_be_visible()
