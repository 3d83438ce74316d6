"""The frame of a report's picture: its panels, its legend and its files, at a size for print."""

import io
import math
import re
import textwrap
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

import matplotlib
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.transforms import offset_copy

from filo2x.bench.markup import one_line
from filo2x.bench.rows import Case
from filo2x.bench.study import Study
from filo2x.system.hushing import hushed

FORMATS: dict[str, dict[str, Any]] = {
    "png": {},
    "pdf": {"CreationDate": None},
    "svg": {"Date": None},
}
"""With the metadata under which the same rows give the same file."""
_STYLE: Any = {
    "text.parse_math": False,  # names are the user's text, and a dollar sign is no formula
    "text.usetex": False,
    "font.size": 9,
    "axes.titlesize": 9,
    "legend.fontsize": 8,
    "legend.frameon": False,
    "lines.markersize": 5,
    "pdf.fonttype": 42,  # many publishers refuse Type 3 fonts
    "svg.hashsalt": "filo2x",
}
_TEXT_INCHES = 6.3
"""The width of the text on an A4 page, so that a figure needs no scaling."""
_MOST_COLUMNS = 2
_PANEL_INCHES = 2.9
_LEGEND_LINE_INCHES = 0.17
_LETTERS_IN_A_LINE = 88


@dataclass(frozen=True)
class Picture:
    name: str
    title: str
    """For the caption. A figure for print holds no title of its own."""
    note: str
    draw: Callable[[Axes, Study, Sequence[Case]], None]
    """Draws one set, or leaves the axes empty."""
    by_set: bool = True

    def markdown(self) -> str:
        return f"## {self.title}\n\n{self.note}\n\n![{self.title}]({self.name}.png)"

    def files(self, study: Study) -> dict[str, bytes]:
        """By name. There are none if the rows hold nothing to show."""
        found = {}
        with matplotlib.rc_context(_STYLE), hushed(UserWarning):  # of missing glyphs
            if figure := self.figure(study):
                for kind, metadata in FORMATS.items():
                    content = io.BytesIO()
                    figure.savefig(content, format=kind, dpi=150, metadata=metadata)
                    figure.set_layout_engine("none")  # once is enough, and it is slow
                    found[f"{self.name}.{kind}"] = content.getvalue()
        return found

    def figure(self, study: Study) -> Figure | None:
        sets = study.sets if self.by_set else {"": study.cases}
        sets = {name: cases for name, cases in sets.items() if self._shows(study, cases)}
        if not sets:
            return None
        columns = min(len(sets), _MOST_COLUMNS)
        rows = math.ceil(len(sets) / columns)
        figure, legend_lines = Figure(layout="constrained"), 0
        for at, (name, cases) in enumerate(sets.items(), 1):
            ax = figure.add_subplot(rows, columns, at)
            ax.set_title(shortened(name, 30), loc="left", fontweight="bold")
            ax.grid(alpha=0.25)
            self.draw(ax, study, cases)
            legend_lines = max(legend_lines, _add_legend(ax, _LETTERS_IN_A_LINE // columns))
        height = max(_PANEL_INCHES, 0.6 * len(ax.get_yticks()) if not self.by_set else 0)
        figure.set_size_inches(_TEXT_INCHES, rows * (height + legend_lines * _LEGEND_LINE_INCHES))
        return figure

    def _shows(self, study: Study, cases: Sequence[Case]) -> bool:
        trial = Figure().add_subplot()
        self.draw(trial, study, cases)
        return trial.has_data()


def _add_legend(ax: Axes, letters: int) -> int:
    """Below the axis's label, at any height of the panel. Returns its number of lines."""
    handles, labels = ax.get_legend_handles_labels()
    labels = [re.sub(r"(?<=\d) ", "\N{NO-BREAK SPACE}", shortened(text, 200)) for text in labels]
    labels = [textwrap.fill(label, letters - 8) for label in labels]
    below = offset_copy(ax.transAxes, ax.get_figure(), y=-28, units="points")  # type: ignore[arg-type]
    ax.legend(handles, labels, loc="upper left", bbox_to_anchor=(0, 0), bbox_transform=below)
    return sum(label.count("\n") + 1 for label in labels)


def shortened(text: str, most: int) -> str:
    text = one_line(text)
    return text if len(text) <= most else f"{text[: most // 2]}…{text[-most // 2 :]}"
