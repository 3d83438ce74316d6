"""Widgets whose other half is on a page.

The page keeps a journal of all that it has asked of each. Widgets are deterministic, so a new
worker, after Stop, catches up by going through the journal again.
"""

import re
from typing import Any

from . import readers_code
from .readers_code import Tell

Data = dict[str, Any]

NEW_CELL = "# %% a new cell"
"""A line of a script, after which its lines count from 1 again."""


class _Hosted:
    def __init__(self, widget: Any) -> None:
        self.widget = widget
        self.seen = 0
        """How much of the journal it has been through."""
        self.changed: set[str] = set()
        """The parts of its state that the page has not heard of."""
        widget.observe(lambda change: self.changed.add(change.name), _state_names(widget))

    def news(self) -> Data:
        names, self.changed = self.changed, set()
        return {name: getattr(self.widget, name) for name in sorted(names)}


_open: dict[str, _Hosted] = {}
"""By their places on the page."""


def made_by(script: str) -> Any:
    """The value of a script's last statement."""
    names, value = dict(readers_code.NAMES), None
    for cell in filter(None, (part.strip("\n") for part in script.split(NEW_CELL))):
        value = readers_code.execute(cell, readers_code.file_of(cell), names)
    return value


def portrait(widget: Any) -> Data:
    """All that a page needs to draw a widget: the module that renders it, and its state."""
    module = re.findall(r'modules\["([\w-]+)"\]\.render', widget._esm)[-1]
    return {
        "module": module,
        "state": {name: getattr(widget, name) for name in _state_names(widget)},
    }


def _state_names(widget: Any) -> list[str]:
    from anywidget import AnyWidget  # a lesson that shows no widget does not wait for it

    inherited = {*AnyWidget.class_trait_names(), "_esm", "_css", "_anywidget_id"}
    return sorted(set(widget.trait_names(sync=True)) - inherited)


def put(place: str, widget: Any) -> Data:
    """Put a widget in a place, and give its portrait."""
    _open[place] = _Hosted(widget)
    return portrait(widget)


def show(place: str, script: str) -> Data:
    return put(place, made_by(script))


def has(place: str) -> bool:
    return place in _open


def forget(prefix: str) -> None:
    for place in [place for place in _open if place.startswith(prefix)]:
        del _open[place]


def resume(prefix: str, journals: dict[str, list[Data]]) -> None:
    """Bring new widgets to the state that the page shows already."""
    for place in [place for place in _open if place.startswith(prefix)]:
        catch_up(place, journals.get(place, []))
        _open[place].news()


def tell_changes(tell: Tell) -> None:
    """Of those that code has made, and not a request."""
    for place, hosted in _open.items():
        if hosted.changed:
            tell({"place": place, "state": hosted.news()})


def catch_up(place: str, journal: list[Data]) -> Data:
    """Go through what is new in the journal, and tell what came of its last entry."""
    hosted = _open.pop(place)  # if Stop cuts a request short, the widget has to be made anew
    widget, outcome = hosted.widget, Data()
    for entry in journal[hosted.seen :]:
        for name, value in entry["set"].items():
            setattr(widget, name, value)
        hosted.changed.clear()
        widget.outbox.clear()
        widget.handler(widget, entry["message"], [])
        outcome = {"state": hosted.news(), "messages": widget.outbox}
    hosted.seen, _open[place] = len(journal), hosted
    return outcome
