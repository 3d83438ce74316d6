"""``solve`` in the page: the core in WebAssembly against the native one, and Stop.

The tests share one Python, and call it as the page's parts do.
"""

import inspect
import zlib

import core_cases
import pytest
from built_site import LONG, ONLY_THIS_HOST, photograph, visiting
from lesson_page import outputs_of, start, told
from playwright.sync_api import expect

import filo2x

pytestmark = [pytest.mark.browser, pytest.mark.filterwarnings("ignore::filo2x.SolverWarning")]

ANY_PAGE = "citing/"
RUN = """async ([home, code, presses]) => {
  const python = await import(`${home}assets/live/python.js`);
  let [printed, timer] = ["", null];
  function listen(event) {
    printed += event.printed ?? "";
    if (!printed.includes("press Stop") || timer) return;
    timer = setInterval(() => presses-- > 0 && python.stop(), 10);
  }
  await python.call("run", { code }, listen).catch((error) => (printed += error.message));
  clearInterval(timer);
  return printed.trim();
}"""
IMPORTS = "import filo2x, warnings\nfrom core_cases import *\n"
LIVE_RUN = """import filo2x
from filo2x.widgets import live_run
cold = {"routemin_iterations": 0, "initial_temperature": 1}  # it keeps improving
result = live_run(filo2x.generate(20_000), iterations=10**9, **cold).wait()
print(f"{result.stopped_by} at {result.cost:,}")"""
ASK_FOR_STOP = """
phases = []
def ask(progress):
    assert progress.phase == {phase!r} or not progress.iterations, "the phase is over"
    phases.append(progress.phase)
    if progress.phase == {phase!r} and phases.count(progress.phase) == 3:
        print("press Stop")
"""


@pytest.fixture(scope="module")
def page(browser, home):
    with visiting(browser, home) as visit:
        yield visit(ANY_PAGE)


@pytest.fixture
def run(page, home):
    def run_(code, presses=1):
        return page.evaluate(RUN, [home, IMPORTS + code, presses])

    source = inspect.getsource(core_cases)
    page.evaluate(RUN, [home, f"open('core_cases.py', 'w').write({source!r})", 0])
    return run_


def warnings_of(call):
    return f"""
with warnings.catch_warnings(record=True) as said:
    warnings.simplefilter("always")
    result = {call}
print(*[each.message for each in said], result.backend, result.lag, result.routes, sep="|")
"""


@pytest.mark.parametrize("name", core_cases.CASES)
def test_the_routes_are_those_of_the_native_core(run, name):
    said = run(f"warnings.simplefilter('ignore')\nprint(outcome({name!r}))")
    assert said == core_cases.outcome(name)


def test_solvers_take_turns_under_a_lag_and_the_page_says_so(run):
    on_threads = filo2x.solve(core_cases.CITY, solvers=2, lag=3, iterations=500)
    said, *facts = run(warnings_of("filo2x.solve(CITY, solvers=4, iterations=500)")).split("|")
    assert "the 4 solvers take turns under a lag of 3" in said
    assert facts == ["numba", "3", str(on_threads.routes)]


def test_a_recording_of_many_pages_has_the_native_changes_and_replays(run, tmp_path):
    """With no pause between its turns, the solver fills the journal, and must give way itself."""
    options = {"search": "paper", "solvers": 1, "lag": 3, "iterations": 4500}
    town, path = filo2x.generate(12), tmp_path / "run.rec"
    filo2x.solve(town, record=path, **options)
    changes = [(c.ticket, c.base, c.verdict) for c in filo2x.read_changes(path, town)]
    said = run(f"""
import zlib
from filo2x.core import turns
town = filo2x.generate(12)
usual, turns.SLICE_SECONDS = turns.SLICE_SECONDS, float("inf")
result = filo2x.solve(town, record="run.rec", **{options})
turns.SLICE_SECONDS = usual
changes = [(c.ticket, c.base, c.verdict) for c in filo2x.read_changes("run.rec", town)]
print(zlib.crc32(repr(changes).encode()), filo2x.replay(town, "run.rec").routes == result.routes)
""")
    assert said == f"{zlib.crc32(repr(changes).encode())} True"


@pytest.mark.parametrize("search", ["paper", "extended"])
def test_verify_holds_the_core_in_the_page_to_the_reference(run, search):
    call = f"filo2x.verify(filo2x.generate(12), search={search!r}, iterations=5, lag=1)"
    assert run(f"print({call}.ok)").endswith("True")


def test_a_time_limit_ends_the_run(run):
    assert run("print(filo2x.solve(CITY, time_limit=0.3).stopped_by)") == "time"


