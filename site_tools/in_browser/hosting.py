"""Widgets whose other half is on a page.

The page keeps a journal of all that it has asked of each. Widgets are deterministic, so a new
worker, after Stop, catches up by going through the journal again.
"""

import ast
import json
import linecache
import re
import zlib
from typing import Any

from anywidget import AnyWidget

Data = dict[str, Any]

_open: dict[str, tuple[Any, int]] = {}
"""For each place on the page, its widget and how much of the journal that has seen."""


def made_by(script: str) -> Any:
    """The value of a script's last statement."""
    *statements, last = ast.parse(script).body
    names: Data = {"__name__": "__main__"}
    source = "\n".join(map(ast.unparse, statements)) + "\n"
    # The stepper shows the lines of a rule, and knows a notebook's cell by this form of name.
    cell = f"<ipython-input-{zlib.crc32(source.encode())}>"
    linecache.cache[cell] = (len(source), None, source.splitlines(keepends=True), cell)
    exec(compile(source, cell, "exec"), names)
    return eval(ast.unparse(last), names)


def portrait(widget: Any) -> Data:
    """All that a page needs to draw a widget: the module that renders it, and its state."""
    inherited = {*AnyWidget.class_trait_names(), "_esm", "_css", "_anywidget_id"}
    names = sorted(set(widget.trait_names(sync=True)) - inherited)
    module = re.findall(r'modules\["([\w-]+)"\]\.render', widget._esm)[-1]
    return {"module": module, "state": {name: getattr(widget, name) for name in names}}


def show(place: str, script: str) -> Data:
    """Put a new widget in a place."""
    _open[place] = made_by(script), 0
    return portrait(_open[place][0])


def catch_up(place: str, script: str, journal: list[Data]) -> Data:
    """Go through what is new in the journal, and tell what came of its last entry."""
    widget, seen = _open.pop(place) if place in _open else (made_by(script), 0)
    outcome: Data = {}
    for count, entry in enumerate(journal[seen:], seen + 1):
        for name, value in entry["set"].items():
            setattr(widget, name, value)
        before = _texts(widget) if count == len(journal) else {}
        widget.outbox.clear()
        widget.handler(widget, entry["message"], [])
        if before:
            changed = [name for name, text in _texts(widget).items() if text != before[name]]
            state = {name: getattr(widget, name) for name in changed}
            outcome = {"state": state, "messages": widget.outbox}
    _open[place] = widget, len(journal)
    return outcome


def _texts(widget: Any) -> dict[str, str]:
    return {name: json.dumps(value) for name, value in portrait(widget)["state"].items()}
