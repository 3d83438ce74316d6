"""What a reader does in a lesson's page."""

from built_site import LONG
from playwright.sync_api import expect

CALL = """async ([home, code]) => {
  let printed = "";
  const { call } = await import(`${home}assets/live/python.js`);
  await call("run", { code }, (event) => (printed += event.printed));
  return printed;
}"""


def printed_by(page, home, code):
    """Run code in the page's Python, outside any cell."""
    return page.evaluate(CALL, [home, code]).strip()


def start(cell, code=None):
    if code is not None:
        cell.locator("textarea").fill(code)
    cell.locator("textarea").press("Shift+Enter")


def told(cell):
    """Its verdict or its error, once it has run."""
    expect(cell.locator(".live-output")).to_have_attribute("aria-busy", "false", timeout=LONG)
    return cell.locator(".live-output").inner_text().strip()


def ran(cell, code=None):
    start(cell, code)
    return told(cell)


def outputs_of(cell):
    position = cell.evaluate("cell => [...document.querySelectorAll('.cell')].indexOf(cell)")
    return cell.page.locator(f"#outputs-{position}")