def test_progress_comes_with_the_best_routes_and_can_end_the_run(run):
    said = run("""
seen = []
def watch(progress):
    if progress.iterations:
        seen.append(progress.best_cost == CITY.cost(progress.best_routes()))
    return len(seen) == 3
result = filo2x.solve(CITY, iterations=10**9, on_progress=watch)
print(seen[:3], result.stopped_by)
""")
    assert said == "[True, True, True] interrupt"


def test_rules_run_on_the_reference_and_the_page_says_so(run):
    options = "iterations=3, routemin_iterations=0, search='paper'"
    call = f"filo2x.solve(filo2x.generate(12), rules=filo2x.Rules(order=order), {options})"
    said = run("def order(view, customer):\n    return customer\n" + warnings_of(call))
    assert "they run on the reference" in said.split("|")[0]
    assert said.split("|")[1] == "reference"


def test_a_site_without_the_module_solves_on_the_reference_and_says_so(run):
    call = "filo2x.solve(filo2x.generate(12), iterations=5, routemin_iterations=2)"
    module = "from filo2x.core.machine.target import MODULE\n"
    run(module + "MODULE.rename(MODULE.with_name('away'))")
    said, *facts = run(warnings_of(call)).split("|")
    run(module + "MODULE.with_name('away').rename(MODULE)")
    assert "built without the core" in said
    assert facts == ["reference", "None", run(f"print({call}.routes)")]


@pytest.mark.parametrize(
    ("phase", "endless"),
    [
        ("coreopt", "CITY, iterations=10**9"),
        ("routemin", "CITY, routemin_iterations=10**9, search='paper'"),
        ("routemin", "too_much_for_one_vehicle(), routemin_iterations=1, time_limit=10**6"),
    ],
)
def test_stop_keeps_the_best_solution_and_ends_a_loop_of_solves(run, phase, endless):
    said = run(f"""{ASK_FOR_STOP.format(phase=phase)}
warnings.simplefilter("ignore")
filo2x.kept = []
while True:
    filo2x.kept.append(filo2x.solve({endless}, on_progress=ask))
""")
    assert said == "press Stop\nStopped."
    kept = "(result,) = filo2x.kept\nprint(result.stopped_by, len(sum(result.routes, [])))"
    assert run(kept) == "interrupt 120"


def test_stop_ends_a_loop_and_keeps_python_but_a_second_press_ends_python(run):
    is_kept = "print(hasattr(filo2x, 'mark'))"
    assert run("filo2x.mark = 1\nprint('press Stop')\nwhile True: pass").endswith("Stopped.")
    assert run(is_kept) == "True"
    stubborn = "while True:\n  try:\n    print('press Stop')\n    while True: pass\n  except: pass"
    assert run(stubborn, presses=10**9).endswith("Stopped.")
    assert "No module named 'core_cases'" in run(is_kept)


def test_a_live_run_shows_its_map_while_it_runs_and_its_stop_keeps_the_best(visit):
    cell = visit("tutorials/03-moves/").locator(".cell").first
    start(cell, LIVE_RUN)
    widget = outputs_of(cell).locator(".fx")
    expect(widget.locator(".fx-phase")).to_have_text("Core optimisation", timeout=LONG)
    canvas, cost = widget.locator("canvas"), widget.locator("[data-chart='Best cost'] .fx-value")
    expect(canvas).not_to_have_attribute("data-routes", "0")
    picture = canvas.evaluate("(canvas) => canvas.toDataURL()")
    changed = "([canvas, picture]) => canvas.toDataURL() !== picture"
    cell.page.wait_for_function(changed, arg=[canvas.element_handle(), picture], polling=300)
    widget.get_by_role("button", name="Stop").click()
    expect(widget.locator(".fx-phase")).to_have_text("Stopped", timeout=LONG)
    told(cell)
    photograph(outputs_of(cell), "live-run-in-a-page")
    expect(outputs_of(cell)).to_contain_text(f"interrupt at {cost.text_content()}")


def test_under_a_policy_without_blob_addresses_code_runs_and_stop_ends_python(browser, home):
    def forbid_blobs(route):
        policy = {"content-security-policy": ONLY_THIS_HOST.replace(" blob:", "")}
        response = route.fetch()
        route.fulfill(response=response, headers=response.headers | policy)

    with browser.new_context() as context:
        context.route("**/worker.js", forbid_blobs)
        page = context.new_page()
        page.goto(home + ANY_PAGE)
        busy = "import time\nbegan = time.time()\nwhile time.time() < began + 0.5: pass\n"
        code = busy + "print('press Stop')\ntry:\n  while True: pass\nfinally: print('heard')"
        assert page.evaluate(RUN, [home, code, 1]) == "press Stop\nStopped."
