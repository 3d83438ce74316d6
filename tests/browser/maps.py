"""Clicking on a widget's map, which is drawn anew at each answer from Python."""

CENTRE = """(widget, customer) => {
  const dot = widget.querySelector(`[data-customer='${customer}']`);
  dot.scrollIntoView({ block: "nearest" });
  const { x, y, width, height } = dot.getBoundingClientRect();
  return [x + width / 2, y + height / 2];
}"""


def pick(widget, *customers):
    """By its place, since a dot could be replaced between finding it and clicking on it."""
    for customer in customers:
        widget.locator(f"[data-customer='{customer}']").first.wait_for()
        widget.page.mouse.click(*widget.evaluate(CENTRE, customer))
