"""What a cell shows beside its prints. In the browser, this is ``IPython.display.display``."""

import contextlib
import sys
from collections.abc import Iterator
from typing import Any

from filo2x_reference.model.changes import Change

from .readers_code import Tell

__all__ = ["display"]

MOST_SHOWN = 100


class Outputs:
    """Those of one run of one cell. Its widgets get the places ``name-0``, ``name-1`` and so on."""

    def __init__(self, tell: Tell, name: str) -> None:
        self._tell, self._name, self._room = tell, name, MOST_SHOWN
        self.widgets: dict[str, object] = {}

    def show(self, value: Any) -> None:
        self._room -= 1
        if self._room == -1:
            self._tell({"text": "… the rest of what this cell displays is left out"})
        elif self._room >= 0 and _is_widget(value):
            self._show_widget(value)
        elif self._room >= 0:
            markup = _markup(value)
            self._tell({"html": markup} if markup else {"text": f"{value!r:.20000}"})

    def _show_widget(self, widget: object) -> None:
        from . import hosting

        if widget not in self.widgets.values():
            place = f"{self._name}-{len(self.widgets)}"
            self.widgets[place] = widget
            self._tell({"place": place, "widget": hosting.put(place, widget)})


_current: list[Outputs] = []


@contextlib.contextmanager
def displayed_in(outputs: Outputs) -> Iterator[None]:
    _current.append(outputs)
    try:
        yield
    finally:
        _current.pop()


def display(*values: object) -> None:
    """Show each as a cell shows the value of its last line."""
    for value in values if _current else ():
        _current[-1].show(value)


def _is_widget(value: object) -> bool:
    base = sys.modules.get("filo2x.widgets.base")  # which is slow to import for nothing
    return base is not None and isinstance(value, base.Widget)


def _markup(value: Any) -> str | None:
    if isinstance(value, Change):
        from filo2x.display import change_html

        value = change_html(value)
    for method in () if isinstance(value, type) else ("_repr_html_", "_repr_svg_"):
        if hasattr(value, method) and (markup := getattr(value, method)()):
            return str(markup)
    return None
