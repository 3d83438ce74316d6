"""Where the course's pictures go: into panels on a sheet, which is shown when the cell ends.

A sheet is SVG. It becomes a matplotlib figure where a program needs one: as soon as it uses a
panel as axes, if the notebook has imported pyplot, and outside a notebook.
"""

import contextlib
import sys
from collections.abc import Callable, Iterator
from typing import TYPE_CHECKING, Any, NamedTuple

from filo2x.display.drawer.shapes import Picture
from filo2x.display.drawer.svg import row
from filo2x.display.markup import Html
from filo2x.model.ranges import require_whole

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_WIDTHS = {1: 420, 2: 380}
_LEAST_WIDTH = 290

_drawn_on: dict["_Sheet", None] = {}
"""The sheets that this cell has drawn on, in order."""
_collectors: list[list[Html]] = []


class Drawing(NamedTuple):
    picture: Callable[[int], Picture]
    """For a panel of this width."""
    paint: Callable[["Axes"], None] | None = None
    """A better way to put it on matplotlib's axes than to copy the picture's shapes."""

    def on_axes(self, ax: "Axes") -> None:
        from filo2x.course.on_axes import paint_picture

        if self.paint is None:
            paint_picture(ax, self.picture(_WIDTHS[2]))
        else:
            self.paint(ax)


class _Sheet:
    def __init__(self, count: int) -> None:
        self.count = count
        self.drawings: list[tuple[int, Drawing, Picture]] = []
        """Each with the number of its panel."""
        self.axes: list[Axes] = []

    def add(self, panel: int, drawing: Drawing) -> None:
        is_taken = any(panel == other for other, _, _ in self.drawings)
        if self.axes or is_taken:  # only axes can hold one drawing over another
            drawing.on_axes(self.as_axes()[panel])
        else:
            picture = drawing.picture(_WIDTHS.get(self.count, _LEAST_WIDTH))
            self.drawings.append((panel, drawing, picture))
            _drawn_on[self] = None

    def as_axes(self) -> list["Axes"]:
        from filo2x.course.on_axes import new_axes

        if not self.axes:
            self.axes = new_axes(self.count)
            _drawn_on.pop(self, None)
            for panel, drawing, _ in self.drawings:
                drawing.on_axes(self.axes[panel])
        return self.axes

    def html(self) -> Html:
        return row([picture for _, _, picture in sorted(self.drawings, key=lambda each: each[0])])


class Panel:
    """A place for one picture. It also has every attribute of matplotlib's axes."""

    __slots__ = ("_number", "_sheet")

    def __init__(self, sheet: _Sheet, number: int) -> None:
        self._sheet, self._number = sheet, number

    def __getattr__(self, name: str) -> Any:
        # A notebook asks every value for `_repr_html_` and the like, which needs no figure.
        if name in self.__slots__ or (name.startswith("_") and not self._sheet.axes):
            raise AttributeError(name)
        return getattr(self._sheet.as_axes()[self._number], name)

    def __eq__(self, other: object) -> bool:
        """matplotlib lays out a colour bar only beside the axes that equal its ``ax``."""
        return other is self or (bool(self._sheet.axes) and other is self._sheet.axes[self._number])

    def __hash__(self) -> int:
        return id(self)

    def __repr__(self) -> str:
        return f"<panel {self._number + 1} of {self._sheet.count}>"


def panels(count: int = 2) -> list[Any]:
    """So many places side by side, each for the ``ax`` of one picture. They wrap on a phone."""
    sheet = _Sheet(require_whole("count", count, 0, 100))
    if not _collectors and not _shows_at_the_end_of_a_cell():
        return sheet.as_axes()
    return [Panel(sheet, number) for number in range(count)]


def put(drawing: Drawing, ax: "Panel | Axes | None") -> None:
    place = panels(1)[0] if ax is None else ax
    if isinstance(place, Panel):
        place._sheet.add(place._number, drawing)
    else:
        drawing.on_axes(place)


@contextlib.contextmanager
def collected() -> Iterator[list[Html]]:
    """To run a cell without a kernel. After the block, the list holds the sheets that it drew."""
    _collectors.append(sheets := list[Html]())
    try:
        yield sheets
    finally:
        _collectors.pop().extend(_finished())


def _finished() -> list[Html]:
    sheets = [sheet.html() for sheet in _drawn_on]
    _drawn_on.clear()
    return sheets


def _shows_at_the_end_of_a_cell() -> bool:
    """Arrange that, if this is a notebook. One that has pyplot may want to save the figure."""
    shell = sys.modules["IPython"].get_ipython() if "IPython" in sys.modules else None
    if shell is None or not hasattr(shell, "kernel"):
        return False
    pyplot = sys.modules.get("matplotlib.pyplot")
    if pyplot is not None and any(value is pyplot for value in shell.user_ns.values()):
        return False
    if _show not in shell.events.callbacks["post_execute"]:
        shell.events.register("post_execute", _show)
    return True


def _show() -> None:
    from IPython.display import display

    for sheet in _finished():
        display(sheet)
