"""The live run in JupyterLab, on the compiled core."""

import re

import pytest
from playwright.sync_api import expect

pytestmark = pytest.mark.browser

COMPILING = 180_000  # milliseconds, for an empty compile cache
COLOURED_PIXELS = """(canvas) => {
  const { data } = canvas.getContext("2d").getImageData(0, 0, canvas.width, canvas.height);
  return data.filter((red, at) => at % 4 === 0 && Math.abs(red - data[at + 2]) > 60).length;
}"""


def test_30000_customers_are_drawn_while_the_kernel_is_free_until_stop_is_pressed(notebook):
    widget = notebook.show(
        "cold = {'routemin_iterations': 0, 'initial_temperature': 1}  # it keeps improving\n"
        "run = live_run(filo2x.generate(30_000), solvers=2, time_limit=500, **cold); run"
    )
    expect(widget.locator(".fx-phase")).to_have_text("Core optimisation", timeout=COMPILING)
    canvas, cost = widget.locator("canvas"), widget.locator("[data-chart='Best cost'] .fx-value")
    expect(canvas).not_to_have_attribute("data-routes", "0")
    expect(canvas).to_have_attribute("data-stops", "30000")
    assert canvas.evaluate(COLOURED_PIXELS) > 10_000
    picture = canvas.evaluate("(canvas) => canvas.toDataURL()")
    expect(cost).not_to_have_text(cost.text_content())
    changed = "([canvas, picture]) => canvas.toDataURL() !== picture"
    notebook.page.wait_for_function(changed, arg=[canvas.element_handle(), picture], polling=300)
    expect(widget.locator(".fx-curve")).to_have_count(3)
    assert notebook.run("6 * 7, run.running")[0]["data"]["text/plain"] == "(42, True)"
    widget.get_by_role("button", name="Stop").click()
    expect(widget.locator(".fx-phase")).to_have_text("Stopped")
    notebook.photograph(widget, "live-30000")
    best, discarded, ending = notebook.value(
        "[run.wait().cost, run.result.discarded, run.result.stopped_by]"
    )
    assert ending == "interrupt"
    expect(cost).to_have_text(f"{best:,}")
    discards = widget.locator("[data-chart='Changes discarded'] .fx-value")
    expect(discards).to_have_text(re.compile(rf"^{discarded:,} \("))
    expect(widget.get_by_role("button", name="Stop")).to_be_disabled()


def test_a_failure_during_the_run_is_shown(notebook):
    widget = notebook.show("""
told = []
def listen(progress):
    if told:
        raise OSError(told[0])
live_run(filo2x.generate(20), backend="reference", solvers=1, time_limit=60, on_progress=listen)""")
    notebook.value("told.append('<b>disk</b> full')")
    expect(widget.locator(".fx-problem").first).to_have_text("OSError: <b>disk</b> full")


ENDLESS = "live_run(filo2x.generate(12), backend='reference', solvers=1, time_limit=300)"
START_CELL = """(source) => {
  const notebook = jupyterapp.shell.currentWidget.content, cells = notebook.model.sharedModel;
  cells.addCell({ cell_type: "code", source, metadata: { trusted: true } });
  notebook.activeCellIndex = cells.cells.length - 1;
  jupyterapp.commands.execute("notebook:run-cell");
}"""
KERNEL = "jupyterapp.shell.currentWidget.sessionContext.session.kernel"


@pytest.mark.parametrize("subshells", [True, False])
def test_stop_works_while_a_cell_waits_for_the_run(notebook, subshells):
    page, widget = notebook.page, notebook.show(f"ended = None; run = {ENDLESS}; run")
    if subshells and not page.evaluate(f"{KERNEL}.supportsSubshells"):
        pytest.skip("this kernel has no subshells")
    if not subshells:  # as with ipykernel 6
        hidden = "{ value: false, configurable: true }"
        page.evaluate(f"void Object.defineProperty({KERNEL}, 'supportsSubshells', {hidden})")
    page.evaluate(START_CELL, "print('waiting', flush=True); ended = run.wait().stopped_by")
    expect(page.locator(".jp-RenderedText", has_text="waiting")).to_be_visible()
    for _ in range(2):  # the second report was surely made during the wait
        counter = widget.locator(".fx-counter")
        expect(counter).not_to_have_text(counter.text_content())
    widget.get_by_role("button", name="Stop").click()
    expect(widget.locator(".fx-phase")).to_have_text("Stopped")
    page.evaluate(f"delete {KERNEL}.supportsSubshells")
    page.wait_for_function(f"{KERNEL}.status === 'idle'")
    assert notebook.value("run.result.stopped_by") == "interrupt"
    assert notebook.value("ended") == ("interrupt" if subshells else None)
    expect(widget.locator(".fx-problem:visible")).to_have_count(0)


def test_stop_gives_advice_where_an_interrupt_does_nothing(notebook):
    """As in VS Code."""
    page, widget = notebook.page, notebook.show(f"run = {ENDLESS}; run")
    for name, value in [("supportsSubshells", "false"), ("interrupt", "async () => {}")]:
        fake = f"{{ value: {value}, configurable: true }}"
        page.evaluate(f"void Object.defineProperty({KERNEL}, '{name}', {fake})")
    page.evaluate(START_CELL, "print('held', flush=True); run.wait()")
    expect(page.locator(".jp-RenderedText", has_text="held")).to_be_visible()
    for _ in range(2):  # the second report was surely made during the wait
        counter = widget.locator(".fx-counter")
        expect(counter).not_to_have_text(counter.text_content())
    widget.get_by_role("button", name="Stop").click()
    advice = widget.get_by_text("Interrupt it, and the run will stop")
    try:
        expect(advice).to_be_visible()
    finally:
        page.evaluate(f"delete {KERNEL}.supportsSubshells; delete {KERNEL}.interrupt")
        page.evaluate(f"{KERNEL}.interrupt()")
    expect(widget.locator(".fx-phase")).to_have_text("Stopped")
    expect(advice).to_be_hidden()
    page.wait_for_function(f"{KERNEL}.status === 'idle'")


def test_running_a_cell_again_stops_its_earlier_runs_and_no_others(notebook):
    notebook.run(f"runs = [{ENDLESS}]")
    notebook.run(f"runs += [{ENDLESS}, {ENDLESS}]")
    assert notebook.value("[run.running for run in runs]") == [True] * 3
    notebook.page.evaluate(
        "async () => void await jupyterapp.commands.execute('notebook:run-cell')"
    )
    running = notebook.value("[run.running for run in runs]")
    notebook.run("for run in runs: run.stop()")
    assert running == [True, False, False, True, True]
